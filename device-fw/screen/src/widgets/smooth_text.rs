//! UTF-8 in the extension block's anti-aliased fonts.

use core::cmp::Ordering;

use uarttft_image::{
    Flash, List, Record,
    extension::{Align, Glyph, SmoothFont, SmoothText, kind},
};

use super::context::Context;
use crate::{
    board::Board,
    canvas::{Base, Canvas, coverage},
    util::{
        fault::{Fault, Result},
        geometry::{Rect, Xy},
    },
};

/// Advances are in sixteenths of a pixel.
const SUBPIXELS: i32 = 16;

/// A character that the font lacks is drawn as `?`, or left out if it lacks that too.
fn glyph(flash: &mut impl Flash, font: &SmoothFont, character: char) -> Result<Glyph> {
    for code in [character, '?'].map(u32::from) {
        let (mut low, mut high) = (0, font.count);
        // Most fonts start with all of ASCII, where this guess is right.
        let mut probe = code.saturating_sub(' '.into());
        while low < high {
            let index = if (low..high).contains(&probe) {
                probe
            } else {
                low + (high - low) / 2
            };
            let glyph: Glyph = flash.nth(font.glyphs, index)?;
            match glyph.code.cmp(&code) {
                Ordering::Equal => return Ok(glyph),
                Ordering::Less => low = index + 1,
                Ordering::Greater => high = index,
            }
            probe = high;
        }
    }
    Ok(Glyph::default())
}

/// A line of text, its width in subpixels, and the text after it.
struct Line<'a> {
    text: &'a str,
    width: i32,
    rest: &'a str,
}

/// Takes as much as fits in `room` subpixels, up to a line feed, and if it can up to a space.
fn next_line<'a>(
    flash: &mut impl Flash,
    font: &SmoothFont,
    text: &'a str,
    room: i32,
) -> Result<Line<'a>> {
    let cut = |end: usize, skip: usize, width| Line {
        text: text.get(..end).unwrap_or_default(),
        width,
        rest: text.get(end + skip..).unwrap_or_default(),
    };
    let (mut width, mut at_space) = (0, None);
    for (index, character) in text.char_indices() {
        match character {
            '\n' => return Ok(cut(index, 1, width)),
            ' ' => at_space = Some(cut(index, 1, width)),
            _ if character < ' ' => continue,
            _ => {}
        }
        let advance = i32::from(glyph(flash, font, character)?.advance);
        if width + advance > room && index > 0 {
            return Ok(at_space.unwrap_or(cut(index, 0, width)));
        }
        width += advance;
    }
    Ok(cut(text.len(), 0, width))
}

/// Where a glyph goes, `pen` subpixels into a line that has its top left corner at `corner`.
fn cell(glyph: &Glyph, pen: i32, corner: Xy) -> Rect {
    let column = (pen + SUBPIXELS / 2).div_euclid(SUBPIXELS);
    let at = corner.plus(column + i32::from(glyph.left), glyph.top.into());
    Rect::new(at.x, at.y, glyph.width.into(), glyph.height.into())
}

/// Where the number starts that the field's edge would cut, if it cuts one. What is left of 12345 would
/// pass for a reading, so it is shown as `#`, as in a spreadsheet.
fn cut_number(
    flash: &mut impl Flash,
    font: &SmoothFont,
    line: &str,
    width: i32,
) -> Result<Option<usize>> {
    let (mut pen, mut number) = (0, None);
    for (index, character) in line.char_indices().filter(|&(_, it)| it >= ' ') {
        number = match character {
            '0'..='9' => number.or(Some(index)),
            '.' | ',' | ':' => number,
            _ => None,
        };
        let glyph = glyph(flash, font, character)?;
        // A digit that loses one column is still read right.
        if cell(&glyph, pen, Xy::ZERO).right() > width + 1 {
            return Ok(number);
        }
        pen += i32::from(glyph.advance);
    }
    Ok(None)
}

fn draw_lines<B: Board>(
    canvas: &mut Canvas<B>,
    field: &SmoothText,
    font: &SmoothFont,
    mut text: &str,
) -> Result {
    let (area, line_height) = (Rect::from(field.area), i32::from(font.line_height));
    let mut top = area.y;
    while !text.is_empty() && top < area.bottom() {
        // On the last line, a word that is cut off says more than one that is left out.
        let is_last = top + line_height + i32::from(font.ascent) > area.bottom();
        let room = if is_last {
            i32::MAX
        } else {
            area.width * SUBPIXELS
        };
        let line = next_line(&mut canvas.hardware, font, text, room)?;
        let spare = (area.width * SUBPIXELS - line.width).max(0);
        let mut pen = match field.align {
            Align::Left => 0,
            Align::Centre => spare / 2,
            Align::Right => spare,
        };
        let hidden_from = if line.width > area.width * SUBPIXELS {
            cut_number(&mut canvas.hardware, font, line.text, area.width)?
        } else {
            None
        };
        for (index, character) in line.text.char_indices().filter(|&(_, it)| it >= ' ') {
            let is_hidden = hidden_from.is_some_and(|first| index >= first);
            let glyph = glyph(
                &mut canvas.hardware,
                font,
                if is_hidden { '#' } else { character },
            )?;
            let cell = cell(&glyph, pen, Xy::new(area.x, top));
            coverage::draw(canvas, glyph.address, cell, field.foreground)?;
            pen += i32::from(glyph.advance);
        }
        (text, top) = (line.rest, top + line_height);
    }
    Ok(())
}

pub(super) fn draw<B: Board>(cx: &mut Context<B>, fields: List, nn: u8, text: &[u8]) -> Result {
    let text = str::from_utf8(text)
        .ok()
        .filter(|_| u16::from(nn) < fields.count)
        .ok_or(Fault::BadParameter)?;
    let field: SmoothText = cx.item(fields, nn.into())?;
    let fonts = cx.catalog.extension(kind::FONTS).ok_or(Fault::BadFlash)?;
    let font: SmoothFont = cx.item(fonts, field.font.into())?;
    cx.hardware()
        .check_range(font.glyphs, font.count.saturating_mul(Glyph::SIZE as u32))?;

    let base = if field.opaque {
        Base::Nothing
    } else {
        Base::Background
    };
    cx.canvas.compose(field.area.into(), base, &mut |canvas| {
        if field.opaque {
            canvas.fill(field.area.into(), field.background)?;
        }
        draw_lines(canvas, &field, &font, text)
    })
}
