//! The variable protocol: `5A A5 length command payload CRC`.
//!
//! The host reads and writes 16-bit words, and widgets on the screen follow them. The same
//! framing carries the commands that load the flash.

mod framing;
pub mod register;
mod request;
pub mod service;
pub mod typed;
mod value;

pub use framing::{Framing, Writer};
pub use request::Request;
pub use value::{Channels, Value};

/// The command byte that begins each body.
pub mod code {
    /// Reads words.
    pub const READ: u8 = 0x03;
    /// Writes words.
    pub const WRITE: u8 = 0x10;
    /// The screen reports what the user did.
    pub const REPORT: u8 = 0x41;
    /// Writes the flash that holds the image.
    pub const FLASH_WRITE: u8 = 0x64;
    /// Reads that flash.
    pub const FLASH_READ: u8 = 0x65;
    /// Computes the [checksum](crate::checksum::FlashCrc) of a range of that flash.
    pub const FLASH_CHECK: u8 = 0x66;
}

/// Follows the command byte to say that the CRC was good.
pub const ACK: u8 = 0xFF;
/// Follows the command byte to say that the CRC was bad.
pub const NAK: u8 = 0x00;
/// Ends the result of a flash write that worked.
pub const WRITE_OK: [u8; 2] = *b"OK";
/// Ends the result of a flash write that failed. Stock firmware never admits to that.
pub const WRITE_FAILED: [u8; 2] = *b"NG";

/// The most words that one write carries, with or without a CRC.
pub const MAX_WRITE_WORDS: usize = 125;
/// The most words that one read returns, with or without a CRC.
pub const MAX_READ_WORDS: usize = 124;
/// The most bytes that one flash command carries.
pub const MAX_FLASH_DATA: usize = 2048;
/// The longest frame with an 8-bit length.
pub const MAX_SHORT_FRAME: usize = 258;
/// The longest frame of either protocol: a full flash write.
pub const MAX_FRAME: usize = MAX_FLASH_DATA + 12;
