//! Names, and the extents of variables, as a first-generation image's extension block stores them.
//! The firmware never reads these sections.

use alloc::vec::Vec;

use uarttft_protocol::{Opcode, text::Encoding, variable::typed};

use crate::{extension::kind::NOTES, page::Integer};

/// The section with the names of what is not an entry. Each is its length (one byte, counting
/// itself), a [`Thing`], a `u16`, then UTF-8.
pub const OTHER_NAMES: u8 = NOTES.start;

/// The section with an [`Extent`] for each variable.
pub const EXTENTS: u8 = NOTES.start + 1;

/// The most bytes in a name.
pub const MAX_NAME: usize = 64;

/// What a project declares of a variable. It is stored as the address, the words (both `u16`) and
/// one byte for the encoding or the type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    /// Its first word.
    pub address: u16,
    /// How many words it has.
    pub words: u16,
    /// Its encoding, if the project gives one.
    pub encoding: Option<Encoding>,
    /// Its type, if the project gives one and no encoding.
    pub integer: Option<Integer>,
}

impl Extent {
    /// These have the codes from 1.
    const ENCODINGS: [Encoding; 3] = [Encoding::Utf8, Encoding::Utf16, Encoding::Gb2312];
    /// Added to an [`Integer`]'s own code, which never has this bit.
    const IS_INTEGER: u8 = 0x40;

    /// Its record.
    pub fn to_bytes(self) -> [u8; 5] {
        let ([a, b], [c, d]) = (self.address.to_be_bytes(), self.words.to_be_bytes());
        let mut codes = (1..).zip(Self::ENCODINGS);
        let encoding = codes.find_map(|(code, own)| (Some(own) == self.encoding).then_some(code));
        let integer = self.integer.map(|integer| integer as u8 | Self::IS_INTEGER);
        [a, b, c, d, encoding.or(integer).unwrap_or(0)]
    }

    /// Reads a record. A code that is not known says nothing.
    pub fn from_bytes([a, b, c, d, code]: [u8; 5]) -> Self {
        Self {
            address: u16::from_be_bytes([a, b]),
            words: u16::from_be_bytes([c, d]).max(1),
            encoding: Self::ENCODINGS
                .get(usize::from(code.wrapping_sub(1)))
                .copied(),
            integer: Integer::from_code(code ^ Self::IS_INTEGER),
        }
    }
}

/// What has a name and a number, but no opcode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Thing {
    /// A picture that `picture-at` draws.
    Image = 0,
    /// A page.
    Page = 1,
    /// A variable.
    Variable = 2,
}

impl Thing {
    /// All three.
    pub const ALL: [Self; 3] = [Self::Image, Self::Page, Self::Variable];

    /// The name of its table in the project file.
    pub fn table(self) -> &'static str {
        match self {
            Self::Image => "image",
            Self::Page => "page",
            Self::Variable => "variable",
        }
    }
}

/// Appends one name under its `key`.
pub fn write(section: &mut Vec<u8>, key: &[u8], name: &str) {
    section.push((1 + key.len() + name.len()) as u8);
    section.extend(key);
    section.extend(name.as_bytes());
}

/// The names of a section whose keys have `N` bytes. One that no project could hold reads as
/// empty, since names go on into file names and source code.
pub fn read<const N: usize>(mut section: &[u8]) -> impl Iterator<Item = ([u8; N], &str)> {
    core::iter::from_fn(move || {
        let record = section.split_off(..usize::from(*section.first()?))?;
        let (key, name) = record.get(1..)?.split_first_chunk()?;
        let name = str::from_utf8(name).ok().filter(|name| is_valid(name));
        Some((*key, name.unwrap_or_default()))
    })
}

/// Whether `name` is a word: a letter of any script, then letters, digits, `-` and `_`.
pub fn is_valid(name: &str) -> bool {
    let may_continue = |character| character == '-' || unicode_ident::is_xid_continue(character);
    name.len() <= MAX_NAME
        && name.starts_with(unicode_ident::is_xid_start)
        && name.chars().all(may_continue)
}

/// The opcode whose entries a command counts. `stop-gif` counts the GIFs, for instance.
pub fn counted_by(command: Opcode) -> Opcode {
    match command {
        Opcode::ERASE_PICTURE => Opcode::PICTURE,
        Opcode::STOP_SLIDESHOW => Opcode::SLIDESHOW,
        Opcode::STOP_GIF => Opcode::GIF,
        Opcode::STOP_SCROLL => Opcode::SCROLL,
        Opcode::REMOVE_BUTTON => Opcode::BUTTON,
        Opcode::REMOVE_AREA => Opcode::AREA,
        Opcode::REMOVE_SLIDER => Opcode::SLIDER,
        Opcode::REMOVE_RING_SLIDER => Opcode::RING_SLIDER,
        Opcode::REMOVE_KEYPAD => Opcode::KEYPAD,
        Opcode::REMOVE_KEYBOARD => Opcode::KEYBOARD,
        other => other,
    }
}

impl From<Integer> for typed::Integer {
    fn from(integer: Integer) -> Self {
        match integer {
            Integer::U8 => Self::U8,
            Integer::I8 => Self::I8,
            Integer::HighU8 => Self::HighU8,
            Integer::HighI8 => Self::HighI8,
            Integer::U16 => Self::U16,
            Integer::I16 => Self::I16,
            Integer::U32 => Self::U32,
            Integer::I32 => Self::I32,
            Integer::I64 => Self::I64,
        }
    }
}
