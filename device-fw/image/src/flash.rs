//! Where an image is read from.

use crate::Record;

/// Why part of an image could not be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[repr(u32)]
pub enum Error {
    /// The flash chip did not answer.
    Unreadable,
    /// The list has no entry with that number.
    NoSuchEntry,
    /// An entry is longer than its opcode allows.
    TooLong,
    /// A record holds a value that has no meaning.
    Malformed,
    /// The extension header is of a later format version.
    TooNew,
    /// The contents do not match the checksum in the extension header.
    Checksum,
}

impl core::fmt::Display for Error {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.write_str(match self {
            Self::Unreadable => "the flash chip does not answer",
            Self::NoSuchEntry => "the list has no such entry",
            Self::TooLong => "the entry is longer than its opcode allows",
            Self::Malformed => "a record holds a value that has no meaning",
            Self::TooNew => "the image was made by a later release of uarttft",
            Self::Checksum => "the image does not match its checksum",
        })
    }
}

impl core::error::Error for Error {}

/// The longest record that [`Flash::record`] reads.
const LONGEST_RECORD: usize = 48;

/// A flash chip, or the bytes of an image file.
pub trait Flash {
    /// Fills `bytes` from `address`.
    fn read(&mut self, address: u32, bytes: &mut [u8]) -> Result<(), Error>;

    /// Reads the record at `address`.
    // For the reason given in record.rs.
    #[inline(always)]
    fn record<R: Record>(&mut self, address: u32) -> Result<R, Error> {
        const { assert!(R::SIZE <= LONGEST_RECORD) };
        let mut buffer = [0; LONGEST_RECORD];
        let bytes = &mut buffer[..R::SIZE];
        self.read(address, bytes)?;
        R::read(&mut &*bytes).ok_or(Error::Malformed)
    }

    /// Reads record number `index` of the table at `address`.
    // For the reason given in record.rs.
    #[inline(always)]
    fn nth<R: Record>(&mut self, address: u32, index: u32) -> Result<R, Error> {
        self.record(address.wrapping_add(index.wrapping_mul(R::SIZE as u32)))
    }
}

/// Past its end a file reads as erased flash, as it would once loaded.
impl Flash for &[u8] {
    fn read(&mut self, address: u32, bytes: &mut [u8]) -> Result<(), Error> {
        let stored = self.get(address as usize..).unwrap_or_default();
        let (present, erased) = bytes.split_at_mut(stored.len().min(bytes.len()));
        present.copy_from_slice(&stored[..present.len()]);
        erased.fill(0xFF);
        Ok(())
    }
}
