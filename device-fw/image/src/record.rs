//! Big-endian records, each declared once for reading and writing.

/// A value with a fixed size in flash.
pub trait Record: Sized {
    /// Its size in bytes.
    const SIZE: usize;

    /// Takes one from the front of `bytes`. `None` if they are too few, or a field holds a value that
    /// has no meaning.
    fn read(bytes: &mut &[u8]) -> Option<Self>;

    /// Hands its [`SIZE`](Self::SIZE) bytes to `out`, in pieces.
    fn write(&self, out: &mut dyn FnMut(&[u8]));

    /// Stores it in `image` at `address`.
    ///
    /// # Panics
    /// If `image` is too short.
    fn write_at(&self, image: &mut [u8], address: u32) {
        let mut at = address as usize;
        self.write(&mut |piece| {
            image[at..at + piece.len()].copy_from_slice(piece);
            at += piece.len();
        });
    }

    /// The records that fill `bytes`, up to the first one that cannot be read.
    fn read_all(mut bytes: &[u8]) -> impl Iterator<Item = Self> {
        core::iter::from_fn(move || Self::read(&mut bytes))
    }
}

impl<const N: usize> Record for [u8; N] {
    const SIZE: usize = N;

    // Reading is inlined here, below and in `Flash`, so that a record's fields are loaded straight from its
    // bytes. Together these attributes save the small firmware image 2,816 bytes.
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
    ($($int:ty),*) => {$(
        impl Record for $int {
            const SIZE: usize = size_of::<$int>();

            #[inline(always)]
            fn read(bytes: &mut &[u8]) -> Option<Self> {
                Record::read(bytes).map(Self::from_be_bytes)
            }

            fn write(&self, out: &mut dyn FnMut(&[u8])) {
                out(&self.to_be_bytes());
            }
        }
    )*};
}
integers!(u8, u16, i16, u32, i32);

impl Record for bool {
    const SIZE: usize = 1;

    #[inline(always)]
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        u8::read(bytes).map(|byte| byte != 0)
    }

    fn write(&self, out: &mut dyn FnMut(&[u8])) {
        out(&[u8::from(*self)]);
    }
}

/// Declares structs whose fields are stored in order, without padding.
macro_rules! records {
    ($($(#[$doc:meta])* struct $name:ident { $($(#[$field_doc:meta])* $field:ident: $ty:ty,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub struct $name {
            $($(#[$field_doc])* pub $field: $ty,)*
        }

        impl $crate::Record for $name {
            const SIZE: usize = 0 $(+ <$ty as $crate::Record>::SIZE)*;

            #[inline(always)]
            fn read(bytes: &mut &[u8]) -> Option<Self> {
                // Checking the length once lets the compiler drop the check of each field.
                let (mut own, rest) = bytes.split_at_checked(Self::SIZE)?;
                *bytes = rest;
                Some(Self { $($field: $crate::Record::read(&mut own)?,)* })
            }

            fn write(&self, out: &mut dyn FnMut(&[u8])) {
                $($crate::Record::write(&self.$field, out);)*
            }
        }
    )*};
}

/// Declares enums that are stored as one byte.
macro_rules! codes {
    ($($(#[$doc:meta])* enum $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $code:literal,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name {
            $($(#[$variant_doc])* $variant = $code,)*
        }

        /// The first variant.
        impl Default for $name {
            fn default() -> Self {
                [$(Self::$variant),*][0]
            }
        }

        impl $name {
            /// The value that is stored as `code`.
            pub const fn from_code(code: u8) -> Option<Self> {
                match code {
                    $($code => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }

        impl $crate::Record for $name {
            const SIZE: usize = 1;

            #[inline(always)]
            fn read(bytes: &mut &[u8]) -> Option<Self> {
                Self::from_code($crate::Record::read(bytes)?)
            }

            fn write(&self, out: &mut dyn FnMut(&[u8])) {
                out(&[*self as u8]);
            }
        }
    )*};
}
