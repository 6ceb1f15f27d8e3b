//! Needles. [`Motion`] holds the angle on show, and the readout's value folded into a word.

use uarttft_image::{Flash, second::display::Needle};

use super::{motion::Motion, number};
use crate::{
    board::{Board, Memory},
    canvas::{Paint, Picture, smooth},
    pages::{
        context::Context,
        integer::Integer,
        paint::{Figures, Origin, PADDED, Painter, Row, Upright, heading, spell},
    },
    util::{
        fault::Result,
        geometry::{Rect, Xy},
    },
};

// Values of `style`.
const KITE: u8 = 0;
const SMOOTH_KITE: u8 = 1;
const PICTURES: u8 = 3;
const STROKE: u8 = 4;

fn wanted_angle(needle: &Needle, memory: &Memory<'_>) -> u16 {
    memory.word(needle.var).max(needle.start).min(needle.end)
}

fn readout(needle: &Needle, memory: &Memory<'_>) -> u32 {
    let kind = Integer::from_code(needle.rkind).filter(|_| needle.readout == 1);
    let value = kind.map_or(0, |kind| kind.read(memory, needle.rvar));
    value as u32 ^ ((value >> 32) as u32).wrapping_mul(3)
}

pub(super) fn start(needle: &Needle, memory: &Memory<'_>) -> Motion {
    Motion::new(wanted_angle(needle, memory).into(), readout(needle, memory))
}

pub(super) fn tick<B: Board>(
    context: &mut Context<'_, B>,
    needle: &Needle,
    motion: &mut Motion,
    ticks: u16,
) -> Result<bool> {
    let mut memory = context.memory();
    let wanted = wanted_angle(needle, &memory);
    memory.set(needle.var, wanted);
    let reach = match needle.sweep {
        1 if needle.step > 0 => u32::from(needle.step) * u32::from(ticks),
        _ => u32::MAX,
    };
    let angle = u32::from(wanted)
        .max(motion.shown.saturating_sub(reach))
        .min(motion.shown.saturating_add(reach));
    Ok(motion.change(angle, readout(needle, &memory)))
}

pub(super) fn draw<B: Board>(
    painter: &mut Painter<'_, B>,
    needle: &Needle,
    motion: &Motion,
) -> Result<Rect> {
    // Even in a pop-up, a needle's positions are the screen's.
    let (at, pivot) = (
        Origin::SCREEN.point(needle.x, needle.y),
        Origin::SCREEN.point(needle.px, needle.py),
    );
    let area = Rect::new(at.x, at.y, needle.w.into(), needle.h.into());
    let (face, hub) = (painter.icon(needle.face)?, painter.icon(needle.hub)?);
    painter.replace(area, &mut |painter| {
        painter.draw_some(face.map(|face| face.at(at)))?;
        if needle.readout == 1 && Integer::from_code(needle.rkind).is_some() {
            draw_readout(painter, needle)?;
        }
        draw_pointer(painter, needle, pivot, motion.shown as i32)?;
        painter.draw_some(hub.map(|hub| hub.centred_on(pivot)))
    })?;
    Ok(area)
}

fn draw_readout<B: Board>(painter: &mut Painter<'_, B>, needle: &Needle) -> Result {
    let value = number::value(painter, needle.rvar, needle.rkind)?;
    let text = spell(value, needle.digits, needle.decimals, needle.align);
    // Centred, it stands a pixel further left than a number would.
    let shift = -i32::from(needle.align & !PADDED == 1);
    let anchor =
        Upright::at(Origin::SCREEN.point(needle.rx, needle.ry), painter.turn()).point(shift, 0);
    Row::new(
        painter,
        Figures::Icons(needle.first),
        &text,
        anchor,
        needle.align,
    )?
    .draw(painter)
}

fn draw_pointer<B: Board>(
    painter: &mut Painter<'_, B>,
    needle: &Needle,
    pivot: Xy,
    angle: i32,
) -> Result {
    let forwards = heading(painter, angle);
    let (tip, tail) = (
        forwards.point(pivot, needle.length),
        forwards.plus(180).point(pivot, needle.tail),
    );
    let halves = [(90, needle.colour2), (-90, needle.colour)].map(|(side, colour)| {
        (
            forwards.plus(side).point(pivot, needle.width / 2),
            painter.rgb(colour),
        )
    });
    match needle.style {
        KITE | SMOOTH_KITE => {
            for (side, colour) in halves {
                painter
                    .canvas
                    .polygon(&[side, tail, tip], Paint::Fill(colour))?;
            }
            for (side, colour) in halves.into_iter().filter(|_| needle.style == SMOOTH_KITE) {
                smooth::stroke(painter.canvas, [side, tail], 1, colour)?;
                smooth::stroke(painter.canvas, [side, tip], 1, colour)?;
            }
            Ok(())
        }
        STROKE => {
            let colour = painter.rgb(needle.colour);
            smooth::stroke(painter.canvas, [tail, tip], needle.width / 2, colour)
        }
        PICTURES => {
            let picture = picture(painter, needle, pivot, angle)?;
            painter.draw_some(picture)
        }
        _ => Ok(()),
    }
}

/// The picture for an angle. Its data starts with its place in the square that the needle sweeps.
fn picture<B: Board>(
    painter: &mut Painter<'_, B>,
    needle: &Needle,
    pivot: Xy,
    angle: i32,
) -> Result<Option<Picture>> {
    let index = (angle - i32::from(needle.start)).max(0) / i32::from(needle.step.max(1));
    let Some(mut picture) = painter.icon(needle.first_needle.saturating_add(index as u16))? else {
        return Ok(None);
    };
    let mut place = [[0; 2]; 2];
    painter
        .canvas
        .hardware
        .read(picture.address, place.as_flattened_mut())?;
    picture.address += size_of_val(&place) as u32;
    let [x, y] =
        place.map(|offset| i32::from(u16::from_le_bytes(offset)) - i32::from(needle.length));
    Ok(Some(picture.at(pivot.plus(x, y))))
}
