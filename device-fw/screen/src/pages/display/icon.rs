//! Icons: one picture, chosen by a value or by a bit.

use uarttft_image::second::display::{BitIcon, Icon};

use crate::{
    board::{Board, Memory},
    canvas::Picture,
    pages::paint::Painter,
    util::{fault::Result, geometry::Rect},
};

/// The icon for the variable's value, if that is in range.
pub(super) fn chosen(memory: &Memory<'_>, icon: &Icon) -> Option<u16> {
    let value = memory.word(icon.var);
    let is_in_range = (icon.min..=icon.max).contains(&value);
    is_in_range.then(|| icon.first.saturating_add(value - icon.min))
}

pub(super) fn draw<B: Board>(
    painter: &mut Painter<'_, B>,
    icon: &Icon,
    is_on_top: bool,
) -> Result<Rect> {
    if let Some(number) = chosen(&painter.memory(), icon) {
        let picture = painter.icon_at(number, icon.x, icon.y)?;
        return show(painter, picture, is_on_top);
    }
    let first = painter.icon_at(icon.first, icon.x, icon.y)?;
    let area = first.map(|first| first.area).unwrap_or_default();
    painter.erase(area).map(|()| area)
}

pub(super) fn draw_bit<B: Board>(
    painter: &mut Painter<'_, B>,
    icon: &BitIcon,
    is_on_top: bool,
) -> Result<Rect> {
    let shifted = painter.memory().word(icon.var).checked_shr(icon.bit.into());
    let is_set = shifted.is_some_and(|word| word & 1 == 1);
    let number = if is_set { icon.set } else { icon.clear };
    let picture = painter.icon_at(number, icon.x, icon.y)?;
    show(painter, picture, is_on_top)
}

fn show<B: Board>(
    painter: &mut Painter<'_, B>,
    picture: Option<Picture>,
    is_on_top: bool,
) -> Result<Rect> {
    let Some(picture) = picture else {
        return Ok(Rect::default());
    };
    if is_on_top {
        painter.draw(picture)?;
    } else {
        painter.put(picture)?;
    }
    Ok(picture.area)
}
