//! The firmware's I2C target against the protocol crate's host driver.

use std::convert::Infallible;

use embedded_hal::i2c::{ErrorType, I2c, Operation};
use uarttft_emulator::Machine;
use uarttft_protocol::mcu::I2cScreen;

use crate::support::started;

struct Wires<'a>(&'a mut Machine);

impl ErrorType for Wires<'_> {
    type Error = Infallible;
}

impl I2c for Wires<'_> {
    fn transaction(
        &mut self,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), Infallible> {
        assert_eq!(address, 0x36);
        let mut written = Vec::new();
        for operation in operations {
            match operation {
                Operation::Write(bytes) => written.extend_from_slice(bytes),
                Operation::Read(bytes) => {
                    self.0.i2c_write(&std::mem::take(&mut written));
                    bytes.chunks_mut(1).for_each(|byte| self.0.i2c_read(byte));
                }
            }
        }
        self.0.i2c_write(&written);
        Ok(())
    }
}

#[test]
fn values_go_both_ways_and_drive_the_page() {
    let mut machine = started();
    let mut host = I2cScreen::new(Wires(&mut machine));
    assert_eq!(host.get(0x100), Ok(0x1234_u16));
    host.set(0x300, -123_456_i32).unwrap();
    assert_eq!(
        [host.get(0x300), host.get(0x301)],
        [Ok(0xFFFE_u16), Ok(0x1DC0)]
    );
    assert_eq!(
        host.get(0x71FF),
        Ok(0x0000_FFFF_u32),
        "what is not mapped reads as FFh"
    );

    host.set(0x200, 50_u16).unwrap();
    let is_filled = |x| machine.picture().pixel(x, 135) == [255; 3];
    assert_eq!([is_filled(58), is_filled(63)], [true, false]);
    assert!(machine.take_output().is_empty());
}
