//! A command in the text form, read and checked.

use alloc::{
    boxed::Box,
    string::{String, ToString},
    vec::Vec,
};

use super::{Encoding, Reading, Variable};
use crate::{
    Outgoing,
    variable::{Framing, register},
};

/// The frames that one command of the text form stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    pub(super) frames: Vec<Vec<u8>>,
    pub(super) format: Format,
    pub(super) holds_the_time: bool,
}

/// How the words that a statement reads are interpreted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Integer { bytes: usize, signed: bool },
    Text(Encoding),
    Time,
    Declared(Box<Variable>),
}

impl Format {
    pub(super) const WORD: Self = Self::Integer {
        bytes: 2,
        signed: false,
    };

    pub(super) fn read(&self, data: &[u8]) -> Option<Reading> {
        Some(match *self {
            Self::Integer { bytes, signed } => {
                let number = |value: &[u8]| {
                    // Starting from all ones extends the sign.
                    let sign = -i128::from(signed && value[0] >= 0x80);
                    value
                        .iter()
                        .fold(sign, |number, &byte| number << 8 | i128::from(byte))
                };
                Reading::Numbers(data.chunks_exact(bytes).map(number).collect())
            }
            Self::Text(encoding) => Reading::Text(encoding.decode(data)),
            Self::Time => Reading::Time(register::clock_time(data)?),
            Self::Declared(ref variable) => variable.read(data)?,
        })
    }
}

/// Words as numbers, with a space between them.
pub(super) fn numbers(data: &[u8]) -> String {
    let numbers = Format::WORD.read(data);
    numbers.map(|it| it.to_string()).unwrap_or_default()
}

impl Statement {
    pub(super) fn new(framing: Framing, requests: impl IntoIterator<Item = impl Outgoing>) -> Self {
        let frame = |request| {
            let mut frame = Vec::new();
            Outgoing::encode(&request, framing, &mut |part| frame.extend_from_slice(part));
            frame
        };
        Self::from_frames(requests.into_iter().map(frame).collect())
    }

    /// A statement that sends these whole frames as they are.
    pub fn from_frames(frames: Vec<Vec<u8>>) -> Self {
        Self {
            frames,
            format: Format::WORD,
            holds_the_time: false,
        }
    }

    /// Its frames: one, unless it moves more words than a frame holds, or sets a variable that
    /// other words follow.
    pub fn frames(&self) -> &[Vec<u8>] {
        &self.frames
    }

    /// Whether it holds the time at which it was read, and so should be read again before it is
    /// sent.
    pub fn holds_the_time(&self) -> bool {
        self.holds_the_time
    }

    /// Interprets the words that its frames fetched, joined.
    pub fn reading(&self, words: &[u8]) -> Option<Reading> {
        self.format.read(words)
    }
}
