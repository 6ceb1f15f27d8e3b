//! C0-C3: GB2312 from flash and single bytes from the controller's own font, drawn by its text engine.

use uarttft_image::{
    Flash, Pair,
    entry::Text,
    map::{self, Font},
};

use super::context::Context;
use crate::{
    board::Board,
    canvas::glyphs::{self, Character, Ink, Typeface},
    util::{
        fault::{Fault, Result},
        geometry::{Rect, Xy},
    },
};

/// Both bytes of a GB2312 character start here.
const FIRST_BYTE: u8 = 0xA1;
const ROW_LENGTH: u32 = 94;
/// Fetching glyphs one by one spares the wait for the whole font, but for more it costs too much bus.
const FETCHED_SINGLY: usize = 20;

/// Splits text into characters, and places them in lines.
#[derive(Clone)]
struct Layout<'a> {
    text: &'a [u8],
    font: Font,
    face: Typeface,
    field: Rect,
    pen: Xy,
    staged: bool,
}

impl Layout<'_> {
    fn take(&mut self) -> Option<Character> {
        let first = *self.text.split_off_first()?;
        // A slot without glyphs gives the whole of the built-in set.
        if first < FIRST_BYTE || self.font.length == 0 {
            return Some(Character::BuiltIn(first));
        }
        let column = self.text.split_off_first()?.checked_sub(FIRST_BYTE);
        let size = self.face.glyph_bytes().max(1);
        let offset = column
            .map(|column| (u32::from(first - FIRST_BYTE) * ROW_LENGTH + u32::from(column)) * size);
        Some(match offset {
            Some(offset) if offset + size > self.font.length => Character::Blank,
            Some(offset) if self.staged => Character::Staged((offset / size) as u16),
            Some(offset) => Character::Stored(self.font.address.wrapping_add(offset)),
            None => Character::Blank,
        })
    }
}

impl Iterator for Layout<'_> {
    type Item = (Character, Rect);

    fn next(&mut self) -> Option<Self::Item> {
        let character = self.take()?;
        let (width, height) = self.face.cell(character);
        if self.pen.x + width > self.field.right() && self.pen.x > self.field.x {
            self.pen = Xy::new(self.field.x, self.pen.y + height);
        }
        self.pen.x += width;
        Some((
            character,
            Rect::new(self.pen.x - width, self.pen.y, width, height),
        ))
    }
}

pub(super) fn draw<B: Board>(cx: &mut Context<B>, field: Pair, text: &[u8]) -> Result {
    let entry: Text = cx.entry(field)?;
    let font: Font = cx
        .hardware()
        .record(map::font(field.opcode).ok_or(Fault::BadFlash)?)?;
    let ink = Ink::new(entry.foreground, entry.background, entry.transparent);
    let face = Typeface::new(
        font.pixels,
        entry.charset,
        (entry.zoom_x, entry.zoom_y),
        ink,
    )?;

    let at = Xy::from(entry.at);
    let line = Rect::new(at.x, at.y, entry.width.into(), 0);
    let is_long = text.iter().filter(|&&byte| byte >= FIRST_BYTE).count() > 2 * FETCHED_SINGLY;
    let staged = is_long && glyphs::stage_font(cx.canvas, face, font.address, font.length)?;
    let layout = Layout {
        text,
        font,
        face,
        field: line,
        pen: at,
        staged,
    };
    let height = layout
        .clone()
        .last()
        .map_or(0, |(_, cell)| cell.bottom() - at.y);
    let before = cx.fields.replace(field, height);
    cx.replace_text(
        Rect {
            height: height.max(before),
            ..line
        },
        before == 0,
        &mut |canvas| glyphs::print(canvas, face, &mut layout.clone()),
    )
}
