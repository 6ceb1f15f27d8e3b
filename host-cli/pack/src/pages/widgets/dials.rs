//! Rings, ring sliders and needle gauges.

use uarttft_image::second::display::{Needle, Ring};
use uarttft_image::second::touch::RingSlider;
use uarttft_image::second::{NONE, PixelFormat, Record};

use super::number::Readout;
use super::{Styled, chart};
use crate::diagnostic::{Checked, problem};
use crate::outline::geometry::{Align, Rect};
use crate::pages::draw::{Canvas, polar};
use crate::pages::mirrors::SWEEP;
use crate::pages::model::{Part, Text, VarId};
use crate::pages::sheet::{Control, Live, Sheet, Sprite};
use crate::second::Picture;

/// The largest square of `area` with a pixel in its very middle.
pub(super) fn dial_area(it: Styled, area: Rect) -> Checked<Rect> {
    /// The length of a clock's hand is a byte.
    const LARGEST: i32 = 511;
    let most = if it.is_sized() {
        LARGEST
    } else {
        it.px(300).min(LARGEST)
    };
    let side = (area.short_side().min(most) - 1) | 1;
    if side < 31 {
        return Err(problem!(
            "a dial needs 31 x 31 pixels, and has {} x {}",
            area.width.max(0),
            area.height.max(0)
        )
        .advise("give it a larger box"));
    }
    Ok(area.place(side, side, it.align(Align::Centre)))
}

/// The angles between which an arc's round ends stay inside the sweep.
fn inside_sweep(radius: f32, width: f32) -> [f32; 2] {
    let cap = ((width / 2.0 + 1.0) / radius).asin().to_degrees();
    [f32::from(SWEEP[0]) + cap, f32::from(SWEEP[1]) - cap]
}

pub(super) fn ring(
    it: Styled,
    area: Rect,
    var: VarId,
    (has_value, is_slider): (bool, bool),
    sheet: &mut Sheet,
) -> Checked<()> {
    let (area, variable) = (dial_area(it, area)?, it.variable(var));
    let (side, (centre_x, centre_y)) = (area.width, area.centre());
    let width = (side / if is_slider { 14 } else { 11 }).max(3);
    let knob = (2 * width) | 1;
    let radius = side / 2
        - if is_slider {
            knob / 2 + 2
        } else {
            width / 2 + 1
        };
    let arc = |part, colour| {
        let (radius, width) = (radius as f32, width as f32);
        it.part(part, area, |canvas| {
            canvas.arc(
                area.middle(),
                radius,
                inside_sweep(radius, width),
                width,
                colour,
            )
        })
    };
    let mut back = arc(Part::Track, it.control())?;

    let [min, max] = variable.signed_scale();
    let ([x, y], [start, end]) = (sheet.placing.corner(area), SWEEP);
    let mut ring = Ring {
        var: variable.address,
        x,
        y,
        min,
        max,
        start,
        end,
        last: NONE,
        ..Record::ZERO
    };
    if has_value {
        let mut value = Readout::within(it, var, side / 4);
        let unit = Text::plain(std::mem::take(&mut value.number.unit));
        let value = value.fitted(Rect::sized(
            (2 * radius - knob.max(width)) * 5 / 6,
            side / 2,
        ))?;
        let (height, small) = (
            value.figures.height(),
            it.pen(false)
                .sized((side / 10).max(it.px(14)).min(side / 6)),
        );
        let lift = if unit.is_empty() { 0 } else { small.size / 3 };
        let top = centre_y - height / 2 - lift;
        let below = Rect::new(
            centre_x - radius * 2 / 3,
            top + height,
            radius * 4 / 3,
            small.line_height(),
        );
        back.draw(
            it.write(&unit, below, small, it.theme().muted, Align::Centre)?
                .get(0),
        );
        [ring.rx, ring.ry] = sheet.placing.point((centre_x, top));
        (ring.digits, ring.decimals, ring.align) =
            (value.digits(), value.number.decimals, Align::Centre as u8);
        (ring.first, ring.readout) = (value.icons(sheet.assets)?, 2);
    }
    // The front replaces the back, so it has all of that too.
    let mut front = back.clone();
    front.draw(&arc(Part::Fill, it.accent())?);
    sheet.claim(
        area,
        if has_value || is_slider {
            Live::Covers
        } else {
            Live::Ring(variable.address)
        },
    )?;
    ring.back = sheet.pictures(area, &[back.into(), front.into()])?;
    ring.front = ring.back + 1;
    if !is_slider {
        return sheet.show(ring);
    }

    let reach = knob.max(it.px(24)).min(side / 2 - radius + knob) as u8;
    let knob = sheet
        .assets
        .icons(&[it.knob(it.square(knob))?.into()], PixelFormat::Alpha)?;
    sheet.account().touch = Some(area.centred(2 * radius + 1, 2 * radius + 1));
    let Ring {
        var,
        front,
        back,
        rx,
        ry,
        digits,
        decimals,
        align,
        first,
        last,
        readout,
        ..
    } = ring;
    let radius = radius as u16;
    sheet.add(Control::reporting(RingSlider {
        var,
        x,
        y,
        front,
        back,
        knob,
        radius,
        reach,
        min,
        max,
        start,
        end,
        rx,
        ry,
        digits,
        decimals,
        align,
        first,
        last,
        readout,
        ..Record::ZERO
    }))
}

pub(super) fn gauge(
    it: Styled,
    area: Rect,
    var: VarId,
    has_value: bool,
    sheet: &mut Sheet,
) -> Checked<()> {
    const STROKE: u8 = 4;
    const PICTURES: u8 = 3;
    let area = dial_area(it, area)?;
    let (radius, pivot) = (area.width / 2, area.centre());
    sheet.paint(dial(it, area, var)?);

    let (length, width) = (radius * 7 / 10, (radius / 22).max(2));
    // The needle never points straight down, which leaves room for the number.
    let reach = length + width + 2;
    let below = length * 71 / 100 + width + 2;
    let swept = Rect::new(
        pivot.0 - reach,
        pivot.1 - reach,
        2 * reach + 1,
        reach + below + 1,
    );
    sheet.claim(swept, Live::Restores)?;
    if has_value {
        let room = Rect::new(
            pivot.0 - radius * 6 / 10,
            swept.bottom(),
            radius * 12 / 10,
            area.bottom() - swept.bottom(),
        );
        Readout::within(it, var, radius * 3 / 10).draw(room, Align::Centre, sheet)?;
    }

    // A needle counts from the panel's corner, even in a pop-up.
    let (placing, [start, end]) = (sheet.placing.on_screen(), SWEEP);
    let ([x, y], [w, h], [px, py]) = (
        placing.corner(swept),
        placing.size(swept),
        placing.point(pivot),
    );
    let mut needle = Needle {
        var: sheet.assets.mirrors[var]
            .angle
            .map_or(sheet.assets.zero, |mirror| mirror.address),
        face: NONE,
        x,
        y,
        w,
        h,
        px,
        py,
        start,
        end,
        step: 3,
        hub: hub(it, (4 * width) | 1, sheet)?,
        rkind: u8::MAX,
        style: STROKE,
        width: width as u16,
        length: length as u16,
        colour: it.accent().field(),
        first_needle: NONE,
        last_needle: NONE,
        ..Record::ZERO
    };
    // The vendor's firmware misplaces strokes once it has shown an analogue clock.
    if it.widget.look.skin.contains_key(&Part::Needle) || sheet.assets.has_analogue_clock {
        (needle.style, needle.length) = (PICTURES, reach as u16);
        needle.first_needle = needle_icons(
            it,
            &needle,
            length,
            swept.moved(reach - pivot.0, reach - pivot.1),
            sheet,
        )?;
    }
    sheet.show(needle)
}

/// The icon over the pivot of a needle or of a clock's hands.
pub(super) fn hub(it: Styled, side: i32, sheet: &mut Sheet) -> Checked<u16> {
    let (area, radius) = (it.square(side), side as f32 / 2.0);
    let hub = it.part(Part::Knob, area, |canvas| {
        canvas.disc(area.middle(), radius - 0.5, it.accent());
        canvas.disc(area.middle(), radius * 0.4, it.theme().card);
    })?;
    sheet.assets.icons(&[Sprite::from(hub)], PixelFormat::Alpha)
}

fn dial(it: Styled, area: Rect, var: VarId) -> Checked<Canvas> {
    let (theme, centre, radius) = (it.theme(), area.middle(), area.width as f32 / 2.0);
    let [start, end] = SWEEP.map(f32::from);
    let (marks, width) = (chart::marks(it, var), (radius / 14.0).max(2.0));
    let pen = it
        .pen(false)
        .sized(((radius / 7.5) as i32).clamp(9, theme.text_size.max(9)));
    let (steps, typesetter) = (5 * (marks.len() - 1), it.typesetter());
    it.part(Part::Face, area, |canvas| {
        canvas.arc(
            centre,
            radius - width / 2.0 - 0.5,
            [start, end],
            width,
            it.control(),
        );
        for step in 0..=steps {
            let angle = start + (end - start) * step as f32 / steps as f32;
            let (length, colour) = if step % 5 == 0 {
                (0.09, theme.muted)
            } else {
                (0.04, theme.muted.faded(50))
            };
            let outer = radius - 1.6 * width;
            canvas.line(
                &[outer, outer - radius * length].map(|at| polar(centre, at, angle)),
                (radius / 70.0).max(1.0),
                colour,
            );
            if step % 5 == 0 && radius >= 48.0 {
                let (words, size) = (&marks[step / 5], pen.size as f32);
                let half = typesetter.advance(words, pen) / 2.0;
                let (sine, cosine) = angle.to_radians().sin_cos();
                let (x, y) = polar(
                    centre,
                    outer - radius * 0.13 - half * sine.abs() - 0.4 * size * cosine.abs(),
                    angle,
                );
                typesetter.draw(
                    canvas,
                    words,
                    pen,
                    (x - half, (y + 0.36 * size).round() as i32),
                    theme.muted,
                );
            }
        }
    })
}

/// A picture for each step of the sweep, within `swept`, whose corner is the needle's reach from the pivot.
fn needle_icons(
    it: Styled,
    needle: &Needle,
    length: i32,
    swept: Rect,
    sheet: &mut Sheet,
) -> Checked<u16> {
    let (square, rotation) = (
        it.square(2 * i32::from(needle.length) + 1),
        sheet.placing.rotation,
    );
    let (centre, width) = (square.middle(), f32::from(needle.width));
    // The user's needle points up, from the middle of its picture.
    let own = it.part_size(Part::Needle).map(|size| {
        square
            .centred(square.width, 2 * length + 1)
            .scaled(size, f32::min)
    });
    let upright = it.part(Part::Needle, own.unwrap_or(square), |canvas| {
        let tip = polar(centre, length as f32, 180.0);
        canvas.polygon(
            &[
                (centre.0 - width, centre.1),
                (tip.0 - 0.8, tip.1),
                (tip.0 + 0.8, tip.1),
                (centre.0 + width, centre.1),
            ],
            it.accent(),
        );
    })?;
    let description = format!(
        "needle {square:?} {:?} {:?}",
        it.accent(),
        it.widget.look.skin.get(&Part::Needle)
    );
    sheet.assets.once(description, |assets| {
        let angles = (needle.start..=needle.end).step_by(needle.step.into());
        let first = assets.reserve(angles.len())?;
        for (angle, number) in angles.zip(first..) {
            let turned = Canvas::with(swept, |canvas| {
                canvas.draw_turned(&upright, centre, f32::from(angle) - 180.0)
            });
            let ink = turned.ink_above(8).unwrap_or(square.centred(1, 1));
            let mut picture = assets.picture(&turned.crop(ink), PixelFormat::Alpha)?;
            if let Picture::Pixels(pixels) = &mut picture {
                let Rect { x, y, .. } = ink.turned(square, rotation);
                pixels.offset = Some([x as u16, y as u16]);
            }
            assets.set_icon(number, &[picture]);
        }
        Ok(first)
    })
}
