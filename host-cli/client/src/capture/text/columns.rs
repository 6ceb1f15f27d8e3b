//! Lines that show their bytes twice: in hex, and in a column of characters.
//!
//! ```text
//! I (310) tft: 0x3ffb4280   aa c0 00 61 74 20 35 34  |...at 54|
//! ```
//!
//! Every tool lays them out its own way. But the column says which words are the data, whatever
//! stands before them, and must not itself be read as hex.

use super::{hex, words};

/// No such line is longer.
const LONGEST: usize = 400;

/// The bytes of the line, if it ends in a column that shows them.
pub(super) fn read(line: &[u8]) -> Option<Vec<u8>> {
    if line.len() > LONGEST {
        return None;
    }
    let may_be_gap = |&at: &usize| {
        line[at - 1].is_ascii_hexdigit()
            && matches!(line[at..], [b' ', b' ' | b'|', ..] | [b'\t', ..])
    };
    (1..line.len()).filter(may_be_gap).find_map(|at| {
        let (bytes, column) = (last_run(&line[..at])?, line[at..].trim_ascii());
        let inner = match column {
            [b'|', inner @ .., b'|'] | [b'>', inner @ .., b'<'] | inner => inner,
        };
        // A bar may be a border on both sides, on the left only, or a character of the data.
        let readings = [inner, column.strip_prefix(b"|").unwrap_or(column), column];
        readings
            .iter()
            .any(|column| shows(column, &bytes))
            .then_some(bytes)
    })
}

/// The words of hex that a text ends in. They have one width, but that the last may be shorter.
fn last_run(text: &[u8]) -> Option<Vec<u8>> {
    let words: Vec<_> = words(text).collect();
    let (last, earlier) = words.split_last()?;
    let is_hex = |word: &[u8]| word.iter().all(u8::is_ascii_hexdigit);
    // Only `xxd` groups bytes, and its offset ends in a colon. Elsewhere a wider word is the offset.
    let is_xxd = words
        .iter()
        .any(|word| word.len() > 8 && word.ends_with(b":"));
    let group = earlier.last().filter(|word| is_xxd && is_hex(word));
    let width = last.len().max(group.map_or(0, |word| word.len()));
    let alike = earlier
        .iter()
        .rev()
        .take_while(|word| word.len() == width && is_hex(word));
    let mut bytes = Vec::new();
    let run = &words[earlier.len() - alike.count()..];
    run.iter()
        .all(|word| hex::push_pairs(word, &mut bytes))
        .then_some(bytes)
}

/// Whether `column` has a character for each byte. Blanks do not count, as tools add and trim them.
fn shows(column: &[u8], bytes: &[u8]) -> bool {
    let column = String::from_utf8_lossy(column);
    let mut characters = column.chars().filter(|&character| character != ' ');
    let stands_for = |character: char, byte: u8| {
        if byte.is_ascii_graphic() {
            character == char::from(byte)
        } else {
            character == '.' || (character <= '\u{FF}' && !character.is_ascii_graphic())
        }
    };
    let mut shown = bytes.iter().filter(|&&byte| byte != b' ');
    shown.all(|&byte| characters.next().is_some_and(|it| stands_for(it, byte)))
        && characters.next().is_none()
}
