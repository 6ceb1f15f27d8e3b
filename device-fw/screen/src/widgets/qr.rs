//! QR codes (opcode 98).

use uarttft_image::{Pair, Rgb, entry};

use super::context::Context;
use crate::{
    board::Board,
    canvas::{Base, Canvas},
    util::{
        fault::{Fault, Result},
        geometry::{Rect, Xy},
        qr::Symbol,
    },
};

const WHITE: Rgb = Rgb {
    r: 255,
    g: 255,
    b: 255,
};
const BLACK: Rgb = Rgb { r: 0, g: 0, b: 0 };

pub(crate) fn draw<B: Board>(cx: &mut Context<B>, entry: Pair, text: &[u8]) -> Result {
    let entry::QrCode { at, size } = cx.entry(entry)?;
    let mut code = Symbol::EMPTY;
    code.encode(text).ok_or(Fault::BadParameter)?;

    let (at, size) = (Xy::from(at), i32::from(size));
    let square = Rect::new(at.x, at.y, 60 * size, 60 * size);
    let pitch = (50 * size / code.size().max(1)).max(1);
    let margin = (square.width - pitch * code.size()) / 2;
    cx.canvas.compose(square, Base::Nothing, &mut |canvas| {
        canvas.fill(square, WHITE)?;
        draw_modules(canvas, &code, at.plus(margin, margin), pitch)
    })
}

/// Draws each run of dark modules in a row as one rectangle.
fn draw_modules<B: Board>(canvas: &mut Canvas<B>, code: &Symbol, corner: Xy, pitch: i32) -> Result {
    for y in 0..code.size() {
        let mut run = 0;
        for x in 0..code.size() + 1 {
            if x < code.size() && code.is_dark(x, y) {
                run += 1;
            } else if run > 0 {
                let at = corner.plus((x - run) * pitch, y * pitch);
                canvas.fill(Rect::new(at.x, at.y, run * pitch, pitch), BLACK)?;
                run = 0;
            }
        }
    }
    Ok(())
}
