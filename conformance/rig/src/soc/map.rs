//! The registers that are known to exist, and plain storage for them.

use std::ops::{Index, IndexMut};

/// The width in bytes at which the register at `address` must be accessed.
pub(super) fn width(address: u32) -> Option<usize> {
    Some(match (address >> 12, address & 0xFFF) {
        // Factory data, pad functions, reset, and the flash controller without its means to write.
        (0x08200, 0xA4 | 0xC0 | 0xC4 | 0xC8)
        | (0x40000, 0x0C | 0x1C)
        | (0x40001, 0x14)
        | (0x40002, 0) => 4,
        (0x40003, 0x800 | 0x804 | 0x808) | (0x40023, 0x74) => 4,
        // Clocks and power, and the caches.
        (
            0x40004,
            0x08 | 0x0C | 0x18 | 0x1C | 0x20 | 0x24 | 0x2C | 0x30 | 0x50 | 0x54 | 0x5C | 0x68,
        ) => 4,
        (0x40051 | 0x40055, 0x00 | 0x20 | 0x24 | 0x80) => 4,
        // The watchdog, TC and the PITs.
        (0x40005, 0 | 2 | 6) | (0x40006..=0x40008, 0) => 2,
        (0x40007 | 0x40008, 4) => 4,
        // SPI, the UART, the I2C pads, PWM and the edge ports.
        (0x40010..=0x40012, 0..=3 | 6 | 7 | 0x0A | 0x0B | 0x0E) | (0x40011, 0x12) => 1,
        (0x40011, 0x16) => 2,
        (0x40013, 0..=3 | 5 | 6 | 0x0A | 0x0E | 0x13) | (0x40017, 8..=0x0A) => 1,
        (0x40014, 3 | 8 | 0x0B) => 1,
        (0x40018, 0 | 9 | 0x6C..=0x6E) | (0x40019 | 0x4001A, 3..=6) => 1,
        (0x40018, 4 | 0x18 | 0x1C) => 4,
        // The DAC, the calendar and USB.
        (0x40021, 0 | 4 | 0x14) | (0x40035, 0 | 4 | 0x10 | 0x14 | 0x1C) => 4,
        (0x40001, 6) => 2,
        (0x4004C, 0..=0x0B | 0x0E | 0x10..=0x19 | 0x20 | 0x24 | 0x28 | 0x2C | 0x62..=0x67) => 1,
        // The core: SysTick, the NVIC, and ICSR, VTOR, AIRCR, SCR and CPACR.
        (
            0xE000E,
            0x10 | 0x100 | 0x104 | 0x180 | 0x184 | 0x200 | 0x204 | 0x280 | 0x284 | 0xD04 | 0xD08
            | 0xD0C | 0xD10 | 0xD88,
        ) => 4,
        (0xE000E, 0x400..0x440) => 1,
        _ => return None,
    })
}

/// Reset values are unknown, so these are the ones that would hurt a firmware that relied on zero.
#[rustfmt::skip]
const LEFTOVERS: &[(u32, u32)] = &[
    (0x4000_001C, 0x12), (0x4002_3074, 0x60), (0x4000_402C, 0x3E00_0000), (0x4000_1006, 0xFF),
    (0x4000_4008, 3), (0x4000_400C, 3), (0x4000_4050, 0x8000), (0x4000_5000, 1), (0x4000_6000, 1),
    (0x4001_0002, 0x50), (0x4001_000A, 0x0E), (0x4001_1002, 0x03), (0x4001_3003, 0x92), (0x4001_300E, 0xC0),
];

pub(super) struct Registers(Vec<u32>);

impl Default for Registers {
    fn default() -> Self {
        let mut registers = Self(vec![0; 0x8000]);
        for &(address, value) in LEFTOVERS {
            registers[address] = value;
        }
        registers
    }
}

/// Each known register gets a slot of its own from the low bits of its block and of its offset.
fn slot(address: u32) -> usize {
    let block = if address >> 28 == 4 {
        address >> 12 & 0x7F
    } else {
        0x7F
    };
    (block << 8 | address & 0xFF) as usize
}

impl Index<u32> for Registers {
    type Output = u32;
    fn index(&self, address: u32) -> &u32 {
        &self.0[slot(address)]
    }
}

impl IndexMut<u32> for Registers {
    fn index_mut(&mut self, address: u32) -> &mut u32 {
        &mut self.0[slot(address)]
    }
}

impl Registers {
    /// Whether the bits in `mask` equal `bits`.
    pub(super) fn has(&self, address: u32, mask: u32, bits: u32) -> bool {
        self[address] & mask == bits
    }

    pub(super) fn bit(&self, address: u32, bit: u32) -> bool {
        self[address] >> bit & 1 != 0
    }
}
