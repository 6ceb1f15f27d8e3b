//! What the vendor's format cannot hold, in a block at the end of the image.
//!
//! The vendor's firmware never reads the block. It tells a host the names and types of the
//! variables, and tells our firmware which of them to save and when the screen is idle.
//! `specs/image-block.md` gives the bytes.
//!
//! - [`Location`] finds the block in a file or a flash chip, and reads the parts that the firmware
//!   needs, with no allocation.
//! - `Block`, with the feature `alloc`, holds all of it, and writes it.

#[cfg(feature = "alloc")]
mod codec;
#[cfg(feature = "alloc")]
mod contents;

#[cfg(feature = "alloc")]
pub use contents::{
    Block, Encoding, Glyphs, Mirror, Named, Number, Page, Popup, Text, Type, Variable,
};

pub use crate::page::Integer;
use crate::{Error, Flash, Record, extension::CRC};

/// Where the image says where its block is: an offset and a size, like the directory's other
/// entries. The vendor's firmware does not read these eight bytes.
pub const POINTER: u32 = 0x78;
/// The largest block. A reader need not believe a pointer that claims more.
pub const MAX_LENGTH: u32 = 4 << 20;
/// The most variables that our firmware saves.
pub const MAX_SAVED: usize = 64;
/// The most words in all saved variables together.
pub const MAX_SAVED_WORDS: usize = 256;
/// Bytes just below the [reserved tail](crate::map::RESERVED_TAIL) of the flash chip, in which our
/// firmware keeps the saved variables. An image that has any must not reach them.
pub const SAVED_AREA: u32 = 0x4000;

/// The CRC-32 that guards the block, and the values in the [`SAVED_AREA`].
pub fn checksum(bytes: &[u8]) -> u32 {
    CRC.checksum(bytes)
}

/// What a section holds. A reader skips the kinds that it does not know.
mod section {
    pub(super) const SAVED: u8 = 0x01;
    pub(super) const IDLE: u8 = 0x02;
}

records! {
    /// The start of the block. Its sections follow.
    struct Header {
        /// [`Header::MAGIC`].
        magic: [u8; 4],
        /// Rises only with a change that older readers would misread.
        version: u8,
        /// The CRC-32 of all that follows the header.
        crc: u32,
    }

    /// The start of a section.
    struct Section {
        /// What it holds.
        kind: u8,
        /// How many bytes follow.
        length: u32,
    }

    /// A variable that our firmware keeps while the power is off.
    struct Saved {
        /// Its first word.
        address: u16,
        /// How many words it has.
        words: u16,
        /// A hash of its name and type. The stored value is filed under this, so it follows a
        /// variable that moves in a later image, and is dropped if the variable's meaning changes.
        tag: u32,
    }

    /// What our firmware does when nobody touches the screen.
    struct Idle {
        /// How long it waits after the last touch.
        seconds: u16,
        /// The page that it then opens, or FFFFh. The next touch only returns to the page before.
        page: u16,
        /// A variable that is 1 while idle and 0 otherwise, or FFFFh. Each change is reported.
        variable: u16,
    }
}

impl Header {
    /// What the block starts with.
    pub const MAGIC: [u8; 4] = *b"UTFB";
    /// The latest version of the format.
    pub const VERSION: u8 = 1;
}

/// Where an image's block is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    /// Its first byte.
    pub address: u32,
    /// Its size in bytes.
    pub length: u32,
}

impl Location {
    /// Follows the pointer and checks the block. An image from the vendor's editor has none.
    pub fn find(flash: &mut impl Flash) -> Result<Option<Self>, Error> {
        match Self::follow_pointer(flash)? {
            Some((location, header)) if header.crc != location.checksum(flash)? => {
                Err(Error::Checksum)
            }
            found => Ok(found.map(|(location, _)| location)),
        }
    }

    fn follow_pointer(flash: &mut impl Flash) -> Result<Option<(Self, Header)>, Error> {
        let location = Self {
            address: u32::from_le_bytes(flash.record(POINTER)?),
            length: u32::from_le_bytes(flash.record(POINTER + 4)?),
        };
        let is_plausible = (Header::SIZE as u32..=MAX_LENGTH).contains(&location.length)
            && location.address.checked_add(location.length).is_some();
        if !is_plausible {
            return Ok(None);
        }
        let header: Header = flash.record(location.address)?;
        if header.magic != Header::MAGIC {
            Ok(None)
        } else if header.version > Header::VERSION {
            Err(Error::TooNew)
        } else {
            Ok(Some((location, header)))
        }
    }

    /// The eight bytes for [`POINTER`].
    pub fn pointer(self) -> [u8; 8] {
        (u64::from(self.length) << 32 | u64::from(self.address)).to_le_bytes()
    }

    /// Saved variable number `index`, or `None` after the last.
    pub fn saved(self, flash: &mut impl Flash, index: u32) -> Result<Option<Saved>, Error> {
        self.nth(flash, section::SAVED, index)
    }

    /// What to do when the screen is idle, if anything.
    pub fn idle(self, flash: &mut impl Flash) -> Result<Option<Idle>, Error> {
        self.nth(flash, section::IDLE, 0)
    }

    /// The addresses of all that follows the header.
    fn sections(self) -> core::ops::Range<u32> {
        self.address.saturating_add(Header::SIZE as u32)..self.address.saturating_add(self.length)
    }

    fn checksum(self, flash: &mut impl Flash) -> Result<u32, Error> {
        let (mut digest, mut buffer) = (CRC.digest(), [0; 256]);
        let sections = self.sections();
        for address in sections.clone().step_by(buffer.len()) {
            let length = buffer.len().min((sections.end - address) as usize);
            let piece = buffer.get_mut(..length).unwrap_or_default();
            flash.read(address, piece)?;
            digest.update(piece);
        }
        Ok(digest.finalize())
    }

    /// Record number `index` of the section of that `kind`.
    fn nth<R: Record>(
        self,
        flash: &mut impl Flash,
        kind: u8,
        index: u32,
    ) -> Result<Option<R>, Error> {
        let mut rest = self.sections();
        // Each kind occurs once, which bounds the walk.
        for _ in 0..=u8::MAX {
            if rest.len() < Section::SIZE {
                break;
            }
            let section: Section = flash.record(rest.start)?;
            let start = rest.start + Section::SIZE as u32;
            if section.kind == kind {
                let is_inside = index < section.length / R::SIZE as u32;
                return is_inside.then(|| flash.nth(start, index)).transpose();
            }
            rest.start = start.saturating_add(section.length);
        }
        Ok(None)
    }
}
