//! The widgets that act once, when the finger lifts or register 700D names them.

use uarttft_image::second::{Corners, NONE, Touch, touch::Step};

use crate::{
    board::Board,
    pages::{
        context::Context,
        integer::Integer,
        paint::Painter,
        records::{Control, Cursor},
    },
    util::{
        fault::{Fault, Result, unless_refused},
        geometry::Xy,
    },
};

/// A held step button repeats after this many ticks, and then at this interval.
const REPEAT_DELAY: u32 = 51;
const REPEAT_INTERVAL: u32 = 11;

/// What all buttons have.
#[derive(Clone, Copy)]
pub(super) struct Face {
    pub area: Corners,
    idle: u16,
    pressed: u16,
}

impl Face {
    /// `None` for a widget that is no button.
    pub(super) fn of(widget: &Touch) -> Option<Self> {
        let (area, idle, pressed) = match widget {
            Touch::Button(it) => (it.area, it.idle, it.pressed),
            Touch::Step(it) => (it.area, it.idle, it.pressed),
            Touch::MultiButton(it) => (it.area, it.idle, it.pressed),
            Touch::PopupButton(it) => (it.area, it.idle, it.pressed),
            Touch::NumberEntry(it) => (it.area, NONE, NONE),
            Touch::AsciiEntry(it) => (it.area, NONE, NONE),
            Touch::ChineseEntry(it) => (it.area, NONE, NONE),
            _ => return None,
        };
        Some(Self {
            area,
            idle,
            pressed,
        })
    }

    pub(super) fn draw<B: Board>(self, painter: &mut Painter<'_, B>, is_pressed: bool) -> Result {
        let icon = if is_pressed { self.pressed } else { self.idle };
        let picture = painter.icon_at(icon, self.area.x1, self.area.y1)?;
        picture.map_or(Ok(()), |picture| painter.put(picture))
    }
}

/// Where kinds overlap, the one with the lowest rank takes the finger.
pub(super) fn rank(widget: &Touch) -> u8 {
    match widget {
        Touch::Button(_) => 0,
        Touch::Step(_) => 1,
        Touch::Slider(_) => 2,
        Touch::NumberEntry(_) => 3,
        Touch::Menu(_) => 4,
        Touch::RingSlider(_) => 5,
        Touch::AsciiEntry(_) => 6,
        Touch::ChineseEntry(_) => 7,
        Touch::MultiButton(_) => 8,
        Touch::PopupButton(_) | Touch::Gesture(_) | Touch::Swipe(_) | Touch::Key(_) => 9,
    }
}

/// The control of `list` that comes first among those that `is_chosen` accepts.
pub(super) fn first<B: Board>(
    painter: &mut Painter<'_, B>,
    mut list: Cursor,
    is_chosen: &dyn Fn(&mut Painter<'_, B>, &Touch) -> Result<bool>,
) -> Result<Option<Control>> {
    let mut best: Option<Control> = None;
    while let Some(control) = list.next_control(painter)? {
        if best.is_none_or(|best| rank(&control.widget) < rank(&best.widget))
            && is_chosen(painter, &control.widget)?
        {
            best = Some(control);
        }
    }
    Ok(best)
}

/// Fires the hidden widget whose code is waiting, and says whether the list has it.
pub(in crate::pages) fn fire_hidden<B: Board>(
    context: &mut Context<'_, B>,
    list: Cursor,
) -> Result<bool> {
    let Some(code) = context.requests.virtual_key else {
        return Ok(false);
    };
    let found = first(&mut context.painter(), list, &|painter, widget| {
        let corner = Face::of(widget).map(|it| painter.origin.point(it.area.x1, it.area.y1));
        Ok(corner == Some(Xy::new(NONE.into(), code.into())))
    })?;
    let Some(control) = found else {
        return Ok(false);
    };
    context.requests.virtual_key = None;
    unless_refused(fire(context, control)).map(|()| true)
}

pub(super) fn fire<B: Board>(context: &mut Context<'_, B>, control: Control) -> Result {
    match control.widget {
        Touch::Button(button) => {
            if control.reports {
                context.report_key(button.key);
            }
            context.open(button.page);
        }
        Touch::MultiButton(button) => {
            context.apply(&button.pairs)?;
            if control.reports {
                context.report_pairs(&button.pairs);
            }
            context.open(button.page);
        }
        Touch::Step(button) => {
            let kind = step(context, &button)?;
            if control.reports {
                context.report_variable(button.var, kind);
            }
        }
        Touch::PopupButton(button) => {
            if control.reports {
                context.report_key(button.key);
            }
            context.requests.overlay = Some(control);
        }
        _ => context.requests.overlay = Some(control),
    }
    Ok(())
}

/// Does the repeats of a button that had been held for `before` ticks, and has now been for `now`.
pub(super) fn hold<B: Board>(
    context: &mut Context<'_, B>,
    widget: &Touch,
    (before, now): (u32, u32),
) -> Result {
    let repeats =
        |ticks: u32| (ticks + REPEAT_INTERVAL).saturating_sub(REPEAT_DELAY) / REPEAT_INTERVAL;
    match widget {
        Touch::Step(button) if button.repeat == 1 && repeats(now) > repeats(before) => {
            step(context, button).map(drop)
        }
        _ => Ok(()),
    }
}

/// Adds `step` to `value`. Past a limit it takes that limit, or with `wraps` the other.
pub(super) fn stepped(value: i64, step: i64, (min, max): (i16, i16), wraps: bool) -> i64 {
    let (moved, min, max) = (value.saturating_add(step), min.into(), max.into());
    match (step > 0 && moved > max, step < 0 && moved < min, wraps) {
        (true, _, false) | (_, true, true) => max,
        (true, _, true) | (_, true, false) => min,
        _ => moved,
    }
}

fn step<B: Board>(context: &mut Context<'_, B>, button: &Step) -> Result<Integer> {
    let kind = Integer::from_code(button.kind).ok_or(Fault::BadFlash)?;
    let value = kind.read(&context.memory(), button.var);
    let step = i64::from(button.step) * if button.up == 1 { 1 } else { -1 };
    let next = if kind.is_bit() {
        value ^ 1
    } else {
        stepped(value, step, (button.min, button.max), button.wrap == 1)
    };
    context.store_integer(button.var, kind, next).map(|()| kind)
}
