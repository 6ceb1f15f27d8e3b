//! `../mcu/app.rs` on a Cortex-M4, to measure what the driver costs. It has not run on a chip.
//!
//! The UART and the timer are registers in name only: put your HAL's types in their place.
#![no_std]
#![no_main]

#[path = "../../mcu/app.rs"]
mod app;

use core::{
    convert::Infallible,
    sync::atomic::{AtomicU32, Ordering::SeqCst},
};

use uarttft_protocol::{Config, mcu::Screen};

// Marked as used, so that the optimiser has to assume that hardware changes them.
#[used]
static REGISTERS: [AtomicU32; 3] = [const { AtomicU32::new(0) }; 3];
static STATUS: &AtomicU32 = &REGISTERS[0];
static DATA: &AtomicU32 = &REGISTERS[1];
static MILLISECONDS: &AtomicU32 = &REGISTERS[2];
const RECEIVED: u32 = 1;
const SENDING: u32 = 2;

struct Uart;

impl embedded_io::ErrorType for Uart {
    type Error = Infallible;
}

impl embedded_io::ReadReady for Uart {
    fn read_ready(&mut self) -> Result<bool, Infallible> {
        Ok(STATUS.load(SeqCst) & RECEIVED != 0)
    }
}

impl embedded_io::Read for Uart {
    fn read(&mut self, bytes: &mut [u8]) -> Result<usize, Infallible> {
        let Some(first) = bytes.first_mut() else {
            return Ok(0);
        };
        while STATUS.load(SeqCst) & RECEIVED == 0 {}
        *first = DATA.load(SeqCst) as u8;
        Ok(1)
    }
}

impl embedded_io::Write for Uart {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        let Some(&first) = bytes.first() else {
            return Ok(0);
        };
        self.flush()?;
        DATA.store(first.into(), SeqCst);
        Ok(1)
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        while STATUS.load(SeqCst) & SENDING != 0 {}
        Ok(())
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut screen = Screen::new(Uart, || MILLISECONDS.load(SeqCst), Config::DEFAULT);
    const {
        assert!(
            size_of::<Screen<Uart, fn() -> u32>>() <= 768,
            "the driver's budget of RAM"
        )
    };
    loop {
        let mut result = app::draw(&mut screen);
        while result.is_ok() {
            result = app::step(&mut screen);
        }
    }
}

#[panic_handler]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
