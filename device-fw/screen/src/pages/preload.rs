//! What is fetched while there is nothing else to do: first all that the page on show may come to draw, and
//! then the same for each page, pop-up and keypad that a touch can lead to.

use uarttft_image::second::{NONE, Touch};

use super::{
    display,
    paint::{Background, Painter},
    records::{self, Cursor},
};
use crate::{
    board::Board,
    util::fault::{Fault, Result},
};

/// If the pictures of a page do not all fit, they push each other out and there would be no end.
const MOST_STEPS: u16 = 8000;

/// How far the fetching has come.
pub(super) struct Preloader {
    /// The neighbour that is being fetched, and the next widget in each of its lists. At first those are
    /// the lists of the page on show.
    neighbour: Option<u16>,
    shown: Cursor,
    controls: Cursor,
    /// The control of the page on show that names the next neighbour, and how many it has named.
    leads: Cursor,
    named: usize,
    steps_left: u16,
}

/// The pages that a control opens.
fn pages(widget: &Touch) -> [u16; 4] {
    let page = match widget {
        Touch::Button(it) => it.page,
        Touch::MultiButton(it) => it.page,
        Touch::PopupButton(it) => it.page,
        Touch::NumberEntry(it) => it.keypad,
        Touch::AsciiEntry(it) => it.keypad,
        Touch::ChineseEntry(it) => it.keypad,
        Touch::Swipe(it) => return [it.left_page, it.right_page, NONE, NONE],
        Touch::Gesture(it) => return [it.left_page, it.right_page, it.up_page, it.down_page],
        _ => NONE,
    };
    [page, NONE, NONE, NONE]
}

fn icons(widget: &Touch) -> [u16; 3] {
    match widget {
        Touch::Button(it) => [it.idle, it.pressed, NONE],
        Touch::MultiButton(it) => [it.idle, it.pressed, NONE],
        Touch::Step(it) => [it.idle, it.pressed, NONE],
        Touch::PopupButton(it) => [it.idle, it.pressed, NONE],
        Touch::Slider(it) => [it.track, it.bar, it.knob],
        Touch::RingSlider(it) => [it.back, it.front, it.knob],
        Touch::Menu(it) => [it.back, it.front, NONE],
        _ => [NONE; 3],
    }
}

impl Preloader {
    pub(super) const fn new() -> Self {
        Self::of(Cursor::EMPTY, Cursor::EMPTY)
    }

    /// Starts with the page that has these lists.
    pub(super) const fn of(shown: Cursor, controls: Cursor) -> Self {
        Self {
            neighbour: None,
            shown,
            controls,
            leads: controls,
            named: 0,
            steps_left: MOST_STEPS,
        }
    }

    /// Does a little of the work. False once there is none left.
    pub(super) fn step<B: Board>(&mut self, painter: &mut Painter<'_, B>) -> Result<bool> {
        let Some(steps_left) = self.steps_left.checked_sub(1) else {
            return Ok(false);
        };
        self.steps_left = steps_left;
        // A guess must not push out what the page on show needs.
        let may_fetch = self.neighbour.is_none() || painter.artwork.has_room();
        if !(may_fetch && self.fetch(painter)? || self.choose_neighbour(painter)?) {
            self.steps_left = 0;
        }
        Ok(true)
    }

    /// Fetches a slice of one page, or moves on to its next widget. False at its end.
    fn fetch<B: Board>(&mut self, painter: &mut Painter<'_, B>) -> Result<bool> {
        if self.shown.prepare(painter)? || self.controls.prepare(painter)? {
            return Ok(true);
        }
        let mut next = self.shown;
        if let Some(shown) = next.next_shown(painter)? {
            match shown.widget.map(|it| display::prepare(painter, &it)) {
                Some(Ok(true)) => {}
                Some(Err(Fault::Hardware)) => return Err(Fault::Hardware),
                _ => self.shown = next,
            }
            return Ok(true);
        }
        let mut next = self.controls;
        if let Some(control) = next.next_control(painter)? {
            if !painter.prepare_icons(&icons(&control.widget))? {
                self.controls = next;
            }
            return Ok(true);
        }
        match painter.background(self.neighbour.unwrap_or(NONE))? {
            Some(Background::Picture(it)) if !it.area.covers(painter.canvas.screen()) => {
                painter.artwork.sprites.prepare(painter.canvas, it)
            }
            _ => Ok(false),
        }
    }

    /// False if the page on show leads to no more.
    fn choose_neighbour<B: Board>(&mut self, painter: &mut Painter<'_, B>) -> Result<bool> {
        let mut next = self.leads;
        let Some(control) = next.next_control(painter)? else {
            return Ok(false);
        };
        let mut pages = pages(&control.widget).into_iter().filter(|&it| it != NONE);
        let Some(page) = pages.nth(self.named) else {
            (self.leads, self.named) = (next, 0);
            return Ok(true);
        };
        (self.neighbour, self.named) = (Some(page), self.named + 1);
        [self.shown, self.controls] = records::of_page(painter, page)?;
        if let Some(Background::Picture(picture)) = painter.background(page)? {
            painter.canvas.wish_for(picture);
        }
        Ok(true)
    }
}
