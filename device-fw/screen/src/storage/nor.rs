//! Identifying, erasing and programming the NOR flash.

use embedded_hal::spi::Operation;
use uarttft_image::{Flash, limits::FLASH_SIZES};

use super::hardware::{Hardware, SMALL_CHIP};
use crate::{
    board::Board,
    util::fault::{Fault, Result, unless_refused},
};

/// The least that can be erased.
pub(crate) const SECTOR: u32 = 4096;
/// One program command must stay within a page.
const PAGE: u32 = 256;
/// Together a second. A sector erase takes up to 400 ms.
const BUSY_POLLS: u32 = 5000;
const BUSY_POLL_US: u32 = 200;

const PROGRAM: u8 = 0x02;
const STATUS: u8 = 0x05;
const WRITE_ENABLE: u8 = 0x06;
const ERASE_SECTOR: u8 = 0x20;
const JEDEC_ID: u8 = 0x9F;
const FOUR_BYTE_ADDRESSES: u8 = 0xB7;
const STATUS_BUSY: u8 = 0x01;

impl<B: Board> Hardware<B> {
    /// Resets the controller, and finds out how large the flash is.
    pub(crate) fn reset(&mut self) -> Result {
        (self.capacity, self.kept_address) = (0, None);
        self.board.reset_controller(self.controller.bus_mut());
        self.controller.probe(&mut self.board)?;
        // An erase may have outlasted a restart. An empty socket reads as busy for ever.
        if self.status()? != 0xFF {
            unless_refused(self.wait_until_ready())?;
        }
        let mut id = [0; 3];
        self.transaction(&[JEDEC_ID], Operation::Read(&mut id))?;
        self.flash_id = id;
        // The last byte is the size as a power of two. Of a larger chip only the start is used.
        self.capacity = match id {
            [0x00 | 0xFF, ..] => 0,
            [_, _, power @ 0x12..=0x20] => 1 << u32::from(power).min(FLASH_SIZES.end().ilog2()),
            _ => 0,
        };
        if self.capacity > SMALL_CHIP {
            self.transaction(&[FOUR_BYTE_ADDRESSES], Operation::Write(&[]))?;
        }
        self.controller.flash_setup_mut().four_byte_addresses = self.capacity > SMALL_CHIP;
        Ok(())
    }

    fn status(&mut self) -> Result<u8> {
        let mut status = [0];
        self.transaction(&[STATUS], Operation::Read(&mut status))?;
        Ok(status[0])
    }

    fn wait_until_ready(&mut self) -> Result {
        for _ in 0..BUSY_POLLS {
            if self.status()? & STATUS_BUSY == 0 {
                return Ok(());
            }
            self.board.delay_us(BUSY_POLL_US);
        }
        Err(Fault::BadFlash)
    }

    fn modify(&mut self, command: u8, address: u32, data: &[u8]) -> Result {
        self.kept_address = None;
        self.transaction(&[WRITE_ENABLE], Operation::Write(&[]))?;
        self.addressed(command, address, Operation::Write(data))?;
        self.wait_until_ready()
    }

    pub(crate) fn erase_sector(&mut self, address: u32) -> Result {
        self.modify(ERASE_SECTOR, address, &[])
    }

    /// Programs `data` and reads it back. Bits that would need an erase first are refused.
    pub(crate) fn program(&mut self, mut address: u32, mut data: &[u8]) -> Result {
        let mut stored = [0; PAGE as usize];
        while !data.is_empty() {
            let (piece, rest) = data.split_at(data.len().min((PAGE - address % PAGE) as usize));
            let stored = &mut stored[..piece.len()];
            self.read(address, stored)?;
            if stored != piece {
                if stored.iter().zip(piece).any(|(old, new)| old & new != *new) {
                    return Err(Fault::BadFlash);
                }
                self.modify(PROGRAM, address, piece)?;
                self.read(address, stored)?;
                if stored != piece {
                    return Err(Fault::BadFlash);
                }
            }
            (address, data) = (address + piece.len() as u32, rest);
        }
        Ok(())
    }
}
