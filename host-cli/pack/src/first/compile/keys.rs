//! Keypads and keyboards: their keys, and their pictures where the project brings none.

use std::fmt::Write;

use uarttft_image::entry::{Key, Keypad};
use uarttft_image::extension::{Keyboard, KeyboardKey};
use uarttft_image::{Area, Point, Rgb, Size};

use super::artwork::{Background, Place, Recipe};
use super::{Build, WHITE, with_items};
use crate::art::raster::Scale;
use crate::art::svg;
use crate::diagnostic::{Checked, problem};
use crate::first::kind::{self, Id};
use crate::first::words::Side;
use crate::syntax::{Table, Value};

/// The keys that are not written as their character: the word, the code, and the label on the cap.
pub(crate) const SPECIAL_KEYS: [(&str, u8, &str); 5] = [
    ("delete", Key::DELETE, "⌫"),
    ("clear", Key::CLEAR, "C"),
    ("enter", Key::ENTER, "OK"),
    ("shift", Key::SHIFT, "⇧"),
    ("space", b' ', ""),
];

impl<'a> Build<'a> {
    /// A4
    pub(super) fn keypad(&mut self, table: &Table<'a>) -> Checked<Vec<u8>> {
        let keys = self.keys(table, 31)?;
        let (idle, pressed) = self.key_pictures(table, &keys)?;
        let mut keys: Vec<_> = keys
            .iter()
            .map(|key| Key {
                code: key.code,
                area: key.area,
            })
            .collect();
        // Key number k shows glyph k, so those that have a glyph go first.
        keys.sort_by_key(|key| !types(key.code));
        let printable: String = keys
            .iter()
            .filter(|key| types(key.code))
            .map(|key| char::from(key.code))
            .collect();
        let (first, count, storage) = self.keypad_glyphs(table, &printable)?;
        let text_at = Point {
            x: table.get("text_x")?,
            y: table.get("text_y")?,
        };
        self.check_around(text_at, Size::default())
            .map_err(|problem| problem.at(table.span_of("text_x")))?;
        let head = Keypad {
            idle: idle.into(),
            pressed: pressed.into(),
            first,
            last: first + count - 1,
            storage,
            text_at,
            right_aligned: table.or("align", Side(false))?.0,
            max_length: table.within("max_length", 1..=Keypad::MAX_LENGTH, Some(8))?,
        };
        Ok(with_items(&head, &keys))
    }

    /// A6
    pub(super) fn keyboard(&mut self, table: &Table<'a>) -> Checked<Vec<u8>> {
        let keys = self.keys(table, 100)?;
        let (idle, pressed) = self.key_pictures(table, &keys)?;
        let field = self.names.entry(table.get("field")?, kind::TEXTS)?;
        let typed: String = keys
            .iter()
            .flat_map(|key| [key.code, key.shifted])
            .filter(|&code| code >= b' ')
            .map(char::from)
            .collect();
        self.check_text(field, &typed)
            .map_err(|problem| problem.at(table.span_of("field")))?;
        let max_length = table.within("max_length", 1..=Keyboard::MAX_LENGTH, Some(32))?;
        Ok(with_items(
            &Keyboard {
                idle: idle.into(),
                pressed: pressed.into(),
                field: field.into(),
                max_length,
            },
            &keys,
        ))
    }

    /// The keys of `rows`, which share the entry's area, or those that `keys` places one by one.
    fn keys(&self, table: &Table, most: usize) -> Checked<Vec<KeyboardKey>> {
        let one = |value: Value| {
            value.to::<Table>()?.read(|own| {
                key(own.get("key")?, own.area()?).map_err(|problem| problem.at(own.span_of("key")))
            })
        };
        let keys = match (table.has("rows"), table.has("keys")) {
            (true, _) => grid(table)?,
            (_, true) => table
                .list("keys", 1..=most)?
                .into_iter()
                .map(one)
                .collect::<Checked<_>>()?,
            _ => return Err(table.missing(&["rows", "keys"])),
        };
        if !(1..=most).contains(&keys.len()) {
            return Err(
                problem!("it has {} keys, but takes 1 to {most}", keys.len())
                    .at(table.span_of("rows")),
            );
        }
        keys.iter()
            .try_for_each(|key| self.check_area(key.area))
            .map(|()| keys)
    }

    /// The pictures with all keys up and with all keys down.
    fn key_pictures(&mut self, table: &Table<'a>, keys: &[KeyboardKey]) -> Checked<(Id, Id)> {
        let mut area = bounds(keys.iter().map(|key| key.area)).unwrap_or_default();
        if table.has("idle") {
            return Ok((
                self.part(table, "idle", area)?,
                self.part(table, "pressed", area)?,
            ));
        }
        if let (Some(x), Some(y)) = (table.optional("text_x")?, table.optional("text_y")?) {
            // A keypad's text is drawn on its picture, and erased from it.
            area = bounds(
                [
                    area,
                    Area {
                        at: Point { x, y },
                        size: Size {
                            width: 1,
                            height: 1,
                        },
                    },
                ]
                .into_iter(),
            )
            .unwrap_or(area);
        }
        let mut recipe = Recipe::default();
        recipe.background = self.background(table)?.or(Some(Background::Colour([0; 3])));
        let label = table.or("label_colour", WHITE)?;
        let up = table.or(
            "key_colour",
            Rgb {
                r: 0x38,
                g: 0x40,
                b: 0x50,
            },
        )?;
        let down = table.or(
            "pressed_colour",
            Rgb {
                r: 0x20,
                g: 0x80,
                b: 0xF0,
            },
        )?;
        let mut draw = |part, cap, enter| {
            let source = caps(keys, area, cap, enter, label);
            let tree = svg::parse(part, source.as_bytes(), self.files, &self.studio.typefaces)?;
            let bitmap = self.finish(
                svg::render(&tree.tree, None, None, Scale::default())?,
                &recipe,
                Place::Corner(area.at),
            )?;
            self.add_part(table, part, bitmap, area.at)
        };
        Ok((draw("idle", up, down)?, draw("pressed", down, up)?))
    }
}

/// Whether a keypad's key adds a character.
pub(crate) fn types(code: u8) -> bool {
    !matches!(code, Key::DELETE | Key::CLEAR | Key::ENTER)
}

/// A key from its word: a character, a character and its shifted one, one of [`SPECIAL_KEYS`], or a code.
fn key(word: &str, area: Area) -> Checked<KeyboardKey> {
    let special = SPECIAL_KEYS
        .iter()
        .find(|(name, ..)| name.eq_ignore_ascii_case(word));
    let code = word
        .strip_prefix("0x")
        .and_then(|digits| u8::from_str_radix(digits, 16).ok());
    let (code, shifted) = match (special.map(|&(_, code, _)| code).or(code), word.as_bytes()) {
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

fn weighted(word: &str) -> (&str, f32) {
    let split = word
        .rsplit_once('*')
        .and_then(|(key, weight)| Some((key, weight.parse().ok()?)));
    split
        .filter(|(key, weight)| !key.is_empty() && (0.1..=20.0).contains(weight))
        .unwrap_or((word, 1.0))
}

/// The smallest rectangle round `areas`, if there are any.
pub(crate) fn bounds(areas: impl Iterator<Item = Area>) -> Option<Area> {
    let (mut left, mut top, mut right, mut bottom) = (u16::MAX, u16::MAX, 0, 0);
    for Area { at, size } in areas {
        (left, top) = (left.min(at.x), top.min(at.y));
        (right, bottom) = (
            right.max(at.x.saturating_add(size.width)),
            bottom.max(at.y.saturating_add(size.height)),
        );
    }
    Some(Area {
        at: Point { x: left, y: top },
        size: Size {
            width: right.checked_sub(left)?,
            height: bottom.checked_sub(top)?,
        },
    })
}

/// The keys as an SVG drawing of `area`.
fn caps(keys: &[KeyboardKey], area: Area, cap: Rgb, enter: Rgb, label: Rgb) -> String {
    let css = |Rgb { r, g, b }| format!("rgb({r},{g},{b})");
    let Area {
        at: Point { x, y },
        size: Size { width, height },
    } = area;
    let mut svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="{x} {y} {width} {height}" text-anchor="middle" fill="{}">"#,
        css(label)
    );
    for &KeyboardKey {
        code,
        area:
            Area {
                at: Point { x, y },
                size: Size { width, height },
            },
        ..
    } in keys
    {
        let special = SPECIAL_KEYS.iter().find(|(_, own, _)| *own == code);
        let text = special.map_or_else(
            || format!("&#{};", if code.is_ascii_graphic() { code } else { b' ' }),
            |(.., label)| (*label).to_owned(),
        );
        let (size, fill) = (
            u32::from(width.min(height)) / 2,
            css(if code == Key::ENTER { enter } else { cap }),
        );
        let (middle, baseline) = (
            u32::from(x) + u32::from(width / 2),
            u32::from(y) + u32::from(height / 2) + size * 9 / 25,
        );
        let _ = write!(
            svg,
            r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="{}" fill="{fill}"/>"#,
            size / 3
        );
        let _ = write!(
            svg,
            r#"<text x="{middle}" y="{baseline}" font-size="{size}">{text}</text>"#
        );
    }
    svg + "</svg>"
}
