//! Numbers made of digit pictures: 90 and 91.

use uarttft_image::{
    Pair, Rgb, Storage,
    entry::{ColourNumber, Digits, Number},
};
use uarttft_protocol::Opcode;

use super::{catalog, context::Context, store::Store};
use crate::{
    board::Board,
    canvas::{
        Base, Canvas, Picture,
        glyphs::{self, Ink},
    },
    util::{
        fault::{Fault, Result},
        geometry::{Rect, Xy},
    },
};

/// The bytes of a point of 64 x 128 pixels. A damaged record must not keep us reading.
const MOST_SAMPLED: u32 = 0x4000;

#[derive(Clone, Copy)]
enum Style {
    OneBit { ink: Rgb, paper: Option<Rgb> },
    Colour(Storage),
}

/// The digits follow `zero` in flash, and the comma follows `dot`.
struct DigitSet {
    zero: Picture,
    dot: Picture,
    style: Style,
}

impl DigitSet {
    fn width(&self, character: u8) -> i32 {
        if matches!(character, b'.' | b',') {
            self.dot.area.width
        } else {
            self.zero.area.width
        }
    }

    /// A set has no picture of a minus, and a number without its sign would be a wrong reading.
    fn draw_minus<B: Board>(&self, canvas: &mut Canvas<B>, at: Xy) -> Result {
        let cell = self.zero.at(at).area;
        let (ink, paper) = match self.style {
            Style::OneBit { ink, paper } => (ink, paper),
            Style::Colour(storage) => self.colours(canvas, storage)?,
        };
        if let Some(paper) = paper {
            canvas.fill(cell, paper)?;
        }
        let (margin, thickness) = (cell.width / 5, (cell.height / 10).max(1));
        let bar = Rect::new(
            at.x + margin,
            cell.centre().y,
            cell.width - 2 * margin,
            thickness,
        );
        canvas.fill(bar, ink)
    }

    /// Takes the ink and the paper from the picture of the point: the paper is its first pixel, and the ink
    /// is the pixel that differs most from that.
    fn colours<B: Board>(
        &self,
        canvas: &mut Canvas<B>,
        storage: Storage,
    ) -> Result<(Rgb, Option<Rgb>)> {
        let length = 2 * (self.dot.area.width * self.dot.area.height) as u32;
        let (mut first, mut ink, mut contrast) = (None, [0; 4], 0);
        canvas.hardware.stream(
            self.dot.address,
            length.min(MOST_SAMPLED),
            &mut |_, bytes| {
                for &pixel in bytes.as_chunks().0 {
                    let pixel = channels(u16::from_le_bytes(pixel), storage);
                    let paper: &[u8; 4] = first.get_or_insert(pixel);
                    let difference = pixel
                        .iter()
                        .zip(paper)
                        .map(|(a, b)| u16::from(a.abs_diff(*b)))
                        .sum();
                    if difference > contrast {
                        (ink, contrast) = (pixel, difference);
                    }
                }
                Ok(())
            },
        )?;
        let rgb = |[r, g, b, _]: [u8; 4]| Rgb { r, g, b };
        Ok((
            rgb(ink),
            first.filter(|_| storage == Storage::Opaque).map(rgb),
        ))
    }

    /// Any other character leaves a blank as wide as a digit.
    fn draw<B: Board>(
        &self,
        canvas: &mut Canvas<B>,
        store: &mut Store,
        character: u8,
        at: Xy,
    ) -> Result {
        let (first, index) = match character {
            b'0'..=b'9' => (self.zero, character - b'0'),
            b'.' => (self.dot, 0),
            b',' => (self.dot, 1),
            b'-' => return self.draw_minus(canvas, at),
            _ => return Ok(()),
        };
        let area = Rect {
            x: at.x,
            y: at.y,
            ..first.area
        };
        let width = area.width as u32;
        let row_bytes = if matches!(self.style, Style::OneBit { .. }) {
            width.div_ceil(8)
        } else {
            2 * width
        };
        let address = first
            .address
            .wrapping_add((u32::from(index) * row_bytes).wrapping_mul(area.height as u32));
        match self.style {
            Style::OneBit { ink, paper } => {
                let ink = Ink::new(ink, paper.unwrap_or(ink), paper.is_none());
                glyphs::draw_bits(canvas, address, area, ink)
            }
            Style::Colour(storage) => store.draw(
                canvas,
                Picture {
                    address,
                    area,
                    storage,
                    ..first
                },
            ),
        }
    }
}

/// The red, green, blue and alpha of a stored pixel.
fn channels(pixel: u16, storage: Storage) -> [u8; 4] {
    if storage == Storage::Alpha {
        [8, 4, 0, 12].map(|shift| (pixel >> shift & 0xF) as u8 * 17)
    } else {
        [
            (pixel >> 11 << 3) as u8,
            (pixel >> 5 << 2) as u8,
            (pixel << 3) as u8,
            0xFF,
        ]
    }
}

/// Visits the text with the thousands commas that the vendor's LT7689 firmware adds.
fn with_commas(text: &[u8], visit: &mut dyn FnMut(u8) -> Result) -> Result {
    let whole = text.iter().take_while(|&&byte| byte != b'.').count();
    let first_digit = usize::from(text.starts_with(b"-"));
    for (index, &byte) in text.iter().enumerate() {
        if (first_digit + 1..whole).contains(&index) && (whole - index) % 3 == 0 {
            visit(b',')?;
        }
        visit(byte)?;
    }
    Ok(())
}

pub(super) fn draw<B: Board>(cx: &mut Context<B>, field: Pair, text: &[u8]) -> Result {
    let (digits, style) = if Opcode(field.opcode) == Opcode::NUMBER {
        let Number {
            digits,
            foreground,
            background,
            transparent,
        } = cx.entry(field)?;
        (
            digits,
            Style::OneBit {
                ink: foreground.widen(),
                paper: (!transparent).then(|| background.widen()),
            },
        )
    } else {
        let ColourNumber { digits, storage } = cx.entry(field)?;
        match (text, storage) {
            ([], _) => return Err(Fault::BadParameter),
            (_, Storage::Jpeg) => return Err(Fault::BadFlash),
            _ => (digits, Style::Colour(storage)),
        }
    };
    let Digits {
        first,
        last,
        at,
        right_aligned,
    } = digits;
    let at = Xy::from(at);
    let zero = catalog::picture(cx.canvas, first, Storage::Opaque, at)?;
    let set = DigitSet {
        zero,
        dot: catalog::picture(cx.canvas, last.wrapping_sub(1), Storage::Opaque, at)?,
        style,
    };

    let mut width = 0;
    with_commas(text, &mut |character| {
        width += set.width(character);
        Ok(())
    })?;
    // The vendor's firmware widens the box of a one-bit number, and fills it from the right.
    let box_width = if matches!(style, Style::OneBit { .. }) {
        (width + 3) & !3
    } else {
        width
    };
    let covered = box_width.max(cx.fields.replace(field, box_width));
    let (left, right) = if right_aligned {
        (at.x - covered, at.x)
    } else {
        (at.x, at.x + box_width)
    };
    // A number that the screen's edge would cut shows as dashes, since the rest would pass for a reading.
    let is_cut = right - width < 0 || right > cx.canvas.screen().width + (box_width - width);
    cx.canvas.compose(
        Rect::new(left, at.y, covered, zero.area.height),
        Base::Background,
        &mut |canvas| {
            let mut pen = Xy::new(right - width, at.y);
            with_commas(text, &mut |character| {
                let at = pen;
                pen.x += set.width(character);
                let character = if is_cut && character.is_ascii_digit() {
                    b'-'
                } else {
                    character
                };
                set.draw(canvas, cx.store, character, at)
            })
        },
    )
}
