//! The entries of DF-F6. Both corners of a rectangle are inside it, and a frame grows outwards.

use crate::{Point, Record, Rgb, Size};

/// Declares [`Shape`] from one line for each opcode.
macro_rules! shapes {
    ($($(#[$doc:meta])* $opcode:literal $name:ident($($part:ident: $ty:ty),*),)*) => {
        /// An entry of E0-F6: its outline, then its paint.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Shape {
            $($(#[$doc])* $name($($ty),*),)*
        }

        impl Shape {
            /// The size of an entry of `opcode`, if that is a shape.
            pub const fn size(opcode: u8) -> Option<usize> {
                match opcode {
                    $($opcode => Some(0 $(+ <$ty>::SIZE)*),)*
                    _ => None,
                }
            }

            /// Reads an entry of `opcode`.
            pub fn read(opcode: u8, mut bytes: &[u8]) -> Option<Self> {
                match opcode {
                    $($opcode => Some(Self::$name($(<$ty>::read(&mut bytes)?),*)),)*
                    _ => None,
                }
            }

            /// The opcode that draws it.
            pub const fn opcode(&self) -> u8 {
                match self {
                    $(Self::$name(..) => $opcode,)*
                }
            }

            /// Hands its bytes to `out`, in pieces.
            pub fn write(&self, out: &mut dyn FnMut(&[u8])) {
                match self {
                    $(Self::$name($($part),*) => { $($part.write(out);)* })*
                }
            }
        }
    };
}

shapes! {
    /// E0: a line, and its width.
    0xE0 Line(ends: Polygon<2>, colour: Rgb, width: u8),
    /// E1.
    0xE1 Circle(circle: Circle, colour: Rgb),
    /// E2.
    0xE2 FilledCircle(circle: Circle, colour: Rgb),
    /// E3.
    0xE3 FramedCircle(circle: Circle, paint: Framed),
    /// E4.
    0xE4 Ellipse(ellipse: Ellipse, colour: Rgb),
    /// E5.
    0xE5 FilledEllipse(ellipse: Ellipse, colour: Rgb),
    /// E6.
    0xE6 FramedEllipse(ellipse: Ellipse, paint: Framed),
    /// E7: two opposite corners.
    0xE7 Rectangle(corners: Polygon<2>, colour: Rgb),
    /// E8. One that covers the screen becomes the background.
    0xE8 FilledRectangle(corners: Polygon<2>, colour: Rgb),
    /// E9.
    0xE9 FramedRectangle(corners: Polygon<2>, paint: Framed),
    /// EA: two opposite corners, and their radii.
    0xEA Rounded(corners: Polygon<2>, radii: Size, colour: Rgb),
    /// EB.
    0xEB FilledRounded(corners: Polygon<2>, radii: Size, colour: Rgb),
    /// EC.
    0xEC FramedRounded(corners: Polygon<2>, radii: Size, paint: Framed),
    /// ED.
    0xED Triangle(corners: Polygon<3>, colour: Rgb),
    /// EE.
    0xEE FilledTriangle(corners: Polygon<3>, colour: Rgb),
    /// EF: the outline's colour, then the fill's.
    0xEF FramedTriangle(corners: Polygon<3>, frame: Rgb, fill: Rgb),
    /// F0.
    0xF0 Quadrilateral(corners: Polygon<4>, colour: Rgb),
    /// F1.
    0xF1 FilledQuadrilateral(corners: Polygon<4>, colour: Rgb),
    /// F2.
    0xF2 Pentagon(corners: Polygon<5>, colour: Rgb),
    /// F3.
    0xF3 FilledPentagon(corners: Polygon<5>, colour: Rgb),
    /// F4: the base, and how far the cylinder rises from it.
    0xF4 Cylinder(base: Ellipse, height: u16, paint: Framed),
    /// F5: the top left corners of the front and back faces, and their size. Edges are one pixel wide.
    0xF5 Cuboid(corners: Polygon<2>, face: Size, paint: Framed),
    /// F6.
    0xF6 Table(table: Table),
}

/// `N` points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Polygon<const N: usize>(pub [Point; N]);

impl<const N: usize> Default for Polygon<N> {
    fn default() -> Self {
        Self([Point::default(); N])
    }
}

impl<const N: usize> Record for Polygon<N> {
    const SIZE: usize = N * Point::SIZE;

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let Self(mut points) = Self::default();
        for point in &mut points {
            *point = Point::read(bytes)?;
        }
        Some(Self(points))
    }

    fn write(&self, out: &mut dyn FnMut(&[u8])) {
        self.0.iter().for_each(|point| point.write(out));
    }
}

records! {
    /// DF: a dot, whose position comes with the command.
    struct Dot {
        /// A square with its corner at the position, and not a disc around it.
        square: bool,
        /// The disc's radius, or one less than the square's side.
        size: u8,
        /// Its colour.
        colour: Rgb,
    }

    /// A circle.
    struct Circle {
        /// Its centre.
        centre: Point,
        /// Its radius.
        radius: u16,
    }

    /// An upright ellipse.
    struct Ellipse {
        /// Its centre.
        centre: Point,
        /// Its radii.
        radii: Size,
    }

    /// The paint of a filled shape with a frame.
    struct Framed {
        /// The frame's colour.
        frame: Rgb,
        /// The colour inside.
        fill: Rgb,
        /// The frame's width.
        width: u8,
    }

    /// A grid with a header.
    struct Table {
        /// Its top left corner.
        at: Point,
        /// One cell's size.
        cell: Size,
        /// Cells down.
        rows: u8,
        /// Cells across.
        columns: u8,
        /// Colour of the grid and the frame.
        line: Rgb,
        /// Colour of the header's cells.
        header: Rgb,
        /// Colour of the others.
        fill: Rgb,
        /// Width of the grid's lines.
        inner_width: u8,
        /// Width of the frame.
        outer_width: u8,
        /// The header is the first row, and not the first column.
        header_row: bool,
    }
}
