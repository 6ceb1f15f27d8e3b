//! Reading characters, and drawing them in a line.

use uarttft_image::second::Encoding;

use super::{Glyph, Painter, Pen, Upright};
use crate::{board::Board, util::fault::Result};

/// More than any panel shows. It bounds the work that a wild record can ask for.
const MOST_WORDS: u16 = 2048;
/// Each slice looks at the characters before it again, and must stay short.
const MOST_PREPARED: usize = 32;
const LINE_FEED: u16 = 0x0A;

/// Where the bytes of a text are.
#[derive(Clone, Copy)]
enum Source<'a> {
    /// In the variables from this address, high byte first.
    Variables(u16),
    Bytes(&'a [u8]),
}

pub(in crate::pages) enum Character {
    Glyph(Glyph),
    LineFeed,
}

/// A place in a text. Copy it to come back there.
#[derive(Clone, Copy)]
pub(in crate::pages) struct Text<'a> {
    source: Source<'a>,
    position: usize,
    length: usize,
    is_masked: bool,
}

impl<'a> Text<'a> {
    pub(in crate::pages) fn in_variables(var: u16, words: u16) -> Self {
        Self::new(
            Source::Variables(var),
            2 * usize::from(words.min(MOST_WORDS)),
        )
    }

    pub(in crate::pages) fn of(bytes: &'a [u8]) -> Self {
        Self::new(Source::Bytes(bytes), bytes.len())
    }

    fn new(source: Source<'a>, length: usize) -> Self {
        Self {
            source,
            position: 0,
            length,
            is_masked: false,
        }
    }

    /// Shows a star for each character.
    pub(in crate::pages) fn masked(self, is_masked: bool) -> Self {
        Self { is_masked, ..self }
    }

    /// The next byte, or 0 at the end.
    fn byte<B: Board>(&mut self, painter: &mut Painter<'_, B>) -> u8 {
        let position = self.position;
        if position >= self.length {
            return 0;
        }
        self.position += 1;
        match self.source {
            Source::Variables(var) => painter.memory().byte(var, position),
            Source::Bytes(bytes) => bytes.get(position).copied().unwrap_or(0),
        }
    }

    /// `None` at the end, which is also where a code outside the encoding stands.
    pub(in crate::pages) fn next<B: Board>(
        &mut self,
        painter: &mut Painter<'_, B>,
        pen: &Pen,
    ) -> Result<Option<Character>> {
        let first = self.byte(painter);
        let has_second =
            pen.encoding.is_utf16() || (first >= 0x80 && pen.encoding != Encoding::Ascii);
        let code = if has_second {
            u16::from_be_bytes([first, self.byte(painter)])
        } else {
            first.into()
        };
        match code {
            // Even if the font has a glyph for it.
            0 => return Ok(None),
            LINE_FEED => return Ok(Some(Character::LineFeed)),
            _ => {}
        }
        let mut glyph = pen.glyph(painter, code)?;
        if self.is_masked && glyph.is_some() {
            glyph = pen.glyph(painter, b'*'.into())?;
        }
        Ok(glyph.map(Character::Glyph))
    }

    /// Gets a slice of one of the first glyphs ready without drawing it. False if all of them were.
    pub(in crate::pages) fn prepare<B: Board>(
        mut self,
        painter: &mut Painter<'_, B>,
        pen: &Pen,
    ) -> Result<bool> {
        for _ in 0..MOST_PREPARED {
            match self.next(painter, pen)? {
                Some(Character::Glyph(glyph)) if pen.prepare(painter, glyph)? => return Ok(true),
                Some(_) => {}
                None => break,
            }
        }
        Ok(false)
    }

    /// The sum of the advances on the first line.
    pub(in crate::pages) fn width<B: Board>(
        mut self,
        painter: &mut Painter<'_, B>,
        pen: &Pen,
    ) -> Result<i32> {
        let mut width = 0;
        while let Some(Character::Glyph(glyph)) = self.next(painter, pen)? {
            width += glyph.advance;
        }
        Ok(width)
    }

    /// Draws the glyphs of the first line that start within `width` of `start`, and cuts them off there.
    pub(in crate::pages) fn draw<B: Board>(
        mut self,
        painter: &mut Painter<'_, B>,
        pen: &Pen,
        start: Upright,
        width: i32,
    ) -> Result {
        painter.within(start.rect(0, 0, width, pen.height()), &mut |painter| {
            let mut x = 0;
            while x < width
                && let Some(Character::Glyph(glyph)) = self.next(painter, pen)?
            {
                pen.draw(painter, glyph, start.moved(x, 0))?;
                x += glyph.advance;
            }
            Ok(())
        })
    }
}
