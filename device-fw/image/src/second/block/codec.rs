//! Between a [`Block`] and its bytes.

use alloc::{string::String, vec, vec::Vec};
use core::ops::RangeInclusive;

use super::{
    Block, Encoding, Glyphs, Header, Idle, Integer, Location, Mirror, Named, Number, POINTER, Page,
    Popup, Saved, Section, Text, Type, Variable,
    section::{IDLE, SAVED},
};
use crate::{Error, Flash, Record, extension::CRC};

// The sections that only a host reads. Each is a list.
const GLYPHS: u8 = 0x10;
const VARIABLES: u8 = 0x11;
const PAGES: u8 = 0x12;
const POPUPS: u8 = 0x13;
const LANGUAGES: u8 = 0x14;
const KEYS: u8 = 0x15;
const SOUNDS: u8 = 0x16;
const SAVED_REGISTERS: u8 = 0x17;

/// The first address that is not a plain variable.
const REGISTERS: u16 = 0x7000;

impl Block {
    /// Reads the block of an image, if it has one.
    pub fn read(flash: &mut impl Flash) -> Result<Option<Self>, Error> {
        let Some((location, header)) = Location::follow_pointer(flash)? else {
            return Ok(None);
        };
        let sections = location.sections();
        let mut bytes = vec![0; sections.len()];
        flash.read(sections.start, &mut bytes)?;
        if CRC.checksum(&bytes) != header.crc {
            return Err(Error::Checksum);
        }
        Self::decode(&bytes).map(Some).ok_or(Error::Malformed)
    }

    /// Its bytes, which may lie anywhere in an image. [`POINTER`] must lead to them.
    pub fn to_bytes(&self) -> Vec<u8> {
        let sections = self.encode();
        let header = Header {
            magic: Header::MAGIC,
            version: Header::VERSION,
            crc: CRC.checksum(&sections),
        };
        [bytes_of([header]), sections].concat()
    }

    /// Adds it to the end of a finished image, and sets the pointer.
    pub fn append_to(&self, image: &mut Vec<u8>) {
        image.resize(image.len().max(POINTER as usize + 8), 0);
        let bytes = self.to_bytes();
        let location = Location {
            address: image.len() as u32,
            length: bytes.len() as u32,
        };
        location.pointer().write_at(image, POINTER);
        image.extend(bytes);
    }

    /// What our firmware keeps while the power is off.
    pub fn saved(&self) -> Vec<Saved> {
        let kept = || self.variables.iter().filter(|variable| variable.saved);
        let variables = kept().map(|variable| Saved {
            address: variable.address,
            words: variable.kind.words(),
            tag: tag(variable),
        });
        let registers = self.saved_registers.iter().map(|&address| Saved {
            address,
            words: 1,
            tag: address.into(),
        });
        // A needle must come back where its variable is. A curve's samples are not kept.
        let mirrors = kept().flat_map(|variable| {
            let words = variable.mirrors.iter().filter(|it| it.address < REGISTERS);
            words.map(|mirror| Saved {
                address: mirror.address,
                words: 1,
                tag: tag(variable) ^ CRC.checksum(&Output::default().apart(mirror)),
            })
        });
        variables.chain(registers).chain(mirrors).collect()
    }

    fn encode(&self) -> Vec<u8> {
        let mut out = Output::default();
        // Writing the variables collects the sets of glyphs, which a reader needs first.
        let variables = out.apart(&self.variables);
        let glyphs = core::mem::take(&mut out.glyphs);
        let glyphs: Vec<_> = glyphs.iter().map(|set| set.0.to_vec()).collect();
        let sections = [
            (SAVED, bytes_of(self.saved())),
            (IDLE, bytes_of(self.idle)),
            (GLYPHS, out.apart(&glyphs)),
            (VARIABLES, variables),
            (PAGES, out.apart(&self.pages)),
            (POPUPS, out.apart(&self.popups)),
            (LANGUAGES, out.apart(&self.languages)),
            (KEYS, out.apart(&self.keys)),
            (SOUNDS, out.apart(&self.sounds)),
            (SAVED_REGISTERS, out.apart(&self.saved_registers)),
        ];
        for (kind, bytes) in sections {
            let length = bytes.len() as u32;
            out.bytes.extend(bytes_of([Section { kind, length }]));
            out.bytes.extend(bytes);
        }
        out.bytes
    }

    fn decode(mut rest: &[u8]) -> Option<Self> {
        let (mut block, mut glyphs) = (Self::default(), Vec::new());
        while !rest.is_empty() {
            let Section { kind, length } = Record::read(&mut rest)?;
            let mut bytes = rest.split_off(..length as usize)?;
            let input = &mut Input {
                bytes,
                glyphs: &glyphs,
            };
            match kind {
                IDLE => block.idle = Idle::read(&mut bytes),
                GLYPHS => {
                    let sets: Vec<Vec<_>> = Field::take(input)?;
                    glyphs = sets.into_iter().map(|set| Glyphs(set.into())).collect();
                }
                VARIABLES => block.variables = Field::take(input)?,
                PAGES => block.pages = Field::take(input)?,
                POPUPS => block.popups = Field::take(input)?,
                LANGUAGES => block.languages = Field::take(input)?,
                KEYS => block.keys = Field::take(input)?,
                SOUNDS => block.sounds = Field::take(input)?,
                SAVED_REGISTERS => block.saved_registers = Field::take(input)?,
                _ => {}
            }
        }
        Some(block)
    }
}

/// A hash of all that gives a stored value its meaning, or makes it valid.
fn tag(variable: &Variable) -> u32 {
    let mut kind = variable.kind.clone();
    if let Type::Text(text) = &mut kind {
        text.glyphs = None;
    }
    let mut out = Output::default();
    variable.name.put(&mut out);
    kind.put(&mut out);
    CRC.checksum(&out.bytes)
}

fn bytes_of(records: impl IntoIterator<Item = impl Record>) -> Vec<u8> {
    let mut bytes = Vec::new();
    for record in records {
        record.write(&mut |piece| bytes.extend_from_slice(piece));
    }
    bytes
}

#[derive(Default)]
struct Output {
    bytes: Vec<u8>,
    /// Many variables share one font, so each set is stored once and referred to by its place.
    glyphs: Vec<Glyphs>,
}

impl Output {
    /// The bytes of one field, kept out of the output.
    fn apart(&mut self, field: &impl Field) -> Vec<u8> {
        let start = self.bytes.len();
        field.put(self);
        self.bytes.split_off(start)
    }

    /// Writes a length, then what `fill` writes.
    fn measured(&mut self, fill: impl FnOnce(&mut Self)) {
        let start = self.bytes.len();
        0u32.put(self);
        fill(self);
        let length = (self.bytes.len() - start - u32::SIZE) as u32;
        length.write_at(&mut self.bytes, start as u32);
    }
}

struct Input<'a> {
    bytes: &'a [u8],
    glyphs: &'a [Glyphs],
}

impl Input<'_> {
    /// Takes a length and that many bytes.
    fn measured(&mut self) -> Option<Self> {
        let length = u32::take(self)?;
        Some(Self {
            bytes: self.bytes.split_off(..length as usize)?,
            glyphs: self.glyphs,
        })
    }
}

/// A value in one of the host's sections. Unlike a [`Record`], it may have any size.
trait Field: Sized {
    fn put(&self, out: &mut Output);
    fn take(input: &mut Input<'_>) -> Option<Self>;
}

macro_rules! fixed {
    ($($type:ty),*) => {$(
        impl Field for $type {
            fn put(&self, out: &mut Output) {
                self.write(&mut |piece| out.bytes.extend_from_slice(piece));
            }

            fn take(input: &mut Input<'_>) -> Option<Self> {
                Record::read(&mut input.bytes)
            }
        }
    )*};
}
fixed!(bool, u8, u16, u32, i32, Integer, Encoding);

/// Each struct starts with its length, so that a later release can add fields at its end.
macro_rules! structs {
    ($($name:ident { $($field:ident),* })*) => {$(
        impl Field for $name {
            fn put(&self, out: &mut Output) {
                out.measured(|out| { $(self.$field.put(out);)* });
            }

            fn take(input: &mut Input<'_>) -> Option<Self> {
                let own = &mut input.measured()?;
                Some(Self { $($field: Field::take(own)?),* })
            }
        }
    )*};
}
structs! {
    Variable { name, address, kind, mirrors, refresh, saved }
    Number { integer, decimals, unit, range }
    Text { length, words, encoding, glyphs }
    Mirror { address, from, to }
    Page { name, number, copies }
    Popup { name, open, close, copies }
    Named { name, number }
}

impl Field for i64 {
    fn put(&self, out: &mut Output) {
        out.bytes.extend(self.to_be_bytes());
    }

    fn take(input: &mut Input<'_>) -> Option<Self> {
        Record::read(&mut input.bytes).map(Self::from_be_bytes)
    }
}

impl Field for String {
    fn put(&self, out: &mut Output) {
        out.measured(|out| out.bytes.extend(self.as_bytes()));
    }

    fn take(input: &mut Input<'_>) -> Option<Self> {
        str::from_utf8(input.measured()?.bytes).ok().map(Into::into)
    }
}

impl<T: Field> Field for Vec<T> {
    fn put(&self, out: &mut Output) {
        out.measured(|out| self.iter().for_each(|item| item.put(out)));
    }

    fn take(input: &mut Input<'_>) -> Option<Self> {
        let own = &mut input.measured()?;
        core::iter::from_fn(|| (!own.bytes.is_empty()).then(|| T::take(own))).collect()
    }
}

impl<T: Field> Field for Option<T> {
    fn put(&self, out: &mut Output) {
        self.is_some().put(out);
        self.iter().for_each(|value| value.put(out));
    }

    fn take(input: &mut Input<'_>) -> Option<Self> {
        match bool::take(input)? {
            true => T::take(input).map(Some),
            false => Some(None),
        }
    }
}

impl<T: Field> Field for [T; 2] {
    fn put(&self, out: &mut Output) {
        self.iter().for_each(|item| item.put(out));
    }

    fn take(input: &mut Input<'_>) -> Option<Self> {
        Some([T::take(input)?, T::take(input)?])
    }
}

impl<T: Field> Field for RangeInclusive<T> {
    fn put(&self, out: &mut Output) {
        self.start().put(out);
        self.end().put(out);
    }

    fn take(input: &mut Input<'_>) -> Option<Self> {
        Some(T::take(input)?..=T::take(input)?)
    }
}

impl Field for Glyphs {
    fn put(&self, out: &mut Output) {
        let known = out.glyphs.iter().position(|set| set == self);
        let place = known.unwrap_or_else(|| {
            out.glyphs.push(self.clone());
            out.glyphs.len() - 1
        });
        (place as u16).put(out);
    }

    fn take(input: &mut Input<'_>) -> Option<Self> {
        let place = u16::take(input)?;
        input.glyphs.get(usize::from(place)).cloned()
    }
}

impl Field for Type {
    fn put(&self, out: &mut Output) {
        let (code, details) = match self {
            Self::Number(number) => (0, out.apart(number)),
            Self::Bool => (1, Vec::new()),
            Self::Choice(choices) => (2, out.apart(choices)),
            Self::Text(text) => (3, out.apart(text)),
        };
        out.bytes.push(code);
        out.bytes.extend(details);
    }

    fn take(input: &mut Input<'_>) -> Option<Self> {
        match u8::take(input)? {
            0 => Field::take(input).map(Self::Number),
            1 => Some(Self::Bool),
            2 => Field::take(input).map(Self::Choice),
            3 => Field::take(input).map(Self::Text),
            _ => None,
        }
    }
}
