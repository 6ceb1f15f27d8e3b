//! `[[page]]` and its bindings.

use std::ops::RangeInclusive;

use uarttft_image::page::{
    Binding, Integer, Limits, MAX_BINDINGS, MAX_WORDS, NO_PAGE, NO_VARIABLE, Widget,
};
use uarttft_protocol::Opcode;
use uarttft_protocol::text::Encoding;

use super::artwork::Place;
use super::pictures::{UNCOMPRESSED, same_size};
use super::variables::{self, Variable};
use super::{Build, WHITE};
use crate::diagnostic::{Checked, problem};
use crate::first::kind::{self, Id};
use crate::first::words::FontKind;
use crate::syntax::{Table, Value};

/// The key that says which widget a binding has.
const WIDGETS: [&str; 14] = [
    "text",
    "number",
    "icons",
    "bit",
    "animation",
    "bar",
    "ring",
    "needle",
    "qr",
    "curve",
    "button",
    "slider",
    "keypad",
    "keyboard",
];
const PERCENT: Limits = Limits { min: 0, max: 100 };
/// As a bit icon's picture: the background.
pub(crate) const NO_PICTURE: u16 = 0xFFFF;

pub(crate) struct Page {
    pub(crate) show: Id,
    pub(crate) bindings: Vec<Binding>,
}

impl<'a> Build<'a> {
    pub(super) fn page(&mut self, table: &Table<'a>) -> Checked<Page> {
        let kinds = [
            Opcode::PICTURE,
            Opcode::PICTURE2,
            Opcode::FILLED_RECTANGLE,
            Opcode::MACRO,
        ];
        let show = self.names.entry(table.get("show")?, &kinds)?;

        if show.opcode != Opcode::MACRO && !self.fills_screen(show) {
            return Err(problem!(
                "{} does not fill the screen, so it cannot be a page",
                self.names.describe(show)
            )
            .at(table.span_of("show")));
        }
        let binding = |value: Value<'a>| value.to::<Table>()?.read(|own| self.binding(own));
        let bindings = table
            .list("bindings", 0..=MAX_BINDINGS)?
            .into_iter()
            .map(binding)
            .collect::<Checked<_>>()?;
        Ok(Page { show, bindings })
    }

    /// The page that `value` names or numbers.
    pub(super) fn page_number(&self, value: Value) -> Checked<u8> {
        let (name, number) = (value.as_str(), value.to::<u8>().ok());
        let found = self
            .page_names
            .iter()
            .find(|&(&nn, &own)| Some(nn) == number || (Some(own) == name && !own.is_empty()));
        found.map(|(&nn, _)| nn).ok_or_else(|| {
            let names = self
                .page_names
                .values()
                .copied()
                .filter(|name| !name.is_empty());
            problem!("there is no such [[page]]")
                .suggest(name.unwrap_or_default(), names)
                .at(value.span())
        })
    }

    fn binding(&mut self, table: &Table<'a>) -> Checked<Binding> {
        let Some((key, value)) = WIDGETS
            .into_iter()
            .find_map(|key| Some((key, table.value(key)?)))
        else {
            return Err(table.missing(&WIDGETS));
        };
        let needs_one =
            key != "curve" && (key != "button" || table.has("step") || table.has("variable"));
        let variable = match needs_one {
            true => self.variable(table.get("variable")?)?,
            false => Variable {
                address: NO_VARIABLE,
                ..Variable::default()
            },
        };
        let entry = |kinds: &[Opcode]| self.names.entry(value, kinds);
        let decimals = || table.within("decimals", 0..=18, Some(0));
        let words = || {
            let most = variable.words.min(MAX_WORDS.into()) as u8;
            table.within(
                "words",
                1..=most,
                (!variable.name.is_empty()).then_some(most),
            )
        };
        let angles = |sweep| {
            Checked::Ok((
                table.within("start", 0..=359, Some(0))?,
                table.within("sweep", 1..=360, Some(sweep))?,
            ))
        };
        let is_scaled = matches!(key, "icons" | "bar" | "ring" | "needle" | "slider");
        let has_type = is_scaled || matches!(key, "number" | "keypad") || table.has("step");
        let declared = variable.integer.unwrap_or(Integer::I16);
        let held_as = if has_type {
            table.or("type", declared)?
        } else {
            declared
        };
        if needs_one {
            let takes_a_word =
                is_scaled || !has_type && matches!(key, "bit" | "animation" | "button");
            check_variable(key, &variable, held_as, takes_a_word)
                .map_err(|problem| problem.at(table.span_of("variable")))?;
        }
        let percent = || limits(table, i16::MIN.into()..=u16::MAX.into(), PERCENT);
        let widget = match key {
            "text" => {
                let field = entry(kind::TEXTS)?;
                let encoding = table.optional("encoding")?.or(variable.encoding);
                self.check_encoding(field, &variable, encoding)
                    .map_err(|problem| problem.at(value.span()))?;
                Widget::Text {
                    field: field.into(),
                    words: words()?,
                    utf16: encoding == Some(Encoding::Utf16),
                }
            }
            "number" => {
                let (field, decimals) = (entry(kind::FIELDS)?, decimals()?);
                let has_sign =
                    kind::TEXTS.contains(&field.opcode) && *variables::range(held_as).start() < 0;
                let shown = [
                    "0123456789",
                    if decimals > 0 { "." } else { "" },
                    if has_sign { "-" } else { "" },
                ];
                self.check_text(field, &shown.concat())
                    .map_err(|problem| problem.at(value.span()))?;
                Widget::Number {
                    field: field.into(),
                    integer: held_as,
                    decimals,
                }
            }
            "icons" | "bit" => self.icon_widget(table)?,
            "animation" => {
                let value = |key, default| table.value(key).map_or(Ok(default), variables::word);
                let entry = entry(&[Opcode::SLIDESHOW, Opcode::GIF])?.into();
                Widget::Animation {
                    entry,
                    repeat: value("repeat", 1)?,
                    once: value("once", 2)?,
                    stop: value("stop", 0)?,
                }
            }
            "bar" => Widget::Bar {
                nn: entry(&[Opcode::BAR])?.nn,
                limits: percent()?,
            },
            "ring" => {
                let (start, sweep) = angles(360)?;
                Widget::Ring {
                    nn: entry(&[Opcode::RING])?.nn,
                    limits: percent()?,
                    start,
                    sweep,
                }
            }
            "needle" => {
                let (start, sweep) = angles(360)?;
                Widget::Needle {
                    nn: entry(&[Opcode::NEEDLE])?.nn,
                    limits: percent()?,
                    start,
                    sweep,
                }
            }
            "qr" => Widget::QrCode {
                nn: entry(&[Opcode::QR])?.nn,
                words: words()?,
            },
            "curve" => {
                let (channel, area) = (value.within(0..=7)?, table.area()?);
                self.check_area(area)?;
                let spacing = table.within("spacing", 1..=u8::MAX, Some(4))?;
                Widget::Curve {
                    channel,
                    area,
                    limits: percent()?,
                    spacing,
                    colour: table.or("colour", WHITE)?,
                }
            }
            "button" if table.has("step") => Widget::Step {
                button: entry(kind::BUTTONS)?.into(),
                integer: held_as,
                step: table.get("step")?,
                limits: limits(table, variables::range(held_as), PERCENT)?,
                wrap: table.or("wrap", false)?,
                repeat: table.or("repeat", true)?,
            },
            "button" => Widget::Button {
                button: entry(kind::BUTTONS)?.into(),
                value: table.value("value").map_or(Ok(0), variables::word)?,
                page: table
                    .value("page")
                    .map_or(Ok(NO_PAGE), |page| self.page_number(page))?,
            },
            "slider" => Widget::Slider {
                slider: entry(&[Opcode::SLIDER, Opcode::RING_SLIDER])?.into(),
                limits: percent()?,
            },
            "keypad" => Widget::Keypad {
                nn: entry(&[Opcode::KEYPAD])?.nn,
                integer: held_as,
                decimals: decimals()?,
                limits: limits(
                    table,
                    variables::range(held_as),
                    Limits {
                        min: i32::MIN,
                        max: i32::MAX,
                    },
                )?,
            },
            _ => Widget::Keyboard {
                nn: entry(&[Opcode::KEYBOARD])?.nn,
                words: words()?,
            },
        };
        let is_touched = matches!(key, "button" | "slider" | "keypad" | "keyboard");
        let report = is_touched && table.or("report", true)?;
        let needs_top_bit =
            table.value("max").and_then(|max| max.to::<i32>().ok()) > Some(i16::MAX.into());
        let unsigned = is_scaled && (held_as == Integer::U16 || needs_top_bit);
        match WIDGETS
            .into_iter()
            .find(|&other| other != key && table.has(other))
        {
            Some(other) => Err(problem!(
                "a binding has one widget, and this has `{key}` and `{other}`"
            )
            .at(table.span_of(other))),
            None => Ok(Binding {
                variable: variable.address,
                report,
                unsigned,
                widget,
            }),
        }
    }

    fn icon_widget(&mut self, table: &Table<'a>) -> Checked<Widget> {
        let at = table.point()?;
        if table.has("icons") {
            let icons = self.bitmaps(
                &table.list("icons", 1..=256)?,
                table,
                Place::Corner(at),
                UNCOMPRESSED,
            )?;
            same_size(&icons, table, "icons")?;
            let min = table.within("min", i16::MIN.into()..=i16::MAX.into(), Some(0))?;
            let limits = Limits {
                min,
                max: min + icons.len() as i32 - 1,
            };
            return Ok(Widget::Icon {
                first: self.store.run(&icons)?,
                storage: icons[0].storage,
                at,
                limits,
            });
        }
        let items: Vec<_> = [Some(table.get("on")?), table.value("off")]
            .into_iter()
            .flatten()
            .collect();
        let icons = self.bitmaps(&items, table, Place::Corner(at), UNCOMPRESSED)?;
        same_size(&icons, table, "off")?;
        let on = self.store.picture(&icons[0])?;
        let off = icons
            .get(1)
            .map_or(Ok(NO_PICTURE), |off| self.store.picture(off))?;
        Ok(Widget::BitIcon {
            bit: table.within("bit", 0..=15, None)?,
            off,
            on,
            storage: icons[0].storage,
            at,
        })
    }

    /// Checks that a field reads a variable's text as it is written.
    fn check_encoding(
        &self,
        field: Id,
        variable: &Variable,
        encoding: Option<Encoding>,
    ) -> Checked<()> {
        self.check_text(field, variable.text)?;
        let smooth = self.font_kind(field) == Some(FontKind::Smooth);
        let suits = encoding.map_or(smooth || variable.text.is_ascii(), |encoding| {
            smooth != (encoding == Encoding::Gb2312)
        });
        if suits {
            return Ok(());
        }
        let takes = if smooth {
            "\"utf-8\" or \"utf-16\""
        } else {
            "\"gb2312\""
        };
        Err(problem!(
            "{} takes another encoding than its variable has",
            self.names.describe(field)
        )
        .advise(format!("set the variable's `encoding` to {takes}")))
    }
}

/// Refuses a widget that would misread its variable, or write to the one beside it.
fn check_variable(
    key: &str,
    variable: &Variable,
    held_as: Integer,
    takes_a_word: bool,
) -> Checked<()> {
    let is_low_byte = key == "bit" && matches!(held_as, Integer::I8 | Integer::U8);
    if takes_a_word && !is_low_byte && !matches!(held_as, Integer::I16 | Integer::U16) {
        return Err(problem!("`{key}` takes a variable of one whole word")
            .advise("make its `type` \"i16\""));
    }
    if held_as.words() > variable.words {
        return Err(problem!(
            "this `type` takes {} words, and the variable has {}",
            held_as.words(),
            variable.words
        )
        .advise("give the `type` to the [[variable]]"));
    }
    if matches!(key, "keyboard" | "qr") && variable.encoding == Some(Encoding::Utf16) {
        return Err(problem!("`{key}` takes text in bytes")
            .advise("make the variable's `encoding` \"utf-8\""));
    }
    Ok(())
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
