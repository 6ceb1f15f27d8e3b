//! The entries of DF-F6 as keys.

use uarttft_image::shape::{Circle, Dot, Ellipse, Framed, Polygon, Shape, Table};
use uarttft_image::{Point, Record, Rgb, Size};
use uarttft_protocol::Opcode;

use crate::first::colours::Paint;
use crate::syntax::Fields;

pub(super) fn shape(opcode: Opcode, mut bytes: &[u8]) -> Option<Fields> {
    if opcode == Opcode::DOT {
        let Dot {
            square,
            size,
            colour,
        } = Dot::read(&mut bytes)?;
        return Some(
            Fields::default()
                .set("size", size)
                .unless("square", square, false)
                .set("colour", Paint(colour)),
        );
    }
    let (outline, paint) = match Shape::read(opcode.0, bytes)? {
        Shape::Line(ends, colour, width) => (points(ends).set("thickness", width), plain(colour)),
        Shape::Circle(own, colour) | Shape::FilledCircle(own, colour) => {
            (circle(own), plain(colour))
        }
        Shape::FramedCircle(own, paint) => (circle(own), framed(paint)),
        Shape::Ellipse(own, colour) | Shape::FilledEllipse(own, colour) => {
            (ellipse(own), plain(colour))
        }
        Shape::FramedEllipse(own, paint) => (ellipse(own), framed(paint)),
        Shape::Rectangle(own, colour) | Shape::FilledRectangle(own, colour) => {
            (rectangle(own), plain(colour))
        }
        Shape::FramedRectangle(own, paint) => (rectangle(own), framed(paint)),
        Shape::Rounded(own, corner, colour) | Shape::FilledRounded(own, corner, colour) => {
            (rectangle(own).and(radii(corner)), plain(colour))
        }
        Shape::FramedRounded(own, corner, paint) => {
            (rectangle(own).and(radii(corner)), framed(paint))
        }
        Shape::Triangle(own, colour) | Shape::FilledTriangle(own, colour) => {
            (points(own), plain(colour))
        }
        Shape::FramedTriangle(own, frame, fill) => (
            points(own),
            framed(Framed {
                frame,
                fill,
                width: 1,
            }),
        ),
        Shape::Quadrilateral(own, colour) | Shape::FilledQuadrilateral(own, colour) => {
            (points(own), plain(colour))
        }
        Shape::Pentagon(own, colour) | Shape::FilledPentagon(own, colour) => {
            (points(own), plain(colour))
        }
        Shape::Cylinder(base, height, paint) => {
            (ellipse(base).set("height", height), framed(paint))
        }
        Shape::Cuboid(faces, Size { width, height }, paint) => (
            points(faces).set("width", width).set("height", height),
            framed(paint),
        ),
        Shape::Table(own) => (
            table(own),
            framed(Framed {
                frame: own.line,
                fill: own.fill,
                width: own.outer_width,
            }),
        ),
        _ => return None,
    };
    Some(outline.and(paint))
}

fn plain(colour: Rgb) -> Fields {
    Fields::default().set("colour", Paint(colour))
}

fn framed(Framed { frame, fill, width }: Framed) -> Fields {
    Fields::default()
        .set("frame", Paint(frame))
        .set("fill", Paint(fill))
        .unless("frame_width", width, 1)
}

fn points<const N: usize>(Polygon(points): Polygon<N>) -> Fields {
    Fields::default().set("points", points.to_vec())
}

fn radii(Size { width, height }: Size) -> Fields {
    Fields::default()
        .set("radius_x", width)
        .set("radius_y", height)
}

fn circle(Circle { centre, radius }: Circle) -> Fields {
    Fields::default().at(centre).set("radius", radius)
}

fn ellipse(
    Ellipse {
        centre,
        radii: both,
    }: Ellipse,
) -> Fields {
    Fields::default().at(centre).and(radii(both))
}

fn rectangle(Polygon([one, other]): Polygon<2>) -> Fields {
    let side = |from: u16, to: u16| u32::from(from.abs_diff(to)) + 1;
    let corner = Point {
        x: one.x.min(other.x),
        y: one.y.min(other.y),
    };
    Fields::default()
        .at(corner)
        .set("width", side(one.x, other.x))
        .set("height", side(one.y, other.y))
}

fn table(table: Table) -> Fields {
    Fields::default()
        .at(table.at)
        .set("cell_width", table.cell.width)
        .set("cell_height", table.cell.height)
        .set("rows", table.rows)
        .set("columns", table.columns)
        .set("header", Paint(table.header))
        .unless("header_column", !table.header_row, false)
        .unless("line_width", table.inner_width, 1)
}
