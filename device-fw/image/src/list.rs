//! Finding entry `nn` of an opcode.

use uarttft_protocol::Opcode;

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
        let size = match Opcode(opcode) {
            Opcode::PICTURE
            | Opcode::PICTURE2
            | Opcode::SLIDESHOW
            | Opcode::SCROLL
            | Opcode::GALLERY
            | Opcode::DIGITAL_CLOCK
            | Opcode::MACRO
            | Opcode::ICON
            | Opcode::BUTTON
            | Opcode::AREA => return Some(Self::SHORT),
            Opcode::KEYPAD => return Some(Self::long(300)),
            Opcode::KEYBOARD => return Some(Self::long(1024)),
            Opcode::BLEND => entry::Blend::SIZE,
            // In the vendor's images, the list of this opcode holds text cursors.
            Opcode::STOP_SLIDESHOW => entry::TextCursor::SIZE,
            Opcode::GIF => entry::Gif::SIZE,
            Opcode::NUMBER => entry::Number::SIZE,
            Opcode::PICTURE_NUMBER => entry::ColourNumber::SIZE,
            Opcode::ANALOG_CLOCK => extension::AnalogClock::SIZE,
            Opcode::SLIDER => entry::Slider::SIZE,
            Opcode::RING_SLIDER => entry::RingSlider::SIZE,
            Opcode::QR => entry::QrCode::SIZE,
            Opcode::ICON_PAGES => entry::IconPages::SIZE,
            Opcode::BAR => entry::Bar::SIZE,
            Opcode::NEEDLE => entry::Needle::SIZE,
            Opcode::TEXT | Opcode::TEXT2 | Opcode::TEXT3 | Opcode::TEXT4 => entry::Text::SIZE,
            Opcode::SWIPE => entry::Gesture::SIZE,
            Opcode::LARGE_TEXT
            | Opcode::LARGE_TEXT2
            | Opcode::LARGE_TEXT3
            | Opcode::LARGE_TEXT4 => entry::LargeText::SIZE,
            Opcode::SLIDE_IN => entry::Slide::SIZE,
            Opcode::RING => entry::Ring::SIZE,
            Opcode::DOT => shape::Dot::SIZE,
            _ => match shape::Shape::size(opcode) {
                Some(size) => size,
                None => return None,
            },
        };
        Some(Self::Fixed(size))
    }

    const fn long(limit: usize) -> Self {
        Self::Counted { prefix: 2, limit }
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
