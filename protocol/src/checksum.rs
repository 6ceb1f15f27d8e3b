//! The three checksums that the protocols use.
//!
//! Each is computed in one way, on a PC and on a microcontroller alike, so the tests run the code
//! that the chip runs.

use crc::{Algorithm, CRC_16_MODBUS, CRC_16_XMODEM, CRC_32_ISO_HDLC, Crc, Digest, NoTable};

const FLASH_ALGORITHM: Algorithm<u32> = Algorithm {
    init: 0,
    xorout: 0,
    check: 0x2DFD_2D88,
    residue: 0,
    ..CRC_32_ISO_HDLC
};

pub(crate) static MODBUS: Crc<u16> = Crc::<u16>::new(&CRC_16_MODBUS);
/// Command frames are short, so this one does without a table, which takes 512 bytes of flash.
const XMODEM: Crc<u16, NoTable> = Crc::<u16, NoTable>::new(&CRC_16_XMODEM);
static FLASH: Crc<u32> = Crc::<u32>::new(&FLASH_ALGORITHM);

/// CRC-16/XMODEM, which the command protocol sends high byte first.
pub fn xmodem(bytes: &[u8]) -> u16 {
    xmodem_after(0, bytes)
}

/// Carries XMODEM on from `state`. It has no final XOR, so its state is the checksum so far.
pub(crate) fn xmodem_after(state: u16, bytes: &[u8]) -> u16 {
    let mut digest = XMODEM.digest_with_initial(state);
    digest.update(bytes);
    digest.finalize()
}

/// CRC-16/MODBUS, which the variable protocol and Modbus RTU send low byte first.
pub fn modbus(bytes: &[u8]) -> u16 {
    MODBUS.checksum(bytes)
}

/// The CRC-32 of flash command 66: the usual polynomial, but starting at 0 and with no final XOR.
#[derive(Clone)]
pub struct FlashCrc(Digest<'static, u32>);

impl FlashCrc {
    /// The checksum of no bytes yet.
    pub fn new() -> Self {
        Self(FLASH.digest())
    }

    /// The checksum of `bytes`.
    pub fn of(bytes: &[u8]) -> u32 {
        FLASH.checksum(bytes)
    }

    /// Adds the next bytes.
    pub fn update(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    /// The checksum of all that was added.
    pub fn finish(self) -> u32 {
        self.0.finalize()
    }
}

impl Default for FlashCrc {
    fn default() -> Self {
        Self::new()
    }
}

/// Runs XMODEM backwards: the state that `byte` would turn into `state`.
pub(crate) fn xmodem_before(mut state: u16, byte: u8) -> u16 {
    for _ in 0..8 {
        // A forward step shifts a zero in, so a low bit of 1 shows that the polynomial was applied.
        state = if state & 1 == 1 {
            ((state ^ CRC_16_XMODEM.poly) >> 1) | 0x8000
        } else {
            state >> 1
        };
    }
    state ^ (u16::from(byte) << 8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_checksum_gives_its_published_check_value() {
        assert_eq!(xmodem(b"123456789"), 0x31C3);
        assert_eq!(modbus(b"123456789"), 0x4B37);
        assert_eq!(FlashCrc::of(b"123456789"), 0x2DFD_2D88);
    }

    #[test]
    fn running_xmodem_backwards_returns_to_its_start() {
        assert_eq!(
            b"123456789"
                .iter()
                .rfold(0x31C3, |state, &byte| xmodem_before(state, byte)),
            0
        );
    }
}
