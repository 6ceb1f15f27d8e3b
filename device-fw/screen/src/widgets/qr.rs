//! QR codes (opcode 98).

use uarttft_image::{Pair, Rgb, entry};

use super::context::Context;
use crate::{
    board::Board,
    canvas::{Base, modules},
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
        modules::draw(
            canvas,
            &|x, y| code.is_dark(x, y),
            code.size(),
            at.plus(margin, margin),
            (pitch, 0),
        )
    })
}
