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
use crate::hal::controller::Link;
use crate::hal::{dac, idle, reset, time, uart};

/// The bytes from each port, by its number in [`Screen`].
const INBOXES: &[&Inbox] = &[
    &uart::INBOX,
    #[cfg(feature = "usb")]
    &usb::INBOX,
];

type Firmware = Screen<Lt7689, { INBOXES.len() }>;

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut screen = build();
    let is_rescue = rescue::note_start();
    if is_rescue {
        // A screen that has not been started still takes the bootloader request.
        screen.board_mut().reset_controller(&mut Link);
        run_for(rescue::WAIT_MS, &mut screen, false);
    }
    screen.board_mut().start(is_rescue);
    screen.start();
    loop {
        run_for(rescue::SETTLED_MS, &mut screen, true);
        rescue::note_success();
        // Only now, so that a sleep that goes wrong leaves time for a bootloader request.
        idle::allow_sleep();
    }
}

/// At run time, since the first value of a `static` would take as much flash as it does RAM.
#[inline(never)]
fn build() -> Firmware {
    Screen::new(Lt7689::take_over(), Lt768::new(Link, Chip::Lt7689))
}

/// The main loop.
fn run_for(milliseconds: u32, screen: &mut Firmware, is_started: bool) {
    let start = time::milliseconds();
    while time::milliseconds().wrapping_sub(start) < milliseconds {
        reset::feed_watchdog();
        for (port, inbox) in INBOXES.iter().enumerate() {
            screen.drain(port, inbox);
        }
        #[cfg(feature = "usb")]
        usb::resume_receiving();

        let now = time::milliseconds();
        let has_work = is_started && screen.poll(now) == 0;
        dac::rest();
        idle::wait_if(|| {
            let has_input = INBOXES.iter().any(|inbox| inbox.waiting() > 0);
            !has_work && !has_input && time::milliseconds() == now
        });
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    reset::restart()
}
