//! What is fetched while there is nothing else to do: the pages that a touch can lead to, the pictures of
//! pressed buttons, and every figure that a number may need.

use uarttft_image::second::{NONE, Touch};

use super::{
    display,
    paint::{Background, Painter},
    records::Cursor,
    sheet::Sheet,
};
use crate::{
    board::Board,
    util::fault::{Fault, Result},
};

/// If the figures of a page do not all fit, they push each other out and there would be no end.
const MOST_SLICES: u16 = 2000;

/// How far the fetching for the page on show has come.
pub(super) struct Preloader {
    /// The next control, and how many of its pages have been named.
    control: Cursor,
    named: usize,
    /// The next display widget.
    widget: usize,
    slices: u16,
}

/// The pages that a control opens, and the icon that it shows under the finger.
fn needs(widget: &Touch) -> ([u16; 4], u16) {
    let one = |page| [page, NONE, NONE, NONE];
    match widget {
        Touch::Button(it) => (one(it.page), it.pressed),
        Touch::MultiButton(it) => (one(it.page), it.pressed),
        Touch::Step(it) => (one(NONE), it.pressed),
        Touch::PopupButton(it) => (one(NONE), it.pressed),
        Touch::Swipe(it) => ([it.left_page, it.right_page, NONE, NONE], NONE),
        Touch::Gesture(it) => (
            [it.left_page, it.right_page, it.up_page, it.down_page],
            NONE,
        ),
        _ => (one(NONE), NONE),
    }
}

impl Preloader {
    pub(super) const fn new() -> Self {
        Self::of(Cursor::EMPTY)
    }

    pub(super) const fn of(controls: Cursor) -> Self {
        Self {
            control: controls,
            named: 0,
            widget: 0,
            slices: 0,
        }
    }

    /// Does a little of the work. False once there is none left.
    pub(super) fn step<B: Board>(
        &mut self,
        painter: &mut Painter<'_, B>,
        sheet: &Sheet,
    ) -> Result<bool> {
        if self.slices == MOST_SLICES {
            return Ok(false);
        }
        self.slices += 1;
        while self.widget < sheet.len() {
            if let Some((widget, _)) = sheet.widget(painter, self.widget)? {
                match display::prepare_figures(painter, &widget) {
                    Ok(true) => return Ok(true),
                    Err(Fault::Hardware) => return Err(Fault::Hardware),
                    Ok(false) | Err(_) => {}
                }
            }
            self.widget += 1;
        }
        let mut next = self.control;
        let Some(control) = next.next_control(painter)? else {
            self.slices = MOST_SLICES;
            return Ok(false);
        };
        let (pages, pressed) = needs(&control.widget);
        let mut pages = pages.into_iter().filter(|&page| page != NONE);
        if let Some(page) = pages.nth(self.named) {
            self.named += 1;
            if let Some(Background::Picture(picture)) = painter.background(page)? {
                painter.canvas.wish_for(picture);
            }
        } else if !painter.prepare_icon(pressed)? {
            (self.control, self.named) = (next, 0);
        }
        Ok(true)
    }
}
