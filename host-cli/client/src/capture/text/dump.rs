//! Lines that begin with an offset: `xxd`, `hexdump -C`, `od -t x1` and Wireshark's.

use super::{columns, hex, split_while};

/// A `*` stands for at most this many bytes, so that a short file cannot take for ever.
const LONGEST_REPEAT: u64 = 64 << 20;
/// `od` writes its offsets in this many digits: octal ones, unless it is told otherwise.
const OD_DIGITS: usize = 7;

#[derive(Default)]
pub(super) struct Dump {
    /// The last line's offset and bytes, while in a dump.
    last: Option<(u64, Vec<u8>)>,
    /// A `*` has said that those bytes repeat up to the next offset.
    repeats: bool,
    /// The offsets of `od` have turned out to be decimal.
    decimal: bool,
}

/// The lines that a `*` stood for.
#[derive(Default)]
pub(super) struct Repeats {
    line: Vec<u8>,
    count: u64,
}

impl Repeats {
    pub(super) fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.count).map(|_| &self.line[..])
    }
}

impl Dump {
    /// If the line is a dump's, gives the lines that were left out before it, and its own bytes.
    pub(super) fn read(&mut self, line: &[u8]) -> Option<(Repeats, Vec<u8>)> {
        if line == b"*" && self.last.is_some() {
            self.repeats = true;
            return Some(Default::default());
        }
        let (offset, bytes) = self.parse(line)?;
        let repeats = match (self.last.take(), std::mem::take(&mut self.repeats)) {
            (Some((start, line)), true) => {
                let lines = offset.saturating_sub(start).min(LONGEST_REPEAT) / line.len() as u64;
                Repeats {
                    line,
                    count: lines.saturating_sub(1),
                }
            }
            _ => Repeats::default(),
        };
        // A line with only an offset ends the dump.
        self.last = (!bytes.is_empty()).then(|| (offset, bytes.clone()));
        Some((repeats, bytes))
    }

    fn parse(&mut self, line: &[u8]) -> Option<(u64, Vec<u8>)> {
        let line = line.strip_prefix(b"0x").unwrap_or(line);
        let (digits, rest) = split_while(line, u8::is_ascii_hexdigit);
        let has_colon = rest.starts_with(b":");
        let rest = &rest[usize::from(has_colon)..];
        if !(4..=16).contains(&digits.len()) || !rest.first().is_none_or(u8::is_ascii_whitespace) {
            return None;
        }
        let expected =
            (self.last.as_ref()).map(|(start, bytes)| start.saturating_add(bytes.len() as u64));
        let offset = self.offset(str::from_utf8(digits).ok()?, expected)?;
        let bytes = columns::read(line).or_else(|| hex_part(rest.trim_ascii_start(), has_colon))?;

        // The first word may as well be data, so it must behave like an offset.
        let continues = expected.is_some_and(|expected| self.repeats || offset == expected);
        let is_round = digits.starts_with(b"0") && offset % 8 == 0;
        let begins = !bytes.is_empty() && (has_colon || is_round);
        (continues || begins).then_some((offset, bytes))
    }

    fn offset(&mut self, digits: &str, expected: Option<u64>) -> Option<u64> {
        let in_base = |base| u64::from_str_radix(digits, base).ok();
        if digits.len() != OD_DIGITS {
            return in_base(16);
        }
        self.decimal |= expected.is_some() && in_base(10) == expected && in_base(8) != expected;
        in_base(if self.decimal { 10 } else { 8 })
    }
}

/// The hex of a line, without the characters beside it. Only `xxd` has bytes in `groups`.
fn hex_part(mut rest: &[u8], groups: bool) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    while !rest.is_empty() {
        let (word, after) = split_while(rest, |byte| !byte.is_ascii_whitespace());
        let is_data = (word.len() == 2 || groups) && hex::push_pairs(word, &mut bytes);
        if !is_data {
            let opens_column = matches!(word, [b'|' | b'>', ..]);
            return (opens_column && !bytes.is_empty()).then_some(bytes);
        }
        rest = after.trim_ascii_start();
        // A wide gap ends the hex, but for the one between two halves of eight bytes.
        let gap = after.len() - rest.len();
        let is_halfway = gap == 2 && word.len() == 2 && bytes.len() == 8 && rest.len() != 8;
        if gap > 1 && !is_halfway {
            break;
        }
    }
    Some(bytes)
}
