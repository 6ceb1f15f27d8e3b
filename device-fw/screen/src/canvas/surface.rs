//! The pages of display RAM, and which of them is drawn on.

use core::ops::Range;

use lt768::{Blend, Color, Depth, Spot, Surface};
use uarttft_image::{RamPlan, Rgb, Size, Storage, Strip};

use super::{cache::Cache, picture::Picture};
use crate::{
    board::Board,
    storage::Hardware,
    util::{
        fault::{Fault, Result},
        geometry::{Rect, Xy},
    },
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

impl Base {
    /// What a composition of just the area of `picture` needs, if this is what may show through.
    pub(crate) fn under(self, picture: Picture) -> Self {
        if picture.is_opaque() {
            Self::Nothing
        } else {
            self
        }
    }
}

/// The address in display RAM of a page's top left pixel.
pub(super) type Page = u32;

/// Draws on one page of display RAM at a time, the *target*, and only inside the *clip*.
///
/// The *front* page is the one that the panel shows. The *background* is a copy of the last full-screen
/// picture, from which erasing restores. Widgets are put together in the *work* strip, and pictures that
/// must be keyed or blended wait on the *stage*.
pub(crate) struct Canvas<B: Board> {
    pub hardware: Hardware<B>,
    /// Everything drawn on since this was last cleared, or that would have been but for the clip.
    pub damage: Rect,
    pub(super) screen: Rect,
    pub(super) stride: u16,
    pub(super) depth: Depth,
    pub(super) target: Page,
    pub(super) clip: Rect,
    /// The background is one of its pages.
    pub(super) cache: Cache,
    front: Page,
    /// A page that can be filled out of sight, and then shown.
    pub(super) hidden: Option<Page>,
    hidden_is_filled: bool,
    underlay: Option<Page>,
    work: Strip,
    stage: Strip,
    own_ram: Range<u32>,
    composing: bool,
    /// Widgets are being drawn on top of each other, so none may put the background back.
    layering: bool,
    /// The part of the front page that is [dimmed](Self::dim). What it showed before is in the work strip.
    dimmed: Rect,
}

pub(super) fn colour(Rgb { r, g, b }: Rgb) -> Color {
    Color::rgb(r, g, b)
}

/// The controller has no negative coordinates, so those count as 0.
pub(super) fn point(at: Xy) -> lt768::Point {
    let clamp = |coordinate: i32| coordinate.clamp(0, u16::MAX.into()) as u16;
    lt768::Point::new(clamp(at.x), clamp(at.y))
}

/// The size of a rectangle that has been clipped.
pub(super) fn size(area: Rect) -> lt768::Size {
    lt768::Size::new(area.width as u16, area.height as u16)
}

impl<B: Board> Canvas<B> {
    pub(crate) const fn new(hardware: Hardware<B>) -> Self {
        const NOWHERE: Rect = Rect::new(0, 0, 0, 0);
        const NO_STRIP: Strip = Strip {
            address: 0,
            rows: 0,
        };
        Self {
            hardware,
            damage: NOWHERE,
            screen: NOWHERE,
            stride: 0,
            depth: Depth::Bpp16,
            target: 0,
            clip: NOWHERE,
            cache: Cache::NONE,
            front: 0,
            hidden: None,
            hidden_is_filled: false,
            underlay: None,
            work: NO_STRIP,
            stage: NO_STRIP,
            own_ram: 0..0,
            composing: false,
            layering: false,
            dimmed: NOWHERE,
        }
    }

    /// Divides the display RAM for a panel. Up to `own_ram` bytes are left to the tenant, and the rest
    /// becomes the cache of backgrounds.
    pub(crate) fn lay_out(&mut self, panel: Size, depth: Depth, own_ram: u32) -> Result {
        let ram = self.hardware.controller.chip().ram_bytes();
        let plan = RamPlan::with_pixel_bytes(panel, ram, depth.bytes()).ok_or(Fault::BadFlash)?;
        (self.screen, self.stride, self.depth) = (Rect::sized(Xy::ZERO, panel), plan.stride, depth);
        (self.front, self.target, self.clip) = (0, 0, self.screen);
        (self.hidden, self.hidden_is_filled) = (plan.hidden, false);
        self.dimmed = Rect::default();
        (self.work, self.stage, self.underlay) = (plan.work, plan.stage, plan.underlay);
        // The controller wants every page at a multiple of four bytes.
        self.own_ram = plan.spare..plan.spare.saturating_add(own_ram & !3).min(ram);
        let page_bytes = self.row_bytes() * u32::from(panel.height);
        self.cache = Cache::new(
            plan.background,
            self.own_ram.end..ram,
            page_bytes,
            panel.height,
        );
        Ok(())
    }

    pub(crate) fn screen(&self) -> Rect {
        self.screen
    }

    /// The display RAM that the canvas leaves to the tenant.
    pub(crate) fn own_ram(&self) -> Range<u32> {
        self.own_ram.clone()
    }

    /// ARGB4444 has 16 bits on a screen of any depth.
    pub(crate) fn depth_of(&self, storage: Storage) -> Depth {
        match storage {
            Storage::Alpha => Depth::Bpp16,
            _ => self.depth,
        }
    }

    /// The part of `area` that drawing would reach.
    pub(crate) fn visible(&self, area: Rect) -> Rect {
        area.intersection(self.clip)
    }

    pub(super) fn row_bytes(&self) -> u32 {
        u32::from(self.stride) * self.depth.bytes()
    }

    pub(super) fn surface(&self, page: Page) -> Surface {
        Surface::new(page, self.stride, self.depth)
    }

    pub(super) fn spot(&self, page: Page, area: Rect) -> Spot {
        self.surface(page).at(point(area.at()))
    }

    /// Where `area` starts on the target.
    pub(super) fn place(&self, area: Rect) -> Spot {
        self.spot(self.target, area)
    }

    /// The corner of the stage, for pixels of this depth.
    pub(super) fn stage(&self, depth: Depth) -> Spot {
        Surface::new(self.stage.address, self.stride, depth).at(lt768::Point::ZERO)
    }

    pub(super) fn stage_rows(&self) -> i32 {
        self.stage.rows.into()
    }

    /// The part of `area` that is about to be drawn on.
    pub(super) fn claim(&mut self, area: Rect) -> Rect {
        let visible = area.intersection(self.clip);
        self.damage = self.damage.union(area.intersection(self.screen));
        if self.target == self.front && visible.overlaps(self.dimmed) {
            // If the controller has failed, the drawing that follows will say so.
            _ = self.undim();
        }
        self.hardware.board.keep_alive();
        visible
    }

    pub(super) fn copy(&mut self, from: Page, to: Page, area: Rect) -> Result {
        let (from, to) = (self.spot(from, area), self.spot(to, area));
        Ok(self.hardware.controller.copy(from, to, size(area))?)
    }

    pub(super) fn scoped(&mut self, target: Page, clip: Rect, strokes: Strokes<'_, B>) -> Result {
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

    /// Draws on what is shown, even while everything else goes to the hidden buffer.
    pub(crate) fn on_front(&mut self, strokes: Strokes<'_, B>) -> Result {
        self.scoped(self.front, self.clip, strokes)
    }

    /// Draws on a page that is out of sight, so that nothing in it needs composing.
    pub(crate) fn on_page(&mut self, page: Page, strokes: Strokes<'_, B>) -> Result {
        self.unseen(page, self.screen, strokes)
    }

    fn unseen(&mut self, page: Page, clip: Rect, strokes: Strokes<'_, B>) -> Result {
        let outer = core::mem::replace(&mut self.composing, true);
        let result = self.scoped(page, clip, strokes);
        self.composing = outer;
        result
    }

    /// Draws `area` out of sight and then shows it at once, so that no half-drawn state is seen.
    pub(crate) fn compose(&mut self, area: Rect, base: Base, strokes: Strokes<'_, B>) -> Result {
        let (area, target) = (self.claim(area), self.target);
        if area.is_empty() {
            return Ok(());
        }
        let start = match base {
            Base::Nothing => None,
            Base::Background if self.layering => None,
            Base::Background => Some(self.cache.background()),
            Base::Shown => Some(target),
            Base::Underlay => Some(self.underlay.unwrap_or(self.cache.background())),
        };
        let in_place =
            self.composing || target != self.front || area.height > self.work.rows.into();
        let page = if in_place {
            target
        } else {
            self.work_under(area)
        };
        if !in_place && self.work_page().is_none() {
            // In a short strip, any two areas may share rows.
            self.undim()?;
        }
        if let Some(start) = start.filter(|&start| start != page) {
            self.copy(start, page, area)?;
        }
        if in_place {
            return self.scoped(page, area, strokes);
        }
        self.unseen(page, area, strokes)?;
        self.copy(page, target, area)
    }

    /// A strip that is shorter than the screen is moved under the area, so that coordinates stay the same.
    fn work_under(&self, area: Rect) -> Page {
        let first_row = (area.bottom() - i32::from(self.work.rows)).max(0) as u32;
        self.work.address - first_row * self.row_bytes()
    }

    /// Composes widgets that overlap. The area starts as the background, and each lies on those before it.
    pub(crate) fn compose_layers(&mut self, area: Rect, strokes: Strokes<'_, B>) -> Result {
        self.compose(area, Base::Background, &mut |canvas| {
            let outer = core::mem::replace(&mut canvas.layering, true);
            let result = strokes(canvas);
            canvas.layering = outer;
            result
        })
    }

    /// Mixes what is shown in `area` with `alpha` 32nds of the background. That lasts until
    /// [`undim`](Self::undim), or until something is drawn there.
    pub(crate) fn dim(&mut self, area: Rect, alpha: u8) -> Result {
        self.undim()?;
        let area = area.intersection(self.screen);
        if area.height > self.work.rows.into() {
            return Ok(());
        }
        self.copy(self.front, self.work_under(area), area)?;
        self.dimmed = area;
        let (kept, shown) = (
            self.spot(self.work_under(area), area),
            self.spot(self.front, area),
        );
        let background = self.spot(self.cache.background(), area);
        Ok(self.hardware.controller.blend(
            kept,
            background,
            shown,
            size(area),
            Blend::Opacity(alpha),
        )?)
    }

    /// Leaves what is dimmed as it is, for good.
    pub(crate) fn keep_dimmed(&mut self) {
        self.dimmed = Rect::default();
    }

    pub(crate) fn undim(&mut self) -> Result {
        let area = core::mem::take(&mut self.dimmed);
        if area.is_empty() {
            return Ok(());
        }
        self.copy(self.work_under(area), self.front, area)
    }

    /// Draws a whole screen on the background, out of sight, and points the panel at it.
    pub(crate) fn show_page(&mut self, strokes: Strokes<'_, B>) -> Result {
        let Some(page) = self.hidden else {
            return self.compose(self.screen, Base::Background, strokes);
        };
        self.dimmed = Rect::default();
        self.copy(self.cache.background(), page, self.screen)?;
        self.on_page(page, strokes)?;
        self.hardware
            .controller
            .show(self.spot(page, self.screen))?;
        (self.front, self.target, self.hidden) = (page, page, Some(self.front));
        Ok(())
    }

    /// Keeps what is shown in `area`, or the background, for a see-through widget that will be drawn there
    /// again and again.
    pub(crate) fn keep_underlay(&mut self, area: Rect, base: Base) -> Result {
        self.claim(area);
        let from = if base == Base::Shown {
            self.target
        } else {
            self.cache.background()
        };
        let area = area.intersection(self.screen);
        self.underlay
            .map_or(Ok(()), |page| self.copy(from, page, area))
    }

    /// Puts the background back.
    pub(crate) fn restore(&mut self, area: Rect) -> Result {
        let area = self.claim(area);
        self.copy(self.cache.background(), self.target, area)
    }

    pub(crate) fn fill(&mut self, area: Rect, with: Rgb) -> Result {
        let area = self.claim(area);
        let to = self.place(area);
        Ok(self
            .hardware
            .controller
            .fill(to, size(area), colour(with))?)
    }

    /// From now on draws on the hidden buffer, which starts as the background. Without room for one,
    /// drawing stays visible.
    pub(crate) fn open_buffer(&mut self) -> Result {
        let Some(hidden) = self.hidden else {
            return Ok(());
        };
        (self.target, self.hidden_is_filled) = (hidden, true);
        self.restore(self.screen)
    }

    /// Shows the hidden buffer, and draws in sight again. The buffer stays, and can be shown again.
    pub(crate) fn show_buffer(&mut self) -> Result {
        let Some(hidden) = self.hidden.filter(|_| self.hidden_is_filled) else {
            return Ok(());
        };
        (self.target, self.dimmed) = (self.front, Rect::default());
        self.copy(hidden, self.front, self.screen)
    }

    /// Draws in sight again, without showing the hidden buffer.
    pub(crate) fn discard_buffer(&mut self) {
        self.target = self.front;
    }

    /// The work strip, if it is as tall as the screen.
    pub(super) fn work_page(&self) -> Option<Page> {
        (self.screen.height <= self.work.rows.into()).then_some(self.work.address)
    }

    /// Keeps what is shown, if there is room, so that something else can be shown for a while. Nothing may
    /// be composed until it is [put back](Self::put_back).
    pub(crate) fn set_aside(&mut self) -> Result {
        self.undim()?;
        self.work_page()
            .map_or(Ok(()), |page| self.copy(self.front, page, self.screen))
    }

    /// Shows what was set aside. If there was no room for it, this shows the background and says false.
    pub(crate) fn put_back(&mut self) -> Result<bool> {
        let kept = self.work_page();
        self.copy(
            kept.unwrap_or(self.cache.background()),
            self.front,
            self.screen,
        )?;
        Ok(kept.is_some())
    }
}
