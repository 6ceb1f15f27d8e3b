//! The touch panel: where the finger is, and calibrating it.

use uarttft_image::{Rgb, shape::Polygon};

use super::calibration::{self, Calibrating};
use crate::{
    board::{Board, Contact},
    canvas::Canvas,
    util::{
        fault::Result,
        geometry::{Rect, Xy},
    },
};

/// How far a target's cross reaches from its centre.
const ARM: i32 = 10;
const RED: Rgb = Rgb { r: 255, g: 0, b: 0 };

pub(crate) struct Touch {
    /// What the panel read at the three targets.
    pub calibration: Option<Polygon<3>>,
    pub(super) calibrating: Option<Calibrating>,
    is_down: bool,
}

impl Touch {
    pub(super) const fn new() -> Self {
        Self {
            calibration: None,
            calibrating: None,
            is_down: false,
        }
    }

    pub(crate) fn is_calibrating(&self) -> bool {
        self.calibrating.is_some()
    }

    pub(crate) fn is_down(&self) -> bool {
        self.is_down
    }

    /// Turns this tick's reading into the finger that a tenant sees.
    pub(super) fn follow(&mut self, contact: Option<Contact>, screen: Rect) -> Option<Xy> {
        self.is_down = contact.is_some();
        Some(calibration::locate(contact?, self.calibration, screen))
    }

    /// Draws the cross that is to be touched next.
    pub(super) fn draw_target<B: Board>(&self, canvas: &mut Canvas<B>) -> Result {
        let Some(calibrating) = &self.calibrating else {
            return Ok(());
        };
        let centre = calibrating.target(canvas.screen());
        canvas.on_front(&mut |canvas| {
            canvas.fill(
                Rect::between(centre.plus(-ARM, -1), centre.plus(ARM, 1)),
                RED,
            )?;
            canvas.fill(
                Rect::between(centre.plus(-1, -ARM), centre.plus(1, ARM)),
                RED,
            )
        })
    }
}
