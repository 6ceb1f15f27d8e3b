//! The geometry engine.

use crate::{Bus, Color, Error, Lt768, Point, Size, reg};

/// A figure that the chip draws by itself. Corners and ends are part of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// A line between two ends, which may be the same point.
    Line([Point; 2]),
    /// A triangle.
    Triangle([Point; 3]),
    /// Four corners, in order round the edge.
    Quadrilateral([Point; 4]),
    /// Five corners, in order round the edge.
    Pentagon([Point; 5]),
    /// Two opposite corners, in either order.
    Rectangle([Point; 2]),
    /// Two opposite corners, and the radii that round them off.
    RoundedRectangle([Point; 2], Size),
    /// A centre and the two radii.
    Ellipse(Point, Size),
    /// A quarter of an ellipse.
    Arc(Point, Size, Quadrant),
}

/// A quarter of an ellipse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quadrant {
    /// From six to nine o'clock.
    BottomLeft,
    /// From nine to twelve.
    TopLeft,
    /// From twelve to three.
    TopRight,
    /// From three to six.
    BottomRight,
}

/// Which pixels of a shape are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Paint {
    /// The edge, one pixel wide.
    Outline,
    /// The edge and all inside it.
    Fill,
}

impl<B: Bus> Lt768<B> {
    /// Draws on the [canvas](Self::set_canvas). Coordinates and radii above 8191 count as 8191.
    pub fn draw(&mut self, shape: &Shape, paint: Paint, color: Color) -> Result<(), Error> {
        if !self.apply_canvas()? {
            return Ok(());
        }
        self.set_color(reg::FOREGROUND, color)?;
        let fill = paint == Paint::Fill;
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
