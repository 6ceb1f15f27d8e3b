//! Takes the words after a verb, one parameter at a time.

use alloc::{format, string::String, vec::Vec};
use core::ops::RangeInclusive;

use super::{Dialect, Mistake, Statement, Subject, mistake, words};
use crate::DateTime;

pub(super) struct Arguments<'a> {
    pub(super) dialect: &'a Dialect,
    words: &'a [&'a str],
    read_clock: bool,
}

impl<'a> Arguments<'a> {
    pub(super) fn new(dialect: &'a Dialect, words: &'a [&'a str]) -> Self {
        Self {
            dialect,
            words,
            read_clock: false,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub(super) fn peek(&self) -> Option<&'a str> {
        self.words.first().copied()
    }

    pub(super) fn word(&mut self, what: &str) -> Result<&'a str, Mistake> {
        self.words
            .split_off_first()
            .copied()
            .ok_or_else(|| mistake!("{what} is missing"))
    }

    /// Takes the next word if it is `keyword`.
    pub(super) fn keyword(&mut self, keyword: &str) -> bool {
        self.peek()
            .is_some_and(|word| word.eq_ignore_ascii_case(keyword))
            && self.word(keyword).is_ok()
    }

    pub(super) fn integer<T>(&mut self, what: &str, range: RangeInclusive<T>) -> Result<T, Mistake>
    where
        T: TryFrom<i128> + PartialOrd + core::fmt::Display,
    {
        let word = self.word(what)?;
        let value = words::integer(word).and_then(|value| T::try_from(value).ok());
        value.filter(|value| range.contains(value)).ok_or_else(|| {
            mistake!(
                "{what} must be a whole number from {} to {}, not `{word}`",
                range.start(),
                range.end()
            )
        })
    }

    /// A number up to `most`, or a name of the project's.
    pub(super) fn named(
        &mut self,
        what: &str,
        subject: Subject,
        most: u16,
    ) -> Result<u16, Mistake> {
        let Some(word) = self.peek() else {
            return self.integer(what, 0..=most);
        };
        let may_be_name = !word.starts_with(|c: char| c.is_ascii_digit() || c == '-');
        let project = self.dialect.project.as_ref().filter(|_| may_be_name);
        let names = project
            .map(|project| project.names(subject))
            .unwrap_or_default();
        if let Some(&(_, number)) = names
            .iter()
            .find(|&&(name, number)| name == word && number <= most)
        {
            return self.word(what).map(|_| number);
        }
        if !may_be_name || words::integer(word).is_some() {
            return self.integer(what, 0..=most);
        }
        let names: Vec<&str> = names.iter().map(|&(name, _)| name).collect();
        let advice = match (project, words::closest(word, names.iter().copied())) {
            (None, _) => "names need the project, and hex is written as 0x1F".into(),
            (_, Some(name)) => format!("did you mean `{name}`?"),
            _ if names.is_empty() => "the project names none of these".into(),
            _ => format!(
                "the project has {}",
                names[..names.len().min(12)].join(", ")
            ),
        };
        Err(mistake!(
            "{what} `{word}` is neither a number nor a known name: {advice}"
        ))
    }

    /// All the words that are left, with a space between them.
    pub(super) fn rest(&mut self) -> String {
        core::mem::take(&mut self.words).join(" ")
    }

    /// A date and time; `now`, or nothing, is the host's.
    pub(super) fn time(&mut self) -> Result<DateTime, Mistake> {
        let text = self.rest();
        self.read_clock = text.is_empty() || text.eq_ignore_ascii_case("now");
        let time = if self.read_clock {
            self.dialect.clock.map(|now| now())
        } else {
            words::date_time(&text)
        };
        time.filter(|time| time.is_valid()).ok_or_else(|| {
            mistake!("`{text}` is not a time from 2000 to 2099, written as 2026-12-20T06:18:07")
        })
    }

    pub(super) fn finish(&self, statement: Statement) -> Result<Statement, Mistake> {
        match self.peek() {
            Some(word) => Err(mistake!("`{word}` is one word too many")),
            None => Ok(Statement {
                timely: self.read_clock,
                ..statement
            }),
        }
    }
}
