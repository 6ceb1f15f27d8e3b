//! The interrupt line.

use crate::{Bus, Error, Lt768, reg};

/// A set of events. Join them with `|`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Interrupts(u8);

impl Interrupts {
    /// No event.
    pub const NONE: Self = Self(0);
    /// Timer 0 ended a cycle.
    pub const PWM0: Self = Self(0x01);
    /// Timer 1 ended a cycle.
    pub const PWM1: Self = Self(0x02);
    /// A shape, a block transfer or a DMA finished.
    pub const DONE: Self = Self(0x04);
    /// A frame ended, which is the moment to flip pages without tearing.
    pub const VSYNC: Self = Self(0x10);
    /// The pin PSM0 went low.
    pub const EXTERNAL: Self = Self(0x40);
    /// The chip left a power-saving mode.
    pub const WAKE_UP: Self = Self(0x80);

    /// Whether all of `events` are in the set.
    pub const fn contains(self, events: Self) -> bool {
        self.0 & events.0 == events.0
    }
}

impl core::ops::BitOr for Interrupts {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl<B: Bus> Lt768<B> {
    /// Makes just these events pull the interrupt line low, from now on.
    pub fn listen(&mut self, events: Interrupts) -> Result<(), Error> {
        self.write(
            reg::INTERRUPT_FLAGS,
            events.0 & !self.shadow(reg::INTERRUPT_ENABLE),
        )?;
        self.set(reg::INTERRUPT_ENABLE, events.0)
    }

    /// Those of the events listened for that have happened since the last call. It releases the line.
    pub fn take_interrupts(&mut self) -> Result<Interrupts, Error> {
        let events = self.read(reg::INTERRUPT_FLAGS)? & self.shadow(reg::INTERRUPT_ENABLE);
        if events != 0 {
            self.write(reg::INTERRUPT_FLAGS, events)?;
        }
        Ok(Interrupts(events))
    }
}
