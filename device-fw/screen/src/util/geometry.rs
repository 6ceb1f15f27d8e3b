//! Positions that may lie off the screen on any side. They start as `u16`s, so their sums cannot overflow.

use uarttft_image::{Area, Direction, Point, Size};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Xy {
    pub x: i32,
    pub y: i32,
}

impl Xy {
    pub(crate) const ZERO: Self = Self::new(0, 0);

    pub(crate) const fn new(x: i32, y: i32) -> Self {
        Self { x, y }
    }

    pub(crate) fn plus(self, x: i32, y: i32) -> Self {
        Self::new(self.x + x, self.y + y)
    }

    pub(crate) fn minus(self, other: Self) -> Self {
        self.plus(-other.x, -other.y)
    }

    pub(crate) fn moved(self, direction: Direction, distance: i32) -> Self {
        match direction {
            Direction::Up => self.plus(0, -distance),
            Direction::Down => self.plus(0, distance),
            Direction::Left => self.plus(-distance, 0),
            Direction::Right => self.plus(distance, 0),
        }
    }

    /// How far this step goes in `direction`.
    pub(crate) fn along(self, direction: Direction) -> i32 {
        let unit = Self::ZERO.moved(direction, 1);
        self.x * unit.x + self.y * unit.y
    }
}

impl From<Point> for Xy {
    fn from(point: Point) -> Self {
        Self::new(point.x.into(), point.y.into())
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rect {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

impl Rect {
    pub(crate) const fn new(x: i32, y: i32, width: i32, height: i32) -> Self {
        Self {
            x,
            y,
            width,
            height,
        }
    }

    pub(crate) fn sized(at: impl Into<Xy>, size: Size) -> Self {
        let at = at.into();
        Self::new(at.x, at.y, size.width.into(), size.height.into())
    }

    /// The rectangle that has both corners inside it.
    pub(crate) fn between(a: Xy, b: Xy) -> Self {
        Self::new(
            a.x.min(b.x),
            a.y.min(b.y),
            (a.x - b.x).abs() + 1,
            (a.y - b.y).abs() + 1,
        )
    }

    /// The stretch `from..=to` of a bar or track. It is `thickness + 1` wide, downwards or to the right.
    pub(crate) fn stretch(
        start: Xy,
        direction: Direction,
        from: i32,
        to: i32,
        thickness: u8,
    ) -> Self {
        let across = if direction.is_horizontal() {
            Direction::Down
        } else {
            Direction::Right
        };
        Self::between(
            start.moved(direction, from),
            start.moved(direction, to).moved(across, thickness.into()),
        )
    }

    pub(crate) fn at(self) -> Xy {
        Xy::new(self.x, self.y)
    }

    pub(crate) fn centre(self) -> Xy {
        self.at().plus(self.width / 2, self.height / 2)
    }

    /// The bottom right pixel.
    pub(crate) fn last(self) -> Xy {
        Xy::new(self.right() - 1, self.bottom() - 1)
    }

    /// The first column outside it.
    pub(crate) fn right(self) -> i32 {
        self.x + self.width
    }

    /// The first row outside it.
    pub(crate) fn bottom(self) -> i32 {
        self.y + self.height
    }

    /// Its width or height, whichever lies along `direction`.
    pub(crate) fn extent(self, direction: Direction) -> i32 {
        if direction.is_horizontal() {
            self.width
        } else {
            self.height
        }
    }

    pub(crate) fn is_empty(self) -> bool {
        self.width <= 0 || self.height <= 0
    }

    pub(crate) fn contains(self, point: Xy) -> bool {
        (self.x..self.right()).contains(&point.x) && (self.y..self.bottom()).contains(&point.y)
    }

    pub(crate) fn overlaps(self, other: Self) -> bool {
        !self.intersection(other).is_empty()
    }

    pub(crate) fn covers(self, other: Self) -> bool {
        self.intersection(other) == other
    }

    pub(crate) fn grown(self, margin: i32) -> Self {
        Self::new(
            self.x - margin,
            self.y - margin,
            self.width + 2 * margin,
            self.height + 2 * margin,
        )
    }

    pub(crate) fn intersection(self, other: Self) -> Self {
        let (x, y) = (self.x.max(other.x), self.y.max(other.y));
        let (right, bottom) = (
            self.right().min(other.right()),
            self.bottom().min(other.bottom()),
        );
        Self::new(x, y, (right - x).max(0), (bottom - y).max(0))
    }

    pub(crate) fn union(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return if self.is_empty() { other } else { self };
        }
        let (x, y) = (self.x.min(other.x), self.y.min(other.y));
        Self::new(
            x,
            y,
            self.right().max(other.right()) - x,
            self.bottom().max(other.bottom()) - y,
        )
    }

    /// Cuts it into bands of at most `rows`, top first.
    pub(crate) fn bands(self, rows: i32) -> impl Iterator<Item = Self> {
        let mut y = if self.is_empty() {
            self.bottom()
        } else {
            self.y
        };
        core::iter::from_fn(move || {
            let band = Self::new(self.x, y, self.width, rows.min(self.bottom() - y));
            y = band.bottom();
            (band.height > 0).then_some(band)
        })
    }
}

impl From<Area> for Rect {
    fn from(area: Area) -> Self {
        Self::sized(area.at, area.size)
    }
}

/// Half the size, for keeping. Whatever lies left of or above the screen is cut off.
impl From<Rect> for Area {
    fn from(rect: Rect) -> Self {
        let Rect {
            x,
            y,
            width,
            height,
        } = rect.intersection(Rect::new(0, 0, 0xFFFF, 0xFFFF));
        Self {
            at: Point {
                x: x as u16,
                y: y as u16,
            },
            size: Size {
                width: width as u16,
                height: height as u16,
            },
        }
    }
}
