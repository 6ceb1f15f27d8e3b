//! The ways to wire a controller to its host.

mod i2c;
mod parallel;
mod spi;
mod three_wire;

use embedded_hal::digital::OutputPin;
pub use i2c::I2c;
pub use parallel::{ControlPins, DataPort, Parallel};
pub use spi::Spi;
pub use three_wire::ThreeWire;

use crate::Error;

/// A kind of host bus. Not every chip has every kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interface {
    /// SPI on three or four wires.
    Spi,
    /// I2C, with two neighbouring addresses.
    I2c,
    /// Parallel, with a read strobe and a write strobe.
    I8080,
    /// Parallel, with a direction line and one strobe.
    M6800,
}

/// The four cycles that every host bus carries. Implement it for a memory-mapped bus.
///
/// A failure is reported as [`Error::Bus`].
pub trait Bus {
    /// Whether there are 16 data lines.
    const WIDE: bool = false;

    /// The kind of bus.
    fn interface(&self) -> Interface;

    /// The most status reads that can fit in a millisecond. It turns time-outs into counts.
    fn polls_per_ms(&self) -> u32;

    /// Tells the bus that the chip's core runs at `khz` or more, for a bus that times its cycles by that.
    fn follow_core_clock(&mut self, khz: u32) {
        let _ = khz;
    }

    /// [`select`](Self::select) and then [`write`](Self::write) of one byte. Most traffic is of this kind,
    /// so a bus may have a faster way.
    fn write_register(&mut self, register: u8, value: u8) -> Result<(), Error> {
        self.select(register)?;
        self.write(&[value])
    }

    /// Chooses the register for later reads and writes.
    fn select(&mut self, register: u8) -> Result<(), Error>;

    /// Writes every byte to the chosen register, one to a cycle.
    fn write(&mut self, bytes: &[u8]) -> Result<(), Error>;

    /// Reads the chosen register once for every byte.
    fn read(&mut self, bytes: &mut [u8]) -> Result<(), Error>;

    /// Reads the status register.
    fn status(&mut self) -> Result<u8, Error>;

    /// Writes each pair in one cycle, the first byte on the low lines. Only a wide bus needs it.
    fn write_pairs(&mut self, pairs: &[[u8; 2]]) -> Result<(), Error> {
        self.write(pairs.as_flattened())
    }
}

/// The first byte of a serial cycle: A0 in bit 7 and read in bit 6.
mod prefix {
    pub(super) const SELECT: u8 = 0x00;
    pub(super) const STATUS: u8 = 0x40;
    pub(super) const WRITE: u8 = 0x80;
    pub(super) const READ: u8 = 0xC0;
}

pub(crate) fn drive(pin: &mut impl OutputPin, high: bool) -> Result<(), Error> {
    pin.set_state(high.into()).map_err(|_| Error::Bus)
}
