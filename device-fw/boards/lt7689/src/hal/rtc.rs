//! The real-time clock, which keeps counting from VBAT.

use embedded_hal::delay::DelayNs;

use super::CPU_HZ;
use super::register::registers;
use super::time::Delay;

registers! {
    SET_DAYS: u32 = 0x4003_5000;
    SET_TIME: u32 = 0x4003_5004;
    NOW: u32 = 0x4003_5010;
    CONTROL: u32 = 0x4003_5014;
    KEY: u32 = 0x4003_501C;
}

const DAY: u32 = 86_400;
/// From 2000 to the vendor's day 0, 2010-01-01. Keeping that keeps the time when the firmware is swapped.
const EPOCH: u32 = 3653 * DAY;
const MAX_DAYS: u32 = 0x7FFF;

/// Times are seconds since the start of 2000.
pub struct Rtc {
    /// How far the time is from what the counter can hold: before 2010 or after 2098. A reset loses it.
    excess: u32,
}

impl Rtc {
    pub const fn new() -> Self {
        Self { excess: 0 }
    }

    pub fn start(&mut self) {
        const SECONDS_INTERRUPT: u32 = 1 << 27;
        KEY.write(0x5AA5_5AA5);
        CONTROL.modify(0xF9, (CPU_HZ / 10_000_000 - 1) << 3);
        // The vendor always sets it, so the counter may need it. The core never takes the interrupt.
        CONTROL.set(SECONDS_INTERRUPT);
    }

    pub fn seconds(&self) -> u32 {
        // The counter has a clock of its own, so a reading may catch it changing.
        let readings = [NOW.read(), NOW.read(), NOW.read()];
        let now = if readings[0] == readings[1] {
            readings[0]
        } else {
            readings[2]
        };
        let counted =
            (now >> 17) * DAY + (now >> 12 & 31) * 3600 + (now >> 6 & 63) * 60 + (now & 63);
        (EPOCH + counted).wrapping_add(self.excess)
    }

    pub fn set_seconds(&mut self, seconds: u32) {
        // A year short of the counter's end, so that it does not wrap soon after.
        let counted = seconds.saturating_sub(EPOCH).min((MAX_DAYS - 365) * DAY);
        self.excess = seconds.wrapping_sub(EPOCH + counted);
        SET_DAYS.write(counted / DAY);
        SET_TIME.write((counted / 3600 % 24) << 16 | (counted / 60 % 60) << 8 | (counted % 60));
        CONTROL.modify(0b11 << 8, 1 << 8);
        Delay.delay_ms(50);
    }
}
