//! `[[page]]` and its bindings.

use std::ops::RangeInclusive;

use uarttft_image::limits::{CURVE_CHANNELS, MAX_BINDINGS, MAX_DECIMALS, MAX_WORDS};
use uarttft_image::page::{self as record, Integer, Limits, NO_PAGE, NO_VARIABLE};
use uarttft_protocol::Opcode;
use uarttft_protocol::text::Encoding;

use super::scope::Scope;
use super::values::{WHITE, colour_or, word};
use super::{artwork, references, variables};
use crate::diagnostic::{Checked, problem};
use crate::first::kind::{self, Id};
use crate::first::model::{Binding, Declared, FontKind, Origin, Page, Variable, Widget, range_of};
use crate::syntax::{Table, Value, Word, words};

const PERCENT: Limits = Limits { min: 0, max: 100 };
const NO_LIMITS: Limits = Limits {
    min: i32::MIN,
    max: i32::MAX,
};

/// The key that says which widget a binding has.
#[derive(Clone, Copy, PartialEq)]
enum Key {
    Text,
    Number,
    Icons,
    Bit,
    Animation,
    Bar,
    Ring,
    Needle,
    Qr,
    Curve,
    Button,
    Slider,
    Keypad,
    Keyboard,
}

words! {
    Key {
        "text" => Self::Text, "number" => Self::Number, "icons" => Self::Icons, "bit" => Self::Bit,
        "animation" => Self::Animation, "bar" => Self::Bar, "ring" => Self::Ring,
        "needle" => Self::Needle, "qr" => Self::Qr, "curve" => Self::Curve,
        "button" => Self::Button, "slider" => Self::Slider, "keypad" => Self::Keypad,
        "keyboard" => Self::Keyboard,
    }
}

impl Key {
    /// Whether the widget lays one word out between `min` and `max`.
    fn is_scaled(self) -> bool {
        matches!(
            self,
            Self::Icons | Self::Bar | Self::Ring | Self::Needle | Self::Slider
        )
    }

    fn is_touched(self) -> bool {
        matches!(
            self,
            Self::Button | Self::Slider | Self::Keypad | Self::Keyboard
        )
    }
}

pub(super) fn page(number: u8, table: &Table, subject: &str, scope: &mut Scope) -> Checked<Page> {
    let kinds = [
        Opcode::PICTURE,
        Opcode::PICTURE2,
        Opcode::FILLED_RECTANGLE,
        Opcode::MACRO,
    ];
    let show = references::entry(&scope.names, table.get("show")?, &kinds)?;
    let mut bindings = Vec::new();
    for value in table.list("bindings", 0..=MAX_BINDINGS)? {
        let own: Table = value.to()?;
        let origin = Origin {
            subject: subject.to_owned(),
            spans: own.spans(),
        };
        bindings.push(Declared {
            origin,
            value: own.read(|own| binding(own, scope))?,
        });
    }
    Ok(Page {
        number,
        name: table.or("name", "")?.to_owned(),
        show,
        bindings,
    })
}

/// The page that `key` names or numbers, or `NO_PAGE` if the table has no such key.
pub(super) fn reference(table: &Table, key: &'static str, scope: &Scope) -> Checked<u8> {
    let Some(value) = table.value(key) else {
        return Ok(NO_PAGE);
    };
    let named = || scope.page_names.iter().filter(|(_, name)| !name.is_empty());
    let found = match value.as_str() {
        Some(name) => named()
            .find(|(_, own)| *own == name)
            .map(|(&number, _)| number),
        None => value
            .to()
            .ok()
            .filter(|number| scope.page_names.contains_key(number)),
    };
    found.ok_or_else(|| {
        problem!("there is no such [[page]]")
            .suggest(
                value.as_str().unwrap_or_default(),
                named().map(|(_, name)| name.as_str()),
            )
            .at(value.span())
    })
}

fn binding(table: &Table, scope: &mut Scope) -> Checked<Binding> {
    let key = key_of(table)?;
    let is_step = key == Key::Button && table.has("step");
    let has_variable = match key {
        Key::Curve => false,
        Key::Button => is_step || table.has("variable"),
        _ => true,
    };
    let variable = if has_variable {
        variables::reference(table.get("variable")?, scope)?
    } else {
        Variable {
            address: NO_VARIABLE,
            ..Variable::default()
        }
    };
    let has_type = key.is_scaled() || is_step || matches!(key, Key::Number | Key::Keypad);
    let declared = variable.integer.unwrap_or(Integer::I16);
    let integer = if has_type {
        table.or("type", declared)?
    } else {
        declared
    };
    if has_variable {
        let checked = check_variable(key, is_step, &variable, integer);
        checked.map_err(|problem| problem.at(table.span_of("variable")))?;
    }
    let widget = widget(key, table, &variable, integer, scope)?;

    let max = table.present("max").map(Value::to::<i32>).transpose()?;
    let needs_top_bit = max > Some(i16::MAX.into());
    let here = format!("beside `{}`", key.word());
    if widget.limits().is_none() || (key == Key::Icons && !needs_top_bit) {
        scope.ignore::<i32>(table, "max", &here)?;
    }
    if widget.limits().is_none() {
        scope.ignore::<i32>(table, "min", &here)?;
    }
    if !is_step {
        scope.ignore::<i32>(table, "step", &here)?;
    }
    if !has_type {
        scope.ignore::<Integer>(table, "type", &here)?;
    }
    Ok(Binding {
        report: key.is_touched() && table.or("report", true)?,
        unsigned: key.is_scaled() && (integer == Integer::U16 || needs_top_bit),
        variable,
        widget,
    })
}

fn key_of(table: &Table) -> Checked<Key> {
    let mut present = Key::WORDS.iter().filter(|(word, _)| table.has(word));
    match (present.next(), present.next()) {
        (Some(&(_, key)), None) => Ok(key),
        (Some((one, _)), Some((other, _))) => {
            let problem = problem!("a binding has one widget, and this has `{one}` and `{other}`");
            Err(problem.at(table.span_of(other)))
        }
        (None, _) => {
            Err(table.missing(&Key::WORDS.iter().map(|&(word, _)| word).collect::<Vec<_>>()))
        }
    }
}

/// The widget of a binding, which reads `variable` as an `integer` if it reads a number.
fn widget(
    key: Key,
    table: &Table,
    variable: &Variable,
    integer: Integer,
    scope: &mut Scope,
) -> Checked<Widget> {
    let value: Value = table.get(key.word())?;
    let entry = |kinds: &[Opcode]| references::entry(&scope.names, value, kinds);
    let word_or = |key, default| table.value(key).map_or(Ok(default), word);
    let decimals = || table.within("decimals", 0..=MAX_DECIMALS, Some(0));
    let start = || table.within("start", 0..=359, Some(0));
    let sweep = || table.within("sweep", 1..=360, Some(360));
    let scale = || limits(table, i16::MIN.into()..=u16::MAX.into(), PERCENT);
    Ok(Widget::Record(match key {
        Key::Icons => return icons(table, scope),
        Key::Bit => return bit(table, scope),
        Key::Text => {
            let field = entry(kind::TEXTS)?;
            let encoding = table.optional("encoding")?.or(variable.encoding);
            check_encoding(field, variable, encoding, scope)
                .map_err(|problem| problem.at(value.span()))?;
            record::Widget::Text {
                field: field.into(),
                words: words(table, variable, scope)?,
                utf16: encoding == Some(Encoding::Utf16),
            }
        }
        Key::Number => record::Widget::Number {
            field: entry(kind::FIELDS)?.into(),
            integer,
            decimals: decimals()?,
        },
        Key::Animation => record::Widget::Animation {
            entry: entry(&[Opcode::SLIDESHOW, Opcode::GIF])?.into(),
            repeat: word_or("repeat", 1)?,
            once: word_or("once", 2)?,
            stop: word_or("stop", 0)?,
        },
        Key::Bar => record::Widget::Bar {
            nn: entry(&[Opcode::BAR])?.nn,
            limits: scale()?,
        },
        Key::Ring => record::Widget::Ring {
            nn: entry(&[Opcode::RING])?.nn,
            limits: scale()?,
            start: start()?,
            sweep: sweep()?,
        },
        Key::Needle => record::Widget::Needle {
            nn: entry(&[Opcode::NEEDLE])?.nn,
            limits: scale()?,
            start: start()?,
            sweep: sweep()?,
        },
        Key::Qr => record::Widget::QrCode {
            nn: entry(&[Opcode::QR])?.nn,
            words: words(table, variable, scope)?,
        },
        Key::Curve => record::Widget::Curve {
            channel: value.within(0..=CURVE_CHANNELS as u8 - 1)?,
            area: table.area()?,
            limits: scale()?,
            spacing: table.within("spacing", 1..=u8::MAX, Some(4))?,
            colour: colour_or(table, "colour", WHITE)?,
        },
        Key::Button if table.has("step") => record::Widget::Step {
            button: entry(kind::BUTTONS)?.into(),
            integer,
            step: table.get("step")?,
            limits: limits(table, range_of(integer), PERCENT)?,
            wrap: table.or("wrap", false)?,
            repeat: table.or("repeat", true)?,
        },
        Key::Button => record::Widget::Button {
            button: entry(kind::BUTTONS)?.into(),
            value: word_or("value", 0)?,
            page: reference(table, "page", scope)?,
        },
        Key::Slider => record::Widget::Slider {
            slider: entry(&[Opcode::SLIDER, Opcode::RING_SLIDER])?.into(),
            limits: scale()?,
        },
        Key::Keypad => record::Widget::Keypad {
            nn: entry(&[Opcode::KEYPAD])?.nn,
            integer,
            decimals: decimals()?,
            limits: limits(table, range_of(integer), NO_LIMITS)?,
        },
        Key::Keyboard => record::Widget::Keyboard {
            nn: entry(&[Opcode::KEYBOARD])?.nn,
            words: words(table, variable, scope)?,
        },
    }))
}

fn icons(table: &Table, scope: &mut Scope) -> Checked<Widget> {
    let icons = artwork::list(table, "icons", 1..=256, scope)?;
    let min = table.within("min", i16::MIN.into()..=i16::MAX.into(), Some(0))?;
    let limits = Limits {
        min,
        max: min + icons.len() as i32 - 1,
    };
    Ok(Widget::Icons {
        icons,
        at: table.point()?,
        limits,
    })
}

fn bit(table: &Table, scope: &mut Scope) -> Checked<Widget> {
    let items = [table.get("on")?].into_iter().chain(table.value("off"));
    Ok(Widget::Bit {
        pictures: items
            .map(|item| artwork::item(item, table, scope))
            .collect::<Checked<_>>()?,
        bit: table.within("bit", 0..=15, None)?,
        at: table.point()?,
    })
}

/// The words of text that a binding covers. A bare address has no length to take for that.
fn words(table: &Table, variable: &Variable, scope: &mut Scope) -> Checked<u8> {
    let most = variable.words.min(MAX_WORDS.into()) as u8;
    if variable.words > most.into() && !table.has("words") {
        let (name, words) = (&variable.name, variable.words);
        let warning =
            problem!("a binding takes at most {MAX_WORDS} words, and `{name}` has {words}");
        scope.warnings.push(warning.at(table.span_of("variable")));
    }
    table.within(
        "words",
        1..=most,
        (!variable.name.is_empty()).then_some(most),
    )
}

/// `min` and `max`, within the `range` that the variable can hold.
fn limits(table: &Table, range: RangeInclusive<i64>, usual: Limits) -> Checked<Limits> {
    let narrow = |limit: i64| limit.clamp(i32::MIN.into(), i32::MAX.into()) as i32;
    let (least, most) = range.into_inner();
    let limit = |key, default| table.within(key, narrow(least)..=narrow(most), Some(default));
    let (min, max) = (limit("min", usual.min)?, limit("max", usual.max)?);
    if min > max {
        return Err(problem!("`min` is above `max`, which is {max}").at(table.span_of("min")));
    }
    Ok(Limits { min, max })
}

/// Refuses a widget that would misread its variable, or write to the one beside it.
fn check_variable(key: Key, is_step: bool, variable: &Variable, integer: Integer) -> Checked<()> {
    let (word, is_whole_word) = (key.word(), matches!(integer, Integer::I16 | Integer::U16));
    let suits = match key {
        Key::Bit => is_whole_word || matches!(integer, Integer::I8 | Integer::U8),
        Key::Button => is_whole_word || is_step,
        Key::Animation => is_whole_word,
        _ => is_whole_word || !key.is_scaled(),
    };
    if !suits {
        return Err(problem!("`{word}` takes a variable of one whole word")
            .advise("make its `type` \"i16\""));
    }
    let (needed, words) = (integer.words(), variable.words);
    if needed > words {
        return Err(
            problem!("this `type` takes {needed} words, and the variable has {words}")
                .advise("give the `type` to the [[variable]]"),
        );
    }
    if matches!(key, Key::Keyboard | Key::Qr) && variable.encoding == Some(Encoding::Utf16) {
        return Err(problem!("`{word}` takes text in bytes")
            .advise("make the variable's `encoding` \"utf-8\""));
    }
    Ok(())
}

/// Checks that a field reads a variable's text as it is written.
fn check_encoding(
    field: Id,
    variable: &Variable,
    encoding: Option<Encoding>,
    scope: &Scope,
) -> Checked<()> {
    let font = scope
        .field_fonts
        .get(&field)
        .map(|&font| &scope.fonts[font].value);
    let is_smooth = font.is_some_and(|font| font.kind == FontKind::Smooth);
    let suits = match encoding {
        Some(Encoding::Gb2312) => !is_smooth,
        Some(_) => is_smooth,
        None => is_smooth || variable.text.is_ascii(),
    };
    if suits {
        return Ok(());
    }
    let takes = if is_smooth {
        "\"utf-8\" or \"utf-16\""
    } else {
        "\"gb2312\""
    };
    let field = scope.names.describe(field);
    Err(
        problem!("{field} takes another encoding than its variable has")
            .advise(format!("set the variable's `encoding` to {takes}")),
    )
}
