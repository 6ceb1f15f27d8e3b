//! Cuts text into lines, and takes the bytes out of each.

use super::{column, dumps::Dump, escapes, words};

/// A line longer than this is taken in parts.
const LONGEST: usize = 64 << 10;

pub(super) type Emit<'a> = &'a mut dyn FnMut(&[u8]);

#[derive(Default)]
pub(super) struct Lines {
    unfinished: Vec<u8>,
    in_comment: bool,
    seen_text: bool,
    seen_escapes: bool,
    dump: Dump,
    /// Kept between lines to save allocating.
    scratch: (Vec<u8>, Vec<u8>),
}

impl Lines {
    pub(super) fn feed(&mut self, text: &[u8], emit: Emit<'_>) {
        let is_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
        for piece in text
            .chunks(LONGEST)
            .flat_map(|chunk| chunk.split_inclusive(is_break))
        {
            self.unfinished.extend_from_slice(piece);
            if piece.last().is_some_and(is_break) {
                self.take_line(self.unfinished.len(), emit);
            } else if self.unfinished.len() >= LONGEST {
                self.take_line(cut(&self.unfinished), emit);
            }
        }
    }

    /// Says whether there was anything but blanks and comments.
    pub(super) fn finish(&mut self, emit: Emit<'_>) -> bool {
        self.take_line(self.unfinished.len(), emit);
        self.seen_text
    }

    fn take_line(&mut self, length: usize, emit: Emit<'_>) {
        let (plain, bytes) = &mut self.scratch;
        let line = &self.unfinished[..length];
        let code = if self.in_comment {
            &[]
        } else {
            before_comment(line)
        };
        let is_read = !code.trim_ascii().is_empty()
            && (self.dump.read(line.trim_ascii(), emit)
                || column::read(line).inspect(|bytes| emit(bytes)).is_some()
                || escapes::read(code, &mut self.seen_escapes, emit));
        if !is_read {
            plain.clear();
            bytes.clear();
            strip(line, &mut self.in_comment, plain);
            self.seen_text |= !plain.trim_ascii().is_empty();
            words::read(plain, bytes);
            emit(bytes);
        }
        self.unfinished.drain(..length);
    }
}

/// Where to cut an overlong line so that no byte is split, and the next part begins with a whole word.
fn cut(line: &[u8]) -> usize {
    let tail = line.len() - 4096;
    let find = |wanted: fn(&u8) -> bool| line[tail..].iter().rposition(wanted).map(|at| tail + at);
    find(|byte| b" \t,\\".contains(byte))
        .or_else(|| find(|byte| !byte.is_ascii_alphanumeric()))
        .unwrap_or_else(|| {
            let digits = line
                .iter()
                .rev()
                .take_while(|byte| byte.is_ascii_hexdigit())
                .count();
            line.len() - 4 - digits % 2
        })
}

/// The line up to a comment that no string or escape comes before.
fn before_comment(line: &[u8]) -> &[u8] {
    let plain = line
        .iter()
        .take_while(|byte| !b"'\"\\".contains(byte))
        .count();
    let opens = |&at: &usize| {
        matches!(line[at..], [b'/', b'/', ..] | [b'#', b' ', ..])
            && line[..at].last().is_none_or(u8::is_ascii_whitespace)
    };
    (0..plain).find(opens).map_or(line, |at| &line[..at])
}

/// Copies a line without its comments and its terminal colours.
fn strip(mut line: &[u8], in_comment: &mut bool, plain: &mut Vec<u8>) {
    loop {
        line = match (*in_comment, line) {
            (_, []) => return,
            (false, [b'/', b'/', ..]) if plain.last() != Some(&b':') => return,
            (false, [b'/', b'*', rest @ ..]) if !is_comment(plain, rest) => rest,
            (true, [b'*', b'/', rest @ ..]) | (false, [b'/', b'*', rest @ ..]) => {
                *in_comment = !*in_comment;
                plain.push(b' ');
                rest
            }
            // `#12 AA 80` and `[time]# AA 80` are not comments.
            (false, [b'#', next, ..])
                if !next.is_ascii_digit() && plain.last().is_none_or(u8::is_ascii_whitespace) =>
            {
                return;
            }
            (false, [0x1B, b'[', rest @ ..]) => {
                &rest[rest
                    .iter()
                    .position(u8::is_ascii_alphabetic)
                    .map_or(0, |at| at + 1)..]
            }
            // A character in a C array.
            (false, [b'\'', character, b'\'', rest @ ..])
                if !plain.contains(&b'[') | plain.contains(&b'{')
                    && matches!(rest.trim_ascii_start(), [] | [b',' | b'}', ..]) =>
            {
                plain.extend(format!("{character:#04X}").bytes());
                rest
            }
            (true, [_, rest @ ..]) => rest,
            (false, [byte, rest @ ..]) => {
                plain.push(*byte);
                rest
            }
        };
    }
}

/// Whether the `/*` between these opens a comment, and is not part of a path such as `art/*.png`.
fn is_comment(before: &[u8], after: &[u8]) -> bool {
    let stands_apart =
        before.last().is_none_or(|byte| b" \t,;{}".contains(byte)) && !after.starts_with(b".");
    stands_apart || after.array_windows().any(|pair| pair == b"*/")
}
