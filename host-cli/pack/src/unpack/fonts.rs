//! Fonts as BDF files.

use std::collections::BTreeMap;

use uarttft_image::extension::SmoothFont;
use uarttft_image::map;
use uarttft_protocol::Opcode;

use super::fields::Fields;
use super::{Carried, Place, Project};
use crate::art::bdf::Bdf;
use crate::art::pixels::unpack_bits;
use crate::art::typeface::Glyph;
use crate::compile::fonts::ROW;
use crate::kind;
use crate::syntax::FontKind;

/// The rows of GB2312 that two bytes can reach.
const ROWS: usize = 94;

/// The name of the smooth font with this index.
pub(super) fn smooth_name(index: usize) -> String {
    format!("smooth-{index}")
}

impl Project<'_> {
    pub(super) fn fonts(&mut self) {
        let reader = self.reader;
        for (index, &opcode) in kind::TEXTS.iter().enumerate() {
            let Some(font) = reader.font(opcode).filter(|_| self.font_owner(opcode) == Some(index)) else {
                continue;
            };
            self.carry(Place::Font(index), |project| project.stock_font(opcode, font));
            if kind::TEXTS
                .iter()
                .all(|&slot| self.font_owner(slot) != Some(index) || reader.entries(slot).is_empty())
            {
                let remark = format!(
                    "the font of {:02X} has no field, so it is unpacked but will not be packed",
                    opcode.0
                );
                self.assets.remarks.push(remark);
            }
        }
        for (index, font) in reader.smooth_fonts().enumerate() {
            self.carry(Place::Font(kind::TEXTS.len() + index), |project| {
                project.smooth_font(smooth_name(index), font)
            });
        }
    }

    /// The first slot that has the same font as this one.
    fn font_owner(&self, opcode: Opcode) -> Option<usize> {
        let font = self.reader.font(opcode)?;
        kind::TEXTS.iter().position(|&slot| {
            self.reader.font(slot) == Some(font) && kind::is_large_text(slot) == kind::is_large_text(opcode)
        })
    }

    /// The name of a slot's stock font.
    pub(super) fn stock_font_name(&self, opcode: Opcode) -> Carried<String> {
        let owner =
            self.font_owner(opcode).filter(|&index| !self.trial.refused.contains_key(&Place::Font(index)));
        owner
            .map(|index| kind::table(kind::TEXTS[index]).to_owned())
            .ok_or_else(|| "its font is missing".to_owned())
    }

    fn stock_font(&mut self, opcode: Opcode, font: map::Font) -> Carried<Fields> {
        let (name, side) = (self.stock_font_name(opcode)?, u32::from(font.pixels));
        let length = (side * side / 8) as usize;
        let fields =
            |kind: FontKind| Fields::default().set("name", name.as_str()).set("kind", kind).set("size", side);
        let (kind, codes, data): (_, Vec<_>, _) = if kind::is_large_text(opcode) {
            let (codes, data) = self.reader.large_font(font).ok_or("its header is damaged")?;
            (FontKind::Large, codes.to_vec(), data)
        } else if font.length == 0 {
            return Ok(fields(FontKind::Controller));
        } else {
            let count = (font.length as usize / length).min(ROWS * ROW);
            let codes = (0..count).map(|index| [0xA1 + (index / ROW) as u8, 0xA1 + (index % ROW) as u8]);
            (FontKind::Gb2312, codes.collect(), self.data(font.address, count * length)?)
        };
        let (fields, title) = (fields(kind), name.clone());
        let content = move || {
            let (count, mut glyphs) = (codes.len(), BTreeMap::new());
            for (index, (code, bits)) in codes.into_iter().zip(data.chunks(length)).enumerate() {
                // The last one stays even if blank, since it marks the font's length.
                if kind == FontKind::Large || index + 1 == count || bits.iter().any(|&byte| byte != 0) {
                    let glyph = Glyph {
                        ink: unpack_bits(bits, side, side, 1),
                        left: 0,
                        top: side as i32,
                        advance: side,
                    };
                    glyphs.entry(u16::from_be_bytes(code).into()).or_insert(glyph);
                }
            }
            Bdf { ascent: side as i32, descent: 0, depth: 1, gb2312: true, glyphs }
                .to_text(&title)
                .into_bytes()
        };
        Ok(fields.set("file", self.file(format!("fonts/{name}.bdf"), data.len(), content)?))
    }

    fn smooth_font(&mut self, name: String, font: SmoothFont) -> Carried<Fields> {
        let ascent = i32::from(font.ascent);
        let with_ink = |glyph: uarttft_image::extension::Glyph| {
            Ok((
                glyph,
                self.data(glyph.address, usize::from(glyph.width.div_ceil(2)) * usize::from(glyph.height))?,
            ))
        };
        let stored = self.reader.glyphs(font).map(with_ink).collect::<Carried<Vec<_>>>()?;
        if stored.len() != font.count as usize {
            return Err("its glyph table lies beyond the end of the file".to_owned());
        }
        let (length, title) = (stored.iter().map(|(_, ink)| ink.len()).sum(), name.clone());
        let content = move || {
            let glyphs = stored.into_iter().map(|(glyph, ink)| {
                let ink = unpack_bits(ink, glyph.width.into(), glyph.height.into(), 4);
                let (top, advance) = (ascent - i32::from(glyph.top), (u32::from(glyph.advance) + 8) / 16);
                (glyph.code, Glyph { ink, left: glyph.left.into(), top, advance })
            });
            let descent = i32::from(font.line_height) - ascent;
            Bdf { ascent, descent, depth: 4, gb2312: false, glyphs: glyphs.collect() }
                .to_text(&title)
                .into_bytes()
        };
        let file = self.file(format!("fonts/{name}.bdf"), length, content)?;
        Ok(Fields::default().set("name", name).set("file", file))
    }
}
