//! How each type of parameter goes on the wire.

use nom::{IResult, Parser};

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

/// The longest body without text: `picture-at`'s.
const LONGEST_FIXED: usize = 9;

/// The body of a command: the opcode and the parameters of fixed length, then text.
#[derive(Default)]
pub struct Body<'a> {
    fixed: heapless::Vec<u8, LONGEST_FIXED>,
    text: &'a [u8],
}

impl Body<'_> {
    pub(crate) fn write_frame(&self, sink: Sink<'_>) {
        super::write_frame(&[&self.fixed, self.text], sink);
    }
}

pub(crate) trait Field<'a>: Sized {
    const KIND: Kind;
    fn read(input: &'a [u8]) -> IResult<&'a [u8], Self, ()>;
    fn write(self, body: &mut Body<'a>);
}

/// Takes `N` bytes. nom's own parsers leave a bounds check behind, and the firmware may hold none.
fn bytes<const N: usize>(input: &[u8]) -> IResult<&[u8], [u8; N], ()> {
    let (&head, rest) = input.split_first_chunk().ok_or(nom::Err::Error(()))?;
    Ok((rest, head))
}

impl Field<'_> for u8 {
    const KIND: Kind = Kind::Byte;

    fn read(input: &[u8]) -> IResult<&[u8], Self, ()> {
        bytes(input).map(|(rest, [byte])| (rest, byte))
    }

    fn write(self, body: &mut Body<'_>) {
        // The tests encode every row of the table, so one that did not fit would be noticed.
        let _ = body.fixed.push(self);
    }
}

impl Field<'_> for u16 {
    const KIND: Kind = Kind::Word;

    fn read(input: &[u8]) -> IResult<&[u8], Self, ()> {
        bytes(input).map(|(rest, word)| (rest, u16::from_be_bytes(word)))
    }

    fn write(self, body: &mut Body<'_>) {
        let [high, low] = self.to_be_bytes();
        high.write(body);
        low.write(body);
    }
}

impl Field<'_> for Degrees {
    const KIND: Kind = Kind::Word;

    fn read(input: &[u8]) -> IResult<&[u8], Self, ()> {
        u16::read.map(Self).parse(input)
    }

    fn write(self, body: &mut Body<'_>) {
        self.0.write(body);
    }
}

impl Field<'_> for Point {
    const KIND: Kind = Kind::Point;

    fn read(input: &[u8]) -> IResult<&[u8], Self, ()> {
        (u16::read, u16::read)
            .map(|(x, y)| Self { x, y })
            .parse(input)
    }

    fn write(self, body: &mut Body<'_>) {
        self.x.write(body);
        self.y.write(body);
    }
}

/// The seventh byte is the weekday, which follows from the date.
impl Field<'_> for DateTime {
    const KIND: Kind = Kind::Time;

    fn read(input: &[u8]) -> IResult<&[u8], Self, ()> {
        (bytes, u8::read)
            .map(|(time, _weekday)| Self::from_bytes(time))
            .parse(input)
    }

    fn write(self, body: &mut Body<'_>) {
        self.to_bytes()
            .into_iter()
            .for_each(|byte| byte.write(body));
        self.weekday().write(body);
    }
}

impl<'a> Field<'a> for &'a [u8] {
    const KIND: Kind = Kind::Text;

    fn read(input: &'a [u8]) -> IResult<&'a [u8], Self, ()> {
        Ok((&[], input))
    }

    fn write(self, body: &mut Body<'a>) {
        body.text = self;
    }
}
