//! Refuses an SVG that would take minutes to draw. The renderer cannot be interrupted, so the work is
//! estimated beforehand, in pixels painted.

use resvg::tiny_skia::{Pixmap, Rect, Transform};
use resvg::usvg::{Group, Node, Paint, Path};

use crate::art::raster;
use crate::diagnostic::{Checked, problem};
use crate::limits;

/// What these cost, against painting one pixel.
const ELEMENT: f64 = 2000.0;
const DASH: f64 = 500.0;
const LAYER_PIXEL: f64 = 8.0;
/// The renderer cuts a filter's layer to this many canvases.
const LARGEST_FILTER: f64 = 25.0;

pub(super) struct Effort {
    canvas: f64,
    spent: f64,
}

impl Effort {
    pub(super) fn on(canvas: &Pixmap) -> Self {
        Self {
            canvas: f64::from(canvas.width()) * f64::from(canvas.height()),
            spent: 0.0,
        }
    }

    pub(super) fn group(&mut self, group: &Group, transform: Transform) -> Checked<()> {
        let transform = transform.pre_concat(group.transform());
        if group.should_isolate() {
            let steps: usize = group
                .filters()
                .iter()
                .map(|filter| filter.nodes().len())
                .sum();
            let largest = self.canvas * if steps > 0 { LARGEST_FILTER } else { 1.0 };
            let layer = area(
                group.layer_bounding_box().map(|bounds| bounds.to_rect()),
                transform,
            );
            self.spend(layer.min(largest) * LAYER_PIXEL * (1 + steps) as f64)?;
        }
        group
            .children()
            .iter()
            .try_for_each(|child| self.node(child, transform))
    }

    pub(super) fn node(&mut self, node: &Node, mut transform: Transform) -> Checked<()> {
        self.spend(ELEMENT)?;
        match node {
            Node::Group(group) => {
                self.group(group, transform)?;
                transform = transform.pre_concat(group.transform());
            }
            Node::Path(path) => self.path(path, transform)?,
            Node::Image(_) => {
                self.spend(area(node.bounding_box(), transform).min(self.canvas) * LAYER_PIXEL)?
            }
            Node::Text(_) => {}
        }
        // Masks, clips and patterns are drawn again at each use. Text and a linked SVG are here too.
        let mut result = Ok(());
        node.subroots(|root| {
            if result.is_ok() {
                result = self.group(root, transform);
            }
        });
        result
    }

    fn path(&mut self, path: &Path, transform: Transform) -> Checked<()> {
        let (fill, stroke) = (path.fill(), path.stroke());
        for paint in [
            fill.map(|fill| fill.paint()),
            stroke.map(|stroke| stroke.paint()),
        ] {
            if let Some(Paint::Pattern(pattern)) = paint {
                let (wide, high) = transform.pre_concat(pattern.transform()).get_scale();
                let (wide, high) = (
                    pattern.rect().width() * wide,
                    pattern.rect().height() * high,
                );
                raster::check_size(wide.max(1.0) as u32, high.max(1.0) as u32)
                    .map_err(|problem| problem.about("the tile of a pattern"))?;
                self.spend(f64::from(wide * high))?;
            }
        }
        let covered = area(path.stroke_bounding_box(), transform).min(self.canvas);
        self.spend(if fill.is_some() { covered } else { 0.0 })?;
        let Some(stroke) = stroke else { return Ok(()) };
        let length: f32 = path
            .data()
            .points()
            .array_windows()
            .map(|[from, to]| from.distance(*to))
            .sum();
        let ribbon = area(
            Rect::from_xywh(0.0, 0.0, length, stroke.width().get()),
            transform,
        );
        let dashes = stroke.dasharray().map_or(0.0, |gaps| {
            length * gaps.len() as f32 / gaps.iter().sum::<f32>()
        });
        self.spend(ribbon.min(covered) + f64::from(dashes) * DASH)
    }

    fn spend(&mut self, pixels: f64) -> Checked<()> {
        self.spent += pixels;
        if self.spent > limits::SVG_EFFORT as f64 {
            return Err(problem!(
                "it would take too long to draw: over {} pixels to paint",
                limits::SVG_EFFORT
            )
            .advise("use fewer copies, filters, masks or dashes, or export it as a PNG"));
        }
        Ok(())
    }
}

fn area(bounds: Option<Rect>, transform: Transform) -> f64 {
    let (wide, high) = transform.get_scale();
    bounds.map_or(0.0, |bounds| {
        f64::from(bounds.width() * wide) * f64::from(bounds.height() * high)
    })
}
