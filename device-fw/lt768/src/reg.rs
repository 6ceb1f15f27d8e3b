//! Register addresses (LT7680 datasheet, chapter 13). A wide value starts at its low byte.

pub(crate) const RESET: u8 = 0x00;
pub(crate) const CHIP_CONFIG: u8 = 0x01;
/// The bit of [`CHIP_CONFIG`] that enables the flash port.
pub(crate) const FLASH_PORT_ON: u8 = 0x02;
pub(crate) const MEMORY_ACCESS: u8 = 0x02;
pub(crate) const INPUT: u8 = 0x03;
pub(crate) const MEMORY_PORT: u8 = 0x04;
pub(crate) const PIXEL_PLL: u8 = 0x05;
pub(crate) const INTERRUPT_ENABLE: u8 = 0x0B;
pub(crate) const INTERRUPT_FLAGS: u8 = 0x0C;
pub(crate) const PULL_UPS: u8 = 0x0E;

pub(crate) const WINDOWS: u8 = 0x10;
pub(crate) const PIP_DEPTH: u8 = 0x11;
pub(crate) const DISPLAY: u8 = 0x12;
pub(crate) const MAIN_ADDRESS: u8 = 0x20;
pub(crate) const MAIN_STRIDE: u8 = 0x24;
pub(crate) const MAIN_ORIGIN: u8 = 0x26;
pub(crate) const PIP_POSITION: u8 = 0x2A;
pub(crate) const PIP_ADDRESS: u8 = 0x2E;
pub(crate) const PIP_STRIDE: u8 = 0x32;
pub(crate) const PIP_ORIGIN: u8 = 0x34;
pub(crate) const PIP_SIZE: u8 = 0x38;

pub(crate) const CURSORS: u8 = 0x3C;
pub(crate) const TEXT_CURSOR_BLINK: u8 = 0x3D;
pub(crate) const CURSOR_POSITION: u8 = 0x40;
pub(crate) const CURSOR_COLORS: u8 = 0x44;

pub(crate) const CANVAS_ADDRESS: u8 = 0x50;
pub(crate) const CANVAS_STRIDE: u8 = 0x54;
pub(crate) const WINDOW_ORIGIN: u8 = 0x56;
pub(crate) const WINDOW_SIZE: u8 = 0x5A;
pub(crate) const CANVAS_MODE: u8 = 0x5E;
pub(crate) const PORT_POSITION: u8 = 0x5F;
pub(crate) const TEXT_POSITION: u8 = 0x63;

pub(crate) const DRAW_POLYGON: u8 = 0x67;
pub(crate) const DRAW_CURVE: u8 = 0x76;
pub(crate) const RADII: u8 = 0x77;
pub(crate) const CENTER: u8 = 0x7B;
/// The fourth and fifth corners borrow the radius and centre registers.
pub(crate) const CORNERS: [u8; 5] = [0x68, 0x6C, 0x70, RADII, CENTER];

pub(crate) const PWM_PRESCALER: u8 = 0x84;
pub(crate) const PWM_MUX: u8 = 0x85;
pub(crate) const PWM_CONFIG: u8 = 0x86;
pub(crate) const PWM_COUNTS: u8 = 0x88;

pub(crate) const BTE_START: u8 = 0x90;
pub(crate) const BTE_OPERATION: u8 = 0x91;
pub(crate) const BTE_DEPTHS: u8 = 0x92;
pub(crate) const BTE_SOURCE_0: u8 = 0x93;
pub(crate) const BTE_SOURCE_1: u8 = 0x9D;
pub(crate) const BTE_TARGET: u8 = 0xA7;
pub(crate) const BTE_SIZE: u8 = 0xB1;
pub(crate) const BTE_OPACITY: u8 = 0xB5;

pub(crate) const DMA_START: u8 = 0xB6;
pub(crate) const DMA_FLASH: u8 = 0xB7;
pub(crate) const SPI_DATA: u8 = 0xB8;
pub(crate) const SPI_CONTROL: u8 = 0xB9;
pub(crate) const SPI_STATUS: u8 = 0xBA;
pub(crate) const SPI_DIVISOR: u8 = 0xBB;
pub(crate) const DMA_SOURCE: u8 = 0xBC;
pub(crate) const DMA_TARGET: u8 = 0xC0;
pub(crate) const DMA_SIZE: u8 = 0xC6;
pub(crate) const DMA_STRIDE: u8 = 0xCA;

pub(crate) const FONT: u8 = 0xCC;
pub(crate) const TEXT_SPACING: u8 = 0xD0;
pub(crate) const FOREGROUND: u8 = 0xD2;
pub(crate) const BACKGROUND: u8 = 0xD5;
pub(crate) const USER_FONT: u8 = 0xDB;

pub(crate) const POWER: u8 = 0xDF;
pub(crate) const SDRAM: u8 = 0xE0;
pub(crate) const SDRAM_CONTROL: u8 = 0xE4;
pub(crate) const GPIO_A: u8 = 0xF0;
pub(crate) const GPIO_C: u8 = 0xF3;
pub(crate) const GPIO_D: u8 = 0xF5;

/// Bits of the status register.
pub(crate) mod status {
    pub(crate) const WRITE_FIFO_FULL: u8 = 0x80;
    pub(crate) const WRITE_FIFO_EMPTY: u8 = 0x40;
    pub(crate) const READ_FIFO_EMPTY: u8 = 0x10;
    pub(crate) const BUSY: u8 = 0x08;
    pub(crate) const RAM_READY: u8 = 0x04;
    pub(crate) const INHIBITED: u8 = 0x02;
}

/// What the memory port feeds: bits 2:0 of [`INPUT`].
#[derive(Clone, Copy)]
pub(crate) enum Port {
    Pixels = 0,
    Cursor = 2,
    Palette = 3,
    Text = 4,
}
