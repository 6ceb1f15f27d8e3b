//! The I2C form: an address and words, with no header, length or CRC.

use super::registers;
use crate::{board::Board, device::Device};

const UNMAPPED: u16 = 0xFFFF;

pub(crate) struct I2cTarget {
    /// Where the next read goes on, in bytes.
    position: u32,
}

impl I2cTarget {
    pub(crate) const fn new() -> Self {
        Self { position: 0 }
    }

    /// Takes a write. If it has words, this returns them with their address, for the caller to store.
    pub(crate) fn write<'a, B: Board>(
        &mut self,
        device: &mut Device<B>,
        bytes: &'a [u8],
    ) -> Option<(u16, &'a [[u8; 2]])> {
        let (address, words) = bytes.as_chunks().0.split_first()?;
        let address = u16::from_be_bytes(*address);
        self.position = 2 * u32::from(address);
        if words.is_empty() {
            // Once, and not for each byte read, so that the time is read whole.
            registers::copy_clock(device);
            return None;
        }
        Some((address, words))
    }

    pub(crate) fn read<B: Board>(&mut self, device: &mut Device<B>, bytes: &mut [u8]) {
        let memory = device.memory();
        for byte in bytes {
            let word = u16::try_from(self.position / 2)
                .ok()
                .and_then(|address| memory.get(address));
            *byte = word.unwrap_or(UNMAPPED).to_be_bytes()[self.position as usize % 2];
            self.position = self.position.saturating_add(1);
        }
    }
}
