//! `[[font]]`: the stock one-bit kinds, and smooth ones.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use image::GrayImage;
use uarttft_image::extension::{Glyph as StoredGlyph, Header};
use uarttft_image::map::LargeFont;

use super::store::{BlobId, check_room};
use super::{Build, bytes};
use crate::art::pixels::pack_bits;
use crate::diagnostic::{Checked, problem};
use crate::first::words::FontKind;
use crate::font::bdf::Bdf;
use crate::font::typeface::{BUILT_IN, Edges, Glyph};
pub(super) use crate::font::{FontSource as Source, Glyphs};
use crate::syntax::{Table, Value};
use crate::{limits, text};

/// The characters in a row of GB2312, whose codes run from A1h.
const ROW: usize = 94;

/// A font, ready to be stored.
pub(crate) struct Font {
    pub(crate) kind: FontKind,
    /// A stock glyph's side, or a smooth font's line height.
    pub(crate) height: u16,
    pub(crate) ascent: u16,
    data: Rc<[u8]>,
    /// Where `data` is stored, once a field uses it.
    pub(crate) blob: Option<BlobId>,
    /// Of a smooth font, with addresses that count from the start of `data`.
    pub(crate) glyphs: Vec<StoredGlyph>,
    /// What it can draw. In a stock font, ASCII stands for its full-width forms.
    pub(super) characters: BTreeSet<char>,
}

impl<'a> Build<'a> {
    /// The font file that a table names with `file` and `face`, or the built-in `typeface`.
    pub(super) fn source(&self, table: &Table) -> Checked<Source> {
        if let Some(file) = table.value("file") {
            return self.font_file(file, table.or::<u16>("face", 0)?.into());
        }
        let name = table.or("typeface", BUILT_IN[0].0)?;
        Source::built_in(name).map_err(|problem| problem.at(table.span_of("typeface")))
    }

    pub(super) fn font_file(&self, file: Value, face: u32) -> Checked<Source> {
        Source::load(self.files, file.to()?, face).map_err(|problem| problem.at(file.span()))
    }

    /// Makes the font that `table` describes, which is of the `usual` kind unless it says.
    pub(super) fn font(&mut self, table: &Table, usual: FontKind) -> Checked<Font> {
        let kind = table.or("kind", usual)?;
        let size: u16 = table.within("size", 4..=248, Some(24))?;
        let sizes = match kind {
            FontKind::Gb2312 | FontKind::Controller if !matches!(size, 16 | 24 | 32) => {
                Some("16, 24 or 32")
            }
            FontKind::Large if !size.is_multiple_of(8) => Some("a multiple of 8"),
            _ => None,
        };
        if let Some(sizes) = sizes {
            return Err(problem!("the `size` of this kind of font must be {sizes}")
                .at(table.span_of("size")));
        }
        let mut font = Font {
            kind,
            height: size,
            ascent: 0,
            data: Rc::default(),
            blob: None,
            glyphs: Vec::new(),
            characters: BTreeSet::new(),
        };
        let mut data = Vec::new();
        if kind != FontKind::Controller {
            let source = self.source(table)?;
            let glyphs = source.at(
                size,
                if kind == FontKind::Smooth {
                    Edges::Smooth
                } else {
                    Edges::Hard
                },
            )?;
            let chosen = self.chosen(table, &glyphs)?;
            let drawn = match kind {
                FontKind::Smooth => smooth(&mut font, &glyphs, chosen, table.or("ascii", true)?),
                _ => one_bit(&mut font, &glyphs, chosen),
            };
            data = drawn.map_err(|problem| {
                problem.at(table.span_of(if table.has("characters") {
                    "characters"
                } else {
                    "characters_file"
                }))
            })?;
            if let (Source::Outlines(typeface), true) = (&source, table.has("file")) {
                self.studio.typefaces.push(typeface.clone());
            }
        }
        let others: usize = self.fonts.iter().map(|font| font.data.len()).sum();
        check_room((others + data.len()) as u64, self.settings.flash)?;
        Ok(Font {
            data: data.into(),
            ..font
        })
    }

    /// Stores a font, unless it has been.
    pub(super) fn store_font(&mut self, index: usize) -> Checked<()> {
        let font = &mut self.fonts[index];
        if font.blob.is_none() {
            font.blob = Some(
                self.store
                    .blob(font.data.clone(), font.kind != FontKind::Gb2312)?,
            );
            self.smooth_fonts
                .extend((font.kind == FontKind::Smooth).then_some(index));
        }
        Ok(())
    }

    /// The characters that the table asks for, if it asks for any.
    fn chosen(&self, table: &Table, glyphs: &Glyphs) -> Checked<Option<BTreeSet<char>>> {
        let mut chosen: BTreeSet<char> = table.or("characters", "")?.chars().collect();
        for file in table.or::<Vec<Value>>("characters_file", Vec::new())? {
            let name = file.to()?;
            let bytes = self.files.read(name, limits::PROJECT_FILE);
            let content = bytes.and_then(|bytes| {
                text::decode(&bytes).map_err(|problem| problem.about(format_args!("`{name}`")))
            });
            chosen.extend(content.map_err(|problem| problem.at(file.span()))?.chars());
        }
        for range in table.list("ranges", 0..=64)? {
            let end = |digits: &str| {
                u32::from_str_radix(digits.trim().trim_start_matches(['U', 'u', '+']), 16)
                    .ok()
                    .and_then(char::from_u32)
            };
            let ends = range
                .as_str()
                .and_then(|text| text.split_once('-'))
                .and_then(|(low, high)| end(low).zip(end(high)));
            let (low, high) =
                ends.ok_or_else(|| range.must_be("ranges such as \"U+0400-04FF\""))?;
            let present: Vec<_> = (low..=high)
                .filter(|&character| glyphs.has(character))
                .collect();
            if present.is_empty() {
                return Err(problem!(
                    "the font has nothing from {} to {}",
                    text::describe(low),
                    text::describe(high)
                )
                .at(range.span()));
            }
            chosen.extend(present);
        }
        chosen.retain(|character| !character.is_control());
        Ok(["characters", "characters_file", "ranges"]
            .iter()
            .any(|key| table.has(key))
            .then_some(chosen))
    }
}

fn smooth(
    font: &mut Font,
    glyphs: &Glyphs,
    chosen: Option<BTreeSet<char>>,
    ascii: bool,
) -> Checked<Vec<u8>> {
    font.characters = match (chosen, glyphs) {
        (None, Glyphs::Bitmaps(bdf)) if !bdf.gb2312 => bdf
            .glyphs
            .keys()
            .copied()
            .filter_map(char::from_u32)
            .collect(),
        (chosen, _) => chosen.unwrap_or_default(),
    };
    font.characters
        .extend((' '..='~').filter(|&character| ascii && glyphs.has(character)));
    let (mut ascent, mut descent) = glyphs.reach();
    let mut data = Vec::new();
    for &character in &font.characters {
        let Glyph {
            ink,
            left,
            top,
            advance,
        } = glyphs.draw(character)?;
        // Stacked accents reach past what the font declares, and a field would cut them off.
        (ascent, descent) = (ascent.max(top), descent.max(ink.height() as i32 - top));
        font.glyphs.push(StoredGlyph {
            code: character.into(),
            address: data.len() as u32,
            width: ink.width() as u16,
            height: ink.height() as u16,
            left: left as i16,
            top: -top as i16,
            advance: (advance * 16) as u16,
        });
        data.extend(pack_bits(&ink, 4));
        check_room(data.len() as u64, Header::MAX_LENGTH)?;
    }
    font.glyphs
        .iter_mut()
        .for_each(|glyph| glyph.top = glyph.top.saturating_add(ascent as i16));
    (font.ascent, font.height) = (ascent.max(0) as u16, (ascent + descent).max(1) as u16);
    Ok(data)
}

/// A font for C0-C3 or for D0-D3.
fn one_bit(font: &mut Font, glyphs: &Glyphs, chosen: Option<BTreeSet<char>>) -> Checked<Vec<u8>> {
    let (side, baseline, large) = (
        u32::from(font.height),
        glyphs.baseline(font.height),
        font.kind == FontKind::Large,
    );
    let mut cells = BTreeMap::<[u8; 2], GrayImage>::new();
    if let (None, Glyphs::Bitmaps(bdf @ Bdf { gb2312: true, .. })) = (&chosen, glyphs) {
        cells.extend(bdf.glyphs.iter().map(|(&code, glyph)| {
            (
                (code as u16).to_be_bytes(),
                glyph.in_cell(side, side, baseline),
            )
        }));
    } else {
        let drawable =
            |character: &char| glyphs.has(*character) || glyphs.has(text::half_width(*character));
        let characters: Vec<char> = match chosen {
            Some(chosen) => chosen
                .into_iter()
                .filter(|character| large || !character.is_ascii())
                .collect(),
            None if large => (' '..='~').filter(drawable).collect(),
            None => text::gb2312().filter(drawable).collect(),
        };
        for character in characters {
            let code = text::gb2312_code(character).ok_or_else(|| {
                problem!("GB2312 has no {}", text::describe(character))
                    .advise("only a smooth font can hold it")
            })?;
            let stand_in = if glyphs.has(character) {
                character
            } else {
                text::half_width(character)
            };
            cells.insert(code, glyphs.draw(stand_in)?.in_cell(side, side, baseline));
        }
    }
    font.characters = cells
        .keys()
        .copied()
        .filter_map(text::gb2312_character)
        .map(text::half_width)
        .collect();
    if large {
        let (count, most) = (cells.len(), LargeFont::MAX_GLYPHS);
        if count > most.into() {
            return Err(problem!(
                "a large font holds up to {most} characters, and this has {count}"
            ));
        }
        let head = bytes(&LargeFont {
            magic: LargeFont::MAGIC,
            count: count as u16,
            unused: 0,
        });
        let pixels = cells.values().flat_map(|cell| pack_bits(cell, 1));
        return Ok(head
            .into_iter()
            .chain(cells.keys().flatten().copied())
            .chain(pixels)
            .collect());
    }
    // The font ends with its last glyph. An empty one would mean the controller's own.
    let length = (side * side / 8) as usize;
    let mut data = vec![0; length];
    for (code, cell) in cells
        .iter()
        .filter(|(code, _)| code.iter().all(|byte| (0xA1..0xFF).contains(byte)))
    {
        data.resize(
            (usize::from(code[0] - 0xA1) * ROW + usize::from(code[1] - 0xA1)) * length,
            0,
        );
        data.extend(pack_bits(cell, 1));
    }
    Ok(data)
}
