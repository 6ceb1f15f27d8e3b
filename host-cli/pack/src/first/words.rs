//! The keywords of the project file, each list written once for packing and unpacking.

use uarttft_image::extension::Align;
use uarttft_image::page::Integer;
use uarttft_image::{Direction, Parity, Storage};
use uarttft_protocol::text::Encoding;

use super::model::FontKind;
use crate::syntax::words;

/// Whether `x` is the right edge.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Side(pub(crate) bool);

/// The number of one of the controller's built-in character sets.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Charset(pub(crate) u8);

words! {
    Direction { "up" => Self::Up, "down" => Self::Down, "left" => Self::Left, "right" => Self::Right }
    Storage { "opaque" => Self::Opaque, "keyed" => Self::Keyed, "alpha" => Self::Alpha, "jpeg" => Self::Jpeg }
    Align { "left" => Self::Left, "centre" => Self::Centre, "right" => Self::Right }
    Integer {
        "u8" => Self::U8, "i8" => Self::I8, "high-u8" => Self::HighU8, "high-i8" => Self::HighI8,
        "u16" => Self::U16, "i16" => Self::I16, "u32" => Self::U32, "i32" => Self::I32, "i64" => Self::I64,
    }
    Parity { "none" => Self::None, "even" => Self::Even, "odd" => Self::Odd }
    Side { "left" => Self(false), "right" => Self(true) }
    Charset { "iso-8859-1" => Self(1), "iso-8859-2" => Self(2), "iso-8859-4" => Self(3), "iso-8859-5" => Self(4) }
    FontKind { "smooth" => Self::Smooth, "gb2312" => Self::Gb2312, "large" => Self::Large, "controller" => Self::Controller }
    Encoding { "utf-8" => Self::Utf8, "utf-16" => Self::Utf16, "gb2312" => Self::Gb2312 }
}
