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

pub(crate) struct Catalog {
    /// The first three bytes of each [`Slot`].
    slots: [[u8; 3]; 128],
    /// Eight text slots, both clocks, the keyboard and the smooth fonts.
    extensions: Vec<(u8, List), 12>,
}

impl Catalog {
    pub(crate) const fn new() -> Self {
        Self { slots: [[0; 3]; 128], extensions: Vec::new() }
    }

    pub(crate) fn load(&mut self, flash: &mut impl Flash, header: Option<Header>) -> Result {
        const AT_ONCE: usize = 12;
        for (index, slots) in self.slots.chunks_mut(AT_ONCE).enumerate() {
            let stored: [u8; AT_ONCE * Slot::SIZE] = flash.nth(map::DIRECTORY, index as u32)?;
            for (slot, &[high, low, count, _]) in slots.iter_mut().zip(stored.as_chunks().0) {
                *slot = [high, low, count];
            }
        }
        self.extensions.clear();
        for index in 0..header.map_or(0, |header| header.sections) {
            let section: Section = flash.nth(extension::SECTIONS, index.into())?;
            if section.kind >= 0x80 || section.kind == extension::kind::FONTS {
                self.extensions.push((section.kind, section.list())).map_err(|_| Fault::BAD_FLASH)?;
            }
        }
        Ok(())
    }

    pub(crate) fn extension(&self, kind: u8) -> Option<List> {
        self.extensions.iter().find(|(own, _)| *own == kind).map(|&(_, list)| list)
    }

    pub(crate) fn list(&self, opcode: u8) -> Option<List> {
        match Opcode(opcode) {
            // The vendor's own entries for these, should an image have any, are laid out in some other way.
            Opcode::DIGITAL_CLOCK | Opcode::ANALOG_CLOCK | Opcode::KEYBOARD => self.extension(opcode),
            _ => {
                let [high, low, count] = *self.slots.get(usize::from(opcode.checked_sub(0x80)?))?;
                Slot { address: u16::from_be_bytes([high, low]), count, unused: 0 }.list()
            }
        }
    }
}

pub(crate) const fn pair(opcode: Opcode, nn: u8) -> Pair {
    Pair { opcode: opcode.0, nn }
}

impl<B: Board> Firmware<B> {
    pub(crate) fn span(&mut self, entry: Pair) -> Result<Span> {
        let list = self.catalog.list(entry.opcode).ok_or(Fault::BAD_FLASH)?;
        Ok(list.locate(self.hardware(), entry.opcode, entry.nn)?)
    }

    pub(crate) fn entry<R: Record>(&mut self, entry: Pair) -> Result<R> {
        let span = self.span(entry)?;
        Ok(self.hardware().record(span.address)?)
    }

    /// The head of a counted entry, and the items of type `I` that follow it.
    pub(crate) fn counted<H: Record, I: Record>(&mut self, entry: Pair) -> Result<(H, List)> {
        let span = self.span(entry)?;
        if usize::from(span.length) < H::SIZE {
            return Err(Fault::BAD_FLASH);
        }
        Ok((self.hardware().record(span.address)?, span.items::<H, I>()))
    }

    /// The items of an entry that has no head.
    pub(crate) fn items<I: Record>(&mut self, entry: Pair) -> Result<List> {
        Ok(self.span(entry)?.items::<[u8; 0], I>())
    }

    pub(crate) fn item<I: Record>(&mut self, list: List, index: u16) -> Result<I> {
        if index >= list.count {
            return Err(Fault::BAD_FLASH);
        }
        Ok(self.hardware().nth(list.address, index.into())?)
    }

    /// The pictures of an 80 or 8A entry that another entry names.
    pub(crate) fn named_pictures(&mut self, entry: Pair) -> Result<List> {
        if !matches!(Opcode(entry.opcode), Opcode::PICTURE | Opcode::PICTURE2) {
            return Err(Fault::BAD_FLASH);
        }
        // The host's own nn was good, so a dangling name is the image's fault.
        self.items::<Placed>(entry)
            .map_err(|fault| if fault == Fault::Hardware { fault } else { Fault::BAD_FLASH })
    }

    pub(crate) fn first_picture(&mut self, entry: Pair) -> Result<Picture> {
        let pictures = self.named_pictures(entry)?;
        self.canvas.listed_picture(pictures, 0)
    }
}
