//! The two wire protocols of Levetop serial screens.
#![no_std]

#[cfg(feature = "text")]
extern crate alloc;

pub mod checksum;
pub mod command;
mod decoder;
mod error;
mod event;
mod frame;
mod link;
pub mod mcu;
mod outgoing;
mod reply;
mod slices;
#[cfg(feature = "text")]
pub mod text;
mod units;
pub mod variable;

pub use command::{Command, Opcode, Status};
pub use decoder::{Decoded, Decoder};
pub use error::{Error, Unsendable};
pub use event::{Event, Swipe};
pub use frame::{Direction, Frame, Protocol, Sink};
pub use link::{Config, Counters, Link, Notice, Transmit};
pub use outgoing::Outgoing;
pub use reply::{Reply, Version};
pub use units::{DateTime, Degrees, Point};
