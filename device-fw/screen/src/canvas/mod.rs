//! Drawing in screen coordinates: clipped, on the right page, and without flicker.

#[cfg(feature = "smooth-text")]
mod coverage;
mod glyphs;
mod notice;
#[cfg(feature = "jpeg")]
mod photo;
mod pictures;
mod strokes;

pub(crate) use glyphs::{Character, Ink, Typeface};
use lt768::{Color, Depth, Spot, Surface};
pub(crate) use pictures::Picture;
pub(crate) use strokes::Paint;
use uarttft_image::{RamPlan, Rgb, Size, Strip};

use crate::{
    Board,
    fault::{Fault, Result},
    geometry::{Rect, Xy},
    hardware::Hardware,
};

/// Something to draw.
pub(crate) type Strokes<'a, B> = &'a mut dyn FnMut(&mut Canvas<B>) -> Result;

/// What a [composition](Canvas::compose) starts from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Base {
    /// The strokes cover all of it.
    Nothing,
    Background,
    /// What is there now.
    Shown,
    /// What was there when it was [kept](Canvas::keep_underlay).
    Underlay,
}

/// The address in display RAM of a page's top left pixel.
type Page = u32;
const FRONT: Page = 0;

#[repr(C)] // Keeps the small fields within reach of short instructions.
pub(crate) struct Canvas<B: Board> {
    screen: Rect,
    stride: u16,
    background: Page,
    hidden: Option<Page>,
    hidden_is_filled: bool,
    underlay: Option<Page>,
    work: Strip,
    stage: Strip,
    target: Page,
    clip: Rect,
    composing: bool,
    /// Everything drawn on since this was last taken.
    #[cfg(feature = "variables")]
    pub damage: Rect,
    pub hardware: Hardware<B>,
}

fn colour(Rgb { r, g, b }: Rgb) -> Color {
    Color::rgb(r, g, b)
}

fn point(at: Xy) -> lt768::Point {
    let clamp = |coordinate: i32| coordinate.clamp(0, u16::MAX.into()) as u16;
    lt768::Point::new(clamp(at.x), clamp(at.y))
}

/// Of a rectangle that has been clipped.
fn size(area: Rect) -> lt768::Size {
    lt768::Size::new(area.width as u16, area.height as u16)
}

impl<B: Board> Canvas<B> {
    pub(crate) const fn new(hardware: Hardware<B>) -> Self {
        let (nowhere, no_strip) = (
            Rect::new(0, 0, 0, 0),
            Strip {
                address: 0,
                rows: 0,
            },
        );
        Self {
            hardware,
            screen: nowhere,
            stride: 0,
            background: 0,
            hidden: None,
            hidden_is_filled: false,
            underlay: None,
            work: no_strip,
            stage: no_strip,
            target: FRONT,
            clip: nowhere,
            composing: false,
            #[cfg(feature = "variables")]
            damage: nowhere,
        }
    }

    /// Divides the display RAM for a panel.
    pub(crate) fn lay_out(&mut self, panel: Size) -> Result {
        let plan = RamPlan::new(panel, self.hardware.controller.chip().ram_bytes())
            .ok_or(Fault::BadFlash)?;
        (self.stride, self.background, self.hidden) = (plan.stride, plan.background, plan.hidden);
        (self.work, self.stage, self.hidden_is_filled) = (plan.work, plan.stage, false);
        self.underlay = plan.underlay;
        self.screen = Rect::sized(Xy::ZERO, panel);
        (self.target, self.clip) = (FRONT, self.screen);
        Ok(())
    }

    pub(crate) fn screen(&self) -> Rect {
        self.screen
    }

    fn surface(&self, page: Page) -> Surface {
        Surface::new(page, self.stride, Depth::Bpp16)
    }

    fn spot(&self, page: Page, area: Rect) -> Spot {
        self.surface(page).at(point(area.at()))
    }

    /// The part of `area` that is about to be drawn on.
    fn claim(&mut self, area: Rect) -> Rect {
        let visible = area.intersection(self.clip);
        #[cfg(feature = "variables")]
        {
            self.damage = self.damage.union(visible);
        }
        self.hardware.board.keep_alive();
        visible
    }

    fn copy(&mut self, from: Page, to: Page, area: Rect) -> Result {
        let (from, to) = (self.spot(from, area), self.spot(to, area));
        Ok(self.hardware.controller.copy(from, to, size(area))?)
    }

    fn scoped(&mut self, target: Page, clip: Rect, strokes: Strokes<'_, B>) -> Result {
        let outer = (self.target, self.clip);
        (self.target, self.clip) = (target, clip);
        let result = strokes(self);
        (self.target, self.clip) = outer;
        result
    }

    /// Draws only inside `area`.
    pub(crate) fn within(&mut self, area: Rect, strokes: Strokes<'_, B>) -> Result {
        self.scoped(self.target, area.intersection(self.clip), strokes)
    }

    /// Draws on what is shown, even while `8E 00` sends everything else to the hidden buffer.
    pub(crate) fn on_front(&mut self, strokes: Strokes<'_, B>) -> Result {
        self.scoped(FRONT, self.clip, strokes)
    }

    /// Draws `area` out of sight and then shows it at once, so that no half-drawn state is seen.
    pub(crate) fn compose(&mut self, area: Rect, base: Base, strokes: Strokes<'_, B>) -> Result {
        let (area, target) = (self.claim(area), self.target);
        let in_place = self.composing || area.height > self.work.rows.into();
        // A strip that is shorter than the screen is moved under the area, so that coordinates stay the same.
        let first_row = (area.bottom() - i32::from(self.work.rows)).max(0) as u32;
        if area.is_empty() {
            return Ok(());
        }
        let page = if in_place {
            target
        } else {
            self.work.address - first_row * u32::from(self.stride) * 2
        };
        match base {
            Base::Background => self.copy(self.background, page, area)?,
            Base::Underlay => self.copy(self.underlay.unwrap_or(self.background), page, area)?,
            Base::Shown if !in_place => self.copy(target, page, area)?,
            _ => {}
        }
        if in_place {
            return self.scoped(page, area, strokes);
        }
        self.composing = true;
        let result = self.scoped(page, area, strokes);
        self.composing = false;
        result.and_then(|()| self.copy(page, target, area))
    }

    /// Keeps what is shown in `area`, or the background, for a see-through widget that will be drawn there
    /// again and again.
    pub(crate) fn keep_underlay(&mut self, area: Rect, base: Base) -> Result {
        let from = if base == Base::Shown {
            self.target
        } else {
            self.background
        };
        self.underlay.map_or(Ok(()), |page| {
            self.copy(from, page, area.intersection(self.screen))
        })
    }

    /// Puts the background back.
    pub(crate) fn restore(&mut self, area: Rect) -> Result {
        let area = self.claim(area);
        self.copy(self.background, self.target, area)
    }

    /// Shows the whole background, moved by `step`.
    pub(crate) fn draw_background_moved(&mut self, step: Xy) -> Result {
        let area = self.claim(Rect {
            x: step.x,
            y: step.y,
            ..self.screen
        });
        let from = self
            .surface(self.background)
            .at(point(area.at().minus(step)));
        let to = self.spot(self.target, area);
        Ok(self.hardware.controller.copy(from, to, size(area))?)
    }

    pub(crate) fn fill(&mut self, area: Rect, with: Rgb) -> Result {
        let area = self.claim(area);
        let to = self.spot(self.target, area);
        Ok(self
            .hardware
            .controller
            .fill(to, size(area), colour(with))?)
    }

    /// Makes a plain colour the background, and shows it.
    pub(crate) fn fill_background(&mut self, with: Rgb) -> Result {
        let screen = self.screen;
        self.scoped(self.background, screen, &mut |canvas| {
            canvas.fill(screen, with)
        })?;
        self.fill(screen, with)
    }

    /// `8E`.
    pub(crate) fn switch_buffer(&mut self, show: u8) -> Result {
        match (show, self.hidden) {
            (0, Some(hidden)) => {
                (self.target, self.hidden_is_filled) = (hidden, true);
                self.restore(self.screen)
            }
            (1, Some(hidden)) if self.hidden_is_filled => {
                self.target = FRONT;
                self.copy(hidden, FRONT, self.screen)
            }
            (0 | 1, _) => Ok(()),
            _ => Err(Fault::BadParameter),
        }
    }

    /// Keeps what is shown, if there is room, so that something else can be shown for a while. Nothing may
    /// be composed until it is [put back](Self::put_back).
    pub(crate) fn set_aside(&mut self) -> Result {
        if self.screen.height > self.work.rows.into() {
            Ok(())
        } else {
            self.copy(FRONT, self.work.address, self.screen)
        }
    }

    /// False if there was no room.
    pub(crate) fn put_back(&mut self) -> Result<bool> {
        let was_kept = self.screen.height <= self.work.rows.into();
        self.copy(
            if was_kept {
                self.work.address
            } else {
                self.background
            },
            FRONT,
            self.screen,
        )
        .map(|()| was_kept)
    }

    /// Ends `8E 00` without showing what was drawn.
    pub(crate) fn discard_buffer(&mut self) {
        self.target = FRONT;
    }
}
