//! The protocol of the vendor's bootloader, which loads the MCU's firmware and the external flash.
//!
//! **It has never been tried on a chip.** It was read from the vendor's updater, and is checked
//! against the bytes that this updater sends. `specs/bootloader.md` describes it.
//!
//! The host sends a [`Request`] and waits for its [`Reply`]. There is no framing: the first byte
//! says what a packet is, and that gives its length.
//!
//! ```
//! use uarttft_protocol::bootloader::{Packets, Request};
//!
//! let mut wire = Vec::new();
//! let erase = Request::EraseMcu { offset: 0x2000, length: 16 };
//! erase.write(Packets::Whole, &mut |bytes| wire.extend_from_slice(bytes));
//! assert_eq!(wire[..13], *b"\x4C\x00\x20\x00\x00\x10\x20\x00\x00\xF0\xD8\x4F\x9F");
//! assert_eq!(wire.len(), 64);
//! ```

mod code;
mod handshake;
mod reply;
mod request;

pub use code::{BadCode, McuCode};
pub use handshake::{BAUD_RATES, ChipId, Greeting, Handshake, Purpose};
pub use reply::{REPLY_BYTES, Reply};
pub use request::{BLOCK, LargeFlash, Packets, Request};

/// The rate at which the bootloader starts, with no parity.
pub const START_BAUD: u32 = 115_200;

/// The address from which offsets in the MCU's flash count.
pub const APPLICATION: u32 = 0x0800_8000;

/// The body of the command-protocol frame that asks first-generation firmware for the bootloader.
/// The vendor's 2020 build refuses it.
pub const ENTER_COMMAND: &[u8] = b"\xFFBOOTUPDATE";
