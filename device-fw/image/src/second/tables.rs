//! The directory, and the entries of the tables that it points to.

use super::{Colour, Record, U24};

stored! {
    /// Where a table is.
    struct Table {
        /// Its first byte.
        address: u32,
        /// How many entries it has.
        count: u32,
    }

    /// The first bytes of an image.
    struct Directory {
        /// The initial variables, high byte first. The count is not used.
        variables: Table,
        /// A [`Page`] for each background. The count is not used.
        pages: Table,
        /// A [`Span`] for each [`Font`](super::Font). Its size is not used.
        fonts: Table,
        /// A [`Span`] for each sound. Sound 1 is the first.
        sounds: Table,
        /// A [`Picture`] for each page. This count says how many pages there are.
        backgrounds: Table,
        /// A [`Table`] of [`Frame`]s for each animation.
        animations: Table,
        /// `count` of [`Picture`] for language 0, then as many for each further language.
        icons: Table,
        /// Not read by the vendor's 2024 firmware, and of unknown meaning.
        unknown: Table,
        /// The address and the size in bytes of a pinyin dictionary, which that firmware does not read.
        pinyin: Table,
        /// The jobs of a Modbus master, which that firmware does not read.
        modbus_jobs: Table,
        /// For each language, the [`Span`] of its [`LanguageItem`]s.
        languages: Table,
        /// Not read by that firmware.
        rest: [u8; 40],
    }

    /// A run of bytes in the image.
    struct Span {
        /// Its first byte.
        address: u32,
        /// How many bytes it has.
        size: u32,
    }

    /// Where the two lists of a page are.
    struct Page {
        /// The first byte of the [display records](super::display::records).
        display: u32,
        /// Their size in bytes.
        display_size: u16,
        /// The first byte of the [touch records](super::touch::records).
        touch: u32,
        /// Their size in bytes.
        touch_size: u16,
    }

    /// Where a picture is. Its rows run from the top.
    struct Picture {
        /// Its first byte.
        address: u32,
        /// Its width in pixels.
        width: u16,
        /// Its height in pixels.
        height: u16,
        /// Its size in bytes, or the colour of a [plain](PixelFormat::Plain) background.
        size: U24,
        /// The code of its [`PixelFormat`].
        format: u8,
    }

    /// One picture of an animation.
    struct Frame {
        /// Its first byte.
        address: u32,
        /// Of unknown meaning.
        unknown: u32,
        /// Its width. The vendor's firmware takes the widget's instead.
        width: u16,
        /// Its height. The vendor's firmware takes the widget's instead.
        height: u16,
        /// Its size in bytes, which the vendor's firmware does not read.
        size: U24,
        /// The code of its [`PixelFormat`].
        format: u8,
    }

    /// The head of a value that choosing a language stores. Its bytes follow.
    struct LanguageItem {
        /// The address of the first variable.
        var: u16,
        /// How many bytes follow.
        size: u16,
    }
}

impl Page {
    /// Where the display records are. A size of FFFFh means none.
    pub const fn display_list(&self) -> Span {
        list(self.display, self.display_size)
    }

    /// Where the touch records are. A size of FFFFh means none.
    pub const fn touch_list(&self) -> Span {
        list(self.touch, self.touch_size)
    }
}

const fn list(address: u32, size: u16) -> Span {
    let size = if size == u16::MAX { 0 } else { size as u32 };
    Span { address, size }
}

/// How a picture's pixels are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PixelFormat {
    /// RGB565, or blue, green and red in a 24-bit image.
    Opaque = 0,
    /// The same, with 0 for a pixel that is not drawn.
    Keyed = 1,
    /// ARGB4444, in an image of either depth.
    Alpha = 2,
    /// No pixels: a background of one colour.
    Plain = 0x10,
}

impl PixelFormat {
    /// The format stored as `code`. The firmware draws nothing for any other.
    pub const fn from_code(code: u8) -> Option<Self> {
        match code {
            0 => Some(Self::Opaque),
            1 => Some(Self::Keyed),
            2 => Some(Self::Alpha),
            0x10 => Some(Self::Plain),
            _ => None,
        }
    }

    /// The size of a pixel in an image of 24 bits (`deep`) or of 16.
    pub const fn bytes_per_pixel(self, deep: bool) -> u32 {
        match self {
            Self::Opaque | Self::Keyed if deep => 3,
            Self::Opaque | Self::Keyed | Self::Alpha => 2,
            Self::Plain => 0,
        }
    }
}

impl Picture {
    /// A gap in a table.
    pub const ABSENT: Self = Self {
        format: 0xFF,
        ..Self::ZERO
    };

    /// How its pixels are stored. `None` if it is absent, or in a format that is not drawn.
    pub const fn pixel_format(&self) -> Option<PixelFormat> {
        match PixelFormat::from_code(self.format) {
            Some(PixelFormat::Plain) => Some(PixelFormat::Plain),
            _ if self.size.0 == 0 => None,
            format => format,
        }
    }

    /// The colour of a [plain](PixelFormat::Plain) background.
    pub const fn colour(&self) -> Colour {
        let [bytes @ .., _] = self.size.0.to_le_bytes();
        Colour { bytes }
    }

    /// The pixels from one row to the next. That is the width, unless the size shows that the rows
    /// are padded to a multiple of four pixels, as they are for NAND flash.
    pub fn stride(&self, deep: bool) -> u32 {
        let width = u32::from(self.width);
        let pixel = self
            .pixel_format()
            .map_or(0, |format| format.bytes_per_pixel(deep));
        // A needle's picture may count its four leading bytes, which is not padding.
        match self.size.0.checked_div(u32::from(self.height) * pixel) {
            Some(stride) if stride == width.next_multiple_of(4) => stride,
            _ => width,
        }
    }
}

impl Frame {
    /// The frame as a picture of the size that it states.
    pub const fn picture(&self) -> Picture {
        let Self {
            address,
            width,
            height,
            size,
            format,
            ..
        } = *self;
        Picture {
            address,
            width,
            height,
            size,
            format,
        }
    }
}
