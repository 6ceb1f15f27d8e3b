//! The text engine.

use crate::reg::{self, Port, status};
use crate::{Bus, Error, Ink, Lt768, Point, Size};

/// The cell of a half-width character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FontSize {
    /// 8 by 16 pixels.
    Px16,
    /// 12 by 24 pixels.
    Px24,
    /// 16 by 32 pixels.
    Px32,
}

impl FontSize {
    /// The width and height of the cell.
    pub const fn cell(self) -> Size {
        Size::new(8 + 4 * self as u16, 16 + 8 * self as u16)
    }
}

/// A part of ISO 8859 that the chip has in its ROM.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Charset {
    /// Part 1, Western European.
    Latin1,
    /// Part 2, Central European.
    Latin2,
    /// Part 4, North European.
    Latin4,
    /// Part 5, Latin and Cyrillic.
    Cyrillic,
}

/// Where glyphs come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Font {
    /// The ROM. Text has a byte for each character.
    BuiltIn(Charset),
    /// A table at this address in the display RAM, with one bit a pixel and rows padded to bytes.
    /// Text has two bytes for each character, the high one first, and codes from 8000h are full width.
    User(u32),
}

/// How many times each pixel of a character is repeated, along one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Zoom {
    /// The size of the font itself.
    X1,
    /// Twice that size.
    X2,
    /// Three times that size.
    X3,
    /// Four times that size.
    X4,
}

/// How text is drawn. Start from [`TextStyle::new`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TextStyle {
    /// Where the shapes of the characters come from.
    pub font: Font,
    /// The size of a character before any zoom.
    pub size: FontSize,
    /// The colours of the characters and of their background.
    pub ink: Ink,
    /// The enlargement across.
    pub zoom_x: Zoom,
    /// The enlargement down.
    pub zoom_y: Zoom,
    /// Pixels after each character, up to 63.
    pub letter_gap: u8,
    /// Pixels between lines, up to 31.
    pub line_gap: u8,
    /// Rows become columns, which reads as a quarter turn anticlockwise when the panel scans upwards.
    pub transposed: bool,
}

impl TextStyle {
    /// Built-in Latin-1 text with no enlargement or gaps.
    pub const fn new(size: FontSize, ink: Ink) -> Self {
        let font = Font::BuiltIn(Charset::Latin1);
        Self {
            font,
            size,
            ink,
            zoom_x: Zoom::X1,
            zoom_y: Zoom::X1,
            letter_gap: 0,
            line_gap: 0,
            transposed: false,
        }
    }
}

impl<B: Bus> Lt768<B> {
    /// Writes on the [canvas](Self::set_canvas) from the top left corner `at`, wrapping at the window's edge.
    pub fn text(&mut self, at: Point, style: &TextStyle, text: &[u8]) -> Result<(), Error> {
        if text.is_empty() || !self.apply_canvas()? {
            return Ok(());
        }
        let source = match style.font {
            Font::BuiltIn(charset) => charset as u8,
            Font::User(_) if !text.len().is_multiple_of(2) => return Err(Error::Length),
            Font::User(address) => {
                self.set_wide(reg::USER_FONT, 4, address)?;
                0x80
            }
        };
        let flags = u8::from(style.ink.background.is_none()) << 6 | u8::from(style.transposed) << 4;
        let zoom = (style.zoom_x as u8) << 2 | style.zoom_y as u8;
        self.set_all(reg::FONT, &[source | (style.size as u8) << 4, flags | zoom])?;
        self.set_all(
            reg::TEXT_SPACING,
            &[style.line_gap.min(31), style.letter_gap.min(63)],
        )?;
        self.set_ink(style.ink)?;
        self.move_text_cursor(at)?;
        self.set_port(Port::Text)?;
        self.select(reg::MEMORY_PORT)?;
        // No source says how many characters the FIFO holds, so like the vendor we ask after each.
        for &byte in text {
            self.bus.write(&[byte])?;
            self.wait(status::WRITE_FIFO_FULL, 0)?;
        }
        self.wait_idle()?;
        self.set_port(Port::Pixels)
    }

    /// Where the text cursor is: after the last character written, unless it was moved.
    pub fn text_cursor(&mut self) -> Result<Point, Error> {
        let mut word = |first| {
            Ok::<_, Error>(u16::from_le_bytes([
                self.read(first)?,
                self.read(first + 1)?,
            ]))
        };
        Ok(Point::new(
            word(reg::TEXT_POSITION)?,
            word(reg::TEXT_POSITION + 2)?,
        ))
    }

    /// Puts the text cursor in the cell whose top left corner is `at`.
    pub fn move_text_cursor(&mut self, at: Point) -> Result<(), Error> {
        self.write_wide(reg::TEXT_POSITION, 4, at.bits())
    }

    /// Shows the text cursor as a block of up to 32 by 32 pixels, unless the graphic cursor is shown.
    ///
    /// It changes between on and off every `blink_frames` frames, or never if that is 0.
    pub fn show_text_cursor(&mut self, size: Size, blink_frames: u8) -> Result<(), Error> {
        let side = |pixels: u16| pixels.clamp(1, 32) as u8 - 1;
        self.set_all(
            reg::TEXT_CURSOR_BLINK,
            &[
                blink_frames.saturating_sub(1),
                side(size.width),
                side(size.height),
            ],
        )?;
        self.set_bits(reg::CURSORS, 0x03, 0x02 | u8::from(blink_frames > 0))
    }

    /// Hides the text cursor.
    pub fn hide_text_cursor(&mut self) -> Result<(), Error> {
        self.set_bits(reg::CURSORS, 0x03, 0)
    }
}
