//! Time. No datasheet gives the speed of the engines, so these are estimates.
//!
//! DMA takes as long as its bits do on the flash's lines. The other engines take one core clock for
//! each pixel that they read or write.

use std::time::Duration;

use super::Controller;
use crate::NorFlash;

/// The core clock of a chip whose crystal is not known, or whose PLLs have not been set.
pub(super) const USUAL_CORE_KHZ: u64 = 100_000;
/// A byte on the host bus, with the host's work around it: about what the LT7689's MCU achieves.
const BUS_BYTE_NS: u64 = 450;

impl Controller {
    /// Tells the chip and its flash the time, counted from any moment.
    ///
    /// From the first call on, each operation stays busy until its time has passed. So keep calling it.
    pub fn set_time(&mut self, now: Duration) {
        self.engines.set_now(now);
        if let Some(flash) = &mut self.flash {
            flash.set_time(now);
        }
    }

    /// When the engine that is at work will finish. It is always `None` without [`set_time`](Self::set_time).
    pub fn busy_until(&self) -> Option<Duration> {
        self.engines.busy_until()
    }

    /// When the last change to the [`picture`](Self::picture) was complete, by the clock of
    /// [`set_time`](Self::set_time).
    pub fn drawn_at(&self) -> Duration {
        self.drawn_at
    }

    /// How long real hardware would have taken for everything so far: the bytes on the host bus, the
    /// engines, and the flash's erases and programs. It needs no clock.
    ///
    /// Take the difference of two readings to time a page. The host's own computing is not included.
    pub fn work_time(&self) -> Duration {
        let bus = Duration::from_nanos(self.bus_bytes() * BUS_BYTE_NS);
        let flash = self.flash.as_ref().map(NorFlash::work_time);
        bus + self.engines.total() + flash.unwrap_or_default()
    }

    /// The time between two refreshes of the display RAM, once a known crystal and the PLLs give one.
    pub fn refresh_interval(&self) -> Option<Duration> {
        let clocks = self.regs.value(0xE2, 2) as u64;
        let khz = self.state.clocks?.memory_khz;
        Some(Duration::from_nanos((clocks * 1_000_000).checked_div(khz)?))
    }

    pub(super) fn core_clocks(&self, count: usize) -> Duration {
        let khz = self.state.clocks.map_or(USUAL_CORE_KHZ, |c| c.core_khz);
        Duration::from_nanos(count as u64 * 1_000_000 / khz.max(1))
    }

    /// Keeps the engines busy for this many core clocks.
    pub(super) fn work(&mut self, clocks: usize) {
        self.engines.add(self.core_clocks(clocks));
    }

    pub(super) fn is_busy(&self) -> bool {
        self.state.busy > 0 || self.busy_until().is_some()
    }
}
