//! Fonts and digit sets as the project describes them.

use std::ops::RangeInclusive;

use super::artwork::Artwork;
use super::origin::FileName;
use crate::diagnostic::Span;

/// The glyphs of a digit set, in order.
pub(crate) const DIGITS: &str = "0123456789.,";

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum FontKind {
    /// Anti-aliased and proportional. Only our firmware draws it.
    Smooth,
    /// The vendor's one-bit font for C0-C3.
    Gb2312,
    /// The vendor's one-bit font for D0-D3.
    Large,
    /// The controller's built-in glyphs.
    Controller,
}

pub(crate) struct Font {
    pub(crate) kind: FontKind,
    pub(crate) size: u16,
    pub(crate) face: Face,
    /// Without any, the kind decides.
    pub(crate) characters: Option<Characters>,
    pub(crate) ascii: bool,
}

/// Where glyphs come from.
#[derive(Clone)]
pub(crate) enum Face {
    BuiltIn(String, Span),
    /// A file, and which font of a collection.
    File(FileName, u32),
}

/// The characters that a font is to hold.
pub(crate) struct Characters {
    pub(crate) listed: String,
    pub(crate) files: Vec<FileName>,
    pub(crate) ranges: Vec<(RangeInclusive<char>, Span)>,
}

/// A `[[digits]]` table.
pub(crate) struct DigitSet {
    pub(crate) digits: Digits,
    /// The picture number of the first glyph, if it is pinned.
    pub(crate) number: Option<u16>,
    /// It is the one-bit form that is pinned.
    pub(crate) one_bit: bool,
}

/// Where the pictures of the [`DIGITS`] come from.
#[derive(Clone)]
pub(crate) enum Digits {
    Pictures(Vec<Artwork>, Span),
    Drawn {
        face: Face,
        size: u16,
        colour: [u8; 3],
        background: Option<[u8; 3]>,
    },
}
