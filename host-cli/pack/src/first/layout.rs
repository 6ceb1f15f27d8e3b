//! Gives everything its address, and writes the image.

use std::collections::BTreeMap;

use uarttft_image::extension::{self, Header, Section, SmoothFont, kind as section};
use uarttft_image::page::{Binding, Link, Page, Preset};
use uarttft_image::{Layout, List, Pair, Record, map};
use uarttft_protocol::Opcode;

use crate::diagnostic::{Checked, problem};
use crate::first::compile::fonts::Font;
use crate::first::compile::store::{Blob, BlobId, check_room};
use crate::first::compile::touch::NOTHING;
use crate::first::compile::variables::Variable;
use crate::first::compile::{Build, bytes, with_items};
use crate::first::kind::{self, Id};
use crate::first::labels::{self, Extent, Thing};
use crate::first::words::FontKind;
use crate::limits::{Bytes, KIB};

const ERASED: u8 = 0xFF;
/// What a flash chip erases at once, and so what an upload skips or sends.
const SECTOR: usize = 4 * KIB;
/// Data of this size goes before the rest, which changes more often and would push it along.
const LARGE: usize = 64 * KIB;

struct Writer<'a> {
    build: &'a Build<'a>,
    image: Vec<u8>,
    /// By [`BlobId`].
    addresses: Vec<u32>,
    /// The count and the content of each section, by kind.
    sections: BTreeMap<u8, (usize, Vec<u8>)>,
    tables_end: u32,
}

pub(crate) fn write(build: &Build) -> Checked<Vec<u8>> {
    let image = vec![ERASED; map::DATA as usize];
    let mut writer = Writer {
        build,
        image,
        addresses: Vec::new(),
        sections: BTreeMap::new(),
        tables_end: 0,
    };
    writer.data();
    writer.lists()?;
    writer.tables()?;
    writer.fonts();
    writer.pages();
    writer.names();
    writer.block()
}

impl Writer<'_> {
    fn append(&mut self, bytes: &[u8]) -> u32 {
        self.image.extend_from_slice(bytes);
        (self.image.len() - bytes.len()) as u32
    }

    /// A blob's address and length.
    fn place(&self, BlobId(blob): BlobId) -> (u32, u32) {
        (
            self.addresses[blob],
            self.build.store.blobs[blob].data.len() as u32,
        )
    }

    fn section(&mut self, kind: u8, count: usize, content: Vec<u8>) {
        if count > 0 {
            self.sections.insert(kind, (count, content));
        }
    }

    /// An address depends only on the sizes before it, so a repainted picture moves nothing. What changes
    /// its size with its content comes last, in whole sectors.
    fn data(&mut self) {
        let blobs = &self.build.store.blobs;
        let mut order: Vec<_> = blobs.iter().enumerate().collect();
        order.sort_by_key(|(_, blob)| (blob.elastic, blob.data.len() < LARGE && !blob.elastic));
        self.addresses = vec![0; blobs.len()];
        self.image
            .reserve(blobs.iter().map(|blob| blob.data.len()).sum::<usize>() + LARGE);
        for (index, Blob { data, elastic }) in order {
            if *elastic {
                self.image
                    .resize(self.image.len().next_multiple_of(SECTOR), ERASED);
            }
            self.addresses[index] = self.append(data);
        }
    }

    fn lists(&mut self) -> Checked<()> {
        let mut address = map::LISTS.start;
        for opcode in kind::all() {
            let (count, list) = self.list(opcode);
            if kind::is_ours(opcode)
                || self
                    .font_of(opcode)
                    .is_some_and(|font| font.kind == FontKind::Smooth)
            {
                self.section(opcode.0, count, list);
            } else if count > 0 {
                let end = address + list.len() as u32;
                if end > map::LISTS.end {
                    let room = Bytes(map::LISTS.len() as u64);
                    return Err(problem!(
                        "the entries take more than the {room} that an image has for them"
                    ));
                }
                self.image[address as usize..end as usize].copy_from_slice(&list);
                List {
                    address,
                    count: count as u16,
                }
                .slot()
                .write_at(&mut self.image, map::directory_slot(opcode.0));
                address = end;
            }
        }
        self.tables_end = address;
        Ok(())
    }

    /// A list has no holes. A number that pinning skipped gets an empty entry where one does nothing, and
    /// else a copy of the next, which at least is well formed.
    fn list(&self, opcode: Opcode) -> (usize, Vec<u8>) {
        let (mut count, mut list) = (0, Vec::new());
        for (id, entry) in self.build.entries.range(
            Id { opcode, nn: 0 }..=Id {
                opcode,
                nn: u8::MAX,
            },
        ) {
            while count <= usize::from(id.nn) {
                let can_be_empty = kind::PICTURES.contains(&opcode) || opcode == Opcode::MACRO;
                let entry = if count < id.nn.into() && can_be_empty {
                    &[]
                } else {
                    entry.as_slice()
                };
                if let Some(Layout::Counted { prefix, .. }) = Layout::of(opcode.0) {
                    list.extend(&((prefix + entry.len()) as u16).to_be_bytes()[2 - prefix..]);
                }
                list.extend(entry);
                count += 1;
            }
        }
        (count, list)
    }

    fn font_of(&self, opcode: Opcode) -> Option<&Font> {
        self.build
            .field_fonts
            .iter()
            .find(|(id, _)| id.opcode == opcode)
            .map(|(_, &font)| &self.build.fonts[font])
    }

    fn tables(&mut self) -> Checked<()> {
        let Build {
            settings,
            store,
            media,
            ..
        } = self.build;
        settings.module.write_at(&mut self.image, map::MODULE);
        (store.pictures.len() as u16).write_at(&mut self.image, map::PICTURE_COUNT);
        for (stored, number) in store.pictures.iter().zip(0..) {
            let (Some(stored), Some(record)) = (stored, map::picture(number)) else {
                continue;
            };
            let address = self.place(stored.blob).0 + stored.offset;
            map::Picture {
                size: stored.size,
                address,
                length: stored.length,
            }
            .write_at(&mut self.image, record);
            self.tables_end = self.tables_end.max(record + map::Picture::SIZE as u32);
        }
        for (&Id { opcode, nn }, &blob) in media {
            let (address, length) = self.place(blob);
            if opcode == Opcode::SOUND {
                let record = map::SOUNDS + u32::from(nn) * map::Sound::SIZE as u32;
                map::Sound {
                    number: nn,
                    address,
                    length,
                }
                .write_at(&mut self.image, record);
            } else if nn == 1 || media.contains_key(&Id { opcode, nn: nn - 1 }) {
                let record = map::CURSORS + u32::from(nn - 1) * map::Cursor::SIZE as u32;
                map::Cursor { address, unused: 0 }.write_at(&mut self.image, record);
            } else {
                return Err(problem!("there is a cursor {nn} but no cursor {}", nn - 1)
                    .advise("number them from 1, without gaps"));
            }
        }
        Ok(())
    }

    fn fonts(&mut self) {
        for &opcode in kind::TEXTS {
            let font = self
                .font_of(opcode)
                .filter(|font| font.kind != FontKind::Smooth);
            if let (
                Some(
                    font @ Font {
                        blob: Some(blob), ..
                    },
                ),
                Some(record),
            ) = (font, map::font(opcode.0))
            {
                let (address, length) = self.place(*blob);
                map::Font {
                    pixels: font.height as u8,
                    address,
                    length,
                }
                .write_at(&mut self.image, record);
            }
        }
        let mut smooth = Vec::new();
        for font in self
            .build
            .smooth_fonts
            .iter()
            .map(|&index| &self.build.fonts[index])
        {
            let (start, mut glyphs) = (
                font.blob.map_or(0, |blob| self.place(blob).0),
                font.glyphs.clone(),
            );
            glyphs.iter_mut().for_each(|glyph| glyph.address += start);
            let (count, glyphs) = (glyphs.len() as u32, self.append(&with_items(&[], &glyphs)));
            smooth.push(SmoothFont {
                glyphs,
                count,
                line_height: font.height,
                ascent: font.ascent,
            });
        }
        self.section(section::FONTS, smooth.len(), with_items(&[], &smooth));
    }

    fn pages(&mut self) {
        let Build {
            pages,
            variables,
            settings,
            ..
        } = self.build;
        let (mut records, mut bindings) = (Vec::new(), Vec::new());
        for (&number, page) in pages {
            records.resize(
                number.into(),
                Page {
                    show: NOTHING,
                    first: 0,
                    count: 0,
                },
            );
            records.push(Page {
                show: page.show.into(),
                first: bindings.len() as u16,
                count: page.bindings.len() as u8,
            });
            bindings.extend(&page.bindings);
        }
        self.section(section::PAGES, records.len(), with_items(&[], &records));
        self.section(
            section::BINDINGS,
            bindings.len(),
            with_items::<Binding>(&[], &bindings),
        );
        self.section(
            section::LINK,
            usize::from(settings.link != Link::DEFAULT),
            bytes(&settings.link),
        );

        // Two variables may share a word, a byte each.
        let mut presets = BTreeMap::<u16, Vec<u16>>::new();
        for variable in variables
            .iter()
            .filter(|variable| !variable.initial.is_empty())
        {
            let words = presets
                .entry(variable.address)
                .or_insert_with(|| vec![0; variable.initial.len()]);
            words
                .iter_mut()
                .zip(&variable.initial)
                .for_each(|(word, initial)| *word |= initial);
        }
        let preset = |(&variable, words): (&u16, &Vec<u16>)| {
            with_items(
                &Preset {
                    variable,
                    words: words.len() as u16,
                },
                words,
            )
        };
        let extent = |variable: &Variable| {
            let extent = Extent {
                address: variable.address,
                words: variable.words,
                encoding: variable.encoding,
                integer: variable.integer,
            };
            extent.to_bytes()
        };
        self.section(
            labels::EXTENTS,
            variables.len(),
            variables.iter().flat_map(extent).collect(),
        );
        self.section(
            section::PRESETS,
            presets.len(),
            presets.iter().flat_map(preset).collect(),
        );
    }

    fn names(&mut self) {
        let Build {
            names,
            image_names,
            page_names,
            variables,
            ..
        } = self.build;
        let mut content = Vec::new();
        names
            .0
            .iter()
            .for_each(|(&id, name)| labels::write(&mut content, &bytes(&Pair::from(id)), name));
        self.section(section::NAMES, names.0.len(), content);

        let images = image_names
            .iter()
            .map(|&(number, name)| (Thing::Image, number, name));
        let pages = page_names
            .iter()
            .map(|(&number, &name)| (Thing::Page, number.into(), name));
        let variables = variables
            .iter()
            .map(|variable| (Thing::Variable, variable.address, variable.name));
        let (mut count, mut content) = (0, Vec::new());
        for (thing, number, name) in images
            .chain(pages)
            .chain(variables)
            .filter(|(.., name)| !name.is_empty())
        {
            labels::write(&mut content, &with_items(&(thing as u8), &[number]), name);
            count += 1;
        }
        self.section(labels::OTHER_NAMES, count, content);
    }

    fn block(mut self) -> Checked<Vec<u8>> {
        let (block, sections) = (self.image.len() as u32, std::mem::take(&mut self.sections));
        for ((&kind, (count, content)), index) in sections.iter().zip(0..) {
            let section = Section {
                kind,
                count: *count as u16,
                address: self.append(content),
                length: content.len() as u32,
            };
            section.write_at(
                &mut self.image,
                extension::SECTIONS + index * Section::SIZE as u32,
            );
        }
        check_room(self.image.len() as u64, self.build.settings.flash)?;
        let header = Header {
            magic: Header::MAGIC,
            version: Header::VERSION,
            needs_our_firmware: self.build.ours.get(),
            chip: self.build.settings.chip,
            sections: sections.len() as u8,
            tables_end: self.tables_end,
            block,
            length: self.image.len() as u32,
            ..Header::default()
        };
        header.write_at(&mut self.image, extension::HEADER);
        extension::seal(&mut self.image)
            .map_err(|cause| problem!("the image cannot be sealed: {cause}"))?;
        Ok(self.image)
    }
}
