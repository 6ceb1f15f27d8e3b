//! An I2C master on two pins. The vendor never uses the MCU's own, so nothing is known to work there.

use embedded_hal::delay::DelayNs;
use embedded_hal::i2c::{ErrorKind, ErrorType, I2c, NoAcknowledgeSource, Operation};

use super::gpio::Pin;
use super::time::Delay;

/// At most 330 kHz.
const HALF_PERIOD_NS: u32 = 1500;

/// The clock is driven both ways, as the vendor drives it, so a target cannot stretch it.
pub struct SoftI2c {
    scl: Pin,
    sda: Pin,
}

impl SoftI2c {
    pub const fn new(scl: Pin, sda: Pin) -> Self {
        Self { scl, sda }
    }

    fn data(&self, high: bool) {
        if high {
            self.sda.float()
        } else {
            self.sda.drive(false)
        }
        Delay.delay_ns(HALF_PERIOD_NS);
    }

    fn clock_high(&self) {
        self.scl.drive(true);
        Delay.delay_ns(HALF_PERIOD_NS);
    }

    /// A start is the data falling while the clock is high, and a stop is it rising.
    fn condition(&self, stop: bool) {
        self.scl.drive(false);
        self.data(!stop);
        self.clock_high();
        self.data(stop);
    }

    /// Clocks out a byte and an acknowledge bit, and gives what was on the line for each.
    fn shift(&self, byte: u8, acknowledge: bool) -> (u8, bool) {
        let mut bits = u16::from(byte) << 1 | u16::from(!acknowledge);
        for _ in 0..9 {
            self.scl.drive(false);
            self.data(bits & 0x100 != 0);
            self.clock_high();
            bits = bits << 1 | u16::from(self.sda.is_high());
        }
        ((bits >> 1) as u8, bits & 1 == 0)
    }

    fn send(&self, byte: u8) -> Result<(), ErrorKind> {
        self.shift(byte, false)
            .1
            .then_some(())
            .ok_or(ErrorKind::NoAcknowledge(NoAcknowledgeSource::Unknown))
    }

    fn run(&self, address: u8, mut operations: &mut [Operation<'_>]) -> Result<(), ErrorKind> {
        let is_read = |operation: &Operation<'_>| matches!(operation, Operation::Read(_));
        let mut reading = None;
        while let [operation, later @ ..] = operations {
            if reading.replace(is_read(operation)) != Some(is_read(operation)) {
                self.condition(false);
                self.send(address << 1 | u8::from(is_read(operation)))?;
            }
            match operation {
                Operation::Write(bytes) => bytes.iter().try_for_each(|&byte| self.send(byte))?,
                Operation::Read(bytes) => {
                    let (len, goes_on) = (bytes.len(), later.first().is_some_and(is_read));
                    for (byte, count) in bytes.iter_mut().zip(1..) {
                        *byte = self.shift(0xFF, count < len || goes_on).0;
                    }
                }
            }
            operations = later;
        }
        Ok(())
    }
}

impl ErrorType for SoftI2c {
    type Error = ErrorKind;
}

impl I2c for SoftI2c {
    fn transaction(
        &mut self,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), ErrorKind> {
        let outcome = self.run(address, operations);
        self.condition(true);
        outcome
    }
}
