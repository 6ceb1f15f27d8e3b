//! The lists of records of the pages that were shown last.
//!
//! The MCU reads the flash a hundred times more slowly than its RAM, and looks at some records on every tick.

use heapless::Vec;
use uarttft_image::{Flash, second::Span};

use crate::{
    board::Board,
    storage::Hardware,
    util::fault::{Fault, Result},
};

/// The rest of a longer list is left out. The vendor's firmware has room for 3072 and 4096 bytes.
const LONGEST: usize = 8192;
const MOST_LISTS: usize = 48;
/// What is [prepared](Lists::prepare) in one go, in under a millisecond.
const SLICE: usize = 252;

#[derive(Clone, Copy)]
struct Kept {
    list: Span,
    /// Where it starts in `bytes`, and how much of it has been read.
    start: u16,
    read: u16,
}

pub(in crate::pages) struct Lists {
    kept: Vec<Kept, MOST_LISTS>,
    /// Both lists of a page always fit.
    bytes: Vec<u8, { 2 * LONGEST }>,
}

impl Lists {
    pub(super) const fn new() -> Self {
        Self {
            kept: Vec::new(),
            bytes: Vec::new(),
        }
    }

    pub(super) fn forget(&mut self) {
        self.kept.clear();
        self.bytes.clear();
    }

    /// Whether the lists of one more usual page fit.
    pub(super) fn has_room(&self) -> bool {
        self.kept.len() + 2 <= MOST_LISTS && self.bytes.len() <= 3 * LONGEST / 2
    }

    /// A list that does not lie in the flash is empty.
    pub(in crate::pages) fn get<B: Board>(
        &mut self,
        flash: &mut Hardware<B>,
        list: Span,
    ) -> Result<&[u8]> {
        Ok(self.load(flash, list, LONGEST)?.0)
    }

    /// Reads a slice of a list. False if nothing was left to read.
    pub(in crate::pages) fn prepare<B: Board>(
        &mut self,
        flash: &mut Hardware<B>,
        list: Span,
    ) -> Result<bool> {
        Ok(self.load(flash, list, SLICE)?.1)
    }

    /// Reads up to `most` more bytes. Returns the room of the whole list, and whether any were left.
    fn load<B: Board>(
        &mut self,
        flash: &mut Hardware<B>,
        list: Span,
        most: usize,
    ) -> Result<(&[u8], bool)> {
        let length = (list.size as usize).min(LONGEST);
        if length == 0 || flash.check_range(list.address, length as u32).is_err() {
            return Ok((&[], false));
        }
        if !self.kept.iter().any(|kept| kept.list == list) {
            self.reserve(list, length);
        }
        let kept = self.kept.iter_mut().find(|kept| kept.list == list);
        let kept = kept.ok_or(Fault::Overflow)?;
        let (start, read) = (usize::from(kept.start), usize::from(kept.read));
        let room = self
            .bytes
            .get_mut(start..start + length)
            .unwrap_or_default();
        let end = length.min(read + most);
        if let Some(missing) = room.get_mut(read..end).filter(|it| !it.is_empty()) {
            flash.read(list.address + read as u32, missing)?;
            kept.read = end as u16;
        }
        Ok((room, read < length))
    }

    fn reserve(&mut self, list: Span, length: usize) {
        if self.kept.is_full() || self.bytes.len() + length > self.bytes.capacity() {
            self.forget();
        }
        let start = self.bytes.len() as u16;
        _ = self.bytes.resize(self.bytes.len() + length, 0);
        _ = self.kept.push(Kept {
            list,
            start,
            read: 0,
        });
    }
}
