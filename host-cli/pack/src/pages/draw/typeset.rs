//! Text with kerning, shaping, right-to-left runs and fallback fonts.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use harfrust::{Buffer, Direction, Feature, ShapeOptions, ShaperFont};
use resvg::tiny_skia::{Path, PathBuilder, Transform};
use skrifa::font::glyph::outline::{DrawOptions, PathSink};
use skrifa::{DrawMemory, Font, GlyphId, Tag};
use unicode_bidi::ParagraphBidiInfo;

use super::{canvas::Canvas, colour::Colour};
use crate::diagnostic::{Checked, problem};
use crate::outline::geometry::Rect;
use crate::text;

/// The weights of regular and bold text, for a font that can vary. Thin strokes fade on an LCD.
const WEIGHTS: [f32; 2] = [440.0, 620.0];

/// A font at a size.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Pen {
    pub(crate) family: usize,
    /// Pixels to the em.
    pub(crate) size: i32,
    pub(crate) bold: bool,
}

impl Pen {
    /// From one line to the next.
    pub(crate) fn line_height(self) -> i32 {
        (self.size * 5 + 2) / 4
    }

    pub(crate) fn sized(self, size: i32) -> Self {
        Self { size, ..self }
    }
}

pub(crate) struct Typesetter {
    /// Regular and bold.
    families: Vec<[Face; 2]>,
    /// Tried in order for what a family lacks.
    fallbacks: Vec<[Font; 2]>,
    icons: Font,
    /// Lines at one pixel to the em, by their text, family and boldness. Layout and drawing ask for
    /// the same ones many times.
    lines: RefCell<HashMap<(String, usize, bool), Rc<Line>>>,
}

struct Face {
    font: Font,
    /// The heights of `H` and `x`, in ems.
    cap_height: f32,
    x_height: f32,
}

/// Shaped text in ems, with its baseline at 0 and y downwards.
struct Line {
    path: Option<Path>,
    width: f32,
}

/// Opens the first font of a TTF, OTF, TTC or WOFF file.
pub(crate) fn read_font(bytes: Vec<u8>) -> Checked<Font> {
    let bytes = crate::font::typeface::decompress(&bytes)?.unwrap_or(bytes);
    let font = Font::new(bytes, 0).filter(|font| font.units_per_em() > 0 && font.num_glyphs() > 0);
    font.ok_or_else(|| problem!("it is not a TTF, OTF, TTC or WOFF font"))
}

fn linked(bytes: &'static [u8]) -> Font {
    Font::new(bytes, 0).expect("the built-in fonts are sound")
}

fn weighted(fonts: [&Font; 2]) -> [Font; 2] {
    [0, 1].map(|n| {
        fonts[n]
            .instance_builder()
            .variations([("wght", WEIGHTS[n])])
            .build()
    })
}

impl Typesetter {
    /// Family 0 is `regular` and `bold`, or the built-in Inter.
    pub(crate) fn new(regular: Option<Font>, bold: Option<Font>, fallbacks: &[Font]) -> Self {
        let inter = linked(damascene_fonts_inter::INTER_VARIABLE);
        let own = fallbacks
            .iter()
            .chain([&inter])
            .map(|font| weighted([font; 2]));
        // DejaVu adds Arabic, Hebrew, Armenian, Georgian and many signs.
        let dejavu = [dejavu::sans::regular(), dejavu::sans::bold()].map(linked);
        let mut typesetter = Self {
            families: Vec::new(),
            fallbacks: own.chain([dejavu]).collect(),
            icons: linked(lucide_icons::LUCIDE_FONT_BYTES),
            lines: RefCell::default(),
        };
        let regular = regular.unwrap_or(inter);
        typesetter.add_family([&regular, bold.as_ref().unwrap_or(&regular)]);
        typesetter
    }

    /// Adds a regular and a bold font, and returns the number for [`Pen::family`].
    pub(crate) fn add_family(&mut self, fonts: [&Font; 2]) -> usize {
        self.families.push(weighted(fonts).map(|font| {
            let height = |letter| Some(-glyph_path(&font, letter)?.bounds().top());
            let sound = |height: &f32| (0.2..1.0).contains(height);
            Face {
                cap_height: height('H').filter(sound).unwrap_or(0.72),
                x_height: height('x').filter(sound).unwrap_or(0.53),
                font,
            }
        }));
        self.families.len() - 1
    }

    /// The first character of `text` that no font has.
    pub(crate) fn missing(&self, text: &str, pen: Pen) -> Option<char> {
        let lacking = |&c: &char| !text::is_blank(c) && !self.fonts(pen).any(|font| has(font, c));
        text.chars().find(lacking)
    }

    /// The width of one line.
    pub(crate) fn width(&self, text: &str, pen: Pen) -> i32 {
        self.advance(text, pen).ceil() as i32
    }

    pub(crate) fn advance(&self, text: &str, pen: Pen) -> f32 {
        self.line(text, pen).width * pen.size as f32
    }

    /// The baseline that centres capitals in `area`.
    pub(crate) fn baseline(&self, area: Rect, pen: Pen) -> i32 {
        let capitals = self.face(pen).cap_height * pen.size as f32;
        area.y + ((area.height as f32 + capitals) / 2.0).round() as i32
    }

    /// Breaks `text` at its line ends, and between words where a line would be wider than `width`.
    pub(crate) fn wrap<'a>(&self, text: &'a str, pen: Pen, width: i32) -> Vec<&'a str> {
        let mut lines = Vec::new();
        for paragraph in text.split('\n') {
            if self.width(paragraph, pen) <= width {
                lines.push(paragraph);
                continue;
            }
            let (mut start, mut end) = (0, 0);
            for word in paragraph.split_inclusive(may_end_line) {
                let longer = paragraph[start..end + word.len()].trim_end();
                if end > start && self.width(longer, pen) > width {
                    lines.push(paragraph[start..end].trim_end());
                    start = end;
                }
                end += word.len();
            }
            lines.push(&paragraph[start..]);
        }
        lines
    }

    /// Draws one line that starts at `x`.
    pub(crate) fn draw(
        &self,
        canvas: &mut Canvas,
        text: &str,
        pen: Pen,
        (x, baseline): (f32, i32),
        colour: Colour,
    ) {
        // Stretching small letters to a whole number of pixels keeps their tops sharp.
        let x_height = self.face(pen).x_height;
        let tall = (x_height * pen.size as f32 + 0.1).round() / x_height;
        let place = Transform::from_row(pen.size as f32, 0.0, 0.0, tall, x, baseline as f32);
        if let Some(path) = &self.line(text, pen).path {
            canvas.fill(path, place, colour);
        }
    }

    /// Draws a built-in icon in the largest square of `area`.
    pub(crate) fn draw_icon(&self, canvas: &mut Canvas, icon: char, area: Rect, colour: Colour) {
        let square = area.centred(area.short_side(), area.short_side());
        let (side, left, bottom) = (square.width as f32, square.x as f32, square.bottom() as f32);
        if let Some(path) = glyph_path(&self.icons, icon) {
            canvas.fill(
                &path,
                Transform::from_row(side, 0.0, 0.0, side, left, bottom),
                colour,
            );
        }
    }

    fn face(&self, pen: Pen) -> &Face {
        &self.families[pen.family][usize::from(pen.bold)]
    }

    fn fonts(&self, pen: Pen) -> impl Iterator<Item = &Font> {
        let fallbacks = self
            .fallbacks
            .iter()
            .map(move |pair| &pair[usize::from(pen.bold)]);
        [&self.face(pen).font].into_iter().chain(fallbacks)
    }

    fn line(&self, text: &str, pen: Pen) -> Rc<Line> {
        let key = (text.to_owned(), pen.family, pen.bold);
        let mut lines = self.lines.borrow_mut();
        lines
            .entry(key)
            .or_insert_with(|| Rc::new(self.shape(text, pen)))
            .clone()
    }

    fn shape(&self, text: &str, pen: Pen) -> Line {
        let mut outline = Outline::default();
        let mut width = 0.0;
        if !text.is_empty() {
            let (levels, runs) = ParagraphBidiInfo::new(text, None).visual_runs(0..text.len());
            for run in runs {
                let backwards = levels[run.start].is_rtl();
                let mut pieces = self.by_font(&text[run], pen);
                if backwards {
                    pieces.reverse();
                }
                // A digit on its own is part of a number that changes, and must not jitter.
                let tabular = matches!(text.as_bytes(), [b'0'..=b'9']);
                for (font, piece) in pieces {
                    width = outline.add_text(font, &piece, width, backwards, tabular);
                }
            }
        }
        Line {
            path: outline.path.finish(),
            width,
        }
    }

    /// Cuts `text` where the font changes. Spaces and joiners stay with what they follow.
    fn by_font(&self, text: &str, pen: Pen) -> Vec<(&Font, String)> {
        let mut pieces: Vec<(&Font, String)> = Vec::new();
        for character in text.chars() {
            let font = self.fonts(pen).find(|font| has(font, character));
            let font = font.unwrap_or(&self.face(pen).font);
            match pieces.last_mut() {
                Some((last, piece)) if std::ptr::eq(*last, font) || text::is_blank(character) => {
                    piece.push(character);
                }
                _ => pieces.push((font, character.into())),
            }
        }
        pieces
    }
}

/// Chinese and Japanese have no spaces, and may break after any character.
fn may_end_line(character: char) -> bool {
    matches!(character, ' ' | '\u{200B}' | '\u{2E80}'..='\u{9FFF}' | '\u{FF00}'..='\u{FF60}')
}

fn has(font: &Font, character: char) -> bool {
    font.charmap()
        .map_unicode(character)
        .is_some_and(|id| id != GlyphId::NOTDEF)
}

fn glyph_path(font: &Font, character: char) -> Option<Path> {
    let mut outline = Outline::default();
    outline.add_glyph(font, font.charmap().map_unicode(character)?, (0.0, 0.0));
    outline.path.finish()
}

/// Collects glyphs into one path, in ems.
#[derive(Default)]
struct Outline {
    path: PathBuilder,
    origin: (f32, f32),
    /// Ems to one of the font's units.
    unit: f32,
}

impl Outline {
    /// Shapes `text` from `x` on, and returns where it ends.
    fn add_text(
        &mut self,
        font: &Font,
        text: &str,
        mut x: f32,
        backwards: bool,
        tabular: bool,
    ) -> f32 {
        let mut buffer = Buffer::new();
        buffer.push_str(text);
        buffer.set_direction(if backwards {
            Direction::RightToLeft
        } else {
            Direction::LeftToRight
        });
        buffer.guess_segment_properties();
        let features = [Feature::new(Tag::new(b"tnum"), tabular.into(), ..)];
        let options = ShapeOptions::new().features(&features);
        if harfrust::shape(&ShaperFont::new(font), &mut buffer, options).is_ok() {
            let ems = |units: i32| units as f32 / f32::from(font.units_per_em());
            for (glyph, place) in buffer.glyph_infos().iter().zip(buffer.glyph_positions()) {
                let origin = (x + ems(place.x_offset), -ems(place.y_offset));
                self.add_glyph(font, GlyphId::new(glyph.glyph_id), origin);
                x += ems(place.x_advance);
            }
        }
        x
    }

    fn add_glyph(&mut self, font: &Font, id: GlyphId, origin: (f32, f32)) {
        (self.origin, self.unit) = (origin, 1.0 / f32::from(font.units_per_em()));
        if let Some(glyph) = font.outline_glyphs().get(id) {
            // A damaged glyph is left out, as a browser would.
            let _ = glyph.draw(&DrawOptions::default(), DrawMemory::Scratch, self);
        }
    }

    fn point(&self, x: f32, y: f32) -> (f32, f32) {
        (self.origin.0 + x * self.unit, self.origin.1 - y * self.unit)
    }
}

impl PathSink for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.point(x, y);
        self.path.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.point(x, y);
        self.path.line_to(x, y);
    }

    fn quad_to(&mut self, cx: f32, cy: f32, x: f32, y: f32) {
        let ((cx, cy), (x, y)) = (self.point(cx, cy), self.point(x, y));
        self.path.quad_to(cx, cy, x, y);
    }

    fn curve_to(&mut self, ax: f32, ay: f32, bx: f32, by: f32, x: f32, y: f32) {
        let ((ax, ay), (bx, by), (x, y)) =
            (self.point(ax, ay), self.point(bx, by), self.point(x, y));
        self.path.cubic_to(ax, ay, bx, by, x, y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}
