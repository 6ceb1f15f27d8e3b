//! One way to draw characters, from either kind of font.

use super::bdf::Bdf;
use super::typeface::{BUILT_IN, Edges, Glyph, Pen, Typeface};
use crate::diagnostic::{Checked, problem};
use crate::files::Files;
use crate::{limits, text};

/// Where glyphs come from.
pub(crate) enum FontSource {
    Outlines(Typeface),
    Bitmaps(Bdf),
}

/// A [`FontSource`] at one size.
pub(crate) enum Glyphs<'a> {
    Outlines(Box<Pen<'a>>),
    Bitmaps(&'a Bdf),
}

impl FontSource {
    /// Reads the font file `name`. `face` picks one font of a collection.
    pub(crate) fn load(files: &Files, name: &str, face: u32) -> Checked<Self> {
        let bytes = files.read(name, limits::SOURCE_FILE)?.into_owned();
        let source = if Bdf::recognises(&bytes) {
            Bdf::parse(&bytes).map(Self::Bitmaps)
        } else {
            Typeface::new(bytes, face).map(Self::Outlines)
        };
        source.map_err(|problem| problem.about(format_args!("`{name}`")))
    }

    /// The typeface of [`BUILT_IN`] that has this name.
    pub(crate) fn built_in(name: &str) -> Checked<Self> {
        match BUILT_IN
            .iter()
            .find(|(own, _)| own.eq_ignore_ascii_case(name))
        {
            Some((_, bytes)) => Typeface::new(bytes(), 0).map(Self::Outlines),
            None => Err(problem!("there is no built-in typeface `{name}`")
                .suggest(name, BUILT_IN.map(|(own, _)| own))),
        }
    }

    /// Prepares to draw at `size` pixels to the em. A bitmap font has only its own size.
    pub(crate) fn at(&self, size: u16, edges: Edges) -> Checked<Glyphs<'_>> {
        Ok(match self {
            Self::Outlines(typeface) => {
                Glyphs::Outlines(Box::new(typeface.at(size.into(), edges)?))
            }
            Self::Bitmaps(font) => Glyphs::Bitmaps(font),
        })
    }
}

impl Glyphs<'_> {
    pub(crate) fn has(&self, character: char) -> bool {
        match self {
            Self::Outlines(pen) => pen.has(character),
            Self::Bitmaps(font) => font.glyph(character).is_some(),
        }
    }

    pub(crate) fn draw(&self, character: char) -> Checked<Glyph> {
        match self {
            Self::Outlines(pen) => pen.draw(character),
            Self::Bitmaps(font) => font
                .glyph(character)
                .cloned()
                .ok_or_else(|| problem!("the BDF font has no {}", text::describe(character))),
        }
    }

    /// The line's reach above and below the baseline.
    pub(crate) fn reach(&self) -> (i32, i32) {
        match self {
            Self::Outlines(pen) => (pen.ascent, pen.descent),
            Self::Bitmaps(font) => (font.ascent, font.descent),
        }
    }

    /// The baseline in a square cell: seven eighths down, as Chinese characters are drawn.
    pub(crate) fn baseline(&self, side: u16) -> i32 {
        match self {
            Self::Outlines(_) => i32::from(side) * 7 / 8,
            Self::Bitmaps(font) => font.ascent + (i32::from(side) - font.ascent - font.descent) / 2,
        }
    }
}
