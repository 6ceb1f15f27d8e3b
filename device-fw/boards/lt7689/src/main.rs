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
mod rescue;
mod ring;
mod touch;
#[cfg(feature = "usb")]
mod usb;

use lt768::{Chip, Lt768};
use uarttft_screen::{Board, Inbox, Screen};

use crate::board::Lt7689;
use crate::hal::{dac, reset, time, uart};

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
    board::start_uart();
    if rescue::note_start() {
        // A screen that has not been started still takes the bootloader request, and puts its backlight out.
        screen.board_mut().reset_controller(&mut { board::BUS });
        run_for(rescue::WAIT_MS, &mut screen, false);
    }
    screen.board_mut().start();
    screen.start();
    loop {
        run_for(rescue::SETTLED_MS, &mut screen, true);
        rescue::note_success();
    }
}

#[inline(always)]
fn run_for(milliseconds: u32, screen: &mut Firmware, is_started: bool) {
    let start = time::milliseconds();
    while time::milliseconds().wrapping_sub(start) < milliseconds {
        reset::feed_watchdog();
        receive(screen);
        if is_started {
            poll(screen);
        }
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
    dac::rest();
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    reset::restart()
}
