//! From the touch panel's readings to pixels, and `8B`, which finds out how.

use uarttft_image::{Point, Rgb, shape::Polygon};
use uarttft_protocol::Opcode;

use crate::{
    Board, Contact,
    fault::{Fault, Result},
    firmware::Firmware,
    geometry::{Rect, Xy},
};

const RAW_RANGE: i32 = 4096;
const PATIENCE_TICKS: u16 = 6000;
const ARM: i32 = 10;
const RED: Rgb = Rgb { r: 255, g: 0, b: 0 };

#[derive(Clone, Copy)]
pub(super) struct Calibrating {
    readings: [Point; 3],
    done: usize,
    /// The finger is on the current target. Its last reading counts, as the first is often poor.
    pressed: bool,
    /// A finger that was down before the target appeared does not count.
    lifted: bool,
    ticks: u16,
    /// It was asked for by 8B, which is still to be answered.
    owes_reply: bool,
    panel_was_on: bool,
}

/// An eighth of the way in from the top left, top right and bottom left corners.
fn targets(screen: Rect) -> [Xy; 3] {
    let near = Xy::new(screen.width / 8, screen.height / 8);
    [
        near,
        Xy::new(screen.width - near.x, near.y),
        Xy::new(near.x, screen.height - near.y),
    ]
}

fn reading(contact: Contact) -> Point {
    let (Contact::Pixels { x, y } | Contact::Raw { x, y }) = contact;
    Point {
        x: x.min(RAW_RANGE as u16 - 1),
        y: y.min(RAW_RANGE as u16 - 1),
    }
}

fn cross(a: Xy, b: Xy) -> i32 {
    a.x * b.y - a.y * b.x
}

/// The affine map that takes the three readings to the targets, unless they lie almost on one line.
fn solve(Polygon(readings): Polygon<3>, screen: Rect, reading: Point) -> Option<Xy> {
    let from_first = |point: Point| Xy::from(point).minus(readings[0].into());
    let within = |point: Point| i32::from(point.x.max(point.y)) < RAW_RANGE;
    if !readings.into_iter().all(within) {
        return None;
    }
    let (across, down, step) = (
        from_first(readings[1]),
        from_first(readings[2]),
        from_first(reading),
    );
    let area = cross(across, down);
    let [first, second, third] = targets(screen);
    let (width, height) = (second.x - first.x, third.y - first.y);
    if area.abs() <= width * height / 4 {
        return None;
    }
    // Scaled down so that the products fit in 32 bits.
    let shift = (area.unsigned_abs() >> 18)
        .checked_ilog2()
        .map_or(0, |bits| bits + 1);
    let share = |part: i32, whole: i32| {
        let (part, area) = ((part * area.signum()) >> shift, area.abs() >> shift);
        part.saturating_mul(whole)
            .saturating_add(area / 2)
            .div_euclid(area.max(1))
    };
    Some(first.plus(
        share(cross(step, down), width),
        share(cross(across, step), height),
    ))
}

impl<B: Board> Firmware<B> {
    /// The pixel under a contact.
    pub(super) fn locate(&self, contact: Contact) -> Xy {
        let (screen, read) = (self.canvas.screen(), reading(contact));
        let calibrated = self
            .touch
            .calibration
            .and_then(|readings| solve(readings, screen, read));
        let at = calibrated.unwrap_or(match (contact, Xy::from(read)) {
            (Contact::Pixels { .. }, at) => at,
            (Contact::Raw { .. }, at) => Xy::new(
                at.x * screen.width / RAW_RANGE,
                at.y * screen.height / RAW_RANGE,
            ),
        });
        Xy::new(
            at.x.min(screen.width - 1).max(0),
            at.y.min(screen.height - 1).max(0),
        )
    }

    pub(crate) fn start_calibration(&mut self, owes_reply: bool) -> Result {
        self.abandon_calibration()?;
        self.canvas.set_aside()?;
        let (readings, lifted) = (Default::default(), self.touch.finger.take().is_none());
        self.touch.calibrating = Some(Calibrating {
            readings,
            done: 0,
            pressed: false,
            lifted,
            ticks: 0,
            owes_reply,
            panel_was_on: self.panel.is_on,
        });
        self.show_target(0)
    }

    fn show_target(&mut self, index: usize) -> Result {
        self.say(&["Touch the centre of the cross."])?;
        let centre = targets(self.canvas.screen())[index % 3];
        self.canvas.on_front(&mut |canvas| {
            canvas.fill(
                Rect::between(centre.plus(-ARM, -1), centre.plus(ARM, 1)),
                RED,
            )?;
            canvas.fill(
                Rect::between(centre.plus(-1, -ARM), centre.plus(1, ARM)),
                RED,
            )
        })
    }

    #[inline(never)]
    pub(super) fn step_calibration(&mut self, contact: Option<Contact>) -> Result {
        let Some(state) = &mut self.touch.calibrating else {
            return Ok(());
        };
        state.ticks += 1;
        match contact {
            _ if state.ticks >= PATIENCE_TICKS => return self.abandon_calibration(),
            Some(contact) if state.lifted => {
                (state.readings[state.done % 3], state.pressed) = (reading(contact), true)
            }
            Some(_) => {}
            None => state.lifted = true,
        }
        if contact.is_some() || !core::mem::take(&mut state.pressed) {
            return Ok(());
        }
        state.done += 1;
        let (done, readings) = (state.done, Polygon(state.readings));
        if done < 3 {
            return self.show_target(done);
        }
        // Storing nonsense would leave a screen that cannot be touched.
        if solve(readings, self.canvas.screen(), Point::default()).is_none() {
            return self.abandon_calibration();
        }
        self.touch.calibration = Some(readings);
        let stored = self
            .hardware()
            .change_settings(&|settings| settings.set_calibration(readings));
        self.end_calibration(stored)
    }

    pub(crate) fn abandon_calibration(&mut self) -> Result {
        self.end_calibration(Err(Fault::BadParameter))
    }

    fn end_calibration(&mut self, result: Result) -> Result {
        let Some(state) = self.touch.calibrating.take() else {
            return Ok(());
        };
        if state.owes_reply {
            self.send_status(Opcode::CALIBRATE.0, 0, result);
        }
        // After a calibration the vendor's firmware starts over, and hosts may count on that.
        if self.canvas.put_back()? && !(state.owes_reply && result.is_ok()) {
            return self.switch_panel(state.panel_was_on.into());
        }
        self.clear_page();
        self.canvas.discard_buffer();
        self.greet()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panel_with_swapped_and_mirrored_axes_is_straightened() {
        let screen = Rect::new(0, 0, 1024, 600);
        let read = |at: Xy| Point {
            x: (3900 - at.y * 6) as u16,
            y: (200 + at.x * 7 / 2) as u16,
        };
        let readings = Polygon(targets(screen).map(read));
        for at in [Xy::new(0, 0), Xy::new(1022, 599), Xy::new(500, 17)] {
            assert_eq!(solve(readings, screen, read(at)), Some(at));
        }
    }

    #[test]
    fn three_touches_in_one_place_are_no_calibration() {
        let readings = Polygon([
            Point { x: 400, y: 240 },
            Point { x: 402, y: 240 },
            Point { x: 400, y: 243 },
        ]);
        assert_eq!(
            solve(readings, Rect::new(0, 0, 800, 480), Point::default()),
            None
        );
    }
}
