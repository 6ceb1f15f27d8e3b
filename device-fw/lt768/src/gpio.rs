//! The chip's spare pins.

use crate::{Bus, Chip, Error, Limit, Lt768, reg};

/// A pin, by its port and bit. Each is free only while the function that shares it is unused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gpio {
    /// Shared with the upper half of a 16-bit host bus.
    A(u8),
    /// Bits 0 to 4 are shared with the flash port, and bit 7 with PWM0.
    C(u8),
    /// Shared with the panel's data lines that 16 or 18 lines leave over.
    D(u8),
}

impl<B: Bus> Lt768<B> {
    /// Makes a pin an output at this level.
    pub fn set_gpio(&mut self, pin: Gpio, high: bool) -> Result<(), Error> {
        let (direction, bit) = self.locate(pin)?;
        self.set_flag(direction + 1, bit, high)?;
        self.set_direction(direction, bit, false)
    }

    /// Makes a pin an input, and says whether it is high.
    pub fn read_gpio(&mut self, pin: Gpio) -> Result<bool, Error> {
        let (direction, bit) = self.locate(pin)?;
        self.set_direction(direction, bit, true)?;
        Ok(self.read(direction + 1)? & bit != 0)
    }

    /// Turns the pull-ups of the whole port that `pin` belongs to on or off.
    pub fn set_gpio_pull_ups(&mut self, pin: Gpio, on: bool) -> Result<(), Error> {
        let port = match pin {
            Gpio::A(_) => 0x02,
            Gpio::C(_) => 0x04,
            Gpio::D(_) => 0x08,
        };
        self.set_flag(reg::PULL_UPS, port, on)
    }

    /// The pins start as inputs, which the shadow does not show, so this asks the chip.
    fn set_direction(&mut self, register: u8, bit: u8, input: bool) -> Result<(), Error> {
        let inputs = self.read(register)?;
        self.set(register, if input { inputs | bit } else { inputs & !bit })
    }

    /// The direction register, which the data register follows, and the pin's bit in both.
    fn locate(&self, pin: Gpio) -> Result<(u8, u8), Limit> {
        let few_pins = matches!(self.chip, Chip::Lt7680A | Chip::Lt7680B);
        let (register, present, number) = match pin {
            Gpio::A(number) if B::WIDE => (reg::GPIO_A, 0, number),
            Gpio::A(number) => (reg::GPIO_A, if few_pins { 0x80 } else { 0xFF }, number),
            Gpio::C(number) => (
                reg::GPIO_C,
                if self.chip.has_flash_port() {
                    0x9F
                } else {
                    0x80
                },
                number,
            ),
            Gpio::D(number) => (reg::GPIO_D, if few_pins { 0xC0 } else { 0xFF }, number),
        };
        let bit = 1u8
            .checked_shl(number.into())
            .filter(|bit| present & bit != 0)
            .ok_or(Limit::Pin)?;
        Ok((register, bit))
    }
}
