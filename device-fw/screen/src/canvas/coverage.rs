//! Anti-aliased glyphs, coloured on their way through the MCU.

use heapless::Vec;
use lt768::Blend;
use uarttft_image::Rgb;

use super::{Canvas, size};
use crate::{
    Board,
    fault::{Fault, Result},
    geometry::Rect,
};

/// Far above any real glyph, and low enough that a damaged record does not keep us reading.
const WIDEST_GLYPH: i32 = 512;

impl<B: Board> Canvas<B> {
    /// Draws four-bit coverage, whose rows are padded to bytes. The blend takes four bits of each channel.
    pub(crate) fn draw_coverage(&mut self, address: u32, cell: Rect, ink: Rgb) -> Result {
        if cell.width > WIDEST_GLYPH {
            return Err(Fault::BadFlash);
        }
        let [red, green, blue] =
            [ink.r, ink.g, ink.b].map(|channel| ((u16::from(channel) + 8) / 17) as u8);
        let stage = self.surface(self.stage.address).at(lt768::Point::ZERO);
        let row_bytes = (cell.width as u32).div_ceil(2);
        self.claim(cell)
            .bands(self.stage.rows.into())
            .try_for_each(|band| {
                self.hardware.controller.begin_write(stage, size(band))?;
                let (wanted, mut column) = (band.x - cell.x..band.right() - cell.x, 0);
                let first = address.saturating_add((band.y - cell.y) as u32 * row_bytes);
                self.hardware.stream(
                    first,
                    band.height as u32 * row_bytes,
                    &mut |hardware, bytes| {
                        bytes.chunks(16).try_for_each(|bytes| {
                            let mut pixels = Vec::<[u8; 2], 32>::new();
                            for alpha in bytes.iter().flat_map(|byte| [byte & 0xF0, byte << 4]) {
                                if wanted.contains(&column) {
                                    _ = pixels.push([green << 4 | blue, alpha | red]);
                                }
                                column = if column + 1 == 2 * row_bytes as i32 {
                                    0
                                } else {
                                    column + 1
                                };
                            }
                            Ok(hardware.controller.write_pixels(pixels.as_flattened())?)
                        })
                    },
                )?;
                let place = self.spot(self.target, band);
                Ok(self.hardware.controller.blend(
                    place,
                    stage,
                    place,
                    size(band),
                    Blend::Argb4444,
                )?)
            })
    }
}
