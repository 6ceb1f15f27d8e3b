//! What a host sends.

use super::{APPLICATION, Handshake, handshake::HANDSHAKE};
use crate::{Sink, checksum::FlashCrc};

/// The most data that one request carries.
pub const BLOCK: usize = 2048;
/// Requests without data are padded to this length.
const SHORT_PACKET: usize = 64;
const SPLIT_PACKET: usize = 512;
/// The external flash is erased in sectors of this size.
const SECTOR: u32 = 4096;

/// The form in which a bootloader takes data. Its [`Greeting`](super::Greeting) says which.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packets {
    /// A block is one packet, with a CRC.
    Whole,
    /// A block is cut into packets of 512 bytes, with no CRC. Only the last is answered.
    Split,
}

/// A kind of external flash that the bootloader has to be told about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LargeFlash {
    /// NOR flash of 32 or 64 MiB, which takes addresses of four bytes.
    Nor = 1,
    /// A chip of 128 MiB or more, probably NAND flash.
    Nand = 2,
}

/// A request to the bootloader. Offsets in the MCU's flash count from [`APPLICATION`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Request<'a> {
    /// Asks who is there, and announces an update.
    Handshake(Handshake),
    /// Erases part of the MCU's flash.
    EraseMcu {
        /// Where the part begins.
        offset: u32,
        /// Its size in bytes.
        length: u32,
    },
    /// Writes the MCU's flash.
    WriteMcu {
        /// Where the data goes.
        offset: u32,
        /// At most [`BLOCK`] bytes.
        data: &'a [u8],
    },
    /// Asks for the checksum of the firmware that was written.
    CheckMcu {
        /// Where the firmware begins.
        offset: u32,
        /// Its size in bytes.
        length: u32,
        /// The [checksum](FlashCrc) that it should have.
        crc: u32,
    },
    /// Starts the firmware. Nothing answers it.
    Run,
    /// Asks for the JEDEC ID of the external flash.
    IdentifyFlash {
        /// Asks in the way that NAND flash understands.
        nand: bool,
    },
    /// Says that the external flash is a large one.
    SelectFlash(LargeFlash),
    /// Writes the external flash. At the start of a sector, it erases that sector first.
    WriteFlash {
        /// Where the data goes.
        address: u32,
        /// At most [`BLOCK`] bytes.
        data: &'a [u8],
    },
    /// Asks for the checksum of part of the external flash.
    CheckFlash {
        /// Where the part begins.
        address: u32,
        /// Its size in bytes.
        length: u32,
        /// The [checksum](FlashCrc) that it should have.
        crc: u32,
    },
}

impl Request<'_> {
    /// Writes the request as it goes on the line.
    pub fn write(&self, packets: Packets, sink: Sink<'_>) {
        let word = u32::to_le_bytes;
        let mut out = Packet::new(sink);
        match *self {
            Self::Handshake(handshake) => handshake.write(&mut |part| out.put(&[part])),
            Self::EraseMcu { offset, length } => {
                out.put_checked(&[&[0x4C], &word(offset), &word(offset.wrapping_add(length))]);
            }
            Self::CheckMcu {
                offset,
                length,
                crc,
            } => {
                out.put_checked(&[&[0x4E, 0, 0, 0], &word(length), &word(crc), &word(offset)]);
            }
            Self::Run => out.put_checked(&[&[0x4F], &word(APPLICATION), &[0; 7]]),
            Self::IdentifyFlash { nand } => out.put(&[&[0x6D, 1, nand.into()]]),
            Self::SelectFlash(kind) => out.put(&[&[0x6F, kind as u8]]),
            Self::CheckFlash {
                address,
                length,
                crc,
            } => {
                out.put_checked(&[&[0x6E], &word(address), &word(length), &word(crc)]);
            }
            Self::WriteMcu { offset, data } => {
                let [a, b, c, d] = word(offset);
                let first = [0x4A, 0x30, a, b, c, d];
                return match packets {
                    Packets::Whole => out.put_checked(&[&first, &count(data), data]),
                    Packets::Split => out.put_split([&first, &[0x4A, 0x31], &[0x4A, 0x32]], data),
                };
            }
            Self::WriteFlash { address, data } => {
                let [a, b, c, d] = word(address);
                let head = |code| [code, a, b, c, d, (!address.is_multiple_of(SECTOR)).into()];
                return match packets {
                    Packets::Whole => out.put_checked(&[&head(0x6C), &count(data), data]),
                    Packets::Split => out.put_split([&head(0x6A), &[0x6B], &[0x6C]], data),
                };
            }
        }
        out.pad(SHORT_PACKET);
    }

    /// The first byte of its reply, if it gets one.
    pub fn reply_code(&self) -> Option<u8> {
        Some(match self {
            Self::Handshake(_) => HANDSHAKE,
            Self::EraseMcu { .. } => 0x4C,
            Self::WriteMcu { .. } => 0x4A,
            Self::CheckMcu { .. } => 0x4E,
            Self::Run => return None,
            Self::IdentifyFlash { .. } => 0x7D,
            Self::SelectFlash(_) => 0x7F,
            Self::WriteFlash { .. } => 0x7C,
            Self::CheckFlash { .. } => 0x7E,
        })
    }

    /// How long to wait for the reply: the time that the vendor's updater allows, where known.
    pub fn timeout_ms(&self) -> u32 {
        match self {
            Self::Handshake(_) => 1500,
            Self::EraseMcu { .. } => 9000,
            Self::WriteMcu { .. } => 10_000,
            Self::CheckMcu { .. } => 3000,
            // A bootloader need not report progress, so allow for reading at 256 KB a second.
            Self::CheckFlash { length, .. } => 3000 + length / 256,
            _ => 2000,
        }
    }
}

fn count(data: &[u8]) -> [u8; 2] {
    (data.len() as u16).to_le_bytes()
}

/// Writes packets, and knows how much of the present one is out.
struct Packet<'a> {
    sink: Sink<'a>,
    length: usize,
}

impl<'a> Packet<'a> {
    fn new(sink: Sink<'a>) -> Self {
        Self { sink, length: 0 }
    }

    fn put(&mut self, parts: &[&[u8]]) {
        for part in parts {
            (self.sink)(part);
            self.length += part.len();
        }
    }

    /// Writes `parts` and then their CRC.
    fn put_checked(&mut self, parts: &[&[u8]]) {
        let mut crc = FlashCrc::new();
        parts.iter().for_each(|part| crc.update(part));
        self.put(parts);
        self.put(&[&crc.finish().to_le_bytes()]);
    }

    /// Ends the packet by filling it up to `length` with zeros.
    fn pad(&mut self, length: usize) {
        (self.length..length).for_each(|_| (self.sink)(&[0]));
        self.length = 0;
    }

    /// There is always a first and a last packet, since one has the address and the other gets the
    /// reply. The last may be empty.
    fn put_split(&mut self, [first, middle, last]: [&[u8]; 3], data: &[u8]) {
        let room = |head: &[u8]| SPLIT_PACKET - head.len() - size_of::<u16>();
        let mut rest = self.put_piece(first, data, room(first));
        while rest.len() > room(last) {
            rest = self.put_piece(middle, rest, room(middle));
        }
        self.put_piece(last, rest, room(last));
    }

    /// Writes one split packet, and gives the data that did not fit.
    fn put_piece<'d>(&mut self, head: &[u8], data: &'d [u8], room: usize) -> &'d [u8] {
        let (piece, rest) = data.split_at_checked(room).unwrap_or((data, &[]));
        self.put(&[head, &count(piece), piece]);
        self.pad(SPLIT_PACKET);
        rest
    }
}
