//! Glyphs from TTF, OTF, TTC, WOFF and WOFF2 files.

use image::{GrayImage, Luma};
use resvg::tiny_skia::{FillRule, Mask, PathBuilder, Transform};
use resvg::usvg::FontData;
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{
    DrawSettings, HintingInstance, HintingOptions, OutlinePen, SmoothMode, Target,
};
use skrifa::string::StringId;
use skrifa::{FontRef, GlyphId, MetadataProvider, attribute::Style};

use crate::diagnostic::{Checked, problem};
use crate::text;

/// Gives the bytes of a font file that is linked in.
type Linked = fn() -> &'static [u8];

/// The typefaces that need no file. The first is the default.
pub(crate) const BUILT_IN: [(&str, Linked); 4] = [
    ("sans", dejavu::sans::regular),
    ("sans-bold", dejavu::sans::bold),
    ("sans-light", dejavu::sans::extra_light),
    ("mono", dejavu::sans_mono::regular),
];

/// A glyph that is wider or higher than this comes from a damaged font.
const LARGEST: u32 = 2048;

/// One face of a font file.
#[derive(Clone)]
pub(crate) struct Typeface {
    pub(crate) data: FontData,
    pub(crate) family: String,
    pub(crate) weight: u16,
    pub(crate) slanted: bool,
}

impl Typeface {
    /// `index` picks a face of a collection.
    pub(crate) fn new(
        bytes: impl AsRef<[u8]> + Send + Sync + 'static,
        index: u32,
    ) -> Checked<Self> {
        let data = match decompress(bytes.as_ref())? {
            Some(plain) => FontData::new(plain, index),
            None => FontData::new(bytes, index),
        };
        let font = open(&data)?;
        let name = |id| {
            font.localized_strings(id)
                .english_or_first()
                .map(|name| name.to_string())
        };
        let family =
            name(StringId::TYPOGRAPHIC_FAMILY_NAME).or_else(|| name(StringId::FAMILY_NAME));
        let attributes = font.attributes();
        let (weight, slanted) = (
            attributes.weight.value() as u16,
            attributes.style != Style::Normal,
        );
        Ok(Self {
            family: family.unwrap_or_else(|| "the font".to_owned()),
            weight,
            slanted,
            data,
        })
    }

    /// The typefaces that need no file, in the order of [`BUILT_IN`].
    pub(crate) fn built_in() -> Checked<Vec<Self>> {
        BUILT_IN
            .iter()
            .map(|(_, bytes)| Self::new(bytes(), 0))
            .collect()
    }

    pub(crate) fn has(&self, character: char) -> bool {
        open(&self.data).is_ok_and(|font| glyph_id(&font, character).is_some())
    }

    /// Prepares to draw at `size` pixels to the em.
    pub(crate) fn at(&self, size: f32, edges: Edges) -> Checked<Pen<'_>> {
        let font = open(&self.data)?;
        let target = match edges {
            Edges::Hard => Target::Mono,
            Edges::Smooth => SmoothMode::Light.into(),
        };
        let (size, options) = (Size::new(size), HintingOptions::from(target));
        let hinting = HintingInstance::new(
            &font.outline_glyphs(),
            size,
            LocationRef::default(),
            options,
        )
        .ok();
        let metrics = font.metrics(size, LocationRef::default());
        let (ascent, descent) = (
            metrics.ascent.round() as i32,
            -metrics.descent.round() as i32,
        );
        Ok(Pen {
            family: &self.family,
            font,
            size,
            hinting,
            edges,
            ascent,
            descent,
        })
    }
}

/// The TTF, OTF or TTC file inside a web font. `None` for any other file.
pub(crate) fn decompress(bytes: &[u8]) -> Checked<Option<Vec<u8>>> {
    let plain = match bytes.first_chunk() {
        Some(b"wOFF") => wuff::decompress_woff1(bytes),
        Some(b"wOF2") => wuff::decompress_woff2(bytes),
        _ => return Ok(None),
    };
    plain
        .map(Some)
        .map_err(|_| problem!("the WOFF font is damaged or cut off"))
}

fn open(data: &FontData) -> Checked<FontRef<'_>> {
    let font = FontRef::from_index(data.as_bytes(), data.index).map_err(|_| match data.index {
        0 => problem!("it is not a TTF, OTF, TTC, WOFF or BDF font"),
        index => problem!("it has no face {index}").advise("the faces of a TTC file count from 0"),
    })?;
    font.outline_glyphs()
        .format()
        .map(|_| font)
        .ok_or_else(|| problem!("the font is damaged or has no outlines"))
}

/// Some fonts map characters that they lack to an empty glyph, which counts as none.
fn glyph_id(font: &FontRef, character: char) -> Option<GlyphId> {
    let id = font
        .charmap()
        .map(character)
        .filter(|&id| id != GlyphId::NOTDEF)?;
    let bounds = font
        .glyph_metrics(Size::unscaled(), LocationRef::default())
        .bounds(id);
    (text::is_blank(character) || bounds.is_none_or(|bounds| bounds.x_max > bounds.x_min))
        .then_some(id)
}

/// Whether a glyph's pixels are on or off, or shades between.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Edges {
    Hard,
    Smooth,
}

/// A typeface at one size.
pub(crate) struct Pen<'a> {
    family: &'a str,
    font: FontRef<'a>,
    size: Size,
    hinting: Option<HintingInstance>,
    edges: Edges,
    /// The line's reach above the baseline.
    pub(crate) ascent: i32,
    /// The line's reach below the baseline.
    pub(crate) descent: i32,
}

/// A drawn character.
#[derive(Clone, Default)]
pub(crate) struct Glyph {
    /// How much ink each pixel has.
    pub(crate) ink: GrayImage,
    /// From the pen's position right to the ink's left edge.
    pub(crate) left: i32,
    /// From the baseline up to the ink's top edge.
    pub(crate) top: i32,
    pub(crate) advance: u32,
}

impl Pen<'_> {
    pub(crate) fn has(&self, character: char) -> bool {
        glyph_id(&self.font, character).is_some()
    }

    pub(crate) fn draw(&self, character: char) -> Checked<Glyph> {
        let Some(id) = glyph_id(&self.font, character) else {
            return Err(
                problem!("{} has no {}", self.family, text::describe(character))
                    .advise("leave the character out, or set `file` to a font that has it"),
            );
        };
        let damaged = || {
            problem!(
                "the glyph for {} in {} is damaged",
                text::describe(character),
                self.family
            )
        };
        let outline = self.font.outline_glyphs().get(id).ok_or_else(damaged)?;
        let settings = match &self.hinting {
            Some(hinting) => DrawSettings::hinted(hinting, false),
            None => DrawSettings::unhinted(self.size, LocationRef::default()),
        };
        let mut path = Outline(PathBuilder::new());
        let hinted = outline
            .draw(settings, &mut path)
            .map_err(|_| damaged())?
            .advance_width;
        let advance = hinted.or_else(|| {
            self.font
                .glyph_metrics(self.size, LocationRef::default())
                .advance_width(id)
        });
        let advance = advance.unwrap_or_default().round() as u32;
        let Some((bounds, path)) = path
            .0
            .finish()
            .and_then(|path| Some((path.bounds().round_out()?, path)))
        else {
            return Ok(Glyph {
                advance,
                ..Glyph::default()
            });
        };
        let (width, height) = (bounds.width(), bounds.height());
        let mut mask = (width.max(height) <= LARGEST)
            .then(|| Mask::new(width, height))
            .flatten()
            .ok_or_else(damaged)?;
        let upright = Transform::from_row(
            1.0,
            0.0,
            0.0,
            -1.0,
            -bounds.left() as f32,
            bounds.bottom() as f32,
        );
        mask.fill_path(&path, FillRule::Winding, true, upright);
        let mut ink = GrayImage::from_raw(width, height, mask.take()).ok_or_else(damaged)?;
        if self.edges == Edges::Hard {
            // A little under half, so that a thin stroke across two pixels does not vanish.
            ink.iter_mut()
                .for_each(|level| *level = if *level >= 112 { 255 } else { 0 });
        }
        Ok(Glyph {
            ink,
            left: bounds.left(),
            top: bounds.bottom(),
            advance,
        })
    }
}

impl Glyph {
    /// The glyph centred in a cell whose baseline is `baseline` rows down, nudged inside if it sticks out.
    pub(crate) fn in_cell(&self, width: u32, height: u32, baseline: i32) -> GrayImage {
        let nudge = |at: i32, ink: u32, room: u32| at.min(room as i32 - ink as i32).max(0);
        let left = nudge(
            (width as i32 - self.advance as i32) / 2 + self.left,
            self.ink.width(),
            width,
        );
        let top = nudge(baseline - self.top, self.ink.height(), height);
        let mut cell = GrayImage::from_pixel(width, height, Luma([0]));
        image::imageops::replace(&mut cell, &self.ink, left.into(), top.into());
        cell
    }
}

struct Outline(PathBuilder);

impl OutlinePen for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, cx: f32, cy: f32, x: f32, y: f32) {
        self.0.quad_to(cx, cy, x, y);
    }

    fn curve_to(&mut self, cx0: f32, cy0: f32, cx1: f32, cy1: f32, x: f32, y: f32) {
        self.0.cubic_to(cx0, cy0, cx1, cy1, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
