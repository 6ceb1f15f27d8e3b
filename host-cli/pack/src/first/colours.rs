//! The colours of entries, which the controller paints itself.

use uarttft_image::{Rgb, Rgb332};

use crate::art::pixels::{from_rgb565, rgb565};
use crate::diagnostic::Checked;
use crate::syntax::{FromValue, ToToml, Value};

/// A colour as an entry stores it. The controller keeps only the top bits of each channel, while
/// pictures get the nearest colour. So the packer stores a colour whose top bits are the nearest.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Paint(pub(crate) Rgb);

/// The RGB565 word that the controller makes of a colour.
fn top_bits(Rgb { r, g, b }: Rgb) -> u16 {
    u16::from(r >> 3) << 11 | u16::from(g >> 2) << 5 | u16::from(b >> 3)
}

fn nearest(Rgb { r, g, b }: Rgb) -> u16 {
    rgb565([r, g, b])
}

/// `colour` itself if both ways of rounding agree on it, or else the exact colour of `word`.
fn unambiguous(colour: Rgb, word: u16) -> Rgb {
    let [r, g, b] = from_rgb565(word);
    if top_bits(colour) == nearest(colour) {
        colour
    } else {
        Rgb { r, g, b }
    }
}

impl FromValue<'_> for Paint {
    fn from_value(value: Value) -> Checked<Self> {
        value
            .to()
            .map(|wanted| Self(unambiguous(wanted, nearest(wanted))))
    }
}

impl ToToml for Paint {
    fn to_toml(&self) -> String {
        unambiguous(self.0, top_bits(self.0)).to_toml()
    }
}

/// The one-byte colour that the screen shows most like the one asked for.
impl FromValue<'_> for Rgb332 {
    fn from_value(value: Value) -> Checked<Self> {
        let wanted: Rgb = value.to()?;
        let distance = |&bits: &u8| {
            let shown = Self { bits }.widen();
            let channels = [
                (shown.r, wanted.r),
                (shown.g, wanted.g),
                (shown.b, wanted.b),
            ];
            channels
                .iter()
                .map(|&(a, b)| u32::from(a.abs_diff(b)).pow(2))
                .sum::<u32>()
        };
        Ok(Self {
            bits: (0..=u8::MAX).min_by_key(distance).unwrap_or_default(),
        })
    }
}

impl ToToml for Rgb332 {
    fn to_toml(&self) -> String {
        self.widen().to_toml()
    }
}
