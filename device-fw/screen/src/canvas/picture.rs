//! A picture in flash, and its place on the screen.

use uarttft_image::{Direction, Storage};

use crate::util::geometry::{Rect, Xy};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Picture {
    /// Its first byte in flash.
    pub address: u32,
    /// The size of a JPEG file. It is only a hint.
    pub length: u32,
    /// Pixels from the start of one row to the start of the next.
    pub stride: u16,
    pub area: Rect,
    pub storage: Storage,
}

impl Picture {
    /// A picture whose rows have no padding.
    pub(crate) const fn new(address: u32, area: Rect, storage: Storage) -> Self {
        Self {
            address,
            length: 0,
            stride: area.width as u16,
            area,
            storage,
        }
    }

    /// Whether it hides everything under it.
    pub(crate) fn is_opaque(self) -> bool {
        matches!(self.storage, Storage::Opaque | Storage::Jpeg)
    }

    pub(crate) fn at(self, at: Xy) -> Self {
        Self {
            area: Rect {
                x: at.x,
                y: at.y,
                ..self.area
            },
            ..self
        }
    }

    pub(crate) fn moved(self, direction: Direction, distance: i32) -> Self {
        self.at(self.area.at().moved(direction, distance))
    }

    pub(crate) fn centred_on(self, centre: Xy) -> Self {
        self.at(centre.plus(-(self.area.width / 2), -(self.area.height / 2)))
    }
}
