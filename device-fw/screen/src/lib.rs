//! Firmware for Levetop serial screens, for any MCU beside an LT768x controller. It runs the vendor's flash
//! images and answers the vendor's opcodes as the vendor's firmware does. `no_std`, no allocation, no
//! `unsafe`.
//!
//! **It has never run on real hardware.** It has been checked on a model of the controller, against
//! recordings of the vendor's firmware.
//!
//! A port is a [`Board`] and a main loop. The receive interrupt pushes into an [`Inbox`]; the loop hands those
//! bytes and the time to the [`Screen`], which owns no port and no clock.
//!
//! ```
//! use lt768::{Chip, Lt768};
//! use uarttft_screen::{Board, Inbox, Screen};
//!
//! static INBOX: Inbox = Inbox::new();
//!
//! fn run<B: Board>(board: B, bus: B::Bus, milliseconds: impl Fn() -> u32) -> ! {
//!     let mut screen: Screen<B> = Screen::new(board, Lt768::new(bus, Chip::Lt7680A));
//!     screen.start();
//!     loop {
//!         screen.drain(0, &INBOX);
//!         screen.poll(milliseconds());
//!     }
//! }
//! ```
//!
//! # Features
//!
//! - `jpeg`: pictures stored as baseline JPEG.
//! - `roomy`: flash writes of 2048 bytes, not 256, and a cache for picture lists, for 2 KiB of RAM.
//! - `smooth-text`: anti-aliased Unicode fonts. Without it their fields answer 05.
//! - `variables`: the variable protocol with its pages, Modbus RTU and I2C. Loading an image and entering the
//!   bootloader work without it.

#![no_std]

#[cfg(test)]
extern crate std;

// Functions with large locals are `#[inline(never)]`: inlined, their frames would add up in the dispatcher's,
// and the smallest build has under 3 KiB of stack.

// From the outside in: bytes, frames, what they do, pixels.
mod inbox;
mod port;
mod screen;

mod commands;
mod macros;
mod requests;
#[cfg(feature = "variables")]
mod variables;

mod animation;
mod catalog;
mod clocks;
mod draw;
mod firmware;
mod panel;
mod registers;
mod settings;
mod sound;
mod startup;
mod touch;

mod board;
mod canvas;
mod hardware;
#[cfg(feature = "jpeg")]
mod jpeg;

mod angle;
mod calendar;
mod fault;
mod geometry;
mod qr;
mod table;

pub use board::{Board, Contact, Encoder};
pub use inbox::Inbox;
pub use screen::Screen;
pub use uarttft_image::Parity;
#[cfg(feature = "variables")]
pub use variables::Variables;

/// The most bytes that one flash command carries, either way.
const FLASH_PIECE: usize = if cfg!(feature = "roomy") {
    uarttft_protocol::variable::MAX_FLASH_DATA
} else {
    256
};

/// What `BF` reports: the year in two bytes, the month and the day.
const RELEASE_DATE: [u8; 4] = [(2026_u16 >> 8) as u8, 2026_u16 as u8, 12, 20];
