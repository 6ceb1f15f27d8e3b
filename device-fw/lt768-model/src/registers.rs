//! The register file, and its fields by name. Numbers are those of the LT7680 datasheet, chapter 13.

use std::ops::{Index, IndexMut, Range};

use crate::pixel::{self, Format};
use crate::ram::Image;

#[rustfmt::skip]
const RESET_VALUES: &[(u8, u8)] = &[
    (0x01, 0xC8), (0x05, 0x14), (0x06, 60), (0x07, 0x14), (0x08, 133), (0x09, 0x14), (0x0A, 133),
    (0x10, 0x04), (0x11, 0x05), (0x13, 0x03), (0x14, 0x4F), (0x16, 0x03), (0x17, 0x06), (0x18, 0x1F),
    (0x1A, 0xDF), (0x1B, 0x01), (0x1C, 0x15), (0x1E, 0x0B), (0x3E, 0x07), (0x86, 0x22), (0xB9, 0x0C),
    (0xBB, 0x03), (0xD2, 0xFF), (0xD3, 0xFF), (0xD4, 0xFF), (0xDF, 0x03), (0xE0, 0x28), (0xE1, 0x03),
    (0xF0, 0xFF), (0xF3, 0xFF), (0xF5, 0xFF),
];

#[derive(Clone)]
pub(crate) struct Registers([u8; 256]);

/// The active window.
#[derive(Clone, Debug)]
pub(crate) struct Window {
    pub(crate) columns: Range<usize>,
    pub(crate) rows: Range<usize>,
}

impl Default for Registers {
    fn default() -> Self {
        let mut registers = Self([0; 256]);
        for &(register, value) in RESET_VALUES {
            registers[register] = value;
        }
        registers
    }
}

impl Index<u8> for Registers {
    type Output = u8;
    fn index(&self, register: u8) -> &u8 {
        &self.0[usize::from(register)]
    }
}

impl IndexMut<u8> for Registers {
    fn index_mut(&mut self, register: u8) -> &mut u8 {
        &mut self.0[usize::from(register)]
    }
}

impl Registers {
    pub(crate) fn bit(&self, register: u8, bit: u8) -> bool {
        self[register] >> bit & 1 != 0
    }

    pub(crate) fn value(&self, first: u8, len: usize) -> usize {
        pixel::from_bytes(&self.0[usize::from(first)..][..len]) as usize
    }

    pub(crate) fn set_value(&mut self, first: u8, len: usize, value: usize) {
        self.0[usize::from(first)..][..len].copy_from_slice(&value.to_le_bytes()[..len]);
    }

    /// Two coordinates of 13 bits.
    pub(crate) fn pair(&self, first: u8) -> (usize, usize) {
        (
            self.value(first, 2) & 0x1FFF,
            self.value(first + 2, 2) & 0x1FFF,
        )
    }

    pub(crate) fn set_pair(&mut self, first: u8, (x, y): (usize, usize)) {
        self.set_value(first, 2, x);
        self.set_value(first + 2, 2, y);
    }

    /// An address followed by a stride. The low two bits of each do not exist.
    pub(crate) fn image(&self, first: u8, format: Format) -> Image {
        Image {
            address: self.value(first, 4) & !3,
            stride: self.value(first + 4, 2) & 0x3FFC,
            format,
        }
    }

    pub(crate) fn canvas(&self) -> Image {
        self.image(0x50, Format::from_field(self[0x5E]))
    }

    pub(crate) fn is_linear(&self) -> bool {
        self.bit(0x5E, 2)
    }

    pub(crate) fn is_text_mode(&self) -> bool {
        self.bit(0x03, 2) && !self.is_linear()
    }

    pub(crate) fn window(&self) -> Window {
        let (x, y) = self.pair(0x56);
        let (width, height) = (self.value(0x5A, 2) & 0x3FFF, self.value(0x5C, 2) & 0x3FFF);
        Window {
            columns: x..x + width,
            rows: y..y + height,
        }
    }

    pub(crate) fn color(&self, first: u8, format: Format) -> u32 {
        format.pack([self[first], self[first + 1], self[first + 2]])
    }

    pub(crate) fn foreground(&self, format: Format) -> u32 {
        self.color(0xD2, format)
    }

    pub(crate) fn background(&self, format: Format) -> u32 {
        self.color(0xD5, format)
    }

    pub(crate) fn panel_size(&self) -> (usize, usize) {
        (
            (self.value(0x14, 1) + 1) * 8 + (self.value(0x15, 1) & 0xF),
            (self.value(0x1A, 2) & 0x7FF) + 1,
        )
    }
}
