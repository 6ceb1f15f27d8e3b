//! What the geometry engine draws. It has no negative coordinates, so those count as 0.

use lt768::Shape;
use uarttft_image::{Rgb, Size};

use super::{Canvas, colour, point, size};
use crate::{
    Board,
    fault::{Fault, Result},
    geometry::{Rect, Xy},
};

#[derive(Clone, Copy)]
pub(crate) enum Paint {
    Outline(Rgb),
    Fill(Rgb),
}

fn radii(radii: Size) -> lt768::Size {
    lt768::Size::new(radii.width, radii.height)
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

    fn stroke(&mut self, shape: &Shape, paint: Paint) -> Result {
        let (paint, with) = match paint {
            Paint::Outline(with) => (lt768::Paint::Outline, with),
            Paint::Fill(with) => (lt768::Paint::Fill, with),
        };
        if self.clip.is_empty() {
            return Ok(());
        }
        self.aim()?;
        Ok(self.hardware.controller.draw(shape, paint, colour(with))?)
    }

    pub(crate) fn line(&mut self, from: Xy, to: Xy, with: Rgb) -> Result {
        self.stroke(&Shape::Line([point(from), point(to)]), Paint::Outline(with))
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
        self.stroke(&shape, paint)
    }

    /// With a radius of 0, its corners are square.
    pub(crate) fn rectangle(&mut self, area: Rect, corners: Size, paint: Paint) -> Result {
        self.stroke(
            &Shape::RoundedRectangle([point(area.at()), point(area.last())], radii(corners)),
            paint,
        )
    }

    pub(crate) fn ellipse(&mut self, centre: Xy, size: Size, paint: Paint) -> Result {
        // Moving it onto the screen would draw what should not be there.
        if centre.x < 0 || centre.y < 0 {
            return Ok(());
        }
        self.stroke(&Shape::Ellipse(point(centre), radii(size)), paint)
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
