//! Pixels to draw smooth shapes on.

use image::RgbaImage;
use resvg::tiny_skia::{
    self, FillRule, FilterQuality, IntSize, LineCap, Paint, Path, PathBuilder, Pixmap, PixmapPaint,
    Stroke, Transform,
};

use super::colour::Colour;
use crate::art::raster;
use crate::outline::geometry::Rect;

type Point = (f32, f32);

/// The pixels of one rectangle of a page. All drawing is in the page's coordinates, so a picture that
/// is drawn here knows what lies behind it.
#[derive(Clone)]
pub(crate) struct Canvas {
    area: Rect,
    pixmap: Pixmap,
}

/// The point at `radius` from `centre`. Angles are the screen's: degrees clockwise from straight down.
pub(crate) fn polar((x, y): Point, radius: f32, degrees: f32) -> Point {
    let (sine, cosine) = degrees.to_radians().sin_cos();
    (x - radius * sine, y + radius * cosine)
}

impl Canvas {
    /// A clear canvas. An area without pixels gets one, so that a tiny widget needs no special case.
    pub(crate) fn new(area: Rect) -> Self {
        let area = Rect::new(area.x, area.y, area.width.max(1), area.height.max(1));
        let pixmap = Pixmap::new(area.width as u32, area.height as u32);
        Self {
            area,
            pixmap: pixmap.expect("the reader bounds every size"),
        }
    }

    /// A canvas on which `draw` has drawn.
    pub(crate) fn with(area: Rect, draw: impl FnOnce(&mut Self)) -> Self {
        let mut canvas = Self::new(area);
        draw(&mut canvas);
        canvas
    }

    pub(crate) fn from_image(mut image: RgbaImage, x: i32, y: i32) -> Self {
        for [colour @ .., alpha] in image.as_chunks_mut::<4>().0 {
            *colour = colour.map(|level| scale(level, *alpha));
        }
        let area = Rect::new(x, y, image.width() as i32, image.height() as i32);
        let size = IntSize::from_wh(image.width(), image.height());
        match size.and_then(|size| Pixmap::from_vec(image.into_raw(), size)) {
            Some(pixmap) => Self { area, pixmap },
            None => Self::new(area),
        }
    }

    pub(crate) fn to_image(&self) -> RgbaImage {
        let (width, height) = (self.pixmap.width(), self.pixmap.height());
        let pixels = self.pixmap.data().to_vec();
        let mut image = RgbaImage::from_raw(width, height, pixels).unwrap_or_default();
        if self.pixels().iter().any(|pixel| pixel[3] != u8::MAX) {
            raster::demultiply(&mut image);
        }
        image
    }

    /// Premultiplied, row by row.
    pub(crate) fn pixels(&self) -> &[[u8; 4]] {
        self.pixmap.data().as_chunks().0
    }

    /// The smallest rectangle that holds all that was drawn.
    pub(crate) fn ink(&self) -> Option<Rect> {
        self.ink_above(0)
    }

    /// The same, without the pixels whose alpha is at most `faint`.
    pub(crate) fn ink_above(&self, faint: u8) -> Option<Rect> {
        let rows = self
            .pixels()
            .chunks(self.area.width as usize)
            .zip(self.area.y..);
        let inked = rows.filter_map(|(row, y)| {
            let first = row.iter().position(|pixel| pixel[3] > faint)? as i32;
            let last = row.iter().rposition(|pixel| pixel[3] > faint)? as i32;
            Some(Rect::new(self.area.x + first, y, last - first + 1, 1))
        });
        inked.reduce(Rect::union)
    }

    /// A copy of `area`, which is clear where it reaches beyond this canvas.
    pub(crate) fn crop(&self, area: Rect) -> Self {
        Self::with(area, |copy| copy.draw(self))
    }

    /// Lays `top` over this canvas, at its own place.
    pub(crate) fn draw(&mut self, top: &Self) {
        let Some(shared) = self.area.intersection(top.area) else {
            return;
        };
        let row = |area: Rect, y: i32| {
            let start = ((y - area.y) * area.width + shared.x - area.x) as usize;
            start..start + shared.width as usize
        };
        let pixels = self.pixmap.data_mut().as_chunks_mut::<4>().0;
        for y in shared.y..shared.bottom() {
            let above = &top.pixels()[row(top.area, y)];
            for (below, above) in pixels[row(self.area, y)].iter_mut().zip(above) {
                match above[3] {
                    0 => {}
                    u8::MAX => *below = *above,
                    alpha => {
                        let blend = |n: usize| above[n].saturating_add(scale(below[n], !alpha));
                        *below = std::array::from_fn(blend);
                    }
                }
            }
        }
    }

    /// Lays `top` over this canvas, turned clockwise about `centre`.
    pub(crate) fn draw_turned(&mut self, top: &Self, (x, y): Point, degrees: f32) {
        let paint = PixmapPaint {
            quality: FilterQuality::Bicubic,
            ..PixmapPaint::default()
        };
        let turn = self
            .view()
            .pre_concat(Transform::from_rotate_at(degrees, x, y));
        self.pixmap.draw_pixmap(
            top.area.x,
            top.area.y,
            top.pixmap.as_ref(),
            &paint,
            turn,
            None,
        );
    }

    /// Clears every pixel that `shape` does not touch.
    pub(crate) fn keep_within(&mut self, shape: &Self) {
        let shape = shape.crop(self.area);
        let pixels = self.pixmap.data_mut().as_chunks_mut::<4>().0;
        for (pixel, _) in pixels
            .iter_mut()
            .zip(shape.pixels())
            .filter(|(_, mask)| mask[3] == 0)
        {
            *pixel = [0; 4];
        }
    }

    /// Replaces every pixel.
    pub(crate) fn clear(&mut self, Colour([r, g, b, alpha]): Colour) {
        self.pixmap
            .fill(tiny_skia::Color::from_rgba8(r, g, b, alpha));
    }

    /// A rectangle with round corners. A large radius gives round ends.
    pub(crate) fn rounded(&mut self, area: Rect, radius: i32, colour: Colour) {
        if let Some(path) = rounded(area, 0.0, radius) {
            self.fill(&path, Transform::identity(), colour);
        }
    }

    /// A line of `width` just inside the edge of a rounded rectangle.
    pub(crate) fn border(&mut self, area: Rect, radius: i32, width: i32, colour: Colour) {
        self.stroke(
            rounded(area, width as f32 / 2.0, radius),
            width as f32,
            colour,
        );
    }

    pub(crate) fn disc(&mut self, (x, y): Point, radius: f32, colour: Colour) {
        if let Some(path) = PathBuilder::from_circle(x, y, radius) {
            self.fill(&path, Transform::identity(), colour);
        }
    }

    /// A line with round ends through `points`.
    pub(crate) fn line(&mut self, points: &[Point], width: f32, colour: Colour) {
        self.stroke(through(points), width, colour);
    }

    pub(crate) fn polygon(&mut self, points: &[Point], colour: Colour) {
        if let Some(path) = through(points) {
            self.fill(&path, Transform::identity(), colour);
        }
    }

    /// Part of a circle, with round ends, between two angles as [`polar`] counts them.
    pub(crate) fn arc(
        &mut self,
        centre: Point,
        radius: f32,
        [from, to]: [f32; 2],
        width: f32,
        colour: Colour,
    ) {
        // A corner every two degrees strays less than a tenth of a pixel from the largest circle.
        let steps = ((to - from) / 2.0).ceil().max(1.0);
        let point = |step| polar(centre, radius, from + (to - from) * step as f32 / steps);
        self.line(
            &(0..=steps as u32).map(point).collect::<Vec<_>>(),
            width,
            colour,
        );
    }

    pub(crate) fn fill(&mut self, path: &Path, transform: Transform, colour: Colour) {
        let transform = self.view().pre_concat(transform);
        self.pixmap
            .fill_path(path, &paint(colour), FillRule::Winding, transform, None);
    }

    fn stroke(&mut self, path: Option<Path>, width: f32, colour: Colour) {
        let stroke = Stroke {
            width,
            line_cap: LineCap::Round,
            line_join: tiny_skia::LineJoin::Round,
            ..Stroke::default()
        };
        if let Some(path) = path {
            self.pixmap
                .stroke_path(&path, &paint(colour), &stroke, self.view(), None);
        }
    }

    /// From the page's coordinates to the pixmap's.
    fn view(&self) -> Transform {
        Transform::from_translate(-self.area.x as f32, -self.area.y as f32)
    }
}

/// `level` times `alpha` over 255.
fn scale(level: u8, alpha: u8) -> u8 {
    ((u32::from(level) * u32::from(alpha) + 127) / 255) as u8
}

fn paint(Colour([r, g, b, alpha]): Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(r, g, b, alpha);
    paint
}

fn through(points: &[Point]) -> Option<Path> {
    let (&(x, y), rest) = points.split_first()?;
    let mut path = PathBuilder::new();
    path.move_to(x, y);
    rest.iter().for_each(|&(x, y)| path.line_to(x, y));
    path.finish()
}

fn rounded(area: Rect, inset: f32, radius: i32) -> Option<Path> {
    /// How far from a corner the handles of a quarter circle end, as a part of the radius.
    const HANDLE: f32 = 0.447_7;
    if area.short_side() <= 0 {
        return None;
    }
    let (left, top) = (area.x as f32 + inset, area.y as f32 + inset);
    let (right, bottom) = (area.right() as f32 - inset, area.bottom() as f32 - inset);
    let r = ((radius as f32).min(area.short_side() as f32 / 2.0) - inset).max(0.0);
    let h = r * HANDLE;
    let mut path = PathBuilder::new();
    path.move_to(left + r, top);
    path.line_to(right - r, top);
    path.cubic_to(right - h, top, right, top + h, right, top + r);
    path.line_to(right, bottom - r);
    path.cubic_to(right, bottom - h, right - h, bottom, right - r, bottom);
    path.line_to(left + r, bottom);
    path.cubic_to(left + h, bottom, left, bottom - h, left, bottom - r);
    path.line_to(left, top + r);
    path.cubic_to(left, top + h, left + h, top, left + r, top);
    path.close();
    path.finish()
}
