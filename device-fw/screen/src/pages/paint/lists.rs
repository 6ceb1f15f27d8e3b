//! The lists of records of the pages that were shown last.
//!
//! The MCU reads the flash a hundred times more slowly than its RAM, and looks at some records on every tick.

use heapless::Vec;
use uarttft_image::{Flash, second::Span};

use crate::{
    board::Board,
    storage::Hardware,
    util::fault::{Result, unless_refused},
};

/// The rest of a longer list is left out. The vendor's firmware has room for 3072 and 4096 bytes.
const LONGEST: usize = 8192;
const MOST_LISTS: usize = 48;

pub(in crate::pages) struct Lists {
    /// The lists that are kept, and where each starts in `bytes`.
    kept: Vec<(Span, u16), MOST_LISTS>,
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

    /// A list that does not lie in the flash is empty.
    pub(in crate::pages) fn get<B: Board>(
        &mut self,
        flash: &mut Hardware<B>,
        list: Span,
    ) -> Result<&[u8]> {
        let length = (list.size as usize).min(LONGEST);
        if length == 0 || flash.check_range(list.address, length as u32).is_err() {
            return Ok(&[]);
        }
        let start = match self.kept.iter().find(|kept| kept.0 == list) {
            Some(&(_, start)) => start.into(),
            None => self.load(flash, list, length)?,
        };
        Ok(self.bytes.get(start..start + length).unwrap_or_default())
    }

    fn load<B: Board>(
        &mut self,
        flash: &mut Hardware<B>,
        list: Span,
        length: usize,
    ) -> Result<usize> {
        if self.kept.is_full() || self.bytes.len() + length > self.bytes.capacity() {
            self.forget();
        }
        let start = self.bytes.len();
        _ = self.bytes.resize(start + length, 0);
        let room = self.bytes.get_mut(start..).unwrap_or_default();
        unless_refused(flash.read(list.address, room).map_err(Into::into))?;
        _ = self.kept.push((list, start as u16));
        Ok(start)
    }
}
