//! Text traces of SPI traffic.

use std::fmt;

use crate::{Controller, SpiTarget};

/// A line of a trace that is not bytes in hex.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TraceError {
    /// The line, from 1.
    pub line: usize,
    /// The start of the word that is wrong.
    pub word: String,
}

impl fmt::Display for TraceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "line {}: {:?} is not a byte in hex, such as 8F",
            self.line, self.word
        )
    }
}

impl std::error::Error for TraceError {}

enum Step {
    Period(Vec<u8>),
    Reset,
}

impl Controller {
    /// Plays a trace: one chip-select period to a line, as the host's bytes in hex.
    ///
    /// `#` starts a comment, and the comment `# controller reset pin pulsed` does what it says.
    /// The file may be UTF-8 or UTF-16, with any line ends. If a line is wrong, nothing is played.
    pub fn play(&mut self, trace: impl AsRef<[u8]>) -> Result<(), TraceError> {
        for step in parse(&decode(trace.as_ref()))? {
            match step {
                Step::Reset => self.reset(),
                Step::Period(bytes) => {
                    self.select();
                    self.send(&bytes);
                    self.deselect();
                }
            }
        }
        Ok(())
    }
}

/// Only comments can hold more than ASCII, so nothing is lost if another encoding is misread.
fn decode(file: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(
            &file
                .as_chunks()
                .0
                .iter()
                .map(|&pair| unit(pair))
                .collect::<Vec<_>>(),
        )
    };
    let text = match file {
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => utf16(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8_lossy(file).into_owned(),
    };
    text.replace("\r\n", "\n")
        .replace(['\u{FEFF}', '\u{1A}'], "")
}

fn parse(text: &str) -> Result<Vec<Step>, TraceError> {
    let mut steps = Vec::new();
    for (line, number) in text.split(['\n', '\r']).zip(1..) {
        let (words, comment) = line.split_once('#').unwrap_or((line, ""));
        let byte = |word: &str| match u8::from_str_radix(word, 16) {
            Ok(byte) if word.len() == 2 && !word.starts_with('+') => Ok(byte),
            _ => Err(TraceError {
                line: number,
                word: word.chars().take(16).collect(),
            }),
        };
        let bytes = words
            .split_whitespace()
            .map(byte)
            .collect::<Result<Vec<_>, _>>()?;
        if !bytes.is_empty() {
            steps.push(Step::Period(bytes));
        }
        if comment
            .trim()
            .eq_ignore_ascii_case("controller reset pin pulsed")
        {
            steps.push(Step::Reset);
        }
    }
    Ok(steps)
}
