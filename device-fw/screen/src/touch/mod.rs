//! The finger, and the controls that it works.

mod buttons;
mod calibration;
mod input;
mod keypad;
mod pager;
mod sliders;

use buttons::Button;
use calibration::Calibrating;
use heapless::Vec;
pub(crate) use input::Input;
use keypad::{HeldKey, Pad};
use pager::Pager;
pub(crate) use sliders::Knob;
use sliders::Slider;
use uarttft_image::{Direction, Pair, entry::Gesture, shape::Polygon};
use uarttft_protocol::Opcode;

use crate::{
    Board,
    fault::{Fault, Result, unless_refused},
    firmware::Firmware,
    geometry::Xy,
    table::{remove_all, take},
};

const MAX_BUTTONS: usize = 40;
const MAX_SLIDERS: usize = 8;
const MAX_PADS: usize = 3;
/// How far a finger travels in a swipe of C9.
const SWIPE_PIXELS: i32 = 50;

/// What has the finger until it lifts.
#[derive(Clone, Copy)]
enum Grip {
    Nothing,
    Button(Pair),
    Slider(Pair),
    Key(HeldKey),
    /// The pages are following it.
    Pages(Direction),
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

pub(crate) struct Touch {
    finger: Option<Finger>,
    buttons: Vec<Button, MAX_BUTTONS>,
    sliders: Vec<Slider, MAX_SLIDERS>,
    pads: Vec<Pad, MAX_PADS>,
    pager: Option<Pager>,
    gesture: Option<(u8, Gesture)>,
    calibrating: Option<Calibrating>,
    /// What the panel read at the three targets.
    pub calibration: Option<Polygon<3>>,
}

impl Touch {
    pub(crate) const fn new() -> Self {
        Self {
            finger: None,
            buttons: Vec::new(),
            sliders: Vec::new(),
            pads: Vec::new(),
            pager: None,
            gesture: None,
            calibrating: None,
            calibration: None,
        }
    }

    pub(crate) fn reset(&mut self) {
        self.disarm_all();
        self.calibrating = None;
    }

    pub(crate) fn disarm_all(&mut self) {
        self.buttons.clear();
        self.sliders.clear();
        self.pads.clear();
        (self.pager, self.gesture) = (None, None);
        // A finger that is still down must not press what the next page has in that place.
        self.grip(Grip::Spent);
    }

    pub(crate) fn is_calibrating(&self) -> bool {
        self.calibrating.is_some()
    }

    pub(crate) fn disarm_kind(&mut self, kind: Opcode) {
        remove_all(&mut self.buttons, |button| button.entry.opcode == kind.0);
        if kind == Opcode::SWIPE {
            self.gesture = None;
        }
    }

    #[cfg(feature = "variables")]
    pub(crate) fn is_down(&self) -> bool {
        self.finger.is_some()
    }

    #[cfg(feature = "variables")]
    pub(crate) fn is_dragging(&self, slider: Pair) -> bool {
        matches!(self.finger, Some(Finger { grip: Grip::Slider(held), .. }) if held == slider)
    }

    fn grip(&mut self, grip: Grip) {
        if let Some(finger) = &mut self.finger {
            finger.grip = grip;
        }
    }
}

/// The way that a finger went, if that was at least `least` pixels.
fn swipe_direction(step: Xy, least: i32) -> Option<Direction> {
    let direction = match (step.x.abs() > step.y.abs(), step.x < 0, step.y < 0) {
        (true, true, _) => Direction::Left,
        (true, false, _) => Direction::Right,
        (false, _, true) => Direction::Up,
        (false, _, false) => Direction::Down,
    };
    (step.along(direction) >= least).then_some(direction)
}

impl<B: Board> Firmware<B> {
    pub(crate) fn follow_finger(&mut self) -> Result {
        let contact = self.board().touch();
        // A finger that was down when the panel went off lifts when it comes on again.
        if !self.panel.is_on {
            return Ok(());
        }
        if self.touch.is_calibrating() {
            return self.step_calibration(contact);
        }
        let result = match (
            contact.map(|contact| self.locate(contact)),
            self.touch.finger.take(),
        ) {
            (Some(at), before) => {
                let fresh = Finger {
                    from: at,
                    at,
                    ticks: 0,
                    grip: Grip::Nothing,
                };
                let finger = before.map_or(fresh, |old| Finger {
                    at,
                    ticks: old.ticks.saturating_add(1),
                    ..old
                });
                self.touch.finger = Some(finger);
                self.finger_down(finger)
            }
            (None, Some(finger)) => self.finger_lifted(finger),
            (None, None) => self.settle_pages(),
        };
        unless_refused(result)
    }

    fn finger_down(&mut self, finger: Finger) -> Result {
        if self.panel.cursor_follows {
            self.place_cursor(finger.at)?;
        }
        match finger.grip {
            Grip::Nothing => {
                // A finger that slides onto a control works it, unless swipes mean something here.
                let may_grip = finger.ticks == 0
                    || (self.touch.gesture.is_none() && self.touch.pager.is_none());
                let at = finger.at;
                if may_grip
                    && (self.press_key(at)? || self.press_button(at)? || self.press_slider(at)?)
                {
                    return Ok(());
                }
                self.press_pages(finger)
            }
            Grip::Button(entry) => self.notify(Input::Held(entry, finger.ticks)),
            Grip::Slider(entry) => self.drag_slider(entry, finger.at),
            Grip::Pages(direction) => self.drag_pages(direction, finger),
            Grip::Key(_) | Grip::Icon(_) | Grip::Spent => Ok(()),
        }
    }

    fn finger_lifted(&mut self, finger: Finger) -> Result {
        match finger.grip {
            Grip::Nothing => {
                self.tap_icon(finger)?;
                self.end_gesture(finger)
            }
            Grip::Button(entry) => {
                self.release_button(entry)?;
                self.end_gesture(finger)
            }
            Grip::Slider(entry) => self.notify(Input::Dropped(entry)),
            Grip::Key(key) => self.release_key(key),
            Grip::Pages(_) => self.release_pages(),
            Grip::Icon(nn) => self.release_icon(nn),
            Grip::Spent => Ok(()),
        }
    }

    /// A1, A3, 95, 97, A5 and A7. As on the vendor's firmware, removing what is not there is no error.
    pub(crate) fn remove_control(&mut self, entry: Pair) -> Result {
        let touch = &mut self.touch;
        let area = match Opcode(entry.opcode) {
            Opcode::BUTTON | Opcode::AREA => {
                take(&mut touch.buttons, |it| it.entry == entry).map(|it| it.area)
            }
            Opcode::KEYPAD | Opcode::KEYBOARD => {
                take(&mut touch.pads, |it| it.entry == entry).map(|it| it.area)
            }
            _ => take(&mut touch.sliders, |it| it.entry == entry).map(|it| it.backdrop),
        };
        match area {
            Some(area) if Opcode(entry.opcode) != Opcode::AREA => self.canvas.restore(area.into()),
            _ => Ok(()),
        }
    }

    pub(crate) fn arm_gesture(&mut self, entry: Pair) -> Result {
        self.touch.gesture = Some((entry.nn, self.entry(entry)?));
        Ok(())
    }

    fn end_gesture(&mut self, finger: Finger) -> Result {
        let direction = swipe_direction(finger.at.minus(finger.from), SWIPE_PIXELS);
        let (Some((nn, gesture)), Some(direction)) = (self.touch.gesture, direction) else {
            return Ok(());
        };
        let index = direction as u8;
        let action = [gesture.up, gesture.down, gesture.left, gesture.right][usize::from(index)];
        let result = if action.opcode == 0xFF {
            Err(Fault::Unsupported)
        } else {
            Ok(())
        };
        self.send(&[&[Opcode::SWIPE.0, nn, index, Fault::status(result)]]);
        result?;
        self.touch.gesture = None;
        let entry = crate::catalog::pair(Opcode::SWIPE, nn);
        let address = self.span(entry)?.address + 2 * u32::from(index);
        self.run_pairs(entry, uarttft_image::List { address, count: 1 })
    }
}
