//! The touch widgets of the page or pop-up on show, and the finger that works them.

use heapless::Vec;
use uarttft_image::second::Touch;

use super::{
    buttons::{self, Face},
    dial, menu, resting, slider,
    swipe::{self, Swiping},
};
use crate::{
    board::Board,
    pages::{
        context::Context,
        integer::Integer,
        paint::Painter,
        records::{Control, Cursor},
    },
    util::{fault::Result, geometry::Xy},
};

/// Further sliders and menus can be dragged, but do not follow their variables.
const MOST_WATCHED: usize = 32;

/// A slider or a menu, and what it shows.
#[derive(Clone, Copy)]
struct Watched {
    offset: u16,
    var: u16,
    value: u16,
}

#[derive(Clone, Copy)]
enum Grip {
    Lifted,
    /// The finger is down, but counts for nothing until it has lifted.
    Ignored,
    /// It has met no widget yet.
    Free {
        start: Xy,
        last: Xy,
    },
    Holding(Hold),
    Swiping(Swiping),
}

/// A widget that has taken the finger, and keeps it wherever it goes.
#[derive(Clone, Copy)]
struct Hold {
    control: Control,
    start: Xy,
    last: Xy,
    ticks: u32,
}

pub(in crate::pages) struct Controls {
    pub list: Cursor,
    watched: Vec<Watched, MOST_WATCHED>,
    grip: Grip,
    is_down: bool,
}

/// The variable of a widget that is dragged.
fn variable(widget: &Touch) -> Option<u16> {
    match widget {
        Touch::Slider(it) => Some(it.var),
        Touch::RingSlider(it) => Some(it.var),
        Touch::Menu(it) => Some(it.var),
        _ => None,
    }
}

fn is_under<B: Board>(painter: &mut Painter<'_, B>, widget: &Touch, finger: Xy) -> Result<bool> {
    Ok(match widget {
        Touch::Slider(it) => slider::active_area(painter.origin, it).contains(finger),
        Touch::RingSlider(it) => dial::is_under(painter, it, finger)?,
        Touch::Menu(it) => menu::area(painter.origin, it).contains(finger),
        _ => Face::of(widget).is_some_and(|face| painter.origin.area(face.area).contains(finger)),
    })
}

impl Controls {
    pub(in crate::pages) const fn new() -> Self {
        Self {
            list: Cursor::EMPTY,
            watched: Vec::new(),
            grip: Grip::Lifted,
            is_down: false,
        }
    }

    /// Takes the widgets of a list in place of those it had, and draws nothing.
    pub(in crate::pages) fn load<B: Board>(
        &mut self,
        context: &mut Context<'_, B>,
        list: Cursor,
    ) -> Result {
        self.list = list;
        self.watched.clear();
        self.ignore_finger();
        let (painter, mut next) = (&mut context.painter(), list);
        while let Some(Control { offset, widget, .. }) = next.next_control(painter)? {
            if let Touch::Menu(menu) = &widget {
                menu::clamp(&mut painter.memory(), menu);
            }
            if let Some(var) = variable(&widget) {
                let value = painter.memory().word(var);
                _ = self.watched.push(Watched { offset, var, value });
            }
        }
        Ok(())
    }

    pub(in crate::pages) fn draw_all<B: Board>(&self, painter: &mut Painter<'_, B>) -> Result {
        resting::draw_list(painter, self.list)
    }

    /// Redraws the sliders and menus whose variables something else has changed.
    pub(in crate::pages) fn draw_changed<B: Board>(
        &mut self,
        context: &mut Context<'_, B>,
    ) -> Result {
        let painter = &mut context.painter();
        for watched in &mut self.watched {
            let memory = painter.memory();
            let is_stale = memory.word(watched.var) != watched.value
                || menu::has_other_days(&memory, watched.var);
            let is_held =
                matches!(self.grip, Grip::Holding(hold) if hold.control.offset == watched.offset);
            if is_stale
                && !is_held
                && let Some(control) = self.list.at(watched.offset).next_control(painter)?
            {
                if let Touch::Menu(menu) = &control.widget
                    && menu::has_other_days(&painter.memory(), watched.var)
                {
                    menu::clamp(&mut painter.memory(), menu);
                }
                watched.value = painter.memory().word(watched.var);
                resting::draw(painter, &control.widget)?;
            }
        }
        Ok(())
    }

    /// While this is true, nothing else may draw.
    pub(in crate::pages) fn is_swiping(&self) -> bool {
        matches!(self.grip, Grip::Swiping(_))
    }

    /// Drops what the finger holds. If it is down, it counts again only after it has lifted.
    pub(in crate::pages) fn ignore_finger(&mut self) {
        self.grip = if self.is_down {
            Grip::Ignored
        } else {
            Grip::Lifted
        };
    }

    /// Takes this tick's finger, and returns it unless it is ignored.
    pub(in crate::pages) fn admit(&mut self, finger: Option<Xy>) -> Option<Xy> {
        self.is_down = finger.is_some();
        if matches!(self.grip, Grip::Ignored) {
            self.ignore_finger();
        }
        finger.filter(|_| !matches!(self.grip, Grip::Ignored))
    }

    pub(in crate::pages) fn follow<B: Board>(
        &mut self,
        context: &mut Context<'_, B>,
        finger: Option<Xy>,
        ticks: u16,
    ) -> Result {
        match (self.grip, finger) {
            (Grip::Ignored, _) | (Grip::Lifted, None) => Ok(()),
            (Grip::Lifted, Some(finger)) => self.search(context, finger, finger),
            (Grip::Free { last, .. }, Some(finger)) if finger == last => Ok(()),
            (Grip::Free { start, .. }, Some(finger)) => self.search(context, start, finger),
            (Grip::Free { start, last }, None) => {
                self.grip = Grip::Lifted;
                swipe::end_gesture(context, self.list, last.minus(start))
            }
            (Grip::Holding(before), Some(last)) => {
                let ticks = before.ticks.saturating_add(ticks.into());
                let hold = Hold {
                    last,
                    ticks,
                    ..before
                };
                self.grip = Grip::Holding(hold);
                buttons::hold(context, &hold.control.widget, (before.ticks, ticks))?;
                if last == before.last {
                    return Ok(());
                }
                self.drag(context, &hold)
            }
            (Grip::Holding(hold), None) => {
                self.grip = Grip::Lifted;
                self.release(context, &hold)
            }
            (Grip::Swiping(mut swiping), _) => {
                let goes_on = swiping.follow(context, finger, ticks);
                self.grip = Grip::Swiping(swiping);
                if goes_on != Ok(true) {
                    self.ignore_finger();
                    context.requests.redraw = true;
                }
                goes_on.map(drop)
            }
        }
    }

    /// Looks for what takes a finger that came down at `start`.
    fn search<B: Board>(&mut self, context: &mut Context<'_, B>, start: Xy, last: Xy) -> Result {
        self.grip = Grip::Free { start, last };
        if let Some(swiping) = Swiping::begin(context, self.list, start, last)? {
            self.grip = Grip::Swiping(swiping);
            return Ok(());
        }
        let found = buttons::first(&mut context.painter(), self.list, &|painter, widget| {
            is_under(painter, widget, last)
        })?;
        let Some(control) = found else { return Ok(()) };
        let hold = Hold {
            control,
            start: last,
            last,
            ticks: 0,
        };
        self.grip = Grip::Holding(hold);
        context.beep();
        match Face::of(&control.widget) {
            Some(face) => face.draw(&mut context.painter(), true),
            None => self.drag(context, &hold),
        }
    }

    fn drag<B: Board>(&mut self, context: &mut Context<'_, B>, hold: &Hold) -> Result {
        match &hold.control.widget {
            Touch::Slider(it) => slider::drag(context, it, hold.last, hold.ticks == 0),
            Touch::RingSlider(it) => dial::drag(context, it, hold.last),
            Touch::Menu(it) => menu::draw(&mut context.painter(), it, hold.last.minus(hold.start)),
            _ => Ok(()),
        }?;
        self.note_value(context, hold.control);
        Ok(())
    }

    /// A widget that has stored a value shows it already.
    fn note_value<B: Board>(&mut self, context: &mut Context<'_, B>, control: Control) {
        let mut watched = self.watched.iter_mut();
        if let Some(watched) = watched.find(|it| it.offset == control.offset) {
            watched.value = context.word(watched.var);
        }
    }

    fn release<B: Board>(&mut self, context: &mut Context<'_, B>, hold: &Hold) -> Result {
        let control = hold.control;
        if let Some(face) = Face::of(&control.widget) {
            face.draw(&mut context.painter(), false)?;
            return buttons::fire(context, control);
        }
        match &control.widget {
            Touch::Menu(it) => menu::release(context, it, hold.last.minus(hold.start))?,
            // Its knob goes from the finger to the value. That of a ring slider stays.
            Touch::Slider(it) => slider::draw(&mut context.painter(), it, None)?,
            _ => {}
        }
        self.note_value(context, control);
        if let Some(var) = variable(&control.widget).filter(|_| control.reports) {
            context.report_variable(var, Integer::I16);
        }
        Ok(())
    }
}
