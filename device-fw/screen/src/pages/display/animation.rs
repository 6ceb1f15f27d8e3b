//! Animations. [`Motion`] holds the frame on show, and the one that comes next.

use uarttft_image::{
    Storage,
    second::{NONE, display::Animation},
};

use super::motion::Motion;
use crate::{
    board::{Board, Memory},
    canvas::Picture,
    pages::{context::Context, paint::Painter},
    util::{fault::Result, geometry::Rect},
};

/// In place of a frame: nothing is on show.
const ERASED: u32 = u32::MAX;
/// In place of a frame: the first one, as the page opened. It has not played yet.
const POSTER: u32 = u32::MAX - 1;

pub(super) fn start(animation: &Animation, memory: &Memory<'_>) -> Motion {
    let known = [animation.looping, animation.once, animation.stop];
    let is_shown = known.contains(&memory.word(animation.var));
    Motion::new(if is_shown { POSTER } else { ERASED }, 0)
}

/// A late tick skips no frames: the animation is slower for it, as on the vendor's firmware.
pub(super) fn tick<B: Board>(
    context: &mut Context<'_, B>,
    animation: &Animation,
    motion: &mut Motion,
    ticks: u16,
) -> Result<bool> {
    if motion.steps(animation.period.into(), ticks) == 0 {
        return Ok(false);
    }
    let value = context.word(animation.var);
    if value == animation.looping || value == animation.once {
        let frames = context
            .artwork
            .frames(context.device.hardware(), animation.id)?;
        if motion.next < frames.count {
            motion.change(motion.next, motion.next + 1);
            return Ok(true);
        } else if value == animation.looping {
            return Ok(motion.change(0, 1));
        }
        motion.next = 0;
        context.store_word(animation.var, animation.stop)?;
        context.apply(&animation.pairs)?;
    } else if value == animation.stop {
        if animation.rewind == 1 {
            motion.next = 0;
        }
    } else if value == NONE {
        return Ok(motion.change(ERASED, 0));
    }
    Ok(false)
}

fn frame<B: Board>(
    painter: &mut Painter<'_, B>,
    animation: &Animation,
    index: u32,
) -> Result<Option<Picture>> {
    let flash = &mut painter.canvas.hardware;
    let frames = painter.artwork.frames(flash, animation.id)?;
    let frame = painter
        .artwork
        .frame(flash, frames, index, (animation.w, animation.h))?;
    Ok(frame.map(|frame| frame.at(painter.origin.point(animation.x, animation.y))))
}

/// The frame that widgets on top of the animation are drawn on. The vendor's firmware has none until
/// it has played.
pub(in crate::pages) fn current_frame<B: Board>(
    painter: &mut Painter<'_, B>,
    animation: &Animation,
    motion: &Motion,
) -> Result<Option<Picture>> {
    match motion.shown {
        ERASED | POSTER => Ok(None),
        index => frame(painter, animation, index),
    }
}

pub(super) fn draw<B: Board>(
    painter: &mut Painter<'_, B>,
    animation: &Animation,
    motion: &Motion,
) -> Result<Rect> {
    let at = painter.origin.point(animation.x, animation.y);
    let area = Rect::new(at.x, at.y, animation.w.into(), animation.h.into());
    let frame = match motion.shown {
        POSTER => frame(painter, animation, 0)?,
        _ => current_frame(painter, animation, motion)?,
    };
    // Frames go straight from the flash: kept as sprites, they would push out all else.
    match frame {
        Some(frame) if frame.storage == Storage::Opaque => painter.canvas.draw(frame)?,
        Some(frame) => painter.replace(area, &mut |painter| painter.canvas.draw(frame))?,
        None => painter.erase(area)?,
    }
    Ok(area)
}
