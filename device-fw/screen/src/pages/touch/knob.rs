//! The rotary encoder: turning selects one of a page's items, and pushing works it.

use uarttft_image::second::{
    display::DisplayRecord,
    encoder::{self, Action, Clicks, Item, Range},
};

use super::buttons::stepped;
use crate::{
    board::{Board, Encoder},
    pages::{context::Context, integer::Integer, records::Cursor},
    util::fault::Result,
};

/// The ticks in one unit of a record's times. No source gives the unit; a tenth of a second fits a byte.
const TICKS_A_UNIT: u16 = 10;

/// How far a click, a double click or a long press has come.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Press {
    None,
    /// Held for this many ticks.
    First(u16),
    /// Released this many ticks ago.
    Between(u16),
    /// It has acted, and waits for the release.
    Spent,
}

pub(in crate::pages) struct Knob {
    /// It starts as true, so that a push which began on the last page does not count on this one.
    was_pressed: bool,
    /// Turning moves the selected item's variable, and not the selection.
    is_adjusting: bool,
    press: Press,
}

/// What a page's record holds, with the item that is selected.
struct Selection {
    var: u16,
    count: i32,
    index: i32,
    item: Item,
    reports: bool,
}

fn selection<B: Board>(context: &mut Context<'_, B>, record: Cursor) -> Result<Option<Selection>> {
    let read = |mut list: &[u8], wanted: u16| {
        let (var, items) = encoder::read(DisplayRecord::read(&mut list)?.payload)?;
        let count = items.clone().count();
        let index = usize::from(wanted).min(count.checked_sub(1)?);
        let (item, reports) = { items }.nth(index)?;
        Some(Selection {
            var,
            count: count as i32,
            index: index as i32,
            item,
            reports,
        })
    };
    let painter = &mut context.painter();
    let Some(first) = read(record.rest(painter)?, 0) else {
        return Ok(None);
    };
    let wanted = painter.memory().word(first.var);
    Ok(read(record.rest(painter)?, wanted))
}

fn run<B: Board>(context: &mut Context<'_, B>, action: &Action, reports: bool) -> Result {
    context.apply(&action.pairs)?;
    if reports {
        context.report_pairs(&action.pairs);
    }
    context.open(action.page);
    Ok(())
}

fn adjust<B: Board>(
    context: &mut Context<'_, B>,
    range: &Range,
    (steps, wraps): (i16, bool),
    reports: bool,
) -> Result {
    let value = Integer::I16.read(&context.memory(), range.var);
    let step = i64::from(steps) * i64::from(range.step);
    let next = stepped(value, step, (range.min, range.max), wraps);
    context.store_word(range.var, next as u16)?;
    if reports {
        context.report_variable(range.var, Integer::I16);
    }
    Ok(())
}

impl Knob {
    pub(in crate::pages) const fn new() -> Self {
        Self {
            was_pressed: true,
            is_adjusting: false,
            press: Press::None,
        }
    }

    /// Acts on a reading of the knob, if the page has a `record` for it.
    pub(in crate::pages) fn tick<B: Board>(
        &mut self,
        context: &mut Context<'_, B>,
        record: Option<Cursor>,
        Encoder { steps, pressed }: Encoder,
        ticks: u16,
    ) -> Result {
        let is_pushed = !core::mem::replace(&mut self.was_pressed, pressed) && pressed;
        let is_busy = steps != 0 || is_pushed || self.press != Press::None;
        let Some(record) = record.filter(|_| is_busy) else {
            return Ok(());
        };
        let Some(selected) = selection(context, record)? else {
            return Ok(());
        };
        if is_pushed {
            context.beep();
        }
        let reports = selected.reports;
        match selected.item {
            // With nothing else to select, turning needs no push first.
            Item::Turn(range) if steps != 0 && (self.is_adjusting || selected.count == 1) => {
                adjust(context, &range, (steps, false), reports)
            }
            _ if steps != 0 && selected.count > 1 => {
                self.press = Press::None;
                let next = (selected.index + i32::from(steps)).rem_euclid(selected.count);
                context.store_word(selected.var, next as u16)
            }
            Item::Clicks(clicks) => match self.time_press(&clicks, pressed, ticks) {
                Some(action) => run(context, action, reports),
                None => Ok(()),
            },
            _ if !is_pushed => Ok(()),
            Item::Action(action) => run(context, &action, reports),
            Item::Step(step) => {
                let steps = if step.up == 1 { 1 } else { -1 };
                adjust(context, &step.range, (steps, step.wrap == 1), reports)
            }
            Item::Turn(_) => {
                self.is_adjusting ^= true;
                Ok(())
            }
        }
    }

    /// Follows a press, and returns the action once it is clear which kind it is.
    fn time_press<'a>(
        &mut self,
        clicks: &'a Clicks,
        pressed: bool,
        ticks: u16,
    ) -> Option<&'a Action> {
        let is_over = |so_far: u16, time: u8| so_far >= u16::from(time) * TICKS_A_UNIT;
        let action;
        (self.press, action) = match (self.press, pressed) {
            (Press::None, true) => (Press::First(0), None),
            (Press::First(held), true)
                if clicks.long_time > 0 && is_over(held, clicks.long_time) =>
            {
                (Press::Spent, Some(&clicks.long))
            }
            (Press::First(held), true) => (Press::First(held.saturating_add(ticks)), None),
            (Press::First(_), false) => (Press::Between(0), None),
            (Press::Between(_), true) => (Press::Spent, Some(&clicks.double)),
            (Press::Between(waited), false) if is_over(waited, clicks.double_time) => {
                (Press::None, Some(&clicks.click))
            }
            (Press::Between(waited), false) => (Press::Between(waited + ticks), None),
            (Press::Spent, true) => (Press::Spent, None),
            (Press::None | Press::Spent, false) => (Press::None, None),
        };
        action
    }
}
