//! What a screen answers.

use crate::{
    DateTime, Error, Opcode, Protocol, Status,
    command::row::ReplyForm,
    event::{PRESSED, RELEASED},
    variable::{self, Value, code},
};

/// What the reply to a ping has in place of a status.
const READY: u8 = 0x5A;
const BUSY: u8 = 0x55;
const LAST_KNOWN_STATUS: u8 = 6;
/// Year, month, day, hour, minute, second and weekday.
const CLOCK_DATA: usize = 7;
/// Five bytes about the firmware, and the module block.
const VERSION_DATA: usize = 47;

/// What a request gave back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Reply<'a> {
    /// It ran; or, in the variable protocol, it arrived whole.
    Done,
    /// It went out on a line that has acknowledgements off, so nothing is known of its fate.
    Unconfirmed,
    /// The answer to a ping.
    Ready,
    /// The answer to a ping, from a screen that is occupied.
    Busy,
    /// The firmware's date and the panel's settings.
    Version(Version<'a>),
    /// The time on the screen's clock.
    Clock(DateTime),
    /// A register's value.
    Register(u8),
    /// The variables that were read.
    Words {
        /// The address of the first.
        address: u16,
        /// Their values, high byte first.
        data: &'a [u8],
    },
    /// Part of the flash: fewer bytes than were asked for, at its end.
    Flash {
        /// The address of the first byte.
        address: u32,
        /// The content of the flash from there on.
        data: &'a [u8],
    },
    /// The [checksum](crate::checksum::FlashCrc) of part of the flash.
    FlashCrc {
        /// Where the part begins.
        address: u32,
        /// The checksum that the screen computed.
        crc: u32,
    },
    /// The whole body of a reply to an opcode that is not in the table.
    Other(&'a [u8]),
}

/// The reply to [`Command::Version`](crate::Command::Version).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Version<'a> {
    /// The year in which the firmware was built.
    pub year: u16,
    /// The month, from 1.
    pub month: u8,
    /// The day. The vendor's 2020 firmware drops its tens.
    pub day: u8,
    /// The module block of the image in flash, which `uarttft-image` can read.
    pub module: &'a [u8; 42],
}

impl<'a> Reply<'a> {
    /// Reads the body of a frame from the screen, in every form that a firmware is known to use.
    /// Gives `None` for what cannot be a reply.
    pub fn parse(protocol: Protocol, body: &'a [u8]) -> Option<Result<Self, Error>> {
        match protocol {
            Protocol::Command => match Status::check(command_status(body)?) {
                Ok(()) => Some(Ok(Self::parse_command(body))),
                Err(status) => Some(Err(Error::Refused(status))),
            },
            Protocol::Variable => Self::parse_variable(body),
        }
    }

    /// The number in the reply to a read of just its words.
    pub fn value<V: Value>(self) -> Result<V, Error> {
        let Self::Words { data, .. } = self else {
            return Err(Error::UnexpectedReply);
        };
        V::from_bytes(data).ok_or(Error::UnexpectedReply)
    }

    /// Reads a body whose status is "done".
    fn parse_command(body: &'a [u8]) -> Self {
        let Some((&code, rest)) = body.split_first() else {
            return Self::Done;
        };
        match (Opcode(code).rules().reply, rest) {
            (ReplyForm::Ready, [_, BUSY]) => Self::Busy,
            (ReplyForm::Ready, _) => Self::Ready,
            (ReplyForm::Register, &[.., value, _]) => Self::Register(value),
            (ReplyForm::Version, &[high, low, month, day, _, ref rest @ ..]) => {
                let year = u16::from_be_bytes([high, low]);
                rest.first_chunk().map_or(Self::Done, |module| {
                    Self::Version(Version {
                        year,
                        month,
                        day,
                        module,
                    })
                })
            }
            // Nine bytes are taken to begin with an `nn` of 0, unless that leaves no month.
            (ReplyForm::Clock, &[0, year, month @ 1..=12, day, hour, minute, second, _, _])
            | (ReplyForm::Clock, &[year, month, day, hour, minute, second, _, ..]) => {
                Self::Clock(DateTime::from_bytes([
                    year, month, day, hour, minute, second,
                ]))
            }
            (_, [_, 0]) => Self::Done,
            _ if Opcode(code).is_known() => Self::Done,
            _ => Self::Other(body),
        }
    }

    fn parse_variable(body: &'a [u8]) -> Option<Result<Self, Error>> {
        let long = u32::from_be_bytes;
        Some(Ok(match *body {
            [_, variable::ACK] => Self::Done,
            [_, variable::NAK] => return Some(Err(Error::Refused(Status::BadCrc))),
            [code::READ, high, low, a, b, ref data @ ..]
                if data.len() == 2 * usize::from(u16::from_be_bytes([a, b])) =>
            {
                Self::Words {
                    address: u16::from_be_bytes([high, low]),
                    data,
                }
            }
            [code::FLASH_WRITE, _, _, _, _, b'O', b'K'] => Self::Done,
            [code::FLASH_WRITE, _, _, _, _, _, _] => return Some(Err(Error::WriteFailed)),
            [code::FLASH_READ, a, b, c, d, ref data @ ..] => Self::Flash {
                address: long([a, b, c, d]),
                data,
            },
            [code::FLASH_CHECK, a, b, c, d, e, f, g, h] => Self::FlashCrc {
                address: long([a, b, c, d]),
                crc: long([e, f, g, h]),
            },
            _ => return None,
        }))
    }
}

/// The status in the body of a command-protocol frame, if that can be a reply.
///
/// The usual reply is an opcode, an entry and a status. The arms before that one are the exceptions.
pub(crate) fn command_status(body: &[u8]) -> Option<u8> {
    let (&code, rest) = body.split_first()?;
    let opcode = Opcode(code);
    Some(match (opcode, rest) {
        // These end in data, so having come at all is their success.
        (Opcode::PING, [_, READY | BUSY]) => Status::DONE,
        (Opcode::VERSION, _) if rest.len() >= VERSION_DATA => Status::DONE,
        (Opcode::CLOCK, _) if rest.len() == CLOCK_DATA => Status::DONE,
        // Nine bytes have an entry before the time, or a byte of unknown meaning after it.
        (Opcode::CLOCK, _) if rest.len() == CLOCK_DATA + 2 => Status::DONE,
        // These have data before their status.
        (Opcode::CLOCK, &[.., status]) if rest.len() == CLOCK_DATA + 1 => status,
        (Opcode::READ_REGISTER, &[_register, _value, status]) => status,
        // The datasheet prints this one without its entry.
        (Opcode::BUFFER, [Status::DONE]) => Status::DONE,

        (_, &[_entry, status @ 0..=LAST_KNOWN_STATUS]) => status,
        // Customer code may answer its own opcodes with anything.
        _ if !opcode.is_known() => Status::DONE,
        // These are events: a slider's position, and a touch.
        (Opcode::SLIDER | Opcode::RING_SLIDER, _) | (_, [.., RELEASED | PRESSED]) => return None,
        (_, &[_entry, status]) => status,
        _ => return None,
    })
}
