//! Words, quotes, numbers, times and hex.

use alloc::{borrow::ToOwned, format, string::String, vec::Vec};
use core::{fmt, ops::RangeInclusive};

use nom::{
    IResult, Parser,
    branch::alt,
    bytes::complete::{tag_no_case, take_till1},
    character::complete::{char, digit1, hex_digit1, none_of, one_of, u8 as byte, u16 as word},
    combinator::{all_consuming, opt, value},
    multi::fold_many0,
    sequence::{delimited, preceded, terminated},
};

use super::{TextError, error};
use crate::DateTime;

/// Shows bytes as `AA 80 00`.
#[derive(Clone, Copy, Debug)]
pub struct Hex<'a>(pub &'a [u8]);

impl fmt::Display for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // One write in all: decoding a large capture spends most of its time here.
        let digit = |nibble: u8| char::from(b"0123456789ABCDEF"[usize::from(nibble)]);
        let mut text = String::with_capacity(3 * self.0.len());
        self.0
            .iter()
            .for_each(|byte| text.extend([digit(byte >> 4), digit(byte & 15), ' ']));
        f.pad(text.trim_end())
    }
}

/// Reads bytes written as `80 00`, `8000`, `0x80, 0x00`, `80h 00h` or `\x80\x00`.
pub fn parse_hex(text: &str) -> Result<Vec<u8>, TextError> {
    let mut bytes = Vec::new();
    for word in text
        .split(|c: char| c.is_whitespace() || ",\\:".contains(c))
        .filter(|word| !word.is_empty())
    {
        let digits = ["0x", "0X", "x"]
            .iter()
            .find_map(|prefix| word.strip_prefix(prefix))
            .unwrap_or(word);
        let digits = digits.strip_suffix(['h', 'H']).unwrap_or(digits);
        let nibbles: Option<Vec<u8>> = digits
            .chars()
            .map(|c| Some(c.to_digit(16)? as u8))
            .collect();
        match nibbles.as_deref() {
            None | Some([]) => return Err(error!("`{word}` is not hex")),
            Some(&[nibble]) => bytes.push(nibble),
            Some(nibbles) if nibbles.len() % 2 == 1 => {
                return Err(error!("`{word}` has an odd number of hex digits"));
            }
            Some(nibbles) => bytes.extend(nibbles.chunks(2).map(|pair| pair[0] << 4 | pair[1])),
        }
    }
    Ok(bytes)
}

fn quoted(input: &str) -> IResult<&str, String, ()> {
    let escape = alt((
        value('\n', char('n')),
        value('\r', char('r')),
        value('\t', char('t')),
        one_of("\"\\"),
    ));
    let character = alt((preceded(char('\\'), escape), none_of("\"\\")));
    let append = |mut text: String, character| {
        text.push(character);
        text
    };
    let double = delimited(
        char('"'),
        fold_many0(character, String::new, append),
        char('"'),
    );
    let single = delimited(
        char('\''),
        fold_many0(none_of("'"), String::new, append),
        char('\''),
    );
    alt((double, single)).parse(input)
}

/// Splits a line into words as a shell would.
///
/// A word that begins with `#` or `//` begins a comment. Double quotes take the escapes `\n`, `\r`,
/// `\t`, `\"` and `\\`; single quotes take none.
pub fn split_line(line: &str) -> Result<Vec<String>, TextError> {
    let mut words = Vec::new();
    let mut rest = line.trim_start();
    while !(rest.is_empty() || rest.starts_with('#') || rest.starts_with("//")) {
        let word = if rest.starts_with(['"', '\'']) {
            quoted(rest)
        } else {
            take_till1(char::is_whitespace)
                .map(str::to_owned)
                .parse(rest)
        };
        let (tail, word) = word.map_err(|_| {
            error!(r#"a quote is not closed, or holds an escape other than \n, \r, \t, \" and \\"#)
        })?;
        words.push(word);
        rest = tail.trim_start();
    }
    Ok(words)
}

/// The inverse of [`split_line`], for one word.
pub(super) fn quote(text: &str) -> String {
    let escaped = text
        .replace('\\', r"\\")
        .replace('"', "\\\"")
        .replace('\n', r"\n")
        .replace('\r', r"\r");
    // Other control characters could drive the reader's terminal.
    format!(
        "\"{}\"",
        escaped
            .replace('\t', r"\t")
            .replace(char::is_control, "\u{FFFD}")
    )
}

/// The same, but a plain word stays as it is.
pub(super) fn quote_if_needed(text: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_.".contains(c);
    if !text.is_empty() && text.chars().all(is_plain) {
        text.into()
    } else {
        quote(text)
    }
}

/// The start of what the user wrote, safe to print in a message.
pub(super) fn excerpt(text: &str) -> String {
    let start: String = text.chars().take(64).collect();
    start.replace(char::is_control, "\u{FFFD}")
}

/// The first dozen different names, for a message.
pub(super) fn list<'a>(names: impl Iterator<Item = &'a str>) -> String {
    const MOST: usize = 12;
    let mut shown = Vec::new();
    for name in names {
        if shown.len() == MOST {
            return shown.join(", ") + ", ...";
        } else if !shown.contains(&name) {
            shown.push(name);
        }
    }
    shown.join(", ")
}

/// No name starts as a number does.
pub(super) fn may_be_name(word: &str) -> bool {
    !word.is_empty() && !word.starts_with(|c: char| c.is_ascii_digit() || c == '-')
}

/// What `word` names. An exact match comes before one in another letter case.
pub(super) fn look_up<'a, T>(
    word: &str,
    mut names: impl Iterator<Item = (&'a str, T)> + Clone,
) -> Option<T> {
    let exact = names.clone().find(|(name, _)| *name == word);
    exact
        .or_else(|| names.find(|(name, _)| name.eq_ignore_ascii_case(word)))
        .map(|(_, value)| value)
}

/// Reads an [`integer`] of a range. `what` is its place in the usage.
pub(super) fn integer_within<T>(
    what: &str,
    word: &str,
    range: RangeInclusive<T>,
) -> Result<T, TextError>
where
    T: TryFrom<i128> + PartialOrd + fmt::Display,
{
    let value = integer(word).and_then(|value| T::try_from(value).ok());
    value.filter(|value| range.contains(value)).ok_or_else(|| {
        let (least, most, word) = (range.start(), range.end(), excerpt(word));
        error!("{what} must be a whole number from {least} to {most}, not `{word}`")
    })
}

/// Reads `62`, `-5`, `0x3E` or `3Eh`. A number too large to hold reads as the largest.
pub fn integer(text: &str) -> Option<i128> {
    let hex = alt((
        preceded(tag_no_case("0x"), hex_digit1),
        terminated(hex_digit1, one_of("hH")),
    ));
    let digits = alt((
        hex.map(|digits| (digits, 16)),
        digit1.map(|digits| (digits, 10)),
    ));
    let parsed: IResult<_, _, ()> = all_consuming((opt(one_of("+-")), digits)).parse(text);
    let (_, (sign, (digits, radix))) = parsed.ok()?;
    let magnitude = i128::from_str_radix(digits, radix).unwrap_or(i128::MAX);
    Some(if sign == Some('-') {
        -magnitude
    } else {
        magnitude
    })
}

/// Reads `2026-12-20T06:18:07`, with a space for the `T` or without the seconds.
pub(super) fn date_time(text: &str) -> Option<DateTime> {
    let after = |separators| preceded(one_of(separators), byte);
    let parsed: IResult<_, _, ()> = all_consuming((
        word,
        after("-"),
        after("-"),
        after("Tt "),
        after(":"),
        opt(after(":")),
    ))
    .parse(text);
    let (_, (year, month, day, hour, minute, second)) = parsed.ok()?;
    Some(DateTime {
        year,
        month,
        day,
        hour,
        minute,
        second: second.unwrap_or(0),
    })
}

/// The candidate that `word` is most likely a slip for.
pub(super) fn closest<'a>(
    word: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    let scored = candidates
        .filter(|_| word.len() < 64)
        .map(|candidate| (distance(word, candidate), candidate));
    scored
        .filter(|&(distance, _)| distance <= 2)
        .min()
        .map(|(_, candidate)| candidate)
}

/// Levenshtein's distance.
fn distance(a: &str, b: &str) -> usize {
    let mut row: Vec<usize> = (0..=b.len()).collect();
    for (i, x) in a.bytes().enumerate() {
        let mut diagonal = core::mem::replace(&mut row[0], i + 1);
        for (j, y) in b.bytes().enumerate() {
            let best = (diagonal + usize::from(x != y))
                .min(row[j] + 1)
                .min(row[j + 1] + 1);
            diagonal = core::mem::replace(&mut row[j + 1], best);
        }
    }
    row[b.len()]
}
