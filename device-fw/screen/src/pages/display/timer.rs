//! Timers, which count seconds in a variable. [`Motion`] holds the values on show.

use heapless::Vec;
use uarttft_image::second::display::Timer;

use super::{clock::spell_fields, motion::Motion};
use crate::{
    board::{Board, Memory},
    pages::{
        context::Context,
        paint::{Figures, PADDED, Painter, Row, Spelling, spell},
    },
    util::{fault::Result, geometry::Rect},
};

// Values of the control variable.
const STOPPED: u16 = 0;
const RUNNING: u16 = 1;
const HIDDEN: u16 = 2;

const MOST_KEPT: usize = 16;

pub(super) fn start(timer: &Timer, memory: &Memory<'_>) -> Motion {
    let [current, target] = [timer.current, timer.target].map(|var| u32::from(memory.word(var)));
    let is_hidden = memory.word(timer.control) == HIDDEN;
    Motion::new(current << 16 | target, is_hidden.into())
}

fn has_arrived(timer: &Timer, memory: &Memory<'_>) -> bool {
    let current = memory.word(timer.current);
    if timer.up == 1 {
        current >= memory.word(timer.target)
    } else {
        current == 0
    }
}

fn count<B: Board>(context: &mut Context<'_, B>, timer: &Timer) {
    let step = if timer.up == 1 { 1 } else { -1 };
    let current = context.word(timer.current).wrapping_add_signed(step);
    context.memory().set(timer.current, current);
}

fn expire<B: Board>(context: &mut Context<'_, B>, timer: &Timer) -> Result {
    context.apply(&timer.pairs)?;
    if timer.report == 1 {
        context.report_pairs(&timer.pairs);
    }
    Ok(())
}

/// On its own page a timer shows its last value for a second before it expires.
pub(super) fn tick<B: Board>(
    context: &mut Context<'_, B>,
    timer: &Timer,
    motion: &mut Motion,
    is_new_second: bool,
) -> Result<bool> {
    if is_new_second && context.word(timer.control) == RUNNING {
        if has_arrived(timer, &context.memory()) {
            // First, so that a pair can start it again.
            context.memory().set(timer.control, STOPPED);
            expire(context, timer)?;
        } else {
            count(context, timer);
        }
    }
    let now = start(timer, &context.memory());
    Ok(motion.change(now.shown, now.next))
}

pub(super) fn draw<B: Board>(
    painter: &mut Painter<'_, B>,
    timer: &Timer,
    old: Rect,
) -> Result<Rect> {
    let memory = painter.memory();
    let seconds = memory.word(timer.current);
    let time = [seconds / 3600, seconds / 60 % 60, seconds % 60].map(|field| (field as u8, b':'));
    let text = match timer.form {
        _ if memory.word(timer.control) == HIDDEN => Spelling::new(),
        1 => spell_fields(&time, false),
        2 => spell_fields(&time[..2], false),
        3 => spell_fields(&time[1..], false),
        4 => {
            let highest = memory.word(timer.target).saturating_sub(1);
            let digits = highest.checked_ilog10().unwrap_or(0) as u8 + 1;
            spell(seconds.into(), digits, 0, PADDED)
        }
        _ => Spelling::new(),
    };
    let anchor = painter.origin.point(timer.x, timer.y);
    Row::new(painter, Figures::Icons(timer.first), &text, anchor, 0)?.replace(painter, old)
}

/// The timers that go on running after their page has closed.
pub(in crate::pages) struct KeptTimers(Vec<Timer, MOST_KEPT>);

impl KeptTimers {
    pub(in crate::pages) const fn new() -> Self {
        Self(Vec::new())
    }

    /// Takes over a timer whose page closes, if it asks for that.
    pub(in crate::pages) fn adopt(&mut self, timer: Timer) {
        if timer.keep == 1 {
            self.hand_back(&timer);
            _ = self.0.push(timer);
        }
    }

    /// Leaves the counting to a timer on the page that opens. Copies on several pages count once.
    pub(in crate::pages) fn hand_back(&mut self, timer: &Timer) {
        if timer.keep == 1 {
            self.0.retain(|kept| kept.current != timer.current);
        }
    }

    /// Away from its page a timer expires as it arrives, and its control stays as it is.
    pub(in crate::pages) fn count_second<B: Board>(&self, context: &mut Context<'_, B>) -> Result {
        for timer in &self.0 {
            if context.word(timer.control) == RUNNING && !has_arrived(timer, &context.memory()) {
                count(context, timer);
                if has_arrived(timer, &context.memory()) {
                    expire(context, timer)?;
                }
            }
        }
        Ok(())
    }
}
