//! Digit sets, for numbers and for the text of keypads.

use image::{GrayImage, Rgba, RgbaImage};
use uarttft_image::{Area, Point, Storage, entry};

use super::assets::{Assets, FieldBox};
use super::converter::{Converter, Place, UNCOMPRESSED, same_size};
use super::fonts;
use super::store::Cell;
use crate::diagnostic::{Checked, problem};
use crate::first::bitmap::{Bitmap, dimensions_of};
use crate::first::kind::Id;
use crate::first::model::{
    Artwork, Background, DIGITS, DigitSet, Digits, Face, Numeral, Origin, Recipe,
};
use crate::font::bits::pack_bits;
use crate::font::typeface::{Edges, Glyph};

/// The place of the point among the [`DIGITS`]. It and the comma may be narrower than the digits.
const POINT: usize = 10;

/// How the glyphs of a set are stored.
#[derive(Clone, Copy)]
pub(super) enum Form {
    OneBit,
    /// In this storage, or in the one that suits them.
    Colour(Option<Storage>),
}

/// Checks a `[[digits]]` table, and gives it its picture numbers if it asks for some.
pub(super) fn declare(
    set: &DigitSet,
    origin: &Origin,
    converter: &mut Converter,
    assets: &mut Assets,
) -> Checked<()> {
    let form = if set.one_bit {
        Form::OneBit
    } else {
        Form::Colour(None)
    };
    let (_, cells) = cells(&set.digits, form, converter)?;
    if let Some(first) = set.number {
        let run = assets.store.contiguous(&cells);
        assets
            .store
            .pin(first, &run)
            .map_err(|problem| problem.at(origin.span_of("number")))?;
    }
    Ok(())
}

/// Stores the glyphs of the number `id`.
pub(super) fn number(
    id: Id,
    &Numeral {
        ref digits,
        at,
        right_aligned,
    }: &Numeral,
    form: Form,
    origin: &Origin,
    converter: &mut Converter,
    assets: &mut Assets,
) -> Checked<(entry::Digits, Storage)> {
    let (storage, cells) = cells(digits, form, converter)?;
    let run = assets.store.contiguous(&cells);
    let (first, size) = (assets.store.number(&run)?, cells[0].0);
    let (x, room) = match right_aligned {
        true => (at.x.saturating_sub(size.width), at.x),
        false => (at.x, converter.panel().width.saturating_sub(at.x)),
    };
    converter.areas.push((
        Area {
            at: Point { x, ..at },
            size,
        },
        origin.span(),
    ));
    assets.fields.insert(
        id,
        FieldBox::Digits {
            digit: size.width,
            point: cells[POINT].0.width,
            room,
        },
    );
    let last = first + DIGITS.len() as u16 - 1;
    Ok((
        entry::Digits {
            first,
            last,
            at,
            right_aligned,
        },
        storage,
    ))
}

/// A picture for each of the `characters` that a keypad types.
pub(super) fn for_keypad(
    digits: &Digits,
    characters: &str,
    converter: &mut Converter,
) -> Checked<Vec<Bitmap>> {
    if let Digits::Drawn { .. } = digits {
        return coloured(digits, characters, None, converter);
    }
    let all = coloured(digits, DIGITS, None, converter)?;
    let glyph = |key| {
        DIGITS
            .find(key)
            .map(|index| all[index].clone())
            .ok_or_else(|| {
                problem!("the digit set has no picture for the key `{key}`")
                    .advise("list a picture for each key under `glyphs`")
            })
    };
    characters.chars().map(glyph).collect()
}

/// The twelve glyphs as they are stored.
fn cells(digits: &Digits, form: Form, converter: &mut Converter) -> Checked<(Storage, Vec<Cell>)> {
    let inks = match (form, digits) {
        (Form::Colour(storage), _) => {
            let glyphs = whole_set(digits, storage, converter)?;
            let storage = glyphs[0].storage;
            return Ok((
                storage,
                glyphs.into_iter().map(|it| (it.size, it.data)).collect(),
            ));
        }
        (Form::OneBit, Digits::Drawn { face, size, .. }) => {
            inks(face, *size, DIGITS, Edges::Hard, converter)?
        }
        (Form::OneBit, Digits::Pictures(..)) => {
            let glyphs = whole_set(digits, Some(Storage::Alpha), converter)?;
            let pictures: Vec<_> = glyphs.iter().map(Bitmap::to_art).collect();
            let is_solid = pictures
                .iter()
                .flat_map(RgbaImage::pixels)
                .all(|pixel| pixel[3] >= 128);
            pictures.iter().map(|art| ink_of(art, is_solid)).collect()
        }
    };
    let cells = inks
        .iter()
        .map(|ink| (dimensions_of(ink), pack_bits(ink, 1).into()));
    Ok((Storage::Opaque, cells.collect()))
}

/// All the [`DIGITS`] in colour, in the sizes that the screen takes for granted.
fn whole_set(
    digits: &Digits,
    storage: Option<Storage>,
    converter: &mut Converter,
) -> Checked<Vec<Bitmap>> {
    let glyphs = coloured(digits, DIGITS, storage, converter)?;
    if let Digits::Pictures(_, span) = digits {
        same_size(&glyphs[..POINT], span.clone())?;
        same_size(&glyphs[POINT..], span.clone())?;
        let (digit, point) = (glyphs[0].size, glyphs[POINT].size);
        if point.height != digit.height || point.width > digit.width {
            let problem =
                problem!("the point and the comma must be as high as the digits, and no wider");
            return Err(problem.at(span.clone()));
        }
    }
    Ok(glyphs)
}

/// The set's own pictures, or else `characters` drawn in its colour.
fn coloured(
    digits: &Digits,
    characters: &str,
    storage: Option<Storage>,
    converter: &mut Converter,
) -> Checked<Vec<Bitmap>> {
    match digits {
        Digits::Pictures(pictures, _) => {
            let stored =
                |it: &Artwork| storage.map_or_else(|| it.clone(), |storage| it.stored_as(storage));
            let pictures: Vec<_> = pictures.iter().map(stored).collect();
            converter.bitmaps(&pictures, Place::Anywhere, UNCOMPRESSED)
        }
        Digits::Drawn { .. } if storage == Some(Storage::Jpeg) => {
            Err(problem!("digits cannot be stored as JPEG"))
        }
        &Digits::Drawn {
            ref face,
            size,
            colour: [r, g, b],
            background,
        } => {
            let usual = if background.is_some() {
                Storage::Opaque
            } else {
                Storage::Alpha
            };
            let recipe = Recipe {
                background: background.map(Background::Colour),
                storage: Some(storage.unwrap_or(usual)),
                ..Recipe::default()
            };
            let inks = inks(face, size, characters, Edges::Smooth, converter)?;
            let paint = |ink: &GrayImage| {
                let art = RgbaImage::from_fn(ink.width(), ink.height(), |x, y| {
                    Rgba([r, g, b, ink[(x, y)][0]])
                });
                converter.finish(art, &recipe, Place::Anywhere)
            };
            inks.iter().map(paint).collect()
        }
    }
}

/// Cells of one height, just high enough. All are as wide as the widest, but for a number's point
/// and comma.
fn inks(
    face: &Face,
    size: u16,
    characters: &str,
    edges: Edges,
    converter: &Converter,
) -> Checked<Vec<GrayImage>> {
    let source = fonts::source(face, converter.files)?;
    let pen = source.at(size, edges)?;
    let glyphs = characters
        .chars()
        .map(|character| pen.draw(character))
        .collect::<Checked<Vec<_>>>()?;
    let top = glyphs.iter().map(|glyph| glyph.top).max().unwrap_or(0);
    let depths = glyphs
        .iter()
        .map(|glyph| glyph.ink.height() as i32 - glyph.top);
    let height = (top + depths.max().unwrap_or(0)).max(1) as u32;
    let cell = |(index, glyph): (usize, &Glyph)| {
        let is_mark = characters == DIGITS && index >= POINT;
        let peers = if is_mark { &glyphs[POINT..] } else { &glyphs };
        let widths = peers.iter().map(|peer| peer.advance.max(peer.ink.width()));
        glyph.in_cell(widths.fold(1, u32::max), height, top)
    };
    Ok(glyphs.iter().enumerate().map(cell).collect())
}

/// What is ink in one-bit artwork: what is not clear or, in a set without transparency, what
/// differs from the top left corner.
fn ink_of(art: &RgbaImage, is_solid: bool) -> GrayImage {
    let is_light =
        |Rgba([r, g, b, _]): Rgba<u8>| u32::from(r) + 2 * u32::from(g) + u32::from(b) >= 512;
    GrayImage::from_fn(art.width(), art.height(), |x, y| {
        let pixel = art[(x, y)];
        let is_ink = if is_solid {
            is_light(pixel) != is_light(art[(0, 0)])
        } else {
            pixel[3] >= 128
        };
        [u8::from(is_ink) * u8::MAX].into()
    })
}
