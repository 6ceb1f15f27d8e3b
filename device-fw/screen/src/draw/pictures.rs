//! 80, 8A, 8F, 82 and 85.

use uarttft_image::{
    Flash, Pair, Storage,
    entry::{Blend, Placed},
    map,
};

use crate::{
    Board,
    fault::{Fault, Result},
    firmware::Firmware,
    geometry::Xy,
};

impl<B: Board> Firmware<B> {
    pub(crate) fn draw_pictures(&mut self, entry: Pair) -> Result {
        let pictures = self.items::<Placed>(entry)?;
        for index in 0..pictures.count {
            let picture = self.canvas.listed_picture(pictures, index)?;
            if picture.area.covers(self.canvas.screen()) {
                self.clear_page();
                self.canvas.draw_background(picture)?;
            } else {
                self.canvas.draw(picture)?;
            }
        }
        #[cfg(feature = "variables")]
        self.open_page_shown_by(entry)?;
        Ok(())
    }

    pub(crate) fn erase_pictures(&mut self, entry: Pair) -> Result {
        let pictures = self.items::<Placed>(entry)?;
        for index in 0..pictures.count {
            let picture = self.canvas.listed_picture(pictures, index)?;
            self.canvas.restore(picture.area)?;
        }
        Ok(())
    }

    pub(crate) fn draw_direct(&mut self, number: u16, flag: u8, at: Xy) -> Result {
        let count: u16 = self.hardware().record(map::PICTURE_COUNT)?;
        let storage = Storage::from_code(flag)
            .filter(|_| number < count)
            .ok_or(Fault::BadParameter)?;
        let picture = self.canvas.picture(number, storage, at)?;
        self.canvas.draw(picture)
    }

    pub(crate) fn draw_blend(&mut self, entry: Pair) -> Result {
        let blend: Blend = self.entry(entry)?;
        let picture = self
            .canvas
            .picture(blend.picture, Storage::Opaque, blend.at.into())?;
        self.canvas.draw_faded(picture, blend.alpha)
    }
}
