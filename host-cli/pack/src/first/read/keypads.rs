//! Keypads and keyboards.

use uarttft_image::entry::Keypad;
use uarttft_image::extension::{Keyboard, KeyboardKey};
use uarttft_image::{Area, Point, Rgb, Size};

use super::artwork::{self, add_part, part};
use super::scope::Scope;
use super::values::WHITE;
use super::{fonts, references};
use crate::diagnostic::{Checked, problem};
use crate::first::geometry::{bounds, square};
use crate::first::keys::{SPECIAL_KEYS, types};
use crate::first::kind;
use crate::first::model::{Background, Entry, KeyPictures, KeypadGlyphs, Keys};
use crate::first::words::Side;
use crate::syntax::{Table, Value};

// What fits in an entry of each kind.
const MOST_KEYPAD_KEYS: usize = 31;
const MOST_KEYBOARD_KEYS: usize = 100;

const KEY_COLOUR: Rgb = Rgb {
    r: 0x38,
    g: 0x40,
    b: 0x50,
};
const PRESSED_COLOUR: Rgb = Rgb {
    r: 0x20,
    g: 0x80,
    b: 0xF0,
};

pub(super) fn keypad(table: &Table, scope: &mut Scope) -> Checked<Entry> {
    let keys = keys(table, MOST_KEYPAD_KEYS, scope)?;
    let typing = keys.keys.iter().filter(|key| types(key.code)).count();
    let glyphs = if table.has("glyphs") {
        // The keypad's own `width` and `background` are not meant for these.
        let items = table.list("glyphs", typing.max(1)..=64)?.into_iter();
        let pictures = items.map(|item| artwork::item(item, &Table::empty(), scope));
        KeypadGlyphs::Pictures(pictures.collect::<Checked<_>>()?)
    } else if typing == 0 {
        return Err(problem!("a keypad needs a key that types a character"));
    } else {
        KeypadGlyphs::Digits(fonts::named_digits(table, scope)?)
    };
    let (idle, pressed) = keys.pictures.ids();
    let record = Keypad {
        idle: idle.into(),
        pressed: pressed.into(),
        text_at: Point {
            x: table.get("text_x")?,
            y: table.get("text_y")?,
        },
        right_aligned: table.or("align", Side(false))?.0,
        max_length: table.within("max_length", 1..=Keypad::MAX_LENGTH, Some(8))?,
        ..Keypad::default()
    };
    Ok(Entry::Keypad {
        record,
        keys,
        glyphs,
    })
}

pub(super) fn keyboard(table: &Table, scope: &mut Scope) -> Checked<Entry> {
    let keys = keys(table, MOST_KEYBOARD_KEYS, scope)?;
    for key in ["text_x", "text_y"] {
        scope.ignore::<u16>(
            table,
            key,
            "on where a keyboard's text goes, which its `field` says",
        )?;
    }
    let (idle, pressed) = keys.pictures.ids();
    let record = Keyboard {
        idle: idle.into(),
        pressed: pressed.into(),
        field: references::entry(&scope.names, table.get("field")?, kind::TEXTS)?.into(),
        max_length: table.within("max_length", 1..=Keyboard::MAX_LENGTH, Some(32))?,
    };
    Ok(Entry::Keyboard { record, keys })
}

fn keys(table: &Table, most: usize, scope: &mut Scope) -> Checked<Keys> {
    let keys = match (table.has("rows"), table.has("keys")) {
        (true, _) => {
            scope.ignore::<Vec<Table>>(table, "keys", "beside `rows`")?;
            grid(table)?
        }
        (false, true) => table
            .list("keys", 1..=most)?
            .into_iter()
            .map(placed_key)
            .collect::<Checked<_>>()?,
        (false, false) => return Err(table.missing(&["rows", "keys"])),
    };
    if !(1..=most).contains(&keys.len()) {
        let problem = problem!("it has {} keys, but takes 1 to {most}", keys.len());
        return Err(problem.at(table.span_of("rows")));
    }
    let mut areas: Vec<_> = keys.iter().map(|key| key.area).collect();
    let pictures = if table.has("idle") {
        KeyPictures::Own {
            idle: part(table, "idle", scope)?,
            pressed: part(table, "pressed", scope)?,
        }
    } else {
        // A keypad's text is drawn on its picture and erased from it, so that must reach the text.
        if let (Some(x), Some(y)) = (table.optional("text_x")?, table.optional("text_y")?) {
            areas.push(square(Point { x, y }, 0));
        }
        KeyPictures::Drawn {
            background: artwork::background(table, scope)?.unwrap_or(Background::Colour([0; 3])),
            label: table.or("label_colour", WHITE)?,
            up: table.or("key_colour", KEY_COLOUR)?,
            down: table.or("pressed_colour", PRESSED_COLOUR)?,
            idle: add_part(table, "idle", scope)?,
            pressed: add_part(table, "pressed", scope)?,
        }
    };
    Ok(Keys {
        keys,
        area: bounds(areas).unwrap_or_default(),
        pictures,
    })
}

fn placed_key(value: Value) -> Checked<KeyboardKey> {
    value.to::<Table>()?.read(|own| {
        key(own.get("key")?, own.area()?).map_err(|problem| problem.at(own.span_of("key")))
    })
}

/// A key from its word: a character, a character and its shifted one, a special key, or a code.
fn key(word: &str, area: Area) -> Checked<KeyboardKey> {
    let special = SPECIAL_KEYS
        .iter()
        .find(|key| key.word.eq_ignore_ascii_case(word));
    let code = word
        .strip_prefix("0x")
        .and_then(|digits| u8::from_str_radix(digits, 16).ok());
    let (code, shifted) = match (special.map(|key| key.code).or(code), word.as_bytes()) {
        (Some(code), _) => (code, code),
        (_, &[code @ b' '..=b'~']) => (code, code.to_ascii_uppercase()),
        (_, &[code @ b' '..=b'~', shifted @ b' '..=b'~']) => (code, shifted),
        _ => {
            return Err(problem!("`{word}` is not a key")
                .advise("write an ASCII character, or delete, clear, enter, shift or space"));
        }
    };
    Ok(KeyboardKey {
        code,
        shifted,
        area,
    })
}

/// Each row fills the width. A word may end in `*2` to be twice as wide, and `gap` leaves a hole.
fn grid(table: &Table) -> Checked<Vec<KeyboardKey>> {
    let (Area { at, size }, gap) = (table.area()?, f32::from(table.or::<u8>("gap", 6)?));
    let rows = table.list("rows", 1..=16)?;
    let share = |start: u16, length: u16, from: f32, to: f32| {
        let pitch = f32::from(length) + gap;
        let (near, far) = ((pitch * from).round(), (pitch * to).round() - gap);
        (
            start.saturating_add(near as u16),
            (far - near).max(1.0) as u16,
        )
    };
    let mut keys = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        let (y, height) = share(
            at.y,
            size.height,
            index as f32 / rows.len() as f32,
            (index + 1) as f32 / rows.len() as f32,
        );
        let words: Vec<_> = row.to::<&str>()?.split_whitespace().map(weighted).collect();
        let (total, mut before) = (words.iter().map(|(_, weight)| weight).sum::<f32>(), 0.0);
        for (word, weight) in words {
            let (x, width) = share(at.x, size.width, before / total, (before + weight) / total);
            before += weight;
            if word != "gap" {
                let area = Area {
                    at: Point { x, y },
                    size: Size { width, height },
                };
                keys.push(key(word, area).map_err(|problem| problem.at(row.span()))?);
            }
        }
    }
    Ok(keys)
}

/// Splits `enter*2` into the key and its share of the row.
fn weighted(word: &str) -> (&str, f32) {
    let split = word
        .rsplit_once('*')
        .and_then(|(key, weight)| Some((key, weight.parse().ok()?)));
    split
        .filter(|(key, weight)| !key.is_empty() && (0.1..=20.0).contains(weight))
        .unwrap_or((word, 1.0))
}
