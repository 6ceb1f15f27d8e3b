//! What the geometry engine draws. It has no negative coordinates, so those count as 0.

use lt768::Shape;
use uarttft_image::{Rgb, Size};

use super::surface::{Canvas, colour, point, size};
use crate::{
    board::Board,
    util::{
        fault::{Fault, Result},
        geometry::{Rect, Xy},
    },
};

#[derive(Clone, Copy)]
pub(crate) enum Paint {
    Outline(Rgb),
    Fill(Rgb),
}

fn radii(radii: Size) -> lt768::Size {
    lt768::Size::new(radii.width, radii.height)
}

/// The rectangle round these points, as the engine takes them.
fn around(points: &[Xy]) -> Rect {
    let pixels = points
        .iter()
        .map(|at| Rect::new(at.x.max(0), at.y.max(0), 1, 1));
    pixels.fold(Rect::default(), Rect::union)
}

impl<B: Board> Canvas<B> {
    /// Points the shape and text engines at the target.
    pub(super) fn aim(&mut self) -> Result {
        let (surface, window) = (
            self.surface(self.target),
            lt768::Rect::new(point(self.clip.at()), size(self.clip)),
        );
        self.hardware.board.keep_alive();
        Ok(self.hardware.controller.set_canvas(surface, window)?)
    }

    /// Draws a shape that lies within `bounds`.
    fn stroke(&mut self, shape: &Shape, bounds: Rect, paint: Paint) -> Result {
        let (paint, with) = match paint {
            Paint::Outline(with) => (lt768::Paint::Outline, with),
            Paint::Fill(with) => (lt768::Paint::Fill, with),
        };
        if self.claim(bounds).is_empty() {
            return Ok(());
        }
        self.aim()?;
        Ok(self.hardware.controller.draw(shape, paint, colour(with))?)
    }

    pub(crate) fn line(&mut self, from: Xy, to: Xy, with: Rgb) -> Result {
        self.stroke(
            &Shape::Line([point(from), point(to)]),
            around(&[from, to]),
            Paint::Outline(with),
        )
    }

    pub(crate) fn polygon(&mut self, corners: &[Xy], paint: Paint) -> Result {
        let mut points = corners.iter().copied().map(point);
        let mut next = |_| points.next().unwrap_or(lt768::Point::ZERO);
        let shape = match corners.len() {
            3 => Shape::Triangle(core::array::from_fn(&mut next)),
            4 => Shape::Quadrilateral(core::array::from_fn(&mut next)),
            5 => Shape::Pentagon(core::array::from_fn(&mut next)),
            _ => return Err(Fault::BadFlash),
        };
        self.stroke(&shape, around(corners), paint)
    }

    /// With a radius of 0, its corners are square.
    pub(crate) fn rectangle(&mut self, area: Rect, corners: Size, paint: Paint) -> Result {
        self.stroke(
            &Shape::RoundedRectangle([point(area.at()), point(area.last())], radii(corners)),
            around(&[area.at(), area.last()]),
            paint,
        )
    }

    pub(crate) fn ellipse(&mut self, centre: Xy, size: Size, paint: Paint) -> Result {
        // Moving it onto the screen would draw what should not be there.
        if centre.x < 0 || centre.y < 0 {
            return Ok(());
        }
        let (across, down) = (i32::from(size.width), i32::from(size.height));
        let bounds = Rect::between(centre.plus(-across, -down), centre.plus(across, down));
        self.stroke(&Shape::Ellipse(point(centre), radii(size)), bounds, paint)
    }

    pub(crate) fn disc(&mut self, centre: Xy, radius: i32, with: Rgb) -> Result {
        self.ellipse(
            centre,
            Size {
                width: radius as u16,
                height: radius as u16,
            },
            Paint::Fill(with),
        )
    }
}
