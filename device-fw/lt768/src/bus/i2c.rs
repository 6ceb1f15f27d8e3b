//! The I2C host bus.

use super::{Bus, Interface};
use crate::Error;

/// I2C. The chip takes two neighbouring addresses, since the lowest address bit is its A0.
///
/// Keep the clock to a tenth of the crystal (LT758x datasheet, 5.2).
#[derive(Debug)]
pub struct I2c<I> {
    i2c: I,
    address: u8,
    continuous_reads: bool,
}

impl<I> I2c<I> {
    /// Wraps `i2c` for a chip whose six pins I2CA are set to `id`.
    pub const fn new(i2c: I, id: u8) -> Self {
        Self {
            i2c,
            address: (id & 0x3F) << 1,
            continuous_reads: false,
        }
    }

    /// Reads many bytes in one transfer. Only a chip whose mode pins PSM are 111b allows that.
    pub const fn with_continuous_reads(mut self) -> Self {
        self.continuous_reads = true;
        self
    }

    /// Gives the bus back.
    pub fn release(self) -> I {
        self.i2c
    }
}

impl<I: embedded_hal::i2c::I2c> Bus for I2c<I> {
    fn interface(&self) -> Interface {
        Interface::I2c
    }

    fn polls_per_ms(&self) -> u32 {
        // Twenty clocks each, at 1 MHz.
        50
    }

    fn select(&mut self, register: u8) -> Result<(), Error> {
        self.i2c
            .write(self.address, &[register])
            .map_err(|_| Error::Bus)
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.i2c
            .write(self.address | 1, bytes)
            .map_err(|_| Error::Bus)
    }

    fn read(&mut self, bytes: &mut [u8]) -> Result<(), Error> {
        let burst = if self.continuous_reads { usize::MAX } else { 1 };
        bytes
            .chunks_mut(burst)
            .try_for_each(|bytes| self.i2c.read(self.address | 1, bytes))
            .map_err(|_| Error::Bus)
    }

    fn status(&mut self) -> Result<u8, Error> {
        let mut status = [0];
        self.i2c
            .read(self.address, &mut status)
            .map_err(|_| Error::Bus)?;
        Ok(status[0])
    }
}
