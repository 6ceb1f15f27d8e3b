//! The entries of DF-F6.

use uarttft_image::shape::{self, Circle, Dot, Ellipse, Framed, Polygon, Shape};
use uarttft_image::{Area, Point, Size};
use uarttft_protocol::Opcode;

use super::{Build, bytes};
use crate::diagnostic::{Checked, problem};
use crate::syntax::Table;

pub(super) fn dot(table: &Table) -> Checked<Vec<u8>> {
    Ok(bytes(&Dot {
        square: table.or("square", false)?,
        size: table.get("size")?,
        colour: table.get("colour")?,
    }))
}

impl Build<'_> {
    pub(super) fn shape(&self, kind: Opcode, table: &Table) -> Checked<Vec<u8>> {
        let colour = || table.get("colour");
        let framed = || {
            let width = table.or("frame_width", 1)?;
            Checked::Ok(Framed {
                frame: table.get("frame")?,
                fill: table.get("fill")?,
                width,
            })
        };
        let radii = || {
            let both = table.optional("radius")?;
            let radius = |key| table.within(key, 0..=u16::MAX, both);
            Checked::Ok(Size {
                width: radius("radius_x")?,
                height: radius("radius_y")?,
            })
        };
        let circle = || {
            let (centre, radius) = (table.point()?, table.get("radius")?);
            self.check_around(
                centre,
                Size {
                    width: radius,
                    height: radius,
                },
            )
            .map(|()| Circle { centre, radius })
        };
        let ellipse = || {
            let (centre, radii) = (table.point()?, radii()?);
            self.check_around(centre, radii)
                .map(|()| Ellipse { centre, radii })
        };
        let corners = || {
            let area @ Area { at, size } = table.area()?;
            let far = Point {
                x: at.x.saturating_add(size.width - 1),
                y: at.y.saturating_add(size.height - 1),
            };
            self.check_area(area).map(|()| Polygon([at, far]))
        };
        let shape = match kind {
            Opcode::LINE => Shape::Line(self.points(table)?, colour()?, table.or("thickness", 1)?),
            Opcode::CIRCLE => Shape::Circle(circle()?, colour()?),
            Opcode::FILLED_CIRCLE => Shape::FilledCircle(circle()?, colour()?),
            Opcode::FRAMED_CIRCLE => Shape::FramedCircle(circle()?, framed()?),
            Opcode::ELLIPSE => Shape::Ellipse(ellipse()?, colour()?),
            Opcode::FILLED_ELLIPSE => Shape::FilledEllipse(ellipse()?, colour()?),
            Opcode::FRAMED_ELLIPSE => Shape::FramedEllipse(ellipse()?, framed()?),
            Opcode::RECTANGLE => Shape::Rectangle(corners()?, colour()?),
            Opcode::FILLED_RECTANGLE => Shape::FilledRectangle(corners()?, colour()?),
            Opcode::FRAMED_RECTANGLE => Shape::FramedRectangle(corners()?, framed()?),
            Opcode::ROUNDED_RECTANGLE => Shape::Rounded(corners()?, radii()?, colour()?),
            Opcode::FILLED_ROUNDED_RECTANGLE => {
                Shape::FilledRounded(corners()?, radii()?, colour()?)
            }
            Opcode::FRAMED_ROUNDED_RECTANGLE => {
                Shape::FramedRounded(corners()?, radii()?, framed()?)
            }
            Opcode::TRIANGLE => Shape::Triangle(self.points(table)?, colour()?),
            Opcode::FILLED_TRIANGLE => Shape::FilledTriangle(self.points(table)?, colour()?),
            Opcode::FRAMED_TRIANGLE => {
                Shape::FramedTriangle(self.points(table)?, table.get("frame")?, table.get("fill")?)
            }
            Opcode::QUADRILATERAL => Shape::Quadrilateral(self.points(table)?, colour()?),
            Opcode::FILLED_QUADRILATERAL => {
                Shape::FilledQuadrilateral(self.points(table)?, colour()?)
            }
            Opcode::PENTAGON => Shape::Pentagon(self.points(table)?, colour()?),
            Opcode::FILLED_PENTAGON => Shape::FilledPentagon(self.points(table)?, colour()?),
            Opcode::CYLINDER => {
                let (base, height) = (ellipse()?, table.get::<u16>("height")?);
                self.check_around(
                    Point {
                        y: base.centre.y.saturating_sub(height),
                        ..base.centre
                    },
                    base.radii,
                )?;
                Shape::Cylinder(base, height, framed()?)
            }
            Opcode::CUBOID => {
                let (faces, size) = (self.points(table)?, table.size("width", "height")?);
                faces
                    .0
                    .iter()
                    .try_for_each(|&at| self.check_area(Area { at, size }))?;
                Shape::Cuboid(faces, size, framed()?)
            }
            Opcode::TABLE => Shape::Table(self.grid(table)?),
            _ => {
                return Err(problem!(
                    "this release cannot pack entries of {:02X}",
                    kind.0
                ));
            }
        };
        let mut entry = Vec::new();
        shape.write(&mut |piece| entry.extend(piece));
        Ok(entry)
    }

    fn points<const N: usize>(&self, table: &Table) -> Checked<Polygon<N>> {
        let mut points = [Point::default(); N];
        for (point, value) in points.iter_mut().zip(table.list("points", N..=N)?) {
            *point = value.to()?;
            self.check_around(*point, Size::default())
                .map_err(|problem| problem.at(value.span()))?;
        }
        Ok(Polygon(points))
    }

    fn grid(&self, table: &Table) -> Checked<shape::Table> {
        let (at, cell) = (table.point()?, table.size("cell_width", "cell_height")?);
        let (rows, columns) = (
            table.within("rows", 1..=u8::MAX, None)?,
            table.within("columns", 1..=u8::MAX, None)?,
        );
        let size = Size {
            width: cell.width.saturating_mul(columns.into()),
            height: cell.height.saturating_mul(rows.into()),
        };
        self.check_area(Area { at, size })?;
        let fill = table.get("fill")?;
        Ok(shape::Table {
            at,
            cell,
            rows,
            columns,
            line: table.get("frame")?,
            header: table.or("header", fill)?,
            fill,
            inner_width: table.or("line_width", 1)?,
            outer_width: table.or("frame_width", 1)?,
            header_row: !table.or("header_column", false)?,
        })
    }
}
