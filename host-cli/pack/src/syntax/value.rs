//! One value of the project file, and the types that it can be read as.

use std::fmt::Display;
use std::ops::RangeInclusive;

use uarttft_image::{Point, Rgb};

use super::document::{Content, Member, Node};
use crate::diagnostic::{Checked, Diagnostic, Span, problem};
use crate::hex;

#[derive(Clone, Copy)]
pub(crate) struct Value<'a> {
    /// As the user spelled it.
    pub(crate) key: &'a str,
    node: &'a Node,
}

pub(crate) trait FromValue<'a>: Sized {
    fn from_value(value: Value<'a>) -> Checked<Self>;
}

impl<'a> Value<'a> {
    pub(super) fn new(key: &'a str, node: &'a Node) -> Self {
        Self { key, node }
    }

    pub(crate) fn span(self) -> Span {
        self.node.span.clone()
    }

    pub(crate) fn to<T: FromValue<'a>>(self) -> Checked<T> {
        T::from_value(self)
    }

    pub(crate) fn as_str(self) -> Option<&'a str> {
        match &self.node.content {
            Content::Text(text) => Some(text),
            _ => None,
        }
    }

    pub(crate) fn is_table(self) -> bool {
        self.members().is_some()
    }

    pub(crate) fn is_list(self) -> bool {
        matches!(self.node.content, Content::List(_))
    }

    pub(super) fn members(self) -> Option<&'a [Member]> {
        match &self.node.content {
            Content::Table(members) => Some(members),
            _ => None,
        }
    }

    pub(crate) fn must_be(self, what: impl Display) -> Diagnostic {
        problem!("`{}` must be {what}", self.key).at(self.span())
    }

    pub(crate) fn within<T: TryFrom<i64> + PartialOrd + Display>(
        self,
        range: RangeInclusive<T>,
    ) -> Checked<T> {
        let number = match self.node.content {
            Content::Integer(number) => Some(number),
            _ => None,
        };
        number
            .and_then(|number| T::try_from(number).ok())
            .filter(|number| range.contains(number))
            .ok_or_else(|| {
                let problem = self.must_be(format!(
                    "a whole number from {} to {}",
                    range.start(),
                    range.end()
                ));
                if self.as_str().is_some() {
                    problem.advise("write a number without quotes")
                } else {
                    problem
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
integers!(u8, u16, u32, i16, i32, i64);

/// A number with or without a fraction.
impl FromValue<'_> for f64 {
    fn from_value(value: Value) -> Checked<Self> {
        match value.node.content {
            Content::Integer(number) => Ok(number as f64),
            Content::Float(number) if number.is_finite() => Ok(number),
            _ => Err(value.must_be("a number, without quotes")),
        }
    }
}

impl FromValue<'_> for bool {
    fn from_value(value: Value) -> Checked<Self> {
        match value.node.content {
            Content::Boolean(truth) => Ok(truth),
            _ => Err(value.must_be("true or false, without quotes")),
        }
    }
}

impl<'a> FromValue<'a> for &'a str {
    fn from_value(value: Value<'a>) -> Checked<Self> {
        value
            .as_str()
            .ok_or_else(|| value.must_be("text in quotes"))
    }
}

/// A single value stands for a list of one.
impl<'a, T: FromValue<'a>> FromValue<'a> for Vec<T> {
    fn from_value(value: Value<'a>) -> Checked<Self> {
        match &value.node.content {
            Content::List(items) => items
                .iter()
                .map(|node| Value { node, ..value }.to())
                .collect(),
            _ => Ok(vec![value.to()?]),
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
