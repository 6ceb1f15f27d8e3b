//! Curves: the latest samples of a channel, joined by lines.

use uarttft_image::second::display::Curve;

use crate::{
    board::Board,
    pages::paint::{Painter, Turn, Upright},
    util::{
        fault::Result,
        geometry::{Rect, Xy},
    },
};

/// In `channel`: the newest sample is at the left.
const FROM_LEFT: u8 = 0x80;
/// Each pixel of width is one more line for each sample, so a wild record must not ask for 255.
const WIDEST: u8 = 16;
/// What a channel holds.
const SAMPLES: i32 = 1024;

pub(super) fn channel(curve: &Curve) -> u8 {
    curve.channel & 7
}

pub(super) fn draw<B: Board>(painter: &mut Painter<'_, B>, curve: &Curve) -> Result<Rect> {
    let (area, turn) = (painter.origin.area(curve.area), painter.turn());
    let ((width, height), corner) = (turn.size(area), Upright::inside(area, turn));
    let thickness = i32::from(curve.width.clamp(1, WIDEST));
    let (right, bottom) = (width - thickness, height - thickness);
    let spacing = i32::from(curve.spacing.max(1));

    let scaled = |value: u16| (u32::from(value) * u32::from(curve.gain) / 256) as i32;
    // Turned this way, the vendor's lines thicken upwards. Images allow for that.
    let raised = if turn == Turn::Right {
        thickness - 1
    } else {
        0
    };
    let zero = i32::from(curve.centre_y) + scaled(curve.centre_value) - raised;
    let point = |painter: &mut Painter<'_, B>, age: i32| {
        let sample = painter.memory().sample(channel(curve), age as usize);
        let x = match curve.channel & FROM_LEFT {
            0 => right - age * spacing,
            _ => age * spacing,
        };
        Xy::new(x, (zero - scaled(sample.unwrap_or(0))).min(bottom).max(0))
    };

    let colour = painter.rgb(curve.colour);
    painter.within(area, &mut |painter| {
        let mut from = point(painter, 0);
        for age in 1..SAMPLES.min(right / spacing + 1) {
            let to = point(painter, age);
            let is_steep = (to.y - from.y).abs() > spacing;
            for step in 0..thickness {
                let line = if is_steep {
                    corner.moved(step, 0)
                } else {
                    corner.moved(0, step)
                };
                painter
                    .canvas
                    .line(line.point(from.x, from.y), line.point(to.x, to.y), colour)?;
            }
            from = to;
        }
        Ok(())
    })?;
    Ok(area)
}
