//! The entries of DF-F6.

use uarttft_image::shape::{self, Circle, Dot, Ellipse, Framed, Polygon, Shape};
use uarttft_image::{Area, Point, Size};
use uarttft_protocol::Opcode;

use super::scope::Scope;
use super::values::{colour, colour_or};
use crate::diagnostic::{Checked, problem};
use crate::first::geometry::size;
use crate::first::model::Entry;
use crate::syntax::Table;

pub(super) fn dot(table: &Table) -> Checked<Entry> {
    Ok(Entry::Dot(Dot {
        square: table.or("square", false)?,
        size: table.get("size")?,
        colour: colour(table, "colour")?,
    }))
}

pub(super) fn shape(kind: Opcode, table: &Table, scope: &mut Scope) -> Checked<Entry> {
    let plain = || colour(table, "colour");
    let framed = || framed(table);
    let shape = match kind {
        Opcode::LINE => Shape::Line(points(table)?, plain()?, table.or("thickness", 1)?),
        Opcode::CIRCLE => Shape::Circle(circle(table)?, plain()?),
        Opcode::FILLED_CIRCLE => Shape::FilledCircle(circle(table)?, plain()?),
        Opcode::FRAMED_CIRCLE => Shape::FramedCircle(circle(table)?, framed()?),
        Opcode::ELLIPSE => Shape::Ellipse(ellipse(table, scope)?, plain()?),
        Opcode::FILLED_ELLIPSE => Shape::FilledEllipse(ellipse(table, scope)?, plain()?),
        Opcode::FRAMED_ELLIPSE => Shape::FramedEllipse(ellipse(table, scope)?, framed()?),
        Opcode::RECTANGLE => Shape::Rectangle(corners(table)?, plain()?),
        Opcode::FILLED_RECTANGLE => Shape::FilledRectangle(corners(table)?, plain()?),
        Opcode::FRAMED_RECTANGLE => Shape::FramedRectangle(corners(table)?, framed()?),
        Opcode::ROUNDED_RECTANGLE => {
            Shape::Rounded(corners(table)?, radii(table, scope)?, plain()?)
        }
        Opcode::FILLED_ROUNDED_RECTANGLE => {
            Shape::FilledRounded(corners(table)?, radii(table, scope)?, plain()?)
        }
        Opcode::FRAMED_ROUNDED_RECTANGLE => {
            Shape::FramedRounded(corners(table)?, radii(table, scope)?, framed()?)
        }
        Opcode::TRIANGLE => Shape::Triangle(points(table)?, plain()?),
        Opcode::FILLED_TRIANGLE => Shape::FilledTriangle(points(table)?, plain()?),
        Opcode::FRAMED_TRIANGLE => Shape::FramedTriangle(
            points(table)?,
            colour(table, "frame")?,
            colour(table, "fill")?,
        ),
        Opcode::QUADRILATERAL => Shape::Quadrilateral(points(table)?, plain()?),
        Opcode::FILLED_QUADRILATERAL => Shape::FilledQuadrilateral(points(table)?, plain()?),
        Opcode::PENTAGON => Shape::Pentagon(points(table)?, plain()?),
        Opcode::FILLED_PENTAGON => Shape::FilledPentagon(points(table)?, plain()?),
        Opcode::CYLINDER => {
            Shape::Cylinder(ellipse(table, scope)?, table.get("height")?, framed()?)
        }
        Opcode::CUBOID => {
            scope.ignore::<u8>(
                table,
                "frame_width",
                "on a cuboid, whose edges are one pixel wide",
            )?;
            Shape::Cuboid(points(table)?, table.size("width", "height")?, framed()?)
        }
        Opcode::TABLE => Shape::Table(grid(table)?),
        _ => {
            return Err(problem!(
                "this release cannot pack entries of {:02X}",
                kind.0
            ));
        }
    };
    Ok(Entry::Shape(shape))
}

fn framed(table: &Table) -> Checked<Framed> {
    Ok(Framed {
        width: table.or("frame_width", 1)?,
        frame: colour(table, "frame")?,
        fill: colour(table, "fill")?,
    })
}

fn radii(table: &Table, scope: &mut Scope) -> Checked<Size> {
    if table.has("radius_x") && table.has("radius_y") {
        scope.ignore::<u16>(table, "radius", "beside `radius_x` and `radius_y`")?;
    }
    let both = table.optional("radius")?;
    let radius = |key| table.within(key, 0..=u16::MAX, both);
    Ok(size(radius("radius_x")?, radius("radius_y")?))
}

fn circle(table: &Table) -> Checked<Circle> {
    Ok(Circle {
        centre: table.point()?,
        radius: table.get("radius")?,
    })
}

fn ellipse(table: &Table, scope: &mut Scope) -> Checked<Ellipse> {
    Ok(Ellipse {
        centre: table.point()?,
        radii: radii(table, scope)?,
    })
}

fn corners(table: &Table) -> Checked<Polygon<2>> {
    let Area { at, size } = table.area()?;
    let (x, y) = (
        at.x.saturating_add(size.width - 1),
        at.y.saturating_add(size.height - 1),
    );
    Ok(Polygon([at, Point { x, y }]))
}

fn points<const N: usize>(table: &Table) -> Checked<Polygon<N>> {
    let mut points = [Point::default(); N];
    for (point, value) in points.iter_mut().zip(table.list("points", N..=N)?) {
        *point = value.to()?;
    }
    Ok(Polygon(points))
}

fn grid(table: &Table) -> Checked<shape::Table> {
    let fill = colour(table, "fill")?;
    Ok(shape::Table {
        at: table.point()?,
        cell: table.size("cell_width", "cell_height")?,
        rows: table.within("rows", 1..=u8::MAX, None)?,
        columns: table.within("columns", 1..=u8::MAX, None)?,
        line: colour(table, "frame")?,
        header: colour_or(table, "header", fill)?,
        fill,
        inner_width: table.or("line_width", 1)?,
        outer_width: table.or("frame_width", 1)?,
        header_row: !table.or("header_column", false)?,
    })
}
