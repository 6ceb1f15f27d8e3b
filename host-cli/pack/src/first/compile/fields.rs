//! Text fields.

use uarttft_image::entry::{LargeText, Text};
use uarttft_image::extension::{Align, SmoothText};
use uarttft_image::{Area, Rgb332, Size};

use super::fonts::Font;
use super::{BLACK, Build, WHITE, bytes};
use crate::diagnostic::{Checked, problem};
use crate::first::kind::{self, Id};
use crate::first::words::{Charset, FontKind};
use crate::syntax::{Table, Word};
use crate::text;

/// The lightest one-byte colour.
pub(super) const NEARLY_WHITE: Rgb332 = Rgb332 { bits: 0xFF };

impl<'a> Build<'a> {
    /// C0-C3, D0-D3
    pub(super) fn text(&mut self, id: Id, table: &Table<'a>) -> Checked<Vec<u8>> {
        let index = self
            .font_for(id, table)
            .map_err(|problem| problem.at(table.span_of("font")))?;
        let (Font { kind, height, .. }, at) = (&self.fonts[index], table.point()?);
        let room = self.settings.module.size.width.saturating_sub(at.x);
        let (entry, size) = match kind {
            FontKind::Smooth => {
                let lines = table.within("lines", 1..=64, Some(1))?;
                let width = table.within("width", 1..=u16::MAX, Some(room.max(1)))?;
                let size = Size {
                    width,
                    height: table.within(
                        "height",
                        1..=u16::MAX,
                        Some(height.saturating_mul(lines)),
                    )?,
                };
                let font = self
                    .smooth_fonts
                    .iter()
                    .take_while(|&&font| font != index)
                    .count() as u8;
                let (align, foreground) =
                    (table.or("align", Align::Left)?, table.or("colour", WHITE)?);
                let (background, opaque) =
                    (table.or("background", BLACK)?, table.has("background"));
                (
                    bytes(&SmoothText {
                        area: Area { at, size },
                        font,
                        align,
                        foreground,
                        background,
                        opaque,
                    }),
                    size,
                )
            }
            FontKind::Large => {
                let entry = LargeText {
                    at,
                    foreground: table.or("colour", NEARLY_WHITE)?,
                    background: table.or("background", Rgb332::default())?,
                    bold: table.within("bold", 0..=2, Some(0))?,
                    opaque: table.has("background"),
                    unused: 0,
                };
                (
                    bytes(&entry),
                    Size {
                        width: *height,
                        height: *height,
                    },
                )
            }
            FontKind::Gb2312 | FontKind::Controller => {
                let width = table.within("width", 4..=u16::MAX, Some((room & !3).max(4)))?;
                if !width.is_multiple_of(4) {
                    let warning =
                        problem!("the vendor's firmware needs a `width` that is a multiple of 4");
                    self.warnings.push(warning.at(table.span_of("width")));
                }
                let zoom = table.within("zoom", 1..=4, Some(1))?;
                let entry = Text {
                    charset: table.or("charset", Charset(1))?.0,
                    at,
                    width,
                    foreground: table.or("colour", WHITE)?,
                    background: table.or("background", BLACK)?,
                    zoom_x: table.within("zoom_x", 1..=4, Some(zoom))?,
                    zoom_y: table.within("zoom_y", 1..=4, Some(zoom))?,
                    transparent: !table.has("background"),
                    align: table.or("full_width", false)?,
                };
                (
                    bytes(&entry),
                    Size {
                        width,
                        height: height * u16::from(entry.zoom_y),
                    },
                )
            }
        };
        self.check_area(Area { at, size }).map(|()| entry)
    }

    /// Finds a field's font, which must go with those of the other fields of its opcode.
    fn font_for(&mut self, id: Id, table: &Table<'a>) -> Checked<usize> {
        let (large, own) = (kind::is_large_text(id.opcode), kind::table(id.opcode));
        let sibling = self
            .field_fonts
            .iter()
            .find(|(other, _)| other.opcode == id.opcode)
            .map(|(_, &font)| font);
        let index = match (table.optional::<&str>("font")?, sibling) {
            (Some(name), _) => *self.font_names.get(name).ok_or_else(|| {
                problem!("there is no font named `{name}`")
                    .advise("add a [[font]]")
                    .suggest(name, self.font_names.keys().copied())
            })?,
            (None, Some(font)) => font,
            (None, None) => {
                let font = self.font(
                    &Table::empty(),
                    if large {
                        FontKind::Large
                    } else {
                        FontKind::Gb2312
                    },
                )?;
                self.fonts.push(font);
                self.fonts.len() - 1
            }
        };
        let kind = self.fonts[index].kind;
        match kind {
            FontKind::Smooth | FontKind::Controller => {
                let advice = format!(
                    "give the font `kind = \"{}\"`, or pack without --stock",
                    if large { "large" } else { "gb2312" }
                );
                self.needs_ours(&format!("a {} font", kind.word()))
                    .map_err(|problem| problem.advise(advice))?;
            }
            _ if large == (kind == FontKind::Large) => {}
            _ => {
                let right = if large { "text" } else { "large-text" };
                return Err(problem!("a [[{own}]] cannot use a {} font", kind.word())
                    .advise(format!("make it a [[{right}]]")));
            }
        }
        if sibling.is_some_and(|other| {
            other != index && [kind, self.fonts[other].kind] != [FontKind::Smooth; 2]
        }) {
            let next = kind::TEXTS.iter().find(|&&slot| {
                kind::is_large_text(slot) == large && self.names.of_kind(slot).next().is_none()
            });
            let advice = next.map_or("use one of their fonts".to_owned(), |&slot| {
                format!("make this a [[{}]]", kind::table(slot))
            });
            return Err(problem!(
                "all [[{own}]] fields share one font, unless all their fonts are smooth"
            )
            .advise(advice));
        }
        self.store_font(index)?;
        self.field_fonts.insert(id, index);
        Ok(index)
    }

    /// Checks that a field can show each character of `content`.
    pub(super) fn check_text(&self, field: Id, content: &str) -> Checked<()> {
        let font = self
            .field_fonts
            .get(&field)
            .map(|&index| &self.fonts[index]);
        let can_show = |character: char| match font {
            None => character.is_ascii_digit() || character == '.',
            Some(Font {
                kind: FontKind::Smooth,
                characters,
                ..
            }) => character == '\n' || characters.contains(&character),
            Some(Font {
                kind: FontKind::Large,
                characters,
                ..
            }) => characters.contains(&text::half_width(character)),
            Some(Font { characters, .. }) => {
                character.is_ascii() || characters.contains(&text::half_width(character))
            }
        };
        match content.chars().find(|&character| !can_show(character)) {
            None => Ok(()),
            Some(character) => Err(problem!(
                "{} cannot show {}",
                self.names.describe(field),
                text::describe(character)
            )
            .advise(if font.is_some() {
                "add it to the `characters` of the field's font"
            } else {
                "a number has only digits and a point"
            })),
        }
    }

    pub(super) fn font_kind(&self, field: Id) -> Option<FontKind> {
        self.field_fonts
            .get(&field)
            .map(|&index| self.fonts[index].kind)
    }
}
