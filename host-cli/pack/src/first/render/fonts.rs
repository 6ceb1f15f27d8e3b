//! Fonts as an image stores them: smooth ones, and the vendor's one-bit kinds.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use image::GrayImage;
use uarttft_image::extension::{Glyph as StoredGlyph, Header};
use uarttft_image::limits::MAX_GLYPH_WIDTH;
use uarttft_image::map::LargeFont;
use unicode_normalization::UnicodeNormalization;

use crate::diagnostic::{Checked, Diagnostic, problem};
use crate::files::Files;
use crate::first::model::{self, Characters, Declared, Face, FontKind};
use crate::first::records::bytes;
use crate::font::bdf::Bdf;
use crate::font::bits::pack_bits;
use crate::font::typeface::{Edges, Glyph, Typeface};
use crate::font::{FontSource, Glyphs};
use crate::limits::Bytes;
use crate::text;

/// The characters in a row of GB2312.
const ROW: usize = 94;
/// Both bytes of a GB2312 code count from here.
const FIRST_BYTE: u8 = 0xA1;

/// A font, ready to be stored.
pub(crate) struct Font {
    pub(crate) kind: FontKind,
    /// A stock glyph's side, or a smooth font's line height.
    pub(crate) height: u16,
    pub(crate) ascent: u16,
    pub(super) data: Rc<[u8]>,
    /// Of a smooth font, sorted by code, with addresses that count from the start of its data.
    pub(crate) glyphs: Vec<StoredGlyph>,
    /// What it can draw. In a stock font, ASCII stands for its full-width forms.
    pub(crate) characters: BTreeSet<char>,
}

pub(super) fn source(face: &Face, files: &Files) -> Checked<FontSource> {
    match face {
        Face::BuiltIn(name, span) => {
            FontSource::built_in(name).map_err(|problem| problem.at(span.clone()))
        }
        Face::File(file, index) => FontSource::load(files, &file.name, *index)
            .map_err(|problem| problem.at(file.span.clone())),
    }
}

/// Draws a font. If it comes from a file of outlines, that joins the `typefaces` for SVG text.
pub(super) fn render(
    Declared {
        origin,
        value: font,
    }: &Declared<model::Font>,
    files: &Files,
    typefaces: &mut Vec<Typeface>,
    warnings: &mut Vec<Diagnostic>,
) -> Checked<Font> {
    let blank = Font {
        kind: font.kind,
        height: font.size,
        ascent: 0,
        data: Rc::default(),
        glyphs: Vec::new(),
        characters: BTreeSet::new(),
    };
    let edges = match font.kind {
        FontKind::Controller => return Ok(blank),
        FontKind::Smooth => Edges::Smooth,
        FontKind::Gb2312 | FontKind::Large => Edges::Hard,
    };
    let source = source(&font.face, files)?;
    match (&source, &font.face, origin.spans.get("size")) {
        (FontSource::Outlines(typeface), Face::File(..), _) => typefaces.push(typeface.clone()),
        (FontSource::Bitmaps(_), _, Some(span)) if edges == Edges::Smooth => {
            warnings.push(
                problem!("`size` has no effect on a BDF font, which has only its own").at(span),
            );
        }
        _ => {}
    }
    let glyphs = source.at(font.size, edges)?;
    let chosen = font
        .characters
        .as_ref()
        .map(|characters| chosen(characters, &glyphs, font.kind, files, warnings));
    let drawn = match edges {
        Edges::Smooth => smooth(blank, &glyphs, chosen.transpose()?, font.ascii),
        Edges::Hard => one_bit(blank, &glyphs, chosen.transpose()?),
    };
    let culprit = origin
        .spans
        .get("characters")
        .unwrap_or_else(|| origin.span_of("characters_file"));
    drawn.map_err(|problem| problem.at(culprit))
}

fn chosen(
    characters: &Characters,
    glyphs: &Glyphs,
    kind: FontKind,
    files: &Files,
    warnings: &mut Vec<Diagnostic>,
) -> Checked<BTreeSet<char>> {
    let mut listed = characters.listed.clone();
    for file in &characters.files {
        let at = |problem: Diagnostic| problem.at(file.span.clone());
        let (text, warning) = files
            .text(&file.name, &format!("`{}`", file.name))
            .map_err(at)?;
        warnings.extend(warning.map(at));
        listed += &text;
    }
    // An accent may be typed apart from its letter, and a host sends the two as one character.
    let composed = listed.nfc().filter(|&character| glyphs.has(character));
    let is_storable =
        |&character: &char| kind == FontKind::Smooth || text::gb2312_code(character).is_some();
    let mut chosen: BTreeSet<char> = listed.chars().chain(composed.filter(is_storable)).collect();
    for (range, span) in &characters.ranges {
        let mut present = range
            .clone()
            .filter(|&character| glyphs.has(character))
            .peekable();
        if present.peek().is_none() {
            let (low, high) = (text::describe(*range.start()), text::describe(*range.end()));
            return Err(problem!("the font has nothing from {low} to {high}").at(span.clone()));
        }
        chosen.extend(present);
    }
    chosen.retain(|character| !character.is_control());
    Ok(chosen)
}

fn smooth(
    mut font: Font,
    glyphs: &Glyphs,
    chosen: Option<BTreeSet<char>>,
    ascii: bool,
) -> Checked<Font> {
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
        if ink.width() > MAX_GLYPH_WIDTH.into() {
            let (character, width) = (text::describe(character), ink.width());
            return Err(problem!(
                "{character} is {width} pixels wide, and the firmware draws up to {MAX_GLYPH_WIDTH}"
            )
            .advise("leave it out, or lower the `size`"));
        }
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
        if data.len() > Header::MAX_LENGTH as usize {
            let most = Bytes(Header::MAX_LENGTH.into());
            return Err(problem!(
                "the font takes more than {most}, which is too large for any flash"
            )
            .advise("choose fewer characters, or lower the `size`"));
        }
    }
    for glyph in &mut font.glyphs {
        glyph.top = glyph.top.saturating_add(ascent as i16);
    }
    (font.ascent, font.height) = (ascent.max(0) as u16, (ascent + descent).max(1) as u16);
    Ok(Font {
        data: data.into(),
        ..font
    })
}

/// A font for C0-C3 or for D0-D3.
fn one_bit(font: Font, glyphs: &Glyphs, chosen: Option<BTreeSet<char>>) -> Checked<Font> {
    let cells = cells(&font, glyphs, chosen)?;
    let characters = cells
        .keys()
        .copied()
        .filter_map(text::gb2312_character)
        .map(text::half_width);
    let data = match font.kind {
        FontKind::Large => large(&cells)?,
        _ => gb2312(&cells, usize::from(font.height).pow(2) / 8),
    };
    Ok(Font {
        data: data.into(),
        characters: characters.collect(),
        ..font
    })
}

/// Square glyphs by their GB2312 codes.
type Cells = BTreeMap<[u8; 2], GrayImage>;

fn cells(font: &Font, glyphs: &Glyphs, chosen: Option<BTreeSet<char>>) -> Checked<Cells> {
    let (side, baseline) = (u32::from(font.height), glyphs.baseline(font.height));
    let is_large = font.kind == FontKind::Large;
    let stand_in = |character| {
        if glyphs.has(character) {
            character
        } else {
            text::half_width(character)
        }
    };
    let is_drawable = |&character: &char| glyphs.has(stand_in(character));
    let characters: Vec<char> = match (chosen, glyphs) {
        (None, Glyphs::Bitmaps(bdf @ Bdf { gb2312: true, .. })) => {
            let cell = |(&code, glyph): (&u32, &Glyph)| {
                (
                    (code as u16).to_be_bytes(),
                    glyph.in_cell(side, side, baseline),
                )
            };
            return Ok(bdf.glyphs.iter().map(cell).collect());
        }
        (None, _) if is_large => (' '..='~').filter(is_drawable).collect(),
        (None, _) => text::gb2312().filter(is_drawable).collect(),
        // For C0-C3 the controller draws ASCII itself.
        (Some(chosen), _) => chosen
            .into_iter()
            .filter(|it| is_large || !it.is_ascii())
            .collect(),
    };
    let cell = |character| {
        let code = text::gb2312_code(character).ok_or_else(|| {
            problem!("GB2312 has no {}", text::describe(character))
                .advise("only a smooth font can hold it")
        })?;
        Ok((
            code,
            glyphs
                .draw(stand_in(character))?
                .in_cell(side, side, baseline),
        ))
    };
    characters.into_iter().map(cell).collect()
}

/// A head, the codes, then their glyphs.
fn large(cells: &Cells) -> Checked<Vec<u8>> {
    let (count, most) = (cells.len(), LargeFont::MAX_GLYPHS);
    if count > most.into() {
        return Err(problem!(
            "a large font holds up to {most} characters, and this has {count}"
        ));
    }
    let mut data = bytes(&LargeFont {
        magic: LargeFont::MAGIC,
        count: count as u16,
        unused: 0,
    });
    data.extend(cells.keys().flatten());
    data.extend(cells.values().flat_map(|cell| pack_bits(cell, 1)));
    Ok(data)
}

/// A glyph of `length` bytes for every code up to the last one that is needed.
fn gb2312(cells: &Cells, length: usize) -> Vec<u8> {
    // At least one, since an empty font would mean the controller's own.
    let mut data = vec![0; length];
    for (code, cell) in cells {
        if code.iter().all(|byte| (FIRST_BYTE..0xFF).contains(byte)) {
            let [row, column] = code.map(|byte| usize::from(byte - FIRST_BYTE));
            data.resize((row * ROW + column) * length, 0);
            data.extend(pack_bits(cell, 1));
        }
    }
    data
}
