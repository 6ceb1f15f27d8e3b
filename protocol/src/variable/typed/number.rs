//! Variables that hold a number, a switch or a choice.

use core::{marker::PhantomData, ops::RangeInclusive};

use super::{Get, InvalidValue, Set, Update};

/// How a number is stored. The high word comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Integer {
    /// The low byte of a word.
    U8,
    /// The low byte of a word, signed.
    I8,
    /// The high byte of a word.
    HighU8,
    /// The high byte of a word, signed.
    HighI8,
    /// One word.
    U16,
    /// One word, signed.
    I16,
    /// Two words.
    U32,
    /// Two words, signed.
    I32,
    /// Four words, signed.
    I64,
}

impl Integer {
    /// How many words it takes.
    pub const fn words(self) -> u16 {
        match self {
            Self::U32 | Self::I32 => 2,
            Self::I64 => 4,
            _ => 1,
        }
    }

    /// The numbers that it can hold.
    pub const fn range(self) -> RangeInclusive<i64> {
        match self {
            Self::U8 | Self::HighU8 => 0..=0xFF,
            Self::I8 | Self::HighI8 => -0x80..=0x7F,
            Self::U16 => 0..=0xFFFF,
            Self::I16 => -0x8000..=0x7FFF,
            Self::U32 => 0..=0xFFFF_FFFF,
            Self::I32 => -0x8000_0000..=0x7FFF_FFFF,
            Self::I64 => i64::MIN..=i64::MAX,
        }
    }

    /// Reads a number from exactly its words.
    pub fn read(self, bytes: &[u8]) -> Option<i64> {
        Some(match (self, bytes) {
            (Self::U8, &[_, byte]) | (Self::HighU8, &[byte, _]) => byte.into(),
            (Self::I8, &[_, byte]) | (Self::HighI8, &[byte, _]) => byte.cast_signed().into(),
            (Self::U16, _) => u16::from_be_bytes(bytes.try_into().ok()?).into(),
            (Self::I16, _) => i16::from_be_bytes(bytes.try_into().ok()?).into(),
            (Self::U32, _) => u32::from_be_bytes(bytes.try_into().ok()?).into(),
            (Self::I32, _) => i32::from_be_bytes(bytes.try_into().ok()?).into(),
            (Self::I64, _) => i64::from_be_bytes(bytes.try_into().ok()?),
            _ => return None,
        })
    }

    /// The words of a number that is within its [`range`](Self::range). Beside a byte goes a zero.
    pub fn write(self, number: i64) -> Stored {
        let number = match self {
            Self::U8 | Self::I8 => number & 0xFF,
            Self::HighU8 | Self::HighI8 => number << 8,
            _ => number,
        };
        Stored {
            bytes: number.to_be_bytes(),
            start: 8 - 2 * usize::from(self.words()),
        }
    }
}

/// The two, four or eight bytes of a number.
#[derive(Clone, Copy, Debug)]
pub struct Stored {
    bytes: [u8; 8],
    start: usize,
}

impl AsRef<[u8]> for Stored {
    fn as_ref(&self) -> &[u8] {
        self.bytes.get(self.start..).unwrap_or_default()
    }
}

impl AsMut<[u8]> for Stored {
    fn as_mut(&mut self) -> &mut [u8] {
        self.bytes.get_mut(self.start..).unwrap_or_default()
    }
}

/// A word that follows a variable on another scale: a needle's angle, or a chart's next sample.
/// The screen cannot convert, so the host writes both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mirror {
    /// Where the word goes.
    pub address: u16,
    /// The variable's stored values at both ends of the scale, the lower first.
    pub from: [i32; 2],
    /// What those two become.
    pub to: [u16; 2],
}

impl Mirror {
    /// The nearest word for a stored value. A value beyond the scale counts as its end.
    pub fn word(&self, stored: i64) -> u16 {
        let [low, high] = self.from.map(i64::from);
        let [first, last] = self.to.map(i64::from);
        let (value, span) = (stored.min(high).max(low), high - low);
        let weighted = first * (high - value) + last * (value - low);
        (weighted + span / 2).checked_div(span).unwrap_or(first) as u16
    }
}

/// A Rust type that a [`Variable`] holds. Generated code implements it for the choices' enums.
pub trait Content: Sized {
    /// The number to store: the value times ten to the power of `decimals`.
    fn to_stored(self, decimals: u8) -> Option<i64>;

    /// The value that a stored number stands for.
    fn from_stored(stored: i64, decimals: u8) -> Option<Self>;
}

/// An integer is the stored number itself.
macro_rules! integers {
    ($($type:ty),*) => {$(
        impl Content for $type {
            fn to_stored(self, _decimals: u8) -> Option<i64> {
                Some(self.into())
            }

            fn from_stored(stored: i64, _decimals: u8) -> Option<Self> {
                stored.try_into().ok()
            }
        }
    )*};
}
integers!(u8, i8, u16, i16, u32, i32, i64);

macro_rules! floats {
    ($($type:ty),*) => {$(
        impl Content for $type {
            fn to_stored(self, decimals: u8) -> Option<i64> {
                let scaled = self * 10i64.checked_pow(decimals.into())? as Self;
                // `core` has no `round`. The comparison also refuses NaN.
                let rounded = scaled + Self::copysign(0.5, scaled);
                (rounded.abs() < i64::MAX as Self).then_some(rounded as i64)
            }

            fn from_stored(stored: i64, decimals: u8) -> Option<Self> {
                Some(stored as Self / 10i64.checked_pow(decimals.into())? as Self)
            }
        }
    )*};
}
floats!(f32, f64);

impl Content for bool {
    fn to_stored(self, _decimals: u8) -> Option<i64> {
        Some(self.into())
    }

    /// A switch on the screen looks only at the lowest bit.
    fn from_stored(stored: i64, _decimals: u8) -> Option<Self> {
        Some(stored & 1 == 1)
    }
}

/// A variable that holds a `T`.
#[derive(Clone, Copy, Debug)]
pub struct Variable<T> {
    address: u16,
    integer: Integer,
    decimals: u8,
    min: i64,
    max: i64,
    mirrors: &'static [Mirror],
    refresh: Option<u16>,
    content: PhantomData<fn(T) -> T>,
}

impl<T> Variable<T> {
    /// A whole number that may have any value of its type.
    pub const fn new(address: u16, integer: Integer) -> Self {
        Self {
            address,
            integer,
            decimals: 0,
            min: *integer.range().start(),
            max: *integer.range().end(),
            mirrors: &[],
            refresh: None,
            content: PhantomData,
        }
    }

    /// Sets how many digits follow the point.
    #[must_use]
    pub const fn decimals(self, decimals: u8) -> Self {
        Self { decimals, ..self }
    }

    /// Sets the lowest and the highest stored number.
    #[must_use]
    pub const fn range(self, min: i64, max: i64) -> Self {
        Self { min, max, ..self }
    }

    /// Sets the words that are written along with it.
    #[must_use]
    pub const fn mirrors(self, mirrors: &'static [Mirror]) -> Self {
        Self { mirrors, ..self }
    }

    /// Sets the code that goes to register 700Dh after each write.
    #[must_use]
    pub const fn refresh(self, code: u16) -> Self {
        let refresh = Some(code);
        Self { refresh, ..self }
    }

    /// Its first word.
    pub const fn address(&self) -> u16 {
        self.address
    }

    /// The same variable as its stored number, 74 for 7.4, for a host that avoids floating point.
    pub const fn stored(self) -> Variable<i64> {
        Variable {
            address: self.address,
            integer: self.integer,
            decimals: 0,
            min: self.min,
            max: self.max,
            mirrors: self.mirrors,
            refresh: self.refresh,
            content: PhantomData,
        }
    }
}

impl<T: Content> Set<T> for Variable<T> {
    type Bytes = Stored;

    fn encode(&self, value: T) -> Result<Update<Stored>, InvalidValue> {
        let stored = value
            .to_stored(self.decimals)
            .filter(|stored| (self.min..=self.max).contains(stored))
            .ok_or(InvalidValue::OutOfRange)?;
        Ok(Update {
            address: self.address,
            data: self.integer.write(stored),
            stored,
            mirrors: self.mirrors,
            refresh: self.refresh,
        })
    }
}

impl<T: Content> Get<T> for Variable<T> {
    type Bytes = Stored;

    fn buffer(&self) -> (u16, Stored) {
        (self.address, self.integer.write(0))
    }

    fn decode(&self, bytes: &[u8]) -> Result<T, InvalidValue> {
        self.integer
            .read(bytes)
            .and_then(|stored| T::from_stored(stored, self.decimals))
            .ok_or(InvalidValue::Unexpected)
    }
}
