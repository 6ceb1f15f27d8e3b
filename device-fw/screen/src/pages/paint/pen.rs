//! Glyphs of the image's fonts.
//!
//! The controller cannot colour or turn them, so the MCU does, once: the result is kept as a sprite.

use heapless::Vec;
use lt768::{Point, Size, Surface};
use uarttft_image::{
    Flash, Rgb, Storage,
    second::{self, Colour, Encoding, Font},
};

use super::{Painter, Turn, Upright};
use crate::{
    board::Board,
    canvas::sprites::{Key, Sprite},
    storage::Hardware,
    util::{
        fault::{Fault, Result},
        geometry::{Rect, Xy},
    },
};

/// The columns that follow each glyph which has a width of its own.
pub(in crate::pages) const SPACING: i32 = 2;
/// A glyph is read from flash in pieces of this size, which holds at least four of the longest rows.
const PIECE: usize = 512;
/// What is [prepared](Pen::prepare) in one go, in under a millisecond.
const SLICE_PIXELS: i32 = 192;

/// A font, with the cell, the encoding and the colour that a widget gives it.
#[derive(Clone, Copy)]
pub(in crate::pages) struct Pen {
    address: u32,
    font: Font,
    width: u8,
    height: u8,
    pub encoding: Encoding,
    colour: Rgb,
}

/// How a widget asks for a [`Pen`].
#[derive(Clone, Copy)]
pub(in crate::pages) struct Style {
    pub font: u8,
    /// The cell. `None` takes the font's own.
    pub width: Option<u8>,
    pub height: Option<u8>,
    pub encoding: u8,
    pub colour: Colour,
}

impl Style {
    /// For numbers.
    pub(in crate::pages) fn ascii(font: u8, width: Option<u8>, colour: Colour) -> Self {
        Self {
            font,
            width,
            height: None,
            encoding: Encoding::Ascii as u8,
            colour,
        }
    }
}

#[derive(Clone, Copy)]
pub(in crate::pages) struct Glyph {
    address: u32,
    /// What must fit on a line.
    pub width: i32,
    /// From its left edge to the next glyph's.
    pub advance: i32,
    /// How many of the stored columns are drawn.
    columns: i32,
}

impl Pen {
    /// Refuses a style that names no font or no encoding, or has an empty cell.
    pub(in crate::pages) fn new<B: Board>(
        painter: &mut Painter<'_, B>,
        style: Style,
    ) -> Result<Self> {
        let flash = &mut painter.canvas.hardware;
        let (address, font) = painter
            .artwork
            .font(flash, style.font)?
            .ok_or(Fault::BadFlash)?;
        let pen = Self {
            address,
            font,
            width: style.width.unwrap_or(font.width),
            height: style.height.unwrap_or(font.height),
            encoding: Encoding::from_code(style.encoding).ok_or(Fault::BadFlash)?,
            colour: painter.rgb(style.colour),
        };
        match font.glyph_size(pen.width, pen.height) {
            Some(1..) => Ok(pen),
            _ => Err(Fault::BadFlash),
        }
    }

    pub(in crate::pages) fn in_grey(self, level: u8) -> Self {
        let (r, g, b) = (level, level, level);
        Self {
            colour: Rgb { r, g, b },
            ..self
        }
    }

    pub(in crate::pages) fn height(&self) -> i32 {
        self.height.into()
    }

    fn bits(&self) -> usize {
        self.font.bits().unwrap_or(1) as usize
    }

    fn row_bytes(&self) -> usize {
        (usize::from(self.width) * self.bits()).div_ceil(8)
    }

    /// `None` for a code outside the encoding.
    pub(in crate::pages) fn glyph<B: Board>(
        &self,
        painter: &mut Painter<'_, B>,
        code: u16,
    ) -> Result<Option<Glyph>> {
        let found = self
            .font
            .glyph(self.encoding, code, self.width, self.height);
        let place = |offset: u32| self.address.saturating_add(offset);
        let (address, width, advance, columns) = match found {
            None => return Ok(None),
            Some(second::Glyph::Ascii { offset, width }) => {
                let advance = i32::from(width) + SPACING;
                (place(offset), width, advance, advance)
            }
            Some(second::Glyph::Fixed { offset }) => {
                let cell = self.width.into();
                (place(offset), self.width, cell, cell)
            }
            Some(second::Glyph::Proportional { offset }) => {
                let mut stored = [0];
                painter.canvas.hardware.read(place(offset), &mut stored)?;
                let [width] = stored;
                let advance = i32::from(width) + SPACING;
                (place(offset + 1), width, advance, width.into())
            }
        };
        let stored_columns = (8 * self.row_bytes()) >> self.font.depth;
        Ok(Some(Glyph {
            address,
            width: width.into(),
            advance,
            columns: columns.min(stored_columns as i32),
        }))
    }

    /// Draws a glyph with its top left corner at `place`.
    pub(in crate::pages) fn draw<B: Board>(
        &self,
        painter: &mut Painter<'_, B>,
        glyph: Glyph,
        place: Upright,
    ) -> Result {
        let area = place.rect(0, 0, glyph.columns, self.height());
        if painter.canvas.visible(area).is_empty() || !painter.shows(self.storage()) {
            return Ok(());
        }
        let (sprite, _) = self.sprite(painter, glyph, self.height())?;
        sprite.paste(painter.canvas, area, self.storage())
    }

    /// Gets a slice of a glyph ready without drawing it. False if all of it was ready.
    pub(in crate::pages) fn prepare<B: Board>(
        &self,
        painter: &mut Painter<'_, B>,
        glyph: Glyph,
    ) -> Result<bool> {
        let rows = (SLICE_PIXELS / glyph.columns.max(1)).max(1);
        Ok(glyph.columns > 0 && self.sprite(painter, glyph, rows)?.1)
    }

    /// One-bit glyphs keep their exact colour. Deeper ones need alpha, which leaves four bits a channel.
    fn storage(&self) -> Storage {
        if self.font.depth == 0 {
            Storage::Keyed
        } else {
            Storage::Alpha
        }
    }

    /// Colours up to `rows` more rows of a glyph. Returns its sprite, and whether any were left.
    fn sprite<B: Board>(
        &self,
        painter: &mut Painter<'_, B>,
        glyph: Glyph,
        rows: i32,
    ) -> Result<(Sprite, bool)> {
        let turn = painter.turn();
        let (width, height) = turn.size(Rect::new(0, 0, glyph.columns, self.height()));
        let Rgb { r, g, b } = self.colour;
        let key = Key {
            address: glyph.address,
            variant: u32::from_le_bytes([r, g, b, self.width]),
            size: Size::new(width as u16, height as u16),
        };
        let depth = painter.canvas.depth_of(self.storage());
        // One that cannot be kept is of use only if it is made whole.
        let mut passing =
            Sprite::passing(painter.canvas, key.size, depth).filter(|_| rows >= self.height());
        let kept = painter.artwork.sprites.reserve(key, depth);
        let sprite = kept.or(passing.as_mut()).ok_or(Fault::Overflow)?;
        let done = i32::from(sprite.rows);
        let wanted = Rect::new(0, done, glyph.columns, rows.min(self.height() - done));
        if !wanted.is_empty() {
            let upright = Upright::inside(Rect::new(0, 0, width, height), turn);
            let hardware = &mut painter.canvas.hardware;
            self.render(hardware, glyph, sprite.surface, wanted, upright, turn)?;
            sprite.rows = wanted.bottom() as u16;
        }
        Ok((*sprite, !wanted.is_empty()))
    }

    /// Writes the `wanted` part of the upright glyph to its sprite, a few rows at a time.
    fn render<B: Board>(
        &self,
        hardware: &mut Hardware<B>,
        glyph: Glyph,
        surface: Surface,
        wanted: Rect,
        upright: Upright,
        turn: Turn,
    ) -> Result {
        let (row_bytes, bits) = (self.row_bytes(), self.bits());
        let (palette, pixel_bytes) = (self.palette(surface), surface.depth.bytes() as usize);
        let rows_at_once = PIECE.checked_div(row_bytes).unwrap_or(1) as i32;
        let mut stored = [0; PIECE];
        for rows in wanted.bands(rows_at_once) {
            let stored = stored
                .get_mut(..rows.height as usize * row_bytes)
                .unwrap_or_default();
            let skipped = rows.y as u32 * row_bytes as u32;
            hardware.read(glyph.address.saturating_add(skipped), stored)?;

            let (part, zero) = (
                upright.rect(0, rows.y, rows.width, rows.height),
                upright.point(0, rows.y),
            );
            let size = Size::new(part.width as u16, part.height as u16);
            let controller = &mut hardware.controller;
            controller.begin_write(surface.at(Point::new(part.x as u16, part.y as u16)), size)?;
            // The glyph's bit under each pixel, and how far one pixel to the right moves that.
            let bit_of = |step: Xy| (step.y * 8 * row_bytes as i32 + step.x * bits as i32) as usize;
            let rightwards = bit_of(turn.undo(Xy::new(1, 0)));
            let mut pixels = Vec::<u8, 192>::new();
            for y in part.y..part.bottom() {
                let mut bit = bit_of(turn.undo(Xy::new(part.x, y).minus(zero)));
                for _ in 0..part.width {
                    let byte = stored.get(bit / 8).copied().unwrap_or(0);
                    let level = byte << (bit % 8) >> (8 - bits);
                    for &byte in palette[usize::from(level) % 16].iter().take(pixel_bytes) {
                        _ = pixels.push(byte);
                    }
                    if pixels.is_full() {
                        controller.write_pixels(&pixels)?;
                        pixels.clear();
                    }
                    bit = bit.wrapping_add(rightwards);
                }
            }
            controller.write_pixels(&pixels)?;
            controller.finish_write()?;
        }
        Ok(())
    }

    /// The bytes of a pixel for each stored level. Zero is see-through, so black becomes the darkest blue.
    fn palette(&self, surface: Surface) -> [[u8; 4]; 16] {
        let [r, g, b] = [self.colour.r, self.colour.g, self.colour.b].map(u32::from);
        let exact = match surface.depth.bytes() {
            3 => r << 16 | g << 8 | b,
            _ => r >> 3 << 11 | g >> 2 << 5 | b >> 3,
        };
        let coarse = (r >> 4 << 8 | g >> 4 << 4 | b >> 4).max(1);
        core::array::from_fn(|level| {
            let pixel = match (self.font.depth, level as u32) {
                (_, 0) => 0,
                (0, _) => exact.max(1),
                (1, 3) => 15 << 12 | coarse,
                (1, level) => (4 * level) << 12 | coarse,
                (_, level) => level << 12 | coarse,
            };
            pixel.to_le_bytes()
        })
    }
}
