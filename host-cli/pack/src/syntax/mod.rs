//! TOML for any project format. Values know where they stand, so that every error can point at its line.
//!
//! A [`Document`] is one parsed file. A [`Table`] hands out its [`Value`]s by key and reports the keys
//! that nothing asked for. [`Fields`] goes the other way, from values to TOML text.

mod document;
mod table;
mod value;
mod word;
mod write;

pub(crate) use document::Document;
pub(crate) use table::{Spans, Table};
pub(crate) use value::{FromValue, Value};
pub(crate) use word::{Word, words};
pub(crate) use write::{Fields, ToToml, Written};
