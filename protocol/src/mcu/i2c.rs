//! The I2C form of the variable protocol.

use embedded_hal::i2c::{I2c, Operation};

use super::Failure;
use crate::variable::{
    Value,
    typed::{Get, Set},
};

/// A screen that is an I2C target.
///
/// This form has no CRC and no reports: read back what matters, and poll for touches.
#[derive(Debug)]
pub struct I2cScreen<I> {
    bus: I,
    target: u8,
}

impl<I: I2c> I2cScreen<I> {
    /// A screen at the usual address, 36h.
    pub fn new(bus: I) -> Self {
        Self::with_address(bus, 0x36)
    }

    /// A screen at another 7-bit address.
    pub fn with_address(bus: I, target: u8) -> Self {
        Self { bus, target }
    }

    /// Writes consecutive words, given high byte first.
    pub fn write(&mut self, address: u16, data: &[u8]) -> Result<(), I::Error> {
        self.bus.transaction(
            self.target,
            &mut [
                Operation::Write(&address.to_be_bytes()),
                Operation::Write(data),
            ],
        )
    }

    /// Reads consecutive words, high byte first.
    pub fn read(&mut self, address: u16, data: &mut [u8]) -> Result<(), I::Error> {
        self.bus
            .write_read(self.target, &address.to_be_bytes(), data)
    }

    /// Writes a variable.
    pub fn set(&mut self, address: u16, value: impl Value) -> Result<(), I::Error> {
        self.write(address, value.to_bytes().as_ref())
    }

    /// Reads a variable.
    pub fn get<V: Value>(&mut self, address: u16) -> Result<V, I::Error> {
        let mut bytes = V::Bytes::default();
        self.read(address, bytes.as_mut())?;
        Ok(V::from_array(bytes))
    }

    /// Writes a [typed constant](crate::variable::typed). Unlike [`set`](Self::set), it can refuse
    /// the value.
    pub fn set_typed<V>(
        &mut self,
        variable: impl Set<V>,
        value: V,
    ) -> Result<(), Failure<I::Error>> {
        let update = variable.encode(value)?;
        self.write(update.address(), update.data())
            .map_err(Failure::Port)?;
        let mut followers = update.followers();
        followers.try_for_each(|(address, word)| self.write(address, &word).map_err(Failure::Port))
    }

    /// Reads a typed constant.
    pub fn get_typed<V>(&mut self, variable: impl Get<V>) -> Result<V, Failure<I::Error>> {
        let (address, mut buffer) = variable.buffer();
        self.read(address, buffer.as_mut()).map_err(Failure::Port)?;
        Ok(variable.decode(buffer.as_mut())?)
    }

    /// Gives the bus back.
    pub fn release(self) -> I {
        self.bus
    }
}
