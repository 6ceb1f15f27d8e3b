//! Three-wire SPI, made with plain pins.

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{InputPin, OutputPin};

use super::{Bus, Interface, drive, prefix};
use crate::Error;

/// Three-wire SPI on plain pins, in mode 3.
///
/// The data pin is open-drain with a pull-up, so that the chip can drive it while it is left high.
/// With a half-duplex SPI peripheral, use [`Spi`](super::Spi) instead.
#[derive(Debug)]
pub struct ThreeWire<S, C, D, T> {
    select: S,
    clock: C,
    data: D,
    delay: T,
    half_period_ns: u32,
}

impl<S, C, D, T> ThreeWire<S, C, D, T> {
    /// Takes the pins SCS#, SCLK and SD. `clock_khz` must leave the pull-up time to raise the line.
    pub fn new(select: S, clock: C, data: D, delay: T, clock_khz: u32) -> Self {
        Self {
            select,
            clock,
            data,
            delay,
            half_period_ns: 500_000u32.div_ceil(clock_khz.max(1)),
        }
    }

    /// Gives the pins and the delay back.
    pub fn release(self) -> (S, C, D, T) {
        (self.select, self.clock, self.data, self.delay)
    }
}

impl<S: OutputPin, C: OutputPin, D: OutputPin + InputPin, T: DelayNs> ThreeWire<S, C, D, T> {
    /// Shifts `byte` out, and gives what was on the line.
    fn shift(&mut self, mut byte: u8) -> Result<u8, Error> {
        for _ in 0..8 {
            drive(&mut self.clock, false)?;
            drive(&mut self.data, byte & 0x80 != 0)?;
            self.delay.delay_ns(self.half_period_ns);
            drive(&mut self.clock, true)?;
            byte = byte << 1 | u8::from(self.data.is_high().map_err(|_| Error::Bus)?);
            self.delay.delay_ns(self.half_period_ns);
        }
        Ok(byte)
    }

    fn cycle(&mut self, prefix: u8, write: &[u8], read: &mut [u8]) -> Result<(), Error> {
        drive(&mut self.clock, true)?;
        drive(&mut self.select, false)?;
        let sent = [prefix]
            .iter()
            .chain(write)
            .try_for_each(|&byte| self.shift(byte).map(drop));
        let outcome = sent.and_then(|()| {
            read.iter_mut()
                .try_for_each(|byte| self.shift(0xFF).map(|got| *byte = got))
        });
        outcome.and(drive(&mut self.select, true))
    }
}

impl<S: OutputPin, C: OutputPin, D: OutputPin + InputPin, T: DelayNs> Bus
    for ThreeWire<S, C, D, T>
{
    fn interface(&self) -> Interface {
        Interface::Spi
    }

    fn polls_per_ms(&self) -> u32 {
        (1_000_000 / 32u32).div_ceil(self.half_period_ns)
    }

    fn select(&mut self, register: u8) -> Result<(), Error> {
        self.cycle(prefix::SELECT, &[register], &mut [])
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.cycle(prefix::WRITE, bytes, &mut [])
    }

    fn read(&mut self, bytes: &mut [u8]) -> Result<(), Error> {
        self.cycle(prefix::READ, &[], bytes)
    }

    fn status(&mut self) -> Result<u8, Error> {
        let mut status = [0];
        self.cycle(prefix::STATUS, &[], &mut status)?;
        Ok(status[0])
    }
}
