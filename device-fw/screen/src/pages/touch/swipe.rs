//! Changing the page with a stroke: gestures, which act when the finger lifts, and swipes, which drag the
//! neighbouring page in.

use uarttft_image::second::{Touch, touch::Swipe};

use super::resting;
use crate::{
    board::Board,
    pages::{
        context::Context,
        paint::{Origin, Painter},
        records::{self, Cursor},
        sheet,
    },
    util::{
        fault::Result,
        geometry::{Rect, Xy},
    },
};

/// The pixels that a gesture needs, and those that a swipe must exceed before it starts.
const GESTURE: i32 = 50;
const SLACK: i32 = 25;
/// A swipe that is released further on than this share of the width, in percent, completes.
const COMMITMENT: i32 = 30;
/// The pixels that a released swipe moves in a tick. The vendor's firmware takes 1.5 ms for 4.
const SPEED: i32 = 27;
/// The vendor's firmware slides in steps of this many pixels.
const GRAIN: i32 = 4;

/// Reports `key` and opens `page`, if the image has that page.
fn turn_to<B: Board>(context: &mut Context<'_, B>, (page, key): (u16, u16), reports: bool) {
    if reports && context.artwork.has_page(page) {
        context.report_key(key);
    }
    context.open(page);
}

/// Acts on a finger that met no widget, and lifted `moved` from where it came down.
pub(super) fn end_gesture<B: Board>(
    context: &mut Context<'_, B>,
    list: Cursor,
    moved: Xy,
) -> Result {
    if moved.x.abs().max(moved.y.abs()) < GESTURE {
        return Ok(());
    }
    let found = list.find(&mut context.painter(), |control| match control.widget {
        Touch::Gesture(gesture) => Some((gesture, control.reports)),
        _ => None,
    })?;
    if let Some((gesture, reports)) = found {
        let target = match (moved.x.abs() > moved.y.abs(), moved.x < 0, moved.y < 0) {
            (true, true, _) => (gesture.left_page, gesture.left_key),
            (true, false, _) => (gesture.right_page, gesture.right_key),
            (false, _, true) => (gesture.up_page, gesture.up_key),
            (false, _, false) => (gesture.down_page, gesture.down_key),
        };
        turn_to(context, target, reports);
    }
    Ok(())
}

/// A swipe under way. The page is set aside on the canvas, and its neighbour is in the stash.
#[derive(Clone, Copy)]
pub(super) struct Swiping {
    swipe: Swipe,
    reports: bool,
    /// Where the finger was when the page began to follow it.
    anchor: Xy,
    /// How far the page has moved to the user's right.
    shift: i32,
    /// The neighbour that is in the stash.
    stashed: Option<u16>,
    /// The shift that it runs to, once the finger has lifted.
    goal: Option<i32>,
    /// Whether pages are seen to move. That needs display RAM, and no pop-up.
    slides: bool,
}

impl Swiping {
    /// Starts one, if the list has a swipe and the finger has gone far enough from `start`.
    pub(super) fn begin<B: Board>(
        context: &mut Context<'_, B>,
        list: Cursor,
        start: Xy,
        finger: Xy,
    ) -> Result<Option<Self>> {
        let painter = &mut context.painter();
        if painter.turn().undo(finger.minus(start)).x.abs() <= SLACK {
            return Ok(None);
        }
        let slides = painter.canvas.can_slide() && painter.origin == Origin::SCREEN;
        let found = list.find(painter, |control| match control.widget {
            Touch::Swipe(swipe) => Some(Self {
                swipe,
                reports: control.reports,
                anchor: finger,
                shift: 0,
                stashed: None,
                goal: None,
                slides,
            }),
            _ => None,
        })?;
        if found.is_some() && slides {
            painter.canvas.set_aside()?;
        }
        Ok(found)
    }

    /// The page and the key for a shift in this direction.
    fn target(&self, shift: i32) -> (u16, u16) {
        if shift < 0 {
            (self.swipe.left_page, self.swipe.left_key)
        } else {
            (self.swipe.right_page, self.swipe.right_key)
        }
    }

    /// False once it has ended. The page must then be drawn again, unless another was asked for.
    pub(super) fn follow<B: Board>(
        &mut self,
        context: &mut Context<'_, B>,
        finger: Option<Xy>,
        ticks: u16,
    ) -> Result<bool> {
        let painter = &mut context.painter();
        let (width, _) = painter.turn().size(painter.canvas.screen());
        let shift = match (self.goal, finger) {
            (None, Some(finger)) => {
                let shift = painter.turn().undo(finger.minus(self.anchor)).x;
                let has_neighbour = painter.artwork.has_page(self.target(shift).0);
                if has_neighbour { shift } else { 0 }
            }
            (goal, _) => {
                let completes = 100 * self.shift.abs() > COMMITMENT * width;
                let chosen = if completes { self.shift.signum() } else { 0 };
                let goal = *self.goal.insert(goal.unwrap_or(chosen * width));
                let reach = SPEED * i32::from(ticks);
                goal.max(self.shift - reach).min(self.shift + reach)
            }
        };
        if Some(shift) == self.goal {
            if shift != 0 {
                turn_to(context, self.target(shift), self.reports);
            }
            return Ok(false);
        }
        if core::mem::replace(&mut self.shift, shift) != shift && self.slides {
            self.draw(painter, width)?;
        }
        Ok(true)
    }

    fn draw<B: Board>(&mut self, painter: &mut Painter<'_, B>, width: i32) -> Result {
        let (neighbour, _) = self.target(self.shift);
        if self.shift != 0 && self.stashed.replace(neighbour) != Some(neighbour) {
            let [shown, controls] = records::of_page(painter, neighbour)?;
            painter.load_background(neighbour)?;
            painter.scoped(&|canvas, strokes| canvas.on_stash(strokes), &mut |it| {
                it.canvas.restore(it.canvas.screen())?;
                resting::draw_list(it, controls)?;
                sheet::preview(it, shown)
            })?;
        }
        let (turn, screen) = (painter.turn(), painter.canvas.screen());
        let (first, count) = (self.swipe.top.into(), i32::from(self.swipe.bottom) + 1);
        let band = if turn.is_sideways() {
            Rect::new(first, 0, count - first, screen.height)
        } else {
            Rect::new(0, first, screen.width, count - first)
        };
        let shift = -GRAIN * (-self.shift).div_euclid(GRAIN);
        let beside = shift + if self.shift < 0 { width } else { -width };
        let [page, neighbour] = [shift, beside].map(|x| turn.apply(Xy::new(x, 0)));
        painter.canvas.slide(band, page, neighbour)
    }
}
