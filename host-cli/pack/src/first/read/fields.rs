//! Text fields and numbers.

use uarttft_image::Rgb332;
use uarttft_image::entry::{LargeText, Text, TextCursor};
use uarttft_image::extension::Align;
use uarttft_image::limits::MAX_BOLD;

use super::fonts;
use super::scope::Scope;
use super::values::{BLACK, WHITE, colour_or, optional_colour};
use crate::diagnostic::{Checked, problem};
use crate::first::kind::{self, Id};
use crate::first::model::{Declared, Entry, Field, FieldStyle, FontKind, Numeral, Origin};
use crate::first::words::{Charset, Side};
use crate::syntax::{Table, Word};

/// The lightest one-byte colour.
const NEARLY_WHITE: Rgb332 = Rgb332 { bits: 0xFF };

pub(super) fn text(id: Id, table: &Table, scope: &mut Scope) -> Checked<Entry> {
    let font = font_for(id, table, scope).map_err(|problem| problem.at(table.span_of("font")))?;
    scope.field_fonts.insert(id, font);
    let style = match scope.fonts[font].value.kind {
        FontKind::Smooth => smooth(table, scope)?,
        FontKind::Large => large(table)?,
        FontKind::Gb2312 | FontKind::Controller => stock(table, scope)?,
    };
    Ok(Entry::Text(Field { font, style }))
}

fn smooth(table: &Table, scope: &mut Scope) -> Checked<FieldStyle> {
    let at = table.point()?;
    let room = scope.panel.width.saturating_sub(at.x).max(1);
    let height = table
        .value("height")
        .map(|value| value.within(1..=u16::MAX))
        .transpose()?;
    if height.is_some() {
        scope.ignore::<u16>(table, "lines", "beside `height`")?;
    }
    Ok(FieldStyle::Smooth {
        at,
        width: table.within("width", 1..=u16::MAX, Some(room))?,
        height,
        lines: table.within("lines", 1..=64, Some(1))?,
        align: table.or("align", Align::Left)?,
        colour: colour_or(table, "colour", WHITE)?,
        background: optional_colour(table, "background")?,
    })
}

fn large(table: &Table) -> Checked<FieldStyle> {
    Ok(FieldStyle::Large(LargeText {
        at: table.point()?,
        foreground: table.or("colour", NEARLY_WHITE)?,
        background: table.or("background", Rgb332::default())?,
        bold: table.within("bold", 0..=MAX_BOLD, Some(0))?,
        opaque: table.has("background"),
        unused: 0,
    }))
}

fn stock(table: &Table, scope: &mut Scope) -> Checked<FieldStyle> {
    let at = table.point()?;
    let room = scope.panel.width.saturating_sub(at.x);
    let width = table.within("width", 4..=u16::MAX, Some((room - room % 4).max(4)))?;
    if !width.is_multiple_of(4) {
        let warning = problem!("the vendor's firmware needs a `width` that is a multiple of 4");
        scope.warnings.push(warning.at(table.span_of("width")));
    }
    let zoom = table.within("zoom", 1..=4, Some(1))?;
    if table.has("zoom_x") && table.has("zoom_y") {
        scope.ignore::<u8>(table, "zoom", "beside `zoom_x` and `zoom_y`")?;
    }
    Ok(FieldStyle::Stock(Text {
        charset: table.or("charset", Charset(1))?.0,
        at,
        width,
        foreground: colour_or(table, "colour", WHITE)?,
        background: colour_or(table, "background", BLACK)?,
        zoom_x: table.within("zoom_x", 1..=4, Some(zoom))?,
        zoom_y: table.within("zoom_y", 1..=4, Some(zoom))?,
        transparent: !table.has("background"),
        align: table.or("full_width", false)?,
    }))
}

/// Finds a field's font. An image has one stock font for each opcode, so it must go with the fonts
/// of the other fields of its opcode.
fn font_for(id: Id, table: &Table, scope: &mut Scope) -> Checked<usize> {
    let (is_large, own) = (kind::is_large_text(id.opcode), kind::table(id.opcode));
    let sibling = scope
        .field_fonts
        .range(Id::all_of(id.opcode))
        .next()
        .map(|(_, &font)| font);
    let index = match (table.optional::<&str>("font")?, sibling) {
        (Some(name), _) => *scope.font_names.get(name).ok_or_else(|| {
            problem!("there is no font named `{name}`")
                .advise("add a [[font]]")
                .suggest(name, scope.font_names.keys().map(String::as_str))
        })?,
        (None, Some(font)) => font,
        (None, None) => {
            let kind = if is_large {
                FontKind::Large
            } else {
                FontKind::Gb2312
            };
            let origin = Origin {
                subject: scope.names.describe(id),
                spans: table.spans(),
            };
            scope.fonts.push(Declared {
                origin,
                value: fonts::font(&Table::empty(), kind)?,
            });
            scope.fonts.len() - 1
        }
    };
    let kind_of = |index: usize| scope.fonts[index].value.kind;
    let misfit = match kind_of(index) {
        FontKind::Gb2312 if is_large => Some("text"),
        FontKind::Large if !is_large => Some("large-text"),
        _ => None,
    };
    if let Some(right) = misfit {
        let problem = problem!("a [[{own}]] cannot use a {} font", kind_of(index).word());
        return Err(problem.advise(format!("make it a [[{right}]]")));
    }
    let clashes = |other| other != index && [index, other].map(kind_of) != [FontKind::Smooth; 2];
    if sibling.is_some_and(clashes) {
        let is_free = |&slot: &_| {
            kind::is_large_text(slot) == is_large && scope.names.of_kind(slot).next().is_none()
        };
        let advice = match kind::TEXTS.iter().copied().find(is_free) {
            Some(slot) => format!("make this a [[{}]]", kind::table(slot)),
            None => "use one of their fonts".to_owned(),
        };
        let problem =
            problem!("all [[{own}]] fields share one font, unless all their fonts are smooth");
        return Err(problem.advise(advice));
    }
    Ok(index)
}

pub(super) fn number(table: &Table, scope: &mut Scope) -> Checked<Entry> {
    Ok(Entry::Number {
        numeral: numeral(table, scope)?,
        colour: table.or("colour", NEARLY_WHITE)?,
        background: table.optional("background")?,
    })
}

pub(super) fn picture_number(table: &Table, scope: &mut Scope) -> Checked<Entry> {
    Ok(Entry::PictureNumber {
        numeral: numeral(table, scope)?,
        storage: table.optional("storage")?,
    })
}

fn numeral(table: &Table, scope: &mut Scope) -> Checked<Numeral> {
    Ok(Numeral {
        digits: fonts::named_digits(table, scope)?,
        at: table.point()?,
        right_aligned: table.or("align", Side(false))?.0,
    })
}

pub(super) fn text_cursor(table: &Table) -> Checked<Entry> {
    Ok(Entry::TextCursor(TextCursor {
        width: table.get("width")?,
        height: table.get("height")?,
        blink: table.or("blink", 30)?,
    }))
}
