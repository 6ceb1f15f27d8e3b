//! How each type of parameter goes on the wire.

use nom::{
    IResult, Parser,
    combinator::rest,
    number::complete::{be_u8, be_u16},
};

use crate::{DateTime, Degrees, Point, Sink};

/// The type of a parameter, for code that walks the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Byte,
    Word,
    Point,
    Time,
    /// All the bytes that are left.
    Text,
}

impl Kind {
    /// Its least size in bytes.
    pub(crate) const fn size(self) -> u8 {
        match self {
            Self::Text => 0,
            Self::Byte => 1,
            Self::Word => 2,
            Self::Point => 4,
            Self::Time => 7,
        }
    }
}

pub(crate) trait Field<'a>: Sized {
    const KIND: Kind;
    fn read(input: &'a [u8]) -> IResult<&'a [u8], Self, ()>;
    fn write(self, sink: Sink<'_>);
}

impl Field<'_> for u8 {
    const KIND: Kind = Kind::Byte;

    #[inline(always)]
    fn read(input: &[u8]) -> IResult<&[u8], Self, ()> {
        input.split_first().map(|(&byte, rest)| (rest, byte)).ok_or(nom::Err::Error(()))
    }

    fn write(self, sink: Sink<'_>) {
        sink(&[self]);
    }
}

impl Field<'_> for u16 {
    const KIND: Kind = Kind::Word;

    fn read(input: &[u8]) -> IResult<&[u8], Self, ()> {
        be_u16(input)
    }

    fn write(self, sink: Sink<'_>) {
        sink(&self.to_be_bytes());
    }
}

impl Field<'_> for Degrees {
    const KIND: Kind = Kind::Word;

    fn read(input: &[u8]) -> IResult<&[u8], Self, ()> {
        be_u16.map(Self).parse(input)
    }

    fn write(self, sink: Sink<'_>) {
        self.0.write(sink);
    }
}

impl Field<'_> for Point {
    const KIND: Kind = Kind::Point;

    fn read(input: &[u8]) -> IResult<&[u8], Self, ()> {
        (be_u16, be_u16).map(|(x, y)| Self { x, y }).parse(input)
    }

    fn write(self, sink: Sink<'_>) {
        self.x.write(sink);
        self.y.write(sink);
    }
}

/// The seventh byte is the weekday, which follows from the date.
impl Field<'_> for DateTime {
    const KIND: Kind = Kind::Time;

    fn read(input: &[u8]) -> IResult<&[u8], Self, ()> {
        let (time, input) = input.split_first_chunk().ok_or(nom::Err::Error(()))?;
        be_u8.map(|_weekday| Self::from_bytes(*time)).parse(input)
    }

    fn write(self, sink: Sink<'_>) {
        sink(&self.to_bytes());
        self.weekday().write(sink);
    }
}

impl<'a> Field<'a> for &'a [u8] {
    const KIND: Kind = Kind::Text;

    fn read(input: &'a [u8]) -> IResult<&'a [u8], Self, ()> {
        rest(input)
    }

    fn write(self, sink: Sink<'_>) {
        sink(self);
    }
}
