//! Pixel formats, and the arithmetic on them.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Rgb332,
    Rgb565,
    Rgb888,
    /// Only as a source of colours: the alpha is taken off first.
    Rgb444,
}

impl Format {
    /// From a register's two-bit depth field.
    pub(crate) fn from_field(field: u8) -> Self {
        match field & 3 {
            0 => Self::Rgb332,
            1 => Self::Rgb565,
            _ => Self::Rgb888,
        }
    }

    pub(crate) fn bytes(self) -> usize {
        match self {
            Self::Rgb332 => 1,
            Self::Rgb565 | Self::Rgb444 => 2,
            Self::Rgb888 => 3,
        }
    }

    /// The position and width of red, green and blue.
    fn fields(self) -> [(u32, u32); 3] {
        match self {
            Self::Rgb332 => [(5, 3), (2, 3), (0, 2)],
            Self::Rgb565 => [(11, 5), (5, 6), (0, 5)],
            Self::Rgb888 => [(16, 8), (8, 8), (0, 8)],
            Self::Rgb444 => [(8, 4), (4, 4), (0, 4)],
        }
    }

    /// Widens each channel by repeating its bits.
    #[inline]
    pub(crate) fn unpack(self, pixel: u32) -> [u8; 3] {
        self.fields().map(|(shift, bits)| {
            let top = ((pixel >> shift) << (8 - bits)) & 0xFF;
            let twice = top | top >> bits;
            (twice | twice >> (2 * bits)) as u8
        })
    }

    #[inline]
    pub(crate) fn pack(self, rgb: [u8; 3]) -> u32 {
        self.fields()
            .iter()
            .zip(rgb)
            .map(|(&(shift, bits), channel)| u32::from(channel) >> (8 - bits) << shift)
            .sum()
    }

    #[inline]
    pub(crate) fn convert(self, pixel: u32, to: Self) -> u32 {
        if self == to {
            pixel
        } else {
            to.pack(self.unpack(pixel))
        }
    }

    /// `alpha` 32nds of `front` over `back`.
    pub(crate) fn blend(self, back: u32, front: u32, alpha: u32) -> u32 {
        let mix = |&(shift, bits): &(u32, u32)| {
            let channel = |pixel: u32| pixel >> shift & ((1 << bits) - 1);
            ((channel(back) * (32 - alpha) + channel(front) * alpha) / 32) << shift
        };
        self.fields().iter().map(mix).sum()
    }
}

/// The pixel that `bytes` store, lowest byte first.
#[inline]
pub(crate) fn from_bytes(bytes: &[u8]) -> u32 {
    bytes
        .iter()
        .rev()
        .fold(0, |pixel, &byte| pixel << 8 | u32::from(byte))
}
