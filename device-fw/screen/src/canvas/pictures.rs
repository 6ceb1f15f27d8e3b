//! Pictures from flash. Whatever cannot go straight to its place passes through the stage, in bands.

use lt768::{Blend, Color, Depth, Spot};
use uarttft_image::{Rgb, Storage};

use super::{
    photo,
    picture::Picture,
    surface::{Base, Canvas, Page, point, size},
};
use crate::{
    board::Board,
    features,
    util::{
        fault::{Fault, Result},
        geometry::{Rect, Xy},
    },
};

/// Alpha is counted in 32nds.
const FULL_ALPHA: u8 = 32;
/// What is preloaded in one go by DMA: 0.7 ms, or 1.3 ms if the flash only takes the slower clock.
const SLICE_BYTES: u32 = 8192;

impl<B: Board> Canvas<B> {
    /// Copies the pixels of `picture` that lie in `part`, at the depth of `to`.
    fn load(&mut self, picture: Picture, part: Rect, to: Spot) -> Result {
        if part.is_empty() {
            return Ok(());
        }
        let skipped = part.at().minus(picture.area.at());
        let pixels = (skipped.y * i32::from(picture.stride) + skipped.x) as u32;
        let address = picture
            .address
            .saturating_add(pixels * to.surface.depth.bytes());
        self.hardware.load(address, picture.stride, to, size(part))
    }

    /// Calls `finish` with each visible band, once its pixels are on the stage. The lower half of the stage
    /// is left free.
    fn staged(
        &mut self,
        picture: Picture,
        finish: &dyn Fn(&mut Self, Spot, Rect) -> Result,
    ) -> Result {
        // ARGB4444 has 16 bits on a screen of any depth.
        let has_alpha = picture.storage == Storage::Alpha;
        let stage = self.stage(if has_alpha { Depth::Bpp16 } else { self.depth });
        self.claim(picture.area)
            .bands(self.stage_rows() / 2)
            .try_for_each(|band| {
                self.load(picture, band, stage)?;
                finish(self, stage, band)
            })
    }

    pub(crate) fn draw(&mut self, picture: Picture) -> Result {
        if picture.is_opaque() && self.draw_from_cache(picture)? {
            return Ok(());
        }
        match picture.storage {
            Storage::Opaque => {
                let visible = self.claim(picture.area);
                self.load(picture, visible, self.place(visible))
            }
            Storage::Keyed => self.staged(picture, &Self::copy_keyed),
            Storage::Alpha => self.staged(picture, &|canvas, stage, band| {
                let place = canvas.place(band);
                Ok(canvas.hardware.controller.blend(
                    place,
                    stage,
                    place,
                    size(band),
                    Blend::Argb4444,
                )?)
            }),
            Storage::Jpeg if features::JPEG => {
                self.compose(picture.area, Base::Nothing, &mut |canvas| {
                    photo::draw(canvas, picture)
                })
            }
            _ => Err(Fault::BadFlash),
        }
    }

    /// Draws a picture of the screen's size, wherever it has been moved to, if the cache holds it.
    fn draw_from_cache(&mut self, picture: Picture) -> Result<bool> {
        let at_home = picture.at(Xy::ZERO);
        let page = (at_home.area == self.screen)
            .then(|| self.cache.find(at_home))
            .flatten();
        match page {
            Some(page) => self.draw_page_moved(page, picture.area.at()).map(|()| true),
            None => Ok(false),
        }
    }

    pub(super) fn draw_page_moved(&mut self, page: Page, step: Xy) -> Result {
        let area = self.claim(Rect {
            x: step.x,
            y: step.y,
            ..self.screen
        });
        let (from, to) = (
            self.surface(page).at(point(area.at().minus(step))),
            self.place(area),
        );
        Ok(self.hardware.controller.copy(from, to, size(area))?)
    }

    fn copy_keyed(&mut self, from: Spot, band: Rect) -> Result {
        let to = self.place(band);
        Ok(self
            .hardware
            .controller
            .copy_keyed(from, to, size(band), Color::BLACK)?)
    }

    /// Draws an icon of 9C: black is see-through, and alpha first blends onto black.
    pub(crate) fn draw_icon(&mut self, picture: Picture) -> Result {
        if picture.storage != Storage::Alpha {
            return self.staged(picture, &Self::copy_keyed);
        }
        self.staged(picture, &|canvas, stage, band| {
            let flat = stage.surface.at(point(Xy::new(0, canvas.stage_rows() / 2)));
            let controller = &mut canvas.hardware.controller;
            controller.fill(flat, size(band), Color::BLACK)?;
            controller.blend(flat, stage, flat, size(band), Blend::Argb4444)?;
            canvas.copy_keyed(flat, band)
        })
    }

    /// Draws an opaque picture mixed with `alpha` 32nds of the background.
    pub(crate) fn draw_faded(&mut self, picture: Picture, alpha: u8) -> Result {
        self.staged(picture, &|canvas, stage, band| {
            canvas.mix_with_background(stage, band, alpha)
        })
    }

    fn mix_with_background(&mut self, from: Spot, area: Rect, alpha: u8) -> Result {
        let (background, to) = (self.spot(self.cache.background(), area), self.place(area));
        // The vendor's firmware passes the byte on, and the register has six bits.
        let share = Blend::Opacity((alpha & 0x3F).min(FULL_ALPHA));
        Ok(self
            .hardware
            .controller
            .blend(from, background, to, size(area), share)?)
    }
}

/// The background, and the cache that it lives in.
impl<B: Board> Canvas<B> {
    /// Makes a full-screen picture the background, without showing it.
    pub(crate) fn load_background(&mut self, mut picture: Picture) -> Result {
        // As on the vendor's firmware, the key's black stays black there.
        if picture.storage == Storage::Keyed {
            picture.storage = Storage::Opaque;
        }
        let (screen, old) = (self.screen, self.cache.background());
        let is_whole = picture.is_opaque() && picture.area.covers(screen);
        let loaded = i32::from(self.cache.switch_to(is_whole.then_some(picture)));
        let page = self.cache.background();
        if !is_whole && page != old {
            self.copy(old, page, screen)?;
        }
        let missing = Rect::new(0, loaded, screen.width, screen.height - loaded);
        if missing.is_empty() {
            return Ok(());
        }
        let result = self.scoped(page, missing, &mut |canvas| canvas.draw(picture));
        self.cache
            .note_rows(picture, result.ok().map(|()| screen.height as u16));
        result
    }

    /// Makes a plain colour the background, without showing it.
    pub(crate) fn set_background_colour(&mut self, with: Rgb) -> Result {
        self.cache.switch_to(None);
        self.on_page(self.cache.background(), &mut |canvas| {
            canvas.fill(canvas.screen, with)
        })
    }

    /// Makes what is on the target the background.
    pub(crate) fn adopt_as_background(&mut self) -> Result {
        self.cache.switch_to(None);
        self.copy(self.target, self.cache.background(), self.screen)
    }

    /// Makes a plain colour the background, and shows it.
    pub(crate) fn fill_background(&mut self, with: Rgb) -> Result {
        self.set_background_colour(with)?;
        self.fill(self.screen, with)
    }

    /// Makes a full-screen picture the background, and shows it.
    pub(crate) fn draw_background(&mut self, picture: Picture) -> Result {
        if picture.storage == Storage::Alpha {
            self.draw(picture)?;
            return self.adopt_as_background();
        }
        self.load_background(picture)?;
        if picture.storage == Storage::Keyed {
            return self.draw(picture);
        }
        // A copy is far quicker than the flash, so the change is not seen to wipe down the panel.
        self.restore(self.screen)
    }

    /// Shows the whole background, moved by `step`.
    pub(crate) fn draw_background_moved(&mut self, step: Xy) -> Result {
        self.draw_page_moved(self.cache.background(), step)
    }

    /// How many backgrounds display RAM can hold.
    pub(crate) fn cache_pages(&self) -> usize {
        self.cache.capacity()
    }

    /// Without DMA the pixels would cross the bus, and a single row would hold a reply up.
    pub(crate) fn can_preload(&self) -> bool {
        self.cache_pages() > 1 && self.hardware.controller.chip().has_flash_port()
    }

    /// Asks for a background to be [preloaded](Self::preload). A JPEG file is not, since it cannot be
    /// decoded in slices.
    pub(crate) fn wish_for(&mut self, picture: Picture) {
        if picture.storage == Storage::Opaque && picture.area.covers(self.screen) {
            self.cache.wish_for(picture);
        }
    }

    /// Loads a few rows of a picture that was wished for, and says whether there was any.
    pub(crate) fn preload(&mut self) -> Result<bool> {
        let Some(filling) = self.cache.unfinished() else {
            return Ok(false);
        };
        let rows = SLICE_BYTES
            .checked_div(self.row_bytes())
            .unwrap_or(0)
            .max(1);
        let slice = Rect::new(0, filling.rows.into(), self.screen.width, rows as i32)
            .intersection(self.screen);
        let result = self.load(filling.picture, slice, self.spot(filling.page, slice));
        self.cache
            .note_rows(filling.picture, result.ok().map(|()| slice.bottom() as u16));
        result.map(|()| true)
    }

    /// Forgets which pictures display RAM holds, because the flash is changing.
    pub(crate) fn forget_pictures(&mut self) {
        self.cache.forget();
    }
}
