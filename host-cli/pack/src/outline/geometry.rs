//! Rectangles in whole pixels, and how they turn with the panel.

/// A rectangle. `x` grows to the right and `y` downwards.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Rect {
    /// Its left edge.
    pub x: i32,
    /// Its top edge.
    pub y: i32,
    /// Its width.
    pub width: i32,
    /// Its height.
    pub height: i32,
}

/// Where something narrow goes in a wider place.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Align {
    Left = 0,
    Centre = 1,
    Right = 2,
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

    pub(crate) const fn sized(width: i32, height: i32) -> Self {
        Self::new(0, 0, width, height)
    }

    /// The pixel in its middle, which is where to tap it.
    pub const fn centre(self) -> (i32, i32) {
        (self.x + self.width / 2, self.y + self.height / 2)
    }

    /// Its exact middle, which may lie inside a pixel.
    pub(crate) fn middle(self) -> (f32, f32) {
        (
            self.x as f32 + self.width as f32 / 2.0,
            self.y as f32 + self.height as f32 / 2.0,
        )
    }

    /// The first column beyond it.
    pub(crate) const fn right(self) -> i32 {
        self.x + self.width
    }

    /// The first row beyond it.
    pub(crate) const fn bottom(self) -> i32 {
        self.y + self.height
    }

    pub(crate) fn short_side(self) -> i32 {
        self.width.min(self.height)
    }

    pub(crate) const fn moved(self, dx: i32, dy: i32) -> Self {
        Self::new(self.x + dx, self.y + dy, self.width, self.height)
    }

    /// Smaller by `dx` on the left and right, and by `dy` at the top and bottom.
    pub(crate) const fn inset(self, dx: i32, dy: i32) -> Self {
        Self::new(
            self.x + dx,
            self.y + dy,
            self.width - 2 * dx,
            self.height - 2 * dy,
        )
    }

    /// A smaller rectangle halfway down this one.
    pub(crate) const fn place(self, width: i32, height: i32, align: Align) -> Self {
        let x = self.x + (self.width - width) * align as i32 / 2;
        Self::new(x, self.y + (self.height - height) / 2, width, height)
    }

    pub(crate) const fn centred(self, width: i32, height: i32) -> Self {
        self.place(width, height, Align::Centre)
    }

    pub(crate) fn largest_square(self) -> Self {
        self.centred(self.short_side(), self.short_side())
    }

    /// `shape`, centred and scaled to lie just inside this (`f32::min`) or just to cover it (`f32::max`).
    pub(crate) fn scaled(self, shape: Self, choose: fn(f32, f32) -> f32) -> Self {
        let (width, height) = (shape.width.max(1) as f32, shape.height.max(1) as f32);
        let factor = choose(self.width as f32 / width, self.height as f32 / height);
        let side = |pixels: f32| ((pixels * factor).round() as i32).max(1);
        self.centred(side(width), side(height))
    }

    /// The column that the firmware aligns a number by.
    pub(crate) const fn anchor(self, align: Align) -> i32 {
        match align {
            Align::Left => self.x,
            Align::Centre => self.x + self.width / 2 - 1,
            Align::Right => self.right() - 1,
        }
    }

    /// The first `width` columns, and what is left after a gap.
    pub(crate) const fn split_left(self, width: i32, gap: i32) -> (Self, Self) {
        let rest = Self::new(
            self.x + width + gap,
            self.y,
            self.width - width - gap,
            self.height,
        );
        (Self { width, ..self }, rest)
    }

    /// What is left before a gap, and the last `width` columns.
    pub(crate) const fn split_right(self, width: i32, gap: i32) -> (Self, Self) {
        self.split_left(self.width - width - gap, gap)
    }

    /// The first `height` rows, and what is left after a gap.
    pub(crate) const fn split_top(self, height: i32, gap: i32) -> (Self, Self) {
        let rest = Self::new(
            self.x,
            self.y + height + gap,
            self.width,
            self.height - height - gap,
        );
        (Self { height, ..self }, rest)
    }

    /// Equal parts side by side.
    pub(crate) fn columns(self, count: usize, gap: i32) -> Vec<Self> {
        let edge = |n: usize| (self.width + gap) * n as i32 / count as i32;
        let column = |n| {
            Self::new(
                self.x + edge(n),
                self.y,
                edge(n + 1) - edge(n) - gap,
                self.height,
            )
        };
        (0..count).map(column).collect()
    }

    /// Equal parts, one below the other.
    pub(crate) fn rows(self, count: usize, gap: i32) -> Vec<Self> {
        let columns = self.transposed().columns(count, gap);
        columns.into_iter().map(Self::transposed).collect()
    }

    pub(crate) const fn transposed_if(self, condition: bool) -> Self {
        if condition { self.transposed() } else { self }
    }

    const fn transposed(self) -> Self {
        Self::new(self.y, self.x, self.height, self.width)
    }

    pub(crate) fn intersection(self, other: Self) -> Option<Self> {
        let (x, y) = (self.x.max(other.x), self.y.max(other.y));
        let (right, bottom) = (
            self.right().min(other.right()),
            self.bottom().min(other.bottom()),
        );
        (x < right && y < bottom).then(|| Self::new(x, y, right - x, bottom - y))
    }

    pub(crate) fn meets(self, other: Self) -> bool {
        self.intersection(other).is_some()
    }

    pub(crate) fn holds(self, other: Self) -> bool {
        self.union(other) == self
    }

    pub(crate) fn union(self, other: Self) -> Self {
        let (x, y) = (self.x.min(other.x), self.y.min(other.y));
        let (right, bottom) = (
            self.right().max(other.right()),
            self.bottom().max(other.bottom()),
        );
        Self::new(x, y, right - x, bottom - y)
    }

    /// Moved just far enough to lie in `outer`.
    pub(crate) fn nudged_into(self, outer: Self) -> Self {
        let x = self.x.min(outer.right() - self.width).max(outer.x);
        let y = self.y.min(outer.bottom() - self.height).max(outer.y);
        Self { x, y, ..self }
    }

    /// Where it lands when the picture that it is part of, of the size of `whole`, is turned clockwise.
    pub const fn turned(self, whole: Self, quarters: u8) -> Self {
        let (from_right, from_bottom) = (whole.width - self.right(), whole.height - self.bottom());
        match quarters {
            1 => Self::new(from_bottom, self.x, self.height, self.width),
            2 => Self::new(from_right, from_bottom, self.width, self.height),
            3 => Self::new(self.y, from_right, self.height, self.width),
            _ => self,
        }
    }
}
