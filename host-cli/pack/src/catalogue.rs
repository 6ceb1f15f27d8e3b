//! What a host needs to know about an image: its entries, its names, and how its fields take text.

use std::collections::{BTreeMap, BTreeSet};

use uarttft_image::Record;
use uarttft_image::entry::Text;
use uarttft_image::extension::SmoothText;
use uarttft_protocol::Opcode;

use crate::error::{Error, mistake};
use crate::kind::{self, Id};
use crate::labels::Thing;
use crate::reader::{Format, Reader};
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

/// How a text field reads the bytes that it is sent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum TextEncoding {
    /// A smooth font.
    Utf8,
    /// ASCII, and two bytes for each character of GB2312.
    Gb2312,
    /// Two bytes for every character, so ASCII goes as its full-width form.
    Gb2312Wide,
    /// One byte for each character, in this part of ISO 8859: 1, 2, 4 or 5.
    Iso8859(u8),
}

/// The entries and names of an image.
///
/// ```
/// use uarttft_pack::{Catalogue, Opcode};
///
/// let catalogue = Catalogue::of(&uarttft_pack::demo()?.image);
/// assert_eq!(catalogue.find(Opcode::PICTURE, "home"), Some(0));
/// assert_eq!(catalogue.encode_text(Opcode::TEXT, 0, "21 °C")?, "21 °C".as_bytes());
/// # Ok::<(), uarttft_pack::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Catalogue {
    entries: Vec<Entry>,
    pub(crate) others: Vec<(Thing, u16, String)>,
    /// Each text field's encoding, and for a smooth one its place among the `alphabets`.
    fields: BTreeMap<Id, (TextEncoding, Option<usize>)>,
    alphabets: Vec<BTreeSet<char>>,
}

impl Catalogue {
    /// Reads what it can. A file that is not an image has an empty catalogue.
    pub fn of(image: &[u8]) -> Self {
        let (Format::Uarttft | Format::Stock, Ok(reader)) = (Format::of(image), Reader::new(image)) else {
            return Self::default();
        };
        let entry = |(Id { opcode, nn }, name): (Id, &str)| Entry {
            opcode,
            nn,
            name: (!name.is_empty()).then(|| name.to_owned()),
        };
        let others =
            |thing| reader.other_names(thing).map(move |(number, name)| (thing, number, name.to_owned()));
        let field = |(id, entry): (Id, Result<&[u8], _>)| {
            let mut entry = entry.ok()?;
            let field = match reader.font(id.opcode) {
                _ if reader.is_smooth(id.opcode) => {
                    (TextEncoding::Utf8, Some(SmoothText::read(&mut entry)?.font.into()))
                }
                _ if kind::is_large_text(id.opcode) => (TextEncoding::Gb2312Wide, None),
                Some(font) if font.length == 0 => {
                    let part = [1, 1, 2, 4, 5].get(usize::from(Text::read(&mut entry)?.charset));
                    (TextEncoding::Iso8859(*part.unwrap_or(&1)), None)
                }
                _ => (TextEncoding::Gb2312, None),
            };
            Some((id, field))
        };
        Self {
            entries: reader.names().into_iter().map(entry).collect(),
            others: Thing::ALL.into_iter().flat_map(others).collect(),
            fields: kind::TEXTS.iter().flat_map(|&opcode| reader.entries(opcode)).filter_map(field).collect(),
            alphabets: reader
                .smooth_fonts()
                .map(|font| reader.glyphs(font).filter_map(|glyph| char::from_u32(glyph.code)).collect())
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
        self.entries.iter().filter(move |entry| Some(entry.opcode) == kind)
    }

    /// The `nn` that `name` stands for after a command.
    pub fn find(&self, command: Opcode, name: &str) -> Option<u8> {
        self.entries_of(command).find(|entry| entry.name.as_deref() == Some(name)).map(|entry| entry.nn)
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

    fn named(&self, thing: Thing) -> impl Iterator<Item = (&str, u16)> {
        self.others
            .iter()
            .filter(move |(own, ..)| *own == thing)
            .map(|(_, number, name)| (name.as_str(), *number))
    }

    /// How a field of C0-C3 or D0-D3 takes its text, if the image has that field.
    pub fn encoding(&self, opcode: Opcode, nn: u8) -> Option<TextEncoding> {
        self.fields.get(&Id { opcode, nn }).map(|&(encoding, _)| encoding)
    }

    /// The bytes that make a field show `content`. A field that the image lacks counts as a stock one.
    ///
    /// # Errors
    /// Names the first character that the field's encoding or its smooth font lacks.
    pub fn encode_text(&self, opcode: Opcode, nn: u8, content: &str) -> Result<Vec<u8>, Error> {
        let stock = if kind::is_large_text(opcode) { TextEncoding::Gb2312Wide } else { TextEncoding::Gb2312 };
        let (encoding, font) = self.fields.get(&Id { opcode, nn }).copied().unwrap_or((stock, None));
        let alphabet = font.and_then(|font| self.alphabets.get(font));
        if let Some(absent) =
            content.chars().find(|c| *c != '\n' && alphabet.is_some_and(|alphabet| !alphabet.contains(c)))
        {
            let mistake = mistake!("the field's font has no {}", text::describe(absent));
            return Err(mistake.advise("add it to the font's `characters` in screen.toml").into());
        }
        Ok(match encoding {
            TextEncoding::Utf8 => content.into(),
            TextEncoding::Gb2312 => text::to_gb2312(content)?,
            TextEncoding::Gb2312Wide => {
                text::to_gb2312(&content.chars().map(text::full_width).collect::<String>())?
            }
            TextEncoding::Iso8859(part) => text::to_iso_8859(content, part)?,
        })
    }
}
