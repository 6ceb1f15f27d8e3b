//! Little-endian records, each declared once for reading, writing and listing.

use super::value::{Colour, Corners, Pairs, U24, Unit};
use crate::{Error, Flash};

/// The longest record that [`Record::load`] reads: the settings.
const LONGEST: usize = 236;

/// A value that is stored without padding, low byte first.
pub trait Record: Sized {
    /// Its size in bytes. One that ends in a [`Unit`] is longer by that text.
    const SIZE: usize;
    /// Whether it is never longer than that.
    const IS_FIXED: bool = true;
    /// What zero bytes read as.
    const ZERO: Self;

    /// Takes one from the front of `bytes`. `None` if they are too few.
    fn read(bytes: &mut &[u8]) -> Option<Self>;

    /// Hands its bytes to `out`, in pieces.
    fn write(&self, out: &mut dyn FnMut(&[u8]));

    /// Reads the one at `address`.
    fn load(flash: &mut impl Flash, address: u32) -> Result<Self, Error> {
        let mut buffer = [0; LONGEST];
        let bytes = buffer.get_mut(..Self::SIZE).ok_or(Error::TooLong)?;
        flash.read(address, bytes)?;
        Self::read(&mut &*bytes).ok_or(Error::Malformed)
    }

    /// Reads number `index` of the table at `address`.
    fn load_nth(flash: &mut impl Flash, address: u32, index: u32) -> Result<Self, Error> {
        let offset = index.wrapping_mul(Self::SIZE as u32);
        Self::load(flash, address.wrapping_add(offset))
    }
}

/// One field of a record, lent out so that a tool can print it or fill it in without knowing the record.
#[derive(Debug)]
#[allow(missing_docs)] // Each variant is named after the type that it holds.
pub enum Field<'a> {
    U8(&'a mut u8),
    U16(&'a mut u16),
    I16(&'a mut i16),
    U24(&'a mut U24),
    U32(&'a mut u32),
    I32(&'a mut i32),
    I64(&'a mut i64),
    Bytes(&'a mut [u8]),
    Colour(&'a mut Colour),
    Corners(&'a mut Corners),
    Pairs(&'a mut Pairs),
    Unit(&'a mut Unit),
}

macro_rules! fields {
    ($($variant:ident($ty:ty)),*) => {$(
        impl<'a> From<&'a mut $ty> for Field<'a> {
            fn from(field: &'a mut $ty) -> Self {
                Self::$variant(field)
            }
        }
    )*};
}
fields!(
    U8(u8),
    U16(u16),
    I16(i16),
    U24(U24),
    U32(u32),
    I32(i32),
    I64(i64)
);
fields!(Colour(Colour), Corners(Corners), Pairs(Pairs), Unit(Unit));

impl<'a, const N: usize> From<&'a mut [u8; N]> for Field<'a> {
    fn from(field: &'a mut [u8; N]) -> Self {
        Self::Bytes(field)
    }
}

impl<const N: usize> Record for [u8; N] {
    const SIZE: usize = N;
    const ZERO: Self = [0; N];

    #[inline(always)]
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let (head, rest) = bytes.split_first_chunk()?;
        *bytes = rest;
        Some(*head)
    }

    fn write(&self, out: &mut dyn FnMut(&[u8])) {
        out(self);
    }
}

macro_rules! integers {
    ($from:ident, $to:ident: $($int:ty),*) => {$(
        impl Record for $int {
            const SIZE: usize = size_of::<$int>();
            const ZERO: Self = 0;

            #[inline(always)]
            fn read(bytes: &mut &[u8]) -> Option<Self> {
                Record::read(bytes).map(Self::$from)
            }

            fn write(&self, out: &mut dyn FnMut(&[u8])) {
                out(&self.$to());
            }
        }
    )*};
}
integers!(from_le_bytes, to_le_bytes: u8, u16, i16, u32, i32);
// The only 64-bit fields, a counter's limits, are the only ones that the format stores high byte first.
integers!(from_be_bytes, to_be_bytes: i64);

/// Declares structs whose fields are stored in order.
macro_rules! stored {
    ($($(#[$doc:meta])* struct $name:ident { $($(#[$field_doc:meta])* $field:ident: $ty:ty,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub struct $name {
            $($(#[$field_doc])* pub $field: $ty,)*
        }

        /// All zeros.
        impl Default for $name {
            fn default() -> Self {
                <Self as $crate::second::Record>::ZERO
            }
        }

        impl $crate::second::Record for $name {
            const SIZE: usize = 0 $(+ <$ty as $crate::second::Record>::SIZE)*;
            const IS_FIXED: bool = true $(&& <$ty as $crate::second::Record>::IS_FIXED)*;
            const ZERO: Self = Self { $($field: <$ty as $crate::second::Record>::ZERO,)* };

            #[inline(always)]
            fn read(bytes: &mut &[u8]) -> Option<Self> {
                // With a constant length, each field compiles to a plain load. With only a least
                // length, LLVM takes minutes to prove the same for a long record.
                let length = if Self::IS_FIXED { Self::SIZE } else { bytes.len().max(Self::SIZE) };
                let mut rest = bytes.get(..length)?;
                let record = Self { $($field: $crate::second::Record::read(&mut rest)?,)* };
                *bytes = bytes.get(length - rest.len()..)?;
                Some(record)
            }

            fn write(&self, out: &mut dyn FnMut(&[u8])) {
                $($crate::second::Record::write(&self.$field, out);)*
            }
        }
    )*};
}

/// Declares [`stored`] structs whose fields can also be visited by name.
macro_rules! listed {
    ($($(#[$doc:meta])* struct $name:ident { $($(#[$field_doc:meta])* $field:ident: $ty:ty,)* })*) => {$(
        stored! { $(#[$doc])* struct $name { $($(#[$field_doc])* $field: $ty,)* } }

        impl $name {
            /// Lends each field to `visit` with its name, in stored order.
            pub fn fields(&mut self, visit: &mut dyn FnMut(&'static str, $crate::second::Field<'_>)) {
                $(visit(stringify!($field), (&mut self.$field).into());)*
            }
        }
    )*};
}

/// Declares the widgets of one list: a struct for each, and an enum over them with its code and name.
macro_rules! widgets {
    (
        $(#[$enum_doc:meta])* enum $list:ident;
        $($(#[$doc:meta])* $code:literal $text:literal struct $name:ident { $($fields:tt)* })*
    ) => {
        listed! { $($(#[$doc])* struct $name { $($fields)* })* }

        $(#[$enum_doc])*
        ///
        /// It is exhaustive, so that a widget which the firmware does not handle fails to compile.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $list {
            $($(#[$doc])* $name($name),)*
        }

        $(impl From<$name> for $list {
            fn from(widget: $name) -> Self {
                Self::$name(widget)
            }
        })*

        impl $list {
            /// One of each kind, with every field 0.
            pub const ALL: &[Self] = &[$(Self::$name(<$name as $crate::second::Record>::ZERO),)*];

            /// Takes a widget from the front of `payload`, which keeps any extra bytes. `None` if the
            /// code is unknown or the payload too short.
            pub fn read(code: u16, payload: &mut &[u8]) -> Option<Self> {
                match code {
                    $($code => $crate::second::Record::read(payload).map(Self::$name),)*
                    _ => None,
                }
            }

            /// Hands its payload to `out`, in pieces.
            pub fn write(&self, out: &mut dyn FnMut(&[u8])) {
                match self {
                    $(Self::$name(widget) => $crate::second::Record::write(widget, out),)*
                }
            }

            /// The number that stands for its kind.
            pub const fn code(&self) -> u16 {
                match self {
                    $(Self::$name(_) => $code,)*
                }
            }

            /// The name of its kind.
            pub const fn name(&self) -> &'static str {
                match self {
                    $(Self::$name(_) => $text,)*
                }
            }

            /// Lends each field to `visit` with its name, in stored order.
            pub fn fields(&mut self, visit: &mut dyn FnMut(&'static str, $crate::second::Field<'_>)) {
                match self {
                    $(Self::$name(widget) => widget.fields(visit),)*
                }
            }
        }
    };
}
