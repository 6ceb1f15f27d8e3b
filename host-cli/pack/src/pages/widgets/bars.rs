//! Bars and sliders.

use uarttft_image::second::{PixelFormat, display, touch};

use super::Styled;
use super::number::Readout;
use crate::diagnostic::{Checked, problem};
use crate::outline::geometry::{Align, Rect};
use crate::pages::draw::Canvas;
use crate::pages::limits::SIDE;
use crate::pages::model::{Kind, Part, VarId};
use crate::pages::sheet::{Control, Live, Sheet};

pub(super) fn size(it: Styled, vertical: bool, slider: bool) -> Rect {
    Rect::sized(it.px(120), it.px(if slider { 36 } else { 14 })).transposed_if(vertical)
}

fn value(it: Styled) -> Option<Readout> {
    match it.widget.kind {
        Kind::Bar {
            var, value: true, ..
        } => Some(Readout::within(it, var, it.theme().text_size)),
        _ => None,
    }
}

/// The size of the number above a bar. Other widgets have none.
pub(super) fn value_size(it: Styled) -> Rect {
    value(it).map_or(Rect::default(), |value| {
        Rect::sized(value.size().width + it.px(8), value.size().height)
    })
}

/// Draws the number above a bar, and gives what is left of the `heading`.
pub(super) fn draw_value(
    it: Styled,
    heading: Rect,
    has_caption: bool,
    sheet: &mut Sheet,
) -> Checked<Rect> {
    let Some(value) = value(it) else {
        return Ok(heading);
    };
    if !has_caption {
        let align = if it.widget.kind.is_greedy() {
            Align::Centre
        } else {
            Align::Right
        };
        return value.draw(heading, align, sheet).map(|()| heading);
    }
    let (rest, area) = heading.split_right(value.size().width.min(heading.width * 2 / 3), it.px(8));
    value.draw(area, Align::Right, sheet).map(|()| rest)
}

/// The icons of the track, which fills `whole`, and of the full `bar`.
fn pictures(it: Styled, whole: Rect, bar: Rect, sheet: &mut Sheet) -> Checked<[u16; 2]> {
    let radius = it
        .widget
        .look
        .radius
        .unwrap_or(if it.theme().radius == 0 { 0 } else { SIDE });
    let track = it.part(Part::Track, bar, |canvas| {
        canvas.rounded(bar, radius, it.control())
    })?;
    let fill = it.part(Part::Fill, bar, |canvas| {
        canvas.rounded(bar, radius, it.accent())
    })?;
    let full = Canvas::with(bar, |canvas| {
        [&track, &fill]
            .into_iter()
            .for_each(|part| canvas.draw(part))
    });
    sheet.claim(whole, Live::Covers)?;
    Ok([
        sheet.pictures(whole, &[track.into()])?,
        sheet.pictures(bar, &[full.into()])?,
    ])
}

pub(super) fn bar(
    it: Styled,
    area: Rect,
    var: VarId,
    vertical: bool,
    sheet: &mut Sheet,
) -> Checked<()> {
    let lying = area.transposed_if(vertical);
    let place = &it.widget.place;
    let is_given =
        place.at.is_some() || if vertical { place.width } else { place.height }.is_some();
    let thickness = if is_given {
        lying.height
    } else {
        lying.height.min(it.px(if vertical { 24 } else { 14 }))
    };
    let area = lying
        .centred(lying.width, thickness)
        .transposed_if(vertical);
    let [track, bar] = pictures(it, area, area, sheet)?;
    let (variable, [x, y]) = (it.variable(var), sheet.placing.corner(area));
    let ([min, max], direction) = (variable.signed_scale(), sheet.placing.direction(vertical));
    sheet.show(display::Bar {
        var: variable.address,
        x,
        y,
        bar,
        direction,
        max,
        min,
        tx: x,
        ty: y,
        track,
    })
}

pub(super) fn slider(
    it: Styled,
    area: Rect,
    var: VarId,
    vertical: bool,
    sheet: &mut Sheet,
) -> Checked<()> {
    /// The firmware sets the knob off by up to this much.
    const PLAY: i32 = 2;
    let lying = area.transposed_if(vertical);
    let wanted = it.part_size(Part::Knob).map_or(it.px(30), Rect::short_side);
    let knob = wanted.min(lying.height - 2 * PLAY) & !1;
    // The track's picture erases the knob, so it holds all of it at both ends.
    let whole = lying.centred(lying.width, knob + 2 * PLAY);
    let thickness = it
        .part_size(Part::Track)
        .map_or(knob / 3, Rect::short_side)
        .clamp(2, knob.max(2))
        & !1;
    let bar = whole.centred(whole.width - knob - 2 * PLAY, thickness);
    if knob < 4 || bar.width < 8 {
        return Err(problem!("there is no room for this slider").advise("give it a larger box"));
    }
    // A box as long as the bar shows junk at one end.
    let reach = Rect {
        y: lying.y,
        height: lying.height,
        ..bar.inset(1, 0)
    };
    let [whole, bar, reach] = [whole, bar, reach].map(|rect| rect.transposed_if(vertical));

    let ([x, y], [tx, ty]) = (sheet.placing.corner(bar), sheet.placing.corner(whole));
    let [track, bar] = pictures(it, whole, bar, sheet)?;
    let knob = sheet
        .assets
        .icons(&[it.knob(it.square(knob))?.into()], PixelFormat::Alpha)?;
    let (variable, direction) = (it.variable(var), sheet.placing.direction(vertical));
    let ([min, max], area) = (variable.signed_scale(), sheet.placing.corners(reach));
    sheet.account().touch = Some(reach);
    sheet.add(Control::reporting(touch::Slider {
        x,
        y,
        bar,
        var: variable.address,
        area,
        knob,
        direction,
        max,
        min,
        tx,
        ty,
        track,
    }))
}
