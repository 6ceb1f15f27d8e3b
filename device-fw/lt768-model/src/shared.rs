//! The models behind the `embedded-hal` traits.

use std::convert::Infallible;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use embedded_hal::{digital, i2c, spi};

use crate::{Controller, Line};

/// A chip on an SPI bus.
pub trait SpiTarget {
    /// Chip select falls.
    fn select(&mut self);

    /// Clocks one byte in, and one out.
    fn transfer(&mut self, byte: u8) -> u8;

    /// Chip select rises.
    fn deselect(&mut self);

    /// Clocks bytes in, and drops what comes out.
    fn send(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.transfer(byte);
        }
    }
}

/// A handle to a model. Give a clone to the driver as its SPI device or I2C bus, and keep one.
#[derive(Debug)]
pub struct Shared<T>(Arc<Mutex<T>>);

impl<T> Shared<T> {
    /// The first handle to `model`. Clone it for more.
    pub fn new(model: T) -> Self {
        Self(Arc::new(Mutex::new(model)))
    }

    /// The model. Drop the guard before the driver runs again.
    pub fn lock(&self) -> MutexGuard<'_, T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T: SpiTarget> spi::ErrorType for Shared<T> {
    type Error = Infallible;
}

impl<T: SpiTarget> spi::SpiDevice for Shared<T> {
    fn transaction(&mut self, operations: &mut [spi::Operation<'_, u8>]) -> Result<(), Infallible> {
        let mut target = self.lock();
        target.select();
        for operation in operations {
            match operation {
                spi::Operation::Write(bytes) => target.send(bytes),
                spi::Operation::Read(bytes) => bytes.fill_with(|| target.transfer(0xFF)),
                spi::Operation::TransferInPlace(bytes) => bytes
                    .iter_mut()
                    .for_each(|byte| *byte = target.transfer(*byte)),
                spi::Operation::Transfer(read, write) => {
                    let mut write = write.iter();
                    read.fill_with(|| target.transfer(write.next().copied().unwrap_or(0xFF)));
                    target.send(write.as_slice());
                }
                spi::Operation::DelayNs(_) => {}
            }
        }
        target.deselect();
        Ok(())
    }
}

impl i2c::ErrorType for Shared<Controller> {
    type Error = i2c::ErrorKind;
}

impl i2c::I2c for Shared<Controller> {
    fn transaction(
        &mut self,
        address: u8,
        operations: &mut [i2c::Operation<'_>],
    ) -> Result<(), i2c::ErrorKind> {
        let acknowledged = self.lock().i2c(address, operations);
        acknowledged
            .then_some(())
            .ok_or(i2c::ErrorKind::NoAcknowledge(
                i2c::NoAcknowledgeSource::Address,
            ))
    }
}

impl Shared<Controller> {
    /// A host pin that is wired to `line`.
    pub fn pin(&self, line: Line) -> Pin {
        Pin {
            controller: self.clone(),
            line,
        }
    }
}

/// A host pin that is wired to a controller.
#[derive(Clone, Debug)]
pub struct Pin {
    controller: Shared<Controller>,
    line: Line,
}

impl digital::ErrorType for Pin {
    type Error = Infallible;
}

impl digital::OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.controller.lock().set_line(self.line, false);
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.controller.lock().set_line(self.line, true);
        Ok(())
    }
}

impl digital::InputPin for Pin {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        Ok(self.controller.lock().line(self.line))
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        self.is_high().map(|high| !high)
    }
}
