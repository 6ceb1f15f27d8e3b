//! Colours with transparency.

use uarttft_image::{Rgb, second};

use crate::art::pixels;

/// Red, green, blue and alpha, not premultiplied.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Colour(pub(crate) [u8; 4]);

impl Colour {
    pub(crate) const CLEAR: Self = Self([0; 4]);
    pub(crate) const BLACK: Self = Self::hex(0);
    pub(crate) const WHITE: Self = Self::hex(0xFF_FF_FF);

    pub(crate) const fn hex(rgb: u32) -> Self {
        let [_, r, g, b] = rgb.to_be_bytes();
        Self([r, g, b, u8::MAX])
    }

    pub(crate) fn is_clear(self) -> bool {
        self.0[3] == 0
    }

    pub(crate) fn is_light(self) -> bool {
        let [r, g, b, _] = self.0.map(u32::from);
        r * 21 + g * 72 + b * 7 > 150 * 100
    }

    /// With `percent` of its opacity.
    pub(crate) fn faded(mut self, percent: u32) -> Self {
        self.0[3] = (u32::from(self.0[3]) * percent / 100) as u8;
        self
    }

    /// `percent` of the way to `other`.
    pub(crate) fn towards(self, other: Self, percent: u32) -> Self {
        Self(std::array::from_fn(|n| {
            let (from, to) = (u32::from(self.0[n]), u32::from(other.0[n]));
            ((from * (100 - percent) + to * percent) / 100) as u8
        }))
    }

    /// As a record's colour field.
    pub(crate) fn field(self) -> second::Colour {
        let [r, g, b, _] = self.0;
        second::Colour::from_rgb565(pixels::rgb565([r, g, b]))
    }
}

impl From<Rgb> for Colour {
    fn from(Rgb { r, g, b }: Rgb) -> Self {
        Self([r, g, b, u8::MAX])
    }
}
