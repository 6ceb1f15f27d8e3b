//! The graphic cursor: a sprite that the chip lays over the picture.

use crate::reg::{self, Port};
use crate::{Bus, Color, Error, Lt768, Point};

/// One of the four shapes that the chip holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CursorSlot {
    /// The first of the four shapes that the chip holds.
    A,
    /// The second of the four shapes that the chip holds.
    B,
    /// The third of the four shapes that the chip holds.
    C,
    /// The fourth of the four shapes that the chip holds.
    D,
}

impl<B: Bus> Lt768<B> {
    /// Stores a shape of 32 by 32 pixels in `slot`, and selects it.
    ///
    /// A pixel has two bits, the leftmost on top: 0 and 1 are the [colours](Self::set_cursor_colors),
    /// 2 shows the picture and 3 inverts it.
    pub fn load_cursor(&mut self, slot: CursorSlot, shape: &[u8; 256]) -> Result<(), Error> {
        self.set_port(Port::Cursor)?;
        // Choosing the slot rewinds the chip's pointer, so it is written even if unchanged.
        self.write(
            reg::CURSORS,
            self.shadow(reg::CURSORS) & !0x0C | (slot as u8) << 2,
        )?;
        self.write_run(shape)?;
        self.set_port(Port::Pixels)
    }

    /// Chooses the shape.
    pub fn select_cursor(&mut self, slot: CursorSlot) -> Result<(), Error> {
        self.set_bits(reg::CURSORS, 0x0C, (slot as u8) << 2)
    }

    /// Sets the two colours, which the chip keeps as RGB332.
    pub fn set_cursor_colors(&mut self, colors: [Color; 2]) -> Result<(), Error> {
        self.set_all(
            reg::CURSOR_COLORS,
            &[colors[0].to_rgb332(), colors[1].to_rgb332()],
        )
    }

    /// Puts the cursor's top left corner at `position` on the panel.
    pub fn move_cursor(&mut self, position: Point) -> Result<(), Error> {
        self.set_point(reg::CURSOR_POSITION, position)
    }

    /// Shows or hides the cursor.
    pub fn set_cursor_visible(&mut self, visible: bool) -> Result<(), Error> {
        self.set_flag(reg::CURSORS, 0x10, visible)
    }
}
