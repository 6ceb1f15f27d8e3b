//! `[[variable]]`: addresses, types and initial values.

use std::ops::RangeInclusive;

use uarttft_image::Record;
use uarttft_image::limits::{MAX_WORDS, VARIABLE_WORDS};
use uarttft_image::page::Integer;
use uarttft_protocol::text::Encoding;
use uarttft_protocol::variable::typed;
use unicode_normalization::UnicodeNormalization;

use super::scope::Scope;
use super::values::word;
use crate::diagnostic::{Checked, problem};
use crate::first::model::{Variable, range_of};
use crate::syntax::{Table, Value};

/// One past the last variable that is the user's.
const END: u16 = 0x6000;

pub(super) fn variable(name: &str, table: &Table, scope: &mut Scope) -> Checked<Variable> {
    let next = scope
        .variables
        .last()
        .map_or(0, |last| last.address + last.words);
    let mut variable = Variable {
        name: name.to_owned(),
        address: table.within("address", 0..=END - 1, Some(next))?,
        integer: table.optional("type")?,
        encoding: table.optional("encoding")?,
        ..Variable::default()
    };
    if let Some(value) = table.value("initial") {
        read_initial(value, &mut variable)?;
    }
    variable.range = range(table, &variable)?;

    let typed = variable.integer.map_or(1, Integer::words);
    let least = typed.max(variable.initial.len().min(END.into()) as u16);
    variable.words = table.within("words", 1..=END, Some(least))?;
    // Text that fills its variable needs no terminator.
    if !variable.text.is_empty() && variable.initial.len() > variable.words.into() {
        variable.initial.pop_if(|last| *last == 0);
    }
    let (needed, words) = (variable.initial.len().max(typed.into()), variable.words);
    if needed > words.into() {
        let problem = problem!("its value takes {needed} words, and it has {words}");
        return Err(problem.at(table.span_of("words")));
    }
    if variable.integer.is_some() && words == typed {
        scope.ignore::<Encoding>(table, "encoding", "on a number")?;
    }
    check_place(&variable, &scope.variables)
        .map_err(|problem| problem.at(table.span_of("address")))?;
    Ok(variable)
}

fn read_initial(value: Value, variable: &mut Variable) -> Checked<()> {
    match (variable.integer, value.as_str()) {
        (Some(integer), _) => {
            let number = value.within(range_of(integer))?;
            let stored = typed::Integer::from(integer).write(number);
            (variable.number, variable.initial) =
                (Some(number), u16::read_all(stored.as_ref()).collect());
        }
        (None, Some(text)) => {
            // A field would draw a separate accent beside its letter.
            let text: String = text.nfc().collect();
            let encoded = variable
                .encoding
                .unwrap_or(Encoding::Utf8)
                .encode_words(&text);
            let encoded = encoded.map_err(|cause| problem!("{cause}").at(value.span()))?;
            (variable.text, variable.initial) = (text, u16::read_all(&encoded).collect());
        }
        (None, None) => {
            variable.number = value.to().ok();
            variable.initial = value
                .to::<Vec<Value>>()?
                .into_iter()
                .map(word)
                .collect::<Checked<_>>()?;
        }
    }
    Ok(())
}

/// `min` and `max`, which tell the checks what values to expect.
fn range(table: &Table, variable: &Variable) -> Checked<Option<RangeInclusive<i64>>> {
    let whole = range_of(variable.integer.unwrap_or(Integer::I16));
    let min = table.within("min", whole.clone(), Some(*whole.start()))?;
    let max = table.within("max", min..=*whole.end(), Some(*whole.end()))?;
    Ok((table.has("min") || table.has("max")).then_some(min..=max))
}

fn check_place(variable: &Variable, others: &[Variable]) -> Checked<()> {
    let end = variable.address + variable.words;
    if end > END {
        return Err(problem!(
            "it reaches past the last variable, {:#06X}",
            END - 1
        ));
    }
    // The two bytes of a word may be declared apart.
    let is_high = |variable: &Variable| match variable.integer? {
        Integer::U8 | Integer::I8 => Some(false),
        Integer::HighU8 | Integer::HighI8 => Some(true),
        _ => None,
    };
    let overlaps = |other: &&Variable| {
        let are_halves = is_high(other)
            .zip(is_high(variable))
            .is_some_and(|(one, two)| one != two);
        other.address < end && variable.address < other.address + other.words && !are_halves
    };
    match others.iter().find(overlaps) {
        Some(Variable { name, address, .. }) => Err(problem!(
            "it overlaps the variable `{name}` at {address:#06X}"
        )
        .advise("leave out `address` to follow the variable before it")),
        None => Ok(()),
    }
}

/// The variable that `value` names, or the one at its address, which need not be declared.
pub(super) fn reference(value: Value, scope: &Scope) -> Checked<Variable> {
    let Some(name) = value.as_str() else {
        let address = value.within(0..=VARIABLE_WORDS as u16 - 1)?;
        return Ok(Variable {
            address,
            words: MAX_WORDS.into(),
            ..Variable::default()
        });
    };
    let named = || {
        scope
            .variables
            .iter()
            .filter(|variable| !variable.name.is_empty())
    };
    named()
        .find(|variable| variable.name == name)
        .cloned()
        .ok_or_else(|| {
            problem!("there is no variable named `{name}`")
                .advise("add a [[variable]], or give an address")
                .suggest(name, named().map(|variable| variable.name.as_str()))
                .at(value.span())
        })
}
