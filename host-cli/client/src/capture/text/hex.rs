//! Finds the hex in a line, among time stamps and remarks.

use std::ops::Range;

use super::parse;

/// A run of hex this long is data wherever it stands. Of shorter ones only a line's last counts.
const SURE_RUN: usize = 4;

/// The byte that two hex digits stand for.
pub(super) fn pair(digits: &[u8]) -> Option<u8> {
    let [high, low] = *digits else { return None };
    let value = |digit| char::from(digit).to_digit(16);
    Some((value(high)? << 4 | value(low)?) as u8)
}

/// Reads pairs of hex digits, or nothing if there is anything else. Says which it did.
pub(super) fn push_pairs(digits: &[u8], bytes: &mut Vec<u8>) -> bool {
    let fits = !digits.is_empty() && digits.chunks(2).all(|two| pair(two).is_some());
    if fits {
        bytes.extend(digits.chunks(2).filter_map(pair));
    }
    fits
}

/// The same, but one digit is a byte too.
fn push_number(digits: &[u8], bytes: &mut Vec<u8>) -> bool {
    match *digits {
        [digit] => push_pairs(&[b'0', digit], bytes),
        _ => push_pairs(digits, bytes),
    }
}

/// Reads `AA`, `AA8000`, `0xAA`, `AAh`, `0AAh`, `$AA`, `AA:80:00`, `AA-80-00`, or one digit.
fn push_word(word: &[u8], bytes: &mut Vec<u8>) -> bool {
    match word {
        [b'0', b'x' | b'X', digits @ .., b'u' | b'U']
        | [b'0', b'x' | b'X', digits @ ..]
        | [b'$', digits @ ..] => push_number(digits, bytes),
        [b'0', digits @ .., b'h' | b'H'] if digits.len() == 2 => push_number(digits, bytes),
        [digits @ .., b'h' | b'H'] => digits.len() > 1 && push_number(digits, bytes),
        [_, _, separator @ (b':' | b'-'), _, ..] => {
            let groups = || {
                word.split(|byte| byte == separator)
                    .filter(|group| !group.is_empty())
            };
            let is_time = groups().count() <= 3 && groups().all(is_decimal);
            let is_hex = groups().all(|group| pair(group).is_some());
            !is_time && is_hex && groups().all(|group| push_pairs(group, bytes))
        }
        _ => push_number(word, bytes),
    }
}

fn is_decimal(word: &[u8]) -> bool {
    word.iter().all(u8::is_ascii_digit)
}

fn has_0x(word: &[u8]) -> bool {
    matches!(word, [b'0', b'x' | b'X', _, ..])
}

/// The bytes of a line that has no comments.
pub(super) fn read(line: &[u8]) -> Vec<u8> {
    let line = without_bracketed_numbers(line);
    let line = without_socat_position(without_declaration(line.trim_ascii()));
    let is_separator = |byte: &u8| !(byte.is_ascii_alphanumeric() || b":-._$/+".contains(byte));
    let words: Vec<_> = line
        .split(is_separator)
        .filter(|word| !word.is_empty())
        .collect();
    let is_list = line.contains(&b',') || line.contains(&b'}');
    if is_list && words.iter().any(|word| has_0x(word)) {
        read_array(&words)
    } else {
        read_runs(&words)
    }
}

/// The runs of hex among other words.
fn read_runs(words: &[&[u8]]) -> Vec<u8> {
    let (mut bytes, mut run) = (Vec::new(), Vec::new());
    for (index, word) in words.iter().enumerate() {
        let (previous, next) = (
            words[..index].last().copied(),
            words.get(index + 1).copied(),
        );
        // A count of seconds or a line's number, unless the data is grouped just like it.
        let is_stamp = run.is_empty()
            && word.len() > 2
            && is_decimal(word)
            && next.is_some_and(|next| next.len() != word.len());
        if is_stamp || is_count(previous, next) || !push_word(word, &mut run) {
            if run.len() >= SURE_RUN {
                bytes.append(&mut run);
            }
            run.clear();
            if let Some(hex) = hex_after_label(word) {
                push_word(hex, &mut run);
            }
        }
    }
    bytes.append(&mut run);
    bytes
}

/// Whether the number between these words is a length, as in `len=10` or `10 bytes`.
fn is_count(previous: Option<&[u8]>, next: Option<&[u8]>) -> bool {
    let is_any = |word: Option<&[u8]>, names: &[&str]| {
        let word = word.unwrap_or_default();
        let word = word.strip_suffix(b":").unwrap_or(word);
        let last_part = word.rsplit(|&byte| byte == b'_').next().unwrap_or(word);
        names
            .iter()
            .any(|name| last_part.eq_ignore_ascii_case(name.as_bytes()))
    };
    is_any(previous, &["len", "length", "size"]) || is_any(next, &["byte", "bytes"])
}

/// The data in `TX:AA`, but not in `rate:115200`.
fn hex_after_label(word: &[u8]) -> Option<&[u8]> {
    let hex = &word[word.iter().position(|&byte| byte == b':')? + 1..];
    let is_data = hex.len() == 2 || hex.len() >= 2 * SURE_RUN || has_0x(hex);
    (word[0].is_ascii_alphabetic() && is_data).then_some(hex)
}

/// The elements of an array in source code: `0x` words, and decimal numbers among them.
fn read_array(words: &[&[u8]]) -> Vec<u8> {
    // Numbers are held back, since those before a name, such as a time or a size, are no elements.
    let (mut bytes, mut decimals) = (Vec::new(), Vec::new());
    let mut in_list = true;
    for word in words {
        if has_0x(word) {
            bytes.append(&mut decimals);
            in_list = push_word(word, &mut bytes);
        } else if let Some(number) = parse(word).filter(|_| in_list) {
            decimals.push(number);
        } else {
            in_list = false;
            decimals.clear();
        }
    }
    bytes.append(&mut decimals);
    bytes
}

/// Drops `uint8_t frame[10] =` before an array.
fn without_declaration(line: &[u8]) -> &[u8] {
    let equals = line.iter().position(|&byte| byte == b'=');
    let value = equals.map(|at| line[at + 1..].trim_ascii_start());
    value
        .filter(|value| matches!(value, [] | [b'{' | b'[', ..]))
        .unwrap_or(line)
}

/// Drops the number from the `to=8` that ends a heading of `socat -x`.
fn without_socat_position(line: &[u8]) -> &[u8] {
    let digits = line.iter().rev().take_while(|byte| byte.is_ascii_digit());
    let rest = &line[..line.len() - digits.count()];
    if rest.ends_with(b" to=") { rest } else { line }
}

/// Blanks each `[12]` or `(12)`, which is a time or a count, unless the bytes are written so.
fn without_bracketed_numbers(line: &[u8]) -> Vec<u8> {
    const LONGEST_NUMBER: usize = 12;
    let inside_brackets = |at: usize| {
        let [b'[' | b'(', rest @ ..] = &line[at..] else {
            return None;
        };
        let length = rest
            .iter()
            .take(LONGEST_NUMBER)
            .position(|byte| b"])".contains(byte))?;
        Some(at + 1..at + 1 + length)
    };
    let groups: Vec<_> = (0..line.len()).filter_map(inside_brackets).collect();
    let is_byte = |group: &Range<usize>| pair(&line[group.clone()]).is_some();
    let is_whole_line = matches!(&groups[..], [only] if only.len() + 2 == line.trim_ascii().len());
    let are_bytes = (groups.array_windows())
        .any(|[one, two]| is_byte(one) && is_byte(two) && two.start <= one.end + 3);

    let mut line = line.to_vec();
    if !is_whole_line && !are_bytes {
        for group in groups {
            if is_decimal(line[group.clone()].trim_ascii()) {
                line[group].fill(b' ');
            }
        }
    }
    line
}
