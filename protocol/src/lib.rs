//! The two wire protocols of Levetop serial screens.
#![no_std]

pub mod checksum;
pub mod command;
mod decoder;
mod frame;
mod units;
pub mod variable;

pub use command::{Command, Opcode, Status};
pub use decoder::{Decoded, Decoder};
pub use frame::{Direction, Frame, Protocol, Sink};
pub use units::{DateTime, Degrees, Point};
