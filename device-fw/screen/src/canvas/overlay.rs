//! What pop-ups, keypads and swipes need: whole screens that are kept, darkened or slid.
//!
//! The *stash* is the hidden page, which is free between two calls of [`Canvas::show_page`]. Without room for
//! it, nothing is stashed and nothing comes back.

use lt768::{Blend, Color};

use super::{Canvas, Strokes, surface::size};
use crate::{
    board::Board,
    util::{
        fault::Result,
        geometry::{Rect, Xy},
    },
};

impl<B: Board> Canvas<B> {
    /// Keeps all that is shown.
    pub(crate) fn stash(&mut self) -> Result {
        self.hidden
            .map_or(Ok(()), |page| self.copy(self.target, page, self.screen))
    }

    /// Brings `area` back from the stash.
    pub(crate) fn unstash(&mut self, area: Rect) -> Result {
        let area = self.claim(area);
        self.hidden
            .map_or(Ok(()), |page| self.copy(page, self.target, area))
    }

    /// Draws on the stash.
    pub(crate) fn on_stash(&mut self, strokes: Strokes<'_, B>) -> Result {
        self.hidden
            .map_or(Ok(()), |page| self.on_page(page, strokes))
    }

    /// Whether there is room for both pages of a [`slide`](Self::slide).
    pub(crate) fn can_slide(&self) -> bool {
        self.hidden.is_some() && self.work_page().is_some()
    }

    /// Fills `band` with what was [set aside](Self::set_aside) and with the stash, each moved by its step.
    pub(crate) fn slide(&mut self, band: Rect, aside: Xy, stash: Xy) -> Result {
        let (Some(first), Some(second)) = (self.work_page(), self.hidden) else {
            return Ok(());
        };
        self.within(band, &mut |canvas| {
            canvas.draw_page_moved(first, aside)?;
            canvas.draw_page_moved(second, stash)
        })
    }

    /// Mixes `share` 32nds of black into all that is shown.
    pub(crate) fn darken(&mut self, share: u8) -> Result {
        let black = self.stage(self.depth);
        let mut bands = self.claim(self.screen).bands(self.stage_rows());
        bands.try_for_each(|band| {
            let (place, controller) = (self.place(band), &mut self.hardware.controller);
            controller.fill(black, size(band), Color::BLACK)?;
            Ok(controller.blend(place, black, place, size(band), Blend::Opacity(share))?)
        })
    }

    /// Makes what has been drawn in `area` part of the background. The cached picture stays as it is.
    pub(crate) fn add_to_background(&mut self, area: Rect) -> Result {
        let old = self.cache.background();
        self.cache.switch_to(None);
        let new = self.cache.background();
        if new != old {
            self.copy(old, new, self.screen)?;
        }
        self.copy(self.target, new, self.visible(area))
    }
}
