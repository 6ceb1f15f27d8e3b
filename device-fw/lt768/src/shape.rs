//! The figures that can be drawn.

use crate::{Point, Rect, Size};

/// A figure that the chip draws by itself. Corners and ends are part of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// A line between two ends, which may be the same point.
    Line([Point; 2]),
    /// A triangle with these corners.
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

impl Shape {
    /// Whether the geometry engine may be given it (LT7680 datasheet, 6.1 to 6.6).
    pub(crate) fn suits_engine(&self, window: Rect) -> bool {
        let (start, end) = (window.origin, window.end());
        let inside = |p: &Point| (start.x..end.x).contains(&p.x) && (start.y..end.y).contains(&p.y);
        let fits = |side: u16, radius: u16| u32::from(side) > 2 * u32::from(radius) + 1;
        let points: &[Point] = match self {
            Self::RoundedRectangle([a, b], radii)
                if !(radii.is_empty()
                    || fits(a.x.abs_diff(b.x), radii.width)
                        && fits(a.y.abs_diff(b.y), radii.height)) =>
            {
                return false;
            }
            Self::Line(points) | Self::Rectangle(points) | Self::RoundedRectangle(points, _) => {
                points
            }
            Self::Triangle(points) => points,
            Self::Quadrilateral(points) => points,
            Self::Pentagon(points) => points,
            Self::Ellipse(center, _) | Self::Arc(center, ..) => core::slice::from_ref(center),
        };
        points.iter().all(inside)
    }
}
