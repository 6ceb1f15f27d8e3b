//! What the panel shows: the main window, the two windows above it, and the scan.

use crate::memory::Columns;
use crate::{Bus, Error, Lt768, Point, Size, Spot, reg};

/// A picture-in-picture window: a part of the RAM that is shown over the main window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pip {
    /// PIP 1, which covers the other.
    Front,
    /// PIP 2, which lies under the other.
    Back,
}

impl Pip {
    fn enable_bit(self) -> u8 {
        0x80 >> self as u8
    }
}

/// How pixels from the host land on the panel: the chip's four write directions, and its two scans.
///
/// Those that scan upwards flip all that is in the RAM, and the chip then hides its cursors and PIP
/// windows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Orientation {
    /// As they are.
    #[default]
    Normal = 0b000,
    /// Left and right swapped.
    MirrorHorizontal = 0b001,
    /// Rows become columns.
    Transpose = 0b010,
    /// A quarter turn anticlockwise.
    RotateLeft = 0b011,
    /// Top and bottom swapped. Scans upwards.
    MirrorVertical = 0b100,
    /// Half a turn. Scans upwards.
    Rotate180 = 0b101,
    /// A quarter turn clockwise. The chip has no such direction, so the driver moves it on after each column.
    RotateRight = 0b1010,
}

impl<B: Bus> Lt768<B> {
    /// Turns the panel's signals on or off.
    pub fn set_display(&mut self, on: bool) -> Result<(), Error> {
        self.set_flag(reg::DISPLAY, 0x40, on)
    }

    /// Shows the chip's test pattern, which needs no RAM, in place of the picture.
    pub fn set_color_bar(&mut self, on: bool) -> Result<(), Error> {
        self.set_flag(reg::DISPLAY, 0x20, on)
    }

    /// Makes the panel show the RAM from `origin`, whose `x` is a multiple of 4.
    ///
    /// Another surface flips the page, and another point on a large surface scrolls.
    pub fn show(&mut self, origin: Spot) -> Result<(), Error> {
        let Spot { surface, point } = origin;
        self.check_window(origin, self.panel_size(), 0)?;
        self.set_bits(reg::WINDOWS, 0x0C, (surface.depth as u8) << 2)?;
        self.set_latched(reg::MAIN_ADDRESS, 4, surface.address)?;
        self.set_latched(reg::MAIN_STRIDE, 2, surface.stride.into())?;
        self.set_latched(reg::MAIN_ORIGIN, 2, point.x.into())?;
        self.set_latched(reg::MAIN_ORIGIN + 2, 2, point.y.into())
    }

    /// Shows `size` pixels from `source` at `position` on the panel.
    ///
    /// The width and both `x` are multiples of 4. The sources disagree on whether the height and
    /// the source's `y` must be too, so that is safest.
    pub fn show_pip(
        &mut self,
        pip: Pip,
        source: Spot,
        size: Size,
        position: Point,
    ) -> Result<(), Error> {
        self.check_window(source, size, size.width)?;
        self.move_pip(pip, position)?;
        let shift = 2 - 2 * pip as u8;
        self.set_bits(
            reg::PIP_DEPTH,
            3 << shift,
            (source.surface.depth as u8) << shift,
        )?;
        self.write_wide(reg::PIP_ADDRESS, 4, source.surface.address)?;
        self.write_wide(reg::PIP_STRIDE, 2, source.surface.stride.into())?;
        self.write_wide(reg::PIP_ORIGIN, 4, source.point.bits())?;
        self.write_wide(reg::PIP_SIZE, 4, size.bits())?;
        self.set_flag(reg::WINDOWS, pip.enable_bit(), !size.is_empty())
    }

    /// Moves a window to `position`, whose `x` is a multiple of 4.
    pub fn move_pip(&mut self, pip: Pip, position: Point) -> Result<(), Error> {
        if !position.x.is_multiple_of(4) {
            return Err(Error::Misaligned);
        }
        // Both windows sit behind the same addresses, so the shadow cannot be used for them.
        self.set_flag(reg::WINDOWS, 0x10, pip == Pip::Back)?;
        self.write_wide(reg::PIP_POSITION, 4, position.bits())
    }

    /// Takes a window off the panel.
    pub fn hide_pip(&mut self, pip: Pip) -> Result<(), Error> {
        self.set_flag(reg::WINDOWS, pip.enable_bit(), false)
    }

    /// Turns or mirrors what [`begin_write`](Self::begin_write) and the embedded-graphics target draw.
    pub fn set_orientation(&mut self, orientation: Orientation) -> Result<(), Error> {
        self.columns = (orientation == Orientation::RotateRight).then_some(Columns::NONE);
        self.set_bits(reg::MEMORY_ACCESS, 0x06, (orientation as u8 & 3) << 1)?;
        self.set_flag(reg::DISPLAY, 0x08, orientation as u8 & 4 != 0)
    }

    /// The size of the panel, as [`init`](Self::init) set it.
    pub fn panel_size(&self) -> Size {
        let at = |offset| u16::from(self.shadow(reg::DISPLAY + offset));
        Size::new((at(2) + 1) * 8 + at(3), (at(8) | at(9) << 8) + 1)
    }

    fn check_window(&self, origin: Spot, size: Size, aligned_width: u16) -> Result<(), Error> {
        if !(origin.point.x | aligned_width).is_multiple_of(4) {
            return Err(Error::Misaligned);
        }
        self.check(origin, size)
    }
}
