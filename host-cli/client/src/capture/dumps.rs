//! Lines that begin with an offset: `xxd`, `hexdump -C`, `od -t x1` and Wireshark's.

use super::{column, lines::Emit, words};

/// A `*` stands for at most this many bytes, so that a short file cannot take for ever.
const LONGEST_REPEAT: u64 = 64 << 20;

#[derive(Default)]
pub(super) struct Dump {
    /// The last line's offset and bytes, while in a dump.
    last: Option<(u64, Vec<u8>)>,
    /// A `*` has said that those bytes repeat up to the next offset.
    repeats: bool,
    /// The offsets of `od` have turned out to be decimal.
    decimal: bool,
}

impl Dump {
    /// Says whether the line was a dump's.
    pub(super) fn read(&mut self, line: &[u8], emit: Emit<'_>) -> bool {
        if line == b"*" && self.last.is_some() {
            self.repeats = true;
            return true;
        }
        let Some((offset, bytes)) = self.parse(line) else {
            return false;
        };
        if let Some((before, repeated)) = self
            .last
            .as_ref()
            .filter(|_| std::mem::take(&mut self.repeats))
        {
            let lines = offset.saturating_sub(*before).min(LONGEST_REPEAT) / repeated.len() as u64;
            (1..lines).for_each(|_| emit(repeated));
        }
        emit(&bytes);
        // A line with only an offset ends the dump.
        self.last = (!bytes.is_empty()).then_some((offset, bytes));
        true
    }

    fn parse(&mut self, line: &[u8]) -> Option<(u64, Vec<u8>)> {
        let line = line.strip_prefix(b"0x").unwrap_or(line);
        let (digits, rest) = line.split_at(
            line.iter()
                .take(17)
                .take_while(|byte| byte.is_ascii_hexdigit())
                .count(),
        );
        let (colon, rest) = rest
            .strip_prefix(b":")
            .map_or((false, rest), |rest| (true, rest));
        if !(4..=16).contains(&digits.len()) || !rest.first().is_none_or(u8::is_ascii_whitespace) {
            return None;
        }
        let in_base = |base| u64::from_str_radix(str::from_utf8(digits).ok()?, base).ok();
        // `od` counts in seven digits, octal unless it is told otherwise.
        let due = self
            .last
            .as_ref()
            .map(|(before, bytes)| before + bytes.len() as u64);
        self.decimal |=
            digits.len() == 7 && due.is_some() && in_base(10) == due && in_base(8) != due;
        let od_base = if self.decimal { 10 } else { 8 };
        let offset = in_base(if digits.len() == 7 { od_base } else { 16 })?;
        let follows = due.is_some_and(|due| self.repeats || offset == due);
        let bytes = column::read(line).or_else(|| columns(rest.trim_ascii_start(), colon))?;
        (follows
            || ((colon || digits[0] == b'0') && !bytes.is_empty() && (colon || offset % 8 == 0)))
            .then_some((offset, bytes))
    }
}

/// The hex of a line, without the characters beside it. Only `xxd`, which has a colon, groups bytes.
fn columns(mut rest: &[u8], grouped: bool) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    while !rest.is_empty() {
        let (word, after) = rest.split_at(
            rest.iter()
                .position(u8::is_ascii_whitespace)
                .unwrap_or(rest.len()),
        );
        if !((word.len() == 2 || grouped) && words::push_digits(word, &mut bytes)) {
            return (!bytes.is_empty() && matches!(word, [b'|' | b'>', ..])).then_some(bytes);
        }
        rest = after.trim_ascii_start();
        let gap = after.len() - rest.len();
        let halfway = gap == 2 && bytes.len() == 8 && word.len() == 2 && rest.len() != 8;
        if gap > 1 && !halfway {
            break;
        }
    }
    Some(bytes)
}
