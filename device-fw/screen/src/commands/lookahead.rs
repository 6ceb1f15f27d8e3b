//! Guessing which pictures a host will ask for next, and loading them ahead.

use uarttft_image::{List, Pair, Record, entry::Placed};
use uarttft_protocol::Opcode;

use crate::{
    board::Board,
    canvas::{Canvas, Picture},
    util::fault::Result,
    widgets::{
        Store,
        catalog::{self, Catalog},
    },
};

const NO_LIST: List = List {
    address: 0,
    count: 0,
};

/// Walks through the entries of opcode 80. A designer numbers pages roughly in the order of their use,
/// so the walk starts again behind each background that is shown.
pub(super) struct Lookahead {
    /// The entries that are still to be looked at.
    entries: List,
    /// What is left of the entry in hand.
    pictures: List,
    /// A picture smaller than the screen that is partly loaded.
    loading: Option<Picture>,
}

impl Lookahead {
    pub(super) const DONE: Self = Self {
        entries: NO_LIST,
        pictures: NO_LIST,
        loading: None,
    };

    pub(super) fn from_start(catalog: &Catalog) -> Self {
        Self {
            entries: catalog.list(Opcode::PICTURE.0).unwrap_or(NO_LIST),
            ..Self::DONE
        }
    }

    /// Goes on behind `entry`, whose list of pictures this is.
    pub(super) fn skip_to(&mut self, catalog: &Catalog, entry: Pair, pictures: List) {
        if Opcode(entry.opcode) == Opcode::PICTURE {
            let all = Self::from_start(catalog).entries;
            self.entries = List {
                address: skip(pictures, pictures.count).address,
                count: all.count.saturating_sub(u16::from(entry.nn) + 1),
            };
        }
    }

    /// Does one short step, and says whether there was any. One that fails is not tried again.
    pub(super) fn step<B: Board>(
        &mut self,
        canvas: &mut Canvas<B>,
        store: &mut Store,
    ) -> Result<bool> {
        if let Some(picture) = self.loading.take() {
            self.loading = store.prepare(canvas, picture)?.then_some(picture);
        } else if self.pictures.count > 0 {
            let rest = skip(self.pictures, 1);
            let picture =
                catalog::listed_picture(canvas, core::mem::replace(&mut self.pictures, rest), 0)?;
            if picture.area.covers(canvas.screen()) {
                canvas.wish_for(picture);
            } else if store.has_room() {
                self.loading = Some(picture);
            }
        } else if self.entries.count > 0 {
            let entries = core::mem::replace(&mut self.entries, NO_LIST);
            let span = entries.locate(&mut canvas.hardware, Opcode::PICTURE.0, 0)?;
            self.pictures = span.items::<[u8; 0], Placed>();
            self.entries = List {
                address: span.address.wrapping_add(span.length.into()),
                count: entries.count - 1,
            };
        } else {
            return Ok(false);
        }
        Ok(true)
    }
}

fn skip(pictures: List, count: u16) -> List {
    List {
        address: pictures
            .address
            .wrapping_add(u32::from(count) * Placed::SIZE as u32),
        count: pictures.count - count,
    }
}
