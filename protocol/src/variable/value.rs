//! Numbers in variables, and the channels of curves.

use super::register::{CURVE_APPEND, CURVE_CLEAR};

mod sealed {
    pub trait Sealed {}
}

/// An integer of one, two or four words. The high word comes first.
pub trait Value: Copy + sealed::Sealed {
    /// How many variables it takes.
    const WORDS: u16;
    /// An array of twice as many bytes.
    type Bytes: AsRef<[u8]> + AsMut<[u8]> + Default + for<'a> TryFrom<&'a [u8]>;

    /// Its bytes on the wire.
    fn to_bytes(self) -> Self::Bytes;

    /// The inverse of [`to_bytes`](Self::to_bytes).
    fn from_array(bytes: Self::Bytes) -> Self;

    /// Reads it from exactly its bytes, as a reply or a report holds them.
    fn from_bytes(bytes: &[u8]) -> Option<Self> {
        bytes.try_into().ok().map(Self::from_array)
    }
}

macro_rules! values {
    ($($type:ty),*) => {$(
        impl sealed::Sealed for $type {}

        impl Value for $type {
            const WORDS: u16 = size_of::<Self>() as u16 / 2;
            type Bytes = [u8; size_of::<Self>()];

            fn to_bytes(self) -> Self::Bytes {
                self.to_be_bytes()
            }

            fn from_array(bytes: Self::Bytes) -> Self {
                Self::from_be_bytes(bytes)
            }
        }
    )*};
}
values!(u16, i16, u32, i32, u64, i64);

/// Some of the eight channels of curves, and never none: that would hang a stock screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Channels(u8);

impl Channels {
    /// All eight channels.
    pub const ALL: Self = Self(0xFF);

    /// The channels whose bits are set: bit 0 is channel 0.
    pub const fn from_mask(mask: u8) -> Option<Self> {
        if mask == 0 { None } else { Some(Self(mask)) }
    }

    /// How many there are.
    pub const fn count(self) -> usize {
        self.0.count_ones() as usize
    }

    /// Where to write samples, which are dealt to the channels in turn, lowest first.
    pub const fn append_address(self) -> u16 {
        CURVE_APPEND | self.0 as u16
    }

    /// Where to write, with no data, to clear them.
    pub const fn clear_address(self) -> u16 {
        CURVE_CLEAR | self.0 as u16
    }
}
