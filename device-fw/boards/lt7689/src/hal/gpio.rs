//! Pins. Each port, whatever its main job, has a direction and a level register for its pads.

use super::register::{Register, registers};
use crate::config;

registers! {
    LOW_GINT_DIRECTION: u8 = 0x4001_9003;
    LOW_GINT_INPUT: u8 = 0x4001_9004;
    LOW_GINT_OUTPUT: u8 = 0x4001_9005;
    LOW_GINT_PULL_UP: u8 = 0x4001_9006;
    HIGH_GINT_DIRECTION: u8 = 0x4001_A003;
    HIGH_GINT_INPUT: u8 = 0x4001_A004;
    HIGH_GINT_OUTPUT: u8 = 0x4001_A005;
    SPI3_CONTROL_1: u8 = 0x4001_2002;
    SPI3_CONTROL_2: u8 = 0x4001_2003;
    SPI3_DIRECTION: u8 = 0x4001_200A;
    SPI3_LEVEL: u8 = 0x4001_200E;
    UART2_FORMAT: u8 = 0x4001_4003;
    UART2_LEVEL: u8 = 0x4001_4008;
    UART2_DIRECTION: u8 = 0x4001_400B;
    I2C_PADS: u8 = 0x4001_7008;
    I2C_LEVEL: u8 = 0x4001_7009;
    I2C_DIRECTION: u8 = 0x4001_700A;
    PAD_FUNCTIONS: u32 = 0x4000_001C;
    TOUCH_KEYS: u32 = 0x4002_3074;
}

/// Frees the pads that [`Pin`] names from their other functions, and silences both buzzer pins.
pub fn start() {
    const LOOP_MODE: u8 = 0x80;
    // Frees GINT6 and GINT7.
    PAD_FUNCTIONS.clear(1 << 4);
    // An open-drain touch interrupt needs a pull-up. GINT5 must have none, since it shares its pad
    // with TXD2, a buzzer.
    LOW_GINT_PULL_UP.modify(0x3F, config::TOUCH_INTERRUPT.mask & 0x1F);
    TOUCH_KEYS.clear(0b11 << 5);
    I2C_PADS.set(0xC0);
    SPI3_CONTROL_1.write(0x10);
    SPI3_CONTROL_2.write(0x01);
    // A UART that loops back on itself leaves its pads alone.
    UART2_FORMAT.write(LOOP_MODE);
    // The link address only suggests which board this is.
    for pin in [Pin::TXD2, Pin::MOSI3, config::BUZZER] {
        pin.drive(false);
    }
}

/// A general-purpose pin. No interrupt handler changes one, so the shared registers need no lock.
#[derive(Clone, Copy)]
pub struct Pin {
    direction: Register<u8>,
    input: Register<u8>,
    output: Register<u8>,
    mask: u8,
}

impl Pin {
    pub const SCL: Self = Self {
        direction: I2C_DIRECTION,
        input: I2C_LEVEL,
        output: I2C_LEVEL,
        mask: 1 << 0,
    };
    pub const SDA: Self = Self {
        mask: 1 << 1,
        ..Self::SCL
    };
    pub const MOSI3: Self = Self {
        direction: SPI3_DIRECTION,
        input: SPI3_LEVEL,
        output: SPI3_LEVEL,
        mask: 1 << 1,
    };
    pub const MISO3: Self = Self {
        mask: 1 << 0,
        ..Self::MOSI3
    };
    pub const TXD2: Self = Self {
        direction: UART2_DIRECTION,
        input: UART2_LEVEL,
        output: UART2_LEVEL,
        mask: 1 << 1,
    };
    pub const SS3: Self = Self {
        mask: 1 << 3,
        ..Self::MOSI3
    };

    /// GINT0 to GINT15.
    pub const fn gint(number: u8) -> Self {
        let mask = 1 << (number % 8);
        match number {
            0..8 => Self {
                direction: LOW_GINT_DIRECTION,
                input: LOW_GINT_INPUT,
                output: LOW_GINT_OUTPUT,
                mask,
            },
            8..16 => Self {
                direction: HIGH_GINT_DIRECTION,
                input: HIGH_GINT_INPUT,
                output: HIGH_GINT_OUTPUT,
                mask,
            },
            _ => panic!("the pins are GINT0 to GINT15"),
        }
    }

    /// Sets the level of a pin that is already an output.
    // The controller's chip select comes here four times in the 2 microseconds of a register write.
    #[inline(always)]
    pub fn set(self, high: bool) {
        self.output
            .modify(self.mask, if high { self.mask } else { 0 });
    }

    /// Makes it an output at this level.
    pub fn drive(self, high: bool) {
        self.set(high);
        self.direction.set(self.mask);
    }

    /// Makes it an input.
    pub fn float(self) {
        self.direction.clear(self.mask);
    }

    pub fn is_high(self) -> bool {
        self.input.read() & self.mask != 0
    }
}
