//! The rules about text and numbers that are drawn in a font.

use uarttft_image::second::display::Number;
use uarttft_image::second::{Encoding, Font, Glyph, Record, limits};

use super::{Context, Notes};
use crate::second::design::Design;

/// Every glyph advances by this much more than its width.
const SPACING: i32 = 2;
/// In a number's `kind`.
const SIGNED: u8 = 0x80;
/// In a number's `align`.
const ZERO_PADDED: u8 = 0x80;

/// A font as one widget uses it.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub(super) font: u8,
    pub(super) width: u8,
    /// A number has none, and takes the font's.
    pub(super) height: Option<u8>,
}

/// Checks the font and its cell, and gives the font's head.
pub(super) fn cell(
    design: &Design,
    Cell {
        font,
        width,
        height,
    }: Cell,
    notes: &mut Notes,
) -> Option<Font> {
    let head = design.font(font);
    notes.add(head.is_none(), format_args!("there is no font {font}"));
    let head = head?;
    let height = height.unwrap_or(head.height);
    let size = head.glyph_size(width, height);
    notes.add(
        size.is_none(),
        format_args!(
            "font {font} has depth {}, and only 0 to 2 have a meaning",
            head.depth
        ),
    );
    let size = size? as usize;
    notes.limit(
        size,
        limits::GLYPH,
        format_args!("a glyph has {size} bytes"),
    );
    notes.add(
        head.width != 0 && head.glyph_size(head.width, head.height) != Some(size as u32),
        format_args!(
            "its cell is {width}x{height}, but font {font} has cells of {}x{}",
            head.width, head.height
        ),
    );
    Some(head)
}

/// Checks a widget that shows text in any encoding.
pub(super) fn text(design: &Design, used: Cell, encoding: u8, notes: &mut Notes) {
    let (head, known) = (cell(design, used, notes), Encoding::from_code(encoding));
    notes.add(
        known.is_none(),
        format_args!("there is no encoding {encoding}"),
    );
    if let (Some(head), Some(Encoding::Utf16Proportional)) = (head, known) {
        notes.add(
            is_striped(design, &head, used).unwrap_or(false),
            "in a turned image, a stripe is erased through letters beyond ASCII; \
             their cells need as many blank rows as they are wide",
        );
    }
}

/// The firmware blanks the two columns after a proportional glyph, but forgets to turn that strip with the
/// text. It then lands on the rows at one end of the cell.
fn is_striped(
    design: &Design,
    head: &Font,
    Cell {
        font,
        width,
        height,
    }: Cell,
) -> Option<bool> {
    let (data, height) = (design.fonts.get(usize::from(font))?, height?);
    let row = head.glyph_size(width, 1)? as usize;
    let (size, strip) = (
        row * usize::from(height),
        row * usize::from(width.min(height)),
    );
    let struck = match design.settings.rotation {
        1 => size - strip..size,
        3 => 0..strip,
        _ => return Some(false),
    };
    let has_ink = |code| match head.glyph(Encoding::Utf16Proportional, code, width, height)? {
        Glyph::Proportional { offset } => {
            let (&glyph_width, rows) = data.get(offset as usize..)?.split_first()?;
            Some(glyph_width > 0 && rows.get(struck.clone())?.iter().any(|&byte| byte != 0))
        }
        Glyph::Ascii { .. } | Glyph::Fixed { .. } => None,
    };
    let stored = (data.len() - Font::SIZE) / size.max(1);
    Some(
        (head.first..=head.last)
            .take(stored)
            .any(|code| has_ink(code) == Some(true)),
    )
}

/// The firmware cleans a strip for a number by the count of its digits, not by what it then draws.
pub(super) fn number(context: &Context, number: &Number, notes: &mut Notes) {
    let used = Cell {
        font: number.font,
        width: number.w,
        height: None,
    };
    let Some(head) = cell(context.design, used, notes) else {
        return;
    };
    let unit = number.unit.as_bytes();
    notes.add(
        !unit.is_ascii(),
        "the unit is cut off at its first character beyond ASCII",
    );

    let (is_signed, has_point) = (is_signed(number.kind), number.decimals > 0);
    let cells = i32::from(number.digits)
        + i32::from(number.decimals)
        + i32::from(has_point)
        + i32::from(is_signed);
    let strip = i32::from(number.w) * cells;

    let advance = |character: u8| {
        let width = head.widths.get(usize::from(character.wrapping_sub(b' ')));
        width.map_or(0, |&width| i32::from(width) + SPACING)
    };
    let (whole, has_minus) = longest(context, number);
    let digit = (b'0'..=b'9').map(advance).max().unwrap_or(0);
    let marks = [(has_point, b'.'), (has_minus, b'-')]
        .into_iter()
        .filter_map(|(shown, mark)| shown.then_some(mark));
    let rest: i32 = marks
        .chain(unit.iter().copied().take_while(u8::is_ascii))
        .map(advance)
        .sum();
    let widest = digit * (whole + i32::from(number.decimals)) + rest;
    notes.add(
        widest > strip,
        format_args!(
            "its longest value is {widest} pixels wide, but only {strip} are cleaned for it, \
             so it picks up junk; give it more digits"
        ),
    );

    let ([x, y], height) = (
        upright(context.design, number.x, number.y),
        i32::from(head.height),
    );
    let left = match number.align & !ZERO_PADDED {
        1 => x - strip / 2 + 1,
        2 => x - strip + 1,
        _ => x,
    };
    notes.add(
        left < 0,
        "the strip that is cleaned for it starts left of the screen, so it picks up junk",
    );
    // The strip is prepared in the top left corner of the same picture that it is copied from.
    notes.add(
        context.design.settings.rotation == 0 && (0..strip).contains(&left) && y < height,
        "it is too near the top left corner, where it picks up junk",
    );
}

/// Numbers of 32 and 64 bits are shown with a sign, whatever their type says.
fn is_signed(kind: u8) -> bool {
    kind & SIGNED != 0 || matches!(kind, 0x02 | 0x03)
}

/// The most digits that a number shows before its point, and whether it can show a minus.
fn longest(context: &Context, number: &Number) -> (i32, bool) {
    let largest = match number.kind & !SIGNED {
        0 | 4 => u8::MAX.into(),
        1 => u16::MAX.into(),
        2 => u32::MAX.into(),
        _ => u64::MAX,
    };
    let (largest, has_minus) = match context.ranges.get(&number.var) {
        Some(range) => (
            range.start().unsigned_abs().max(range.end().unsigned_abs()),
            *range.start() < 0,
        ),
        None => (largest, number.kind & SIGNED != 0),
    };
    let whole = (largest.max(1).ilog10() as i32 + 1 - i32::from(number.decimals)).max(1);
    let is_padded = number.align & ZERO_PADDED != 0;
    (
        if is_padded {
            number.digits.into()
        } else {
            whole.min(number.digits.into())
        },
        has_minus,
    )
}

/// Where a point of the panel is for someone who sees the page upright.
fn upright(design: &Design, x: u16, y: u16) -> [i32; 2] {
    let (x, y) = (i32::from(x), i32::from(y));
    let (right, bottom) = (
        i32::from(design.settings.width) - 1,
        i32::from(design.settings.height) - 1,
    );
    match design.settings.rotation {
        1 => [y, right - x],
        2 => [right - x, bottom - y],
        3 => [bottom - y, x],
        _ => [x, y],
    }
}
