//! The fields of any record as TOML, and back.

use uarttft_image::Rgb;
use uarttft_image::second::{Colour, Corners, Field, NONE, Pair, Pairs, U24, Unit};

use crate::art::pixels;
use crate::diagnostic::Checked;
use crate::hex;
use crate::syntax::{Fields, Table, ToToml, Value, Written};

/// What a record offers: it lends each of its fields to a visitor.
pub(super) type Visit<'a> = &'a mut dyn FnMut(&mut dyn FnMut(&'static str, Field));

/// Addresses, keys and sets of bits read best in hexadecimal.
fn is_hex(name: &str) -> bool {
    const NAMES: [&str; 12] = [
        "var", "rvar", "target", "current", "control", "kind", "rkind", "code", "key", "options",
        "link", "signals",
    ];
    NAMES.contains(&name) || name.ends_with("_key")
}

pub(super) fn word(number: u16, in_hex: bool) -> Written {
    Written(match number {
        NONE => "\"none\"".into(),
        _ if in_hex => format!("0x{number:04X}"),
        _ => number.to_string(),
    })
}

pub(super) fn read_word(value: Value) -> Checked<u16> {
    match value.as_str() {
        Some(text) if text.eq_ignore_ascii_case("none") => Ok(NONE),
        _ => value.to(),
    }
}

/// Bytes in hexadecimal, in groups of two.
pub(super) fn bytes(data: &[u8]) -> String {
    let groups: Vec<_> = data.chunks(2).map(|group| hex::format(group, "")).collect();
    groups.join(" ")
}

pub(super) fn read_bytes(value: Value) -> Checked<Vec<u8>> {
    let bytes = value.as_str().and_then(hex::parse);
    bytes.ok_or_else(|| value.must_be("bytes in hexadecimal, in quotes"))
}

/// The bytes of `key`, which are none if it is left out.
pub(super) fn optional_bytes(table: &Table, key: &'static str) -> Checked<Vec<u8>> {
    table.value(key).map_or(Ok(Vec::new()), read_bytes)
}

/// Bytes as text, a character for each, so that those beyond ASCII survive too.
fn latin1(data: &[u8]) -> String {
    data.iter().copied().map(char::from).collect()
}

fn read_latin1(value: Value) -> Checked<Vec<u8>> {
    let bytes: Result<_, _> = value.to::<&str>()?.chars().map(u8::try_from).collect();
    bytes.map_err(|_| value.must_be("ASCII text"))
}

fn stored(Rgb { r, g, b }: Rgb, deep: bool) -> Colour {
    if deep {
        Colour::new(Rgb { r, g, b }, true)
    } else {
        Colour::from_rgb565(pixels::rgb565([r, g, b]))
    }
}

/// `"#rrggbb"`, or the three bytes where that would not give them back.
pub(super) fn colour(colour: Colour, deep: bool) -> Written {
    let rgb = colour.rgb(deep);
    Written(if stored(rgb, deep) == colour {
        rgb.to_toml()
    } else {
        colour.bytes.to_vec().to_toml()
    })
}

pub(super) fn read_colour(value: Value, deep: bool) -> Checked<Colour> {
    if !value.is_list() {
        return Ok(stored(value.to()?, deep));
    }
    let bytes = value.to::<Vec<u8>>()?.try_into();
    Ok(Colour {
        bytes: bytes.map_err(|_| value.must_be("a colour as \"#rrggbb\", or three bytes"))?,
    })
}

fn list(items: impl IntoIterator<Item = Written>) -> Written {
    let items: Vec<_> = items.into_iter().map(|Written(text)| text).collect();
    Written(format!("[{}]", items.join(", ")))
}

fn read_words<const N: usize>(value: Value, form: &str) -> Checked<[u16; N]> {
    let words: Vec<_> = value
        .to::<Vec<Value>>()?
        .into_iter()
        .map(read_word)
        .collect::<Checked<_>>()?;
    words.try_into().map_err(|_| value.must_be(form))
}

fn pairs(Pairs(all): &Pairs) -> Written {
    let used = all
        .iter()
        .rposition(|pair| *pair != Pairs::NONE.0[0])
        .map_or(0, |last| last + 1);
    list(
        all[..used]
            .iter()
            .map(|pair| list([word(pair.var, true), Written(pair.value.to_string())])),
    )
}

fn read_pairs(value: Value) -> Checked<Pairs> {
    const FORM: &str = "up to eight pairs, each as [variable, value]";
    let (items, mut pairs) = (value.to::<Vec<Value>>()?, Pairs::NONE);
    let slots = pairs
        .0
        .get_mut(..items.len())
        .ok_or_else(|| value.must_be(FORM))?;
    for (slot, item) in slots.iter_mut().zip(items) {
        let [var, value] = read_words(item, FORM)?;
        *slot = Pair { var, value };
    }
    Ok(pairs)
}

/// Adds a record's fields to `line`. Unknown bytes are left out if they are all 0.
pub(super) fn print(line: Fields, deep: bool, visit: Visit) -> Fields {
    let mut all = line;
    visit(&mut |name, field| {
        let plain = |number: i64| Written(number.to_string());
        let value = match field {
            Field::U8(number) if is_hex(name) => Written(format!("0x{number:02X}")),
            Field::U8(number) => plain((*number).into()),
            Field::U16(number) => word(*number, is_hex(name)),
            Field::I16(number) => plain((*number).into()),
            Field::U24(U24(number)) | Field::U32(number) => plain((*number).into()),
            Field::I32(number) => plain((*number).into()),
            Field::I64(number) => plain(*number),
            Field::Bytes(data) if name == "editor" => Written(latin1(data).to_toml()),
            Field::Bytes(data) if data.iter().all(|&byte| byte == 0) => return,
            Field::Bytes(data) => Written(bytes(data).to_toml()),
            Field::Colour(value) => colour(*value, deep),
            Field::Corners(&mut Corners { x1, y1, x2, y2 }) => {
                list([x1, y1, x2, y2].map(|edge| word(edge, false)))
            }
            Field::Pairs(value) => pairs(value),
            Field::Unit(unit) => Written(latin1(unit.as_bytes()).to_toml()),
        };
        all = std::mem::take(&mut all).set(name, value);
    });
    all
}

/// Fills in a record's fields. No number has a default, since 0 would often name an icon or a page.
pub(super) fn parse(table: &Table, deep: bool, visit: Visit) -> Checked<()> {
    let mut outcome = Ok(());
    visit(&mut |name, field| {
        let read = match (table.value(name), field) {
            (None, Field::Bytes(_)) => Ok(()),
            (None, _) => Err(table.missing(&[name])),
            (Some(value), field) => parse_one(name, value, field, deep),
        };
        outcome = std::mem::replace(&mut outcome, Ok(())).and(read);
    });
    outcome
}

fn parse_one(name: &str, value: Value, field: Field, deep: bool) -> Checked<()> {
    match field {
        Field::U8(number) => *number = value.to()?,
        Field::U16(number) => *number = read_word(value)?,
        Field::I16(number) => *number = value.to()?,
        Field::U24(number) => *number = U24(value.within(0..=0xFF_FFFF)?),
        Field::U32(number) => *number = value.to()?,
        Field::I32(number) => *number = value.to()?,
        Field::I64(number) => *number = value.to()?,
        Field::Bytes(data) => {
            let given = if name == "editor" {
                read_latin1(value)?
            } else {
                read_bytes(value)?
            };
            let most = data.len();
            let slots = data
                .get_mut(..given.len())
                .ok_or_else(|| value.must_be(format!("at most {most} bytes")))?;
            slots.copy_from_slice(&given);
        }
        Field::Colour(colour) => *colour = read_colour(value, deep)?,
        Field::Corners(corners) => {
            let [x1, y1, x2, y2] = read_words(value, "[left, top, right, bottom]")?;
            *corners = Corners { x1, y1, x2, y2 };
        }
        Field::Pairs(pairs) => *pairs = read_pairs(value)?,
        Field::Unit(unit) => {
            *unit = Unit::new(&read_latin1(value)?)
                .ok_or_else(|| value.must_be(format!("at most {} characters", Unit::MAX)))?;
        }
    }
    Ok(())
}
