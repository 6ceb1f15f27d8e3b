//! Dots and shapes (opcodes DF to F6), built from the same strokes in the same order as the vendor's.

use uarttft_image::{
    Flash, Pair, Point, Rgb, Size,
    shape::{Circle, Dot, Ellipse, Framed, Polygon, Shape, Table},
};

use super::context::Context;
use crate::{
    board::Board,
    canvas::{Canvas, Paint},
    util::{
        fault::{Fault, Result},
        geometry::{Rect, Xy},
    },
};

/// The entry of a pentagon.
const LONGEST_ENTRY: usize = 23;
const SQUARE_CORNERS: Size = Size {
    width: 0,
    height: 0,
};

pub(crate) fn draw_dot<B: Board>(cx: &mut Context<B>, entry: Pair, at: Xy) -> Result {
    let dot: Dot = cx.entry(entry)?;
    let size = i32::from(dot.size);
    if dot.square {
        cx.canvas
            .fill(Rect::between(at, at.plus(size, size)), dot.colour)
    } else {
        cx.canvas.disc(at, size, dot.colour)
    }
}

pub(crate) fn read<B: Board>(cx: &mut Context<B>, entry: Pair) -> Result<Shape> {
    let span = cx.span(entry)?;
    let mut bytes = [0; LONGEST_ENTRY];
    let bytes = bytes.get_mut(..span.length.into()).ok_or(Fault::BadFlash)?;
    cx.hardware().read(span.address, bytes)?;
    Shape::read(entry.opcode, bytes).ok_or(Fault::BadFlash)
}

/// The colour of a shape that is a new background: a filled rectangle that covers the screen.
pub(crate) fn as_background(shape: &Shape, screen: Rect) -> Option<Rgb> {
    let Shape::FilledRectangle(corners, colour) = *shape else {
        return None;
    };
    rect(corners).covers(screen).then_some(colour)
}

// As with commands, the lint refuses a wildcard that hides a shape.
#[deny(clippy::wildcard_enum_match_arm)]
pub(crate) fn draw<B: Board>(canvas: &mut Canvas<B>, shape: &Shape) -> Result {
    use Paint::{Fill, Outline};

    match *shape {
        Shape::Line(Polygon([from, to]), colour, width) => {
            wide_line(canvas, from.into(), to.into(), width, colour)
        }
        Shape::Circle(circle, colour) => oval(canvas, round(circle), 0, Outline(colour)),
        Shape::FilledCircle(circle, colour) => oval(canvas, round(circle), 0, Fill(colour)),
        Shape::FramedCircle(circle, paint) => framed_oval(canvas, round(circle), 0, paint),
        Shape::Ellipse(ellipse, colour) => oval(canvas, ellipse, 0, Outline(colour)),
        Shape::FilledEllipse(ellipse, colour) => oval(canvas, ellipse, 0, Fill(colour)),
        Shape::FramedEllipse(ellipse, paint) => framed_oval(canvas, ellipse, 0, paint),
        Shape::Rectangle(corners, colour) => {
            canvas.rectangle(rect(corners), SQUARE_CORNERS, Outline(colour))
        }
        Shape::FilledRectangle(corners, colour) => canvas.fill(rect(corners), colour),
        Shape::FramedRectangle(corners, paint) => {
            framed(canvas, rect(corners), SQUARE_CORNERS, paint)
        }
        Shape::Rounded(corners, radii, colour) => {
            canvas.rectangle(rect(corners), radii, Outline(colour))
        }
        Shape::FilledRounded(corners, radii, colour) => {
            canvas.rectangle(rect(corners), radii, Fill(colour))
        }
        Shape::FramedRounded(corners, radii, paint) => framed(canvas, rect(corners), radii, paint),
        Shape::Triangle(corners, colour) => polygon(canvas, &corners.0, Outline(colour)),
        Shape::FilledTriangle(corners, colour) => polygon(canvas, &corners.0, Fill(colour)),
        Shape::FramedTriangle(corners, frame, fill) => {
            polygon(canvas, &corners.0, Fill(fill))?;
            polygon(canvas, &corners.0, Outline(frame))
        }
        Shape::Quadrilateral(corners, colour) => polygon(canvas, &corners.0, Outline(colour)),
        Shape::FilledQuadrilateral(corners, colour) => polygon(canvas, &corners.0, Fill(colour)),
        Shape::Pentagon(corners, colour) => polygon(canvas, &corners.0, Outline(colour)),
        Shape::FilledPentagon(corners, colour) => polygon(canvas, &corners.0, Fill(colour)),
        Shape::Cylinder(base, height, paint) => cylinder(canvas, base, height.into(), paint),
        Shape::Cuboid(Polygon([front, back]), face, paint) => {
            cuboid(canvas, front.into(), back.into(), face, paint)
        }
        Shape::Table(grid) => table(canvas, grid),
        _ => Err(Fault::Unsupported),
    }
}

fn rect(Polygon([first, opposite]): Polygon<2>) -> Rect {
    Rect::between(first.into(), opposite.into())
}

fn round(Circle { centre, radius }: Circle) -> Ellipse {
    Ellipse {
        centre,
        radii: Size {
            width: radius,
            height: radius,
        },
    }
}

fn polygon<B: Board>(canvas: &mut Canvas<B>, corners: &[Point], paint: Paint) -> Result {
    let mut points = heapless::Vec::<Xy, 5>::new();
    corners
        .iter()
        .for_each(|&corner| _ = points.push(corner.into()));
    canvas.polygon(&points, paint)
}

fn wide_line<B: Board>(canvas: &mut Canvas<B>, from: Xy, to: Xy, width: u8, colour: Rgb) -> Result {
    let run = to.minus(from);
    let (right, down) = if run.y.abs() > run.x.abs() {
        (1, 0)
    } else {
        (0, 1)
    };
    let width = i32::from(width);
    if width > 0 && (run.x == 0 || run.y == 0) {
        return canvas.fill(
            Rect::between(from, to.plus(right * (width - 1), down * (width - 1))),
            colour,
        );
    }
    (0..width).try_for_each(|step| {
        canvas.line(
            from.plus(right * step, down * step),
            to.plus(right * step, down * step),
            colour,
        )
    })
}

fn oval<B: Board>(canvas: &mut Canvas<B>, ellipse: Ellipse, rise: i32, paint: Paint) -> Result {
    canvas.ellipse(
        Xy::from(ellipse.centre).plus(0, -rise),
        ellipse.radii,
        paint,
    )
}

fn framed_oval<B: Board>(
    canvas: &mut Canvas<B>,
    ellipse: Ellipse,
    rise: i32,
    paint: Framed,
) -> Result {
    let grow = |radius: u16| radius.saturating_add(paint.width.into());
    let radii = Size {
        width: grow(ellipse.radii.width),
        height: grow(ellipse.radii.height),
    };
    oval(
        canvas,
        Ellipse { radii, ..ellipse },
        rise,
        Paint::Fill(paint.frame),
    )?;
    oval(canvas, ellipse, rise, Paint::Fill(paint.fill))
}

fn framed<B: Board>(canvas: &mut Canvas<B>, area: Rect, radii: Size, paint: Framed) -> Result {
    canvas.rectangle(
        area.grown(paint.width.into()),
        radii,
        Paint::Fill(paint.frame),
    )?;
    canvas.rectangle(area, radii, Paint::Fill(paint.fill))
}

fn cylinder<B: Board>(canvas: &mut Canvas<B>, base: Ellipse, height: i32, paint: Framed) -> Result {
    let (centre, radius, edge) = (
        Xy::from(base.centre),
        i32::from(base.radii.width),
        i32::from(paint.width),
    );
    let body = Rect::between(centre.plus(-radius, -height), centre.plus(radius, 0));
    framed_oval(canvas, base, 0, paint)?;
    canvas.fill(body, paint.fill)?;
    framed_oval(canvas, base, height, paint)?;
    canvas.fill(
        Rect {
            x: body.right(),
            width: edge,
            ..body
        },
        paint.frame,
    )?;
    canvas.fill(
        Rect {
            x: body.x - edge,
            width: edge,
            ..body
        },
        paint.frame,
    )
}

fn cuboid<B: Board>(
    canvas: &mut Canvas<B>,
    front: Xy,
    back: Xy,
    face: Size,
    paint: Framed,
) -> Result {
    let (width, height) = (face.width.into(), face.height.into());
    let top = [front, back, back.plus(width, 0), front.plus(width, 0)];
    let side = [
        top[3],
        top[2],
        back.plus(width, height),
        front.plus(width, height),
    ];
    [Paint::Fill(paint.fill), Paint::Outline(paint.frame)]
        .into_iter()
        .try_for_each(|paint| {
            canvas.rectangle(Rect::between(front, side[3]), SQUARE_CORNERS, paint)?;
            canvas.polygon(&top, paint)?;
            canvas.polygon(&side, paint)
        })
}

fn table<B: Board>(canvas: &mut Canvas<B>, table: Table) -> Result {
    let (at, width, height) = (
        Xy::from(table.at),
        i32::from(table.cell.width),
        i32::from(table.cell.height),
    );
    let whole = Rect::between(
        at,
        at.plus(
            width * i32::from(table.columns),
            height * i32::from(table.rows),
        ),
    );
    let header = if table.header_row {
        Rect {
            height: height + 1,
            ..whole
        }
    } else {
        Rect {
            width: width + 1,
            ..whole
        }
    };
    framed(
        canvas,
        whole,
        SQUARE_CORNERS,
        Framed {
            frame: table.line,
            fill: table.fill,
            width: table.outer_width,
        },
    )?;
    canvas.fill(header, table.header)?;
    let line = table.inner_width.into();
    for row in 0..table.rows.into() {
        canvas.fill(
            Rect {
                y: at.y + row * height,
                height: line,
                ..whole
            },
            table.line,
        )?;
    }
    (0..table.columns.into()).try_for_each(|column| {
        canvas.fill(
            Rect {
                x: at.x + column * width,
                width: line,
                ..whole
            },
            table.line,
        )
    })
}
