//! The millisecond tick, and delays.

use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use embedded_hal::delay::DelayNs;

use super::interrupts::Interrupt;
use super::register::{Register, registers};
use super::{BUS_HZ, CPU_HZ, idle, reset};

registers! {
    PIT1_CONTROL: u16 = 0x4000_7000;
    PIT1_RELOAD: u32 = 0x4000_7004;
    PIT2_CONTROL: u16 = 0x4000_8000;
    PIT2_RELOAD: u32 = 0x4000_8004;
}

/// A periodic interrupt timer.
pub struct Pit {
    control: Register<u16>,
    reload: Register<u32>,
}

const TICK_TIMER: Pit = Pit {
    control: PIT1_CONTROL,
    reload: PIT1_RELOAD,
};
/// The timer that can trigger the DAC.
pub const SAMPLE_TIMER: Pit = Pit {
    control: PIT2_CONTROL,
    reload: PIT2_RELOAD,
};

impl Pit {
    const RUN: u16 = 1 << 0;
    const REPEAT: u16 = 1 << 1;
    const FLAG: u16 = 1 << 2;
    const INTERRUPT: u16 = 1 << 3;
    const LOAD_AT_ONCE: u16 = 1 << 4;
    const PRESCALE_BY_2: u16 = 1 << 8;

    pub fn start(&self, hz: u32) {
        self.stop();
        // The prescaler keeps the count within 16 bits, as the vendor's are.
        self.control
            .write(Self::PRESCALE_BY_2 | Self::LOAD_AT_ONCE | Self::INTERRUPT | Self::REPEAT);
        self.reload.write(BUS_HZ / 2 / hz.max(1) - 1);
        self.control.set(Self::RUN);
    }

    pub fn is_running(&self) -> bool {
        self.control.read() & Self::RUN != 0
    }

    pub fn stop(&self) {
        self.control.write(Self::FLAG);
    }

    pub fn acknowledge(&self) {
        self.control.set(Self::FLAG);
    }
}

static MILLISECONDS: AtomicU32 = AtomicU32::new(0);

pub fn start() {
    TICK_TIMER.start(1000);
    Interrupt::Tick.enable();
}

pub fn stop() {
    TICK_TIMER.stop();
}

pub extern "C" fn on_interrupt() {
    TICK_TIMER.acknowledge();
    MILLISECONDS.store(milliseconds().wrapping_add(1), Relaxed);
    idle::wake();
}

/// The time since [`start`], which wraps.
pub fn milliseconds() -> u32 {
    MILLISECONDS.load(Relaxed)
}

/// Runs a loop that takes at least three clocks a turn. `cortex_m::asm::delay` must allow for faster
/// cores, and would make each reading of the touch panel three times as long.
pub fn spin(turns: u32) {
    #[cfg(target_os = "none")]
    // SAFETY: it only counts a register down.
    unsafe {
        core::arch::asm!(
            "2: subs {turns}, #1",
            "bcs 2b",
            turns = inout(reg) turns => _,
            options(nomem, nostack),
        );
    }
    #[cfg(not(target_os = "none"))]
    let _ = turns;
}

/// Short delays count clocks, and milliseconds count ticks. Both feed the watchdog.
pub struct Delay;

impl DelayNs for Delay {
    fn delay_ns(&mut self, ns: u32) {
        reset::feed_watchdog();
        const NS_PER_TURN: u32 = 3 * 1000 / (CPU_HZ / 1_000_000);
        spin(ns.div_ceil(NS_PER_TURN));
    }

    fn delay_ms(&mut self, ms: u32) {
        let start = milliseconds();
        while milliseconds().wrapping_sub(start) <= ms {
            reset::feed_watchdog();
            idle::wait_if(|| true);
        }
    }
}
