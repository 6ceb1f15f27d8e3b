//! Lines that show their bytes twice: in hex, and in a column of characters.
//!
//! Every tool lays them out its own way. But the column says which words are the data, whatever
//! stands before them, and must not itself be read as hex.

use super::words::push_digits;

/// No such line is longer.
const LONGEST: usize = 400;

/// The bytes of the line, if it ends in a column that shows them.
pub(super) fn read(line: &[u8]) -> Option<Vec<u8>> {
    let is_gap = |&at: &usize| matches!(line[at..], [digit, b' ', b' ' | b'|', ..] | [digit, b'\t', ..] if digit.is_ascii_hexdigit());
    (0..line.len())
        .filter(|_| line.len() <= LONGEST)
        .filter(is_gap)
        .find_map(|at| {
            let (hex, column) = line.split_at(at + 1);
            let (bytes, column) = (last_run(hex), column.trim_ascii());
            let inner = if let [b'|', inner @ .., b'|'] | [b'>', inner @ .., b'<'] = column {
                inner
            } else {
                column
            };
            let forms = [inner, column, column.strip_prefix(b"|").unwrap_or(column)];
            (!bytes.is_empty() && forms.iter().any(|form| shows(form, &bytes))).then_some(bytes)
        })
}

/// The words of hex that a text ends in. They have one width, but that the last may be shorter.
fn last_run(text: &[u8]) -> Vec<u8> {
    let words: Vec<_> = text
        .split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty())
        .collect();
    let is_hex = |word: &[u8]| word.iter().all(u8::is_ascii_hexdigit);
    let width = match words[..] {
        // Only `xxd` groups bytes, and its offset ends in a colon. Elsewhere a wider word is the offset.
        [.., before, last]
            if is_hex(before)
                && before.len() > last.len()
                && words
                    .iter()
                    .any(|word| word.len() > 8 && word.ends_with(b":")) =>
        {
            before.len()
        }
        _ => words.last().map_or(0, |last| last.len()),
    };
    let earlier = words
        .iter()
        .rev()
        .skip(1)
        .take_while(|word| word.len() == width && is_hex(word))
        .count();
    let mut bytes = Vec::new();
    let is_whole = words[words.len().saturating_sub(earlier + 1)..]
        .iter()
        .all(|word| push_digits(word, &mut bytes));
    if is_whole { bytes } else { Vec::new() }
}

/// Blanks do not count, since tools add and trim them.
fn shows(column: &[u8], bytes: &[u8]) -> bool {
    let column = String::from_utf8_lossy(column);
    let mut characters = column.chars().filter(|&character| character != ' ');
    let mut is_shown = |byte: u8| match characters.next() {
        Some(character) if byte.is_ascii_graphic() => character == char::from(byte),
        other => other.is_some_and(|character| {
            character == '.' || character <= '\u{FF}' && !character.is_ascii_graphic()
        }),
    };
    bytes
        .iter()
        .filter(|&&byte| byte != b' ')
        .all(|&byte| is_shown(byte))
        && characters.next().is_none()
}
