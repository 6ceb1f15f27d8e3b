//! D0-D3: one line from a font that lists its own two-byte codes.

use uarttft_image::{
    Flash, Pair, Record,
    entry::LargeText,
    limits::MAX_BOLD,
    map::{self, Font, LargeFont},
};
use uarttft_protocol::command::MAX_TEXT;

use super::context::Context;
use crate::{
    board::Board,
    canvas::glyphs::{self, Ink},
    util::{
        fault::{Fault, Result},
        geometry::{Rect, Xy},
        table::at_most,
    },
};

const MISSING: u8 = 0xFF;

pub(super) fn draw<B: Board>(cx: &mut Context<B>, field: Pair, text: &[u8]) -> Result {
    let entry: LargeText = cx.entry(field)?;
    let font: Font = cx
        .hardware()
        .record(map::font(field.opcode).ok_or(Fault::BadFlash)?)?;
    cx.hardware()
        .check_range(font.address, LargeFont::SIZE as u32)?;
    let head: LargeFont = cx.hardware().record(font.address)?;
    if head.magic != LargeFont::MAGIC || head.count > LargeFont::MAX_GLYPHS {
        return Err(Fault::BadFlash);
    }
    let codes = font.address + LargeFont::SIZE as u32;
    let mut places = [MISSING; MAX_TEXT / 2];
    look_up(cx, codes, head.count as u8, text.as_chunks().0, &mut places)?;
    let places = places
        .split(|&place| place == MISSING)
        .next()
        .unwrap_or_default();

    let (at, size, bold) = (
        Xy::from(entry.at),
        i32::from(font.pixels),
        i32::from(entry.bold.min(MAX_BOLD)),
    );
    let (bitmaps, glyph_bytes) = (
        codes + 2 * u32::from(head.count),
        ((size + 7) / 8 * size) as u32,
    );
    let width = if places.is_empty() {
        0
    } else {
        places.len() as i32 * size + bold
    };
    let before = cx.fields.replace(field, width);
    cx.replace_text(
        Rect::new(at.x, at.y, width.max(before), size + bold),
        before == 0,
        &mut |canvas| {
            for shift in 0..=bold {
                let ink = Ink::new(
                    entry.foreground.widen(),
                    entry.background.widen(),
                    !entry.opaque || shift > 0,
                );
                for (column, &place) in (0..).zip(places) {
                    let cell = Rect::new(at.x + column * size + shift, at.y + shift, size, size);
                    glyphs::draw_bits(canvas, bitmaps + u32::from(place) * glyph_bytes, cell, ink)?;
                }
            }
            Ok(())
        },
    )
}

/// Finds the place of each wanted code in one pass over the font's list, ending it as soon as it can.
fn look_up<B: Board>(
    cx: &mut Context<B>,
    list: u32,
    count: u8,
    wanted: &[[u8; 2]],
    places: &mut [u8],
) -> Result {
    const AT_ONCE: u8 = 16;
    for first in (0..count).step_by(AT_ONCE.into()) {
        if places
            .iter()
            .zip(wanted)
            .all(|(&place, _)| place != MISSING)
        {
            break;
        }
        let mut codes = [[0; 2]; AT_ONCE as usize];
        let codes = at_most(&mut codes, (count - first).into());
        cx.hardware()
            .read(list + 2 * u32::from(first), codes.as_flattened_mut())?;
        for (place, code) in places
            .iter_mut()
            .zip(wanted)
            .filter(|(place, _)| **place == MISSING)
        {
            *place = codes
                .iter()
                .position(|own| own == code)
                .map_or(MISSING, |index| first + index as u8);
        }
    }
    Ok(())
}
