//! DF-F6, built from the same strokes in the same order as the vendor's.

use uarttft_image::{
    Flash, Pair, Point, Record, Rgb, Size,
    shape::{Dot, Ellipse, Framed, Polygon, Shape, Table},
};
use uarttft_protocol::Opcode;

use crate::{
    Board,
    canvas::{Canvas, Paint},
    fault::{Fault, Result},
    firmware::Firmware,
    geometry::{Rect, Xy},
};

/// A pentagon and its colour.
const LONGEST_ENTRY: usize = 23;

impl<B: Board> Firmware<B> {
    pub(crate) fn draw_dot(&mut self, entry: Pair, at: Xy) -> Result {
        let dot: Dot = self.entry(entry)?;
        let size = i32::from(dot.size);
        if dot.square {
            self.canvas
                .fill(Rect::between(at, at.plus(size, size)), dot.colour)
        } else {
            self.canvas.disc(at, size, dot.colour)
        }
    }

    #[inline(never)]
    pub(crate) fn draw_shape(&mut self, entry: Pair) -> Result {
        let span = self.span(entry)?;
        let mut bytes = [0; LONGEST_ENTRY + Framed::SIZE];
        self.hardware().read(
            span.address,
            bytes.get_mut(..span.length.into()).ok_or(Fault::BadFlash)?,
        )?;
        let parts = Parts::of(Opcode(entry.opcode), &bytes).ok_or(Fault::BadFlash)?;
        if Opcode(entry.opcode) != Opcode::FILLED_RECTANGLE
            || !parts.rect().covers(self.canvas.screen())
        {
            return draw(&mut self.canvas, Opcode(entry.opcode), &parts, &bytes);
        }
        self.clear_page();
        self.canvas.fill_background(parts.paint.frame)?;
        #[cfg(feature = "variables")]
        self.open_page_shown_by(entry)?;
        Ok(())
    }
}

/// Every [`Shape`] is up to ten numbers and then its paint, which is a `Framed` or the start of one. Reading
/// them all so takes 1.7 KiB less flash than going through that enum.
struct Parts {
    points: [Point; 5],
    /// How many of them the shape has.
    count: usize,
    paint: Framed,
}

impl Parts {
    fn of(opcode: Opcode, bytes: &[u8]) -> Option<Self> {
        let paint_size = match opcode {
            Opcode::LINE => Rgb::SIZE + 1,
            Opcode::FRAMED_TRIANGLE => 2 * Rgb::SIZE,
            Opcode(0xE3 | 0xE6 | 0xE9 | 0xEC | 0xF4 | 0xF5) => Framed::SIZE,
            _ => Rgb::SIZE,
        };
        let outline_size = Shape::size(opcode.0)? - paint_size;
        let (Polygon(points), paint) = (
            Record::read(&mut &*bytes)?,
            Framed::read(&mut bytes.get(outline_size..)?)?,
        );
        Some(Self {
            points,
            count: outline_size / Point::SIZE,
            paint,
        })
    }

    fn rect(&self) -> Rect {
        Rect::between(self.points[0].into(), self.points[1].into())
    }

    /// Two numbers that are not a point.
    fn size(&self, index: usize) -> Size {
        Size {
            width: self.points[index].x,
            height: self.points[index].y,
        }
    }
}

fn draw<B: Board>(canvas: &mut Canvas<B>, opcode: Opcode, parts: &Parts, bytes: &[u8]) -> Result {
    let (points, paint) = (parts.points.map(Xy::from), parts.paint);
    // Each family has its outline, its fill and, up to the triangles, its framed form, in that order.
    let form = if opcode.0 < 0xF0 {
        (opcode.0 - 0xDE) % 3
    } else {
        opcode.0 % 2
    };
    let plain = if form == 0 {
        Paint::Outline(paint.frame)
    } else {
        Paint::Fill(paint.frame)
    };
    let mut ellipse = Ellipse {
        centre: parts.points[0],
        radii: parts.size(1),
    };
    if opcode.0 <= Opcode::FRAMED_CIRCLE.0 {
        ellipse.radii.height = ellipse.radii.width;
    }
    let radii = if parts.count > 2 {
        parts.size(2)
    } else {
        Size::default()
    };
    match (opcode, form) {
        (Opcode::LINE, _) => wide_line(canvas, points[0], points[1], paint.fill.r, paint.frame),
        (Opcode::FILLED_RECTANGLE, _) => canvas.fill(parts.rect(), paint.frame),
        (Opcode(0xE1..=0xE6), 2) => framed_oval(canvas, ellipse, 0, paint),
        (Opcode(0xE1..=0xE6), _) => oval(canvas, ellipse, 0, plain),
        (Opcode(0xE7..=0xEC), 2) => framed(canvas, parts.rect(), radii, paint),
        (Opcode(0xE7..=0xEC), _) => canvas.rectangle(parts.rect(), radii, plain),
        (Opcode::FRAMED_TRIANGLE, _) => {
            canvas.polygon(&points[..3], Paint::Fill(paint.fill))?;
            canvas.polygon(&points[..3], Paint::Outline(paint.frame))
        }
        (Opcode::CYLINDER, _) => cylinder(canvas, ellipse, points[2].x, paint),
        (Opcode::CUBOID, _) => cuboid(canvas, points[0], points[1], radii, paint),
        (Opcode::TABLE, _) => table(canvas, Table::read(&mut &*bytes).ok_or(Fault::BadFlash)?),
        _ => canvas.polygon(points.get(..parts.count).unwrap_or_default(), plain),
    }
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
            canvas.rectangle(Rect::between(front, side[3]), Size::default(), paint)?;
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
        Size::default(),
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
