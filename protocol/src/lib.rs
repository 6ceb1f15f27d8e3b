//! The two wire protocols of Levetop LT7688/LT7689 serial screens, for hosts and for firmware.
//! `no_std`, and no allocation but in the feature `text`. It has been checked against recordings of
//! the vendor's firmware and an emulator, never against a real screen.
//!
//! | Layer | What is there |
//! |---|---|
//! | Bytes | [`Decoder`] finds [`Frame`]s of both protocols in a stream; [`checksum`] has the CRCs |
//! | Meaning | [`Command`] and [`variable::Request`] go out; [`Reply`] and [`Event`] come back |
//! | Conversation | [`Link`] pairs replies with requests, resends and times out, with no I/O |
//! | Drivers | [`mcu`] puts the link on `embedded-io`; the crate `uarttft` puts it on tokio |
//! | Loading | [`bootloader`] is the separate protocol of the vendor's bootloader |
//! | Words | `text` reads and prints `bar 0 62`, and encodes Unicode for a screen |
//!
//! ```
//! use uarttft_protocol::{Command, Decoded, Decoder, Direction};
//!
//! let mut wire = Vec::new();
//! let bar = Command::Bar { entry: 0, length: 62 };
//! bar.write_frame(&mut |bytes| wire.extend_from_slice(bytes));
//! assert_eq!(wire, b"\xAA\xB0\x00\x00\x3E\x26\x4C\xE4\x1B\x11\xEE");
//!
//! let mut decoder = Decoder::<256>::new(Direction::FromHost, None);
//! let Some(Decoded::Frame(frame)) = decoder.decode(&mut &wire[..]) else { panic!() };
//! assert_eq!(Command::parse(frame.body()), Ok(bar));
//! ```
//!
//! Features: `async` adds the driver over `embedded-io-async`, `text` the text form, and `defmt`
//! formatting for logs. None is on by default.
#![no_std]

#[cfg(feature = "text")]
extern crate alloc;

pub mod bootloader;
pub mod checksum;
pub mod command;
mod decoder;
mod error;
mod event;
mod frame;
mod guard;
mod link;
pub mod mcu;
mod outgoing;
mod reply;
mod slices;
#[cfg(feature = "text")]
pub mod text;
#[cfg(feature = "text")]
pub mod text_file;
mod units;
pub mod variable;

// The drivers' bounds name these crates' traits, so a program needs the same versions.
pub use embedded_hal;
#[cfg(feature = "async")]
pub use embedded_hal_async;
pub use embedded_io;
#[cfg(feature = "async")]
pub use embedded_io_async;

pub use command::{Command, Opcode, Status};
pub use decoder::{Decoded, Decoder};
pub use error::{Error, Unsendable};
pub use event::{Event, Swipe};
pub use frame::{Direction, Frame, Protocol, Sink};
pub use guard::{Guard, Guards};
pub use link::{Config, Counters, Link, Notice, Transmit};
pub use outgoing::Outgoing;
pub use reply::{Reply, Version};
pub use units::{DateTime, Degrees, Point};
