//! Cuts a shape into upright rectangles, for the cases that the geometry engine may not be given.

use crate::geometry::MAX_COORDINATE;
use crate::{Error, Point, Quadrant, Rect, Shape, Size};

/// A column and a row. They are signed, since a curve may reach past the top or the left.
type Xy = (i32, i32);

/// Hands `paint` rectangles that together cover what `window` shows of `shape`.
pub(crate) fn trace(
    shape: &Shape,
    fill: bool,
    window: Rect,
    paint: &mut dyn FnMut(Rect) -> Result<(), Error>,
) -> Result<(), Error> {
    let ((left, top), (right, bottom)) = (xy(window.origin), xy(window.end()));
    let mut pen = Pen {
        first: (left, top),
        last: (right - 1, bottom - 1),
        fill,
        paint,
    };
    match shape {
        Shape::Line([from, to]) => pen.line(xy(*from), xy(*to)),
        Shape::Triangle(corners) => pen.polygon(corners),
        Shape::Quadrilateral(corners) => pen.polygon(corners),
        Shape::Pentagon(corners) => pen.polygon(corners),
        Shape::Rectangle(corners) => pen.rectangle(corners, (0, 0)),
        Shape::RoundedRectangle(corners, radii) if radii.is_empty() => {
            pen.rectangle(corners, (0, 0))
        }
        Shape::RoundedRectangle(corners, radii) => pen.rectangle(corners, extent(*radii)),
        Shape::Ellipse(center, radii) => pen.rounded(xy(*center), xy(*center), extent(*radii)),
        Shape::Arc(center, radii, quadrant) => {
            pen.keep_to(*quadrant, xy(*center));
            pen.rounded(xy(*center), xy(*center), extent(*radii))
        }
    }
}

fn xy(point: Point) -> Xy {
    (
        point.x.min(MAX_COORDINATE).into(),
        point.y.min(MAX_COORDINATE).into(),
    )
}

fn extent(size: Size) -> Xy {
    xy(Point::new(size.width, size.height))
}

struct Pen<'a> {
    /// The top left and bottom right pixels that may be painted.
    first: Xy,
    last: Xy,
    fill: bool,
    paint: &'a mut dyn FnMut(Rect) -> Result<(), Error>,
}

impl Pen<'_> {
    fn keep_to(&mut self, quadrant: Quadrant, (x, y): Xy) {
        match quadrant {
            Quadrant::TopLeft | Quadrant::BottomLeft => self.last.0 = self.last.0.min(x),
            Quadrant::TopRight | Quadrant::BottomRight => self.first.0 = self.first.0.max(x),
        }
        match quadrant {
            Quadrant::TopLeft | Quadrant::TopRight => self.last.1 = self.last.1.min(y),
            Quadrant::BottomLeft | Quadrant::BottomRight => self.first.1 = self.first.1.max(y),
        }
    }

    /// Paints from the top left pixel to the bottom right one. It is empty if they are the other way round.
    fn block(&mut self, first: Xy, last: Xy) -> Result<(), Error> {
        let (left, top) = (first.0.max(self.first.0), first.1.max(self.first.1));
        let (right, bottom) = (last.0.min(self.last.0), last.1.min(self.last.1));
        if left > right || top > bottom {
            return Ok(());
        }
        let size = Size::new((right - left + 1) as u16, (bottom - top + 1) as u16);
        (self.paint)(Rect::new(Point::new(left as u16, top as u16), size))
    }

    /// Bresenham's line. Pixels that follow each other in a row or a column are painted together.
    fn line(&mut self, mut at: Xy, end: Xy) -> Result<(), Error> {
        let (across, down) = ((end.0 - at.0).abs(), (end.1 - at.1).abs());
        let step = ((end.0 - at.0).signum(), (end.1 - at.1).signum());
        let (mut error, mut start) = (across - down, at);
        loop {
            let (mut next, doubled) = (at, 2 * error);
            if doubled >= -down {
                (error, next.0) = (error - down, at.0 + step.0);
            }
            if doubled <= across {
                (error, next.1) = (error + across, at.1 + step.1);
            }
            if at == end || (next.0 != start.0 && next.1 != start.1) {
                let first = (start.0.min(at.0), start.1.min(at.1));
                self.block(first, (start.0.max(at.0), start.1.max(at.1)))?;
                start = next;
            }
            if at == end {
                return Ok(());
            }
            at = next;
        }
    }

    fn polygon(&mut self, corners: &[Point]) -> Result<(), Error> {
        let points = corners.iter().map(|&corner| xy(corner));
        let mut edges = points.clone().zip(points.cycle().skip(1));
        if self.fill {
            for y in self.first.1..=self.last.1 {
                self.fill_row(y, edges.clone())?;
            }
        }
        edges.try_for_each(|(from, to)| self.line(from, to))
    }

    /// Fills between the first and second edge that cross row `y`, and between the third and fourth.
    fn fill_row(&mut self, y: i32, edges: impl Iterator<Item = (Xy, Xy)>) -> Result<(), Error> {
        // Counted in half pixels: an even value is on a pixel, and an odd one is between two.
        let mut crossings = [i32::MAX; 4];
        for (a, b) in edges.filter(|(a, b)| (a.1 <= y) != (b.1 <= y)) {
            let (weighted, height) = (a.0 * (b.1 - y) + b.0 * (y - a.1), b.1 - a.1);
            let whole = weighted.checked_div(height).unwrap_or(0);
            let mut crossing = 2 * whole + i32::from(whole * height != weighted);
            // Inserts it in order.
            for held in &mut crossings {
                (*held, crossing) = (crossing.min(*held), crossing.max(*held));
            }
        }
        let [a, b, c, d] = crossings;
        for (left, right) in [(a, b), (c, d)] {
            if right != i32::MAX {
                self.block(((left + 1) / 2, y), (right / 2, y))?;
            }
        }
        Ok(())
    }

    fn rectangle(&mut self, [a, b]: &[Point; 2], radii: Xy) -> Result<(), Error> {
        let (a, b) = (xy(*a), xy(*b));
        let (left, top, right, bottom) = (a.0.min(b.0), a.1.min(b.1), a.0.max(b.0), a.1.max(b.1));
        let (across, down) = (
            radii.0.min((right - left) / 2),
            radii.1.min((bottom - top) / 2),
        );
        self.rounded(
            (left + across, top + down),
            (right - across, bottom - down),
            (across, down),
        )
    }

    /// Four quarters of an ellipse, centred on the corners of a box and joined by straight sides.
    fn rounded(&mut self, (left, top): Xy, (right, bottom): Xy, (a, b): Xy) -> Result<(), Error> {
        // The radii count as half a pixel longer, so that the curve has no lone pixel at its ends.
        let square = |value: i32| i64::from(value) * i64::from(value);
        let (wide, tall) = (square(2 * a + 1), square(2 * b + 1));
        let is_inside = |x, y| square(2 * x) * tall + square(2 * y) * wide <= wide * tall;

        let (sides, mut reach) = ((top + 1, bottom - 1), a);
        self.band(sides, (left - a, right + a), 1)?;
        for dy in 0..=b {
            let outer = reach;
            while reach >= 0 && !is_inside(reach, dy + 1) {
                reach -= 1;
            }
            // An outline must touch the next row's, and the last row is solid.
            let edge = if dy == b {
                i32::from(u16::MAX)
            } else {
                (outer - reach).max(1)
            };
            for y in [top - dy, bottom + dy] {
                self.band((y, y), (left - outer, right + outer), edge)?;
            }
        }
        Ok(())
    }

    /// Paints these rows between two columns. An outline has only `edge` pixels at each side.
    fn band(&mut self, (top, bottom): Xy, (left, right): Xy, edge: i32) -> Result<(), Error> {
        if self.fill || 2 * edge > right - left {
            return self.block((left, top), (right, bottom));
        }
        self.block((left, top), (left + edge - 1, bottom))?;
        self.block((right - edge + 1, top), (right, bottom))
    }
}
