//! The value of a variable, as a person reads it.

use alloc::{string::String, vec::Vec};
use core::fmt;

use super::words;
use crate::DateTime;

/// Variables, read as a statement asked for them or as the project declares them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reading {
    /// Integers of any width.
    Numbers(Vec<i128>),
    /// Text, without its terminator.
    Text(String),
    /// The clock.
    Time(DateTime),
    /// A number that has decimals or a unit.
    Quantity {
        /// Its value.
        number: Decimal,
        /// Such as `kW`, or empty.
        unit: String,
    },
    /// A switch.
    Bool(bool),
    /// The name of a choice. A value that has no name reads as a number.
    Choice(String),
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Numbers(numbers) => numbers.iter().enumerate().try_for_each(|(index, number)| {
                write!(f, "{}{number}", if index == 0 { "" } else { " " })
            }),
            Self::Text(text) => f.write_str(&words::quote(text)),
            Self::Time(time) => time.fmt(f),
            Self::Quantity { number, unit } if unit.is_empty() => number.fmt(f),
            Self::Quantity { number, unit } => write!(f, "{number} {unit}"),
            Self::Bool(on) => f.write_str(if *on { "on" } else { "off" }),
            Self::Choice(name) => f.write_str(&words::quote_if_needed(name)),
        }
    }
}

/// An exact decimal number: 7.4 is 74 with one decimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decimal {
    /// Its digits, without the point.
    pub stored: i64,
    /// How many of them follow the point.
    pub decimals: u8,
}

impl Decimal {
    /// Reads `7.4`, `-3`, `.5` or `0x10`. `None` if digits would be lost.
    pub(super) fn parse(text: &str, decimals: u8) -> Option<Self> {
        let places = usize::from(decimals);
        let stored = match text.split_once('.') {
            None => words::integer(text)?.checked_mul(10i128.checked_pow(decimals.into())?)?,
            Some((whole, fraction)) => {
                let has_digit = text.contains(|c: char| c.is_ascii_digit());
                let fraction = fraction.trim_end_matches('0');
                let is_exact = fraction.len() <= places;
                if !(has_digit && is_exact && fraction.bytes().all(|byte| byte.is_ascii_digit())) {
                    return None;
                }
                let zero = if whole.ends_with(|c: char| c.is_ascii_digit()) {
                    ""
                } else {
                    "0"
                };
                alloc::format!("{whole}{zero}{fraction:0<places$}")
                    .parse()
                    .ok()?
            }
        };
        let stored = stored.try_into().ok()?;
        Some(Self { stored, decimals })
    }

    /// The nearest floating-point number.
    pub fn to_f64(self) -> f64 {
        self.stored as f64 / (0..self.decimals).fold(1.0, |scale, _| scale * 10.0)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let places = usize::from(self.decimals);
        let digits = alloc::format!("{:01$}", self.stored.unsigned_abs(), places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let sign = if self.stored < 0 { "-" } else { "" };
        let point = if places > 0 { "." } else { "" };
        write!(f, "{sign}{whole}{point}{fraction}")
    }
}
