//! Glyphs from outline fonts and bitmap fonts. Nothing here knows how an image stores them.

pub(crate) mod bdf;
pub(crate) mod bits;
mod source;
pub(crate) mod typeface;

pub(crate) use source::{FontSource, Glyphs};
