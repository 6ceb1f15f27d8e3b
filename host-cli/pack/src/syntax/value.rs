//! One value of the project file, and the types that it can be read as.

use std::fmt::Display;
use std::ops::RangeInclusive;

use toml::Spanned;
use toml::de::DeValue;
use uarttft_image::{Point, Rgb, Rgb332};

use super::Table;
use crate::error::{Checked, Mistake, Span, mistake};
use crate::hex;

#[derive(Clone, Copy)]
pub(crate) struct Value<'a> {
    /// As the user spelled it.
    pub(crate) key: &'a str,
    raw: &'a Spanned<DeValue<'a>>,
}

pub(crate) trait FromValue<'a>: Sized {
    fn from_value(value: Value<'a>) -> Checked<Self>;
}

impl<'a> Value<'a> {
    pub(super) fn new(key: &'a str, raw: &'a Spanned<DeValue<'a>>) -> Self {
        Self { key, raw }
    }

    pub(crate) fn span(self) -> Span {
        self.raw.span()
    }

    pub(crate) fn to<T: FromValue<'a>>(self) -> Checked<T> {
        T::from_value(self)
    }

    pub(crate) fn as_str(self) -> Option<&'a str> {
        self.raw.get_ref().as_str()
    }

    pub(crate) fn is_table(self) -> bool {
        self.raw.get_ref().is_table()
    }

    pub(crate) fn must_be(self, what: impl Display) -> Mistake {
        mistake!("`{}` must be {what}", self.key).at(self.span())
    }

    pub(crate) fn within<T: TryFrom<i64> + PartialOrd + Display>(
        self,
        range: RangeInclusive<T>,
    ) -> Checked<T> {
        let integer = self.raw.get_ref().as_integer();
        let number =
            integer.and_then(|integer| i64::from_str_radix(integer.as_str(), integer.radix()).ok());
        number
            .and_then(|number| T::try_from(number).ok())
            .filter(|number| range.contains(number))
            .ok_or_else(|| {
                let mistake = self.must_be(format!(
                    "a whole number from {} to {}",
                    range.start(),
                    range.end()
                ));
                if self.as_str().is_some() {
                    mistake.advise("write a number without quotes")
                } else {
                    mistake
                }
            })
    }

    /// A list of exactly `N` numbers, which `form` shows.
    pub(crate) fn numbers<const N: usize>(self, form: &str) -> Checked<[u16; N]> {
        let numbers = self.to::<Vec<u16>>()?;
        numbers.try_into().map_err(|_| self.must_be(form))
    }

    /// A string of exactly `N` bytes in hexadecimal.
    pub(crate) fn bytes<const N: usize>(self) -> Checked<[u8; N]> {
        let bytes = self
            .as_str()
            .and_then(hex::parse)
            .and_then(|bytes| bytes.try_into().ok());
        bytes.ok_or_else(|| self.must_be(format!("{N} bytes in hexadecimal, in quotes")))
    }
}

impl<'a> FromValue<'a> for Value<'a> {
    fn from_value(value: Self) -> Checked<Self> {
        Ok(value)
    }
}

macro_rules! integers {
    ($($int:ty),*) => {$(
        impl FromValue<'_> for $int {
            fn from_value(value: Value) -> Checked<Self> {
                value.within(Self::MIN..=Self::MAX)
            }
        }
    )*};
}
integers!(u8, u16, i32);

impl FromValue<'_> for bool {
    fn from_value(value: Value) -> Checked<Self> {
        value
            .raw
            .get_ref()
            .as_bool()
            .ok_or_else(|| value.must_be("true or false, without quotes"))
    }
}

impl<'a> FromValue<'a> for &'a str {
    fn from_value(value: Value<'a>) -> Checked<Self> {
        value
            .as_str()
            .ok_or_else(|| value.must_be("text in quotes"))
    }
}

impl<'a> FromValue<'a> for Table<'a> {
    fn from_value(value: Value<'a>) -> Checked<Self> {
        Self::new(
            value
                .raw
                .get_ref()
                .as_table()
                .ok_or_else(|| value.must_be("a table"))?,
            value.span(),
        )
    }
}

/// A single value stands for a list of one.
impl<'a, T: FromValue<'a>> FromValue<'a> for Vec<T> {
    fn from_value(value: Value<'a>) -> Checked<Self> {
        match value.raw.get_ref().as_array() {
            Some(items) => items
                .iter()
                .map(|raw| Value { raw, ..value }.to())
                .collect(),
            None => Ok(vec![value.to()?]),
        }
    }
}

impl FromValue<'_> for Point {
    fn from_value(value: Value) -> Checked<Self> {
        value
            .numbers("points, each as [x, y]")
            .map(|[x, y]| Self { x, y })
    }
}

impl FromValue<'_> for Rgb {
    fn from_value(value: Value) -> Checked<Self> {
        let digits = value
            .as_str()
            .and_then(|text| text.trim().strip_prefix('#'))
            .unwrap_or_default();
        let doubled: String = digits.chars().flat_map(|digit| [digit; 2]).collect();
        match hex::parse(if digits.len() == 3 { &doubled } else { digits }).as_deref() {
            Some(&[r, g, b]) => Ok(Self { r, g, b }),
            _ => Err(value
                .must_be("a colour as \"#rrggbb\"")
                .advise("orange, for one, is \"#ff8000\"")),
        }
    }
}

/// The one-byte colour that the screen shows most like the one asked for.
impl FromValue<'_> for Rgb332 {
    fn from_value(value: Value) -> Checked<Self> {
        let wanted: Rgb = value.to()?;
        let distance = |&bits: &u8| {
            let shown = Self { bits }.widen();
            let channels = [
                (shown.r, wanted.r),
                (shown.g, wanted.g),
                (shown.b, wanted.b),
            ];
            channels
                .iter()
                .map(|&(a, b)| u32::from(a.abs_diff(b)).pow(2))
                .sum::<u32>()
        };
        Ok(Self {
            bits: (0..=u8::MAX).min_by_key(distance).unwrap_or_default(),
        })
    }
}
