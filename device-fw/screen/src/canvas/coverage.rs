//! Anti-aliased glyphs, coloured on their way through the MCU.

use heapless::Vec;
use lt768::{Blend, Depth};
use uarttft_image::{Rgb, limits::MAX_GLYPH_WIDTH};

use super::surface::{Canvas, size};
use crate::{
    board::Board,
    util::{
        fault::{Fault, Result},
        geometry::Rect,
    },
};

/// Draws four-bit coverage, whose rows are padded to bytes. The blend takes four bits of each channel.
pub(crate) fn draw<B: Board>(canvas: &mut Canvas<B>, address: u32, cell: Rect, ink: Rgb) -> Result {
    // A damaged record must not keep us reading.
    if cell.width > MAX_GLYPH_WIDTH.into() {
        return Err(Fault::BadFlash);
    }
    let [red, green, blue] =
        [ink.r, ink.g, ink.b].map(|channel| ((u16::from(channel) + 8) / 17) as u8);
    let stage = canvas.stage(Depth::Bpp16);
    let row_bytes = (cell.width as u32).div_ceil(2);
    canvas
        .claim(cell)
        .bands(canvas.stage_rows())
        .try_for_each(|band| {
            canvas.hardware.controller.begin_write(stage, size(band))?;
            let (wanted, mut column) = (band.x - cell.x..band.right() - cell.x, 0);
            let first = address.saturating_add((band.y - cell.y) as u32 * row_bytes);
            canvas.hardware.stream(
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
            let place = canvas.place(band);
            Ok(canvas.hardware.controller.blend(
                place,
                stage,
                place,
                size(band),
                Blend::Argb4444,
            )?)
        })
}
