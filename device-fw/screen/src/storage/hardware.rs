//! The board, the controller, and reading the NOR flash behind one of them.

use embedded_hal::spi::{Operation, SpiDevice};
use lt768::{Lt768, Size, Spot};
use uarttft_image::{Error, Flash, List, Record, map};

use crate::{
    board::{Board, Memory},
    features,
    util::{
        fault::{Fault, Result},
        table::at_most,
    },
};

const READ: u8 = 0x03;
/// What three address bytes reach.
pub(super) const SMALL_CHIP: u32 = 16 << 20;
/// With its four command bytes, this much fills the controller's FIFO a whole number of times.
const KEPT_BYTES: usize = if features::ROOMY { 252 } else { 0 };
/// The same holds for this much.
const STREAMED_BYTES: usize = if features::ROOMY { 1020 } else { 124 };

/// Everything physical. The flash usually hangs behind the controller, so the two have one owner.
pub(crate) struct Hardware<B: Board> {
    pub controller: Lt768<B::Bus>,
    pub board: B,
    /// The size of the flash in bytes, or 0 if no NOR flash answers.
    pub(super) capacity: u32,
    /// Its JEDEC ID: the maker, the family, and the size as a power of two.
    pub(super) flash_id: [u8; 3],
    /// Where in the flash `kept` was read from, while it is still true.
    pub(super) kept_address: Option<u32>,
    kept: [u8; KEPT_BYTES],
    /// The flash may still be erasing or programming.
    pub(super) is_busy: bool,
}

impl<B: Board> Hardware<B> {
    pub(crate) const fn new(board: B, controller: Lt768<B::Bus>) -> Self {
        Self {
            board,
            controller,
            capacity: 0,
            flash_id: [0; 3],
            kept_address: None,
            kept: [0; KEPT_BYTES],
            is_busy: false,
        }
    }

    pub(crate) fn memory(&mut self) -> Memory<'_> {
        Memory(
            self.board
                .variables()
                .into()
                .filter(|_| features::VARIABLES),
        )
    }

    pub(crate) fn capacity(&self) -> u32 {
        self.capacity
    }

    pub(crate) fn flash_id(&self) -> [u8; 3] {
        self.flash_id
    }

    /// Where the space for images ends, and the settings begin.
    pub(crate) fn usable(&self) -> u32 {
        self.capacity.saturating_sub(map::RESERVED_TAIL)
    }

    /// Refuses what a record says lies outside the chip, which is also what an erased record says.
    pub(crate) fn check_range(&self, address: u32, length: u32) -> Result {
        if address.saturating_add(length) <= self.capacity {
            Ok(())
        } else {
            Err(Fault::BadFlash)
        }
    }

    /// Selects the flash, sends `command`, and then reads or writes `data`.
    pub(super) fn transaction(&mut self, command: &[u8], data: Operation<'_, u8>) -> Result {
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

    /// A [`transaction`](Self::transaction) whose command has an address, as wide as the chip needs.
    pub(super) fn addressed(
        &mut self,
        command: u8,
        address: u32,
        data: Operation<'_, u8>,
    ) -> Result {
        self.finish_change()?;
        let [a, b, c, d] = address.to_be_bytes();
        if self.capacity > SMALL_CHIP {
            self.transaction(&[command, a, b, c, d], data)
        } else {
            self.transaction(&[command, b, c, d], data)
        }
    }

    /// Reads one record of a list. An index beyond the list is the image's fault.
    pub(crate) fn item<I: Record>(&mut self, list: List, index: u16) -> Result<I> {
        if index >= list.count {
            return Err(Fault::BadFlash);
        }
        Ok(self.nth(list.address, index.into())?)
    }

    /// The first generation's module block. Without a flash chip it reads as blank.
    pub(crate) fn module_block(&mut self) -> Result<[u8; map::Module::SIZE]> {
        let mut module = [0xFF; map::Module::SIZE];
        if self.capacity > 0 {
            self.read(map::MODULE, &mut module)?;
        }
        Ok(module)
    }

    /// Serves later reads of the bytes at `address` from RAM.
    pub(crate) fn keep(&mut self, address: u32) -> Result {
        if features::ROOMY {
            let mut bytes = [0; KEPT_BYTES];
            self.read(address, &mut bytes)?;
            (self.kept_address, self.kept) = (Some(address), bytes);
        }
        Ok(())
    }

    fn kept(&self, address: u32, length: usize) -> Option<&[u8]> {
        let offset = address.checked_sub(self.kept_address?)?;
        self.kept.get(offset as usize..)?.get(..length)
    }

    /// Hands `length` bytes of flash to `take`, a piece at a time. Only the last piece can be odd.
    pub(crate) fn stream(
        &mut self,
        address: u32,
        length: u32,
        take: &mut dyn FnMut(&mut Self, &[u8]) -> Result,
    ) -> Result {
        let mut buffer = [0; STREAMED_BYTES];
        let mut done = 0;
        while done < length {
            let piece = at_most(&mut buffer, (length - done) as usize);
            self.read(address.wrapping_add(done), piece)?;
            take(self, piece)?;
            done += piece.len() as u32;
        }
        Ok(())
    }

    /// Copies pixels from flash to display RAM. Their rows start `stride` pixels apart.
    pub(crate) fn load(&mut self, address: u32, stride: u16, to: Spot, size: Size) -> Result {
        if size.is_empty() {
            return Ok(());
        }
        let depth = to.surface.depth.bytes();
        let (row, pitch) = (u32::from(size.width) * depth, u32::from(stride) * depth);
        let rows = u32::from(size.height);
        self.check_range(address, (rows - 1) * pitch + row)?;
        self.finish_change()?;
        self.board.keep_alive();
        if self.controller.chip().has_flash_port() {
            return Ok(self.controller.load(address, stride, to, size)?);
        }

        // Without DMA the pixels pass through the MCU. Rows that adjoin are read in one run.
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
        if let Some(kept) = self.kept(address, bytes.len()) {
            bytes.copy_from_slice(kept);
            return Ok(());
        }
        self.addressed(READ, address, Operation::Read(bytes))
            .map_err(|_| Error::Unreadable)
    }
}
