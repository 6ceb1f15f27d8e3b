//! The last stage: gives everything its address, and writes the image.

use std::collections::BTreeMap;

use uarttft_image::extension::{self, Header, Section, SmoothFont, kind as section};
use uarttft_image::page::{Link, Page, Preset};
use uarttft_image::{Layout, List, Pair, Parity, Record, map};
use uarttft_protocol::Opcode;

use super::kind::{self, Id};
use super::labels::{self, Extent, Thing};
use super::model::{FontKind, Project};
use super::records::{NOTHING, bytes, list, with_items};
use super::render::{Assets, Blob, BlobId, FieldBox, Font};
use crate::diagnostic::{Checked, problem};
use crate::limits::{Bytes, KIB};

const ERASED: u8 = 0xFF;
/// What a flash chip erases at once, and so what an upload skips or sends.
const SECTOR: usize = 4 * KIB;
/// Data of this size goes before the rest, which changes more often and would push it along.
const LARGE: usize = 64 * KIB;

/// The whole image, but for its checksums.
pub(super) fn lay_out(
    project: &Project,
    assets: &Assets,
    needs_our_firmware: bool,
) -> Checked<Vec<u8>> {
    let mut writer = Writer {
        project,
        assets,
        image: vec![ERASED; map::DATA as usize],
        addresses: Vec::new(),
        sections: BTreeMap::new(),
        tables_end: 0,
    };
    writer.data();
    writer.lists()?;
    writer.pictures();
    writer.media()?;
    writer.fonts();
    writer.settings();
    writer.pages();
    writer.variables();
    writer.names();
    Ok(writer.block(needs_our_firmware))
}

pub(super) fn seal(mut image: Vec<u8>) -> Checked<Vec<u8>> {
    extension::seal(&mut image).map_err(|cause| problem!("the image cannot be sealed: {cause}"))?;
    Ok(image)
}

struct Writer<'a> {
    project: &'a Project,
    assets: &'a Assets,
    image: Vec<u8>,
    /// By [`BlobId`].
    addresses: Vec<u32>,
    /// The count and the content of each section, by kind.
    sections: BTreeMap<u8, (usize, Vec<u8>)>,
    tables_end: u32,
}

impl<'a> Writer<'a> {
    /// Returns where the bytes went.
    fn append(&mut self, bytes: &[u8]) -> u32 {
        self.image.extend_from_slice(bytes);
        (self.image.len() - bytes.len()) as u32
    }

    /// A blob's address and length.
    fn place(&self, BlobId(blob): BlobId) -> (u32, u32) {
        (
            self.addresses[blob],
            self.assets.store.blobs[blob].data.len() as u32,
        )
    }

    fn section(&mut self, kind: u8, count: usize, content: Vec<u8>) {
        if count > 0 {
            self.sections.insert(kind, (count, content));
        }
    }

    /// An address depends only on the sizes before it, so a repainted picture moves nothing. What
    /// changes its size with its content comes last, in whole sectors.
    fn data(&mut self) {
        let blobs = &self.assets.store.blobs;
        let mut order: Vec<_> = blobs.iter().enumerate().collect();
        order.sort_by_key(|(_, blob)| (blob.elastic, blob.data.len() < LARGE && !blob.elastic));
        self.addresses = vec![0; blobs.len()];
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
            let (count, content) = self.entries(opcode);
            let is_smooth = self
                .font_of(opcode)
                .is_some_and(|(font, _)| font.kind == FontKind::Smooth);
            if kind::is_ours(opcode) || is_smooth {
                self.section(opcode.0, count, content);
            } else if count > 0 {
                let end = address + content.len() as u32;
                if end > map::LISTS.end {
                    let room = Bytes(map::LISTS.len() as u64);
                    return Err(problem!(
                        "the entries take more than the {room} that an image has for them"
                    ));
                }
                self.image[address as usize..end as usize].copy_from_slice(&content);
                let slot = List {
                    address,
                    count: count as u16,
                }
                .slot();
                slot.write_at(&mut self.image, map::directory_slot(opcode.0));
                address = end;
            }
        }
        self.tables_end = address;
        Ok(())
    }

    /// The count and the bytes of a list, which has no holes. A number that pinning skipped gets an
    /// empty entry where one does nothing, and else a copy of the next, which is at least well formed.
    fn entries(&self, opcode: Opcode) -> (usize, Vec<u8>) {
        let can_be_empty = kind::PICTURES.contains(&opcode) || opcode == Opcode::MACRO;
        let (mut count, mut content) = (0, Vec::new());
        for (id, entry) in self.assets.entries.range(Id::all_of(opcode)) {
            while count <= usize::from(id.nn) {
                let entry = if count < id.nn.into() && can_be_empty {
                    &[]
                } else {
                    entry.as_slice()
                };
                if let Some(Layout::Counted { prefix, .. }) = Layout::of(opcode.0) {
                    let length = (prefix + entry.len()) as u16;
                    content.extend(&length.to_be_bytes()[2 - prefix..]);
                }
                content.extend(entry);
                count += 1;
            }
        }
        (count, content)
    }

    /// The font of an opcode's first field. The others have the same, unless it is smooth.
    fn font_of(&self, opcode: Opcode) -> Option<(&'a Font, BlobId)> {
        let (_, FieldBox::Text { font, .. }) =
            self.assets.fields.range(Id::all_of(opcode)).next()?
        else {
            return None;
        };
        let &(_, blob) = self
            .assets
            .stored_fonts
            .iter()
            .find(|(index, _)| index == font)?;
        Some((&self.assets.fonts[font], blob))
    }

    fn pictures(&mut self) {
        let pictures = &self.assets.store.pictures;
        (pictures.len() as u16).write_at(&mut self.image, map::PICTURE_COUNT);
        for (stored, number) in pictures.iter().zip(0..) {
            if let (Some(stored), Some(record)) = (stored, map::picture(number)) {
                let address = self.place(stored.blob).0 + stored.offset;
                let picture = map::Picture {
                    size: stored.size,
                    address,
                    length: stored.length,
                };
                picture.write_at(&mut self.image, record);
                self.tables_end = self.tables_end.max(record + map::Picture::SIZE as u32);
            }
        }
    }

    fn media(&mut self) -> Checked<()> {
        let media = &self.assets.media;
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
                // An empty record ends the table.
                return Err(problem!("there is a cursor {nn} but no cursor {}", nn - 1)
                    .advise("number them from 1, without gaps"));
            }
        }
        Ok(())
    }

    fn fonts(&mut self) {
        for &opcode in kind::TEXTS {
            let stock = self
                .font_of(opcode)
                .filter(|(font, _)| font.kind != FontKind::Smooth);
            if let Some(((font, blob), record)) = stock.zip(map::font(opcode.0)) {
                let (address, length) = self.place(blob);
                map::Font {
                    pixels: font.height as u8,
                    address,
                    length,
                }
                .write_at(&mut self.image, record);
            }
        }
        let mut smooth = Vec::new();
        for (index, blob) in &self.assets.stored_fonts {
            let font = &self.assets.fonts[index];
            if font.kind == FontKind::Smooth {
                let (start, mut glyphs) = (self.place(*blob).0, font.glyphs.clone());
                glyphs.iter_mut().for_each(|glyph| glyph.address += start);
                smooth.push(SmoothFont {
                    glyphs: self.append(&list(&glyphs)),
                    count: glyphs.len() as u32,
                    line_height: font.height,
                    ascent: font.ascent,
                });
            }
        }
        self.section(section::FONTS, smooth.len(), list(&smooth));
    }

    fn settings(&mut self) {
        let (module, line) = (self.project.hardware.value.module, &self.project.line.value);
        module
            .with_baud_rate(line.baud)
            .write_at(&mut self.image, map::MODULE);
        self.section(
            section::LINK,
            (line.link != Link::DEFAULT).into(),
            bytes(&line.link),
        );
        self.section(
            section::PARITY,
            (line.parity != Parity::None).into(),
            bytes(&line.parity),
        );
    }

    fn pages(&mut self) {
        let shown: BTreeMap<_, _> = self
            .project
            .pages
            .iter()
            .map(|page| (page.value.number, page.value.show))
            .collect();
        let (mut pages, mut bindings) = (Vec::new(), Vec::new());
        for (number, own) in &self.assets.pages {
            // A page's number is its place in the section.
            pages.resize(
                (*number).into(),
                Page {
                    show: NOTHING,
                    first: 0,
                    count: 0,
                },
            );
            pages.push(Page {
                show: shown[number].into(),
                first: bindings.len() as u16,
                count: own.len() as u8,
            });
            bindings.extend_from_slice(own);
        }
        self.section(section::PAGES, pages.len(), list(&pages));
        self.section(section::BINDINGS, bindings.len(), list(&bindings));
    }

    fn variables(&mut self) {
        let (mut extents, mut presets) = (Vec::new(), BTreeMap::<u16, Vec<u16>>::new());
        for variable in self
            .project
            .variables
            .iter()
            .map(|variable| &variable.value)
        {
            let extent = Extent {
                address: variable.address,
                words: variable.words,
                encoding: variable.encoding,
                integer: variable.integer,
            };
            extents.push(extent.to_bytes());
            if !variable.initial.is_empty() {
                // Two variables may share a word, a byte each.
                let words = presets
                    .entry(variable.address)
                    .or_insert_with(|| vec![0; variable.initial.len()]);
                words
                    .iter_mut()
                    .zip(&variable.initial)
                    .for_each(|(word, initial)| *word |= initial);
            }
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
        self.section(labels::EXTENTS, extents.len(), list(&extents));
        self.section(
            section::PRESETS,
            presets.len(),
            presets.iter().flat_map(preset).collect(),
        );
    }

    fn names(&mut self) {
        let Project {
            names,
            images,
            pages,
            variables,
            ..
        } = self.project;
        let mut content = Vec::new();
        for (&id, name) in &names.0 {
            labels::write(&mut content, &bytes(&Pair::from(id)), name);
        }
        self.section(section::NAMES, names.0.len(), content);

        let images = images
            .iter()
            .map(|it| (Thing::Image, it.value.number, &it.value.name));
        let mut pages: Vec<_> = pages
            .iter()
            .map(|it| (Thing::Page, it.value.number.into(), &it.value.name))
            .collect();
        pages.sort();
        let variables = variables
            .iter()
            .map(|it| (Thing::Variable, it.value.address, &it.value.name));
        let (mut count, mut content) = (0, Vec::new());
        for (thing, number, name) in images.chain(pages).chain(variables) {
            if !name.is_empty() {
                labels::write(&mut content, &with_items(&(thing as u8), &[number]), name);
                count += 1;
            }
        }
        self.section(labels::OTHER_NAMES, count, content);
    }

    fn block(mut self, needs_our_firmware: bool) -> Vec<u8> {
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
        let header = Header {
            magic: Header::MAGIC,
            version: Header::VERSION,
            needs_our_firmware,
            chip: self.project.hardware.value.panel.chip,
            sections: sections.len() as u8,
            tables_end: self.tables_end,
            block,
            length: self.image.len() as u32,
            ..Header::default()
        };
        header.write_at(&mut self.image, extension::HEADER);
        self.image
    }
}
