//! The board, the controller, and the NOR flash behind one of them.

use embedded_hal::spi::{Operation, SpiDevice};
use lt768::{Lt768, Size, Spot};
use uarttft_image::{Error, Flash, List, Record, map};

use crate::{
    Board,
    fault::{Fault, Result, unless_refused},
};

pub(crate) const SECTOR: u32 = 4096;
const PAGE: u32 = 256;
/// What three address bytes reach.
const SMALL_CHIP: u32 = 16 << 20;
/// A sector erase takes up to 400 ms.
const BUSY_POLLS: u32 = 5000;
const BUSY_POLL_US: u32 = 200;
/// A binding.
const LONGEST_ITEM: usize = 32;
const KEPT_BYTES: usize = if cfg!(feature = "roomy") { 252 } else { 0 };

mod nor {
    pub(super) const PROGRAM: u8 = 0x02;
    pub(super) const READ: u8 = 0x03;
    pub(super) const STATUS: u8 = 0x05;
    pub(super) const WRITE_ENABLE: u8 = 0x06;
    pub(super) const ERASE_SECTOR: u8 = 0x20;
    pub(super) const JEDEC_ID: u8 = 0x9F;
    pub(super) const FOUR_BYTE_ADDRESSES: u8 = 0xB7;
}

#[repr(C)] // With the controller first, a pointer to this is one to the controller.
pub(crate) struct Hardware<B: Board> {
    pub controller: Lt768<B::Bus>,
    pub board: B,
    /// 0 if no NOR flash answers.
    capacity: u32,
    /// A copy of the flash from this address.
    kept: (Option<u32>, [u8; KEPT_BYTES]),
}

impl<B: Board> Hardware<B> {
    pub(crate) const fn new(board: B, controller: Lt768<B::Bus>) -> Self {
        Self {
            board,
            controller,
            capacity: 0,
            kept: (None, [0; KEPT_BYTES]),
        }
    }

    pub(crate) fn capacity(&self) -> u32 {
        self.capacity
    }

    /// Resets the controller, and finds out how large the flash is.
    pub(crate) fn reset(&mut self) -> Result {
        (self.capacity, self.kept.0) = (0, None);
        self.board.reset_controller(self.controller.bus_mut());
        self.controller.probe(&mut self.board)?;
        // An erase may have outlasted a restart. An empty socket reads as busy for ever.
        if self.status()? != 0xFF {
            unless_refused(self.wait_until_ready())?;
        }
        let mut id = [0; 3];
        self.transaction(&[nor::JEDEC_ID], Operation::Read(&mut id))?;
        self.capacity = match id {
            [0x00 | 0xFF, ..] => 0,
            [_, _, power @ 0x12..=0x20] => 1 << power.min(0x19),
            _ => 0,
        };
        if self.capacity > SMALL_CHIP {
            self.transaction(&[nor::FOUR_BYTE_ADDRESSES], Operation::Write(&[]))?;
        }
        self.controller.flash_setup_mut().four_byte_addresses = self.capacity > SMALL_CHIP;
        Ok(())
    }

    /// Refuses what a record says lies outside the chip, which is also what an erased record says.
    pub(crate) fn check_range(&self, address: u32, length: u32) -> Result {
        if address.saturating_add(length) <= self.capacity {
            Ok(())
        } else {
            Err(Fault::BadFlash)
        }
    }

    fn transaction(&mut self, command: &[u8], data: Operation<'_, u8>) -> Result {
        self.board.keep_alive();
        let operations = &mut [Operation::Write(command), data];
        if self.controller.chip().has_flash_port() {
            Ok(self.controller.flash_port().transaction(operations)?)
        } else {
            self.board
                .flash_transaction(operations)
                .map_err(|_| Fault::Hardware)
        }
    }

    fn addressed(&mut self, command: u8, address: u32, data: Operation<'_, u8>) -> Result {
        let [a, b, c, d] = address.to_be_bytes();
        if self.capacity > SMALL_CHIP {
            self.transaction(&[command, a, b, c, d], data)
        } else {
            self.transaction(&[command, b, c, d], data)
        }
    }

    fn status(&mut self) -> Result<u8> {
        let mut status = [0];
        self.transaction(&[nor::STATUS], Operation::Read(&mut status))?;
        Ok(status[0])
    }

    fn wait_until_ready(&mut self) -> Result {
        for _ in 0..BUSY_POLLS {
            if self.status()? & 1 == 0 {
                return Ok(());
            }
            self.board.delay_us(BUSY_POLL_US);
        }
        Err(Fault::BadFlash)
    }

    fn modify(&mut self, command: u8, address: u32, data: &[u8]) -> Result {
        self.kept.0 = None;
        self.transaction(&[nor::WRITE_ENABLE], Operation::Write(&[]))?;
        self.addressed(command, address, Operation::Write(data))?;
        self.wait_until_ready()
    }

    pub(crate) fn erase_sector(&mut self, address: u32) -> Result {
        self.modify(nor::ERASE_SECTOR, address, &[])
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
                self.modify(nor::PROGRAM, address, piece)?;
                self.read(address, stored)?;
                if stored != piece {
                    return Err(Fault::BadFlash);
                }
            }
            (address, data) = (address + piece.len() as u32, rest);
        }
        Ok(())
    }

    #[inline(never)]
    fn read_item(&mut self, list: List, index: u16, bytes: &mut [u8]) -> Result {
        if index >= list.count {
            return Err(Fault::BadFlash);
        }
        Ok(self.read(
            list.address
                .wrapping_add(u32::from(index) * bytes.len() as u32),
            bytes,
        )?)
    }

    #[inline(always)]
    pub(crate) fn item<I: Record>(&mut self, list: List, index: u16) -> Result<I> {
        let mut buffer = [0; LONGEST_ITEM];
        self.read_item(list, index, &mut buffer[..I::SIZE])?;
        I::read(&mut buffer.as_slice()).ok_or(Fault::BadFlash)
    }

    /// Without a flash chip it reads as blank.
    pub(crate) fn module_block(&mut self) -> Result<[u8; map::Module::SIZE]> {
        let mut module = [0xFF; map::Module::SIZE];
        if self.capacity > 0 {
            self.read(map::MODULE, &mut module)?;
        }
        Ok(module)
    }

    /// Serves later reads of the bytes at `address` from RAM.
    pub(crate) fn keep(&mut self, address: u32) -> Result {
        let mut bytes = [0; KEPT_BYTES];
        self.read(address, &mut bytes)?;
        self.kept = (Some(address), bytes);
        Ok(())
    }

    /// Hands `length` bytes of flash to `take`, a piece at a time.
    pub(crate) fn stream(
        &mut self,
        address: u32,
        length: u32,
        take: &mut dyn FnMut(&mut Self, &[u8]) -> Result,
    ) -> Result {
        // With its four command bytes, this much fills the controller's FIFO a whole number of times.
        let mut buffer = [0; 124];
        let mut done = 0;
        while done < length {
            let piece = &mut buffer[..(length - done).min(124) as usize];
            self.read(address.wrapping_add(done), piece)?;
            take(self, piece)?;
            done += piece.len() as u32;
        }
        Ok(())
    }

    /// Copies pixels from flash to display RAM. Their rows start `stride` pixels apart.
    pub(crate) fn load(&mut self, address: u32, stride: u16, to: Spot, size: Size) -> Result {
        let depth = to.surface.depth.bytes();
        let (row, pitch, rows) = (
            u32::from(size.width) * depth,
            u32::from(stride) * depth,
            u32::from(size.height),
        );
        if size.is_empty() {
            return Ok(());
        }
        self.check_range(address, (rows - 1) * pitch + row)?;
        self.board.keep_alive();
        if self.controller.chip().has_flash_port() {
            return Ok(self.controller.load(address, stride, to, size)?);
        }
        self.controller.begin_write(to, size)?;
        let (run, runs) = if row == pitch {
            (row * rows, 1)
        } else {
            (row, rows)
        };
        for index in 0..runs {
            self.stream(address + index * pitch, run, &mut |own, bytes| {
                Ok(own.controller.write_pixels(bytes)?)
            })?;
        }
        Ok(self.controller.finish_write()?)
    }
}

impl<B: Board> Flash for Hardware<B> {
    fn read(&mut self, address: u32, bytes: &mut [u8]) -> core::result::Result<(), Error> {
        self.check_range(address, bytes.len() as u32)
            .map_err(|_| Error::Malformed)?;
        let offset = self
            .kept
            .0
            .and_then(|start| address.checked_sub(start))
            .filter(|_| cfg!(feature = "roomy"));
        if let Some(kept) =
            offset.and_then(|offset| self.kept.1.get(offset as usize..)?.get(..bytes.len()))
        {
            bytes.copy_from_slice(kept);
            return Ok(());
        }
        self.addressed(nor::READ, address, Operation::Read(bytes))
            .map_err(|_| Error::Unreadable)
    }
}
