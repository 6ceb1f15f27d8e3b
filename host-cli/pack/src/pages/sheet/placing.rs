//! From upright pixels of the screen to the coordinates that records hold.

use uarttft_image::second::{Corners, NONE};

use crate::outline::geometry::{Align, Rect};
use crate::pages::model::Project;

/// Records count in the panel's directions, from the corner of their page or pop-up, modulo 65536.
#[derive(Clone, Copy)]
pub(in crate::pages) struct Placing {
    /// The page or pop-up, upright.
    pub(in crate::pages) area: Rect,
    pub(in crate::pages) rotation: u8,
    screen: Rect,
}

impl Placing {
    pub(in crate::pages) fn new(project: &Project, area: Rect) -> Self {
        Self {
            area,
            rotation: project.rotation(),
            screen: project.screen,
        }
    }

    /// For the fields that count from the panel's corner, even in a pop-up.
    pub(in crate::pages) fn on_screen(self) -> Self {
        Self {
            area: self.screen,
            ..self
        }
    }

    pub(in crate::pages) fn rect(self, upright: Rect) -> Rect {
        upright
            .moved(-self.area.x, -self.area.y)
            .turned(self.area, self.rotation)
    }

    /// Where a picture goes.
    pub(in crate::pages) fn corner(self, upright: Rect) -> [u16; 2] {
        let Rect { x, y, .. } = self.rect(upright);
        [x as u16, y as u16]
    }

    pub(in crate::pages) fn size(self, upright: Rect) -> [u16; 2] {
        let Rect { width, height, .. } = self.rect(upright);
        [width as u16, height as u16]
    }

    pub(in crate::pages) fn corners(self, upright: Rect) -> Corners {
        let rect = self.rect(upright);
        let [x1, y1, x2, y2] =
            [rect.x, rect.y, rect.right() - 1, rect.bottom() - 1].map(|n| n as u16);
        Corners { x1, y1, x2, y2 }
    }

    /// Where one pixel lands.
    pub(in crate::pages) fn point(self, (x, y): (i32, i32)) -> [u16; 2] {
        self.corner(Rect::new(x, y, 1, 1))
    }

    /// The anchor of a number that fills `area`. The vendor's firmware is a pixel off in some turns.
    pub(in crate::pages) fn anchor(self, area: Rect, align: Align, in_font: bool) -> [u16; 2] {
        let [x, y] = self.point((area.anchor(align), area.y));
        match (self.rotation, align) {
            (1, Align::Centre | Align::Right) if in_font => [x + 1, y],
            (3, Align::Centre) => [x, y.saturating_sub(1)],
            _ => [x, y],
        }
    }

    /// The `direction` of a bar that grows to the right, or else upwards.
    pub(in crate::pages) fn direction(self, vertical: bool) -> u8 {
        const CLOCKWISE: [u8; 4] = [0, 2, 1, 3];
        CLOCKWISE[(usize::from(self.rotation) + if vertical { 3 } else { 0 }) % 4]
    }

    /// The box of a widget that only `code` in the fire register works.
    pub(in crate::pages) fn hidden(self, code: u16) -> Corners {
        let [px, py] = self.on_screen().corner(self.area);
        Corners {
            x1: NONE.wrapping_sub(px),
            y1: code.wrapping_sub(py),
            x2: 0,
            y2: 0,
        }
    }
}
