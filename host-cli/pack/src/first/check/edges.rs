//! Everything must lie on the screen, since the vendor's firmware does not clip.

use uarttft_image::page::Widget as Record;
use uarttft_image::shape::{Polygon, Shape};
use uarttft_image::{Area, Point, Size};

use crate::diagnostic::{Diagnostic, problem};
use crate::first::geometry::size;
use crate::first::model::{Entry, Origin, Project, Widget};
use crate::first::records::QR_UNIT;
use crate::first::render::Assets;

/// The outermost pixels of something, which may lie beyond any edge.
#[derive(Clone, Copy)]
struct Extent {
    left: i32,
    top: i32,
    right: i32,
    bottom: i32,
}

impl Extent {
    fn of(Area { at, size }: Area) -> Self {
        let [left, top, width, height] = [at.x, at.y, size.width, size.height].map(i32::from);
        Self {
            left,
            top,
            right: left + width - 1,
            bottom: top + height - 1,
        }
    }

    fn around(centre: Point, reach: Size) -> Self {
        let [x, y, across, down] = [centre.x, centre.y, reach.width, reach.height].map(i32::from);
        Self {
            left: x - across,
            top: y - down,
            right: x + across,
            bottom: y + down,
        }
    }

    fn circle(centre: Point, radius: u16) -> Self {
        Self::around(centre, size(radius, radius))
    }

    /// The error, if it does not lie on the panel.
    fn check(self, Size { width, height }: Size) -> Option<Diagnostic> {
        let Self {
            left,
            top,
            right,
            bottom,
        } = self;
        let sides = [
            (-left, "left"),
            (-top, "top"),
            (right + 1 - i32::from(width), "right"),
            (bottom + 1 - i32::from(height), "bottom"),
        ];
        let (excess, side) = sides.into_iter().find(|&(excess, _)| excess > 0)?;
        let (wide, high) = (right - left + 1, bottom - top + 1);
        let problem = problem!(
            "it is off the screen: {wide}x{high} pixels at {left}, {top} go {excess} past the {side} edge"
        );
        Some(problem.advise(format!(
            "the panel is {width}x{height}; change `x` and `y`, or make it smaller"
        )))
    }
}

/// An error for each table that reaches past an edge, in the order of the file.
pub(crate) fn off_screen<'a>(
    project: &'a Project,
    assets: &'a Assets,
) -> Vec<(&'a Origin, Diagnostic)> {
    let panel = project.hardware.value.panel.size;
    let entries = project.entries.iter().filter_map(|(_, entry)| {
        let problem = extents(&entry.value, assets)
            .into_iter()
            .find_map(|it| it.check(panel))?;
        Some((&entry.origin, problem))
    });
    let bindings = project.pages.iter().flat_map(|page| &page.value.bindings);
    let curves = bindings.filter_map(|binding| match binding.value.widget {
        Widget::Record(Record::Curve { area, .. }) => {
            Some((&binding.origin, Extent::of(area).check(panel)?))
        }
        _ => None,
    });
    let pictures = assets.footprints.iter().filter_map(|footprint| {
        let mut areas = footprint.areas.iter();
        let problem = areas
            .find_map(|(area, span)| Some(Extent::of(*area).check(panel)?.at(span.clone())))?;
        Some((&footprint.origin, problem))
    });
    let mut all: Vec<_> = entries.chain(curves).chain(pictures).collect();
    all.sort_by_key(|(origin, _)| origin.span().start());
    all.dedup_by_key(|(origin, _)| origin.span().start());
    all
}

/// What an entry covers, but for its pictures and its text.
fn extents(entry: &Entry, assets: &Assets) -> Vec<Extent> {
    match entry {
        Entry::Bar { track: area, .. }
        | Entry::Slider { track: area, .. }
        | Entry::Area { area, .. } => {
            vec![Extent::of(*area)]
        }
        Entry::Needle { record, .. } => vec![Extent::circle(record.pivot, 0)],
        Entry::Ring(ring) => vec![Extent::circle(
            ring.centre,
            ring.radius.saturating_add(ring.width),
        )],
        Entry::RingSlider { record, knob, .. } => {
            let knob = assets
                .pictures
                .get(&knob.id())
                .and_then(|layers| layers.first());
            let Size { width, height } = knob.map_or_else(Size::default, |&(size, _)| size);
            vec![Extent::around(
                record.centre,
                size(record.radius + width / 2, record.radius + height / 2),
            )]
        }
        Entry::Qr(code) => {
            let side = u16::from(code.size) * QR_UNIT;
            vec![Extent::of(Area {
                at: code.at,
                size: size(side, side),
            })]
        }
        Entry::AnalogClock { record, .. } => [record.hour, record.minute, record.second]
            .map(|hand| Extent::circle(record.centre, hand.length))
            .into(),
        Entry::Keypad { record, keys, .. } => {
            vec![Extent::of(keys.area), Extent::circle(record.text_at, 0)]
        }
        Entry::Keyboard { keys, .. } => vec![Extent::of(keys.area)],
        Entry::Shape(shape) => shape_extents(*shape),
        _ => Vec::new(),
    }
}

fn shape_extents(shape: Shape) -> Vec<Extent> {
    let points = |points: &[Point]| {
        points
            .iter()
            .map(|&point| Extent::circle(point, 0))
            .collect()
    };
    match shape {
        Shape::Line(ends, ..) => points(&ends.0),
        Shape::Circle(own, _) | Shape::FilledCircle(own, _) | Shape::FramedCircle(own, _) => {
            vec![Extent::circle(own.centre, own.radius)]
        }
        Shape::Ellipse(own, _) | Shape::FilledEllipse(own, _) | Shape::FramedEllipse(own, _) => {
            vec![Extent::around(own.centre, own.radii)]
        }
        Shape::Rectangle(corners, _)
        | Shape::FilledRectangle(corners, _)
        | Shape::FramedRectangle(corners, _)
        | Shape::Rounded(corners, ..)
        | Shape::FilledRounded(corners, ..)
        | Shape::FramedRounded(corners, ..) => {
            let Polygon([near, far]) = corners;
            let [left, top, right, bottom] = [near.x, near.y, far.x, far.y].map(i32::from);
            vec![Extent {
                left,
                top,
                right,
                bottom,
            }]
        }
        Shape::Triangle(own, _)
        | Shape::FilledTriangle(own, _)
        | Shape::FramedTriangle(own, ..) => points(&own.0),
        Shape::Quadrilateral(own, _) | Shape::FilledQuadrilateral(own, _) => points(&own.0),
        Shape::Pentagon(own, _) | Shape::FilledPentagon(own, _) => points(&own.0),
        Shape::Cylinder(base, height, _) => {
            let top = Point {
                y: base.centre.y.saturating_sub(height),
                ..base.centre
            };
            [base.centre, top]
                .map(|centre| Extent::around(centre, base.radii))
                .into()
        }
        Shape::Cuboid(faces, size, _) => faces.0.map(|at| Extent::of(Area { at, size })).into(),
        Shape::Table(table) => {
            let width = table.cell.width.saturating_mul(table.columns.into());
            let height = table.cell.height.saturating_mul(table.rows.into());
            vec![Extent::of(Area {
                at: table.at,
                size: size(width, height),
            })]
        }
        _ => Vec::new(),
    }
}
