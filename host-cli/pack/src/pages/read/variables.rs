//! `[variables]`: their types, their values and their addresses.

use uarttft_image::second::block::{self, Encoding, Integer, Number, Text, Type};

use super::names::{self, Named};
use crate::diagnostic::{Checked, Diagnostic, Error, Span, problem};
use crate::pages::limits;
use crate::pages::model::{Kind, Memory, Variable, Widget, register};
use crate::syntax::{Table, Value, words};
use crate::text;

/// What `type` says.
#[derive(Clone, Copy, PartialEq)]
enum Declared {
    Integer(Integer),
    Bool,
    Text,
}

words! {
    Declared {
        "i16" => Self::Integer(Integer::I16), "u16" => Self::Integer(Integer::U16),
        "i32" => Self::Integer(Integer::I32), "u32" => Self::Integer(Integer::U32),
        "i64" => Self::Integer(Integer::I64), "bool" => Self::Bool, "text" => Self::Text,
    }
    Encoding { "ascii" => Self::Ascii, "utf-16" => Self::Utf16, "gb2312" => Self::Gb2312 }
}

/// The project's variables, and after them the registers that widgets can work.
pub(super) fn read(named: &Named, languages: &[String]) -> Result<Vec<Variable>, Error> {
    if let Some((_, value)) = named.entries.get(limits::VARIABLES) {
        let most = limits::VARIABLES;
        return Err(problem!("a project has at most {most} variables")
            .at(value.span())
            .into());
    }
    let (mut variables, mut errors) = (Vec::new(), Vec::new());
    for &(name, value) in &named.entries {
        match value
            .to::<Table>()
            .and_then(|table| table.read(|table| variable(name, table)))
        {
            Ok(variable) => variables.push(variable),
            Err(problem) => errors.push(problem),
        }
    }
    if !errors.is_empty() {
        errors.truncate(crate::limits::PROBLEMS);
        return Err(errors.into());
    }
    let level = |range| {
        Type::Number(Number {
            integer: Integer::I16,
            decimals: 0,
            unit: String::new(),
            range,
        })
    };
    let registers = [
        (
            "language",
            register::LANGUAGE,
            Type::Choice(languages.to_vec()),
        ),
        // At 0 nobody could find the slider again.
        ("backlight", register::BACKLIGHT, level(1..=63)),
        ("volume", register::VOLUME, level(0..=16)),
    ];
    variables.extend(registers.map(|(name, address, kind)| Variable {
        address,
        ..Variable::new(name, Span::default(), kind)
    }));
    Ok(variables)
}

fn variable(name: &str, table: &Table) -> Checked<Variable> {
    let mut variable = Variable::new(name, table.span.clone(), Type::Bool);
    if let Some(value) = table.value("address") {
        variable.address = value.within(0..=Memory::WORDS as u16 - 1).map_err(|_| {
            value.must_be(format!("a whole number from 0 to {:#X}", Memory::WORDS - 1))
        })?;
        variable.is_pinned = true;
    }
    variable.saved = table.or("saved", false)?;
    match table.optional("type")? {
        None | Some(Declared::Integer(Integer::U16 | Integer::I16)) if table.has("choices") => {
            variable.kind = Type::Choice(choices(table)?);
        }
        None => number(table, Integer::I16, &mut variable)?,
        Some(Declared::Integer(integer)) => number(table, integer, &mut variable)?,
        Some(Declared::Bool) => {}
        Some(Declared::Text) => {
            let length = table.within("length", 1..=limits::TEXT as u16, Some(32))?;
            variable.encoding = table.optional("encoding")?;
            variable.initial_text = table.or("initial", "")?.to_owned();
            variable.characters = characters(table.or("characters", "")?);
            variable.kind = Type::Text(Text {
                length,
                words: 0,
                encoding: Encoding::Utf16,
                glyphs: None,
            });
            return Ok(variable);
        }
    }
    let range = variable.number().range;
    variable.initial = match table.value("initial") {
        Some(value) => stored(&variable, value)?,
        None => 0.clamp(*range.start(), *range.end()),
    };
    Ok(variable)
}

fn choices(table: &Table) -> Checked<Vec<String>> {
    let mut choices = Vec::new();
    for value in table.list("choices", 1..=limits::CHOICES)? {
        let choice = value.to::<&str>()?.to_owned();
        if choice.trim().is_empty()
            || choice.len() > crate::limits::NAME
            || choices.contains(&choice)
        {
            return Err(value.must_be("short names that differ"));
        }
        choices.push(choice);
    }
    Ok(choices)
}

fn number(table: &Table, integer: Integer, variable: &mut Variable) -> Checked<()> {
    /// The vendor's firmware shows garbage from 10^18 on.
    const LARGEST: i64 = 10_i64.pow(18) - 1;
    let (least, most) = match integer {
        Integer::I16 => (i16::MIN.into(), i16::MAX.into()),
        Integer::U16 => (0, u16::MAX.into()),
        Integer::I32 => (i32::MIN.into(), i32::MAX.into()),
        // It shows every number of 32 bits with a sign.
        Integer::U32 => (0, i32::MAX.into()),
        _ => (-LARGEST, LARGEST),
    };
    let decimals = table.within(
        "decimals",
        0..=if integer.words() == 1 { 4 } else { 8 },
        Some(0),
    )?;
    let unit: &str = table.or("unit", "")?;
    if unit.chars().count() > 16 || unit.contains(char::is_control) {
        return Err(
            problem!("a unit is one line of at most 16 characters").at(table.span_of("unit"))
        );
    }
    let mut number = Number {
        integer,
        decimals,
        unit: unit.to_owned(),
        range: least..=most,
    };
    variable.kind = Type::Number(number.clone());
    let limit = |key| {
        let wider = |problem: Diagnostic| match problem.advice() {
            None => problem.advise("a wider `type`, such as \"i32\", holds more"),
            Some(_) => problem,
        };
        table
            .value(key)
            .map(|value| stored(variable, value).map_err(wider))
            .transpose()
    };
    let (min, max) = (limit("min")?, limit("max")?);
    number.range = min.unwrap_or(least)..=max.unwrap_or(most);
    if number.range.start() >= number.range.end() {
        return Err(problem!("`max` must be more than `min`").at(table.span_of("max")));
    }
    (variable.has_min, variable.has_max) = (min.is_some(), max.is_some());
    variable.kind = Type::Number(number);
    Ok(())
}

/// A real value as the screen stores it.
pub(super) fn stored(variable: &Variable, value: Value) -> Checked<i64> {
    let range = match &variable.kind {
        Type::Bool => return value.to::<bool>().map(i64::from),
        Type::Choice(choices) => return names::find(value, "choice", choices).map(|n| n as i64),
        Type::Number(number) => &number.range,
        _ => {
            return Err(
                problem!("the screen cannot set the text `{}`", variable.name)
                    .advise("give the button a `key`, and let the host write the text")
                    .at(value.span()),
            );
        }
    };
    let stored = scaled(variable, value)?;
    if !range.contains(&stored) {
        let (min, max) = (variable.real(*range.start()), variable.real(*range.end()));
        return Err(value.must_be(format!("from {min} to {max}")));
    }
    Ok(stored)
}

/// A real number in the units that a variable stores.
pub(super) fn scaled(variable: &Variable, value: Value) -> Checked<i64> {
    let decimals = variable.number().decimals;
    let factor = 10_i64.pow(decimals.into());
    if let Ok(whole) = value.to::<i64>() {
        return Ok(whole.saturating_mul(factor));
    }
    let exact = value.to::<f64>()? * factor as f64;
    if (exact - exact.round()).abs() > 1e-6 + exact.abs() * 1e-15 {
        let name = &variable.name;
        return Err(problem!(
            "`{}` has more decimals than the {decimals} of `{name}`",
            value.key
        )
        .advise("raise the variable's `decimals`")
        .at(value.span()));
    }
    Ok(exact.round() as i64)
}

/// Single characters, and runs such as `А-я`.
fn characters(listed: &str) -> std::collections::BTreeSet<char> {
    let listed: Vec<_> = listed.chars().take(8 * limits::TEXT).collect();
    let runs = listed.array_windows().filter(|[_, dash, _]| *dash == '-');
    let runs = runs.flat_map(|&[first, _, last]| first..=last.min('\u{FFFF}'));
    runs.take(1 << 16).chain(listed.iter().copied()).collect()
}

/// The letters beyond Latin-1 that a language needs.
fn alphabet(language: &str) -> &'static str {
    let code = language.split(['-', '_']).next().unwrap_or_default();
    match code.to_lowercase().as_str() {
        "ru" | "bg" | "be" | "sr" | "mk" => "Ѐ-џ",
        "uk" => "Ѐ-џҐґ",
        "el" => "Ά-ΊΌΎ-ΡΣ-ώ",
        "cs" | "et" | "fr" | "hr" | "hu" | "lt" | "lv" | "pl" | "sk" | "sl" | "tr" => "Ā-ž",
        "ro" => "Ā-žȘ-ț",
        _ => "",
    }
}

/// Gives each text its encoding, and then each variable its address.
pub(super) fn settle(
    variables: &mut [Variable],
    widgets: &[&Widget],
    languages: &[String],
    warnings: &mut Vec<Diagnostic>,
) -> Checked<Memory> {
    let mut users = vec![Vec::new(); variables.len()];
    for &widget in widgets {
        if let Some(var) = widget.variable() {
            users[var].push(widget);
        }
    }
    for (variable, users) in variables.iter_mut().zip(users) {
        let span = variable.span.clone();
        encode(variable, &users, languages).map_err(|problem| problem.at(span))?;
    }

    let mut memory = Memory::default();
    for variable in variables.iter().filter(|variable| variable.is_pinned) {
        let (Variable { name, span, .. }, words) = (variable, variable.kind.words());
        let address = u32::from(variable.address);
        if let Some((owner, end)) = memory.owner(address, words) {
            return Err(problem!("`{name}` overlaps `{owner}`")
                .advise(format!(
                    "`{name}` takes {words} words, and `{owner}` ends before {end:#X}"
                ))
                .at(span.clone()));
        }
        if address + u32::from(words) > Memory::WORDS {
            return Err(problem!("`{name}` reaches past the last word, 0x5FFF").at(span.clone()));
        }
        memory.take(address, words, name);
    }
    let is_free = |variable: &&mut Variable| !variable.is_pinned && !variable.is_register();
    for variable in variables.iter_mut().filter(is_free) {
        let (name, span) = (&variable.name, variable.span.clone());
        let chosen = memory.choose(name, variable.kind.words());
        let (address, rival) = chosen.map_err(|problem| problem.at(span.clone()))?;
        if let Some(rival) = rival {
            let problem =
                problem!("`{name}` has moved to {address:#X}, since `{rival}` has its place");
            warnings.push(
                problem
                    .advise(format!("add `address = {address:#X}` to keep it there"))
                    .at(span),
            );
        }
        variable.address = address;
    }
    Ok(memory)
}

/// Keypads write bytes and QR codes read them, so those decide how a text is stored.
fn encode(variable: &mut Variable, users: &[&Widget], languages: &[String]) -> Checked<()> {
    let Type::Text(text) = &mut variable.kind else {
        return Ok(());
    };
    let user = |is_kind: fn(&Kind) -> bool| users.iter().find(|widget| is_kind(&widget.kind));
    let keypad = user(|kind| matches!(kind, Kind::Entry(_) | Kind::Pin { .. }));
    let code = user(|kind| matches!(kind, Kind::Qr(_)));
    let is_shown = keypad
        .or(user(|kind| matches!(kind, Kind::Text { .. })))
        .is_some();
    text.encoding = match (variable.encoding, keypad.or(code)) {
        (Some(Encoding::Utf16), Some(widget)) => {
            return Err(problem!("`{}` cannot work with UTF-16 text", widget.word)
                .advise(format!("take `encoding` off `{}`", variable.name))
                .at(widget.span.clone()));
        }
        (Some(encoding), _) => encoding,
        (None, None) => Encoding::Utf16,
        (None, Some(_)) if is_shown => Encoding::Ascii,
        (None, Some(_)) => Encoding::Utf8,
    };
    // The last word is the terminator, which a keypad writes even after a full text.
    text.words = 1 + match text.encoding {
        Encoding::Utf16 | Encoding::Gb2312 => text.length,
        _ => text.length.div_ceil(2),
    };

    let (length, words, encoding) = (text.length, text.words, text.encoding);
    match encoding {
        Encoding::Utf16 => {
            let alphabets: String = languages
                .iter()
                .map(|language| alphabet(language))
                .collect();
            variable
                .characters
                .extend(characters(&format!("\u{A1}-¬®-ÿ{alphabets}")));
            variable.characters.extend(variable.initial_text.chars());
            variable
                .characters
                .retain(|c| ('\u{A0}'..='\u{FFFF}').contains(c));
        }
        Encoding::Gb2312 => variable.characters = text::gb2312().collect(),
        _ => variable.characters.clear(),
    }
    let bytes = variable.initial_bytes().ok_or_else(|| {
        let problem = problem!(
            "the encoding of `{}` lacks a character of its `initial`",
            variable.name
        );
        problem.advise("a text that a keypad fills, or a QR code shares, holds only ASCII")
    })?;
    if variable.initial_text.chars().count() > length.into()
        || bytes.len() > 2 * usize::from(words - 1)
    {
        return Err(problem!(
            "`initial` is longer than the `length` of {length}"
        ));
    }
    Ok(())
}

pub(super) fn not_kept(name: &str) -> Diagnostic {
    problem!("only uarttft's firmware keeps `{name}` while the power is off")
        .advise("on the vendor's, let the host store it, and write it after a restart")
}

/// A message for each saved variable.
pub(super) fn saved(variables: &[Variable]) -> Checked<Vec<Diagnostic>> {
    // The three registers may be saved too.
    let (most, most_words) = (block::MAX_SAVED - 3, block::MAX_SAVED_WORDS - 3);
    let (mut messages, mut words) = (Vec::new(), 0);
    for variable in variables.iter().filter(|variable| variable.saved) {
        words += usize::from(variable.kind.words());
        if messages.len() == most || words > most_words {
            let problem =
                problem!("at most {most} variables of {most_words} words in all can be saved");
            return Err(problem.at(variable.span.clone()));
        }
        messages.push(not_kept(&variable.name).at(variable.span.clone()));
    }
    Ok(messages)
}
