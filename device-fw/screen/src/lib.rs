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
//! - `compression`: compressed uploads and dumps, for 25 KiB of stack during one.
//! - `jpeg`: pictures stored as baseline JPEG.
//! - `roomy`: flash writes of 2048 bytes, not 256, and a cache for picture lists, for 2 KiB of RAM.
//! - `smooth-text`: anti-aliased Unicode fonts. Without it their fields answer 05.
//! - `variables`: the variable protocol with its pages, Modbus RTU and I2C. Loading an image and entering the
//!   bootloader work without it.

#![no_std]
#![cfg_attr(
    not(test),
    deny(
        clippy::panic,
        clippy::unwrap_used,
        clippy::expect_used,
        clippy::unreachable,
        clippy::todo,
        clippy::unimplemented
    )
)]

#[cfg(test)]
extern crate std;

// `tests/firmware/layers.rs` lists these in their order, and checks that each uses only those below it.
mod board;
mod canvas;
mod commands;
mod device;
mod features;
mod line;
mod pages;
mod screen;
mod storage;
mod tenant;
mod upload;
mod util;
mod variables;
mod widgets;

pub use board::{Board, Contact, Encoder, Variables};
pub use line::Inbox;
pub use screen::Screen;
pub use uarttft_image::Parity;
