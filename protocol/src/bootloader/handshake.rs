//! The first exchange, which names the chip and may change the baud rate.

use core::fmt;

use super::{Packets, REPLY_BYTES};
use crate::checksum::FlashCrc;

/// The rates that a handshake can ask for. The wire carries the index.
pub const BAUD_RATES: [u32; 11] = [
    9600, 19_200, 38_400, 57_600, 115_200, 230_400, 256_000, 460_800, 921_600, 1_382_400, 3_000_000,
];

pub(super) const HANDSHAKE: u8 = 0x4B;
const KEEP_BAUD: u8 = 0x7F;
/// What the chip adds after its ID when it computes the checksum of its reply.
const REPLY_SUFFIX: [u8; 4] = *b"POTL";
const SPLIT_MARK: [u8; 2] = [0x76, 0x56];

/// The number by which a bootloader names its chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ChipId(pub u32);

impl ChipId {
    /// The only chip whose firmware and sizes are known.
    pub const LT7689: Self = Self(0x1971_7689);

    /// The part number, if the ID is a known one.
    pub fn name(self) -> Option<&'static str> {
        Some(match self.0 {
            0x1971_7689 => "LT7689",
            0x1971_7589 => "LT7589",
            0x1971_7760 => "LT776",
            0x1971_168A => "LT168A",
            0x1971_168B => "LT168B",
            0x1971_268A => "LT268A",
            0x1971_268B => "LT268B",
            0x1971_268C => "LT268C",
            0x1971_268D => "LT268D",
            _ => return None,
        })
    }
}

impl fmt::Display for ChipId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.name().unwrap_or("unknown chip");
        write!(f, "{name} (ID {:08X})", self.0)
    }
}

/// What the host is about to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Nothing yet: it only asks who is there.
    Identify = 0x30,
    /// Load the MCU's firmware.
    UpdateMcu = 0x31,
    /// Load the external flash.
    UpdateFlash = 0x32,
}

/// The host's half of the handshake.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Handshake {
    /// What follows.
    pub purpose: Purpose,
    /// Any number. The reply depends on it, which tells a fresh reply from an old one.
    pub number: u32,
    /// The chip that the host expects. Every chip answers, whatever this is.
    pub chip: ChipId,
    /// The rate to change to after the reply. One that is not in [`BAUD_RATES`] changes nothing.
    pub baud: Option<u32>,
}

/// The chip's half of the handshake.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Greeting {
    /// The chip that answered.
    pub chip: ChipId,
    /// The bootloader's version, which may be a date when printed in hex.
    pub version: u32,
    /// The form in which it takes data.
    pub packets: Packets,
    /// How many microseconds the vendor's updater rests after each packet for the external flash.
    pub pause_us: u8,
}

impl Handshake {
    fn head(&self) -> [u8; 8] {
        let [a, b, c, d] = self.number.to_le_bytes();
        [HANDSHAKE, self.purpose as u8, b'L', b'T', a, b, c, d]
    }

    /// Gives the request's fields to `sink`, without the padding.
    pub(super) fn write(&self, sink: &mut dyn FnMut(&[u8])) {
        let mut crc = FlashCrc::new();
        crc.update(&self.head());
        crc.update(&self.chip.0.to_le_bytes());
        let baud = BAUD_RATES.iter().position(|&rate| Some(rate) == self.baud);
        sink(&self.head());
        sink(&crc.finish().to_le_bytes());
        sink(&[0xE8, 0x17, 0, 0, baud.map_or(KEEP_BAUD, |code| code as u8)]);
    }

    /// Reads the reply to this handshake.
    ///
    /// The chip does not send its ID, only a checksum over it, from which the ID is worked out. So
    /// damaged bytes give an ID too: trust one without a [name](ChipId::name) only if a handshake
    /// with another number gives it again.
    pub fn greeting(&self, reply: &[u8; REPLY_BYTES]) -> Option<Greeting> {
        let word = |at: usize| Some(u32::from_le_bytes(*reply.get(at..)?.first_chunk()?));
        if reply[0] != HANDSHAKE {
            return None;
        }
        let after_id = crc_before_word(word(1)?) ^ u32::from_le_bytes(REPLY_SUFFIX);
        let is_split = [reply[17], reply[18]] == SPLIT_MARK;
        Some(Greeting {
            chip: ChipId(crc_before_word(after_id) ^ FlashCrc::of(&self.head())),
            version: word(9)?,
            packets: if is_split {
                Packets::Split
            } else {
                Packets::Whole
            },
            pause_us: match word(13)? {
                0xEEBA_0080 | 0xEEBA_0020 => 125,
                0xEEBA_0081 => 50,
                _ => 0,
            },
        })
    }
}

/// Runs the CRC back over four bytes. The result is the earlier state XOR those bytes.
fn crc_before_word(state: u32) -> u32 {
    const POLYNOMIAL: u32 = 0xEDB8_8320;
    (0..32).fold(state, |state, _| {
        // Only the polynomial can have set the top bit, and it is added when a 1 is shifted out.
        if state >> 31 == 1 {
            (state ^ POLYNOMIAL) << 1 | 1
        } else {
            state << 1
        }
    })
}
