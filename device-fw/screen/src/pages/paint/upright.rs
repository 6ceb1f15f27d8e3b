//! Rotation. An image holds positions and pictures as the panel sees them, so only what the firmware
//! puts together itself has to be turned: glyphs, rows of digits, curves and angles.

use crate::util::geometry::{Rect, Xy};

/// Quarter turns clockwise, from what the user sees to the panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::pages) enum Turn {
    None,
    Right,
    Half,
    Left,
}

impl Turn {
    pub(in crate::pages) fn from_quarters(quarters: u8) -> Self {
        match quarters % 4 {
            0 => Self::None,
            1 => Self::Right,
            2 => Self::Half,
            _ => Self::Left,
        }
    }

    pub(in crate::pages) fn is_sideways(self) -> bool {
        matches!(self, Self::Right | Self::Left)
    }

    pub(in crate::pages) fn degrees(self) -> i32 {
        90 * self as i32
    }

    /// An upright step, as the panel sees it.
    pub(in crate::pages) fn apply(self, Xy { x, y }: Xy) -> Xy {
        match self {
            Self::None => Xy::new(x, y),
            Self::Right => Xy::new(-y, x),
            Self::Half => Xy::new(-x, -y),
            Self::Left => Xy::new(y, -x),
        }
    }

    /// A step on the panel, as the user sees it.
    pub(in crate::pages) fn undo(self, step: Xy) -> Xy {
        Self::from_quarters(4 - self as u8).apply(step)
    }

    /// The width and height that the user sees.
    pub(in crate::pages) fn size(self, area: Rect) -> (i32, i32) {
        if self.is_sideways() {
            (area.height, area.width)
        } else {
            (area.width, area.height)
        }
    }
}

/// Upright coordinates whose zero is one pixel of the panel.
#[derive(Clone, Copy)]
pub(in crate::pages) struct Upright {
    zero: Xy,
    turn: Turn,
}

impl Upright {
    pub(in crate::pages) fn at(zero: Xy, turn: Turn) -> Self {
        Self { zero, turn }
    }

    /// Counts from the corner of `area` that the user sees at the top left.
    pub(in crate::pages) fn inside(area: Rect, turn: Turn) -> Self {
        let (first, last) = (area.at(), area.last());
        let zero = match turn {
            Turn::None => first,
            Turn::Right => Xy::new(last.x, first.y),
            Turn::Half => last,
            Turn::Left => Xy::new(first.x, last.y),
        };
        Self { zero, turn }
    }

    pub(in crate::pages) fn moved(self, x: i32, y: i32) -> Self {
        Self::at(self.point(x, y), self.turn)
    }

    pub(in crate::pages) fn point(self, x: i32, y: i32) -> Xy {
        let step = self.turn.apply(Xy::new(x, y));
        self.zero.plus(step.x, step.y)
    }

    pub(in crate::pages) fn rect(self, x: i32, y: i32, width: i32, height: i32) -> Rect {
        if width <= 0 || height <= 0 {
            return Rect::default();
        }
        Rect::between(self.point(x, y), self.point(x + width - 1, y + height - 1))
    }
}
