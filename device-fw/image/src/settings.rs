//! What our firmware remembers outside the image, in the [reserved tail](crate::map::RESERVED_TAIL).

use crate::{Parity, Record, extension::CRC, map::Module, shape::Polygon};

const MAGIC: [u8; 4] = *b"UTS1";
const GENERATION: usize = 4;
const UPLOADING: usize = 8;
const CALIBRATED: usize = 9;
const TOUCHES: usize = 10;
const MODULE: usize = TOUCHES + Polygon::<3>::SIZE;
const CHECKSUM: usize = MODULE + Module::SIZE;

/// Each of the tail's two sectors starts with a copy. Of those that are valid, the later one counts.
///
/// It stays as bytes, since the firmware changes one field at a time and has no flash to spare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings(pub [u8; CHECKSUM + 4]);

impl Settings {
    /// What holds when nothing is stored.
    pub const NONE: Self = Self([0; CHECKSUM + 4]);

    fn checksum(&self) -> [u8; 4] {
        CRC.checksum(&self.0[..CHECKSUM]).to_be_bytes()
    }

    /// Counts the changes from 1; an even one is in the first sector. 0 for a copy that is erased or half
    /// written.
    pub fn generation(&self) -> u32 {
        let is_valid =
            self.0.first_chunk() == Some(&MAGIC) && self.0.last_chunk() == Some(&self.checksum());
        u32::read(&mut &self.0[GENERATION..])
            .filter(|_| is_valid)
            .unwrap_or(0)
    }

    /// Makes it a valid copy.
    pub fn seal(&mut self, generation: u32) {
        self.0[..GENERATION].copy_from_slice(&MAGIC);
        self.0[GENERATION..UPLOADING].copy_from_slice(&generation.to_be_bytes());
        let checksum = self.checksum();
        self.0[CHECKSUM..].copy_from_slice(&checksum);
    }

    /// If the flash was written and no image has started since: the [`Module`] block from before.
    pub fn upload(&self) -> Option<&[u8; Module::SIZE]> {
        self.0[MODULE..]
            .first_chunk()
            .filter(|_| self.0[UPLOADING] != 0)
    }

    /// Sets or clears [`upload`](Self::upload).
    pub fn set_upload(&mut self, module: Option<&[u8; Module::SIZE]>) {
        self.0[UPLOADING] = module.is_some().into();
        if let Some(module) = module {
            self.0[MODULE..CHECKSUM].copy_from_slice(module);
        }
    }

    /// The parity that the line had when the [`upload`](Self::upload) began.
    pub fn upload_parity(&self) -> Parity {
        // The mark counts from 1, which is also what a copy from before there was parity holds.
        Parity::from_code(self.0[UPLOADING].wrapping_sub(1)).unwrap_or_default()
    }

    /// Adds the line's parity to the mark of an upload, if there is one.
    pub fn set_upload_parity(&mut self, parity: Parity) {
        if self.0[UPLOADING] != 0 {
            self.0[UPLOADING] = 1 + parity as u8;
        }
    }

    /// What the touch panel read at the top left, top right and bottom left targets of `8B`.
    pub fn calibration(&self) -> Option<Polygon<3>> {
        Polygon::read(&mut &self.0[TOUCHES..]).filter(|_| self.0[CALIBRATED] != 0)
    }

    /// Sets the [`calibration`](Self::calibration).
    pub fn set_calibration(&mut self, readings: Polygon<3>) {
        self.0[CALIBRATED] = 1;
        let mut places = self.0[TOUCHES..MODULE].iter_mut();
        // Unlike `write_at`, this has no path that panics.
        readings.write(&mut |piece| {
            piece
                .iter()
                .zip(&mut places)
                .for_each(|(&from, to)| *to = from)
        });
    }
}
