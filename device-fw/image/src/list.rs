//! Finding entry `nn` of an opcode.

use crate::{Error, Flash, Record, entry, extension, map::Slot, shape};

/// How the entries of an opcode follow one another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// Each has this many bytes.
    Fixed(usize),
    /// Each starts with its length, which counts itself.
    Counted {
        /// Bytes in the length: 1 or 2.
        prefix: usize,
        /// The greatest length that is accepted.
        limit: usize,
    },
}

impl Layout {
    const SHORT: Self = Self::Counted {
        prefix: 1,
        limit: 100,
    };

    /// The layout in the vendor's directory, or for 92, 93 and A6 in the extension block. `None` for an
    /// opcode that has no list.
    pub const fn of(opcode: u8) -> Option<Self> {
        Some(Self::Fixed(match opcode {
            0x80 | 0x81 | 0x8A | 0x92 | 0x9A | 0x9B | 0xA0 | 0xA2 | 0xB4 | 0xD9 => {
                return Some(Self::SHORT);
            }
            0xA4 => {
                return Some(Self::Counted {
                    prefix: 2,
                    limit: 300,
                });
            }
            0xA6 => {
                return Some(Self::Counted {
                    prefix: 2,
                    limit: 1024,
                });
            }
            0x82 => entry::Blend::SIZE,
            0x84 => entry::TextCursor::SIZE,
            0x88 => entry::Gif::SIZE,
            0x90 => entry::Number::SIZE,
            0x91 => entry::ColourNumber::SIZE,
            0x93 => extension::AnalogClock::SIZE,
            0x94 => entry::Slider::SIZE,
            0x96 => entry::RingSlider::SIZE,
            0x98 => entry::QrCode::SIZE,
            0x9C => entry::IconPages::SIZE,
            0xB0 => entry::Bar::SIZE,
            0xB1 => entry::Needle::SIZE,
            0xC0..=0xC3 => entry::Text::SIZE,
            0xC9 => entry::Gesture::SIZE,
            0xD0..=0xD3 => entry::LargeText::SIZE,
            0xD8 => entry::Slide::SIZE,
            0xDC => entry::Ring::SIZE,
            0xDF => shape::Dot::SIZE,
            _ => match shape::Shape::size(opcode) {
                Some(size) => size,
                None => return None,
            },
        }))
    }
}

/// The entries of one opcode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct List {
    /// Where the first one starts.
    pub address: u32,
    /// How many there are.
    pub count: u16,
}

/// Where an entry is, leaving out its length prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// Its first byte.
    pub address: u32,
    /// Its size in bytes.
    pub length: u16,
}

impl List {
    /// The list as the vendor's directory holds it: only 16 bits of the address and 8 of the count.
    pub const fn slot(self) -> Slot {
        Slot {
            address: self.address as u16,
            count: self.count as u8,
            unused: 0,
        }
    }

    /// Finds entry `nn` of a list that is laid out as [`Layout::of`] says for `opcode`.
    pub fn locate(self, flash: &mut impl Flash, opcode: u8, nn: u8) -> Result<Span, Error> {
        if u16::from(nn) >= self.count {
            return Err(Error::NoSuchEntry);
        }
        match Layout::of(opcode).ok_or(Error::NoSuchEntry)? {
            Layout::Fixed(size) => {
                let address = self.address.wrapping_add(u32::from(nn) * size as u32);
                Ok(Span {
                    address,
                    length: size as u16,
                })
            }
            Layout::Counted { prefix, limit } => {
                let (mut address, mut length) = (self.address, 0);
                for _ in 0..=nn {
                    address = address.wrapping_add(length as u32);
                    let mut bytes = [0; 2];
                    flash.read(address, &mut bytes[2 - prefix..])?;
                    length = usize::from(u16::from_be_bytes(bytes));
                }
                if length > limit {
                    return Err(Error::TooLong);
                }
                let length = length.checked_sub(prefix).ok_or(Error::Malformed)? as u16;
                Ok(Span {
                    address: address.wrapping_add(prefix as u32),
                    length,
                })
            }
        }
    }
}

impl Span {
    /// The records of type `R` that follow a head of type `H`: the address of the first, and their number.
    pub const fn items<H: Record, R: Record>(self) -> List {
        let count = (self.length as usize).saturating_sub(H::SIZE) / R::SIZE;
        List {
            address: self.address.wrapping_add(H::SIZE as u32),
            count: count as u16,
        }
    }
}
