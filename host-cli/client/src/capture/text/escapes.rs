//! Bytes in strings, as Python, C and strace write them.

use super::{hex, split_while};

/// Reads a line that has `\x` escapes. Once escapes have been `seen`, a `b'…'` needs none.
pub(super) fn read(line: &[u8], seen: &mut bool) -> Option<Vec<u8>> {
    let has_escape = (0..line.len()).any(|at| hex_escape(&line[at..]).is_some());
    let has_literal = || (0..line.len()).any(|at| opens_bytes_literal(line, at));
    if !(has_escape || (*seen && has_literal())) {
        return None;
    }
    *seen = true;
    let (mut bytes, mut rest) = (Vec::new(), line);
    while let [first, after @ ..] = rest {
        rest = if let Some((byte, after)) = hex_escape(rest) {
            bytes.push(byte);
            after
        } else if is_quote(first) && after.contains(first) {
            let (string, beyond) = unquote(after, *first);
            let has_escapes = after[..after.len() - beyond.len()].contains(&b'\\');
            // A plain string without escapes is a remark.
            if has_escapes || opens_bytes_literal(line, line.len() - rest.len()) {
                bytes.extend(string);
            }
            beyond
        } else {
            after
        };
    }
    Some(bytes)
}

/// Reads a string up to its closing `quote`, and gives its bytes and what follows.
pub(super) fn unquote(mut text: &[u8], quote: u8) -> (Vec<u8>, &[u8]) {
    let mut bytes = Vec::new();
    loop {
        let (byte, rest) = match text {
            [] => return (bytes, text),
            [first, rest @ ..] if *first == quote => return (bytes, rest),
            [b'\\', b'0'..=b'7', ..] => {
                let (digits, _) =
                    split_while(&text[1..text.len().min(4)], |it| matches!(it, b'0'..=b'7'));
                let value = digits
                    .iter()
                    .fold(0, |value, digit| value << 3 | (digit - b'0'));
                (value, &text[1 + digits.len()..])
            }
            [b'\\', letter, rest @ ..] => hex_escape(text).unwrap_or((named_escape(*letter), rest)),
            [first, rest @ ..] => (*first, rest),
        };
        bytes.push(byte);
        text = rest;
    }
}

fn named_escape(letter: u8) -> u8 {
    match letter {
        b'a' => 0x07,
        b'b' => 0x08,
        b't' => b'\t',
        b'n' => b'\n',
        b'v' => 0x0B,
        b'f' => 0x0C,
        b'r' => b'\r',
        b'e' => 0x1B,
        other => other,
    }
}

/// The byte of the `\xAA` that `text` begins with, and what follows.
fn hex_escape(text: &[u8]) -> Option<(u8, &[u8])> {
    let [b'\\', b'x' | b'X', high, low, rest @ ..] = text else {
        return None;
    };
    Some((hex::pair(&[*high, *low])?, rest))
}

fn is_quote(byte: &u8) -> bool {
    matches!(byte, b'\'' | b'"')
}

/// Whether the byte at `at` is the quote of Python's `b'`.
fn opens_bytes_literal(line: &[u8], at: usize) -> bool {
    let starts_word = |before: &[u8]| {
        before
            .last()
            .is_none_or(|byte| !byte.is_ascii_alphanumeric())
    };
    is_quote(&line[at]) && line[..at].strip_suffix(b"b").is_some_and(starts_word)
}
