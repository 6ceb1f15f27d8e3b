//! The text fields of a first-generation image: their encodings, and what their fonts can show.

use alloc::{collections::BTreeMap, vec, vec::Vec};

use uarttft_protocol::{
    Opcode,
    text::{Encoding, Glyphs, Text},
};

use super::contents::Fields;
use crate::{
    Error, Flash, Record, entry,
    extension::{Glyph, Header, SmoothFont, SmoothText, kind},
    map::{self, Font, LargeFont, Slot},
    second::block,
};

/// No section that is read here comes near this, so a larger one is damaged.
const MAX_SECTION: u32 = 1 << 20;
/// From an ASCII character to its full-width form.
const FULL_WIDTH: u32 = 0xFEE0;

/// The extension block. The vendor's images have none, and so only empty sections.
pub(super) struct Sections(Option<Header>);

impl Sections {
    pub(super) fn find(flash: &mut impl Flash) -> Result<Self, Error> {
        Header::find(flash).map(Self)
    }

    pub(super) fn read(&self, flash: &mut impl Flash, kind: u8) -> Result<Vec<u8>, Error> {
        let section = self.0.map(|header| header.section(flash, kind));
        match section.transpose()?.flatten() {
            Some(section) if section.length <= MAX_SECTION => {
                bytes(flash, section.address, section.length as usize)
            }
            _ => Ok(Vec::new()),
        }
    }
}

fn bytes(flash: &mut impl Flash, address: u32, length: usize) -> Result<Vec<u8>, Error> {
    let mut bytes = vec![0; length];
    flash.read(address, &mut bytes).map(|()| bytes)
}

pub(super) fn read(
    flash: &mut impl Flash,
    sections: &Sections,
    budget: usize,
) -> Result<Fields, Error> {
    let smooth_fonts: Vec<_> = SmoothFont::read_all(&sections.read(flash, kind::FONTS)?).collect();
    let mut fonts = Fonts { flash, budget };
    let (mut fields, mut smooth_glyphs) = (Fields::new(), BTreeMap::new());
    for code in (0xC0..=0xC3).chain(0xD0..=0xD3) {
        let smooth = sections.read(fonts.flash, code)?;
        let mut texts = Vec::new();
        for SmoothText { font, .. } in SmoothText::read_all(&smooth).take(256) {
            if let (None, Some(&record)) = (
                smooth_glyphs.get(&font),
                smooth_fonts.get(usize::from(font)),
            ) {
                smooth_glyphs.insert(font, fonts.smooth(record)?);
            }
            texts.push(text(
                Encoding::Utf8,
                smooth_glyphs.get(&font).cloned().flatten(),
            ));
        }
        if smooth.is_empty() {
            texts = fonts.stock_fields(code)?;
        }
        fields.extend((0..=u8::MAX).map(|nn| (Opcode(code), nn)).zip(texts));
    }
    Ok(fields)
}

fn text(encoding: Encoding, glyphs: Option<Glyphs>) -> Text {
    let mut text = Text::new(encoding);
    text.fonts.extend(glyphs);
    text
}

fn glyphs(characters: impl Iterator<Item = char>) -> Glyphs {
    characters.collect::<block::Glyphs>().runs()
}

/// Reads fonts while the budget lasts. Each method gives `None` for a font that is left unread.
struct Fonts<'a, F> {
    flash: &'a mut F,
    budget: usize,
}

impl<F: Flash> Fonts<'_, F> {
    fn table(&mut self, address: u32, count: usize, size: usize) -> Result<Option<Vec<u8>>, Error> {
        let length = count.saturating_mul(size);
        let Some(left) = self.budget.checked_sub(length) else {
            return Ok(None);
        };
        self.budget = left;
        bytes(self.flash, address, length).map(Some)
    }

    fn smooth(&mut self, font: SmoothFont) -> Result<Option<Glyphs>, Error> {
        let table = self.table(font.glyphs, font.count as usize, Glyph::SIZE)?;
        let character = |glyph: Glyph| char::from_u32(glyph.code);
        Ok(table.map(|table| glyphs(Glyph::read_all(&table).filter_map(character))))
    }

    /// The fields in the vendor's list for an opcode, which all have that opcode's font.
    fn stock_fields(&mut self, opcode: u8) -> Result<Vec<Text>, Error> {
        let slot: Slot = self.flash.record(map::directory_slot(opcode))?;
        let (Some(list), Some(font)) = (slot.list(), map::font(opcode)) else {
            return Ok(Vec::new());
        };
        let font: Font = self.flash.record(font)?;
        let has_font =
            font.pixels != 0 && font.pixels.is_multiple_of(8) && font.address != u32::MAX;
        let field = match (opcode >= Opcode::LARGE_TEXT.0, has_font) {
            (true, true) => text(Encoding::Gb2312Wide, self.large(font)?),
            (true, false) => Text::new(Encoding::Gb2312Wide),
            (false, false) => Text::new(Encoding::Gb2312),
            (false, true) if font.length > 0 => text(Encoding::Gb2312, self.normal(font)?),
            // A font without glyphs is the controller's own, and each field picks a character set.
            (false, true) => {
                let entries = bytes(
                    self.flash,
                    list.address,
                    usize::from(list.count) * entry::Text::SIZE,
                )?;
                let entries = entry::Text::read_all(&entries);
                return Ok(entries
                    .map(|entry| Text::new(charset(entry.charset)))
                    .collect());
            }
        };
        Ok(vec![field; list.count.into()])
    }

    /// A font of C0-C3 has a glyph for every code of GB2312 in order. Those not in use are blank.
    fn normal(&mut self, font: Font) -> Result<Option<Glyphs>, Error> {
        let codes = (0xA1..=0xFE).flat_map(|high| (0xA1..=0xFE).map(move |low| [high, low]));
        let size = glyph_size(font);
        let count = codes.clone().count().min(font.length as usize / size);
        let bitmaps = self.table(font.address, count, size)?;
        // The controller's own font stands in for ASCII.
        Ok(bitmaps.map(|bitmaps| glyphs(inked(codes, &bitmaps, size).chain('\0'..='\x7F'))))
    }

    /// A font of D0-D3 lists its codes, and has ASCII under its full-width forms.
    fn large(&mut self, font: Font) -> Result<Option<Glyphs>, Error> {
        let head: LargeFont = self.flash.record(font.address)?;
        if head.magic != LargeFont::MAGIC || head.count > LargeFont::MAX_GLYPHS {
            return Ok(None);
        }
        let (count, size) = (usize::from(head.count), glyph_size(font));
        let address = font.address.wrapping_add(LargeFont::SIZE as u32);
        let with_ascii = |wide: char| {
            let narrow = u32::from(wide)
                .checked_sub(FULL_WIDTH)
                .and_then(char::from_u32);
            narrow.filter(char::is_ascii).into_iter().chain([wide])
        };
        Ok(self.table(address, count, 2 + size)?.map(|table| {
            let (codes, bitmaps) = table.split_at(2 * count);
            let codes = codes.as_chunks().0.iter().copied();
            glyphs(
                inked(codes, bitmaps, size)
                    .flat_map(with_ascii)
                    .chain([' ']),
            )
        }))
    }
}

fn glyph_size(font: Font) -> usize {
    usize::from(font.pixels).pow(2) / 8
}

/// The characters whose bitmaps are not blank, and the space that is meant to be.
fn inked(
    codes: impl Iterator<Item = [u8; 2]>,
    bitmaps: &[u8],
    size: usize,
) -> impl Iterator<Item = char> {
    // Tables of GB2312 disagree on these two, so the encoder takes both readings.
    let with_variant = |character| match character {
        '\u{B7}' => [character, '\u{30FB}'],
        '\u{2014}' => [character, '\u{2015}'],
        _ => [character; 2],
    };
    codes
        .zip(bitmaps.chunks(size))
        .filter(|(_, bitmap)| bitmap.iter().any(|&byte| byte != 0))
        .filter_map(|(code, _)| Encoding::Gb2312.decode(&code).chars().next())
        .flat_map(with_variant)
        .chain(['\u{3000}'])
}

fn charset(code: u8) -> Encoding {
    match code {
        2 => Encoding::Iso8859_2,
        3 => Encoding::Iso8859_4,
        4 => Encoding::Iso8859_5,
        _ => Encoding::Iso8859_1,
    }
}
