//! Values that are written as one of a few words. Each list serves both packing and unpacking.

use super::value::{FromValue, Value};
use crate::diagnostic::Checked;

/// A value that is written as one of a few words.
pub(crate) trait Word: Copy + PartialEq + 'static {
    const WORDS: &[(&str, Self)];

    fn word(self) -> &'static str {
        Self::WORDS
            .iter()
            .find(|(_, value)| *value == self)
            .map_or("unknown", |(word, _)| word)
    }
}

/// Implements [`Word`]: `words! { Edge { "rising" => Self::Rising, "falling" => Self::Falling } }`.
macro_rules! words {
    ($($name:ty { $($word:literal => $value:expr),* $(,)? })*) => {$(
        impl $crate::syntax::Word for $name {
            const WORDS: &[(&str, Self)] = &[$(($word, $value)),*];
        }
    )*};
}
pub(crate) use words;

impl<T: Word> FromValue<'_> for T {
    fn from_value(value: Value) -> Checked<Self> {
        let typed = normalise(value.as_str().unwrap_or_default());
        let found = T::WORDS.iter().find(|(word, _)| normalise(word) == typed);
        found.map(|&(_, meaning)| meaning).ok_or_else(|| {
            let quoted = T::WORDS.iter().map(|(word, _)| format!("{word:?}"));
            value.must_be(format!("one of {}", quoted.collect::<Vec<_>>().join(", ")))
        })
    }
}

/// The one spelling of a key or a keyword: lower case, with underscores, British.
pub(super) fn normalise(word: &str) -> String {
    word.to_lowercase()
        .replace('-', "_")
        .replace("color", "colour")
        .replace("center", "centre")
}
