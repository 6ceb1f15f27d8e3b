//! Variables as typed constants, so that the compiler checks what a host sends.
//!
//! `uarttft pack --rust FILE` writes such constants for a page project. The `set` and `get` of the
//! tokio client and of the [`mcu`](crate::mcu) drivers take them in place of an address.
//!
//! ```
//! use uarttft_protocol::variable::typed::{Integer, InvalidValue, Set, Variable};
//!
//! const POWER: Variable<f32> = Variable::new(0x100, Integer::I16).decimals(1).range(-220, 220);
//!
//! // `screen.set(POWER, 7.4)` sends 74, and `screen.set(POWER, true)` does not compile.
//! assert_eq!(POWER.encode(7.4)?.data(), [0, 74]);
//! assert_eq!(POWER.encode(22.1).err(), Some(InvalidValue::OutOfRange));
//! # Ok::<(), InvalidValue>(())
//! ```

mod number;
mod report;
mod text;

/// What reading a [`Text`] gives. It dereferences to `str`.
pub use heapless::String;
pub use number::{Content, Integer, Mirror, Stored, Variable};
#[cfg(feature = "text")]
pub(crate) use report::split_report;
pub use report::{Report, Reports};
pub use text::{Text, TextEncoding};

use super::{Value, register};

/// Why a value cannot go into a variable, or come out of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum InvalidValue {
    /// The number is outside the variable's range, or is not a number.
    #[error("the value is outside the variable's range")]
    OutOfRange,
    /// The text does not fit.
    #[error("the text is longer than the variable")]
    TooLong,
    /// The variable's font or encoding lacks this character.
    #[error("the variable's font has no {0:?}")]
    NoGlyph(char),
    /// The screen holds something that the type cannot, such as a choice that has no name.
    #[error("the screen holds a value that the variable's type does not have")]
    Unexpected,
}

/// Where a `V` can be written: a typed constant, or a plain address.
pub trait Set<V> {
    /// Holds the bytes of a value.
    type Bytes: AsRef<[u8]>;

    /// Checks the value, and gives the writes that store it.
    fn encode(&self, value: V) -> Result<Update<Self::Bytes>, InvalidValue>;
}

/// Where a `V` can be read: a typed constant, or a plain address.
pub trait Get<V> {
    /// Holds the bytes of a value.
    type Bytes: AsMut<[u8]>;

    /// The first word to read, and a buffer as long as what is to be read.
    fn buffer(&self) -> (u16, Self::Bytes);

    /// Interprets the bytes of a reply or a report.
    fn decode(&self, bytes: &[u8]) -> Result<V, InvalidValue>;
}

/// The writes that give a variable a value.
#[derive(Clone, Debug)]
pub struct Update<B> {
    address: u16,
    data: B,
    /// The stored number, for the `mirrors`.
    stored: i64,
    mirrors: &'static [Mirror],
    refresh: Option<u16>,
}

impl<B: AsRef<[u8]>> Update<B> {
    const fn plain(address: u16, data: B) -> Self {
        Self {
            address,
            data,
            stored: 0,
            mirrors: &[],
            refresh: None,
        }
    }

    /// The variable's first word.
    pub fn address(&self) -> u16 {
        self.address
    }

    /// Its new contents, high byte first.
    pub fn data(&self) -> &[u8] {
        self.data.as_ref()
    }

    /// The words to write after it, each with its address, so that every widget shows the value.
    pub fn followers(&self) -> impl Iterator<Item = (u16, [u8; 2])> + use<B> {
        followers(self.stored, self.mirrors, self.refresh, register::BASE)
    }
}

/// The mirrors' words, and last the code that makes the widgets look at them.
pub(crate) fn followers(
    stored: i64,
    mirrors: &[Mirror],
    refresh: Option<u16>,
    register_base: u16,
) -> impl Iterator<Item = (u16, [u8; 2])> {
    let virtual_key = register_base.wrapping_add(register::VIRTUAL_KEY);
    let mirrored = move |mirror: &Mirror| (mirror.address, mirror.word(stored).to_be_bytes());
    let refresh = refresh.map(|code| (virtual_key, code.to_be_bytes()));
    mirrors.iter().map(mirrored).chain(refresh)
}

impl<V: Value> Set<V> for u16 {
    type Bytes = V::Bytes;

    fn encode(&self, value: V) -> Result<Update<V::Bytes>, InvalidValue> {
        Ok(Update::plain(*self, value.to_bytes()))
    }
}

impl<V: Value> Get<V> for u16 {
    type Bytes = V::Bytes;

    fn buffer(&self) -> (u16, V::Bytes) {
        (*self, V::Bytes::default())
    }

    fn decode(&self, bytes: &[u8]) -> Result<V, InvalidValue> {
        V::from_bytes(bytes).ok_or(InvalidValue::Unexpected)
    }
}
