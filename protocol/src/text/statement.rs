//! A command in the text form, read and checked.

use alloc::{string::String, vec::Vec};
use core::fmt;

use super::{Dialect, Encoding};
use crate::{DateTime, Outgoing, variable::register};

/// The frames that one command of the text form stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    pub(super) frames: Vec<Vec<u8>>,
    pub(super) format: Format,
    pub(super) timely: bool,
}

/// How variables are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Integer { bytes: usize, signed: bool },
    Text(Encoding),
    Time,
}

impl Format {
    pub(super) const WORD: Self = Self::Integer {
        bytes: 2,
        signed: false,
    };

    pub(super) fn read(self, data: &[u8]) -> Option<Reading> {
        Some(match self {
            Self::Integer { bytes, signed } => {
                let number = |value: &[u8]| {
                    let sign = -i128::from(signed && value[0] >= 0x80);
                    value
                        .iter()
                        .fold(sign, |number, &byte| number << 8 | i128::from(byte))
                };
                Reading::Numbers(data.chunks_exact(bytes).map(number).collect())
            }
            Self::Text(encoding) => Reading::Text(encoding.decode(data)),
            Self::Time => Reading::Time(register::clock_time(data)?),
        })
    }
}

/// Variables, read as a statement asked for them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reading {
    /// Integers of any width.
    Numbers(Vec<i128>),
    /// Text, without its terminator.
    Text(String),
    /// The clock.
    Time(DateTime),
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Numbers(numbers) => numbers.iter().enumerate().try_for_each(|(index, number)| {
                write!(f, "{}{number}", if index == 0 { "" } else { " " })
            }),
            Self::Text(text) => f.write_str(&super::words::quote(text)),
            Self::Time(time) => time.fmt(f),
        }
    }
}

impl Statement {
    pub(super) fn new(
        dialect: &Dialect,
        requests: impl IntoIterator<Item = impl Outgoing>,
    ) -> Self {
        let frame = |request| {
            let mut frame = Vec::new();
            Outgoing::encode(&request, dialect.framing, &mut |part| {
                frame.extend_from_slice(part)
            });
            frame
        };
        Self::from_frames(requests.into_iter().map(frame).collect())
    }

    /// A statement that sends these whole frames as they are.
    pub fn from_frames(frames: Vec<Vec<u8>>) -> Self {
        Self {
            frames,
            format: Format::WORD,
            timely: false,
        }
    }

    /// Its frames: one, unless it moves more variables than a frame holds.
    pub fn frames(&self) -> &[Vec<u8>] {
        &self.frames
    }

    /// Whether it holds the time at which it was read, and so should be read again before it is sent.
    pub fn holds_the_time(&self) -> bool {
        self.timely
    }

    /// Interprets the words that its frames fetched, joined.
    pub fn reading(&self, words: &[u8]) -> Option<Reading> {
        self.format.read(words)
    }
}
