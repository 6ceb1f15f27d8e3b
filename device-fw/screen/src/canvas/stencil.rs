//! Drawing with polygons cut out.

use heapless::Vec;
use lt768::Color;
use uarttft_image::Rgb;

use super::{Canvas, Paint, Strokes, surface::size};
use crate::{
    board::Board,
    util::{
        fault::Result,
        geometry::{Rect, Xy},
    },
};

/// The controller fills at most five corners at a time. One of fewer than three cuts out nothing.
pub(crate) type Polygon = Vec<Xy, 5>;

const BLACK: Rgb = Rgb { r: 0, g: 0, b: 0 };

/// Replaces `area` by the background with `strokes` on it, except in the `holes` and where that is black.
pub(crate) fn draw_except<B: Board>(
    canvas: &mut Canvas<B>,
    area: Rect,
    holes: &[Polygon],
    strokes: Strokes<'_, B>,
) -> Result {
    // Pictures on their way to the canvas leave the lower half of the stage free.
    let rows = canvas.stage_rows() / 2;
    let free = canvas.stage(canvas.depth).surface.address + rows as u32 * canvas.row_bytes();
    canvas.claim(area).bands(rows - 1).try_for_each(|band| {
        // It is moved under the band, so that coordinates stay the same.
        let page = free - band.y as u32 * canvas.row_bytes();
        canvas.scoped(page, band, &mut |canvas| {
            canvas.restore(band)?;
            strokes(canvas)
        })?;
        // Corners just outside are common, and the controller is only quick with those inside.
        let roomy = Rect::between(band.at(), band.last().plus(1, 1)).intersection(canvas.screen);
        canvas.scoped(page, roomy, &mut |canvas| {
            let mut holes = holes.iter().filter(|hole| hole.len() >= 3);
            holes.try_for_each(|hole| canvas.polygon(hole, Paint::Fill(BLACK)))
        })?;
        let (from, to) = (canvas.spot(page, band), canvas.place(band));
        let controller = &mut canvas.hardware.controller;
        Ok(controller.copy_keyed(from, to, size(band), Color::BLACK)?)
    })
}
