//! The three checksums that the protocols use.

use crc::{Algorithm, CRC_16_MODBUS, CRC_16_XMODEM, CRC_32_ISO_HDLC, Crc, Digest};

// A microcontroller is short of flash, and fast enough for a serial line without tables.
#[cfg(target_os = "none")]
pub(crate) type Lookup = crc::NoTable;
#[cfg(not(target_os = "none"))]
pub(crate) type Lookup = crc::Table<16>;

const FLASH_ALGORITHM: Algorithm<u32> = Algorithm {
    init: 0,
    xorout: 0,
    check: 0x2DFD_2D88,
    residue: 0,
    ..CRC_32_ISO_HDLC
};

pub(crate) static MODBUS: Crc<u16, Lookup> = Crc::<u16, Lookup>::new(&CRC_16_MODBUS);
/// What a byte adds to XMODEM when 0 to 15 others follow it. Bodies are so short that the library's
/// general code would cost more time than their bytes, and a microcontroller ten times the flash.
static XMODEM: [[u16; 256]; 16] = *Crc::<u16, crc::Table<16>>::new(&CRC_16_XMODEM).table();
static FLASH: Crc<u32, Lookup> = Crc::<u32, Lookup>::new(&FLASH_ALGORITHM);

/// CRC-16/XMODEM, which the command protocol sends high byte first.
#[inline]
pub fn xmodem(bytes: &[u8]) -> u16 {
    xmodem_after(0, bytes)
}

/// Carries XMODEM on from `state`, which is also the checksum so far.
#[inline]
pub(crate) fn xmodem_after(state: u16, bytes: &[u8]) -> u16 {
    bytes.iter().fold(state, |state, &byte| {
        let top = (state >> 8) as u8 ^ byte;
        (state << 8)
            ^ if cfg!(target_os = "none") {
                xmodem_entry(top)
            } else {
                XMODEM[0][usize::from(top)]
            }
    })
}

/// XMODEM of `bytes[1..end]`, eight bytes at a time. The odd bytes go first, behind zeros, which
/// change nothing; so a short body takes one step and no branch on its length.
#[inline]
pub(crate) fn xmodem_from_second(bytes: &[u8], end: usize) -> u16 {
    let checked = bytes.get(1..end).unwrap_or_default();
    let Some(&first) = bytes
        .first_chunk()
        .filter(|_| cfg!(not(target_os = "none")))
    else {
        return xmodem(checked);
    };
    let step = |word: u64| {
        (0..8).fold(0, |state, at| {
            state ^ XMODEM[at][usize::from((word >> (8 * at)) as u8)]
        })
    };
    let (odd, words) = checked.as_rchunks::<8>();
    let head = (u64::from_be_bytes(first) & (u64::MAX >> 8)) >> (8 * (7 - odd.len()));
    words.iter().fold(step(head), |state, &word| {
        step(u64::from_be_bytes(word) ^ (u64::from(state) << 48))
    })
}

/// An entry of XMODEM's table, from the polynomial's terms: 12, 5 and 0.
fn xmodem_entry(index: u8) -> u16 {
    let folded = u16::from(index ^ (index >> 4));
    (folded << 12) ^ (folded << 5) ^ folded
}

/// CRC-16/MODBUS, which the variable protocol and Modbus RTU send low byte first.
pub fn modbus(bytes: &[u8]) -> u16 {
    MODBUS.checksum(bytes)
}

/// The CRC-32 of flash command 66: the usual polynomial, but starting at 0 and with no final XOR.
#[derive(Clone)]
pub struct FlashCrc(Digest<'static, u32, Lookup>);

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
        assert_eq!(xmodem_from_second(b"_123456789_", 10), 0x31C3);
        assert_eq!(modbus(b"123456789"), 0x4B37);
        assert_eq!(FlashCrc::of(b"123456789"), 0x2DFD_2D88);
    }

    #[test]
    fn the_microcontrollers_xmodem_agrees_with_the_table() {
        assert!((0..=255).all(|byte| xmodem_entry(byte) == xmodem(&[byte])));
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
