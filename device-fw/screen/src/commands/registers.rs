//! The 256 one-byte registers of opcodes CA to CF.

use crate::util::fault::{Fault, Result};

pub(super) struct Registers {
    values: [u8; 256],
    selected: u8,
}

impl Registers {
    pub(super) const fn new() -> Self {
        Self {
            values: [0; 256],
            selected: 0,
        }
    }

    pub(super) fn select(&mut self, register: u8) {
        self.selected = register;
    }

    pub(super) fn read(&self) -> u8 {
        self.values[usize::from(self.selected)]
    }

    pub(super) fn write(&mut self, value: u8) {
        self.values[usize::from(self.selected)] = value;
    }

    /// A register does not wrap: a page number that did would jump to the other end.
    pub(super) fn add(&mut self, register: u8, step: i8) -> Result {
        let value = &mut self.values[usize::from(register)];
        *value = value.checked_add_signed(step).ok_or(Fault::BadParameter)?;
        Ok(())
    }
}
