//! The uarttft firmware on the LT7689's Cortex-M4.
//!
//! **It has never run on a chip**, only in `conformance/rig`. `docs/lt7689.md` lists what is unconfirmed.
//!
//! [`config`] holds what varies by board, [`hal`] drives the MCU, and [`board`] joins the two to
//! `uarttft-screen`, which does everything else.
#![no_std]
#![no_main]

mod board;
mod config;
mod hal;
mod ring;
mod touch;
#[cfg(feature = "usb")]
mod usb;

use lt768::{Chip, Lt768};
use uarttft_screen::{Inbox, Screen};

use crate::board::Lt7689;
use crate::hal::{reset, time, uart};

/// The bytes from each port, by its number in [`Screen`].
const INBOXES: &[&Inbox] = &[
    &uart::INBOX,
    #[cfg(feature = "usb")]
    &usb::INBOX,
];

type Firmware = Screen<Lt7689, { INBOXES.len() }>;

// The steps of `main` stay out of line, or their locals would add to its frame for good.

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut screen = build();
    screen.board_mut().start();
    screen.start();
    loop {
        reset::feed_watchdog();
        receive(&mut screen);
        poll(&mut screen);
        time::sleep_if(|| INBOXES.iter().all(|inbox| inbox.waiting() == 0));
    }
}

/// At run time, since the first value of a `static` would take as much flash as it does RAM.
#[inline(never)]
fn build() -> Firmware {
    Screen::new(Lt7689::new(), Lt768::new(board::BUS, Chip::Lt7689))
}

#[inline(never)]
fn receive(screen: &mut Firmware) {
    for (port, inbox) in INBOXES.iter().enumerate() {
        screen.drain(port, inbox);
    }
    #[cfg(feature = "usb")]
    usb::resume_receiving();
}

#[inline(never)]
fn poll(screen: &mut Firmware) {
    screen.poll(time::milliseconds());
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    reset::restart()
}
