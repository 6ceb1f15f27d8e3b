//! The panel as its user sees it. An image can be made for a panel that is mounted on its side.

use crate::{Machine, Picture};

/// How a [`Machine`]'s panel is mounted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mounting {
    /// Quarter turns clockwise, from the upright picture to the panel's own rows.
    turns: u8,
    /// The upright picture's width and height.
    pub(crate) size: (u32, u32),
}

impl Mounting {
    pub(crate) fn of(machine: &Machine, picture: &Picture) -> Self {
        let (turns, width, height) = (machine.rotation(), picture.width(), picture.height());
        let size = match turns % 2 {
            0 => (width, height),
            _ => (height, width),
        };
        Self { turns, size }
    }

    /// The panel's pixel at an upright point, unless that is off the panel.
    pub(crate) fn panel_point(self, x: u32, y: u32) -> Option<(u32, u32)> {
        let (width, height) = self.size;
        let (from_right, from_bottom) = (width.checked_sub(x + 1)?, height.checked_sub(y + 1)?);
        Some(match self.turns {
            1 => (from_bottom, x),
            2 => (from_right, from_bottom),
            3 => (y, from_right),
            _ => (x, y),
        })
    }

    pub(crate) fn upright(self, picture: Picture) -> Picture {
        if self.turns == 0 {
            return picture;
        }
        Picture::from_fn(self.size.0, self.size.1, |x, y| {
            let (x, y) = self.panel_point(x, y).unwrap_or_default();
            picture.pixel(x, y)
        })
    }
}

impl Machine {
    /// What the panel shows, turned as its user sees it.
    pub fn upright_picture(&self) -> Picture {
        let picture = self.picture();
        Mounting::of(self, &picture).upright(picture)
    }

    /// The point to [`touch`](Self::touch) for a point of the
    /// [upright picture](Self::upright_picture). `None` if that is off the panel.
    pub fn panel_point(&self, x: u16, y: u16) -> Option<(u16, u16)> {
        let (x, y) = Mounting::of(self, &self.picture()).panel_point(x.into(), y.into())?;
        Some((x as u16, y as u16))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_top_left_corner_goes_round_clockwise() {
        let corner = |turns| {
            Mounting {
                turns,
                size: (30, 50),
            }
            .panel_point(0, 0)
        };
        let corners = [(0, 0), (49, 0), (29, 49), (0, 29)];
        assert_eq!([0, 1, 2, 3].map(corner), corners.map(Some));
    }

    #[test]
    fn a_point_off_the_panel_has_no_pixel() {
        let mounting = Mounting {
            turns: 1,
            size: (30, 50),
        };
        assert_eq!(mounting.panel_point(29, 49), Some((0, 29)));
        assert_eq!(mounting.panel_point(30, 0), None);
    }
}
