//! Guessing which backgrounds a host will ask for next.

use uarttft_image::{List, Pair, Record, entry::Placed};
use uarttft_protocol::Opcode;

use crate::{
    board::Board,
    canvas::{Canvas, Picture},
    util::fault::Result,
    widgets::catalog::{self, Catalog},
};

/// Walks through the entries of opcode 80. A designer numbers pages roughly in the order of their use,
/// so the walk starts again behind each background that is shown.
pub(super) struct Lookahead {
    /// The entries that are still to be looked at.
    left: List,
}

impl Lookahead {
    pub(super) const DONE: Self = Self {
        left: List {
            address: 0,
            count: 0,
        },
    };

    pub(super) fn from_start(catalog: &Catalog) -> Self {
        catalog
            .list(Opcode::PICTURE.0)
            .map_or(Self::DONE, |left| Self { left })
    }

    /// Goes on behind `entry`, whose list of pictures this is.
    pub(super) fn skip_to(&mut self, catalog: &Catalog, entry: Pair, pictures: List) {
        if Opcode(entry.opcode) == Opcode::PICTURE {
            let count = Self::from_start(catalog)
                .left
                .count
                .saturating_sub(u16::from(entry.nn) + 1);
            self.left = List {
                address: end_of(pictures),
                count,
            };
        }
    }

    /// The first picture of the next entry. One entry at a time keeps each call short.
    pub(super) fn next<B: Board>(&mut self, canvas: &mut Canvas<B>) -> Result<Option<Picture>> {
        // An entry that cannot be read ends the walk.
        let left = core::mem::replace(self, Self::DONE).left;
        if left.count == 0 {
            return Ok(None);
        }
        let pictures = left
            .locate(&mut canvas.hardware, Opcode::PICTURE.0, 0)?
            .items::<[u8; 0], Placed>();
        self.left = List {
            address: end_of(pictures),
            count: left.count - 1,
        };
        catalog::listed_picture(canvas, pictures, 0).map(Some)
    }
}

fn end_of(pictures: List) -> u32 {
    pictures
        .address
        .wrapping_add(u32::from(pictures.count) * Placed::SIZE as u32)
}
