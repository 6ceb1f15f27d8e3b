//! Reads an image that may be anyone's, and damaged, into a design.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt::Display as Text;
use std::ops::Range;

use uarttft_image::second::block::Location;
use uarttft_image::second::display::DisplayRecord;
use uarttft_image::second::touch::TouchRecord;
use uarttft_image::second::{
    self as format, Checksums, Directory, Display, HEADER_SIZE, LanguageItem, PixelFormat, Record,
    Settings, Span, Table, Touch, U24, VARIABLES_SIZE, Verdict,
};

use super::design::{Body, Data, Design, DisplayItem, Frame, Page, Picture, Pixels, TouchItem};
use super::icons;
use super::write::BLOCK_POINTER;
use crate::diagnostic::{Checked, problem};

/// Pages and icons are numbered with 16 bits, fonts with 8.
const MOST_ENTRIES: u32 = 0xFFFF;
/// Entries may share data, so a small file can describe a huge design. Reading stops at this many bytes
/// more than the file has.
const BUDGET: usize = 128 << 20;
/// What a record or a table's entry is taken to cost of that budget.
const ENTRY_COST: usize = 256;
/// An unknown region keeps this much of the erased flash that follows it.
const PADDING: usize = 256;

/// What an image holds.
pub(crate) struct Contents {
    pub(crate) design: Design,
    /// What could not be read, a line each. The design has a gap in each such place.
    pub(crate) damage: Vec<String>,
    /// Every stretch of the file that has a meaning, and what it holds.
    pub(crate) pieces: Vec<(Range<usize>, &'static str)>,
    /// The `front` icons of [joined](icons::joined) pairs that do not lie together.
    pub(crate) parted_icons: BTreeSet<u16>,
}

/// Reads what can be read. It fails only without a header, or past the budget.
pub(crate) fn read(image: &[u8]) -> Checked<Contents> {
    let mut header = image;
    let mut parts = || {
        Some((
            Directory::read(&mut header)?,
            Settings::read(&mut header)?,
            Checksums::read(&mut header)?,
        ))
    };
    let (directory, settings, checksums) =
        parts().ok_or_else(|| problem!("the image ends inside its header"))?;
    let mut reader = Reader {
        image,
        deep: settings.is_deep(),
        budget: image.len() + BUDGET,
        shared: HashMap::new(),
        damage: header_damage(image, &settings, &checksums),
        pieces: vec![(0..HEADER_SIZE as usize, "header")],
    };
    let mut design = Design::new(settings);
    design.unknown.directory = Some(directory);

    let variables = Span {
        address: directory.variables.address,
        size: VARIABLES_SIZE,
    };
    let loads_variables = settings.options & Settings::LOAD_VARIABLES != 0;
    if loads_variables || (variables.address >= HEADER_SIZE && reader.slice(variables).is_some()) {
        design.variables = reader
            .take(variables, "variables", "the initial variables")
            .unwrap_or_default()
            .to_vec();
    }
    design.pages = reader.pages(&directory);
    design.animations = reader.animations(directory.animations, &design);
    let (icons, parted_icons) = reader.icons(directory.icons, &design);
    design.icons = icons;
    design.languages = reader.languages(directory.languages, settings.languages);
    let sounds: Vec<Span> = reader.table(directory.sounds, "the table of sounds");
    let sound = |(number, span)| {
        reader
            .data(span, "sounds", format_args!("sound {number}"))
            .unwrap_or_default()
    };
    design.sounds = (1..).zip(sounds).map(sound).collect();
    design.block = reader.block();
    if let (false, Some(directory)) = (design.block.is_empty(), &mut design.unknown.directory) {
        directory.rest[BLOCK_POINTER].fill(0);
    }
    design.fonts = reader.fonts(&directory);
    design.unknown.regions = reader.unknown_regions(directory.pinyin);

    if reader.budget == 0 {
        return Err(
            problem!("the image's tables describe far more data than it holds")
                .advise("it is damaged; dump or pack it again"),
        );
    }
    Ok(Contents {
        design,
        damage: reader.damage,
        pieces: reader.pieces,
        parted_icons,
    })
}

/// What the checksums say is wrong.
fn header_damage(image: &[u8], settings: &Settings, checksums: &Checksums) -> Vec<String> {
    let mut damage = Vec::new();
    if checksums.check_settings(settings) == Verdict::Bad {
        damage
            .push("the settings do not match their checksum, so the screen would not start".into());
    } else if checksums.check_image(image) == Verdict::Bad {
        damage.push(match checksums.length as usize {
            length if length > image.len() => format!(
                "the file is cut short: it has {} of {length} bytes",
                image.len()
            ),
            _ => "the image does not match its checksum".into(),
        });
    }
    damage
}

struct Reader<'a> {
    image: &'a [u8],
    deep: bool,
    budget: usize,
    shared: HashMap<Span, Data>,
    damage: Vec<String>,
    pieces: Vec<(Range<usize>, &'static str)>,
}

impl<'a> Reader<'a> {
    fn slice(&self, Span { address, size }: Span) -> Option<&'a [u8]> {
        self.image.get(address as usize..)?.get(..size as usize)
    }

    /// Whether there is any budget left after `cost`.
    fn spend(&mut self, cost: usize) -> bool {
        self.budget = self.budget.saturating_sub(cost);
        self.budget > 0
    }

    /// The bytes of `span`, which hold `content`. If the file lacks them, `name` is noted as damaged.
    fn take(&mut self, span: Span, content: &'static str, name: impl Text) -> Option<&'a [u8]> {
        if span.size == 0 {
            return Some(&[]);
        }
        let Some(bytes) = self.slice(span) else {
            self.damage
                .push(format!("{name}: past the end of the file"));
            return None;
        };
        let start = span.address as usize;
        self.pieces.push((start..start + bytes.len(), content));
        self.spend(bytes.len()).then_some(bytes)
    }

    /// The same, copied once however many entries point to it.
    fn data(&mut self, span: Span, content: &'static str, name: impl Text) -> Option<Data> {
        if !self.shared.contains_key(&span) {
            let data = self.take(span, content, name)?.into();
            self.shared.insert(span, data);
        }
        self.shared.get(&span).cloned()
    }

    fn table<R: Record>(&mut self, Table { address, count }: Table, name: impl Text) -> Vec<R> {
        let span = Span {
            address,
            size: count.saturating_mul(R::SIZE as u32),
        };
        let mut bytes = self
            .take(span, "tables and lists", name)
            .unwrap_or_default();
        if !self.spend(bytes.len() / R::SIZE * ENTRY_COST) {
            return Vec::new();
        }
        std::iter::from_fn(|| R::read(&mut bytes)).collect()
    }

    fn pages(&mut self, directory: &Directory) -> Vec<Page> {
        let count = directory.backgrounds.count.min(MOST_ENTRIES);
        let backgrounds = self.table(
            Table {
                count,
                ..directory.backgrounds
            },
            "the table of backgrounds",
        );
        let lists: Vec<format::Page> = self.table(
            Table {
                count,
                ..directory.pages
            },
            "the table of pages",
        );
        let page = |(number, background)| {
            let lists: format::Page = lists.get(number).copied().unwrap_or_default();
            let mut list = |span, name| {
                self.take(
                    span,
                    "tables and lists",
                    format_args!("the {name} list of page {number}"),
                )
                .unwrap_or_default()
            };
            let (mut display, mut touch) = (
                list(lists.display_list(), "display"),
                list(lists.touch_list(), "touch"),
            );
            let page = Page {
                background: self.picture(
                    background,
                    false,
                    "backgrounds",
                    format_args!("the background of page {number}"),
                ),
                display: std::iter::from_fn(|| DisplayRecord::read(&mut display).map(display_item))
                    .collect(),
                touch: std::iter::from_fn(|| TouchRecord::read(&mut touch).map(touch_item))
                    .collect(),
                display_rest: display.to_vec(),
                touch_rest: touch.to_vec(),
            };
            self.spend((page.display.len() + page.touch.len()) * ENTRY_COST);
            page
        };
        backgrounds.into_iter().enumerate().map(page).collect()
    }

    /// A needle's picture `has_offset`.
    fn picture(
        &mut self,
        entry: format::Picture,
        has_offset: bool,
        content: &'static str,
        name: impl Text,
    ) -> Picture {
        let format::Picture {
            address,
            width,
            height,
            size,
            format,
        } = entry;
        let size = match entry.pixel_format() {
            Some(PixelFormat::Plain) => return Picture::Plain(entry.colour()),
            // The firmware goes by the width and height, whatever the stated size.
            Some(format) => (entry.stride(self.deep) * format.bytes_per_pixel(self.deep))
                .saturating_mul(height.into()),
            // Real tables have junk in their gaps, which is no damage.
            None if format == 0xFF
                || size.0 == 0
                || self
                    .slice(Span {
                        address,
                        size: size.0,
                    })
                    .is_none() =>
            {
                return Picture::Absent;
            }
            None => size.0,
        };
        let offset = has_offset
            .then(|| self.take(Span { address, size: 4 }, content, &name))
            .flatten();
        let offset =
            offset.and_then(|mut bytes| Some([u16::read(&mut bytes)?, u16::read(&mut bytes)?]));
        let address = address.saturating_add(if offset.is_some() { 4 } else { 0 });
        match self.data(Span { address, size }, content, name) {
            Some(data) if size > 0 => Picture::Pixels(Pixels {
                width,
                height,
                format,
                data,
                offset,
            }),
            _ => Picture::Absent,
        }
    }

    fn animations(&mut self, table: Table, design: &Design) -> Vec<Vec<Frame>> {
        // The firmware takes a frame's size from the widget, so the frame's own may be anything.
        let mut sizes = BTreeMap::new();
        for widget in design.displays() {
            if let Display::Animation(animation) = widget {
                let size = sizes
                    .entry(usize::from(animation.id))
                    .or_insert((animation.w, animation.h));
                if u32::from(animation.w) * u32::from(animation.h)
                    > u32::from(size.0) * u32::from(size.1)
                {
                    *size = (animation.w, animation.h);
                }
            }
        }
        let tables: Vec<Table> = self.table(table, "the table of animations");
        let animation = |(number, frames)| {
            let name = format!("animation {number}");
            let frames: Vec<format::Frame> = self.table(frames, &name);
            let frame = |frame: format::Frame| {
                let (width, height) = sizes
                    .get(&number)
                    .copied()
                    .unwrap_or((frame.width, frame.height));
                let entry = format::Picture {
                    width,
                    height,
                    size: U24(frame.size.0.max(1)),
                    ..frame.picture()
                };
                Frame {
                    picture: self.picture(entry, false, "animations", &name),
                    unknown: frame.unknown,
                }
            };
            frames.into_iter().map(frame).collect()
        };
        tables.into_iter().enumerate().map(animation).collect()
    }

    fn icons(&mut self, table: Table, design: &Design) -> (Vec<Vec<Picture>>, BTreeSet<u16>) {
        let (needles, joined) = (icons::of_needles(design), icons::joined(design));
        let used = icons::used(design);
        let mut parted = BTreeSet::new();
        let bank_size = table.count.saturating_mul(format::Picture::SIZE as u32);
        let bank = |bank: u8| {
            let address = table
                .address
                .saturating_add(bank_size.saturating_mul(bank.into()));
            let bank_table = Table {
                address,
                count: table.count.min(MOST_ENTRIES),
            };
            let entries: Vec<format::Picture> =
                self.table(bank_table, format_args!("the icons of language {bank}"));
            for &front in &joined {
                if let Some([first, second, ..]) = entries.get(usize::from(front)..)
                    && first.address.wrapping_add(first.size.0) != second.address
                {
                    parted.insert(front);
                }
            }
            let icon = |(number, entry)| {
                let noted = self.damage.len();
                let icon = self.picture(
                    entry,
                    needles.contains(number),
                    "icons",
                    format_args!("icon {number}"),
                );
                // An entry that nothing draws may be junk.
                if !used.contains(number) {
                    self.damage.truncate(noted);
                }
                icon
            };
            (0..=u16::MAX).zip(entries).map(icon).collect()
        };
        (
            (0..design.settings.languages.max(1)).map(bank).collect(),
            parted,
        )
    }

    fn languages(&mut self, table: Table, in_settings: u8) -> Vec<Vec<(u16, Vec<u8>)>> {
        let count = table.count.min(in_settings.max(1).into());
        let spans: Vec<Span> = self.table(Table { count, ..table }, "the table of languages");
        let language = |(number, span)| {
            let mut items = self
                .take(span, "tables and lists", format_args!("language {number}"))
                .unwrap_or_default();
            let item = || {
                let LanguageItem { var, size } = Record::read(&mut items)?;
                Some((var, items.split_off(..size.into())?.to_vec()))
                    .filter(|_| self.spend(ENTRY_COST))
            };
            std::iter::from_fn(item).collect()
        };
        spans.into_iter().enumerate().map(language).collect()
    }

    fn block(&mut self) -> Vec<u8> {
        match Location::find(&mut { self.image }) {
            Ok(Some(Location {
                address, length, ..
            })) => self
                .take(
                    Span {
                        address,
                        size: length,
                    },
                    "names",
                    "the block of names",
                )
                .unwrap_or_default()
                .to_vec(),
            Ok(None) => Vec::new(),
            Err(cause) => {
                self.damage.push(format!("the block of names: {cause}"));
                Vec::new()
            }
        }
    }

    /// Nothing says for sure how long a font is, so each runs at least to whatever follows it. They are
    /// read last for that reason.
    fn fonts(&mut self, directory: &Directory) -> Vec<Data> {
        let count = directory.fonts.count.min(256);
        let spans: Vec<Span> = self.table(
            Table {
                count,
                ..directory.fonts
            },
            "the table of fonts",
        );
        let others =
            [directory.unknown, directory.pinyin, directory.modbus_jobs].map(|table| table.address);
        let starts: BTreeSet<u32> = (self.pieces.iter().map(|(range, _)| range.start as u32))
            .chain(spans.iter().map(|span| span.address))
            .chain(others)
            .filter(|&start| (start as usize) < self.image.len())
            .collect();
        let font = |(number, stated): (usize, Span)| {
            if stated.address < HEADER_SIZE || stated.address == u32::MAX {
                return Data::default();
            }
            let stated_size = self
                .slice(stated)
                .map(|_| stated.size)
                .filter(|&size| size as usize > format::Font::SIZE);
            let to_next = starts
                .range(stated.address + 1..)
                .next()
                .map(|next| next - stated.address);
            let to_end = (self.image.len() as u32)
                .saturating_sub(stated.address)
                .max(1);
            let size = match (stated_size, to_next) {
                // A few bytes between the two are only alignment.
                (Some(size), Some(room)) if room > size.next_multiple_of(4) => room,
                (size, room) => size.or(room).unwrap_or(to_end),
            };
            self.data(
                Span { size, ..stated },
                "fonts",
                format_args!("font {number}"),
            )
            .unwrap_or_default()
        };
        spans.into_iter().enumerate().map(font).collect()
    }

    /// The stretches that hold something although no table that we know points to them.
    fn unknown_regions(&mut self, pinyin: Table) -> Vec<(u32, Data)> {
        self.pieces
            .sort_by_key(|(range, _)| (range.start, range.end));
        let pinyin = pinyin.address as usize..pinyin.address as usize + pinyin.count as usize;
        let end = self.image.len();
        let (mut covered, mut regions) = (0, Vec::new());
        for range in self
            .pieces
            .iter()
            .map(|(range, _)| range.clone())
            .chain(std::iter::once(end..end))
        {
            let gap = covered..range.start.max(covered);
            covered = covered.max(range.end);
            let is_filled =
                |at: usize| pinyin.contains(&at) || !matches!(self.image[at], 0x00 | 0xFF);
            if !gap.clone().any(is_filled) {
                continue;
            }
            // Zeros may belong to the data. Only erased flash at the end, as a dump has it, surely does not.
            let last = gap
                .clone()
                .rfind(|&at| self.image[at] != 0xFF)
                .unwrap_or(gap.end);
            regions.push(
                gap.start..if gap.end - last > PADDING {
                    last + PADDING
                } else {
                    gap.end
                },
            );
        }
        self.pieces
            .extend(regions.iter().map(|range| (range.clone(), "unknown")));
        self.pieces.sort_by_key(|(range, _)| range.start);
        regions
            .into_iter()
            .map(|range| (range.start as u32, self.image[range].into()))
            .collect()
    }
}

fn display_item(record: DisplayRecord) -> DisplayItem {
    let mut extra = record.payload;
    let body = match Display::read(record.code, &mut extra) {
        Some(widget) => Body::Known(widget, extra.to_vec()),
        None => Body::Unknown(record.code, record.payload.to_vec()),
    };
    DisplayItem {
        parameters: record.parameters,
        flag: record.flag,
        body,
    }
}

fn touch_item(record: TouchRecord) -> TouchItem {
    let mut extra = record.payload;
    let body = match Touch::read(record.code(), &mut extra) {
        Some(widget) => Body::Known(widget, extra.to_vec()),
        None => Body::Unknown(record.kind, record.payload.to_vec()),
    };
    TouchItem {
        reports: record.reports(),
        body,
    }
}
