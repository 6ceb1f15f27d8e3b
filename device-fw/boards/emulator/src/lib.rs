//! The PC as a serial screen: the real uarttft firmware, drawing on a register-level model of the graphics
//! controller. The model follows the datasheets, and has not been compared with a real chip.
//!
//! - [`Machine`] is the screen alone, on virtual time. Tests and fuzzers use it.
//! - [`Emulator`] (feature `server`, on by default) runs one in real time, on a pty, on TCP and in a web
//!   page. It takes a [`Source`], which it reloads when a file is saved, and [`Options`] for pacing the
//!   line and for its [`Faults`]. [`Previews`] draws every page of an image.
//! - [`Bootloader`] is a model of the vendor's bootloader, for testing what loads a screen through it.
//!
//! ```
//! // With a blank flash, `BE` is answered and `80 00` gets status 05.
//! let mut machine = uarttft_emulator::Machine::new(&[]);
//! machine.take_output();
//! machine.feed(b"\xAA\x80\x00\x1B\x98\xE4\x1B\x11\xEE");
//! assert_eq!(machine.take_output()[1..4], [0x80, 0x00, 0x05]);
//! ```

mod board;
mod machine;
#[cfg(feature = "server")]
mod server;
mod upright;
mod vendor;

pub use lt768::Chip;
pub use lt768_model::{NorFlash, Picture};
pub use machine::{Machine, Setup};
#[cfg(feature = "server")]
pub use server::{Emulator, Error, Faults, Notice, Options, Previews, Source};
pub use vendor::{Bootloader, BootloaderSetup};
