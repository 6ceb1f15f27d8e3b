//! `[[variable]]`: addresses, types and initial values.

use std::ops::RangeInclusive;

use uarttft_image::Record;
use uarttft_image::page::{Integer, MAX_WORDS};
use uarttft_protocol::text::Encoding;
use uarttft_protocol::variable::typed;

use super::Build;
use crate::diagnostic::{Checked, problem};
use crate::syntax::{Table, Value};

/// One past the last variable that is the user's.
const END: u16 = 0x6000;

#[derive(Clone, Default)]
pub(crate) struct Variable<'a> {
    pub(crate) name: &'a str,
    pub(crate) address: u16,
    pub(crate) initial: Vec<u16>,
    pub(crate) words: u16,
    pub(crate) integer: Option<Integer>,
    /// What `initial` says, if it is text.
    pub(super) text: &'a str,
    pub(crate) encoding: Option<Encoding>,
}

/// The values that a type can hold.
pub(super) fn range(integer: Integer) -> RangeInclusive<i64> {
    typed::Integer::from(integer).range()
}

/// One word, signed or not.
pub(super) fn word(value: Value) -> Checked<u16> {
    value
        .within(i32::from(i16::MIN)..=u16::MAX.into())
        .map(|word| word as u16)
}

impl<'a> Build<'a> {
    pub(super) fn declare_variable(&mut self, name: &'a str, table: &Table<'a>) -> Checked<()> {
        let next = self
            .variables
            .last()
            .map_or(0, |last| last.address + last.words);
        let mut variable = Variable {
            name,
            address: table.within("address", 0..=END - 1, Some(next))?,
            ..Variable::default()
        };
        (variable.integer, variable.encoding) =
            (table.optional("type")?, table.optional("encoding")?);
        variable.initial = match (table.value("initial"), variable.integer) {
            (None, _) => Vec::new(),
            (Some(value), Some(integer)) => {
                let stored = typed::Integer::from(integer).write(value.within(range(integer))?);
                u16::read_all(stored.as_ref()).collect()
            }
            (Some(value), None) if value.as_str().is_some() => {
                variable.text = value.to()?;
                encode(variable.text, variable.encoding)
                    .map_err(|problem| problem.at(value.span()))?
            }
            (Some(value), None) => value
                .to::<Vec<Value>>()?
                .into_iter()
                .map(word)
                .collect::<Checked<_>>()?,
        };
        let least = variable
            .integer
            .map_or(1, Integer::words)
            .max(variable.initial.len().min(END.into()) as u16);
        variable.words = table.within("words", 1..=END, Some(least))?;
        // Text that fills its variable needs no terminator.
        if !variable.text.is_empty()
            && variable.initial.last() == Some(&0)
            && variable.initial.len() > variable.words.into()
        {
            variable.initial.pop();
        }
        let needed = variable
            .initial
            .len()
            .max(variable.integer.map_or(1, Integer::words).into());
        if needed > variable.words.into() {
            return Err(problem!(
                "its value takes {needed} words, and it has {}",
                variable.words
            )
            .at(table.span_of("words")));
        }
        let end = variable.address + variable.words;
        if end > END {
            return Err(
                problem!("it reaches past the last variable, {:#06X}", END - 1)
                    .at(table.span_of("address")),
            );
        }
        // The two bytes of a word may be declared apart.
        let is_high = |variable: &Variable| match variable.integer? {
            Integer::U8 | Integer::I8 => Some(false),
            Integer::HighU8 | Integer::HighI8 => Some(true),
            _ => None,
        };
        let are_halves = |other: &Variable| {
            is_high(other)
                .zip(is_high(&variable))
                .is_some_and(|(one, two)| one != two)
        };
        let overlaps = |other: &&Variable| {
            other.address < end
                && variable.address < other.address + other.words
                && !are_halves(other)
        };
        if let Some(other) = self.variables.iter().find(overlaps) {
            return Err(problem!(
                "it overlaps the variable `{}` at {:#06X}",
                other.name,
                other.address
            )
            .advise("leave out `address` to follow the variable before it")
            .at(table.span_of("address")));
        }
        self.variables.push(variable);
        Ok(())
    }

    /// The variable that `value` names, or the one at its address, which need not be declared.
    pub(super) fn variable(&self, value: Value) -> Checked<Variable<'a>> {
        let Some(name) = value.as_str() else {
            let address = value.within(0..=0x71FF)?;
            return Ok(Variable {
                address,
                words: MAX_WORDS.into(),
                ..Variable::default()
            });
        };
        self.variables
            .iter()
            .find(|variable| variable.name == name && !name.is_empty())
            .cloned()
            .ok_or_else(|| {
                let names = self
                    .variables
                    .iter()
                    .map(|variable| variable.name)
                    .filter(|name| !name.is_empty());
                problem!("there is no variable named `{name}`")
                    .advise("add a [[variable]], or give an address")
                    .suggest(name, names)
                    .at(value.span())
            })
    }
}

/// Text as words, high byte first, with its terminator.
fn encode(content: &str, encoding: Option<Encoding>) -> Checked<Vec<u16>> {
    let bytes = encoding.unwrap_or(Encoding::Utf8).encode_words(content)?;
    Ok(bytes
        .as_chunks()
        .0
        .iter()
        .map(|&pair| u16::from_be_bytes(pair))
        .collect())
}
