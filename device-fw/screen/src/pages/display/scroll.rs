//! One line of text that moves through its box. [`Motion`] holds how far it has moved, and how far it
//! will have at the next step.

use uarttft_image::second::display::ScrollingText;

use super::{motion::Motion, text::margin};
use crate::{
    board::Board,
    pages::{
        context::Context,
        paint::{Painter, Pen, Style, Text, Upright},
    },
    util::{fault::Result, geometry::Rect},
};

struct Layout {
    pen: Pen,
    text: Text<'static>,
    area: Rect,
    width: i32,
    /// From the text's start to its next start. `None` if it stands still.
    lap: Option<i32>,
}

impl Layout {
    fn new<B: Board>(painter: &mut Painter<'_, B>, widget: &ScrollingText) -> Result<Self> {
        let style = Style {
            font: widget.font,
            width: Some(widget.w),
            height: Some(widget.h),
            encoding: widget.encoding,
            colour: widget.colour,
        };
        let (pen, text) = (
            Pen::new(painter, style)?,
            Text::in_variables(widget.var, widget.words),
        );
        let (area, width) = (painter.origin.area(widget.area), text.width(painter, &pen)?);
        let room = painter.turn().size(area).0;
        let moves = width > room || (widget.always != 0 && width > 0);
        Ok(Self {
            pen,
            text,
            area,
            width,
            lap: moves.then(|| room.max(width + i32::from(widget.gap))),
        })
    }
}

pub(super) fn tick<B: Board>(
    context: &mut Context<'_, B>,
    widget: &ScrollingText,
    motion: &mut Motion,
    ticks: u16,
) -> Result<bool> {
    let Some(missed) = motion.steps(widget.period.into(), ticks).checked_sub(1) else {
        return Ok(false);
    };
    let lap = Layout::new(&mut context.painter(), widget)?
        .lap
        .unwrap_or(0);
    let offset = (motion.next + u32::from(missed))
        .checked_rem(lap as u32)
        .unwrap_or(0);
    let has_moved = offset != motion.shown;
    motion.change(offset, offset + 1);
    Ok(has_moved)
}

pub(super) fn draw<B: Board>(
    painter: &mut Painter<'_, B>,
    widget: &ScrollingText,
    motion: &Motion,
) -> Result<Rect> {
    let Layout {
        pen,
        text,
        area,
        width,
        lap,
    } = Layout::new(painter, widget)?;
    let (room, height) = painter.turn().size(area);
    let line = Upright::inside(area, painter.turn()).moved(0, margin(1, height - pen.height()));
    let fill = (widget.filled == 1).then_some(widget.fill);
    painter.replace_on(area, fill, &mut |painter| {
        let mut draw_from =
            |x: i32| text.draw(painter, &pen, line.moved(x, 0), width.min(room - x));
        match lap {
            None => draw_from(margin(widget.align, room - width)),
            Some(lap) => {
                draw_from(-(motion.shown as i32))?;
                draw_from(lap - motion.shown as i32)
            }
        }
    })?;
    Ok(area)
}
