//! Points, sizes, and pictures in the display RAM.

use crate::Depth;

/// Coordinate registers have 13 bits.
pub(crate) const MAX_COORDINATE: u16 = 0x1FFF;

/// A position in pixels from the top left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Point {
    /// The column, counted from the left.
    pub x: u16,
    /// The row, counted from the top.
    pub y: u16,
}

impl Point {
    /// The top left.
    pub const ZERO: Self = Self::new(0, 0);

    /// The point at `x`, `y`.
    pub const fn new(x: u16, y: u16) -> Self {
        Self { x, y }
    }

    /// The value of the four registers that hold a point.
    pub(crate) fn bits(self) -> u32 {
        u32::from(self.x.min(MAX_COORDINATE)) | u32::from(self.y.min(MAX_COORDINATE)) << 16
    }
}

/// A width and a height in pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Size {
    /// The width in pixels.
    pub width: u16,
    /// The height in pixels.
    pub height: u16,
}

impl Size {
    /// `width` by `height`.
    pub const fn new(width: u16, height: u16) -> Self {
        Self { width, height }
    }

    /// Whether it holds no pixel.
    pub const fn is_empty(self) -> bool {
        self.width == 0 || self.height == 0
    }

    pub(crate) fn bits(self) -> u32 {
        Point::new(self.width, self.height).bits()
    }
}

/// An upright rectangle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rect {
    /// The top left pixel.
    pub origin: Point,
    /// How far it reaches to the right and down.
    pub size: Size,
}

impl Rect {
    /// The rectangle of `size` whose top left pixel is `origin`.
    pub const fn new(origin: Point, size: Size) -> Self {
        Self { origin, size }
    }

    /// The point just past the bottom right pixel.
    pub const fn end(self) -> Point {
        Point::new(
            self.origin.x.saturating_add(self.size.width),
            self.origin.y.saturating_add(self.size.height),
        )
    }
}

impl From<Size> for Rect {
    fn from(size: Size) -> Self {
        Self::new(Point::ZERO, size)
    }
}

/// A picture in the display RAM.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Surface {
    /// The address of the first pixel, a multiple of 4.
    pub address: u32,
    /// Pixels from one row to the next, a multiple of 4.
    pub stride: u16,
    /// How the pixels are stored.
    pub depth: Depth,
}

impl Surface {
    /// A surface at `address` for rows of `width` pixels, which is rounded up to make the stride.
    pub const fn new(address: u32, width: u16, depth: Depth) -> Self {
        Self {
            address,
            stride: width.saturating_add(3) & !3,
            depth,
        }
    }

    /// A place on this surface.
    pub const fn at(self, point: Point) -> Spot {
        Spot {
            surface: self,
            point,
        }
    }

    /// The surface of the same kind that starts `rows` further on: the next page.
    pub const fn below(self, rows: u16) -> Self {
        let bytes = (self.stride as u32 * self.depth.bytes()).saturating_mul(rows as u32);
        Self {
            address: self.address.saturating_add(bytes),
            ..self
        }
    }
}

/// A place on a surface: where a transfer starts to read or write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Spot {
    /// The picture in the display RAM that the point belongs to.
    pub surface: Surface,
    /// The top left pixel of the transfer.
    pub point: Point,
}
