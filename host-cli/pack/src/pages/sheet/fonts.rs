//! Fonts in the vendor's form, for the text that only the host knows.

use std::collections::{BTreeMap, HashMap};

use image::GrayImage;
use uarttft_image::second::{self, Encoding, Font, Record, limits};

use super::Assets;
use crate::diagnostic::{Checked, problem};
use crate::font::bits::pack_bits;
use crate::outline::geometry::Rect;
use crate::pages::draw::{Canvas, Colour, Pen, Typesetter};

/// The firmware advances by this much more than a glyph's width.
const SPACING: i32 = 2;

/// What one code of a font shows.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::pages) struct Glyph {
    pub(in crate::pages) character: char,
    pub(in crate::pages) pen: Pen,
    /// In percent.
    pub(in crate::pages) strength: u32,
}

/// All that a font is made from.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::pages) struct Script {
    pub(in crate::pages) encoding: Encoding,
    /// The pen whose capitals are centred in a line.
    pub(in crate::pages) pen: Pen,
    pub(in crate::pages) line: i32,
    /// By their codes in the encoding.
    pub(in crate::pages) glyphs: BTreeMap<u16, Glyph>,
}

/// A font of the image.
#[derive(Clone, Copy)]
pub(in crate::pages) struct Cell {
    pub(in crate::pages) font: u8,
    pub(in crate::pages) width: u8,
    /// A line, and any blank rows.
    pub(in crate::pages) height: u8,
    /// The blank rows above the line.
    pub(in crate::pages) top: i32,
    widths: [u8; 95],
}

impl Cell {
    /// The room that ASCII text takes.
    pub(in crate::pages) fn advance(&self, text: &[u8]) -> i32 {
        text.iter()
            .map(|code| i32::from(self.widths[usize::from(code - b' ')]) + SPACING)
            .sum()
    }
}

#[derive(Default)]
pub(super) struct Fonts(HashMap<Script, Cell>);

impl Script {
    /// Printable ASCII.
    pub(in crate::pages) fn ascii(pen: Pen) -> Self {
        let glyph = |code: u8| {
            (
                code.into(),
                Glyph {
                    character: code.into(),
                    pen,
                    strength: 100,
                },
            )
        };
        Self {
            encoding: Encoding::Ascii,
            pen,
            line: pen.line_height(),
            glyphs: (b' '..=b'~').map(glyph).collect(),
        }
    }

    /// Whether the firmware erases a stripe through its letters, unless they have blank rows.
    pub(in crate::pages) fn needs_blank_rows(encoding: Encoding, rotation: u8) -> bool {
        encoding == Encoding::Utf16Proportional && rotation % 2 == 1
    }

    /// Each glyph, cut to the width that the font will state.
    fn draw(&self, typesetter: &Typesetter) -> BTreeMap<u16, GrayImage> {
        let size = self.pen.size;
        let area = Rect::new(-size / 2, 0, 3 * size, self.line);
        let baseline = typesetter.baseline(area, self.pen);
        let mut inked = Vec::new();
        for (
            &code,
            &Glyph {
                character,
                pen,
                strength,
            },
        ) in &self.glyphs
        {
            let (text, colour) = (character.to_string(), Colour::WHITE.faded(strength));
            let canvas = Canvas::with(area, |canvas| {
                typesetter.draw(canvas, &text, pen, (0.0, baseline), colour)
            });
            // A column that is barely touched is not worth a pixel of every line.
            let ink = canvas.ink_above(56).unwrap_or_default();
            let width = ink
                .width
                .max(typesetter.advance(&text, pen).round() as i32 - SPACING)
                .max(1);
            inked.push((code, canvas, ink, width));
        }
        let is_digit = |code: u16| (0x30..=0x39).contains(&code);
        let digits = inked.iter().filter(|(code, ..)| is_digit(*code));
        let digit = digits.map(|&(.., width)| width).max().unwrap_or(0);
        let cut = |(code, canvas, ink, width): (u16, Canvas, Rect, i32)| {
            let width = if is_digit(code) { digit } else { width };
            let left = (SPACING / 2).clamp(ink.right() - width, ink.x);
            let kept = canvas.crop(Rect::new(left, 0, width, self.line));
            let levels = kept.pixels().iter().map(|pixel| pixel[3]).collect();
            (
                code,
                GrayImage::from_raw(width as u32, self.line as u32, levels).unwrap_or_default(),
            )
        };
        inked.into_iter().map(cut).collect()
    }
}

impl Assets<'_> {
    pub(in crate::pages) fn font(&mut self, script: &Script) -> Checked<Cell> {
        if let Some(&cell) = self.fonts.0.get(script) {
            return Ok(cell);
        }
        let project = self.kit.project;
        let too_large = || {
            problem!(
                "text of size {} is too large for the screen's fonts",
                script.pen.size
            )
            .advise("give it a smaller `size`; a `label` or a `message` can have any")
        };
        let font = u8::try_from(self.design.fonts.len());
        let font = font
            .map_err(|_| problem!("an image holds 256 fonts").advise("use fewer sizes of text"))?;
        if script.line > u8::MAX.into() {
            return Err(too_large());
        }
        let glyphs = script.draw(&project.typesetter);
        let widest = glyphs
            .values()
            .map(|glyph| glyph.width() as i32)
            .max()
            .unwrap_or(0);
        // These encodings advance by the whole cell, so a wide Latin letter must not set its width.
        let width = match script.encoding {
            Encoding::Gb2312 => script.pen.size + 1,
            _ => widest + SPACING,
        };
        let width = (width + 1) & !1;
        let blank = if Script::needs_blank_rows(script.encoding, project.rotation()) {
            width
        } else {
            0
        };
        let top = if project.rotation() == 3 { blank } else { 0 };
        let byte = |pixels: i32| u8::try_from(pixels).map_err(|_| too_large());
        let (width, height) = (byte(width)?, byte(script.line + blank)?);

        let mut beyond_ascii = glyphs.range(0x80..).map(|(&code, _)| code);
        let first = beyond_ascii.next().unwrap_or(0x80);
        let last = beyond_ascii.next_back().unwrap_or(first);
        let mut head = Font {
            tag: *b"UT",
            width,
            height,
            first,
            last,
            ..Record::ZERO
        };
        let size = |depth| {
            Font { depth, ..head }
                .glyph_size(width, height)
                .unwrap_or(0) as usize
        };
        let depth = (0..=2)
            .rev()
            .find(|&depth| size(depth) <= limits::GLYPH)
            .ok_or_else(too_large)?;
        let size = size(depth);
        head.depth = depth;
        for (slot, code) in head.widths.iter_mut().zip(0x20..) {
            *slot = glyphs
                .get(&code)
                .map_or(0, |glyph| (glyph.width() as u8).min(width - SPACING as u8));
        }

        let end = |code| match head.glyph(script.encoding, code, width, height) {
            Some(second::Glyph::Ascii { offset, .. } | second::Glyph::Fixed { offset }) => {
                offset as usize + size
            }
            Some(second::Glyph::Proportional { offset }) => offset as usize + 1 + size,
            None => 0,
        };
        let length = end(last).max(end(b'~'.into()));
        self.afford_bytes(length).map_err(|problem| {
            problem.advise(
                "a font holds every code between its first and last; list fewer `characters`",
            )
        })?;
        let mut data = Vec::with_capacity(length);
        head.write(&mut |piece| data.extend(piece));
        data.resize(length, 0);
        for (&code, glyph) in &glyphs {
            let Some(start) = end(code).checked_sub(size) else {
                continue;
            };
            let mut cell = GrayImage::new(width.into(), height.into());
            image::imageops::replace(&mut cell, glyph, 0, top.into());
            data[start..start + size].copy_from_slice(&pack_bits(&cell, 1 << depth));
            if code > 0x7F && script.encoding == Encoding::Utf16Proportional {
                data[start - 1] = glyph.width() as u8;
            }
        }
        let data = self.store(data)?;
        self.design.fonts.push(data);
        let cell = Cell {
            font,
            width,
            height,
            top,
            widths: head.widths,
        };
        self.fonts.0.insert(script.clone(), cell);
        Ok(cell)
    }
}
