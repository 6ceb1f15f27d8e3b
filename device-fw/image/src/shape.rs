//! The entries of DF-F6. Both corners of a rectangle are inside it, and a frame grows outwards.

use uarttft_protocol::Opcode;

use crate::{Point, Record, Rgb, Size};

/// Declares [`Shape`] from one line for each opcode.
macro_rules! shapes {
    ($($(#[$doc:meta])* $opcode:ident $name:ident($($part:ident: $ty:ty),*),)*) => {
        /// An entry of E0-F6: its outline, then its paint.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Shape {
            $($(#[$doc])* $name($($ty),*),)*
        }

        impl Shape {
            /// The size of an entry of `opcode`, if that is a shape.
            pub const fn size(opcode: u8) -> Option<usize> {
                match Opcode(opcode) {
                    $(Opcode::$opcode => Some(0 $(+ <$ty>::SIZE)*),)*
                    _ => None,
                }
            }

            /// Reads an entry of `opcode`.
            pub fn read(opcode: u8, mut bytes: &[u8]) -> Option<Self> {
                match Opcode(opcode) {
                    $(Opcode::$opcode => Some(Self::$name($(<$ty>::read(&mut bytes)?),*)),)*
                    _ => None,
                }
            }

            /// The opcode that draws it.
            pub const fn opcode(&self) -> u8 {
                match self {
                    $(Self::$name(..) => Opcode::$opcode.0,)*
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
    LINE Line(ends: Polygon<2>, colour: Rgb, width: u8),
    /// E1: a circle.
    CIRCLE Circle(circle: Circle, colour: Rgb),
    /// E2: a filled circle.
    FILLED_CIRCLE FilledCircle(circle: Circle, colour: Rgb),
    /// E3: a framed circle.
    FRAMED_CIRCLE FramedCircle(circle: Circle, paint: Framed),
    /// E4: an ellipse.
    ELLIPSE Ellipse(ellipse: Ellipse, colour: Rgb),
    /// E5: a filled ellipse.
    FILLED_ELLIPSE FilledEllipse(ellipse: Ellipse, colour: Rgb),
    /// E6: a framed ellipse.
    FRAMED_ELLIPSE FramedEllipse(ellipse: Ellipse, paint: Framed),
    /// E7: two opposite corners.
    RECTANGLE Rectangle(corners: Polygon<2>, colour: Rgb),
    /// E8. One that covers the screen becomes the background.
    FILLED_RECTANGLE FilledRectangle(corners: Polygon<2>, colour: Rgb),
    /// E9: a framed rectangle.
    FRAMED_RECTANGLE FramedRectangle(corners: Polygon<2>, paint: Framed),
    /// EA: two opposite corners, and their radii.
    ROUNDED_RECTANGLE Rounded(corners: Polygon<2>, radii: Size, colour: Rgb),
    /// EB: a filled rounded rectangle.
    FILLED_ROUNDED_RECTANGLE FilledRounded(corners: Polygon<2>, radii: Size, colour: Rgb),
    /// EC: a framed rounded rectangle.
    FRAMED_ROUNDED_RECTANGLE FramedRounded(corners: Polygon<2>, radii: Size, paint: Framed),
    /// ED: a triangle.
    TRIANGLE Triangle(corners: Polygon<3>, colour: Rgb),
    /// EE: a filled triangle.
    FILLED_TRIANGLE FilledTriangle(corners: Polygon<3>, colour: Rgb),
    /// EF: the outline's colour, then the fill's.
    FRAMED_TRIANGLE FramedTriangle(corners: Polygon<3>, frame: Rgb, fill: Rgb),
    /// F0: a quadrilateral.
    QUADRILATERAL Quadrilateral(corners: Polygon<4>, colour: Rgb),
    /// F1: a filled quadrilateral.
    FILLED_QUADRILATERAL FilledQuadrilateral(corners: Polygon<4>, colour: Rgb),
    /// F2: a pentagon.
    PENTAGON Pentagon(corners: Polygon<5>, colour: Rgb),
    /// F3: a filled pentagon.
    FILLED_PENTAGON FilledPentagon(corners: Polygon<5>, colour: Rgb),
    /// F4: the base, and how far the cylinder rises from it.
    CYLINDER Cylinder(base: Ellipse, height: u16, paint: Framed),
    /// F5: the top left corners of the front and back faces, and their size. Edges are one pixel wide.
    CUBOID Cuboid(corners: Polygon<2>, face: Size, paint: Framed),
    /// F6: a table.
    TABLE Table(table: Table),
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
