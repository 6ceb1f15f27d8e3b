//! Bars and rings.

use uarttft_image::second::display::{Bar, Ring};

use crate::{
    board::Board,
    pages::{
        integer::rescale,
        paint::{self, Painter, first_part, growth},
    },
    util::{fault::Result, geometry::Rect},
};

pub(super) fn draw_bar<B: Board>(painter: &mut Painter<'_, B>, bar: &Bar) -> Result<Rect> {
    let track = painter.icon_at(bar.track, bar.tx, bar.ty)?;
    let full = painter.icon_at(bar.bar, bar.x, bar.y)?;
    let whole = full.map(|full| full.area).unwrap_or_default();
    let area = track.map_or(whole, |track| track.area);

    let (value, direction) = (painter.memory().word(bar.var) as i16, growth(bar.direction));
    let limits = (bar.min.into(), bar.max.into());
    let length = rescale(value.into(), limits, (0, whole.extent(direction)));
    painter.replace(area, &mut |painter| {
        painter.draw_some(track)?;
        painter.within(first_part(whole, direction, length), &mut |painter| {
            painter.draw_some(full)
        })
    })?;
    Ok(area)
}

pub(super) fn draw_ring<B: Board>(painter: &mut Painter<'_, B>, ring: &Ring) -> Result<Rect> {
    let value = painter.memory().word(ring.var) as i16;
    let (limits, angles) = (
        (ring.min.into(), ring.max.into()),
        (ring.start.into(), ring.end.into()),
    );
    paint::draw_ring(painter, ring, rescale(value.into(), limits, angles), None)
}
