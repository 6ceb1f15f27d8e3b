//! Numbers.
//!
//! A number is made of digit pictures, which can have any size. Only a font lets a unit move with the
//! digits, so a number with a unit uses one, unless the vendor's firmware would get that wrong.

use std::collections::{BTreeMap, BTreeSet};

use uarttft_image::second::block::Number;
use uarttft_image::second::{Display, Encoding, NONE, PixelFormat, Unit, display};

use super::Styled;
use crate::diagnostic::{Checked, problem};
use crate::outline::geometry::{Align, Rect};
use crate::pages::draw::{Canvas, Colour, Pen};
use crate::pages::model::{Text, VarId};
use crate::pages::sheet::{Assets, Glyph, Live, Script, Sheet, Sprite};

/// How strong a unit is beside its digits, in percent.
const UNIT_STRENGTH: u32 = 68;

/// The digits 0 to 9 in one look, and the marks that follow them in a set of icons.
#[derive(Clone, Copy)]
pub(super) struct Figures<'p> {
    pub(super) it: Styled<'p>,
    pub(super) pen: Pen,
    pub(super) colour: Colour,
}

impl Figures<'_> {
    pub(super) fn height(self) -> i32 {
        (self.pen.size * 23 + 10) / 20
    }

    /// All digits are as wide as the widest, so that a number does not jitter.
    pub(super) fn digit(self) -> i32 {
        ('0'..='9')
            .map(|digit| self.width(&digit.to_string()))
            .max()
            .unwrap_or(1)
    }

    pub(super) fn width(self, mark: &str) -> i32 {
        (self.it.typesetter().advance(mark, self.pen).round() as i32).max(1)
    }

    /// The first icon of a set: the digits, and then `marks`, each with its width and alignment.
    pub(super) fn icons(self, assets: &mut Assets, marks: &[(Text, i32, Align)]) -> Checked<u16> {
        let typesetter = self.it.typesetter();
        let sprite = |(text, width, align): &(Text, i32, Align)| {
            let area = Rect::sized(*width, self.height());
            let version = |words: &String| {
                let x = (*width as f32 - typesetter.advance(words, self.pen))
                    * f32::from(*align as u8)
                    / 2.0;
                let start = (x, typesetter.baseline(area, self.pen));
                Canvas::with(area, |canvas| {
                    typesetter.draw(canvas, words, self.pen, start, self.colour)
                })
            };
            Sprite::each(text.versions().iter().map(version).collect())
        };
        assets.once(
            format!("digits {:?} {:?} {marks:?}", self.pen, self.colour),
            |assets| {
                let width = self.digit();
                let digits = ('0'..='9').map(|digit| (Text::plain(digit), width, Align::Centre));
                let sprites: Vec<_> = digits
                    .chain(marks.iter().cloned())
                    .map(|mark| sprite(&mark))
                    .collect();
                assets.icons(&sprites, PixelFormat::Alpha)
            },
        )
    }
}

/// A variable's value with its unit.
#[derive(Clone)]
pub(super) struct Readout<'p> {
    pub(super) figures: Figures<'p>,
    address: u16,
    pub(super) number: Number,
}

pub(super) fn draw(it: Styled, area: Rect, var: VarId, sheet: &mut Sheet) -> Checked<()> {
    let (area, mut readout) = (it.fill(area, sheet)?, Readout::new(it, var));
    if it.is_sized() && it.widget.look.size.is_none() {
        let size = (area.height * 2 / 3).max(it.theme().text_size);
        readout.figures.pen = readout.figures.pen.sized(size);
    }
    readout.draw(area, it.align(Align::Left), sheet)
}

impl<'p> Readout<'p> {
    pub(super) fn new(it: Styled<'p>, var: VarId) -> Self {
        let (variable, figures) = (
            it.variable(var),
            Figures {
                it,
                pen: it.pen(true),
                colour: it.colour(),
            },
        );
        Self {
            figures,
            address: variable.address,
            number: variable.number(),
        }
    }

    /// As part of a widget whose own `size` and `fill` mean something else.
    pub(super) fn within(it: Styled<'p>, var: VarId, size: i32) -> Self {
        let colour = it.widget.look.colour.unwrap_or(it.theme().text);
        Self {
            figures: Figures {
                it,
                pen: it.widget.look.pen(size, true),
                colour,
            },
            ..Self::new(it, var)
        }
    }

    /// The digits before the point that the variable's range needs.
    pub(super) fn digits(&self) -> u8 {
        let Number {
            range, decimals, ..
        } = &self.number;
        let largest = range.start().unsigned_abs().max(range.end().unsigned_abs());
        (largest.max(1).ilog10() as u8 + 1)
            .saturating_sub(*decimals)
            .max(1)
    }

    /// A value that is as wide as any.
    fn widest(&self) -> String {
        let sign = if *self.number.range.start() < 0 {
            "-"
        } else {
            ""
        };
        let point = if self.number.decimals > 0 { "." } else { "" };
        format!(
            "{sign}{}{point}",
            "0".repeat((self.digits() + self.number.decimals).into())
        )
    }

    fn figures_width(&self) -> i32 {
        let (figures, digit) = (self.figures, self.figures.digit());
        let width = |character| match character {
            '0' => digit,
            '-' => figures.width("-"),
            _ => figures.width(","),
        };
        self.widest().chars().map(width).sum()
    }

    fn unit_pen(&self) -> Pen {
        let Figures { it, pen, .. } = self.figures;
        let size = (pen.size * 11 / 20).max(pen.size.min(it.theme().text_size) * 17 / 20);
        Pen {
            size,
            bold: false,
            ..pen
        }
    }

    /// The unit with the space before it.
    fn unit(&self) -> String {
        match self.number.unit.as_str() {
            unit @ ("" | "°") => unit.to_owned(),
            unit => format!(" {unit}"),
        }
    }

    fn unit_width(&self) -> i32 {
        self.figures
            .it
            .typesetter()
            .width(&self.unit(), self.unit_pen())
    }

    pub(super) fn size(&self) -> Rect {
        // Each letter of a font may be a pixel wider than its picture.
        let slack = if self.number.unit.is_empty() {
            0
        } else {
            self.widest().len() + self.unit().chars().count()
        };
        Rect::sized(
            self.figures_width() + self.unit_width() + slack as i32,
            self.figures.height(),
        )
    }

    /// Shrinks it until no value is cut.
    pub(super) fn fitted(mut self, room: Rect) -> Checked<Self> {
        let needed = self.size();
        let smallest = (self.figures.pen.size / 2)
            .min(self.figures.it.theme().text_size / 2)
            .max(6);
        while !Rect::sized(room.width, room.height).holds(self.size()) || room.short_side() < 1 {
            if self.figures.pen.size <= smallest {
                let (width, height) = (room.width.max(0), room.height.max(0));
                let problem = problem!(
                    "the longest value needs {} x {} pixels, and has {width} x {height}",
                    needed.width,
                    needed.height
                );
                return Err(
                    problem.advise("give it more room, or give its variable a `min` and a `max`")
                );
            }
            self.figures.pen.size -= 1;
        }
        Ok(self)
    }

    /// The first icon of its digit set.
    pub(super) fn icons(&self, assets: &mut Assets) -> Checked<u16> {
        let figures = self.figures;
        let point = (
            figures.it.kit.project.decimal_mark.clone(),
            figures.width(","),
            Align::Centre,
        );
        figures.icons(
            assets,
            &[point, (Text::plain("-"), figures.width("-"), Align::Centre)],
        )
    }

    pub(super) fn draw(self, area: Rect, align: Align, sheet: &mut Sheet) -> Checked<()> {
        let fitted = self.fitted(area)?;
        let it = fitted.figures.it;
        it.check_glyphs(&fitted.number.unit, fitted.unit_pen())?;
        let area = area.centred(area.width, fitted.figures.height());
        if !fitted.number.unit.is_empty()
            && align != Align::Right
            && fitted.draw_in_font(area, align, sheet)?
        {
            return Ok(());
        }
        let (width, unit) = (fitted.figures_width(), fitted.unit_width());
        let (digits, after) = area
            .place(width + unit, area.height, align)
            .split_left(width, 0);
        let start = (
            after.x as f32,
            it.typesetter().baseline(area, fitted.figures.pen),
        );
        let colour = fitted.figures.colour.faded(UNIT_STRENGTH);
        sheet.paint(Canvas::with(after, |canvas| {
            it.typesetter()
                .draw(canvas, &fitted.unit(), fitted.unit_pen(), start, colour)
        }));
        sheet.claim(digits, Live::Number(fitted.address))?;

        let align = if unit > 0 { Align::Right } else { align };
        let [x, y] = sheet.placing.anchor(digits, align, false);
        let first = fitted.icons(sheet.assets)?;
        sheet.show(display::PictureNumber {
            var: fitted.address,
            kind: fitted.number.integer as u8,
            x,
            y,
            digits: fitted.digits(),
            decimals: fitted.number.decimals,
            align: align as u8,
            first,
            last: NONE,
        })
    }

    /// Gives `false`, and draws nothing, if a font cannot do it.
    fn draw_in_font(&self, area: Rect, align: Align, sheet: &mut Sheet) -> Checked<bool> {
        /// A glyph of a larger size has too many bytes for smooth edges.
        const LARGEST: i32 = 64;
        /// The digits that a number of 32 bits can have.
        const MOST_DIGITS: u8 = 9;
        let (
            project,
            Number {
                integer, decimals, ..
            },
        ) = (self.figures.it.kit.project, self.number.clone());
        let codes = unit_codes(
            project
                .variables
                .iter()
                .map(|variable| variable.number().unit),
        );
        let unit: Option<Vec<u8>> = self
            .unit()
            .chars()
            .map(|character| codes.get(&character).copied())
            .collect();
        let Some(unit) = unit.filter(|_| self.figures.pen.size <= LARGEST) else {
            return Ok(false);
        };
        let marks = if decimals > 0 {
            project.decimal_mark.versions()
        } else {
            &project.decimal_mark.versions()[..1]
        };
        let cells = marks
            .iter()
            .map(|mark| sheet.assets.font(&self.script(mark, &codes)));
        let cells: Vec<_> = cells.collect::<Checked<_>>()?;
        let text = [self.widest().as_bytes(), &unit].concat();
        let width = cells
            .iter()
            .map(|cell| cell.advance(&text))
            .max()
            .unwrap_or(0);

        // The firmware cleans a strip of one cell for each digit and mark. The text must lie within it,
        // and the strip must keep clear of the left edge and of the top left corner.
        let others = i32::from(decimals) + i32::from(decimals > 0) + i32::from(integer as u8 != 1);
        let [narrowest, widest] = [i32::min, i32::max].map(|pick| {
            cells
                .iter()
                .map(|cell| i32::from(cell.width))
                .reduce(pick)
                .unwrap_or(1)
        });
        let digits = ((width + narrowest - 1) / narrowest - others).max(self.digits().into());
        let (strip, shown) = (
            widest * (digits + others),
            area.place(width, area.height, align),
        );
        let corner = sheet.placing.area;
        let left = shown.anchor(align) - corner.x - (strip + 1) * align as i32 / 2;
        let is_in_corner = left < strip + 2 && shown.y - corner.y < area.height;
        if width > area.width
            || digits + i32::from(decimals) > MOST_DIGITS.into()
            || left < 0
            || is_in_corner
        {
            return Ok(false);
        }

        sheet.claim(shown, Live::Number(self.address))?;
        let [x, y] = sheet.placing.anchor(shown, align, true);
        let records = cells.iter().map(|cell| {
            Display::from(display::Number {
                var: self.address,
                x,
                y,
                colour: self.figures.colour.field(),
                font: cell.font,
                w: cell.width,
                align: align as u8,
                digits: digits as u8,
                decimals,
                kind: integer as u8,
                unit: Unit::new(&unit).expect("the reader bounds a unit's length"),
            })
        });
        sheet.show_each(&records.collect::<Vec<_>>()).map(|()| true)
    }

    /// One font serves all units of the project.
    fn script(&self, mark: &str, codes: &BTreeMap<char, u8>) -> Script {
        let pen = self.figures.pen;
        let shown = |code: u8| {
            if code == b'.' {
                mark.chars().next().unwrap_or('.')
            } else {
                code.into()
            }
        };
        let figures = FIGURES.iter().map(|&code| {
            (
                code.into(),
                Glyph {
                    character: shown(code),
                    pen,
                    strength: 100,
                },
            )
        });
        let unit = |(&character, &code): (&char, &u8)| {
            (
                code.into(),
                Glyph {
                    character,
                    pen: self.unit_pen(),
                    strength: UNIT_STRENGTH,
                },
            )
        };
        Script {
            encoding: Encoding::Ascii,
            pen,
            line: self.figures.height(),
            glyphs: figures.chain(codes.iter().map(unit)).collect(),
        }
    }
}

const FIGURES: &[u8] = b"0123456789.-";

/// An ASCII code for each character of these units. The firmware ends a unit at any other byte, so
/// the rest borrow codes that no unit needs.
fn unit_codes(units: impl Iterator<Item = String>) -> BTreeMap<char, u8> {
    // Scripts from Armenian to Khmer join or reorder their letters, which a font of cells cannot.
    let stands_alone = |character: &char| !('\u{530}'..'\u{1E00}').contains(character);
    let characters: BTreeSet<char> = units
        .collect::<String>()
        .chars()
        .chain([' '])
        .filter(stands_alone)
        .collect();
    let is_free = |code: &u8| !FIGURES.contains(code);
    let mut spare = (b'!'..=b'~')
        .filter(is_free)
        .filter(|&code| !characters.contains(&code.into()));
    let code = |&character: &char| {
        let own = u8::try_from(character)
            .ok()
            .filter(u8::is_ascii)
            .filter(is_free);
        Some((character, own.or_else(|| spare.next())?))
    };
    characters.iter().filter_map(code).collect()
}
