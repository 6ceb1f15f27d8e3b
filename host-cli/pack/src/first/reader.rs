//! Reading an image that may be anyone's, and damaged.

use std::collections::BTreeMap;

use uarttft_image::extension::{Glyph, Header, SmoothFont, SmoothText, kind as section};
use uarttft_image::map::{self, LargeFont, Module};
use uarttft_image::page::{Binding, Link};
use uarttft_image::{Error, Flash, List, Pair, Parity, Record};
use uarttft_protocol::Opcode;

use crate::art::raster;
use crate::first::kind::{self, Id};
use crate::first::labels::{self, Extent, Thing};

/// An image in the vendor's layout.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) header: Option<Header>,
    pub(crate) module: Module,
}

impl<'a> Reader<'a> {
    /// Fails if there is an extension header that cannot be followed.
    pub(crate) fn new(mut bytes: &'a [u8]) -> Result<Self, Error> {
        Ok(Self {
            header: Header::find(&mut bytes)?,
            module: bytes.record(map::MODULE)?,
            bytes,
        })
    }

    /// `None` if the file ends too soon.
    pub(crate) fn slice(self, address: u32, length: usize) -> Option<&'a [u8]> {
        self.bytes.get(address as usize..)?.get(..length)
    }

    pub(crate) fn record<R: Record>(self, address: u32) -> Option<R> {
        R::read(&mut self.slice(address, R::SIZE)?)
    }

    /// The content of a section, which is empty if there is none.
    pub(crate) fn section(mut self, kind: u8) -> &'a [u8] {
        let section = self
            .header
            .and_then(|header| header.section(&mut self.bytes, kind).ok()?);
        section
            .and_then(|section| self.slice(section.address, section.length as usize))
            .unwrap_or_default()
    }

    pub(crate) fn is_smooth(self, opcode: Opcode) -> bool {
        kind::TEXTS.contains(&opcode) && !self.section(opcode.0).is_empty()
    }

    /// The list in the vendor's directory.
    pub(crate) fn stock_list(self, opcode: Opcode) -> Option<List> {
        self.record::<map::Slot>(map::directory_slot(opcode.0))?
            .list()
            .filter(|list| list.count > 0)
    }

    /// The entries of a kind that has a list, each without its length.
    pub(crate) fn entries(self, opcode: Opcode) -> Vec<(Id, Result<&'a [u8], Error>)> {
        let id = |nn| Id { opcode, nn };
        if self.is_smooth(opcode) {
            return self
                .section(opcode.0)
                .chunks_exact(SmoothText::SIZE)
                .zip(0..=u8::MAX)
                .map(|(entry, nn)| (id(nn), Ok(entry)))
                .collect();
        }
        let Some(list) = self.list(opcode) else {
            return Vec::new();
        };
        (0..=u8::MAX)
            .take(list.count.into())
            .map(|nn| (id(nn), self.locate(list, id(nn))))
            .collect()
    }

    /// One entry of a kind that has a list, unless it is missing or damaged.
    pub(crate) fn entry(self, id: Id) -> Option<&'a [u8]> {
        self.locate(self.list(id.opcode)?, id).ok()
    }

    fn list(mut self, opcode: Opcode) -> Option<List> {
        uarttft_image::Layout::of(opcode.0)?;
        if !kind::is_ours(opcode) {
            return self.stock_list(opcode);
        }
        let section = self.header?.section(&mut self.bytes, opcode.0).ok()??;
        Some(section.list())
    }

    fn locate(mut self, list: List, id: Id) -> Result<&'a [u8], Error> {
        let span = list.locate(&mut self.bytes, id.opcode.0, id.nn)?;
        self.slice(span.address, span.length.into())
            .ok_or(Error::Malformed)
    }

    /// Every entry, sound and cursor with its name, which may be empty. Ours list theirs, which leaves out
    /// what only fills a gap.
    pub(crate) fn names(self) -> BTreeMap<Id, &'a str> {
        let named: BTreeMap<Id, _> = labels::read(self.section(section::NAMES))
            .map(|([opcode, nn], name)| (Pair { opcode, nn }.into(), name))
            .collect();
        let listed = kind::all()
            .flat_map(|opcode| self.entries(opcode))
            .map(|(id, _)| id);
        let all = listed
            .chain(self.sounds().map(|(id, _)| id))
            .chain(self.cursors().map(|(id, _)| id));
        all.filter_map(|id| {
            named
                .get(&id)
                .map(|&name| (id, name))
                .or(named.is_empty().then_some((id, "")))
        })
        .collect()
    }

    pub(crate) fn other_names(self, thing: Thing) -> impl Iterator<Item = (u16, &'a str)> {
        let names = labels::read::<3>(self.section(labels::OTHER_NAMES))
            .filter(move |([own, ..], name)| *own == thing as u8 && !name.is_empty());
        names.map(|([_, high, low], name)| (u16::from_be_bytes([high, low]), name))
    }

    pub(crate) fn extents(self) -> BTreeMap<u16, Extent> {
        let records = self
            .section(labels::EXTENTS)
            .as_chunks()
            .0
            .iter()
            .copied()
            .map(Extent::from_bytes);
        // Of the two bytes of a word, the one that was declared first stands for both.
        records
            .rev()
            .map(|extent| (extent.address, extent))
            .collect()
    }

    pub(crate) fn picture(self, number: u16) -> Option<map::Picture> {
        let picture: map::Picture = self.record(map::picture(number)?)?;
        let is_side = |pixels| (1..=crate::limits::ARTWORK_SIDE).contains(&u32::from(pixels));
        (is_side(picture.size.width) && is_side(picture.size.height) && picture.address != u32::MAX)
            .then_some(picture)
    }

    /// A picture's file, if it is a JPEG. No record says so, and the stored length may be anything.
    pub(crate) fn jpeg(self, map::Picture { size, address, .. }: map::Picture) -> Option<&'a [u8]> {
        const METADATA: usize = 256 * crate::limits::KIB;
        let rest = self.bytes.get(address as usize..)?;
        let most = 4 * usize::from(size.width) * usize::from(size.height) + METADATA;
        rest.get(..raster::jpeg_length(&rest[..rest.len().min(most)])?)
    }

    /// The pictures below the image's own count.
    pub(crate) fn pictures(self) -> impl Iterator<Item = (u16, map::Picture)> {
        let count = self
            .record::<u16>(map::PICTURE_COUNT)
            .unwrap_or(0)
            .min(map::MAX_PICTURES);
        (0..count).filter_map(move |number| Some((number, self.picture(number)?)))
    }

    pub(crate) fn sounds(self) -> impl Iterator<Item = (Id, map::Sound)> {
        let sound = move |nn: u8| {
            self.record::<map::Sound>(map::SOUNDS + u32::from(nn) * map::Sound::SIZE as u32)
                .filter(|sound| sound.number == nn)
        };
        (0..map::MAX_SOUNDS).filter_map(move |nn| {
            Some((
                Id {
                    opcode: Opcode::SOUND,
                    nn,
                },
                sound(nn)?,
            ))
        })
    }

    pub(crate) fn cursors(self) -> impl Iterator<Item = (Id, map::Cursor)> {
        let cursor = move |nn: u8| {
            self.record::<map::Cursor>(map::CURSORS + u32::from(nn - 1) * map::Cursor::SIZE as u32)
                .filter(|cursor| cursor.address != u32::MAX)
        };
        (1..=map::MAX_CURSORS).map_while(move |nn| {
            Some((
                Id {
                    opcode: kind::CURSOR,
                    nn,
                },
                cursor(nn)?,
            ))
        })
    }

    /// The stock font of a text opcode.
    pub(crate) fn font(self, opcode: Opcode) -> Option<map::Font> {
        let font: map::Font = self.record(map::font(opcode.0)?)?;
        (font.pixels.is_multiple_of(8)
            && font.pixels != 0
            && font.address != u32::MAX
            && !self.is_smooth(opcode))
        .then_some(font)
    }

    /// Each code of a slot's stock font, with its glyph.
    pub(crate) fn stock_glyphs(self, opcode: Opcode) -> Option<Vec<([u8; 2], &'a [u8])>> {
        let font = self.font(opcode)?;
        let length = usize::from(font.pixels).pow(2) / 8;
        if kind::is_large_text(opcode) {
            let (codes, glyphs) = self.large_font(font)?;
            return Some(codes.iter().copied().zip(glyphs.chunks(length)).collect());
        }
        let codes =
            (0xA1..=0xFE).flat_map(|first| (0xA1..=0xFE).map(move |second| [first, second]));
        let count = (font.length as usize / length).min(codes.clone().count());
        Some(
            codes
                .zip(self.slice(font.address, count * length)?.chunks(length))
                .collect(),
        )
    }

    /// The codes of a font for D0-D3, and the bytes of their glyphs.
    pub(crate) fn large_font(self, font: map::Font) -> Option<(&'a [[u8; 2]], &'a [u8])> {
        let head = self
            .record::<LargeFont>(font.address)
            .filter(|head| head.magic == LargeFont::MAGIC && head.count <= LargeFont::MAX_GLYPHS)?;
        let (count, glyph) = (usize::from(head.count), usize::from(font.pixels).pow(2) / 8);
        let (codes, glyphs) = self.slice(font.address, LargeFont::SIZE + count * (2 + glyph))?
            [LargeFont::SIZE..]
            .split_at(2 * count);
        Some((codes.as_chunks().0, glyphs))
    }

    pub(crate) fn smooth_fonts(self) -> impl Iterator<Item = SmoothFont> {
        SmoothFont::read_all(self.section(section::FONTS)).take(crate::limits::FONTS)
    }

    pub(crate) fn glyphs(self, font: SmoothFont) -> impl Iterator<Item = Glyph> {
        Glyph::read_all(
            self.slice(
                font.glyphs,
                (font.count as usize).saturating_mul(Glyph::SIZE),
            )
            .unwrap_or_default(),
        )
    }

    /// The bindings of all pages; `None` for one that cannot be read.
    pub(crate) fn bindings(self) -> impl Iterator<Item = Option<Binding>> {
        self.section(section::BINDINGS)
            .chunks_exact(Binding::SIZE)
            .map(|mut bytes| Binding::read(&mut bytes))
    }

    pub(crate) fn link(self) -> Link {
        Link::read(&mut self.section(section::LINK)).unwrap_or(Link::DEFAULT)
    }

    pub(crate) fn parity(self) -> Parity {
        Parity::read(&mut self.section(section::PARITY)).unwrap_or_default()
    }

    /// What is wrong with an image of ours as a whole, if anything.
    pub(crate) fn damage(mut self) -> Option<String> {
        let header = self.header?;
        if self.bytes.len() < header.length as usize {
            return Some(format!(
                "the file is cut off: it has {} of {} bytes",
                self.bytes.len(),
                header.length
            ));
        }
        header
            .check_image(&mut self.bytes)
            .err()
            .map(|cause| cause.to_string())
    }
}
