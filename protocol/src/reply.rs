//! What a screen answers.

use crate::{
    DateTime, Error, Opcode, Protocol, Status,
    command::row::ReplyForm,
    variable::{self, Value, code},
};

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
    /// The time.
    Clock(DateTime),
    /// A register's value.
    Register(u8),
    /// Variables.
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
        /// The bytes.
        data: &'a [u8],
    },
    /// The [checksum](crate::checksum::FlashCrc) of part of the flash.
    FlashCrc {
        /// Where the part begins.
        address: u32,
        /// Its checksum.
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
    /// The month.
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
            Protocol::Command => Self::parse_command(body).map(|reply| reply.map_err(Error::Refused)),
            Protocol::Variable => Self::parse_variable(body),
        }
    }

    /// The number in the reply to a read of just its words.
    pub fn value<V: Value>(self) -> Result<V, Error> {
        let Self::Words { data, .. } = self else { return Err(Error::UnexpectedReply) };
        V::from_bytes(data).ok_or(Error::UnexpectedReply)
    }

    fn parse_command(body: &'a [u8]) -> Option<Result<Self, Status>> {
        let (&code, rest) = body.split_first()?;
        let opcode = Opcode(code);
        let (reply, status) = match (opcode.reply_form(), rest) {
            (ReplyForm::Ready, [_, 0x5A | 0]) => (Self::Ready, 0),
            (ReplyForm::Ready, [_, 0x55]) => (Self::Busy, 0),
            (ReplyForm::Register, &[value, status] | &[_, value, status]) => (Self::Register(value), status),
            (ReplyForm::Version, &[high, low, month, day, _, ref rest @ ..]) => {
                let (year, module) = (u16::from_be_bytes([high, low]), rest.first_chunk()?);
                (Self::Version(Version { year, month, day, module }), 0)
            }
            (ReplyForm::Clock, _) if matches!(rest.len(), 7..=9) => {
                // Nine bytes are taken to begin with an `nn` of 0, unless that leaves no month.
                let rest = if let [0, _, 1..=12, _, _, _, _, _, _] = rest { &rest[1..] } else { rest };
                (Self::Clock(DateTime::from_bytes(*rest.first_chunk()?)), rest.get(7).copied().unwrap_or(0))
            }
            (_, &[_, status @ 0..=6]) => (Self::Done, status),
            _ if !opcode.is_known() => (Self::Other(body), 0),
            (_, [_, 0x30 | 0x31]) => return None,
            (_, &[_, status]) if !matches!(opcode, Opcode::SLIDER | Opcode::RING_SLIDER) => {
                (Self::Done, status)
            }
            // As the datasheet prints it.
            (_, [0]) if opcode == Opcode::BUFFER => (Self::Done, 0),
            _ => return None,
        };
        Some(Status::check(status).map(|()| reply))
    }

    fn parse_variable(body: &'a [u8]) -> Option<Result<Self, Error>> {
        let long = u32::from_be_bytes;
        Some(Ok(match *body {
            [_, variable::ACK] => Self::Done,
            [_, variable::NAK] => return Some(Err(Error::Refused(Status::BadCrc))),
            [code::READ, high, low, _, _, ref data @ ..] => {
                Self::Words { address: u16::from_be_bytes([high, low]), data }
            }
            [code::FLASH_WRITE, _, _, _, _, b'O', b'K'] => Self::Done,
            [code::FLASH_WRITE, _, _, _, _, _, _] => return Some(Err(Error::WriteFailed)),
            [code::FLASH_READ, a, b, c, d, ref data @ ..] => {
                Self::Flash { address: long([a, b, c, d]), data }
            }
            [code::FLASH_CHECK, a, b, c, d, e, f, g, h] => {
                Self::FlashCrc { address: long([a, b, c, d]), crc: long([e, f, g, h]) }
            }
            _ => return None,
        }))
    }
}
