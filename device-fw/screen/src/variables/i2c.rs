//! The I2C form: an address and words, with no header, length or CRC.

use crate::{Board, fault::Result, firmware::Firmware};

const UNMAPPED: u16 = 0xFFFF;

impl<B: Board> Firmware<B> {
    pub(crate) fn i2c_write(&mut self, bytes: &[u8]) -> Result {
        let [address, words @ ..] = bytes.as_chunks().0 else {
            return Ok(());
        };
        let address = u16::from_be_bytes(*address);
        self.pages.i2c_position = 2 * u32::from(address);
        if words.is_empty() {
            // Once, and not for each byte read, so that the time is read whole.
            self.copy_clock();
            return Ok(());
        }
        self.write_words(address, words)
    }

    pub(crate) fn i2c_read(&mut self, bytes: &mut [u8]) {
        for byte in bytes {
            let position = self.pages.i2c_position;
            *byte = self
                .memory()
                .get(position / 2)
                .unwrap_or(UNMAPPED)
                .to_be_bytes()[position as usize % 2];
            self.pages.i2c_position = position.saturating_add(1);
        }
    }
}
