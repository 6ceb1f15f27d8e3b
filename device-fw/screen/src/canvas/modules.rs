//! The dark modules of a QR code.

use uarttft_image::Rgb;

use super::Canvas;
use crate::{
    board::Board,
    util::{
        fault::Result,
        geometry::{Rect, Xy},
    },
};

const BLACK: Rgb = Rgb { r: 0, g: 0, b: 0 };

/// Draws a square of `count` by `count` modules, each run of dark ones in a row as one rectangle. They stand
/// `pitch` pixels apart, and reach `excess` pixels further to the right and down.
pub(crate) fn draw<B: Board>(
    canvas: &mut Canvas<B>,
    is_dark: &dyn Fn(i32, i32) -> bool,
    count: i32,
    corner: Xy,
    (pitch, excess): (i32, i32),
) -> Result {
    for y in 0..count {
        let mut run = 0;
        for x in 0..count + 1 {
            if x < count && is_dark(x, y) {
                run += 1;
            } else if run > 0 {
                let at = corner.plus((x - run) * pitch, y * pitch);
                let area = Rect::new(at.x, at.y, run * pitch + excess, pitch + excess);
                canvas.fill(area, BLACK)?;
                run = 0;
            }
        }
    }
    Ok(())
}
