//! QR codes, in the one size and mask that the vendor's firmware draws.

use heapless::Vec;
use uarttft_image::{Rgb, second::display::Qr};

use crate::{
    board::Board,
    canvas::{Base, modules},
    pages::paint::{Painter, Upright},
    util::{
        fault::Result,
        geometry::{Rect, Xy},
        qr::Symbol,
    },
};

/// The side of the white square, for each step of `scale`.
const SIDE: i32 = 50;
const VERSION: usize = 7;
const MASK: u8 = 0;
/// What that version holds.
const MOST_BYTES: usize = 154;
const WHITE: Rgb = Rgb {
    r: 255,
    g: 255,
    b: 255,
};

pub(super) fn draw<B: Board>(painter: &mut Painter<'_, B>, qr: &Qr) -> Result<Rect> {
    // The text runs to its 0, even beyond `words`.
    let (memory, mut text) = (painter.memory(), Vec::<u8, MOST_BYTES>::new());
    while let byte @ 1.. = memory.byte(qr.var, text.len())
        && text.push(byte).is_ok()
    {}
    // A code with only the start of a longer text would be worse than none.
    let is_whole = memory.byte(qr.var, text.len()) == 0;
    let mut symbol = Symbol::EMPTY;
    let is_encoded = is_whole && symbol.encode_as(&text, VERSION, MASK).is_some();

    let (at, side) = (painter.origin.point(qr.x, qr.y), SIDE * i32::from(qr.scale));
    let (area, turn) = (Rect::new(at.x, at.y, side, side), painter.turn());
    painter.canvas.compose(area, Base::Nothing, &mut |canvas| {
        canvas.fill(area, WHITE)?;
        if !is_encoded {
            return Ok(());
        }
        let count = symbol.size();
        let pitch = side.checked_div(count).unwrap_or(0);
        let margin = (side - count * pitch) / 2;
        let zero = Upright::inside(Rect::new(0, 0, count, count), turn).point(0, 0);
        let is_dark = |x, y| {
            let upright = turn.undo(Xy::new(x, y).minus(zero));
            // The vendor's symbol is transposed, which readers accept.
            symbol.is_dark(upright.y, upright.x)
        };
        // Its dark modules are also a pixel too wide and too high.
        modules::draw(canvas, &is_dark, count, at.plus(margin, margin), (pitch, 1))
    })?;
    Ok(area)
}
