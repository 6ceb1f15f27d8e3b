//! Numbers made of digit pictures: 90 and 91.

use uarttft_image::{
    Pair, Storage,
    entry::{ColourNumber, Digits, Number},
};
use uarttft_protocol::Opcode;

use crate::{
    Board,
    canvas::{Base, Canvas, Ink, Picture},
    fault::{Fault, Result},
    firmware::Firmware,
    geometry::{Rect, Xy},
};

#[derive(Clone, Copy)]
enum Style {
    OneBit(Ink),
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

    /// Any other character leaves a blank as wide as a digit.
    fn draw<B: Board>(&self, canvas: &mut Canvas<B>, character: u8, at: Xy) -> Result {
        let (first, index) = match character {
            b'0'..=b'9' => (self.zero, character - b'0'),
            b'.' => (self.dot, 0),
            b',' => (self.dot, 1),
            _ => return Ok(()),
        };
        let area = Rect {
            x: at.x,
            y: at.y,
            ..first.area
        };
        let width = area.width as u32;
        let row_bytes = if matches!(self.style, Style::OneBit(_)) {
            width.div_ceil(8)
        } else {
            2 * width
        };
        let address = first
            .address
            .wrapping_add((u32::from(index) * row_bytes).wrapping_mul(area.height as u32));
        match self.style {
            Style::OneBit(ink) => canvas.draw_bits(address, area, ink),
            Style::Colour(storage) => canvas.draw(Picture {
                address,
                area,
                storage,
                ..first
            }),
        }
    }
}

/// Visits the text with the thousands commas that the vendor's LT7689 firmware adds.
#[inline(never)]
fn with_commas(text: &[u8], visit: &mut dyn FnMut(u8) -> Result) -> Result {
    let whole = text.iter().take_while(|&&byte| byte != b'.').count();
    for (index, &byte) in text.iter().enumerate() {
        if (1..whole).contains(&index) && (whole - index) % 3 == 0 {
            visit(b',')?;
        }
        visit(byte)?;
    }
    Ok(())
}

impl<B: Board> Firmware<B> {
    #[inline(never)]
    pub(super) fn draw_number(&mut self, field: Pair, text: &[u8]) -> Result {
        let (digits, style) = if Opcode(field.opcode) == Opcode::NUMBER {
            let Number {
                digits,
                foreground,
                background,
                transparent,
            } = self.entry(field)?;
            (
                digits,
                Style::OneBit(Ink::new(
                    foreground.widen(),
                    background.widen(),
                    transparent,
                )),
            )
        } else {
            let ColourNumber { digits, storage } = self.entry(field)?;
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
        let zero = self.canvas.picture(first, Storage::Opaque, at)?;
        let set = DigitSet {
            zero,
            dot: self
                .canvas
                .picture(last.wrapping_sub(1), Storage::Opaque, at)?,
            style,
        };

        let mut width = 0;
        with_commas(text, &mut |character| {
            width += set.width(character);
            Ok(())
        })?;
        // The vendor's firmware widens the box of a one-bit number, and fills it from the right.
        let box_width = if matches!(style, Style::OneBit(_)) {
            (width + 3) & !3
        } else {
            width
        };
        let covered = box_width.max(self.fields.replace(field, box_width));
        let (left, right) = if right_aligned {
            (at.x - covered, at.x)
        } else {
            (at.x, at.x + box_width)
        };
        self.canvas.compose(
            Rect::new(left, at.y, covered, zero.area.height),
            Base::Background,
            &mut |canvas| {
                let mut pen = Xy::new(right - width, at.y);
                with_commas(text, &mut |character| {
                    let at = pen;
                    pen.x += set.width(character);
                    set.draw(canvas, character, at)
                })
            },
        )
    }
}
