//! The display widgets of the page or pop-up on show: which of them are out of date, and drawing those.

use heapless::Vec;
use uarttft_image::{
    Area,
    second::{Corners, Display, NONE, encoder},
};

use super::{
    context::Context,
    display::{self, Elapsed, Motion, Trigger},
    paint::{Ground, Painter},
    records::{self, Cursor},
};
use crate::{
    board::Board,
    canvas::Base,
    util::{
        fault::{Result, unless_refused},
        geometry::Rect,
    },
};

/// Later widgets are left out. The longest list that the vendor's firmware allows holds 219 that draw.
const MOST_WIDGETS: usize = 320;

/// What is remembered of a widget. The widget itself is read again when it is needed.
#[derive(Clone, Copy)]
struct Slot {
    /// Where its record is in the list.
    offset: u16,
    parameters: u16,
    trigger: Trigger,
    /// What it covered when it was last drawn.
    area: Area,
    motion: Motion,
    is_stale: bool,
    has_flag: bool,
}

pub(super) struct Sheet {
    list: Cursor,
    slots: Vec<Slot, MOST_WIDGETS>,
    /// Some animation stays under the widgets that start inside it.
    has_layers: bool,
    /// The record of the rotary encoder.
    pub encoder: Option<Cursor>,
}

/// Whether a widget stays on top of an animation that has the flag.
fn can_lie_on_top(widget: &Display) -> bool {
    use Display::{BitIcon, Icon, Number, PictureNumber, Text};
    matches!(
        widget,
        Icon(_) | BitIcon(_) | Number(_) | PictureNumber(_) | Text(_)
    )
}

/// As a page opens, its icons are drawn once more after all else. That hides their first drawing, unless
/// they have the flag, so it is left out.
fn is_drawn_in(pass: u8, widget: &Display, flag: bool) -> bool {
    match widget {
        Display::Icon(_) => pass == 1 || flag,
        _ => pass == 0,
    }
}

/// Draws the display widgets of a page that is not open, as they would be if it opened now.
pub(super) fn preview<B: Board>(painter: &mut Painter<'_, B>, list: Cursor) -> Result {
    let clock = painter.canvas.hardware.board.clock();
    for pass in 0..2 {
        let mut cursor = list;
        while let Some(shown) = cursor.next_shown(painter)? {
            if let Some(widget) = shown.widget.filter(|it| is_drawn_in(pass, it, shown.flag)) {
                let motion = display::start(&widget, &painter.memory(), clock);
                let drawn = display::draw(painter, &widget, shown.flag, &motion, Rect::default());
                unless_refused(drawn.map(drop))?;
            }
        }
    }
    Ok(())
}

impl Sheet {
    pub(super) const fn new() -> Self {
        Self {
            list: Cursor::EMPTY,
            slots: Vec::new(),
            has_layers: false,
            encoder: None,
        }
    }

    pub(super) fn clear(&mut self) {
        (self.has_layers, self.encoder) = (false, None);
        self.slots.clear();
    }

    /// Takes the widgets of a list in place of those it had, and draws nothing.
    pub(super) fn load<B: Board>(&mut self, painter: &mut Painter<'_, B>, list: Cursor) -> Result {
        self.clear();
        self.list = list;
        let (clock, mut next) = (painter.canvas.hardware.board.clock(), list);
        while let (here, Some(shown)) = (next, next.next_shown(painter)?) {
            if shown.code == encoder::CODE {
                self.encoder = Some(here);
            } else if shown.widget.is_some() || shown.parameters != NONE {
                let (widget, memory) = (shown.widget.as_ref(), painter.memory());
                let motion = widget.map(|widget| display::start(widget, &memory, clock));
                self.has_layers |= shown.flag && matches!(widget, Some(Display::Animation(_)));
                _ = self.slots.push(Slot {
                    offset: here.offset,
                    parameters: shown.parameters,
                    trigger: widget.map_or(Trigger::Nothing, display::trigger),
                    area: Rect::default().into(),
                    motion: motion.unwrap_or_default(),
                    is_stale: false,
                    has_flag: shown.flag,
                });
            }
        }
        Ok(())
    }

    pub(super) fn len(&self) -> usize {
        self.slots.len()
    }

    /// Widget number `index` and its flag. `None` also while its parameters make no sense.
    pub(super) fn widget<B: Board>(
        &self,
        painter: &mut Painter<'_, B>,
        index: usize,
    ) -> Result<Option<(Display, bool)>> {
        let Some(slot) = self.slots.get(index) else {
            return Ok(None);
        };
        let shown = self.list.at(slot.offset).next_shown(painter)?;
        Ok(shown.and_then(|shown| Some((shown.widget?, shown.flag))))
    }

    /// The same, but quickly `None` for those that only show variables, which most do.
    pub(super) fn unbound_widget<B: Board>(
        &self,
        painter: &mut Painter<'_, B>,
        index: usize,
    ) -> Result<Option<(Display, bool)>> {
        match self.slots.get(index).map(|slot| slot.trigger) {
            Some(Trigger::Words { .. }) => Ok(None),
            _ => self.widget(painter, index),
        }
    }

    /// Marks the widgets whose variables, parameters or samples have changed.
    pub(super) fn note_changes<B: Board>(&mut self, painter: &mut Painter<'_, B>) -> Result {
        for slot in &mut self.slots {
            let memory = painter.memory();
            let is_new = slot.parameters != NONE
                && memory.has_changed(
                    slot.parameters,
                    records::parameter_words(&memory, slot.parameters),
                );
            let has_changed = match slot.trigger {
                Trigger::Words { var, count } => memory.has_changed(var, count),
                Trigger::WordsOrTick { var, count } if memory.has_changed(var, count) => {
                    slot.motion = Motion::default();
                    true
                }
                Trigger::Samples(channel) => memory.changed_curves() & 1 << channel != 0,
                _ => false,
            };
            slot.is_stale |= is_new || has_changed;
            if is_new {
                let shown = self.list.at(slot.offset).next_shown(painter)?;
                let widget = shown.and_then(|shown| shown.widget);
                slot.trigger = widget.as_ref().map_or(Trigger::Nothing, display::trigger);
            }
        }
        Ok(())
    }

    /// Moves on what moves by itself.
    pub(super) fn tick<B: Board>(
        &mut self,
        context: &mut Context<'_, B>,
        elapsed: Elapsed,
    ) -> Result {
        for index in 0..self.slots.len() {
            if self.slots.get(index).is_some_and(|it| it.trigger.ticks())
                && let Some((widget, _)) = self.widget(&mut context.painter(), index)?
                && let Some(slot) = self.slots.get_mut(index)
            {
                let moved = display::tick(context, &widget, &mut slot.motion, elapsed);
                slot.is_stale |= moved == Ok(true);
                unless_refused(moved.map(drop))?;
            }
        }
        Ok(())
    }

    /// Draws every widget, on a bare background.
    pub(super) fn draw_all<B: Board>(&mut self, painter: &mut Painter<'_, B>) -> Result {
        for slot in &mut self.slots {
            (slot.area, slot.is_stale) = (Rect::default().into(), true);
        }
        for pass in 0..2 {
            for index in 0..self.slots.len() {
                let is_due = |it: &Slot| it.is_stale || pass == 1 && it.has_flag;
                if self.slots.get(index).is_some_and(is_due)
                    && let Some((widget, flag)) = self.widget(painter, index)?
                    && is_drawn_in(pass, &widget, flag)
                {
                    self.draw(painter, index, &widget, flag)?;
                }
            }
        }
        Ok(())
    }

    /// Draws the marked widgets that `is_due` accepts, by their trigger and their area. The others wait.
    pub(super) fn draw_stale<B: Board>(
        &mut self,
        painter: &mut Painter<'_, B>,
        is_due: &dyn Fn(Trigger, Rect) -> bool,
    ) -> Result {
        for index in 0..self.slots.len() {
            if let Some(slot) = self.slots.get_mut(index)
                && slot.is_stale
                && is_due(slot.trigger, slot.area.into())
            {
                slot.is_stale = false;
                if let Some((widget, flag)) = self.widget(painter, index)? {
                    self.draw(painter, index, &widget, flag)?;
                }
            }
        }
        Ok(())
    }

    /// A widget that makes no sense is skipped.
    fn draw<B: Board>(
        &mut self,
        painter: &mut Painter<'_, B>,
        index: usize,
        widget: &Display,
        flag: bool,
    ) -> Result {
        let Some(&Slot { area, motion, .. }) = self.slots.get(index) else {
            return Ok(());
        };
        let old = Rect::from(area);
        let drawn = match widget {
            Display::Curve(curve) => return self.draw_curves(painter, curve.area),
            Display::Animation(_) if flag && !old.is_empty() => painter
                .compose(old, Base::Background, &mut |painter| {
                    display::draw(painter, widget, flag, &motion, old)?;
                    self.draw_on_top(painter, old)
                })
                .map(|()| old),
            _ => {
                if self.has_layers && !old.is_empty() && can_lie_on_top(widget) {
                    painter.ground = self.ground_under(painter, old)?;
                }
                let drawn = display::draw(painter, widget, flag, &motion, old);
                painter.ground = Ground::Background;
                drawn
            }
        };
        self.note_drawn(index, drawn.unwrap_or(old));
        unless_refused(drawn.map(drop))
    }

    fn note_drawn(&mut self, index: usize, area: Rect) {
        if let Some(slot) = self.slots.get_mut(index) {
            (slot.area, slot.is_stale) = (area.into(), false);
        }
    }

    /// Draws all curves that have this box.
    fn draw_curves<B: Board>(&mut self, painter: &mut Painter<'_, B>, corners: Corners) -> Result {
        let area = painter.origin.area(corners);
        let mut together = Vec::<Display, 8>::new();
        for index in 0..self.slots.len() {
            if let Some(Trigger::Samples(_)) = self.slots.get(index).map(|slot| slot.trigger)
                && let Some((widget @ Display::Curve(curve), _)) = self.widget(painter, index)?
                && curve.area == corners
            {
                _ = together.push(widget);
                self.note_drawn(index, area);
            }
        }
        painter.replace(area, &mut |painter| {
            together.iter().try_for_each(|curve| {
                display::draw(painter, curve, false, &Motion::default(), area).map(drop)
            })
        })
    }

    /// Brings back the widgets that start inside an animation, after a new frame.
    fn draw_on_top<B: Board>(&self, painter: &mut Painter<'_, B>, frame: Rect) -> Result {
        painter.ground = Ground::NewFrame;
        for (index, slot) in self.slots.iter().enumerate() {
            let area = Rect::from(slot.area);
            if !area.is_empty()
                && frame.contains(area.at())
                && let Some((widget, flag)) = self.widget(painter, index)?
                && can_lie_on_top(&widget)
            {
                let drawn = display::draw(painter, &widget, flag, &slot.motion, area);
                unless_refused(drawn.map(drop))?;
            }
        }
        Ok(())
    }

    fn ground_under<B: Board>(&self, painter: &mut Painter<'_, B>, area: Rect) -> Result<Ground> {
        for (index, slot) in self.slots.iter().enumerate() {
            if Rect::from(slot.area).contains(area.at())
                && let Some((Display::Animation(animation), true)) = self.widget(painter, index)?
                && let Some(frame) = display::current_frame(painter, &animation, &slot.motion)?
            {
                return Ok(Ground::Frame(frame));
            }
        }
        Ok(Ground::Background)
    }
}
