//! The 256 one-byte registers of CA-CF.

use uarttft_protocol::Opcode;

use crate::fault::{Fault, Result};

pub(crate) struct Registers {
    values: [u8; 256],
    selected: u8,
}

impl Registers {
    pub(crate) const fn new() -> Self {
        Self {
            values: [0; 256],
            selected: 0,
        }
    }

    pub(crate) fn read(&self) -> u8 {
        self.values[usize::from(self.selected)]
    }

    /// Selects a register, and reads it.
    pub(crate) fn select(&mut self, register: u8) -> u8 {
        self.selected = register;
        self.read()
    }

    pub(crate) fn change(&mut self, opcode: Opcode, parameter: u8) -> Result {
        match opcode {
            Opcode::SELECT_REGISTER => self.selected = parameter,
            Opcode::WRITE_REGISTER => self.values[usize::from(self.selected)] = parameter,
            _ => {
                let value = &mut self.values[usize::from(parameter)];
                let step = if opcode == Opcode::INCREMENT { 1 } else { -1 };
                *value = value.checked_add_signed(step).ok_or(Fault::BadParameter)?;
            }
        }
        Ok(())
    }
}
