//! Takes the words after a verb, one parameter at a time.

use alloc::string::String;
use core::ops::RangeInclusive;

use super::{Dialect, Statement, Subject, TextError, error, words};
use crate::DateTime;

pub(super) type Parsed = Result<Statement, TextError>;

pub(super) struct Arguments<'a> {
    pub(super) dialect: &'a Dialect,
    words: &'a [&'a str],
    /// Whether a parameter was `now`.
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

    pub(super) fn len(&self) -> usize {
        self.words.len()
    }

    pub(super) fn peek(&self) -> Option<&'a str> {
        self.words.first().copied()
    }

    pub(super) fn word(&mut self, what: &str) -> Result<&'a str, TextError> {
        self.words
            .split_off_first()
            .copied()
            .ok_or_else(|| error!("{what} is missing"))
    }

    /// Takes the next word if it is `keyword`.
    pub(super) fn keyword(&mut self, keyword: &str) -> bool {
        self.peek()
            .is_some_and(|word| word.eq_ignore_ascii_case(keyword))
            && self.word(keyword).is_ok()
    }

    pub(super) fn integer<T>(
        &mut self,
        what: &str,
        range: RangeInclusive<T>,
    ) -> Result<T, TextError>
    where
        T: TryFrom<i128> + PartialOrd + core::fmt::Display,
    {
        words::integer_within(what, self.word(what)?, range)
    }

    /// A number up to `most`, or a name of the project's.
    pub(super) fn named(
        &mut self,
        what: &str,
        subject: Subject,
        most: u16,
    ) -> Result<u16, TextError> {
        self.dialect.resolve(what, subject, self.word(what)?, most)
    }

    /// All the words that are left, with a space between them.
    pub(super) fn rest(&mut self) -> String {
        core::mem::take(&mut self.words).join(" ")
    }

    /// A date and time; `now`, or nothing, is the host's.
    pub(super) fn time(&mut self) -> Result<DateTime, TextError> {
        let text = self.rest();
        self.read_clock = text.is_empty() || text.eq_ignore_ascii_case("now");
        let time = if self.read_clock {
            self.dialect.clock.map(|now| now())
        } else {
            words::date_time(&text)
        };
        time.filter(|time| time.is_valid()).ok_or_else(|| {
            error!("`{text}` is not a time from 2000 to 2099, written as 2026-12-20T06:18:07")
        })
    }

    pub(super) fn finish(&self, statement: Statement) -> Result<Statement, TextError> {
        match self.peek() {
            Some(word) => Err(error!("`{word}` is one word too many")),
            None => Ok(Statement {
                holds_the_time: self.read_clock,
                ..statement
            }),
        }
    }
}
