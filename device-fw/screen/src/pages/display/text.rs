//! Text in a box, broken into lines at any character.

use uarttft_image::second::display;

use crate::{
    board::Board,
    pages::paint::{Character, Painter, Pen, SPACING, Style, Text, Upright},
    util::{fault::Result, geometry::Rect},
};

const FILLED: u8 = 1 << 0;
const MASKED: u8 = 1 << 1;

/// Measures the line that starts at `text`. Returns its width, and where the next one starts if any does.
fn measure<'a, B: Board>(
    painter: &mut Painter<'_, B>,
    pen: &Pen,
    mut text: Text<'a>,
    room: i32,
) -> Result<(i32, Option<Text<'a>>)> {
    let mut width = 0;
    loop {
        let before = text;
        match text.next(painter, pen)? {
            None => return Ok((width, None)),
            Some(Character::LineFeed) => return Ok((width, Some(text))),
            // A glyph that is wider than the box fits on no line.
            Some(Character::Glyph(glyph)) if width + glyph.width > room => {
                return Ok((width, (width > 0).then_some(before)));
            }
            Some(Character::Glyph(glyph)) => width += glyph.advance,
        }
    }
}

/// How much of the `spare` room comes first, for `choice` 0, 1 and 2.
pub(super) fn margin(choice: u8, spare: i32) -> i32 {
    spare.max(0) * i32::from(choice.min(2)) / 2
}

/// The widget's pen, and its text.
pub(super) fn source<B: Board>(
    painter: &mut Painter<'_, B>,
    widget: &display::Text,
) -> Result<(Pen, Text<'static>)> {
    let style = Style {
        font: widget.font,
        width: Some(widget.w),
        height: Some(widget.h),
        encoding: widget.encoding,
        colour: widget.colour,
    };
    let text = Text::in_variables(widget.var, widget.words).masked(widget.flags & MASKED != 0);
    Ok((Pen::new(painter, style)?, text))
}

pub(super) fn draw<B: Board>(painter: &mut Painter<'_, B>, widget: &display::Text) -> Result<Rect> {
    let ((pen, text), area) = (source(painter, widget)?, painter.origin.area(widget.area));
    let (width, height) = painter.turn().size(area);

    let (mut lines, mut rest) = (0, Some(text));
    while let Some(line) = rest.filter(|_| (lines + 1) * pen.height() <= height) {
        (lines, rest) = (lines + 1, measure(painter, &pen, line, width)?.1);
    }
    // Down the box the choices come in another order than across it: middle, top, bottom.
    let down = match widget.align / 3 {
        0 => 1,
        1 => 0,
        _ => 2,
    };
    let top = margin(down, height - lines * pen.height());
    let corner = Upright::inside(area, painter.turn());

    let fill = (widget.flags & FILLED != 0).then_some(widget.fill);
    painter.replace_on(area, fill, &mut |painter| {
        let mut line = text;
        for number in 0..lines {
            let (advances, rest) = measure(painter, &pen, line, width)?;
            let shown = advances - if number + 1 == lines { SPACING } else { 0 };
            let left = margin(widget.align % 3, width - shown);
            line.draw(
                painter,
                &pen,
                corner.moved(left, top + number * pen.height()),
                shown,
            )?;
            line = rest.unwrap_or(line);
        }
        Ok(())
    })?;
    Ok(area)
}
