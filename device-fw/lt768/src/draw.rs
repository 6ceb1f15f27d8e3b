//! The geometry engine.

use crate::{Bus, Color, Error, Lt768, Paint, Point, Shape, Size, reg, runs};

impl<B: Bus> Lt768<B> {
    /// Draws on the [canvas](Self::set_canvas). Coordinates and radii above 8191 count as 8191.
    ///
    /// The chip forbids a corner, an end or a centre outside the canvas's window, and a corner radius of
    /// half the side or more. The driver draws such a shape itself, row by row, which is slower.
    pub fn draw(&mut self, shape: &Shape, paint: Paint, color: Color) -> Result<(), Error> {
        let ((surface, window), fill) = (self.canvas, paint == Paint::Fill);
        if !shape.suits_engine(window) {
            return runs::trace(shape, fill, window, &mut |area| {
                self.fill(surface.at(area.origin), area.size, color)
            });
        }
        self.apply_canvas()?;
        self.set_color(reg::FOREGROUND, color)?;
        let curve = 0x80 | u8::from(fill) << 6;
        match *shape {
            Shape::Line(ref ends) => self.polygon(ends, 0x80),
            Shape::Triangle(ref corners) => self.polygon(corners, if fill { 0xA2 } else { 0x82 }),
            // Their outlines are closed polylines.
            Shape::Quadrilateral(ref corners) => {
                self.polygon(corners, if fill { 0xA7 } else { 0x8D })
            }
            Shape::Pentagon(ref corners) => self.polygon(corners, if fill { 0xA9 } else { 0x8F }),
            Shape::Rectangle(corners) => self.rectangle(corners, Size::default(), curve),
            Shape::RoundedRectangle(corners, radii) => self.rectangle(corners, radii, curve),
            Shape::Ellipse(center, radii) => self.ellipse(center, radii, curve),
            Shape::Arc(center, radii, quadrant) => {
                self.ellipse(center, radii, curve | 0x10 | quadrant as u8)
            }
        }
    }

    fn set_corners(&mut self, corners: &[Point]) -> Result<(), Error> {
        corners
            .iter()
            .zip(&reg::CORNERS)
            .try_for_each(|(&corner, &register)| self.set_point(register, corner))
    }

    fn polygon(&mut self, corners: &[Point], command: u8) -> Result<(), Error> {
        self.set_corners(corners)?;
        self.run(reg::DRAW_POLYGON, command)
    }

    fn rectangle(&mut self, [a, b]: [Point; 2], radii: Size, command: u8) -> Result<(), Error> {
        let corners = [
            Point::new(a.x.min(b.x), a.y.min(b.y)),
            Point::new(a.x.max(b.x), a.y.max(b.y)),
        ];
        // The chip draws no rectangle whose corners share a row or a column (note under 68h).
        if a.x == b.x || a.y == b.y {
            return self.polygon(&corners, 0x80);
        }
        self.set_corners(&corners)?;
        if radii.is_empty() {
            return self.run(reg::DRAW_CURVE, command | 0x20);
        }
        self.set_size(reg::RADII, radii)?;
        self.run(reg::DRAW_CURVE, command | 0x30)
    }

    fn ellipse(&mut self, center: Point, radii: Size, command: u8) -> Result<(), Error> {
        self.set_point(reg::CENTER, center)?;
        self.set_size(reg::RADII, radii)?;
        self.run(reg::DRAW_CURVE, command)
    }
}
