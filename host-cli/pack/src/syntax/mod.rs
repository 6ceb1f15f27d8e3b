//! TOML values that know where they stand, so that every mistake can point at its line.

mod table;
mod value;
mod words;

pub(crate) use table::Table;
pub(crate) use value::{FromValue, Value};
pub(crate) use words::{Charset, ColourOrder, Edge, FontKind, Polarity, Side, Word};

/// The one spelling of a key or a keyword: lower case, with underscores, British.
pub(crate) fn normalise(word: &str) -> String {
    word.to_lowercase()
        .replace('-', "_")
        .replace("color", "colour")
        .replace("center", "centre")
}
