//! What a host needs to know about an image: its entries, its names, and how its fields take text.

use uarttft_image::manifest::Manifest;
use uarttft_protocol::Opcode;
use uarttft_protocol::text::{Project, Subject};

use crate::export;
use crate::first::kind::{self, Id};
use crate::first::reader::Reader;
use crate::format::Format;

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
    /// Where a touch control is: a button, an area, an icon, a slider's track, a ring slider's
    /// circle, or all the keys of a keypad or keyboard.
    pub area: Option<uarttft_image::Area>,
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
    manifest: Manifest,
}

impl Catalogue {
    /// Reads what it can. A file that is not an image has an empty catalogue.
    pub fn of(image: &[u8]) -> Self {
        let entry = |reader, (Id { opcode, nn }, name): (Id, &str)| Entry {
            opcode,
            nn,
            name: (!name.is_empty()).then(|| name.to_owned()),
            area: crate::first::controls::area(reader, Id { opcode, nn }),
        };
        let entries = match (Format::of(image), Reader::new(image)) {
            (Format::Uarttft | Format::Stock, Ok(reader)) => {
                let names = reader.names().into_iter();
                names.map(|named| entry(reader, named)).collect()
            }
            _ => Vec::new(),
        };
        let manifest = Manifest::of(image);
        Self { entries, manifest }
    }

    /// The types, encodings and link settings.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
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
        self.named(Subject::Image)
    }

    /// The named pages, each with its number.
    pub fn pages(&self) -> impl Iterator<Item = (&str, u16)> {
        self.named(Subject::Page)
    }

    /// The named variables, each with its address.
    pub fn variables(&self) -> impl Iterator<Item = (&str, u16)> {
        self.named(Subject::Variable)
    }

    /// Each name once, though a page's name also stands for its copies.
    pub(crate) fn named(&self, subject: Subject) -> impl Iterator<Item = (&str, u16)> {
        let mut seen = std::collections::HashSet::new();
        let names = self.manifest.names(subject).into_iter();
        names.filter(move |&(name, _)| seen.insert(name))
    }

    /// A Rust module with a constant for each name.
    ///
    /// For a page project these are [typed](uarttft_protocol::variable::typed), and an enum
    /// `Report` says what the user did. For format 1 they are numbers: `picture::HOME`,
    /// `variable::FLOW`.
    pub fn rust_module(&self) -> String {
        export::rust_module(&self.manifest, self.named_entries())
    }

    /// A C header with a constant for each name: `SCREEN_PICTURE_HOME`, `SCREEN_VARIABLE_FLOW`.
    ///
    /// For a page project it also has the functions that build and parse frames.
    pub fn c_header(&self) -> String {
        export::c_header(&self.manifest, self.named_entries())
    }

    fn named_entries(&self) -> impl Iterator<Item = export::Entry<'_>> {
        let entries = self.entries.iter();
        entries.filter_map(|entry| Some((entry.kind(), entry.name.as_deref()?, entry.nn)))
    }
}

/// Lets the text form take names and real values, and pick each text's encoding.
impl Project for Catalogue {
    fn names(&self, subject: Subject) -> Vec<(&str, u16)> {
        self.manifest.names(subject)
    }

    fn inner(&self) -> Option<&dyn Project> {
        Some(&self.manifest)
    }
}
