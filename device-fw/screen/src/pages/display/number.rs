//! Numbers, in a font or from a set of digit pictures.

use uarttft_image::second::display::{Number, PictureNumber};

use crate::{
    board::Board,
    pages::{
        integer::Integer,
        paint::{Figures, Painter, Pen, Row, Style, spell},
    },
    util::{
        fault::{Fault, Result},
        geometry::Rect,
    },
};

pub(super) fn pen<B: Board>(painter: &mut Painter<'_, B>, number: &Number) -> Result<Pen> {
    let style = Style::ascii(number.font, Some(number.w), number.colour);
    Pen::new(painter, style)
}

pub(super) fn value<B: Board>(painter: &mut Painter<'_, B>, var: u16, kind: u8) -> Result<i64> {
    let kind = Integer::from_code(kind).ok_or(Fault::BadFlash)?;
    Ok(kind.read(&painter.memory(), var))
}

pub(super) fn draw<B: Board>(
    painter: &mut Painter<'_, B>,
    number: &Number,
    old: Rect,
) -> Result<Rect> {
    let value = value(painter, number.var, number.kind)?;
    let mut text = spell(value, number.digits, number.decimals, number.align);
    _ = text.extend_from_slice(number.unit.as_bytes());
    let (pen, anchor) = (
        pen(painter, number)?,
        painter.origin.point(number.x, number.y),
    );
    Row::new(painter, Figures::Font(&pen), &text, anchor, number.align)?.replace(painter, old)
}

pub(super) fn draw_pictures<B: Board>(
    painter: &mut Painter<'_, B>,
    number: &PictureNumber,
    old: Rect,
) -> Result<Rect> {
    let value = value(painter, number.var, number.kind)?;
    let text = spell(value, number.digits, number.decimals, number.align);
    let (figures, anchor) = (
        Figures::Icons(number.first),
        painter.origin.point(number.x, number.y),
    );
    Row::new(painter, figures, &text, anchor, number.align)?.replace(painter, old)
}
