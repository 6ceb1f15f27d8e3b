//! The vendor's fixed tables. Unused space is FFh.

use crate::{List, Record, Size};

/// The directory: a [`Slot`] for each opcode from 80h.
pub const DIRECTORY: u32 = 0x0200;
/// The [`Module`] block.
pub const MODULE: u32 = 0x0400;
/// A `u16`: the highest picture number plus one.
pub const PICTURE_COUNT: u32 = 0x0600;
/// A [`Font`] for each of C0-C3 and D0-D3.
pub const FONTS: u32 = 0x1600;
/// [`MAX_SOUNDS`] of [`Sound`].
pub const SOUNDS: u32 = 0x1700;
/// [`MAX_CURSORS`] of [`Cursor`].
pub const CURSORS: u32 = 0x1780;
/// Where entry lists go: between the tables above and the second picture table.
pub const LISTS: core::ops::Range<u32> = 0x1800..HIGH_PICTURES;
/// Where pictures, fonts and sounds start: above what the vendor's configuration update erases.
pub const DATA: u32 = 0x2_0000;
/// Bytes at the end of the flash chip in which our firmware keeps its settings. No image may reach them.
pub const RESERVED_TAIL: u32 = 0x2000;

/// Pictures in both tables together.
pub const MAX_PICTURES: u16 = 3413;
/// Sounds in their table.
pub const MAX_SOUNDS: u8 = 14;
/// Cursors in their table.
pub const MAX_CURSORS: u8 = 4;
/// A cursor's size: 32 x 32 pixels of two bits (white, black, see-through, inverted), leftmost highest.
pub const CURSOR_BYTES: usize = 256;
/// Sounds are signed 16-bit little-endian mono at this many samples a second.
pub const SAMPLE_RATE: u32 = 11_025;

const LOW_PICTURES: u32 = 0x0602;
const LOW_PICTURE_COUNT: u16 = 341;
const HIGH_PICTURES: u32 = 0x7000;

/// The address of the [`Slot`] of `opcode`, which is 80h or above.
pub const fn directory_slot(opcode: u8) -> u32 {
    DIRECTORY + (opcode & 0x7F) as u32 * Slot::SIZE as u32
}

/// The address of a [`Picture`], if the tables reach that far.
pub const fn picture(number: u16) -> Option<u32> {
    match number {
        ..LOW_PICTURE_COUNT => Some(LOW_PICTURES + number as u32 * Picture::SIZE as u32),
        LOW_PICTURE_COUNT..MAX_PICTURES => {
            Some(HIGH_PICTURES + (number - LOW_PICTURE_COUNT) as u32 * Picture::SIZE as u32)
        }
        _ => None,
    }
}

/// The address of the [`Font`] of a text opcode.
pub const fn font(opcode: u8) -> Option<u32> {
    match opcode {
        0xC0..=0xC3 => Some(FONTS + (opcode - 0xC0) as u32 * Font::SIZE as u32),
        0xD0..=0xD3 => Some(FONTS + (opcode - 0xD0 + 4) as u32 * Font::SIZE as u32),
        _ => None,
    }
}

records! {
    /// Where an opcode's entries are.
    struct Slot {
        /// FFFFh if it has none.
        address: u16,
        /// How many there are.
        count: u8,
        /// Never read.
        unused: u8,
    }

    /// Blanking along one axis, in pixels or lines.
    struct Blanking {
        /// Between the sync pulse and the picture.
        back_porch: u16,
        /// Between the picture and the sync pulse.
        front_porch: u16,
        /// The sync pulse.
        sync: u16,
    }

    /// The line's speed and the panel's timing. `BF` returns these bytes.
    struct Module {
        /// No effect.
        head: [u8; 2],
        /// See [`Module::baud_rate`].
        baud: [u8; 3],
        /// No effect.
        middle: [u8; 5],
        /// The panel's size.
        size: Size,
        /// Vertical timing.
        vertical: Blanking,
        /// Horizontal timing.
        horizontal: Blanking,
        /// The panel takes data on the pixel clock's falling edge.
        falling_edge: bool,
        /// HSYNC is active high.
        hsync_high: bool,
        /// VSYNC is active high.
        vsync_high: bool,
        /// DE is active high.
        de_high: bool,
        /// 0-5: RGB, RBG, GRB, GBR, BRG, BGR.
        colour_order: u8,
        /// No effect.
        tail: [u8; 11],
    }

    /// Where a picture is. The entry that draws it says how it is stored.
    struct Picture {
        /// Its size in pixels.
        size: Size,
        /// Its first byte.
        address: u32,
        /// Its size in bytes; the vendor's firmware never reads this.
        length: u32,
    }

    /// A one-bit font: square glyphs, top row first, leftmost pixel in bit 7. For C0-C3 the glyphs are in
    /// GB2312 order from A1A1h; for D0-D3 the data starts with a [`LargeFont`].
    struct Font {
        /// The glyphs' width and height.
        pixels: u8,
        /// Its first byte.
        address: u32,
        /// Its size in bytes.
        length: u32,
    }

    /// The head of a D0-D3 font. The two-byte codes follow, then their glyphs.
    struct LargeFont {
        /// [`LargeFont::MAGIC`].
        magic: [u8; 8],
        /// At most [`LargeFont::MAX_GLYPHS`].
        count: u16,
        /// Never read.
        unused: u16,
    }

    /// Where a sound is.
    struct Sound {
        /// Its own place in the table; anything else means that it is absent.
        number: u8,
        /// Its first byte.
        address: u32,
        /// Its size in bytes.
        length: u32,
    }

    /// Where a cursor's [`CURSOR_BYTES`] are.
    struct Cursor {
        /// FFFFFFFFh ends the table.
        address: u32,
        /// Never read.
        unused: u32,
    }
}

impl Slot {
    /// The list, unless the opcode has none.
    pub const fn list(self) -> Option<List> {
        match self.address {
            0xFFFF => None,
            address => Some(List {
                address: address as u32,
                count: self.count as u16,
            }),
        }
    }
}

impl Module {
    /// What the vendor's firmware assumes when the flash is blank: 800 x 480 at 115200 baud.
    pub const DEFAULT: Self = Self {
        head: [0; 2],
        baud: [0x01, 0xC2, 0x00],
        middle: [0; 5],
        size: Size {
            width: 800,
            height: 480,
        },
        vertical: Blanking {
            back_porch: 23,
            front_porch: 22,
            sync: 3,
        },
        horizontal: Blanking {
            back_porch: 46,
            front_porch: 210,
            sync: 20,
        },
        falling_edge: true,
        hsync_high: false,
        vsync_high: false,
        de_high: true,
        colour_order: 0,
        tail: [0; 11],
    };

    /// The line's speed. `None` marks a blank flash.
    pub const fn baud_rate(&self) -> Option<u32> {
        match self.baud {
            [0xFF, 0xFF, 0xFF] => None,
            [high, middle, low] => Some(u32::from_be_bytes([0, high, middle, low])),
        }
    }

    /// The same block with another speed, of which 24 bits are kept.
    #[must_use]
    pub const fn with_baud_rate(self, rate: u32) -> Self {
        let [_, high, middle, low] = rate.to_be_bytes();
        Self {
            baud: [high, middle, low],
            ..self
        }
    }
}

impl LargeFont {
    /// What every large font starts with.
    pub const MAGIC: [u8; 8] = *b"768xFont";
    /// The most characters that one can hold.
    pub const MAX_GLYPHS: u16 = 200;
}
