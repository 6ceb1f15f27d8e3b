//! `[[digits]]`, and the numbers and keypads that are drawn with them.

use std::rc::Rc;

use image::{GrayImage, Rgba, RgbaImage};
use uarttft_image::entry::{ColourNumber, Digits, Number};
use uarttft_image::{Area, Point, Rgb, Rgb332, Size, Storage};

use super::artwork::{Background, Place, Recipe};
use super::fields::NEARLY_WHITE;
use super::pictures::{UNCOMPRESSED, same_size};
use super::store::Cell;
use super::{Build, WHITE, bytes};
use crate::art::pixels::pack_bits;
use crate::diagnostic::{Checked, problem};
use crate::first::bitmap::Bitmap;
use crate::first::words::Side;
use crate::font::typeface::Edges;
use crate::syntax::Table;

/// The glyphs of a digit set, in order.
const CHARACTERS: &str = "0123456789.,";

impl<'a> Build<'a> {
    /// Checks a `[[digits]]` table, and gives it its picture numbers if it asks for some.
    pub(super) fn declare_digits(&mut self, set: &Table<'a>) -> Checked<()> {
        let one_bit = set.or("one_bit", false)?;
        let (_, glyphs) = self.digit_glyphs(set, None, one_bit)?;
        if let Some(first) = set.optional("number")? {
            let run = self.store.contiguous(&glyphs)?;
            self.store
                .pin(first, &run)
                .map_err(|problem| problem.at(set.span_of("number")))?;
        }
        Ok(())
    }

    /// 90
    pub(super) fn number(&mut self, table: &Table<'a>) -> Checked<Vec<u8>> {
        let (digits, _) = self.digits(table, None, true)?;
        let (foreground, background) = (
            table.or("colour", NEARLY_WHITE)?,
            table.or("background", Rgb332::default())?,
        );
        Ok(bytes(&Number {
            digits,
            foreground,
            background,
            transparent: !table.has("background"),
        }))
    }

    /// 91
    pub(super) fn picture_number(&mut self, table: &Table<'a>) -> Checked<Vec<u8>> {
        let (digits, storage) = self.digits(table, table.optional("storage")?, false)?;
        Ok(bytes(&ColourNumber { digits, storage }))
    }

    /// The pictures of a keypad's `printable` keys: the first one's number, their count and their storage.
    pub(super) fn keypad_glyphs(
        &mut self,
        table: &Table<'a>,
        printable: &str,
    ) -> Checked<(u16, u16, Storage)> {
        let glyphs = if table.has("glyphs") {
            let (items, shared) = (
                table.list("glyphs", printable.len().max(1)..=64)?,
                Table::empty(),
            );
            self.bitmaps(&items, &shared, Place::Anywhere, UNCOMPRESSED)?
        } else if printable.is_empty() {
            return Err(problem!("a keypad needs a key that types a character"));
        } else {
            let set = self.digit_set(table)?;
            if set.has("images") {
                let all = self.coloured(&set, CHARACTERS, None)?;
                let glyph = |key| {
                    CHARACTERS
                        .find(key)
                        .map(|index| all[index].clone())
                        .ok_or_else(|| {
                            problem!("the digit set has no picture for the key `{key}`")
                                .advise("list a picture for each key under `glyphs`")
                        })
                };
                printable.chars().map(glyph).collect::<Checked<_>>()?
            } else {
                self.coloured(&set, printable, None)?
            }
        };
        Ok((
            self.store.run(&glyphs)?,
            glyphs.len() as u16,
            glyphs[0].storage,
        ))
    }

    fn digit_set(&self, table: &Table) -> Checked<Rc<Table<'a>>> {
        let Some(name) = table.optional::<&str>("digits")? else {
            return Ok(Rc::new(Table::empty()));
        };
        self.digit_sets.get(name).cloned().ok_or_else(|| {
            let problem =
                problem!("there is no [[digits]] named `{name}`").at(table.span_of("digits"));
            problem.suggest(name, self.digit_sets.keys().copied())
        })
    }

    fn digits(
        &mut self,
        table: &Table<'a>,
        storage: Option<Storage>,
        one_bit: bool,
    ) -> Checked<(Digits, Storage)> {
        let (storage, glyphs) = self.digit_glyphs(&*self.digit_set(table)?, storage, one_bit)?;
        let run = self.store.contiguous(&glyphs)?;
        let first = self.store.number(&run)?;
        let (at, right_aligned, size) = (
            table.point()?,
            table.or("align", Side(false))?.0,
            glyphs[0].0,
        );
        let x = if right_aligned {
            at.x.saturating_sub(size.width)
        } else {
            at.x
        };
        self.check_area(Area {
            at: Point { x, ..at },
            size,
        })?;
        Ok((
            Digits {
                first,
                last: first + CHARACTERS.len() as u16 - 1,
                at,
                right_aligned,
            },
            storage,
        ))
    }

    /// The twelve glyphs as they are stored.
    fn digit_glyphs(
        &mut self,
        set: &Table<'a>,
        storage: Option<Storage>,
        one_bit: bool,
    ) -> Checked<(Storage, Vec<Cell>)> {
        let size = |ink: &GrayImage| Size {
            width: ink.width() as u16,
            height: ink.height() as u16,
        };
        let stored = |ink: GrayImage| (size(&ink), pack_bits(&ink, 1).into());
        if one_bit && !set.has("images") {
            return Ok((
                Storage::Opaque,
                self.inks(set, CHARACTERS, Edges::Hard)?
                    .into_iter()
                    .map(stored)
                    .collect(),
            ));
        }
        let glyphs = self.coloured(
            set,
            CHARACTERS,
            if one_bit {
                Some(Storage::Alpha)
            } else {
                storage
            },
        )?;
        same_size(&glyphs[..10], set, "images")?;
        same_size(&glyphs[10..], set, "images")?;
        if glyphs[10].size.height != glyphs[0].size.height
            || glyphs[10].size.width > glyphs[0].size.width
        {
            return Err(problem!(
                "the point and the comma must be as high as the digits, and no wider"
            )
            .at(set.span_of("images")));
        }
        let storage = glyphs[0].storage;
        let solid = one_bit
            && glyphs
                .iter()
                .all(|glyph| glyph.to_art().pixels().all(|pixel| pixel[3] >= 128));
        let glyph = |bitmap: Bitmap| {
            if one_bit {
                stored(ink_of(&bitmap.to_art(), solid))
            } else {
                (bitmap.size, bitmap.data)
            }
        };
        Ok((storage, glyphs.into_iter().map(glyph).collect()))
    }

    /// The set's own pictures, or else `characters` drawn in its colour.
    fn coloured(
        &mut self,
        set: &Table<'a>,
        characters: &str,
        storage: Option<Storage>,
    ) -> Checked<Vec<Bitmap>> {
        if set.has("images") {
            let items = set.list("images", CHARACTERS.len()..=CHARACTERS.len())?;
            let Some(storage) = storage else {
                return self.bitmaps(&items, set, Place::Anywhere, UNCOMPRESSED);
            };
            let convert = |item| {
                let mut artwork = self.listed_artwork(item, set)?;
                artwork.recipe.storage = Some(storage);
                self.bitmap(&artwork, Place::Anywhere, UNCOMPRESSED)
            };
            return items.into_iter().map(convert).collect();
        }
        let Rgb { r, g, b } = set.or("colour", WHITE)?;
        let mut recipe = Recipe::default();
        recipe.background = set
            .optional("background")?
            .map(|Rgb { r, g, b }| Background::Colour([r, g, b]));
        recipe.storage = storage.or(Some(if recipe.background.is_some() {
            Storage::Opaque
        } else {
            Storage::Alpha
        }));
        if recipe.storage == Some(Storage::Jpeg) {
            return Err(problem!("digits cannot be stored as JPEG"));
        }
        let paint = |ink: &GrayImage| {
            let art = RgbaImage::from_fn(ink.width(), ink.height(), |x, y| {
                Rgba([r, g, b, ink[(x, y)][0]])
            });
            self.finish(art, &recipe, Place::Anywhere)
        };
        self.inks(set, characters, Edges::Smooth)?
            .iter()
            .map(paint)
            .collect()
    }

    /// Cells of one height, just high enough. All are as wide as the widest, but for a number's point and comma.
    fn inks(&self, set: &Table, characters: &str, edges: Edges) -> Checked<Vec<GrayImage>> {
        let source = self.source(set)?;
        let pen = source.at(set.within("size", 4..=400, Some(32))?, edges)?;
        let glyphs = characters
            .chars()
            .map(|character| pen.draw(character))
            .collect::<Checked<Vec<_>>>()?;
        let top = glyphs.iter().map(|glyph| glyph.top).max().unwrap_or(0);
        let depth = glyphs
            .iter()
            .map(|glyph| glyph.ink.height() as i32 - glyph.top)
            .max()
            .unwrap_or(0);
        let widest = |from: usize| {
            glyphs[from..]
                .iter()
                .map(|glyph| glyph.advance.max(glyph.ink.width()))
                .max()
                .unwrap_or(0)
                .max(1)
        };
        let width = |index| {
            if characters == CHARACTERS && index >= 10 {
                widest(10)
            } else {
                widest(0)
            }
        };
        Ok(glyphs
            .iter()
            .enumerate()
            .map(|(index, glyph)| glyph.in_cell(width(index), (top + depth).max(1) as u32, top))
            .collect())
    }
}

/// What is ink in one-bit artwork: what is not clear or, in a set that is all `solid`, what differs from the top left corner.
fn ink_of(art: &RgbaImage, solid: bool) -> GrayImage {
    let is_light =
        |Rgba([r, g, b, _]): Rgba<u8>| u32::from(r) + 2 * u32::from(g) + u32::from(b) >= 512;

    let is_ink = |pixel: Rgba<u8>| {
        if solid {
            is_light(pixel) != is_light(art[(0, 0)])
        } else {
            pixel[3] >= 128
        }
    };
    GrayImage::from_fn(art.width(), art.height(), |x, y| {
        [u8::from(is_ink(art[(x, y)])) * 255].into()
    })
}
