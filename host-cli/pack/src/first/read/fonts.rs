//! `[[font]]` and `[[digits]]`.

use std::ops::RangeInclusive;

use super::artwork;
use super::scope::Scope;
use super::values::{WHITE, channels};
use crate::diagnostic::{Checked, Span, problem};
use crate::first::model::{Characters, DIGITS, DigitSet, Digits, Face, Font, FontKind};
use crate::font::typeface::BUILT_IN;
use crate::syntax::{Table, Value};

/// The font that `table` describes, which is of the `usual` kind unless it says.
pub(super) fn font(table: &Table, usual: FontKind) -> Checked<Font> {
    let kind = table.or("kind", usual)?;
    let size: u16 = table.within("size", 4..=248, Some(24))?;
    let wrong_size = |sizes| {
        Err(problem!("the `size` of this kind of font must be {sizes}").at(table.span_of("size")))
    };
    match kind {
        FontKind::Gb2312 | FontKind::Controller if !matches!(size, 16 | 24 | 32) => {
            return wrong_size("16, 24 or 32");
        }
        FontKind::Large if !size.is_multiple_of(8) => return wrong_size("a multiple of 8"),
        _ => {}
    }
    // The controller has its own glyphs, so the keys that choose some are unknown there.
    let empty = Table::empty();
    let glyphs = if kind == FontKind::Controller {
        &empty
    } else {
        table
    };
    Ok(Font {
        kind,
        size,
        face: face(glyphs)?,
        characters: characters(glyphs)?,
        ascii: kind != FontKind::Smooth || table.or("ascii", true)?,
    })
}

fn face(table: &Table) -> Checked<Face> {
    Ok(match table.optional("file")? {
        Some(file) => Face::File(file, table.or::<u16>("face", 0)?.into()),
        None => {
            let name = table.or("typeface", BUILT_IN[0].0)?;
            Face::BuiltIn(name.to_owned(), table.span_of("typeface"))
        }
    })
}

fn characters(table: &Table) -> Checked<Option<Characters>> {
    let ranges = table.list("ranges", 0..=64)?.into_iter();
    let characters = Characters {
        listed: table.or("characters", "")?.to_owned(),
        files: table.or("characters_file", Vec::new())?,
        ranges: ranges.map(range).collect::<Checked<_>>()?,
    };
    let keys = ["characters", "characters_file", "ranges"];
    Ok(keys
        .into_iter()
        .any(|key| table.has(key))
        .then_some(characters))
}

fn range(value: Value) -> Checked<(RangeInclusive<char>, Span)> {
    let character = |text: &str| {
        let digits = text.trim().trim_start_matches(['U', 'u', '+']);
        char::from_u32(u32::from_str_radix(digits, 16).ok()?)
    };
    let ends = value.as_str().and_then(|text| text.split_once('-'));
    let range = ends.and_then(|(low, high)| Some(character(low)?..=character(high)?));
    let range = range.ok_or_else(|| value.must_be("ranges such as \"U+0400-04FF\""))?;
    Ok((range, value.span()))
}

pub(super) fn digit_set(table: &Table, scope: &mut Scope) -> Checked<DigitSet> {
    let (one_bit, number) = (table.or("one_bit", false)?, table.optional("number")?);
    if number.is_none() {
        scope.ignore::<bool>(table, "one_bit", "without a `number`")?;
    }
    Ok(DigitSet {
        digits: digits(table, scope)?,
        number,
        one_bit,
    })
}

fn digits(table: &Table, scope: &mut Scope) -> Checked<Digits> {
    if table.has("images") {
        let pictures = artwork::list(table, "images", DIGITS.len()..=DIGITS.len(), scope)?;
        return Ok(Digits::Pictures(pictures, table.span_of("images")));
    }
    Ok(Digits::Drawn {
        colour: channels(table.or("colour", WHITE)?),
        background: table.optional("background")?.map(channels),
        face: face(table)?,
        size: table.within("size", 4..=400, Some(32))?,
    })
}

/// The digit set that the key `digits` names, or the built-in one.
pub(super) fn named_digits(table: &Table, scope: &mut Scope) -> Checked<Digits> {
    let Some(name) = table.optional::<&str>("digits")? else {
        return digits(&Table::empty(), scope);
    };
    scope.digit_sets.get(name).cloned().ok_or_else(|| {
        problem!("there is no [[digits]] named `{name}`")
            .suggest(name, scope.digit_sets.keys().map(String::as_str))
            .at(table.span_of("digits"))
    })
}
