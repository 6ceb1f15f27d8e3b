//! The small values that records are made of.

use super::Record;
use crate::Rgb;

/// No picture, no page, no variable or no parameter address.
pub const NONE: u16 = 0xFFFF;

stored! {
    /// A rectangle. Both corners lie inside it.
    struct Corners {
        /// The left edge. [`NONE`] hides a touch widget.
        x1: u16,
        /// The top edge, or the code that fires a hidden widget.
        y1: u16,
        /// The right edge.
        x2: u16,
        /// The bottom edge.
        y2: u16,
    }

    /// A value to store in a variable.
    struct Pair {
        /// The variable's address, or [`NONE`].
        var: u16,
        /// What it gets.
        value: u16,
    }

    /// RGB565 and a 0, or blue, green and red in a 24-bit image.
    struct Colour {
        /// The bytes as stored.
        bytes: [u8; 3],
    }
}

impl Corners {
    /// The place of a widget that nobody can touch. Writing `code` to register 700Dh fires it.
    pub const fn hidden(code: u16) -> Self {
        Self {
            x1: NONE,
            y1: code,
            x2: NONE,
            y2: code,
        }
    }
}

impl Colour {
    /// Stores `rgb` for an image of 24 bits (`deep`) or of 16.
    pub const fn new(Rgb { r, g, b }: Rgb, deep: bool) -> Self {
        if deep {
            Self { bytes: [b, g, r] }
        } else {
            Self::from_rgb565((r as u16 >> 3) << 11 | (g as u16 >> 2) << 5 | b as u16 >> 3)
        }
    }

    /// A colour of a 16-bit image.
    pub const fn from_rgb565(pixel: u16) -> Self {
        let [low, high] = pixel.to_le_bytes();
        Self {
            bytes: [low, high, 0],
        }
    }

    /// The colour in an image of 24 bits (`deep`) or of 16, whose channels repeat their top bits.
    pub const fn rgb(self, deep: bool) -> Rgb {
        let [first, second, third] = self.bytes;
        if deep {
            return Rgb {
                r: third,
                g: second,
                b: first,
            };
        }
        let (r, g, b) = (second & 0xF8, second << 5 | (first >> 3) & 0x1C, first << 3);
        Rgb {
            r: r | r >> 5,
            g: g | g >> 6,
            b: b | b >> 5,
        }
    }
}

/// A number of three bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct U24(pub u32);

impl Record for U24 {
    const SIZE: usize = 3;
    const ZERO: Self = Self(0);

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let [low, middle, high] = Record::read(bytes)?;
        Some(Self(u32::from_le_bytes([low, middle, high, 0])))
    }

    fn write(&self, out: &mut dyn FnMut(&[u8])) {
        let [low @ .., _] = self.0.to_le_bytes();
        out(&low);
    }
}

/// The eight values that a widget stores when it fires.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pairs(pub [Pair; 8]);

impl Pairs {
    /// Stores nothing.
    pub const NONE: Self = Self(
        [Pair {
            var: NONE,
            value: 0,
        }; 8],
    );

    /// From addresses and values. `None` if there are more than eight.
    pub fn new(pairs: &[(u16, u16)]) -> Option<Self> {
        let mut all = Self::NONE;
        for (slot, &(var, value)) in all.0.get_mut(..pairs.len())?.iter_mut().zip(pairs) {
            *slot = Pair { var, value };
        }
        Some(all)
    }

    /// The pairs that name a variable.
    pub fn used(&self) -> impl Iterator<Item = Pair> + use<> {
        self.0.into_iter().filter(|pair| pair.var != NONE)
    }
}

impl Record for Pairs {
    const SIZE: usize = 8 * Pair::SIZE;
    const ZERO: Self = Self([Pair::ZERO; 8]);

    #[inline(always)]
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let (mut pairs, mut stored) = (Self::ZERO, bytes.split_off(..Self::SIZE)?);
        for pair in &mut pairs.0 {
            *pair = Pair::read(&mut stored)?;
        }
        Some(pairs)
    }

    fn write(&self, out: &mut dyn FnMut(&[u8])) {
        self.0.iter().for_each(|pair| pair.write(out));
    }
}

/// The characters after a number, stored behind their count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Unit {
    length: u8,
    bytes: [u8; Self::MAX],
}

impl Unit {
    /// What is left of the longest payload, 127 bytes, after a number's other fields.
    pub const MAX: usize = 111;

    /// `None` if `text` has more than [`MAX`](Self::MAX) bytes.
    pub fn new(text: &[u8]) -> Option<Self> {
        let mut unit = Self::ZERO;
        unit.bytes.get_mut(..text.len())?.copy_from_slice(text);
        unit.length = text.len() as u8;
        Some(unit)
    }

    /// The characters.
    pub fn as_bytes(&self) -> &[u8] {
        self.bytes.get(..self.length.into()).unwrap_or_default()
    }
}

impl Record for Unit {
    const IS_FIXED: bool = false;
    const SIZE: usize = 1;
    const ZERO: Self = Self {
        length: 0,
        bytes: [0; Self::MAX],
    };

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let length = u8::read(bytes)?;
        Self::new(bytes.split_off(..length.into())?)
    }

    fn write(&self, out: &mut dyn FnMut(&[u8])) {
        out(&[self.length]);
        out(self.as_bytes());
    }
}
