//! Colours, and how many bytes a pixel has.

/// How a pixel is stored. Pixels are little-endian on the bus, in the RAM and in flash.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Depth {
    /// One byte a pixel: three bits of red, three of green and two of blue.
    Bpp8 = 0,
    /// Two bytes a pixel: five bits of red, six of green and five of blue.
    Bpp16 = 1,
    /// Blue, green and red bytes.
    Bpp24 = 2,
}

impl Depth {
    /// The size of one pixel.
    pub const fn bytes(self) -> u32 {
        self as u32 + 1
    }
}

/// A colour of 24 bits. On a shallower surface the chip uses the top bits of each channel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Color(pub(crate) u32);

impl Color {
    /// All three channels off.
    pub const BLACK: Self = Self::rgb(0, 0, 0);
    /// All three channels full on.
    pub const WHITE: Self = Self::rgb(255, 255, 255);

    /// The colour with these channels.
    pub const fn rgb(red: u8, green: u8, blue: u8) -> Self {
        Self(u32::from_le_bytes([red, green, blue, 0]))
    }

    /// The colour that a 16-bit surface stores as `pixel`.
    pub const fn from_rgb565(pixel: u16) -> Self {
        let (red, green, blue) = (
            (pixel >> 8) as u8 & 0xF8,
            (pixel >> 3) as u8 & 0xFC,
            (pixel << 3) as u8,
        );
        Self::rgb(red | red >> 5, green | green >> 6, blue | blue >> 5)
    }

    /// The red, green and blue channels.
    pub const fn channels(self) -> [u8; 3] {
        let [red, green, blue, _] = self.0.to_le_bytes();
        [red, green, blue]
    }

    /// The pixel that a 16-bit surface stores.
    pub const fn to_rgb565(self) -> u16 {
        let [red, green, blue] = self.channels();
        (red as u16 >> 3) << 11 | (green as u16 >> 2) << 5 | blue as u16 >> 3
    }

    /// The pixel that an 8-bit surface stores.
    pub const fn to_rgb332(self) -> u8 {
        let [red, green, blue] = self.channels();
        red & 0xE0 | green >> 5 << 2 | blue >> 6
    }
}

/// The colours of text and of other one-bit pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ink {
    /// For the set bits.
    pub foreground: Color,
    /// For the clear bits, which `None` leaves as they are.
    pub background: Option<Color>,
}

impl Ink {
    /// Paints the clear bits too.
    pub const fn opaque(foreground: Color, background: Color) -> Self {
        Self {
            foreground,
            background: Some(background),
        }
    }

    /// Paints only the set bits.
    pub const fn transparent(foreground: Color) -> Self {
        Self {
            foreground,
            background: None,
        }
    }
}
