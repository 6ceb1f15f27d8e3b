//! The keywords of the project file, each list written once for packing and unpacking.

use uarttft_image::extension::{Align, Chip};
use uarttft_image::page::Integer;
use uarttft_image::{Direction, Storage};
use uarttft_protocol::text::Encoding;

use super::{FromValue, Value, normalise};
use crate::error::Checked;

/// A value that is written as one of a few words.
pub(crate) trait Word: Copy + PartialEq + 'static {
    const WORDS: &[(&str, Self)];

    fn word(self) -> &'static str {
        Self::WORDS
            .iter()
            .find(|(_, value)| *value == self)
            .map_or("unknown", |(word, _)| word)
    }
}

impl<T: Word> FromValue<'_> for T {
    fn from_value(value: Value) -> Checked<Self> {
        let typed = normalise(value.as_str().unwrap_or_default());
        T::WORDS
            .iter()
            .find(|(word, _)| normalise(word) == typed)
            .map(|&(_, meaning)| meaning)
            .ok_or_else(|| {
                let words: Vec<_> = T::WORDS
                    .iter()
                    .map(|(word, _)| format!("{word:?}"))
                    .collect();
                value.must_be(format!("one of {}", words.join(", ")))
            })
    }
}

macro_rules! words {
    ($($name:ty { $($word:literal => $value:expr),* $(,)? })*) => {$(
        impl Word for $name {
            const WORDS: &[(&str, Self)] = &[$(($word, $value)),*];
        }
    )*};
}

/// Whether a signal is active high.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Polarity(pub(crate) bool);

/// Whether the panel takes data on the falling edge.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Edge(pub(crate) bool);

/// Whether `x` is the right edge.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Side(pub(crate) bool);

/// The controller's code for the order of the colour lines.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct ColourOrder(pub(crate) u8);

/// The number of one of the controller's built-in character sets.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Charset(pub(crate) u8);

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum FontKind {
    Smooth,
    Gb2312,
    Large,
    Controller,
}

words! {
    Direction { "up" => Self::Up, "down" => Self::Down, "left" => Self::Left, "right" => Self::Right }
    Storage { "opaque" => Self::Opaque, "keyed" => Self::Keyed, "alpha" => Self::Alpha, "jpeg" => Self::Jpeg }
    Align { "left" => Self::Left, "centre" => Self::Centre, "right" => Self::Right }
    Chip {
        "LT7689" => Self::Lt7689, "LT7688" => Self::Lt7688, "LT7680A" => Self::Lt7680A, "LT7680B" => Self::Lt7680B,
        "LT7381" => Self::Lt7381, "LT7580" => Self::Lt7580, "LT7583" => Self::Lt7583, "LT7586" => Self::Lt7586,
    }
    Integer {
        "u8" => Self::U8, "i8" => Self::I8, "high-u8" => Self::HighU8, "high-i8" => Self::HighI8,
        "u16" => Self::U16, "i16" => Self::I16, "u32" => Self::U32, "i32" => Self::I32, "i64" => Self::I64,
    }
    Polarity { "low" => Self(false), "high" => Self(true) }
    Edge { "rising" => Self(false), "falling" => Self(true) }
    Side { "left" => Self(false), "right" => Self(true) }
    ColourOrder {
        "RGB" => Self(0), "RBG" => Self(1), "GRB" => Self(2), "GBR" => Self(3), "BRG" => Self(4), "BGR" => Self(5),
    }
    Charset { "iso-8859-1" => Self(1), "iso-8859-2" => Self(2), "iso-8859-4" => Self(3), "iso-8859-5" => Self(4) }
    FontKind { "smooth" => Self::Smooth, "gb2312" => Self::Gb2312, "large" => Self::Large, "controller" => Self::Controller }
    Encoding { "utf-8" => Self::Utf8, "utf-16" => Self::Utf16, "gb2312" => Self::Gb2312 }
}
