//! From an image back to a project.

mod assets;
mod entries;
mod fonts;
mod pages;
mod shapes;

use std::collections::BTreeMap;
use std::fmt::{self, Write};

use uarttft_image::extension::{self, Chip, Section, kind as section};
use uarttft_image::map::Module;
use uarttft_image::page::{Link, NO_PAGE};
use uarttft_image::{Layout, Record};
use uarttft_protocol::Opcode;

use self::assets::Assets;
use crate::files::PROJECT_FILE;
use crate::first::compile::settings::FORMAT;
use crate::first::kind::{self, Id};
use crate::first::reader::Reader;
use crate::limits::Bytes;
use crate::panel::{DEFAULT_FLASH, Panel};
use crate::syntax::Fields;
use crate::{Error, FlashMap, Options, Unpacked, first::labels, hex, pack_sources};

/// How often the project is packed on trial, each time without what the time before refused.
const TRIALS: usize = 24;

/// A part of the project, or the reason why the image's record does not make one.
type Carried<T> = Result<T, String>;

pub(crate) fn unpack(reader: Reader) -> Result<Unpacked, Error> {
    let mut trial = Trial::default();
    let (mut unpacked, mut lines) = Project::read(reader, &mut trial).with_files();
    for _ in 0..TRIALS {
        let Err(error) = pack_sources(&unpacked.sources(), Options::default()) else {
            return Ok(unpacked);
        };
        let refused = error.diagnostics().iter().filter_map(|problem| {
            Some((
                *lines.range(..=problem.line()?).next_back()?.1,
                problem.message().to_owned(),
            ))
        });
        let before = trial.refused.len();
        if !trial.off_screen
            && error.diagnostics().iter().any(|problem| {
                problem
                    .message()
                    .contains(crate::first::compile::OFF_SCREEN)
            })
        {
            trial.off_screen = true;
        } else {
            trial
                .refused
                .extend(refused.filter(|(place, _)| *place != Place::Settings));
            if trial.refused.len() == before {
                break;
            }
        }
        (unpacked, lines) = Project::read(reader, &mut trial).with_files();
    }
    if let Err(error) = pack_sources(&unpacked.sources(), Options::default()) {
        let error = error.to_string();
        unpacked.lost.push(format!(
            "the project needs mending before it packs: {}",
            error.lines().next().unwrap_or_default()
        ));
    }
    Ok(unpacked)
}

/// An image's tables, one on each line, and what is damaged in it.
pub(crate) fn outline(reader: Reader) -> (String, Vec<String>) {
    let project = Project::read(reader, &mut Trial::default());
    let mut out = String::new();
    for (place, fields) in project
        .tables
        .iter()
        .filter(|(place, _)| matches!(place, Place::Entry(_) | Place::Page(_) | Place::Variable(_)))
    {
        let id = if let Place::Entry(id) = place {
            id.to_string()
        } else {
            String::new()
        };
        let _ = writeln!(out, "{id:5}  {:14} {}", place.table(), fields.line());
    }
    (out, project.trial.refused.values().cloned().collect())
}

/// A table of the project, by what it stands for in the image.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Settings,
    Font(usize),
    Entry(Id),
    Variable(u16),
    Page(u8),
    /// By the numbers of its first and last pictures.
    Digits(u16, u16),
    Image(u16),
}

impl Place {
    fn table(self) -> &'static str {
        match self {
            Self::Settings => "panel",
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
            Self::Settings => write!(f, "the settings"),
            Self::Font(index) => write!(f, "font {index}"),
            Self::Entry(id) => write!(f, "{} {} ({id})", self.table(), id.nn),
            Self::Variable(address) => write!(f, "variable {address:#06X}"),
            Self::Page(number) => write!(f, "page {number}"),
            Self::Digits(first, _) => write!(f, "the digits from picture {first}"),
            Self::Image(number) => write!(f, "picture number {number}"),
        }
    }
}

/// What earlier attempts have taught.
#[derive(Default, Clone)]
struct Trial {
    off_screen: bool,
    /// What is left out, and why.
    refused: BTreeMap<Place, String>,
}

/// One attempt at a project.
struct Project<'a> {
    reader: Reader<'a>,
    trial: Trial,
    names: BTreeMap<Id, &'a str>,
    image_names: BTreeMap<u16, &'a str>,
    assets: Assets<'a>,
    tables: BTreeMap<Place, Fields>,
}

impl<'a> Project<'a> {
    /// What refers to a table that is left out must go too, so this reads until nothing more is.
    fn read(reader: Reader<'a>, trial: &mut Trial) -> Self {
        loop {
            let mut names = reader.names();
            names.retain(|&id, _| !trial.refused.contains_key(&Place::Entry(id)));
            let mut project = Self {
                reader,
                trial: trial.clone(),
                names,
                image_names: reader.other_names(labels::Thing::Image).collect(),
                assets: Assets::default(),
                tables: BTreeMap::new(),
            };
            project.fonts();
            project.entries();
            project.variables_and_pages();
            project.pictures();
            if project.trial.refused.len() == trial.refused.len() {
                return project;
            }
            *trial = project.trial;
        }
    }

    /// Adds the table that `make` gives, unless it has been refused.
    fn carry(&mut self, place: Place, make: impl FnOnce(&mut Self) -> Carried<Fields>) {
        if !self.trial.refused.contains_key(&place) {
            match make(self) {
                Ok(fields) => drop(self.tables.insert(place, fields)),
                Err(reason) => drop(
                    self.trial
                        .refused
                        .insert(place, format!("{place}: {reason}")),
                ),
            }
        }
    }

    /// The files, and the line on which each table starts.
    fn with_files(self) -> (Unpacked, BTreeMap<usize, Place>) {
        let lost: Vec<_> = self
            .reader
            .damage()
            .into_iter()
            .chain(self.trial.refused.values().cloned())
            .chain(self.unknowns())
            .collect();
        let mut out = String::new();
        for loss in &lost {
            let _ = writeln!(
                out,
                "# Not carried over: {}",
                loss.replace(char::is_control, " ")
            );
        }
        out += &self.settings();
        let (mut lines, mut line) = (BTreeMap::from([(1, Place::Settings)]), out.lines().count());
        for (&place, fields) in &self.tables {
            let comment = if let Place::Entry(id) = place {
                format!(" # {id}")
            } else {
                String::new()
            };
            let table = format!("\n[[{}]]{comment}\n{}", place.table(), fields.block());
            lines.insert(line + 2, place);
            line += table.lines().count();
            out += &table;
        }
        let mut files = vec![(PROJECT_FILE.to_owned(), out.into_bytes())];
        files.extend(
            self.assets
                .files
                .into_iter()
                .map(|(name, content)| (name, content())),
        );
        (Unpacked { files, lost }, lines)
    }

    fn settings(&self) -> String {
        let Reader { module, header, .. } = self.reader;
        let (usual, link) = (Module::DEFAULT, self.reader.link());
        let has = |opcode| self.names.contains_key(&Id { opcode, nn: 0 });
        let project = Fields::default()
            .set("format", FORMAT)
            .unless("allow_off_screen", self.trial.off_screen, false)
            .set_if(
                has(Opcode::PICTURE) && !has(Opcode::MACRO),
                "power_on_macro",
                false,
            );
        let spare = |module: Module| {
            hex::format(
                &[&module.head[..], &module.middle, &module.tail].concat(),
                " ",
            )
        };
        let panel = Panel {
            size: module.size,
            horizontal: module.horizontal,
            vertical: module.vertical,
            falling_edge: module.falling_edge,
            hsync_high: module.hsync_high,
            vsync_high: module.vsync_high,
            de_high: module.de_high,
            colour_order: module.colour_order,
            chip: header.map_or(Chip::Lt7689, |header| header.chip),
            flash: if self.assets.bytes > DEFAULT_FLASH as usize / 16 * 15 {
                2 * DEFAULT_FLASH
            } else {
                DEFAULT_FLASH
            },
        };
        let panel = panel
            .fields()
            .unless("vendor_bytes", spare(module), spare(usual));
        let link = Fields::default()
            .unless(
                "baud",
                module.baud_rate().unwrap_or(0),
                usual.baud_rate().unwrap_or(0),
            )
            .unless("modbus", link.modbus_unit, 0)
            .unless(
                "header",
                hex::format(&link.header, " "),
                hex::format(&Link::DEFAULT.header, " "),
            )
            .unless("crc", link.crc, true)
            .unless("acknowledge", link.acknowledge, true)
            .set_if(
                link.start_page != NO_PAGE
                    && self.tables.contains_key(&Place::Page(link.start_page)),
                "start_page",
                link.start_page,
            );
        let tables = [("project", project), ("panel", panel), ("link", link)];
        let blocks = tables
            .iter()
            .filter(|(_, fields)| !fields.is_empty())
            .map(|(name, fields)| format!("[{name}]\n{}", fields.block()));
        blocks.collect::<Vec<_>>().join("\n")
    }

    /// What the image holds that a project has no words for.
    fn unknowns(&self) -> Vec<String> {
        let reader = self.reader;
        let is_unknown = |&opcode: &Opcode| Layout::of(opcode.0).is_none() || kind::is_ours(opcode);
        let lists = (0x80..=0xFF)
            .map(Opcode)
            .filter(is_unknown)
            .filter_map(|opcode| Some((opcode.0, reader.stock_list(opcode)?.count)));
        let lists = lists.map(|(opcode, count)| {
            format!("{count} entries of opcode {opcode:02X}, whose layout is not known")
        });
        let sections = (0..reader.header.map_or(0, |header| header.sections.into())).filter_map(
            |index: u32| {
                reader.record::<Section>(extension::SECTIONS + index * Section::SIZE as u32)
            },
        );
        let is_known = |kind: u8| {
            matches!(
                kind,
                section::NAMES..=section::LINK | labels::OTHER_NAMES | labels::EXTENTS
            ) || kind::is_ours(Opcode(kind))
                || reader.is_smooth(Opcode(kind))
        };
        let sections = sections
            .filter(|section| !is_known(section.kind))
            .map(|section| {
                format!(
                    "the extension's section {:02X}, which this release does not know",
                    section.kind
                )
            });
        let strays = FlashMap::of(reader.bytes)
            .strays(reader.bytes)
            .into_iter()
            .take(8);
        let strays = strays.map(|(address, length)| {
            format!(
                "{} at {address:X}h, which no table points to",
                Bytes(length as u64)
            )
        });
        lists
            .chain(sections)
            .chain(strays)
            .chain(self.assets.remarks.iter().cloned())
            .collect()
    }
}
