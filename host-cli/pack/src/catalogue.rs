//! What a host needs to know about an image: its entries, its names, and how its fields take text.

use std::collections::{BTreeMap, BTreeSet};

use uarttft_image::Record;
use uarttft_image::entry::Text;
use uarttft_image::extension::SmoothText;
use uarttft_image::page::{Binding, Widget};
use uarttft_protocol::Opcode;
use uarttft_protocol::text::{Encoding, Project, Subject};

use crate::first::kind::{self, Id};
use crate::first::labels::{Extent, Thing};
use crate::first::reader::{Format, Reader};
use crate::text;

/// Something that a command runs or picks by its `nn`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The command. Sounds are under B8, and cursors, which count from 1, under 87.
    pub opcode: Opcode,
    /// Its number.
    pub nn: u8,
    /// Its name in the project. The vendor's images have none.
    pub name: Option<String>,
}

impl Entry {
    /// The name of its table in the project file.
    pub fn kind(&self) -> &'static str {
        kind::table(self.opcode)
    }
}

/// The entries and names of an image.
///
/// ```
/// use uarttft_pack::{Catalogue, Opcode};
///
/// let catalogue = Catalogue::of(&uarttft_pack::demo()?.image);
/// assert_eq!(catalogue.find(Opcode::PICTURE, "home"), Some(0));
/// assert!(catalogue.variables().any(|variable| variable == ("pump", 3002)));
/// # Ok::<(), uarttft_pack::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Catalogue {
    entries: Vec<Entry>,
    others: Vec<(Thing, u16, String)>,
    /// Each text field's encoding, and for a smooth one its place among the `alphabets`.
    fields: BTreeMap<Id, (Encoding, Option<usize>)>,
    alphabets: Vec<BTreeSet<char>>,
    /// For each slot with a stock font, the codes that have ink.
    codes: BTreeMap<Opcode, BTreeSet<[u8; 2]>>,
    bindings: Vec<Binding>,
    extents: BTreeMap<u16, Extent>,
}

impl Catalogue {
    /// Reads what it can. A file that is not an image has an empty catalogue.
    pub fn of(image: &[u8]) -> Self {
        let (Format::Uarttft | Format::Stock, Ok(reader)) = (Format::of(image), Reader::new(image))
        else {
            return Self::default();
        };
        let entry = |(Id { opcode, nn }, name): (Id, &str)| Entry {
            opcode,
            nn,
            name: (!name.is_empty()).then(|| name.to_owned()),
        };
        let others = |thing| {
            reader
                .other_names(thing)
                .map(move |(number, name)| (thing, number, name.to_owned()))
        };
        let inked = |glyphs: Vec<([u8; 2], &[u8])>| {
            glyphs
                .into_iter()
                .filter(|(_, bits)| bits.iter().any(|&byte| byte != 0))
                .map(|(code, _)| code)
                .collect()
        };
        let field = |(id, entry): (Id, Result<&[u8], _>)| {
            let mut entry = entry.ok()?;
            let field = match reader.font(id.opcode) {
                _ if reader.is_smooth(id.opcode) => (
                    Encoding::Utf8,
                    Some(SmoothText::read(&mut entry)?.font.into()),
                ),
                _ if kind::is_large_text(id.opcode) => (Encoding::Gb2312Wide, None),
                Some(font) if font.length == 0 => match Text::read(&mut entry)?.charset {
                    2 => (Encoding::Iso8859_2, None),
                    3 => (Encoding::Iso8859_4, None),
                    4 => (Encoding::Iso8859_5, None),
                    _ => (Encoding::Iso8859_1, None),
                },
                _ => (Encoding::Gb2312, None),
            };
            Some((id, field))
        };
        Self {
            entries: reader.names().into_iter().map(entry).collect(),
            others: Thing::ALL.into_iter().flat_map(others).collect(),
            fields: kind::TEXTS
                .iter()
                .flat_map(|&opcode| reader.entries(opcode))
                .filter_map(field)
                .collect(),
            codes: kind::TEXTS
                .iter()
                .filter_map(|&opcode| Some((opcode, inked(reader.stock_glyphs(opcode)?))))
                .collect(),
            bindings: reader.bindings().flatten().collect(),
            extents: reader.extents(),
            alphabets: reader
                .smooth_fonts()
                .map(|font| {
                    reader
                        .glyphs(font)
                        .filter_map(|glyph| char::from_u32(glyph.code))
                        .collect()
                })
                .collect(),
        }
    }

    /// Every entry, by opcode and number.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The entries that a command's `nn` counts. For `stop-gif` those are the GIFs, for instance.
    pub fn entries_of(&self, command: Opcode) -> impl Iterator<Item = &Entry> {
        let kind = kind::counted_by(command);
        self.entries
            .iter()
            .filter(move |entry| Some(entry.opcode) == kind)
    }

    /// The `nn` that `name` stands for after a command.
    pub fn find(&self, command: Opcode, name: &str) -> Option<u8> {
        self.entries_of(command)
            .find(|entry| entry.name.as_deref() == Some(name))
            .map(|entry| entry.nn)
    }

    /// The named `[[image]]`s, each with the picture number that `8F` takes.
    pub fn images(&self) -> impl Iterator<Item = (&str, u16)> {
        self.named(Thing::Image)
    }

    /// The named pages, each with its number.
    pub fn pages(&self) -> impl Iterator<Item = (&str, u16)> {
        self.named(Thing::Page)
    }

    /// The named variables, each with its address.
    pub fn variables(&self) -> impl Iterator<Item = (&str, u16)> {
        self.named(Thing::Variable)
    }

    pub(crate) fn named(&self, thing: Thing) -> impl Iterator<Item = (&str, u16)> {
        self.others
            .iter()
            .filter(move |(own, ..)| *own == thing)
            .map(|(_, number, name)| (name.as_str(), *number))
    }
}

/// Lets the text form take names, and pick each text's encoding.
impl Project for Catalogue {
    fn names(&self, subject: Subject) -> Vec<(&str, u16)> {
        match subject {
            Subject::Entry(command) => self
                .entries_of(command)
                .filter_map(|entry| Some((entry.name.as_deref()?, entry.nn.into())))
                .collect(),
            Subject::Image => self.images().collect(),
            Subject::Page => self.pages().collect(),
            Subject::Variable => self.variables().collect(),
            _ => Vec::new(),
        }
    }

    fn field_encoding(&self, opcode: Opcode, nn: u8) -> Option<Encoding> {
        self.fields
            .get(&Id { opcode, nn })
            .map(|&(encoding, _)| encoding)
    }

    fn field_has(&self, opcode: Opcode, nn: u8, character: char) -> bool {
        let is_stored = || {
            self.codes
                .get(&opcode)
                .zip(text::gb2312_code(character))
                .is_none_or(|(codes, code)| codes.contains(&code))
        };
        match self.fields.get(&Id { opcode, nn }) {
            _ if character == '\n' => true,
            Some(&(_, Some(font))) => self
                .alphabets
                .get(font)
                .is_none_or(|alphabet| alphabet.contains(&character)),
            Some((Encoding::Gb2312, _)) => {
                character.is_ascii() || text::is_blank(character) || is_stored()
            }
            Some((Encoding::Gb2312Wide, _)) => text::is_blank(character) || is_stored(),
            _ => true,
        }
    }

    fn variable_encoding(&self, address: u16) -> Option<Encoding> {
        let bound = self
            .bindings
            .iter()
            .filter(|binding| binding.variable == address)
            .find_map(|binding| match binding.widget {
                Widget::Text { utf16: true, .. } => Some(Encoding::Utf16),
                Widget::Text { field, .. } => self.field_encoding(Opcode(field.opcode), field.nn),
                Widget::QrCode { .. } => Some(Encoding::Utf8),
                _ => None,
            });
        bound.or_else(|| {
            Some(
                self.extents
                    .get(&address)?
                    .encoding
                    .unwrap_or(Encoding::Utf8),
            )
        })
    }

    fn variable_words(&self, address: u16) -> Option<u16> {
        self.extents.get(&address).map(|extent| extent.words)
    }
}
