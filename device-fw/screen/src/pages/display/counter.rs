//! Counters, which step a variable and draw nothing.

use uarttft_image::second::display::Counter;

use super::motion::Motion;
use crate::{
    board::Board,
    pages::{context::Context, integer::Integer},
    util::fault::{Fault, Result},
};

pub(super) fn tick<B: Board>(
    context: &mut Context<'_, B>,
    counter: &Counter,
    motion: &mut Motion,
    ticks: u16,
) -> Result {
    (0..motion.steps(counter.period, ticks)).try_for_each(|_| step(context, counter))
}

fn step<B: Board>(context: &mut Context<'_, B>, counter: &Counter) -> Result {
    let control = context.word(counter.control);
    let is_looping = control == counter.looping;
    if !is_looping && control != counter.once {
        return Ok(());
    }
    let kind = Integer::from_code(counter.kind).ok_or(Fault::BadFlash)?;
    let (value, step) = (
        kind.read(&context.memory(), counter.var),
        i64::from(counter.step),
    );
    let (from, to, was_there, moved) = if counter.up == 1 {
        let moved = value.saturating_add(step).min(counter.max);
        (counter.min, counter.max, value >= counter.max, moved)
    } else {
        let moved = value.saturating_sub(step).max(counter.min);
        (counter.max, counter.min, value <= counter.min, moved)
    };
    let next = if is_looping && was_there { from } else { moved };
    context.store_integer(counter.var, kind, next)?;
    if !is_looping && next == to {
        context.store_word(counter.control, counter.stop)?;
        if counter.report == 1 {
            context.report_variable(counter.var, kind);
        }
        context.apply(&counter.pairs)?;
    }
    Ok(())
}
