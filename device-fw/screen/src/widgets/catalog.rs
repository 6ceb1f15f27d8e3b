//! Finding things in a first-generation image: an opcode's entries, and pictures by their number.

use heapless::Vec;
use uarttft_image::{
    Flash, List, Pair, Record, Storage,
    entry::Placed,
    extension::{self, Header, Section},
    limits::{MAX_EXTENSION_LISTS, MAX_PICTURE_SIDE},
    map::{self, Slot},
};
use uarttft_protocol::Opcode;

use crate::{
    board::Board,
    canvas::{Canvas, Picture},
    util::{
        fault::{Fault, Result},
        geometry::{Rect, Xy},
        table::at_most,
    },
};

/// The image's directory. It is kept in RAM, since every command starts with it.
pub(crate) struct Catalog {
    /// The first three bytes of each [`Slot`].
    slots: [[u8; 3]; 128],
    /// The lists of the extension block, by the kind of their section.
    extensions: Vec<(u8, List), MAX_EXTENSION_LISTS>,
}

impl Catalog {
    pub(crate) const fn new() -> Self {
        Self {
            slots: [[0; 3]; 128],
            extensions: Vec::new(),
        }
    }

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

/// Looks a picture up by its number.
pub(crate) fn picture<B: Board>(
    canvas: &mut Canvas<B>,
    number: u16,
    storage: Storage,
    at: Xy,
) -> Result<Picture> {
    let mut bytes = [0; map::Picture::SIZE];
    // The last field is the length, which is worth the bus only for a JPEG file.
    let skipped = if storage == Storage::Jpeg {
        0
    } else {
        size_of::<u32>()
    };
    let address = map::picture(number).ok_or(Fault::BadFlash)?;
    canvas
        .hardware
        .read(address, at_most(&mut bytes, map::Picture::SIZE - skipped))?;
    let map::Picture {
        size,
        address,
        length,
    } = Record::read(&mut bytes.as_slice()).ok_or(Fault::BadFlash)?;
    if size.width.max(size.height) > MAX_PICTURE_SIDE {
        return Err(Fault::BadFlash);
    }
    Ok(Picture {
        length,
        ..Picture::new(address, Rect::sized(at, size), storage)
    })
}

/// Looks up a picture of an 80 or 8A entry.
pub(crate) fn listed_picture<B: Board>(
    canvas: &mut Canvas<B>,
    pictures: List,
    index: u16,
) -> Result<Picture> {
    let placed: Placed = canvas.hardware.item(pictures, index)?;
    picture(canvas, placed.picture, placed.storage, placed.at.into())
}
