//! The backlight, the panel's power and the graphic cursor: BA, BC, 86 and 87.

use lt768::{Color, CursorSlot};
use uarttft_image::{
    Flash,
    map::{self, Cursor},
};

use crate::{
    Board,
    fault::{Fault, Result},
    firmware::Firmware,
    geometry::Xy,
};

const PERIOD: u16 = 800;
/// The vendor's duty for each level of BA.
pub(crate) const DUTIES: [u16; 16] = [
    30, 35, 40, 48, 56, 65, 75, 88, 100, 140, 180, 230, 305, 450, 600, 799,
];
const FIRST_LEVEL: usize = 13;
const SLOTS: [CursorSlot; map::MAX_CURSORS as usize] =
    [CursorSlot::A, CursorSlot::B, CursorSlot::C, CursorSlot::D];

pub(crate) struct Panel {
    pub is_on: bool,
    pub duty: u16,
    /// Stands in for `duty` while nobody touches the screen.
    pub dimmed: Option<u16>,
    pub cursor_follows: bool,
    cursors: u8,
}

impl Panel {
    pub(crate) const fn new() -> Self {
        Self {
            is_on: false,
            duty: DUTIES[FIRST_LEVEL],
            dimmed: None,
            cursor_follows: false,
            cursors: 0,
        }
    }
}

impl<B: Board> Firmware<B> {
    pub(crate) fn apply_backlight(&mut self) -> Result {
        let duty = if self.panel.is_on {
            self.panel.dimmed.unwrap_or(self.panel.duty)
        } else {
            0
        };
        Ok(self.hardware().controller.set_backlight(duty, PERIOD)?)
    }

    pub(crate) fn set_backlight_level(&mut self, level: u8) -> Result {
        self.panel.duty = DUTIES[usize::from(level.min(15))];
        self.apply_backlight()
    }

    pub(crate) fn switch_panel(&mut self, on: u8) -> Result {
        if on > 1 {
            return Err(Fault::BadParameter);
        }
        self.panel.is_on = on == 1;
        self.hardware().controller.set_display(on == 1)?;
        self.apply_backlight()
    }

    #[inline(never)]
    pub(crate) fn load_cursors(&mut self) -> Result {
        for (index, slot) in (0..).zip(SLOTS) {
            let cursor: Cursor = self.hardware().nth(map::CURSORS, index)?;
            let mut shape = [0; map::CURSOR_BYTES];
            if self
                .hardware()
                .check_range(cursor.address, shape.len() as u32)
                .is_err()
            {
                break;
            }
            self.hardware().read(cursor.address, &mut shape)?;
            self.hardware().controller.load_cursor(slot, &shape)?;
            self.panel.cursors += 1;
        }
        Ok(self
            .hardware()
            .controller
            .set_cursor_colors([Color::WHITE, Color::BLACK])?)
    }

    pub(crate) fn set_cursor_mode(&mut self, mode: u8) -> Result {
        if mode > 2 {
            return Err(Fault::BadParameter);
        }
        self.panel.cursor_follows = mode == 2;
        let visible = mode > 0 && self.panel.cursors > 0;
        Ok(self.hardware().controller.set_cursor_visible(visible)?)
    }

    pub(crate) fn move_cursor(&mut self, shape: u8, to: Xy) -> Result {
        let slot =
            SLOTS[usize::from(shape.min(self.panel.cursors).saturating_sub(1)) % SLOTS.len()];
        self.hardware().controller.select_cursor(slot)?;
        self.place_cursor(to)
    }

    pub(crate) fn place_cursor(&mut self, at: Xy) -> Result {
        Ok(self
            .hardware()
            .controller
            .move_cursor(lt768::Point::new(at.x as u16, at.y as u16))?)
    }
}
