//! The image's directory, kept in RAM, and reading entries by it.

use heapless::Vec;
use uarttft_image::{
    Flash, List, Pair, Record, Span,
    entry::Placed,
    extension::{self, Header, Section},
    map::{self, Slot},
};
use uarttft_protocol::Opcode;

use crate::{
    Board,
    canvas::Picture,
    fault::{Fault, Result},
    firmware::Firmware,
};

/// An analogue clock.
const LONGEST_HEAD: usize = 28;

pub(crate) struct Catalog {
    /// The first three bytes of each [`Slot`].
    slots: [[u8; 3]; 128],
    /// Eight text slots, both clocks, the keyboard and the smooth fonts.
    extensions: Vec<(u8, List), 12>,
}

impl Catalog {
    pub(crate) const fn new() -> Self {
        Self {
            slots: [[0; 3]; 128],
            extensions: Vec::new(),
        }
    }

    #[inline(never)]
    pub(crate) fn load(&mut self, flash: &mut impl Flash, header: Option<Header>) -> Result {
        let mut stored = [[0; Slot::SIZE]; 32];
        for (address, slots) in (map::DIRECTORY..)
            .step_by(size_of_val(&stored))
            .zip(self.slots.chunks_mut(32))
        {
            flash.read(address, stored.as_flattened_mut())?;
            for (slot, &[high, low, count, _]) in slots.iter_mut().zip(&stored) {
                *slot = [high, low, count];
            }
        }
        self.extensions.clear();
        for index in 0..header.map_or(0, |header| header.sections) {
            let section: Section = flash.nth(extension::SECTIONS, index.into())?;
            if section.kind >= 0x80 || section.kind == extension::kind::FONTS {
                self.extensions
                    .push((section.kind, section.list()))
                    .map_err(|_| Fault::BadFlash)?;
            }
        }
        Ok(())
    }

    pub(crate) fn extension(&self, kind: u8) -> Option<List> {
        self.extensions
            .iter()
            .find(|(own, _)| *own == kind)
            .map(|&(_, list)| list)
    }

    pub(crate) fn list(&self, opcode: u8) -> Option<List> {
        match Opcode(opcode) {
            // The vendor's own entries for these, should an image have any, are laid out in some other way.
            Opcode::DIGITAL_CLOCK | Opcode::ANALOG_CLOCK | Opcode::KEYBOARD => {
                self.extension(opcode)
            }
            _ => {
                let [high, low, count] = *self.slots.get(usize::from(opcode.checked_sub(0x80)?))?;
                Slot {
                    address: u16::from_be_bytes([high, low]),
                    count,
                    unused: 0,
                }
                .list()
            }
        }
    }
}

pub(crate) const fn pair(opcode: Opcode, nn: u8) -> Pair {
    Pair {
        opcode: opcode.0,
        nn,
    }
}

impl<B: Board> Firmware<B> {
    pub(crate) fn span(&mut self, entry: Pair) -> Result<Span> {
        let list = self.catalog.list(entry.opcode).ok_or(Fault::BadFlash)?;
        Ok(list.locate(self.hardware(), entry.opcode, entry.nn)?)
    }

    /// Reads the start of an entry, and returns the items of `item_size` bytes that follow.
    ///
    /// The generic functions below do only the typing, so that this is in the firmware once.
    #[inline(never)]
    pub(crate) fn read_head(
        &mut self,
        entry: Pair,
        head: &mut [u8],
        item_size: usize,
    ) -> Result<List> {
        let span = self.span(entry)?;
        let rest = usize::from(span.length)
            .checked_sub(head.len())
            .ok_or(Fault::BadFlash)?;
        if !head.is_empty() {
            self.hardware().read(span.address, head)?;
        }
        Ok(List {
            address: span.address.wrapping_add(head.len() as u32),
            count: (rest / item_size.max(1)) as u16,
        })
    }

    #[inline(always)]
    pub(crate) fn entry<R: Record>(&mut self, entry: Pair) -> Result<R> {
        Ok(self.counted::<R, u8>(entry)?.0)
    }

    /// The head of a counted entry, and the items of type `I` that follow it.
    #[inline(always)]
    pub(crate) fn counted<H: Record, I: Record>(&mut self, entry: Pair) -> Result<(H, List)> {
        let mut buffer = [0; LONGEST_HEAD];
        let items = self.read_head(entry, &mut buffer[..H::SIZE], I::SIZE)?;
        Ok((
            H::read(&mut buffer.as_slice()).ok_or(Fault::BadFlash)?,
            items,
        ))
    }

    /// The items of an entry that has no head.
    #[inline(always)]
    pub(crate) fn items<I: Record>(&mut self, entry: Pair) -> Result<List> {
        self.read_head(entry, &mut [], I::SIZE)
    }

    #[inline(always)]
    pub(crate) fn item<I: Record>(&mut self, list: List, index: u16) -> Result<I> {
        self.hardware().item(list, index)
    }

    /// The pictures of an 80 or 8A entry that another entry names.
    pub(crate) fn named_pictures(&mut self, entry: Pair) -> Result<List> {
        if !matches!(Opcode(entry.opcode), Opcode::PICTURE | Opcode::PICTURE2) {
            return Err(Fault::BadFlash);
        }
        // The host's own nn was good, so a dangling name is the image's fault.
        self.items::<Placed>(entry).map_err(|fault| {
            if fault == Fault::Hardware {
                fault
            } else {
                Fault::BadFlash
            }
        })
    }

    pub(crate) fn first_picture(&mut self, entry: Pair) -> Result<Picture> {
        let pictures = self.named_pictures(entry)?;
        self.canvas.listed_picture(pictures, 0)
    }
}
