//! Touch widgets as they look while nobody touches them.

use uarttft_image::second::Touch;

use super::{buttons::Face, dial, menu, slider};
use crate::{
    board::Board,
    pages::{paint::Painter, records::Cursor},
    util::{
        fault::{Result, unless_refused},
        geometry::Xy,
    },
};

pub(super) fn draw<B: Board>(painter: &mut Painter<'_, B>, widget: &Touch) -> Result {
    match widget {
        Touch::Slider(it) => slider::draw(painter, it, None),
        Touch::RingSlider(it) => dial::draw(painter, it, None),
        Touch::Menu(it) => menu::draw(painter, it, Xy::ZERO),
        _ => Face::of(widget).map_or(Ok(()), |face| face.draw(painter, false)),
    }
}

pub(super) fn draw_list<B: Board>(painter: &mut Painter<'_, B>, mut list: Cursor) -> Result {
    while let Some(control) = list.next_control(painter)? {
        unless_refused(draw(painter, &control.widget))?;
    }
    Ok(())
}
