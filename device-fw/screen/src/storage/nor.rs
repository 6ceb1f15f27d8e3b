//! Identifying, erasing and programming the NOR flash.

use embedded_hal::spi::Operation;
use uarttft_image::{Flash, limits::FLASH_SIZES};
use uarttft_protocol::variable::service::EraseUnit;

use super::hardware::{Hardware, SMALL_CHIP};
use crate::{
    board::Board,
    util::fault::{Fault, Result, unless_refused},
};

/// The least that can be erased.
pub(crate) const SECTOR: u32 = 4096;
/// One program command must stay within a page.
const PAGE: u32 = 256;
/// A block erase takes up to 2 s.
const BUSY_US: u32 = 2_500_000;
/// The pause between two looks at the status. It is short because an upload waits for each page,
/// which takes 700 µs.
const BUSY_POLL_US: u32 = 50;

const PROGRAM: u8 = 0x02;
const STATUS: u8 = 0x05;
const WRITE_ENABLE: u8 = 0x06;
const ERASE_SECTOR: u8 = 0x20;
const JEDEC_ID: u8 = 0x9F;
const FOUR_BYTE_ADDRESSES: u8 = 0xB7;
const ERASE_BLOCK: u8 = 0xD8;
const STATUS_BUSY: u8 = 0x01;

impl<B: Board> Hardware<B> {
    /// Resets the controller, and finds out how large the flash is.
    pub(crate) fn reset(&mut self) -> Result {
        (self.capacity, self.kept_address, self.is_busy) = (0, None, false);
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
        for _ in 0..BUSY_US / BUSY_POLL_US {
            if self.status()? & STATUS_BUSY == 0 {
                return Ok(());
            }
            self.board.delay_us(BUSY_POLL_US);
        }
        Err(Fault::BadFlash)
    }

    /// Waits for the erase or program that was started last. Every use of the flash begins with this.
    pub(super) fn finish_change(&mut self) -> Result {
        if core::mem::take(&mut self.is_busy) {
            self.wait_until_ready()?;
        }
        Ok(())
    }

    fn start_change(&mut self, command: u8, address: u32, data: &[u8]) -> Result {
        self.finish_change()?;
        self.kept_address = None;
        self.transaction(&[WRITE_ENABLE], Operation::Write(&[]))?;
        self.addressed(command, address, Operation::Write(data))?;
        self.is_busy = true;
        Ok(())
    }

    /// Returns while the chip is still erasing.
    pub(crate) fn start_erase(&mut self, address: u32, unit: EraseUnit) -> Result {
        let command = match unit {
            EraseUnit::Sector => ERASE_SECTOR,
            EraseUnit::Block => ERASE_BLOCK,
        };
        self.start_change(command, address, &[])
    }

    pub(crate) fn erase_sector(&mut self, address: u32) -> Result {
        self.start_erase(address, EraseUnit::Sector)?;
        self.finish_change()
    }

    /// Programs `data` and reads it back. Bits that would need an erase first are refused.
    pub(crate) fn program(&mut self, address: u32, data: &[u8]) -> Result {
        let mut stored = [0; PAGE as usize];
        for (address, piece) in pages(address, data) {
            let stored = stored.get_mut(..piece.len()).unwrap_or_default();
            self.read(address, stored)?;
            if stored != piece {
                if stored.iter().zip(piece).any(|(old, new)| old & new != *new) {
                    return Err(Fault::BadFlash);
                }
                self.start_change(PROGRAM, address, piece)?;
                self.read(address, stored)?;
                if stored != piece {
                    return Err(Fault::BadFlash);
                }
            }
        }
        Ok(())
    }

    /// Programs `data` with no reading before or after, for a host that verifies it by checksum.
    pub(crate) fn program_erased(&mut self, address: u32, data: &[u8]) -> Result {
        pages(address, data)
            .filter(|(_, piece)| piece.iter().any(|&byte| byte != 0xFF))
            .try_for_each(|(address, piece)| self.start_change(PROGRAM, address, piece))?;
        self.finish_change()
    }
}

/// Cuts `data` where the chip's pages end, and gives each piece with its address.
fn pages(mut address: u32, mut data: &[u8]) -> impl Iterator<Item = (u32, &[u8])> {
    core::iter::from_fn(move || {
        let length = data.len().min((PAGE - address % PAGE) as usize);
        let piece = data.split_off(..length).filter(|_| length > 0)?;
        let start = address;
        address = address.wrapping_add(length as u32);
        Some((start, piece))
    })
}
