//! A project in the making: the tables that an image has given so far, and those it has refused.

use std::collections::BTreeMap;
use std::fmt;

use uarttft_image::Storage;
use uarttft_image::extension::Header;
use uarttft_image::map;

use crate::first::kind::{self, Id};
use crate::first::labels::Thing;
use crate::first::reader::Reader;
use crate::syntax::Fields;

/// A part of the project, or the reason why the image's record does not make one.
pub(super) type Carried<T> = Result<T, String>;

pub(super) const MEANINGLESS: &str = "it is too short, or holds a value that has no meaning";

/// A table of the project, by what it stands for in the image.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Place {
    Font(usize),
    Entry(Id),
    Variable(u16),
    Page(u8),
    /// By the numbers of its first and last pictures.
    Digits(u16, u16),
    Image(u16),
}

impl Place {
    pub(super) fn table(self) -> &'static str {
        match self {
            Self::Font(_) => "font",
            Self::Entry(id) => kind::table(id.opcode),
            Self::Variable(_) => "variable",
            Self::Page(_) => "page",
            Self::Digits(..) => "digits",
            Self::Image(_) => "image",
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Font(index) => write!(f, "font {index}"),
            Self::Entry(id) => write!(f, "{} {} ({id})", self.table(), id.nn),
            Self::Variable(address) => write!(f, "variable {address:#06X}"),
            Self::Page(number) => write!(f, "page {number}"),
            Self::Digits(first, _) => write!(f, "the digits from picture {first}"),
            Self::Image(number) => write!(f, "picture number {number}"),
        }
    }
}

/// What is left out, and why.
pub(super) type Refused = BTreeMap<Place, String>;

/// Makes a file's content. It waits to be called, since `inspect` never needs it.
type Content<'a> = Box<dyn FnOnce() -> Vec<u8> + 'a>;

pub(super) struct Draft<'a> {
    pub(super) reader: Reader<'a>,
    pub(super) refused: Refused,
    /// The entries that have not been refused.
    pub(super) names: BTreeMap<Id, &'a str>,
    pub(super) image_names: BTreeMap<u16, &'a str>,
    pub(super) tables: BTreeMap<Place, Fields>,
    pub(super) files: BTreeMap<String, Content<'a>>,
    /// What the files will take in flash.
    pub(super) bytes: usize,
    /// What is lost although no table is left out for it.
    pub(super) remarks: Vec<String>,
    pub(super) uses: Uses,
}

/// No record says how a picture is stored. Only the entries that draw it do.
#[derive(Default)]
pub(super) struct Uses {
    /// How entries read each picture, in the order of their use.
    pub(super) pictures: BTreeMap<u16, Vec<Storage>>,
    /// The same for digit sets, by their first and last pictures. `None` is one bit a pixel.
    pub(super) digits: BTreeMap<(u16, u16), Vec<Option<Storage>>>,
    /// The file for each piece of picture data, since several records may share one.
    pub(super) files: BTreeMap<(u32, u16, u16, u8), String>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(reader: Reader<'a>, refused: Refused) -> Self {
        let mut names = reader.names();
        names.retain(|&id, _| !refused.contains_key(&Place::Entry(id)));
        Self {
            reader,
            refused,
            names,
            image_names: reader.other_names(Thing::Image).collect(),
            tables: BTreeMap::new(),
            files: BTreeMap::new(),
            bytes: 0,
            remarks: Vec::new(),
            uses: Uses::default(),
        }
    }

    /// Adds the table that `make` gives, unless it has been refused.
    pub(super) fn carry(&mut self, place: Place, make: impl FnOnce(&mut Self) -> Carried<Fields>) {
        if !self.refused.contains_key(&place) {
            match make(self) {
                Ok(fields) => _ = self.tables.insert(place, fields),
                Err(reason) => _ = self.refused.insert(place, format!("{place}: {reason}")),
            }
        }
    }

    /// Adds a file for `length` bytes of the image. Records may overlap, so the sum needs a bound
    /// of its own.
    pub(super) fn file(
        &mut self,
        name: String,
        length: usize,
        content: impl FnOnce() -> Vec<u8> + 'a,
    ) -> Carried<String> {
        if self.bytes + length > Header::MAX_LENGTH as usize - 2 * map::DATA as usize {
            return Err("with it, the project would not fit the largest flash".to_owned());
        }
        self.bytes += length;
        self.files.insert(name.clone(), Box::new(content));
        Ok(name)
    }

    pub(super) fn data(&self, address: u32, length: usize) -> Carried<&'a [u8]> {
        let data = self.reader.slice(address, length);
        data.ok_or_else(|| "its data lies beyond the end of the file".to_owned())
    }

    /// How the project refers to an entry that must exist.
    pub(super) fn reference(&self, pair: impl Into<Id>) -> Carried<String> {
        let id = pair.into();
        let which = self
            .which(id)
            .ok_or_else(|| format!("it needs the entry {id}, which is missing"))?;
        Ok(format!("{} {which}", kind::table(id.opcode)))
    }

    /// An entry's name, or else its number, if the project has it.
    pub(super) fn which(&self, id: Id) -> Option<String> {
        Some(match *self.names.get(&id)? {
            "" => id.nn.to_string(),
            name => name.to_owned(),
        })
    }
}
