//! Fonts as BDF files.

use std::collections::BTreeMap;

use uarttft_image::extension::SmoothFont;
use uarttft_image::map;
use uarttft_protocol::Opcode;

use super::draft::{Carried, Draft, Place};
use crate::first::kind;
use crate::first::model::FontKind;
use crate::font::bdf::Bdf;
use crate::font::bits::unpack_bits;
use crate::font::typeface::Glyph;
use crate::syntax::Fields;

/// The name of the smooth font with this index.
pub(super) fn smooth_name(index: usize) -> String {
    format!("smooth-{index}")
}

pub(super) fn add_all(draft: &mut Draft) {
    let reader = draft.reader;
    for (index, &opcode) in kind::TEXTS.iter().enumerate() {
        let Some(font) = reader
            .font(opcode)
            .filter(|_| font_owner(draft, opcode) == Some(index))
        else {
            continue;
        };
        draft.carry(Place::Font(index), |draft| stock_font(draft, opcode, font));
        if kind::TEXTS
            .iter()
            .all(|&slot| font_owner(draft, slot) != Some(index) || reader.entries(slot).is_empty())
        {
            let remark = format!(
                "the font of {:02X} has no field, so it is unpacked but will not be packed",
                opcode.0
            );
            draft.remarks.push(remark);
        }
    }
    for (index, font) in reader.smooth_fonts().enumerate() {
        draft.carry(Place::Font(kind::TEXTS.len() + index), |draft| {
            smooth_font(draft, smooth_name(index), font)
        });
    }
}

/// The first slot that has the same font as this one.
fn font_owner(draft: &Draft, opcode: Opcode) -> Option<usize> {
    let font = draft.reader.font(opcode)?;
    kind::TEXTS.iter().position(|&slot| {
        draft.reader.font(slot) == Some(font)
            && kind::is_large_text(slot) == kind::is_large_text(opcode)
    })
}

/// The name of a slot's stock font.
pub(super) fn stock_font_name(draft: &Draft, opcode: Opcode) -> Carried<String> {
    let owner =
        font_owner(draft, opcode).filter(|&index| !draft.refused.contains_key(&Place::Font(index)));
    owner
        .map(|index| kind::table(kind::TEXTS[index]).to_owned())
        .ok_or_else(|| "its font is missing".to_owned())
}

fn stock_font(draft: &mut Draft, opcode: Opcode, font: map::Font) -> Carried<Fields> {
    let (name, side) = (stock_font_name(draft, opcode)?, u32::from(font.pixels));
    let kind = match font.length {
        _ if kind::is_large_text(opcode) => FontKind::Large,
        0 => FontKind::Controller,
        _ => FontKind::Gb2312,
    };
    let fields = Fields::default()
        .set("name", name.as_str())
        .set("kind", kind)
        .set("size", side);
    if kind == FontKind::Controller {
        return Ok(fields);
    }
    let stored = draft
        .reader
        .stock_glyphs(opcode)
        .ok_or("it is damaged, or lies beyond the end of the file")?;
    let (length, title) = (
        stored.iter().map(|(_, bits)| bits.len()).sum(),
        name.clone(),
    );
    let content = move || {
        let (count, mut glyphs) = (stored.len(), BTreeMap::new());
        for (index, (code, bits)) in stored.into_iter().enumerate() {
            // The last one stays even if blank, since it marks the font's length.
            if kind == FontKind::Large || index + 1 == count || bits.iter().any(|&byte| byte != 0) {
                let glyph = Glyph {
                    ink: unpack_bits(bits, side, side, 1),
                    left: 0,
                    top: side as i32,
                    advance: side,
                };
                glyphs
                    .entry(u16::from_be_bytes(code).into())
                    .or_insert(glyph);
            }
        }
        Bdf {
            ascent: side as i32,
            descent: 0,
            depth: 1,
            gb2312: true,
            glyphs,
        }
        .to_text(&title)
        .into_bytes()
    };
    Ok(fields.set(
        "file",
        draft.file(format!("fonts/{name}.bdf"), length, content)?,
    ))
}

fn smooth_font(draft: &mut Draft, name: String, font: SmoothFont) -> Carried<Fields> {
    let ascent = i32::from(font.ascent);
    let with_ink = |glyph: uarttft_image::extension::Glyph| {
        Ok((
            glyph,
            draft.data(
                glyph.address,
                usize::from(glyph.width.div_ceil(2)) * usize::from(glyph.height),
            )?,
        ))
    };
    let stored = draft
        .reader
        .glyphs(font)
        .map(with_ink)
        .collect::<Carried<Vec<_>>>()?;
    if stored.len() != font.count as usize {
        return Err("its glyph table lies beyond the end of the file".to_owned());
    }
    let (length, title) = (stored.iter().map(|(_, ink)| ink.len()).sum(), name.clone());
    let content = move || {
        let glyphs = stored.into_iter().map(|(glyph, ink)| {
            let ink = unpack_bits(ink, glyph.width.into(), glyph.height.into(), 4);
            let (top, advance) = (
                ascent - i32::from(glyph.top),
                (u32::from(glyph.advance) + 8) / 16,
            );
            (
                glyph.code,
                Glyph {
                    ink,
                    left: glyph.left.into(),
                    top,
                    advance,
                },
            )
        });
        let descent = i32::from(font.line_height) - ascent;
        Bdf {
            ascent,
            descent,
            depth: 4,
            gb2312: false,
            glyphs: glyphs.collect(),
        }
        .to_text(&title)
        .into_bytes()
    };
    let file = draft.file(format!("fonts/{name}.bdf"), length, content)?;
    Ok(Fields::default().set("name", name).set("file", file))
}
