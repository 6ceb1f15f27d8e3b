//! Variables, and the pages that bind them to widgets.

use std::ops::RangeInclusive;

use uarttft_image::Point;
use uarttft_image::page::{self as record, Integer, Limits};
use uarttft_protocol::text::Encoding;
use uarttft_protocol::variable::typed;

use super::artwork::Artwork;
use super::origin::Declared;
use crate::first::kind::Id;

#[derive(Clone, Default)]
pub(crate) struct Variable {
    /// Empty if it has none.
    pub(crate) name: String,
    pub(crate) address: u16,
    pub(crate) words: u16,
    pub(crate) integer: Option<Integer>,
    pub(crate) encoding: Option<Encoding>,
    /// The words that it starts with.
    pub(crate) initial: Vec<u16>,
    /// The same, if it was given as a number.
    pub(crate) number: Option<i64>,
    /// The same, if it was given as text.
    pub(crate) text: String,
    /// The values that the host keeps it to, if the project says.
    pub(crate) range: Option<RangeInclusive<i64>>,
}

/// The values that a type can hold.
pub(crate) fn range_of(integer: Integer) -> RangeInclusive<i64> {
    typed::Integer::from(integer).range()
}

pub(crate) struct Page {
    pub(crate) number: u8,
    /// Empty if it has none.
    pub(crate) name: String,
    /// The entry that draws its background.
    pub(crate) show: Id,
    pub(crate) bindings: Vec<Declared<Binding>>,
}

pub(crate) struct Binding {
    /// Its address is `NO_VARIABLE` if the widget has none.
    pub(crate) variable: Variable,
    pub(crate) report: bool,
    /// A widget without a type of its own reads the word as unsigned.
    pub(crate) unsigned: bool,
    pub(crate) widget: Widget,
}

pub(crate) enum Widget {
    /// One that needs no pictures of its own.
    Record(record::Widget),
    Icons {
        icons: Vec<Artwork>,
        at: Point,
        limits: Limits,
    },
    /// The pictures are that for 1, and perhaps that for 0.
    Bit {
        bit: u8,
        pictures: Vec<Artwork>,
        at: Point,
    },
}

impl Widget {
    /// The values that it spans, if it has a `min` and a `max`.
    pub(crate) fn limits(&self) -> Option<Limits> {
        match *self {
            Self::Icons { limits, .. }
            | Self::Record(
                record::Widget::Bar { limits, .. }
                | record::Widget::Ring { limits, .. }
                | record::Widget::Needle { limits, .. }
                | record::Widget::Curve { limits, .. }
                | record::Widget::Step { limits, .. }
                | record::Widget::Slider { limits, .. }
                | record::Widget::Keypad { limits, .. },
            ) => Some(limits),
            _ => None,
        }
    }
}
