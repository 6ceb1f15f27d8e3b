//! The command protocol: `AA opcode parameters CRC E4 1B 11 EE`.
//!
//! Most commands run an *entry*: a numbered record in the screen's flash that says what to draw
//! and where.

pub(crate) mod field;
pub(crate) mod row;
mod status;
mod table;

pub use status::Status;
pub use table::{Command, Opcode};

use crate::{Sink, checksum::xmodem_after};

/// The first byte of every frame.
pub const START: u8 = 0xAA;
/// The last four bytes of every frame.
pub const END_MARK: [u8; 4] = [0xE4, 0x1B, 0x11, 0xEE];
/// The longest frame that a screen takes.
pub const MAX_FRAME: usize = 255;
/// The bytes that a frame adds to its body.
pub const OVERHEAD: usize = 7;
/// The longest text that fits a frame, in bytes.
pub const MAX_TEXT: usize = MAX_FRAME - OVERHEAD - 2;

/// Why a body is not a [`Command`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum ParseError {
    /// The first byte is not in the table.
    #[error("unknown opcode")]
    UnknownOpcode,
    /// There are too few or too many parameter bytes.
    #[error("wrong length")]
    WrongLength,
}

/// Writes one frame whose body is `parts`, joined.
pub fn write_frame(parts: &[&[u8]], sink: Sink<'_>) {
    let mut crc = 0;
    sink(&[START]);
    for part in parts {
        crc = xmodem_after(crc, part);
        sink(part);
    }
    sink(&crc.to_be_bytes());
    sink(&END_MARK);
}

impl Command<'_> {
    /// Writes the whole frame. Its length is not checked.
    pub fn write_frame(&self, sink: Sink<'_>) {
        self.body().write_frame(sink);
    }
}
