//! What our firmware remembers outside the image, in the [reserved tail](crate::map::RESERVED_TAIL).

use crate::{Record, extension::CRC, map::Module, shape::Polygon};

const MAGIC: [u8; 4] = *b"UTS1";

records! {
    /// Each of the tail's two sectors starts with a [packed](Settings::pack) copy. The later valid one counts.
    struct Settings {
        /// Counts the changes from 1. An even one is in the first sector.
        generation: u32,
        /// The flash was written, and no image has started since.
        uploading: bool,
        /// The line and panel when that began.
        module: Module,
        /// `8B` has been done.
        calibrated: bool,
        /// What the touch panel read at the top left, top right and bottom left targets.
        touches: Polygon<3>,
    }
}

impl Settings {
    /// What holds when nothing is stored.
    pub const NONE: Self = Self {
        generation: 0,
        uploading: false,
        module: Module::DEFAULT,
        calibrated: false,
        touches: Polygon([crate::Point { x: 0, y: 0 }; 3]),
    };
    /// The size of a copy: `UTS1`, the record, and the CRC-32 of both.
    pub const STORED: usize = MAGIC.len() + Self::SIZE + 4;

    /// The bytes of a copy.
    pub fn pack(&self) -> [u8; Self::STORED] {
        let mut bytes = [0; Self::STORED];
        let (guarded, crc) = bytes.split_at_mut(Self::STORED - 4);
        MAGIC.write_at(guarded, 0);
        self.write_at(guarded, MAGIC.len() as u32);
        CRC.checksum(guarded).write_at(crc, 0);
        bytes
    }

    /// Reads a copy, unless it is erased or half written.
    pub fn unpack(bytes: &[u8; Self::STORED]) -> Option<Self> {
        let (guarded, crc) = bytes.split_last_chunk()?;
        let mut record = guarded.strip_prefix(&MAGIC)?;
        Self::read(&mut record).filter(|_| CRC.checksum(guarded) == u32::from_be_bytes(*crc))
    }
}
