//! What the uarttft firmware adds to the flash commands: compression, block erases, a raised baud
//! rate and a report on its start-up. `specs/fast-transfer.md` describes them.
//!
//! Each is a flash read or write at an address beyond any flash chip. So they are framed, resent
//! and paired with their replies as those commands are, and a firmware of ours that lacks them
//! says so at once: it reads no bytes there. A stock screen must never be sent one, since it
//! would drop the high bits of the address.

use super::Request;

/// The top four bits of an address choose the service, and the rest is its argument.
const ARGUMENT: u32 = 0x0FFF_FFFF;
const COMPRESSED: u32 = 0x1000_0000;
const ERASE: u32 = 0x2000_0000;
const CONTROL: u32 = 0x3000_0000;
const REPORT: u32 = CONTROL + 1;

/// A raised baud rate ends after this many milliseconds without a good frame. That is longer than
/// a host waits for the reply to a write, so one lost frame does not end it.
pub const RAISED_BAUD_MS: u32 = 3000;

/// How much is erased at once. The wire carries the size as a power of two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EraseUnit {
    /// 4 KiB.
    Sector = 12,
    /// 64 KiB, in about the time of three sectors.
    Block = 16,
}

impl EraseUnit {
    /// Its size in bytes.
    pub const fn bytes(self) -> u32 {
        1 << self as u32
    }
}

/// A request that only the uarttft firmware understands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Service<'a> {
    /// Reads the screen's [`Offer`].
    Offer,
    /// Reads what start-up found, as lines of `key=value`.
    Report,
    /// Starts an erase and replies at once, so that the next data can travel meanwhile.
    Erase {
        /// A multiple of the unit's size.
        address: u32,
        /// How much to erase.
        unit: EraseUnit,
    },
    /// Writes erased flash. It erases nothing and reads nothing back.
    WriteDeflated {
        /// Where the bytes go.
        address: u32,
        /// A whole raw deflate stream, of at most [`Offer::chunk`] bytes once inflated.
        data: &'a [u8],
    },
    /// Reads flash. The reply holds the number of bytes read (16 bits), and those as one LZ4 block.
    ReadCompressed {
        /// Where the bytes are.
        address: u32,
        /// The most to read. The screen reads fewer if they would not fit a frame.
        length: u16,
    },
    /// Replies, and then moves the UART to this rate for a [while](RAISED_BAUD_MS). The rate that
    /// the image sets ends that at once.
    SetBaud(u32),
    /// Says that the host has verified the whole image, so that the next start need not.
    Verified,
}

impl<'a> Service<'a> {
    /// The flash command that carries it.
    pub fn request(self) -> Request<'a> {
        let read = |address, length| Request::FlashRead { address, length };
        let write = |address, data| Request::FlashWrite { address, data };
        match self {
            Self::Offer => read(CONTROL, Offer::SIZE as u16),
            Self::Report => read(REPORT, super::MAX_FLASH_DATA as u16),
            Self::Erase { address, unit } => {
                let power: &[u8] = match unit {
                    EraseUnit::Sector => &[EraseUnit::Sector as u8],
                    EraseUnit::Block => &[EraseUnit::Block as u8],
                };
                write(ERASE | address & ARGUMENT, power)
            }
            Self::WriteDeflated { address, data } => write(COMPRESSED | address & ARGUMENT, data),
            Self::ReadCompressed { address, length } => {
                read(COMPRESSED | address & ARGUMENT, length)
            }
            Self::SetBaud(rate) => write(CONTROL | rate & ARGUMENT, &[0]),
            Self::Verified => write(CONTROL, &[1]),
        }
    }

    /// The service that a request asks for, if it is one.
    pub fn of(request: Request<'a>) -> Option<Self> {
        match request {
            Request::FlashRead {
                address: CONTROL, ..
            } => Some(Self::Offer),
            Request::FlashRead {
                address: REPORT, ..
            } => Some(Self::Report),
            Request::FlashRead { address, length } if address & !ARGUMENT == COMPRESSED => {
                Some(Self::ReadCompressed {
                    address: address & ARGUMENT,
                    length,
                })
            }
            Request::FlashWrite { address, data } => {
                let (service, address) = (address & !ARGUMENT, address & ARGUMENT);
                match (service, data) {
                    (COMPRESSED, _) => Some(Self::WriteDeflated { address, data }),
                    (ERASE, &[power]) => [EraseUnit::Sector, EraseUnit::Block]
                        .into_iter()
                        .find(|&unit| unit as u8 == power)
                        .map(|unit| Self::Erase { address, unit }),
                    (CONTROL, [0]) => Some(Self::SetBaud(address)),
                    (CONTROL, [1]) => Some(Self::Verified),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}

/// What a screen can do beyond the plain flash commands. The default is nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Offer {
    /// It runs second-generation images.
    pub runs_pages: bool,
    /// It is running the image in its flash, so that image is whole.
    pub is_running: bool,
    /// The most flash that one compressed request covers. With 0, it has neither those requests
    /// nor [`Service::Erase`].
    pub chunk: u16,
    /// The highest rate for [`Service::SetBaud`] on the port that asked, or 0.
    pub fastest_baud: u32,
}

impl Offer {
    /// Its size on the wire. A later firmware may send more.
    pub const SIZE: usize = 7;

    /// Reads the data of the reply to [`Service::Offer`].
    pub fn parse(data: &[u8]) -> Self {
        let [flags, high, low, a, b, c, d] = data.first_chunk().copied().unwrap_or_default();
        Self {
            runs_pages: flags & 1 != 0,
            is_running: flags & 2 != 0,
            chunk: u16::from_be_bytes([high, low]),
            fastest_baud: u32::from_be_bytes([a, b, c, d]),
        }
    }

    /// The data of that reply.
    pub fn to_bytes(self) -> [u8; Self::SIZE] {
        let flags = u8::from(self.runs_pages) | u8::from(self.is_running) << 1;
        let ([high, low], [a, b, c, d]) =
            (self.chunk.to_be_bytes(), self.fastest_baud.to_be_bytes());
        [flags, high, low, a, b, c, d]
    }
}
