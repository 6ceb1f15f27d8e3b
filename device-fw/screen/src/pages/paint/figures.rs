//! Numbers as a row of glyphs or of pictures.

use heapless::Vec;

use super::{Painter, Pen, Text, Turn, Upright};
use crate::{
    board::Board,
    util::{
        fault::Result,
        geometry::{Rect, Xy},
    },
};

/// A 64-bit number has no more.
const MOST_DIGITS: u8 = 20;
/// In a record's `align`: the whole part is padded with zeros.
pub(in crate::pages) const PADDED: u8 = 0x80;

/// A number as ASCII, with room for the longest unit after it.
pub(in crate::pages) type Spelling = Vec<u8, 160>;

/// Spells the last `digits + decimals` digits of `value`. The sign stays, even if they are all 0.
pub(in crate::pages) fn spell(value: i64, digits: u8, decimals: u8, align: u8) -> Spelling {
    let (digits, decimals) = (digits.min(MOST_DIGITS), decimals.min(MOST_DIGITS));
    let (mut rest, mut backwards) = (value.unsigned_abs(), Spelling::new());
    for place in 0..decimals + digits.max(1) {
        if place == decimals && decimals > 0 {
            _ = backwards.push(b'.');
        }
        let is_shown = place < decimals + digits;
        _ = backwards.push(b'0' + if is_shown { (rest % 10) as u8 } else { 0 });
        rest /= 10;
    }
    while align & PADDED == 0 && matches!(*backwards, [.., b'0'..=b'9', b'0']) {
        backwards.pop();
    }
    if value < 0 {
        _ = backwards.push(b'-');
    }
    backwards.reverse();
    backwards
}

/// What a row is made of.
#[derive(Clone, Copy)]
pub(in crate::pages) enum Figures<'a> {
    Font(&'a Pen),
    /// Icons from this one: the ten digits, then the point and the minus, or a clock's marks. The
    /// characters that follow `9` in ASCII stand for the icons that follow the digits.
    Icons(u16),
}

/// A row of figures that has been measured and placed.
pub(in crate::pages) struct Row<'a> {
    figures: Figures<'a>,
    text: &'a [u8],
    start: Upright,
    pub width: i32,
    pub area: Rect,
}

fn icon_number(first: u16, character: u8) -> u16 {
    first.saturating_add(match character {
        b'.' => 10,
        b'-' => 11,
        other => other.wrapping_sub(b'0').into(),
    })
}

impl<'a> Row<'a> {
    /// Hangs `text` from `anchor`, which is at its left, its middle or its right for `align` 0, 1 and 2.
    pub(in crate::pages) fn new<B: Board>(
        painter: &mut Painter<'_, B>,
        figures: Figures<'a>,
        text: &'a [u8],
        anchor: Xy,
        align: u8,
    ) -> Result<Self> {
        let turn = painter.turn();
        let (mut width, mut height) = (0, 0);
        match figures {
            Figures::Font(pen) => {
                (width, height) = (Text::of(text).width(painter, pen)?, pen.height());
            }
            Figures::Icons(first) => {
                for &character in text {
                    let icon = painter.icon(icon_number(first, character))?;
                    let size = turn.size(icon.map(|icon| icon.area).unwrap_or_default());
                    (width, height) = (width + size.0, height.max(size.1));
                }
            }
        }
        // Turned, the vendor's centred and right-aligned rows are a pixel off. Images allow for that.
        let align = align & !PADDED;
        let left = match (align, turn) {
            (1, Turn::None | Turn::Right) => 1 - width / 2,
            (1, Turn::Half | Turn::Left) => width / 2 - width,
            (2, _) => 1 - width,
            _ => 0,
        };
        let is_lower = matches!(
            (figures, turn, align),
            (Figures::Font(_), Turn::Right, 1 | 2)
        );
        let start = Upright::at(anchor, turn).moved(left, is_lower.into());
        Ok(Self {
            figures,
            text,
            start,
            width,
            area: start.rect(0, 0, width, height),
        })
    }

    /// Draws over what is there.
    pub(in crate::pages) fn draw<B: Board>(&self, painter: &mut Painter<'_, B>) -> Result {
        let first = match self.figures {
            Figures::Font(pen) => {
                return Text::of(self.text).draw(painter, pen, self.start, self.width);
            }
            Figures::Icons(first) => first,
        };
        let mut x = 0;
        for &character in self.text {
            if let Some(icon) = painter.icon(icon_number(first, character))? {
                let (width, height) = painter.turn().size(icon.area);
                painter.draw(icon.at(self.start.rect(x, 0, width, height).at()))?;
                x += width;
            }
        }
        Ok(())
    }

    /// Draws in place of a row that covered `old`, and returns its own area.
    pub(in crate::pages) fn replace<B: Board>(
        &self,
        painter: &mut Painter<'_, B>,
        old: Rect,
    ) -> Result<Rect> {
        // A row that its parameters have moved leaves its old place as it is.
        let has_moved = !self.area.is_empty() && !self.area.overlaps(old);
        let area = if has_moved {
            self.area
        } else {
            self.area.union(old)
        };
        painter.replace(area, &mut |painter| self.draw(painter))?;
        Ok(self.area)
    }
}

impl Figures<'_> {
    /// Gets a slice of a figure into display RAM, so that the first value to need it is not slower than
    /// the rest. False once all are there.
    pub(in crate::pages) fn prepare<B: Board>(self, painter: &mut Painter<'_, B>) -> Result<bool> {
        const ALL: [u8; 12] = *b"0123456789.-";
        match self {
            Self::Font(pen) => Text::of(&ALL).prepare(painter, pen),
            Self::Icons(first) => painter.prepare_icons(&ALL.map(|it| icon_number(first, it))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_lose_their_top_digits_but_not_their_sign() {
        for (value, digits, decimals, align, expected) in [
            (1234, 5, 0, 0, "1234"),
            (1234, 2, 0, 0, "34"),
            (-56, 2, 3, 0, "-0.056"),
            (-56, 5, 0, PADDED, "-00056"),
            (-10_000, 3, 1, 0, "-0.0"),
            (1005, 3, 0, 0, "5"),
            (75, 0, 1, 0, "0.5"),
            (i64::MIN, 255, 0, 0, "-9223372036854775808"),
        ] {
            assert_eq!(spell(value, digits, decimals, align), expected.as_bytes());
        }
    }
}
