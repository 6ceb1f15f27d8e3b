//! Fonts, and where each character's glyph is in one.

use super::Record;

/// How a widget reads its text. ASCII has the same glyphs in all of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Encoding {
    /// Simplified Chinese.
    Gb2312 = 0,
    /// Simplified Chinese, extended.
    Gbk = 1,
    /// Traditional Chinese.
    Big5 = 2,
    /// UTF-16, high byte first. Glyphs beyond ASCII fill their cell.
    Utf16 = 3,
    /// ASCII alone.
    Ascii = 4,
    /// The same UTF-16, but each glyph beyond ASCII has its width in the byte before it.
    Utf16Proportional = 6,
}

impl Encoding {
    /// The encoding stored as `code`.
    pub const fn from_code(code: u8) -> Option<Self> {
        match code {
            0 => Some(Self::Gb2312),
            1 => Some(Self::Gbk),
            2 => Some(Self::Big5),
            3 => Some(Self::Utf16),
            4 => Some(Self::Ascii),
            6 => Some(Self::Utf16Proportional),
            _ => None,
        }
    }

    /// Whether every character, ASCII too, takes two bytes.
    pub const fn is_utf16(self) -> bool {
        matches!(self, Self::Utf16 | Self::Utf16Proportional)
    }
}

stored! {
    /// The head of a font. The glyphs follow: those of ASCII from 20h to 7Eh, then the others. Each
    /// fills a cell, with rows padded to whole bytes and the leftmost pixel in the high bits.
    struct Font {
        /// Not used.
        tag: [u8; 2],
        /// A cell's width. The firmware takes the widget's instead.
        width: u8,
        /// A cell's height. The firmware takes the widget's instead, except for numbers.
        height: u8,
        /// The first code of a UTF-16 font, after ASCII.
        first: u16,
        /// Its last code.
        last: u16,
        /// 0, 1 or 2 for 1, 2 or 4 bits a pixel.
        depth: u8,
        /// The widths of the ASCII characters, each of which advances by 2 more.
        widths: [u8; 95],
    }
}

/// Where a glyph is, counted from the start of its font.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Glyph {
    /// An ASCII character.
    Ascii {
        /// Its first row.
        offset: u32,
        /// Its width. It advances by 2 more.
        width: u8,
    },
    /// A character that advances by the cell's width.
    Fixed {
        /// Its first row.
        offset: u32,
    },
    /// A character that advances by 2 more than its own width.
    Proportional {
        /// The byte with that width. The first row follows.
        offset: u32,
    },
}

impl Font {
    /// The bits of one pixel. `None` if the depth has no meaning.
    pub const fn bits(&self) -> Option<u32> {
        match self.depth {
            0..=2 => Some(1 << self.depth),
            _ => None,
        }
    }

    /// The size in bytes of a glyph in a cell of `width` by `height`.
    pub fn glyph_size(&self, width: u8, height: u8) -> Option<u32> {
        Some((u32::from(width) * self.bits()?).div_ceil(8) * u32::from(height))
    }

    /// Finds the glyph for `code`, which holds the first of two bytes in its high half. `None` for a
    /// code outside the encoding.
    pub fn glyph(&self, encoding: Encoding, code: u16, width: u8, height: u8) -> Option<Glyph> {
        let size = self.glyph_size(width, height)?;
        let head = Self::SIZE as u32;
        if let Some(index) = code.checked_sub(0x20)
            && let Some(&width) = self.widths.get(usize::from(index))
        {
            return Some(Glyph::Ascii {
                offset: head + u32::from(index) * size,
                width,
            });
        }
        let others = head + self.widths.len() as u32 * size;
        let index = self.index(encoding, code)?;
        Some(match encoding {
            Encoding::Utf16Proportional => Glyph::Proportional {
                offset: others + index * (size + 1),
            },
            _ => Glyph::Fixed {
                offset: others + index * size,
            },
        })
    }

    /// The place of `code` among the glyphs that follow ASCII.
    fn index(&self, encoding: Encoding, code: u16) -> Option<u32> {
        let [high, low] = code.to_be_bytes().map(u32::from);
        Some(match (encoding, high, low) {
            (Encoding::Gb2312, 0xA1..=0xFE, 0xA1..=0xFE) => (high - 0xA1) * 94 + low - 0xA1,
            (Encoding::Gbk, 0x81..=0xFE, 0x40..=0x7E) => (high - 0x81) * 190 + low - 0x40,
            (Encoding::Gbk, 0x81..=0xFE, 0x80..=0xFE) => (high - 0x81) * 190 + low - 0x41,
            (Encoding::Big5, 0xA1..=0xFE, 0x40..=0x7E) => (high - 0xA1) * 160 + low - 0x40,
            (Encoding::Big5, 0xA1..=0xFE, 0xA0..=0xFE) => (high - 0xA1) * 160 + low - 0x60,
            _ if encoding.is_utf16() && (self.first..=self.last).contains(&code) => {
                u32::from(code - self.first)
            }
            _ => return None,
        })
    }
}
