//! Fits words into a box, in every language.

use super::{Fit, Styled};
use crate::diagnostic::{Checked, problem};
use crate::outline::geometry::{Align, Rect};
use crate::pages::draw::{Art, Canvas, Colour, Pen};
use crate::pages::model::Text;
use crate::pages::sheet::Sprite;
use crate::text;

/// Words shrink to this part of their size, in percent, before they are said not to fit.
const SMALLEST: i32 = 70;

/// A pen, and the lines that it breaks some words into.
type Lines<'w> = (Pen, Vec<&'w str>);

/// Words, perhaps after an icon.
#[derive(Clone, Copy)]
pub(super) struct Phrase<'a> {
    pub(super) text: &'a Text,
    pub(super) icon: Option<&'a Art>,
    pub(super) pen: Pen,
    pub(super) colour: Colour,
    pub(super) align: Align,
}

/// The side of an icon beside words, and the room that it takes with its gap.
pub(super) fn icon_room(icon: Option<&Art>, text: &Text, pen: Pen) -> (i32, i32) {
    let side = icon.map_or(0, |_| pen.size * 6 / 5);
    (side, if text.is_empty() { side } else { side * 4 / 3 })
}

impl Styled<'_> {
    /// The size of `text` in its largest language, with lines broken to `width` where they can be.
    pub(super) fn block(self, text: &Text, pen: Pen, width: i32) -> Rect {
        let typesetter = self.typesetter();
        let size = |words: &String| {
            let lines = typesetter.wrap(words, pen, width);
            let widest = lines.iter().map(|line| typesetter.width(line, pen)).max();
            Rect::sized(widest.unwrap_or(0), lines.len() as i32 * pen.line_height())
        };
        text.versions()
            .iter()
            .map(size)
            .fold(Rect::default(), Rect::union)
    }

    pub(super) fn write(
        self,
        text: &Text,
        area: Rect,
        pen: Pen,
        colour: Colour,
        align: Align,
    ) -> Checked<Sprite> {
        self.phrase(
            Phrase {
                text,
                icon: None,
                pen,
                colour,
                align,
            },
            area,
        )
    }

    /// Draws a phrase halfway down `area`. Words that cannot be made to fit are cut, with a warning.
    pub(super) fn phrase(self, phrase: Phrase, area: Rect) -> Checked<Sprite> {
        let Phrase {
            text,
            icon,
            pen,
            colour,
            align,
        } = phrase;
        let (typesetter, (side, indent)) = (self.typesetter(), icon_room(icon, text, pen));
        let room = area.split_left(indent, 0).1;
        let version = |(language, words): (usize, &String)| {
            self.check_glyphs(words, pen)?;
            let (pen, lines) = self.fit(words, pen, room).unwrap_or_else(|smallest| {
                let languages = &self.kit.project.languages;
                let which = if text.versions().len() > 1 {
                    format!(" ({})", languages[language])
                } else {
                    String::new()
                };
                let (width, height) = (room.width.max(0), room.height.max(0));
                let problem =
                    problem!("{words:?}{which} does not fit in {width} x {height} pixels");
                let advice = "shorten it, or give it more room or a smaller `size`";
                self.kit
                    .warn(problem.advise(advice).at(self.widget.span.clone()));
                smallest
            });
            let widest = lines
                .iter()
                .map(|line| typesetter.width(line, pen))
                .max()
                .unwrap_or(0);
            let height = lines.len() as i32 * pen.line_height();
            let block = area.place((indent + widest).min(area.width), height, align);
            let (mark, column) = (block.split_left(side, 0).0, block.split_left(indent, 0).1);
            let mark = mark.centred(side, side.min(area.height));
            // Accents and italics reach a little past their box.
            let drawn = block
                .union(mark)
                .inset(-pen.size / 4, -pen.size / 4)
                .intersection(area);
            let mut canvas = Canvas::new(drawn.unwrap_or(Rect {
                width: 0,
                height: 0,
                ..area
            }));
            if let Some(icon) = icon {
                canvas.draw(&self.art(icon, mark, Fit::Contain, colour)?);
            }
            for (line, row) in lines.iter().zip(column.rows(lines.len(), 0)) {
                let x = row
                    .place(typesetter.width(line, pen), row.height, align)
                    .x
                    .max(row.x);
                typesetter.draw(
                    &mut canvas,
                    line,
                    pen,
                    (x as f32, typesetter.baseline(row, pen)),
                    colour,
                );
            }
            Ok(canvas)
        };
        let versions = text.versions().iter().enumerate().map(version);
        versions.collect::<Checked<_>>().map(Sprite::each)
    }

    /// The largest pen with which `words` fit, and their lines. Else the smallest.
    fn fit<'w>(self, words: &'w str, pen: Pen, room: Rect) -> Result<Lines<'w>, Lines<'w>> {
        let typesetter = self.typesetter();
        let broken = |size| {
            (
                pen.sized(size),
                typesetter.wrap(words, pen.sized(size), room.width),
            )
        };
        let fits = |(pen, lines): &(Pen, Vec<&str>)| {
            let height = (lines.len() as i32 - 1) * pen.line_height() + pen.size * 9 / 8;
            words.is_empty()
                || height <= room.height
                    && lines
                        .iter()
                        .all(|line| typesetter.width(line, *pen) <= room.width)
        };
        let smallest = (pen.size * SMALLEST / 100).max(1);
        (smallest..=pen.size)
            .rev()
            .map(broken)
            .find(fits)
            .ok_or_else(|| broken(smallest))
    }

    pub(super) fn check_glyphs(self, words: &str, pen: Pen) -> Checked<()> {
        self.typesetter().missing(words, pen).map_or(Ok(()), |character| {
            Err(problem!("no font has {}", text::describe(character))
                .advise("copy a font that has it into the project, and list it in `fallback_fonts` under [theme]"))
        })
    }
}
