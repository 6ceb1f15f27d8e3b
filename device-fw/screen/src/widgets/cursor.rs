//! The controller's graphic cursor (opcodes 86 and 87).

use lt768::{Color, CursorSlot};
use uarttft_image::{Flash, map};

use crate::{
    board::Board,
    storage::Hardware,
    util::{
        fault::{Fault, Result},
        geometry::Xy,
    },
};

const SLOTS: [CursorSlot; map::MAX_CURSORS as usize] =
    [CursorSlot::A, CursorSlot::B, CursorSlot::C, CursorSlot::D];

pub(crate) struct Cursor {
    follows_finger: bool,
    /// How many shapes the image has.
    shapes: u8,
}

impl Cursor {
    pub(super) const fn new() -> Self {
        Self {
            follows_finger: false,
            shapes: 0,
        }
    }

    /// Copies the image's shapes into the controller.
    pub(crate) fn load<B: Board>(&mut self, hardware: &mut Hardware<B>) -> Result {
        for (index, slot) in (0..).zip(SLOTS) {
            let map::Cursor { address, .. } = hardware.nth(map::CURSORS, index)?;
            let mut shape = [0; map::CURSOR_BYTES];
            // An erased record ends the table.
            if hardware.check_range(address, shape.len() as u32).is_err() {
                break;
            }
            hardware.read(address, &mut shape)?;
            hardware.controller.load_cursor(slot, &shape)?;
            self.shapes += 1;
        }
        Ok(hardware
            .controller
            .set_cursor_colors([Color::WHITE, Color::BLACK])?)
    }

    /// Mode 0 hides it, 1 shows it, and 2 also makes it follow the finger.
    pub(crate) fn set_mode<B: Board>(&mut self, hardware: &mut Hardware<B>, mode: u8) -> Result {
        if mode > 2 {
            return Err(Fault::BadParameter);
        }
        self.follows_finger = mode == 2;
        Ok(hardware
            .controller
            .set_cursor_visible(mode > 0 && self.shapes > 0)?)
    }

    /// Shapes count from 1. A number that the image lacks gives its nearest shape.
    pub(crate) fn show_at<B: Board>(
        &self,
        hardware: &mut Hardware<B>,
        shape: u8,
        at: Xy,
    ) -> Result {
        let index = usize::from(shape.min(self.shapes).saturating_sub(1));
        hardware
            .controller
            .select_cursor(SLOTS[index % SLOTS.len()])?;
        place(hardware, at)
    }

    pub(crate) fn follow<B: Board>(
        &self,
        hardware: &mut Hardware<B>,
        finger: Option<Xy>,
    ) -> Result {
        finger
            .filter(|_| self.follows_finger)
            .map_or(Ok(()), |at| place(hardware, at))
    }
}

fn place<B: Board>(hardware: &mut Hardware<B>, at: Xy) -> Result {
    Ok(hardware
        .controller
        .move_cursor(lt768::Point::new(at.x as u16, at.y as u16))?)
}
