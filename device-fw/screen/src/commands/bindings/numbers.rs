//! Numbers as variables hold them, and as people write them.

use core::ops::RangeInclusive;

use heapless::Vec;
use uarttft_image::{
    limits::MAX_DECIMALS,
    page::{Integer, Limits},
};

use crate::board::Memory;

/// A sign, nineteen digits and a point.
type Decimal = Vec<u8, 21>;

pub(super) fn range(integer: Integer) -> RangeInclusive<i64> {
    let (bits, signed) = match integer {
        Integer::U8 | Integer::HighU8 => (8, false),
        Integer::I8 | Integer::HighI8 => (8, true),
        _ => (16 * integer.words(), integer as u8 & 0x80 != 0),
    };
    if signed {
        i64::MIN >> (64 - bits)..=i64::MAX >> (64 - bits)
    } else {
        0..=(1 << bits) - 1
    }
}

pub(super) fn read(memory: &Memory<'_>, address: u16, integer: Integer) -> i64 {
    let word = |index| i64::from(memory.word(address.saturating_add(index)));
    let bits = (0..integer.words()).fold(0, |bits, index| bits << 16 | word(index));
    match integer {
        Integer::U8 => (bits as u8).into(),
        Integer::I8 => (bits as i8).into(),
        Integer::HighU8 => bits >> 8,
        Integer::HighI8 => ((bits >> 8) as i8).into(),
        Integer::I16 => (bits as i16).into(),
        Integer::I32 => (bits as i32).into(),
        Integer::U16 | Integer::U32 | Integer::I64 => bits,
    }
}

/// The words that hold `value`. A byte keeps the other half of `old`.
pub(super) fn words(value: i64, integer: Integer, old: u16) -> Vec<[u8; 2], 4> {
    let [high, low] = old.to_be_bytes();
    let bits = match integer {
        Integer::U8 | Integer::I8 => u16::from_be_bytes([high, value as u8]).into(),
        Integer::HighU8 | Integer::HighI8 => u16::from_be_bytes([value as u8, low]).into(),
        _ => value,
    };
    bits.to_be_bytes()
        .as_chunks()
        .0
        .iter()
        .copied()
        .skip(4 - usize::from(integer.words()))
        .collect()
}

/// The limits of a one-word widget, as far as a word can reach.
fn word_limits(limits: Limits) -> (i32, i32) {
    let min = limits.min.clamp(i16::MIN.into(), u16::MAX.into());
    (min, limits.max.min(min + i32::from(u16::MAX)).max(min))
}

pub(super) fn value_of(word: u16, unsigned: bool) -> i32 {
    if unsigned {
        word.into()
    } else {
        (word as i16).into()
    }
}

/// How far from 0 to `span`, at most 65535, a value lies between its limits.
pub(super) fn position(value: i32, limits: Limits, span: i32) -> i32 {
    let (min, max) = word_limits(limits);
    scale(value.max(min).min(max) - min, max - min, span)
}

/// The inverse of [`position`].
pub(super) fn value_at(position: i32, span: i32, limits: Limits) -> i32 {
    let (min, max) = word_limits(limits);
    min + scale(position, span, max - min)
}

fn scale(part: i32, whole: i32, span: i32) -> i32 {
    let (part, whole, span) = (part as u32, whole as u32, span as u32);
    (part * span + whole / 2).checked_div(whole).unwrap_or(0) as i32
}

pub(super) fn format(value: i64, decimals: u8) -> Decimal {
    let (mut text, mut rest, decimals) = (
        Decimal::new(),
        value.unsigned_abs(),
        decimals.min(MAX_DECIMALS),
    );
    for place in 0.. {
        if place > decimals && rest == 0 {
            break;
        }
        if place == decimals && place > 0 {
            _ = text.push(b'.');
        }
        _ = text.push(b'0' + (rest % 10) as u8);
        rest /= 10;
    }
    if value < 0 {
        _ = text.push(b'-');
    }
    text.reverse();
    text
}

/// Digits beyond `decimals` are dropped.
pub(super) fn parse(text: &[u8], decimals: u8) -> Option<i64> {
    let (sign, text) = text
        .strip_prefix(b"-")
        .map_or((1, text), |digits| (-1, digits));
    let mut parts = text.splitn(2, |&byte| byte == b'.');
    let (whole, fraction) = (parts.next()?, parts.next().unwrap_or_default());
    if whole.len() + fraction.len() == 0 || !whole.iter().chain(fraction).all(u8::is_ascii_digit) {
        return None;
    }
    let fraction = fraction
        .iter()
        .chain(core::iter::repeat(&b'0'))
        .take(decimals.into());
    whole
        .iter()
        .chain(fraction)
        .try_fold(0_i64, |value, digit| {
            value
                .checked_mul(10)?
                .checked_add(sign * i64::from(digit - b'0'))
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_point_goes_where_the_decimals_say() {
        for (value, decimals, text) in [
            (0, 0, "0"),
            (5, 2, "0.05"),
            (-123_456, 1, "-12345.6"),
            (i64::MIN, 18, "-9.223372036854775808"),
        ] {
            assert_eq!(format(value, decimals), text.as_bytes());
            assert_eq!(parse(text.as_bytes(), decimals), Some(value));
        }
    }

    #[test]
    fn what_is_no_number_is_refused() {
        for text in ["", ".", "-", "1.2.3", "1-2", "9223372036854775808"] {
            assert_eq!(parse(text.as_bytes(), 0), None, "{text}");
        }
        assert_eq!([parse(b"7", 2), parse(b".519", 2)], [Some(700), Some(51)]);
    }

    #[test]
    fn each_type_takes_its_own_bytes() {
        assert_eq!(
            words(-123_456, Integer::I32, 0),
            [[0xFF, 0xFE], [0x1D, 0xC0]]
        );
        assert_eq!(words(-2, Integer::HighI8, 0x1234), [[0xFE, 0x34]]);
        assert_eq!(
            [range(Integer::U32), range(Integer::I8)],
            [0..=0xFFFF_FFFF, -128..=127]
        );
    }
}
