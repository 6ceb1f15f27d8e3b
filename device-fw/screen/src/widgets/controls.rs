//! The finger, and which control it works.

use uarttft_image::{Direction, List, Pair, Record, entry::Gesture};

use super::{
    buttons::Buttons,
    context::Context,
    event::Event,
    keypad::{self, HeldKey, Keypads},
    pager::{self, Pager},
    sliders::Sliders,
};
use crate::{
    board::Board,
    util::{fault::Result, geometry::Xy},
};

/// How far a finger travels in a swipe of C9.
const SWIPE_PIXELS: i32 = 50;
/// On a pager, a finger that has moved this far is swiping, and not tapping.
const SLOP_PIXELS: i32 = 20;
/// A finger that has rested this long on an icon is pressing it.
const PRESS_TICKS: u32 = 5;
/// The opcode that a swipe has for a direction without meaning.
const NO_COMMAND: u8 = 0xFF;

/// What has the finger until it lifts.
#[derive(Clone, Copy)]
enum Grip {
    Nothing,
    Button(Pair),
    Slider(Pair),
    Key(HeldKey),
    /// The pages are following it.
    Pages,
    Icon(u8),
    /// What it was on has gone.
    Spent,
}

#[derive(Clone, Copy)]
struct Finger {
    from: Xy,
    at: Xy,
    /// Ticks since it came down.
    ticks: u32,
    grip: Grip,
}

impl Finger {
    fn new(at: Xy) -> Self {
        Self {
            from: at,
            at,
            ticks: 0,
            grip: Grip::Nothing,
        }
    }

    fn moved_to(self, at: Xy) -> Self {
        Self {
            at,
            ticks: self.ticks.saturating_add(1),
            ..self
        }
    }

    fn travel(self) -> Xy {
        self.at.minus(self.from)
    }

    /// The way that it went, if that was at least `least` pixels.
    fn swipe(self, least: i32) -> Option<Direction> {
        let step = self.travel();
        let direction = match (step.x.abs() > step.y.abs(), step.x < 0, step.y < 0) {
            (true, true, _) => Direction::Left,
            (true, false, _) => Direction::Right,
            (false, _, true) => Direction::Up,
            (false, _, false) => Direction::Down,
        };
        (step.along(direction) >= least).then_some(direction)
    }
}

/// Everything that can be touched.
pub(crate) struct Controls {
    pub buttons: Buttons,
    pub sliders: Sliders,
    pub keypads: Keypads,
    pager: Option<Pager>,
    swipe: Option<(Pair, Gesture)>,
    finger: Option<Finger>,
}

impl Controls {
    pub(super) const fn new() -> Self {
        Self {
            buttons: Buttons::new(),
            sliders: Sliders::new(),
            keypads: Keypads::new(),
            pager: None,
            swipe: None,
            finger: None,
        }
    }

    pub(super) fn disarm_all(&mut self) {
        self.buttons.clear();
        self.sliders.clear();
        self.keypads.clear();
        (self.pager, self.swipe) = (None, None);
        // A finger that is still down must not press what the next page has in that place.
        self.set_grip(Grip::Spent);
    }

    pub(crate) fn arm_swipe<B: Board>(&mut self, cx: &mut Context<B>, entry: Pair) -> Result {
        self.swipe = Some((entry, cx.entry(entry)?));
        Ok(())
    }

    pub(super) fn disarm_swipe(&mut self) {
        self.swipe = None;
    }

    pub(crate) fn open_pager<B: Board>(&mut self, cx: &mut Context<B>, pager: Pager) -> Result {
        self.pager.insert(pager).draw(cx)
    }

    /// Ends a gallery, if one is open. The picture that it shows stays, as the background.
    pub(crate) fn close_gallery<B: Board>(&mut self, cx: &mut Context<B>) -> Result {
        if let Some(gallery) = self.pager.as_mut().filter(|pager| pager.is_gallery()) {
            gallery.finish_moving(cx)?;
            self.disarm_all();
        }
        Ok(())
    }

    /// Lets go of the finger without an event, because something else takes the touch panel.
    pub(crate) fn forget_finger(&mut self) {
        self.finger = None;
    }

    /// Where the finger is, if it is dragging this slider.
    pub(crate) fn finger_on(&self, slider: Pair) -> Option<Xy> {
        let finger = self.finger?;
        matches!(finger.grip, Grip::Slider(held) if held == slider).then_some(finger.at)
    }

    fn set_grip(&mut self, grip: Grip) {
        if let Some(finger) = &mut self.finger {
            finger.grip = grip;
        }
    }

    /// Takes this tick's reading of the touch panel.
    pub(crate) fn follow<B: Board>(
        &mut self,
        cx: &mut Context<B>,
        touch: Option<Xy>,
    ) -> Result<Option<Event>> {
        match (touch, self.finger.take()) {
            (Some(at), before) => {
                let finger = before.map_or(Finger::new(at), |finger| finger.moved_to(at));
                self.finger = Some(finger);
                self.hold(cx, finger)
            }
            (None, Some(finger)) => self.lift(cx, finger),
            (None, None) => match &mut self.pager {
                Some(pager) if pager.is_moving() => pager.settle(cx),
                _ => Ok(None),
            },
        }
    }

    fn hold<B: Board>(&mut self, cx: &mut Context<B>, finger: Finger) -> Result<Option<Event>> {
        match finger.grip {
            Grip::Nothing => self.take_hold(cx, finger),
            Grip::Button(entry) => Ok(Some(Event::Held(entry, finger.ticks))),
            Grip::Slider(entry) => self.sliders.drag(cx, entry, finger.at),
            Grip::Pages => self.drag_pages(cx, finger),
            Grip::Key(_) | Grip::Icon(_) | Grip::Spent => Ok(None),
        }
    }

    fn take_hold<B: Board>(
        &mut self,
        cx: &mut Context<B>,
        finger: Finger,
    ) -> Result<Option<Event>> {
        // A finger that slides onto a control works it, unless swipes mean something here.
        if finger.ticks == 0 || (self.swipe.is_none() && self.pager.is_none()) {
            if let Some(key) = self.keypads.key_at(cx, finger.at)? {
                self.set_grip(Grip::Key(key));
                return keypad::press(cx, key).map(|()| None);
            }
            if let Some(button) = self.buttons.at(finger.at) {
                self.set_grip(Grip::Button(button));
                return self.buttons.press(cx, button).map(Some);
            }
            if let Some(slider) = self.sliders.grip(finger.at) {
                self.set_grip(Grip::Slider(slider));
                return self.sliders.drag(cx, slider, finger.at);
            }
        }

        // A pager waits until it is clear whether the finger swipes or presses.
        let Some(pager) = self.pager else {
            return Ok(None);
        };
        match finger.swipe(SLOP_PIXELS) {
            Some(direction) if pager.moves_along(direction) => {
                self.set_grip(Grip::Pages);
                self.drag_pages(cx, finger)
            }
            None if finger.ticks == PRESS_TICKS => {
                let Some(nn) = pager.icon_at(cx, finger.from)? else {
                    return Ok(None);
                };
                self.set_grip(Grip::Icon(nn));
                Ok(Some(Event::Pressed(pager::icon_entry(nn))))
            }
            _ => Ok(None),
        }
    }

    fn drag_pages<B: Board>(
        &mut self,
        cx: &mut Context<B>,
        finger: Finger,
    ) -> Result<Option<Event>> {
        if let Some(pager) = &mut self.pager {
            pager.drag(cx, finger.travel())?;
        }
        Ok(None)
    }

    fn lift<B: Board>(&mut self, cx: &mut Context<B>, finger: Finger) -> Result<Option<Event>> {
        if let Grip::Button(entry) = finger.grip {
            self.buttons.lift(cx, entry)?;
        }
        let is_swipe = self.swipe.is_some() && finger.swipe(SWIPE_PIXELS).is_some();
        match finger.grip {
            Grip::Nothing if is_swipe => self.end_swipe(cx, finger),
            Grip::Nothing => self.tap_icon(cx, finger),
            // The swipe cancels the release, as on the LT268A, whose opcode C9 is.
            Grip::Button(_) if is_swipe => self.end_swipe(cx, finger),
            Grip::Button(entry) => self.buttons.fire(cx, entry),
            Grip::Slider(entry) => Ok(Some(Event::Dropped(entry))),
            Grip::Key(key) => self.keypads.release(cx, key),
            // Also after a swipe that could not move the pages, so that each swipe has its event.
            Grip::Pages => self
                .pager
                .as_mut()
                .map_or(Ok(None), |pager| pager.settle(cx)),
            Grip::Icon(nn) => {
                let (control, steps) = (pager::icon_entry(nn), pager::icon_steps(cx, nn)?);
                Ok(Some(Event::Released { control, steps }))
            }
            Grip::Spent => Ok(None),
        }
    }

    /// A tap can be too short to have counted as a press.
    fn tap_icon<B: Board>(&self, cx: &mut Context<B>, finger: Finger) -> Result<Option<Event>> {
        let Some(pager) = self.pager.filter(|_| finger.swipe(SLOP_PIXELS).is_none()) else {
            return Ok(None);
        };
        let Some(nn) = pager.icon_at(cx, finger.from)? else {
            return Ok(None);
        };
        let (control, steps) = (pager::icon_entry(nn), pager::icon_steps(cx, nn)?);
        Ok(Some(Event::Tapped { control, steps }))
    }

    /// A swipe that has a command ends the detection.
    fn end_swipe<B: Board>(
        &mut self,
        cx: &mut Context<B>,
        finger: Finger,
    ) -> Result<Option<Event>> {
        let (Some((swipe, gesture)), Some(direction)) = (self.swipe, finger.swipe(SWIPE_PIXELS))
        else {
            return Ok(None);
        };
        let commands = [gesture.up, gesture.down, gesture.left, gesture.right];
        let mut steps = None;
        if commands[direction as usize].opcode != NO_COMMAND {
            self.swipe = None;
            let address = cx.span(swipe)?.address + direction as u32 * Pair::SIZE as u32;
            steps = Some(List { address, count: 1 });
        }
        Ok(Some(Event::Swiped {
            swipe,
            direction,
            steps,
        }))
    }
}
