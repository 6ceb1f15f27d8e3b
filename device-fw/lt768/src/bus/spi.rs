//! The SPI host bus.

use embedded_hal::spi::{Operation, SpiDevice};

use super::{Bus, Interface, prefix};
use crate::Error;

/// SPI in mode 3, at up to 50 MHz. Keep to half the crystal until the chip is initialised.
///
/// It never reads and writes at once, so a half-duplex SPI peripheral can drive three wires with it.
#[derive(Debug)]
pub struct Spi<D> {
    device: D,
    polls_per_ms: u32,
}

impl<D> Spi<D> {
    /// Wraps `device`. Time-outs assume 50 MHz, and last longer on a slower clock.
    pub const fn new(device: D) -> Self {
        Self::with_clock(device, 50_000)
    }

    /// Wraps `device`, whose clock is known, so that time-outs are no longer than they need be.
    pub const fn with_clock(device: D, clock_khz: u32) -> Self {
        Self {
            device,
            polls_per_ms: clock_khz.div_ceil(16),
        }
    }

    /// The device, to change its clock.
    pub fn device_mut(&mut self) -> &mut D {
        &mut self.device
    }

    /// Gives the device back.
    pub fn release(self) -> D {
        self.device
    }
}

impl<D: SpiDevice> Spi<D> {
    fn send(&mut self, prefix: u8, bytes: &[u8]) -> Result<(), Error> {
        self.device
            .transaction(&mut [Operation::Write(&[prefix]), Operation::Write(bytes)])
            .map_err(|_| Error::Bus)
    }

    fn receive(&mut self, prefix: u8, bytes: &mut [u8]) -> Result<(), Error> {
        self.device
            .transaction(&mut [Operation::Write(&[prefix]), Operation::Read(bytes)])
            .map_err(|_| Error::Bus)
    }
}

impl<D: SpiDevice> Bus for Spi<D> {
    fn interface(&self) -> Interface {
        Interface::Spi
    }

    fn polls_per_ms(&self) -> u32 {
        self.polls_per_ms
    }

    fn select(&mut self, register: u8) -> Result<(), Error> {
        self.send(prefix::SELECT, &[register])
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.send(prefix::WRITE, bytes)
    }

    fn read(&mut self, bytes: &mut [u8]) -> Result<(), Error> {
        self.receive(prefix::READ, bytes)
    }

    fn status(&mut self) -> Result<u8, Error> {
        let mut status = [0];
        self.receive(prefix::STATUS, &mut status)?;
        Ok(status[0])
    }
}
