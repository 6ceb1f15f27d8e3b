//! Sliders: a bar with a knob.

use uarttft_image::{Direction, second::touch::Slider};

use crate::{
    board::Board,
    pages::{
        context::Context,
        integer::rescale,
        paint::{Origin, Painter, growth},
    },
    util::{
        fault::Result,
        geometry::{Rect, Xy},
    },
};

/// How far beyond each end a finger still counts.
const OVERSHOOT: i32 = 40;

/// Makes `area` longer by `margin` at both ends.
fn lengthened(area: Rect, direction: Direction, margin: i32) -> Rect {
    let (x, y) = if direction.is_horizontal() {
        (margin, 0)
    } else {
        (0, margin)
    };
    Rect::new(
        area.x - x,
        area.y - y,
        area.width + 2 * x,
        area.height + 2 * y,
    )
}

pub(super) fn active_area(origin: Origin, slider: &Slider) -> Rect {
    lengthened(
        origin.area(slider.area),
        growth(slider.direction),
        OVERSHOOT,
    )
}

/// The corner at the end where the lowest value is.
fn start(area: Rect, direction: Direction) -> Xy {
    match direction {
        Direction::Right | Direction::Down => area.at(),
        Direction::Left | Direction::Up => area.last(),
    }
}

/// Stores the value under the finger. The knob first jumps to that value, and then follows the finger.
pub(super) fn drag<B: Board>(
    context: &mut Context<'_, B>,
    slider: &Slider,
    finger: Xy,
    is_first: bool,
) -> Result {
    let (area, direction) = (context.origin.area(slider.area), growth(slider.direction));
    let length = area.extent(direction);
    let distance = finger.minus(start(area, direction)).along(direction);
    let limits = (slider.min.into(), slider.max.into());
    context.store_word(
        slider.var,
        rescale(distance, (0, length - 1), limits) as u16,
    )?;
    let reached = (!is_first).then_some(distance.min(length).max(0));
    draw(&mut context.painter(), slider, reached)
}

/// Draws it with the knob `reached` pixels from the start, or else at its value.
pub(super) fn draw<B: Board>(
    painter: &mut Painter<'_, B>,
    slider: &Slider,
    reached: Option<i32>,
) -> Result {
    let (area, direction) = (painter.origin.area(slider.area), growth(slider.direction));
    let reached = reached.unwrap_or_else(|| {
        let value = painter.memory().word(slider.var) as i16;
        let limits = (slider.min.into(), slider.max.into());
        rescale(value.into(), limits, (0, area.extent(direction)))
    });
    let track = painter.icon_at(slider.track, slider.tx, slider.ty)?;
    let bar = painter.icon_at(slider.bar, slider.x, slider.y)?;
    let whole = bar.map_or(area, |bar| bar.area);

    let (tip, middle) = (
        start(area, direction).moved(direction, reached),
        whole.centre(),
    );
    let (left, top, right, bottom) = (whole.x, whole.y, whole.right(), whole.bottom());
    let (centre, [left, top, right, bottom]) = match direction {
        Direction::Right => (Xy::new(tip.x + 1, middle.y + 1), [left, top, tip.x, bottom]),
        Direction::Left => (Xy::new(tip.x, middle.y + 1), [tip.x, top, right, bottom]),
        Direction::Down => (Xy::new(middle.x + 1, tip.y + 1), [left, top, right, tip.y]),
        Direction::Up => (Xy::new(middle.x, tip.y), [left, tip.y, right, bottom]),
    };
    let filled = Rect::new(left, top, right - left, bottom - top);

    // Without a track, it takes all that the knob passes over.
    let knob = painter.icon(slider.knob)?;
    let swept = knob.map_or(whole, |knob| {
        let half = knob.area.extent(direction) / 2;
        lengthened(whole, direction, half).union(knob.centred_on(middle).area)
    });
    painter.replace(track.map_or(swept, |track| track.area), &mut |painter| {
        painter.draw_some(track)?;
        painter.within(filled, &mut |painter| painter.draw_some(bar))?;
        painter.draw_some(knob.map(|knob| knob.centred_on(centre)))
    })
}
