//! What stands before the data in a line: a time, and a mark of direction.

use std::borrow::Cow;

use uarttft_protocol::{
    Direction::{self, FromHost, FromScreen},
    text_file,
};

use super::{parse, split_while};

/// No label is longer.
const LONGEST: usize = 120;

const SENT: &[&str] = &[
    "tx", "txd", "send", "sent", "sending", "transmit", "write", "wrote", "request", "host",
];
const RECEIVED: &[&str] = &[
    "rx", "rxd", "recv", "rcv", "receive", "received", "read", "reply", "response", "screen",
];
/// Chinese terminals write 发 or 发送 for "sent", and 收 or 接收 for "received".
const SENT_SIGNS: &[&str] = &["发", "發", "→", "->", "=>", ">>"];
const RECEIVED_SIGNS: &[&str] = &["收", "←", "<-", "<=", "<<"];

pub(super) struct Label {
    pub(super) direction: Option<Direction>,
    pub(super) time: Option<f64>,
}

impl Label {
    /// The label of a line that has bytes.
    pub(super) fn before_data(line: &[u8]) -> Self {
        let label = &line[..start_of_data(line)];
        Self {
            direction: direction(&text(label)),
            time: time(label),
        }
    }

    /// The label of a line that has none. A sentence that happens to say "read" is no heading.
    pub(super) fn of_heading(line: &[u8]) -> Self {
        let line = line[..line.len().min(LONGEST)].trim_ascii();
        let (text, time) = (text(line), time(line));
        let is_heading =
            time.is_some() || text.ends_with(':') || text.split_whitespace().count() <= 2;
        Self {
            direction: direction(&text).filter(|_| is_heading),
            time,
        }
    }
}

/// Where the first word of hex with a letter in it begins. Times and counts have only digits.
fn start_of_data(line: &[u8]) -> usize {
    let line = &line[..line.len().min(LONGEST)];
    let mut at = 0;
    for word in line.split(|byte| !byte.is_ascii_alphanumeric()) {
        let digits = match word {
            [b'0', b'x' | b'X', digits @ ..] | [b'x', digits @ ..] | digits => digits,
        };
        let is_hex = digits.len() % 2 == 0 && digits.iter().all(u8::is_ascii_hexdigit);
        if is_hex && digits.iter().any(u8::is_ascii_alphabetic) {
            return at;
        }
        at += word.len() + 1;
    }
    line.len()
}

/// Reads some bytes of a file in whichever encoding they have.
pub(super) fn text(bytes: &[u8]) -> Cow<'_, str> {
    let decoded = (!bytes.is_ascii()).then(|| text_file::decode(bytes).ok());
    match decoded.flatten() {
        Some(decoded) => decoded.text.into(),
        None => String::from_utf8_lossy(bytes),
    }
}

/// The direction that a label names. Words count before arrows, which also serve as separators.
pub(super) fn direction(label: &str) -> Option<Direction> {
    let is_one_of =
        |word: &str, names: &[&str]| names.iter().any(|it| it.eq_ignore_ascii_case(word));
    let by_word = |word| match word {
        // In lower case these two are just English.
        "OUT" => Some(FromHost),
        "IN" => Some(FromScreen),
        _ if is_one_of(word, SENT) => Some(FromHost),
        _ if is_one_of(word, RECEIVED) => Some(FromScreen),
        _ => None,
    };
    let by_sign = || {
        let mut pairs = SENT_SIGNS
            .iter()
            .map(|sign| (sign, FromHost))
            .chain(RECEIVED_SIGNS.iter().map(|sign| (sign, FromScreen)));
        pairs.find_map(|(sign, direction)| label.contains(sign).then_some(direction))
    };
    let by_angle = |word| match word {
        ">" => Some(FromHost),
        "<" => Some(FromScreen),
        _ => None,
    };
    (label
        .split(|it: char| !it.is_ascii_alphabetic())
        .find_map(by_word))
    .or_else(by_sign)
    .or_else(|| label.split([' ', '\t', '[', ']', ':']).find_map(by_angle))
}

/// The first time in a label, in seconds: `12:00:01.250` since midnight, or `17.25` as it is.
pub(super) fn time(label: &[u8]) -> Option<f64> {
    let is_part = |byte: &u8| byte.is_ascii_digit() || b":.,".contains(byte);
    let numbers = || label.split(|byte| !is_part(byte));
    let seconds = |number: &[u8]| parse(number).filter(|_| number.contains(&b'.'));
    numbers()
        .find_map(time_of_day)
        .or_else(|| numbers().find_map(seconds))
}

fn time_of_day(text: &[u8]) -> Option<f64> {
    let mut fields = text.splitn(3, |&byte| byte == b':');
    let (hours, minutes): (u8, u8) = (parse(fields.next()?)?, parse(fields.next()?)?);
    let (seconds, rest) = split_while(fields.next()?, u8::is_ascii_digit);
    // The fraction may follow a point, a comma or a third colon.
    let (fraction, _) = split_while(rest.get(1..).unwrap_or_default(), u8::is_ascii_digit);
    let seconds: f64 = parse(&[seconds, b".", fraction].concat())?;
    Some(3600.0 * f64::from(hours) + 60.0 * f64::from(minutes) + seconds)
}

/// A number for a channel that has a name.
pub(super) fn channel(name: impl std::hash::Hash) -> u64 {
    use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
    BuildHasherDefault::<DefaultHasher>::default().hash_one(name)
}
