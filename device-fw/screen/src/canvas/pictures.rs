//! Pictures from flash. Whatever cannot go straight to its place passes through the stage, in bands.

use lt768::{Blend, Color, Spot};
use uarttft_image::{Direction, Flash, List, Record, Storage, entry::Placed, map};

use super::{Base, Canvas, size};
use crate::{
    Board,
    fault::{Fault, Result},
    geometry::{Rect, Xy},
};

/// What the controller's size registers hold.
const LONGEST_SIDE: u16 = 0x1FFF;
/// Alpha is counted in 32nds.
const FULL_ALPHA: u8 = 32;

/// A picture, and where on the screen it belongs.
#[derive(Clone, Copy)]
pub(crate) struct Picture {
    pub address: u32,
    /// Of a JPEG file.
    #[cfg_attr(not(feature = "jpeg"), expect(dead_code))]
    pub length: u32,
    pub area: Rect,
    pub storage: Storage,
}

impl Picture {
    /// What a composition of just this picture's area needs, if `beneath` is what may show through.
    pub(crate) fn base(self, beneath: Base) -> Base {
        if matches!(self.storage, Storage::Opaque | Storage::Jpeg) {
            Base::Nothing
        } else {
            beneath
        }
    }

    pub(crate) fn at(self, at: Xy) -> Self {
        Self {
            area: Rect {
                x: at.x,
                y: at.y,
                ..self.area
            },
            ..self
        }
    }

    pub(crate) fn moved(self, direction: Direction, distance: i32) -> Self {
        self.at(self.area.at().moved(direction, distance))
    }

    pub(crate) fn centred_on(self, centre: Xy) -> Self {
        self.at(centre.plus(-(self.area.width / 2), -(self.area.height / 2)))
    }
}

impl<B: Board> Canvas<B> {
    /// Looks a picture up.
    pub(crate) fn picture(&mut self, number: u16, storage: Storage, at: Xy) -> Result<Picture> {
        let mut bytes = [0; map::Picture::SIZE];
        // Only a JPEG file's length, the last field, is worth the bus.
        let wanted = if storage == Storage::Jpeg {
            bytes.len()
        } else {
            bytes.len() - 4
        };
        self.hardware.read(
            map::picture(number).ok_or(Fault::BadFlash)?,
            &mut bytes[..wanted],
        )?;
        let record = map::Picture::read(&mut bytes.as_slice()).ok_or(Fault::BadFlash)?;
        if record.size.width > LONGEST_SIDE || record.size.height > LONGEST_SIDE {
            return Err(Fault::BadFlash);
        }
        Ok(Picture {
            address: record.address,
            length: record.length,
            area: Rect::sized(at, record.size),
            storage,
        })
    }

    /// Looks up a picture of an 80 or 8A entry.
    pub(crate) fn listed_picture(&mut self, pictures: List, index: u16) -> Result<Picture> {
        let placed: Placed = self.hardware.item(pictures, index)?;
        self.picture(placed.picture, placed.storage, placed.at.into())
    }

    /// Copies the pixels of `picture` that lie in `part`.
    fn load(&mut self, picture: Picture, part: Rect, to: Spot) -> Result {
        if part.is_empty() {
            return Ok(());
        }
        let skipped = part.at().minus(picture.area.at());
        let address = picture
            .address
            .saturating_add(2 * (skipped.y * picture.area.width + skipped.x) as u32);
        self.hardware
            .load(address, picture.area.width as u16, to, size(part))
    }

    /// Calls `finish` with each visible band, once its pixels are on the stage. The lower half of the stage
    /// is left free.
    fn staged(
        &mut self,
        picture: Picture,
        finish: &dyn Fn(&mut Self, Spot, Rect) -> Result,
    ) -> Result {
        let stage = self.surface(self.stage.address).at(lt768::Point::ZERO);
        self.claim(picture.area)
            .bands((self.stage.rows / 2).into())
            .try_for_each(|band| {
                self.load(picture, band, stage)?;
                finish(self, stage, band)
            })
    }

    pub(crate) fn draw(&mut self, picture: Picture) -> Result {
        match picture.storage {
            Storage::Opaque => {
                let visible = self.claim(picture.area);
                self.load(picture, visible, self.spot(self.target, visible))
            }
            Storage::Keyed => self.staged(picture, &Self::copy_keyed),
            Storage::Alpha => self.staged(picture, &|canvas, stage, band| {
                let place = canvas.spot(canvas.target, band);
                Ok(canvas.hardware.controller.blend(
                    place,
                    stage,
                    place,
                    size(band),
                    Blend::Argb4444,
                )?)
            }),
            #[cfg(feature = "jpeg")]
            Storage::Jpeg => self.compose(picture.area, Base::Nothing, &mut |canvas| {
                canvas.draw_jpeg(picture)
            }),
            _ => Err(Fault::BadFlash),
        }
    }

    fn copy_keyed(&mut self, from: Spot, band: Rect) -> Result {
        let to = self.spot(self.target, band);
        Ok(self
            .hardware
            .controller
            .copy_keyed(from, to, size(band), Color::BLACK)?)
    }

    /// An icon of 9C: black is see-through, and alpha first blends onto black.
    pub(crate) fn draw_icon(&mut self, picture: Picture) -> Result {
        if picture.storage != Storage::Alpha {
            return self.staged(picture, &Self::copy_keyed);
        }
        self.staged(picture, &|canvas, stage, band| {
            let flat = stage
                .surface
                .at(lt768::Point::new(0, canvas.stage.rows / 2));
            canvas
                .hardware
                .controller
                .fill(flat, size(band), Color::BLACK)?;
            canvas
                .hardware
                .controller
                .blend(flat, stage, flat, size(band), Blend::Argb4444)?;
            canvas.copy_keyed(flat, band)
        })
    }

    /// Draws an opaque picture mixed with `alpha` 32nds of the background.
    pub(crate) fn draw_faded(&mut self, picture: Picture, alpha: u8) -> Result {
        self.staged(picture, &|canvas, stage, band| {
            canvas.mix_with_background(stage, band, alpha)
        })
    }

    /// Mixes what is in `area` with `alpha` 32nds of the background.
    pub(crate) fn fade(&mut self, area: Rect, alpha: u8) -> Result {
        let area = self.claim(area);
        self.mix_with_background(self.spot(self.target, area), area, alpha)
    }

    fn mix_with_background(&mut self, from: Spot, area: Rect, alpha: u8) -> Result {
        let (background, to) = (
            self.spot(self.background, area),
            self.spot(self.target, area),
        );
        // The vendor's firmware passes the byte on, and the register has six bits.
        let share = Blend::Opacity((alpha & 0x3F).min(FULL_ALPHA));
        Ok(self
            .hardware
            .controller
            .blend(from, background, to, size(area), share)?)
    }

    /// Makes a full-screen picture the background, without showing it.
    pub(crate) fn load_background(&mut self, picture: Picture) -> Result {
        // As on the vendor's firmware, the key's black stays black there.
        let storage = if picture.storage == Storage::Keyed {
            Storage::Opaque
        } else {
            picture.storage
        };
        self.scoped(self.background, self.screen, &mut |canvas| {
            canvas.draw(Picture { storage, ..picture })
        })
    }

    /// Makes a full-screen picture the background, and shows it.
    pub(crate) fn draw_background(&mut self, picture: Picture) -> Result {
        match picture.storage {
            Storage::Keyed => self
                .load_background(picture)
                .and_then(|()| self.draw(picture)),
            Storage::Alpha => self
                .draw(picture)
                .and_then(|()| self.copy(self.target, self.background, self.screen)),
            // A copy is far quicker than the flash, so the change is not seen to wipe down the panel.
            _ => self
                .load_background(picture)
                .and_then(|()| self.restore(self.screen)),
        }
    }
}
