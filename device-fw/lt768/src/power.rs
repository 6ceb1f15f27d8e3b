//! The power-saving modes.

use embedded_hal::delay::DelayNs;

use crate::init::refresh_interval;
use crate::reg::{self, status};
use crate::{Bus, Error, Lt768};

/// How deeply the chip rests. In every mode the panel's signals stop and the RAM keeps its contents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PowerMode {
    /// The RAM's PLL keeps running.
    Standby = 1,
    /// The RAM runs from the crystal.
    Suspend = 2,
    /// Every clock stops.
    Sleep = 3,
}

impl<B: Bus> Lt768<B> {
    /// Enters a power-saving mode. Call nothing else until [`wake`](Self::wake).
    ///
    /// The host port then runs from the crystal, so SPI should slow down to half of that.
    pub fn power_down(&mut self, mode: PowerMode, delay: &mut impl DelayNs) -> Result<(), Error> {
        // Without its clock, the RAM has to refresh itself.
        self.set_flag(reg::SDRAM, 0x80, mode == PowerMode::Sleep)?;
        if mode == PowerMode::Suspend {
            let interval = refresh_interval(self.chip.slowest_core_khz());
            self.write_wide(reg::SDRAM + 2, 2, interval.into())?;
        }
        self.bus.follow_core_clock(self.chip.slowest_core_khz());
        self.write(reg::POWER, mode as u8)?;
        self.write(reg::POWER, 0x80 | mode as u8)?;
        self.wait_for_start(delay, status::INHIBITED | status::BUSY, status::INHIBITED)
    }

    /// Leaves a power-saving mode, with everything as it was.
    pub fn wake(&mut self, delay: &mut impl DelayNs) -> Result<(), Error> {
        self.write(reg::POWER, self.shadow(reg::POWER) & 0x03)?;
        self.wait_for_start(
            delay,
            status::INHIBITED | status::RAM_READY,
            status::RAM_READY,
        )?;
        let clocks = self.clocks.ok_or(Error::NotResponding)?;
        self.bus.follow_core_clock(clocks.core_khz);
        self.set_wide(
            reg::SDRAM + 2,
            2,
            refresh_interval(clocks.memory_khz).into(),
        )
    }
}
