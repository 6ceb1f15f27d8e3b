//! The buzzer, the amplifier and the RS-485 transceiver.

use super::Soc;
use crate::Setup;

const SPI3: u32 = 0x4001_2000;
const UART2_FORMAT: u32 = 0x4001_4003;
const UART2_LEVEL: u32 = 0x4001_4008;
const UART2_DIRECTION: u32 = 0x4001_400B;

/// The pads of SPI3, by their bits.
const MISO3: u32 = 0;
const MOSI3: u32 = 1;
pub(super) const SS3: u32 = 3;

/// How the board is built.
pub(super) struct Wiring {
    /// As for the vendor's 2024 firmware: a buzzer on MOSI3, and an amplifier that is always on.
    /// The board of 2023 has its buzzer on TXD2, and enables its amplifier with MOSI3.
    is_2024: bool,
    has_rs485: bool,
    pub(super) usb_is_dead: bool,
}

impl Wiring {
    /// `origin` is where the board's bootloader starts the firmware.
    pub(super) fn new(setup: &Setup, origin: u32) -> Self {
        Self {
            is_2024: origin == 0x0800_A000,
            has_rs485: setup.rs485,
            usb_is_dead: setup.dead_usb,
        }
    }
}

impl Soc {
    pub(crate) fn amplifier_is_on(&self) -> bool {
        self.wiring.is_2024 || self.spi3_drives_high(MOSI3)
    }

    /// Either board's buzzer counts, since the link address only suggests which board it is.
    pub(crate) fn buzzer_is_on(&self) -> bool {
        // Left alone, a UART's output idles high.
        let txd2_is_low = self.regs.bit(UART2_FORMAT, 7)
            && self.regs.bit(UART2_DIRECTION, 1)
            && !self.regs.bit(UART2_LEVEL, 1);
        !txd2_is_low || (self.wiring.is_2024 && self.spi3_drives_high(MOSI3))
    }

    /// Whether the transceiver drives the line, if there is one.
    pub(super) fn rs485_driver(&self) -> Option<bool> {
        self.wiring.has_rs485.then(|| self.spi3_drives_high(MISO3))
    }

    pub(super) fn spi3_drives_high(&self, pad: u32) -> bool {
        let is_gpio =
            pad == SS3 || (self.regs.has(SPI3 + 2, 0x50, 0x10) && self.regs.bit(SPI3 + 3, 0));
        is_gpio && self.regs.bit(SPI3 + 0x0A, pad) && self.regs.bit(SPI3 + 0x0E, pad)
    }
}
