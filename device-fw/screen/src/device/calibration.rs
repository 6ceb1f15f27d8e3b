//! From the touch panel's readings to pixels, and the three touches that find out how.

use uarttft_image::{Point, shape::Polygon};

use crate::{
    board::Contact,
    util::geometry::{Rect, Xy},
};

const RAW_RANGE: i32 = 4096;
/// A calibration that takes longer than this minute is given up.
const PATIENCE_TICKS: u16 = 6000;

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
            .checked_div_euclid(area)
            .unwrap_or(0)
    };
    Some(first.plus(
        share(cross(step, down), width),
        share(cross(across, step), height),
    ))
}

/// The pixel under a contact, given what the panel read at the three targets, if it was calibrated.
pub(super) fn locate(contact: Contact, calibration: Option<Polygon<3>>, screen: Rect) -> Xy {
    let read = reading(contact);
    let calibrated = calibration.and_then(|readings| solve(readings, screen, read));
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

/// A calibration that is under way.
#[derive(Default)]
pub(super) struct Calibrating {
    readings: [Point; 3],
    done: usize,
    /// The finger is on the current target. Its last reading counts, as the first is often poor.
    pressed: bool,
    /// A finger that was down before the first target appeared does not count.
    awaits_lift: bool,
    ticks: u16,
    /// It was asked for by 8B, which is still to be answered.
    pub owes_reply: bool,
    pub panel_was_on: bool,
}

/// What a tick of a calibration led to.
pub(super) enum Progress {
    Waiting,
    /// The next target is to be shown.
    Next,
    Done(Polygon<3>),
    Failed,
}

impl Calibrating {
    pub(super) fn new(finger_is_down: bool, owes_reply: bool, panel_was_on: bool) -> Self {
        Self {
            awaits_lift: finger_is_down,
            owes_reply,
            panel_was_on,
            ..Self::default()
        }
    }

    /// The point that is to be touched now.
    pub(super) fn target(&self, screen: Rect) -> Xy {
        targets(screen)[self.done % 3]
    }

    pub(super) fn step(&mut self, contact: Option<Contact>, screen: Rect) -> Progress {
        self.ticks += 1;
        match contact {
            _ if self.ticks >= PATIENCE_TICKS => return Progress::Failed,
            Some(_) if self.awaits_lift => {}
            Some(contact) => {
                (self.readings[self.done % 3], self.pressed) = (reading(contact), true)
            }
            None => self.awaits_lift = false,
        }
        if contact.is_some() || !core::mem::take(&mut self.pressed) {
            return Progress::Waiting;
        }
        self.done += 1;
        if self.done < self.readings.len() {
            return Progress::Next;
        }
        // Storing nonsense would leave a screen that cannot be touched.
        let readings = Polygon(self.readings);
        solve(readings, screen, Point::default())
            .map_or(Progress::Failed, |_| Progress::Done(readings))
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
