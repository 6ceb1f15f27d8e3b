//! Ring sliders: a ring with a knob.

use uarttft_image::second::{display::Ring, touch::RingSlider};

use crate::{
    board::Board,
    pages::{
        context::Context,
        integer::rescale,
        paint::{Painter, draw_ring, heading},
    },
    util::{angle::Degrees, fault::Result, geometry::Xy},
};

/// A finger this many degrees beyond an end still counts as that end.
const OVERSHOOT: i32 = 9;
/// No panel is larger, and directions are found for steps up to this.
const FARTHEST: i32 = 8191;

fn ring(slider: &RingSlider) -> Ring {
    Ring {
        var: slider.var,
        x: slider.x,
        y: slider.y,
        front: slider.front,
        back: slider.back,
        min: slider.min,
        max: slider.max,
        start: slider.start,
        end: slider.end,
        rx: slider.rx,
        ry: slider.ry,
        digits: slider.digits,
        decimals: slider.decimals,
        align: slider.align,
        font: slider.font,
        colour: slider.colour,
        first: slider.first,
        last: slider.last,
        readout: slider.readout,
    }
}

fn limits(slider: &RingSlider) -> (i32, i32) {
    (slider.min.into(), slider.max.into())
}

fn angles(slider: &RingSlider) -> (i32, i32) {
    (slider.start.into(), slider.end.into())
}

/// The finger's angle and the square of its distance from the centre. `None` in the gap between the ends.
fn locate<B: Board>(
    painter: &mut Painter<'_, B>,
    slider: &RingSlider,
    finger: Xy,
) -> Result<Option<(i32, i64)>> {
    let picture = painter.icon_at(slider.front, slider.x, slider.y)?;
    let step = picture.map(|picture| finger.minus(picture.area.centre()));
    let Some(step) = step.filter(|step| step.x.abs().max(step.y.abs()) <= FARTHEST) else {
        return Ok(None);
    };
    let angle = Degrees::towards(step)
        .plus(-heading(painter, 0).get())
        .get();
    let square = (step.x.pow(2) + step.y.pow(2)).into();
    let (start, end) = angles(slider);
    let is_inside = (start - OVERSHOOT..=end + OVERSHOOT).contains(&angle);
    Ok(is_inside.then_some((angle.max(start).min(end), square)))
}

pub(super) fn is_under<B: Board>(
    painter: &mut Painter<'_, B>,
    slider: &RingSlider,
    finger: Xy,
) -> Result<bool> {
    let (radius, reach) = (i64::from(slider.radius), i64::from(slider.reach));
    let band = (radius - reach).max(0).pow(2)..(radius + reach + 1).pow(2);
    Ok(locate(painter, slider, finger)?.is_some_and(|(_, square)| band.contains(&square)))
}

pub(super) fn drag<B: Board>(
    context: &mut Context<'_, B>,
    slider: &RingSlider,
    finger: Xy,
) -> Result {
    let Some((angle, _)) = locate(&mut context.painter(), slider, finger)? else {
        return Ok(());
    };
    let value = rescale(angle, angles(slider), limits(slider));
    context.store_word(slider.var, value as u16)?;
    draw(&mut context.painter(), slider, Some(angle))
}

/// Draws it with the knob at `angle`, or else at its value.
pub(super) fn draw<B: Board>(
    painter: &mut Painter<'_, B>,
    slider: &RingSlider,
    angle: Option<i32>,
) -> Result {
    let value = painter.memory().word(slider.var) as i16;
    let angle = angle.unwrap_or(rescale(value.into(), limits(slider), angles(slider)));
    let knob = painter.icon(slider.knob)?.map(|knob| (knob, slider.radius));
    draw_ring(painter, &ring(slider), angle, knob).map(drop)
}
