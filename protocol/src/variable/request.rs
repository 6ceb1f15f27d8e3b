//! What a host asks.

use super::{Channels, Framing, MAX_READ_WORDS, MAX_WRITE_WORDS, code};
use crate::{Sink, command::ParseError};

/// A request of the variable protocol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Request<'a> {
    /// Writes consecutive words.
    Write {
        /// The first word's address.
        address: u16,
        /// The words, high byte first. A screen drops an odd last byte.
        data: &'a [u8],
    },
    /// Reads consecutive words.
    Read {
        /// The first word's address.
        address: u16,
        /// The number of words.
        words: u16,
    },
    /// Writes flash, erasing the sector first if `address` is its start.
    FlashWrite {
        /// The address of the first byte.
        address: u32,
        /// What. It must not straddle two sectors.
        data: &'a [u8],
    },
    /// Reads flash.
    FlashRead {
        /// The address of the first byte.
        address: u32,
        /// The number of bytes.
        length: u16,
    },
    /// Computes the [checksum](crate::checksum::FlashCrc) of a range of flash.
    FlashCheck {
        /// The address of the first byte.
        address: u32,
        /// The number of bytes.
        length: u32,
    },
}

impl<'a> Request<'a> {
    /// Reads the body of a frame.
    pub fn parse(body: &'a [u8]) -> Result<Self, ParseError> {
        let (word, long) = (u16::from_be_bytes, u32::from_be_bytes);
        Ok(match *body {
            [code::WRITE, a, b, ref data @ ..] => Self::Write {
                address: word([a, b]),
                data,
            },
            [code::READ, a, b, c, d] => Self::Read {
                address: word([a, b]),
                words: word([c, d]),
            },
            [code::FLASH_WRITE, a, b, c, d, ref data @ ..] => Self::FlashWrite {
                address: long([a, b, c, d]),
                data,
            },
            [code::FLASH_READ, a, b, c, d, e, f] => Self::FlashRead {
                address: long([a, b, c, d]),
                length: word([e, f]),
            },
            [code::FLASH_CHECK, a, b, c, d, e, f, g, h] => Self::FlashCheck {
                address: long([a, b, c, d]),
                length: long([e, f, g, h]),
            },
            []
            | [
                code::WRITE | code::READ | code::FLASH_WRITE..=code::FLASH_CHECK,
                ..,
            ] => {
                return Err(ParseError::WrongLength);
            }
            _ => return Err(ParseError::UnknownOpcode),
        })
    }

    /// Writes the whole frame. Its length is not checked.
    pub fn write_frame(&self, framing: Framing, sink: Sink<'_>) {
        let mut write = |code, address: &[u8], rest: &[u8]| {
            framing.write_parts(&[&[code], address, rest], address.len() == 4, sink);
        };
        match *self {
            Self::Write { address, data } => write(code::WRITE, &address.to_be_bytes(), data),
            Self::Read { address, words } => {
                write(code::READ, &address.to_be_bytes(), &words.to_be_bytes())
            }
            Self::FlashWrite { address, data } => {
                write(code::FLASH_WRITE, &address.to_be_bytes(), data)
            }
            Self::FlashRead { address, length } => {
                write(
                    code::FLASH_READ,
                    &address.to_be_bytes(),
                    &length.to_be_bytes(),
                );
            }
            Self::FlashCheck { address, length } => {
                write(
                    code::FLASH_CHECK,
                    &address.to_be_bytes(),
                    &length.to_be_bytes(),
                );
            }
        }
    }
}

/// Splitting what is longer than a frame.
impl<'a> Request<'a> {
    /// The writes that store `data` from `address` on. The caller sees to it that they end below 10000h.
    pub fn writes(address: u16, data: &'a [u8]) -> impl Iterator<Item = Self> {
        let address = move |index: usize| address.wrapping_add((index * MAX_WRITE_WORDS) as u16);
        let pieces = data.chunks(2 * MAX_WRITE_WORDS).enumerate();
        pieces.map(move |(index, data)| Self::Write {
            address: address(index),
            data,
        })
    }

    /// The reads that fetch `words` from `address` on.
    pub fn reads(address: u16, words: u16) -> impl Iterator<Item = Self> {
        (0..words)
            .step_by(MAX_READ_WORDS)
            .map(move |done| Self::Read {
                address: address.wrapping_add(done),
                words: (words - done).min(MAX_READ_WORDS as u16),
            })
    }

    /// The writes that append `samples`, two bytes each, to curves. Each holds whole rounds.
    pub fn appends(channels: Channels, samples: &'a [u8]) -> impl Iterator<Item = Self> {
        let words = MAX_WRITE_WORDS - MAX_WRITE_WORDS % channels.count();
        samples.chunks(2 * words).map(move |data| Self::Write {
            address: channels.append_address(),
            data,
        })
    }
}
