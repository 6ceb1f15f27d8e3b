//! Erasing pictures (85), drawing one by its number (8F), and blending one (82).

use uarttft_image::{
    Flash, Pair, Storage,
    entry::{Blend, Placed},
    map,
};

use super::{catalog, context::Context};
use crate::{
    board::Board,
    util::{
        fault::{Fault, Result},
        geometry::Xy,
    },
};

pub(crate) fn erase<B: Board>(cx: &mut Context<B>, entry: Pair) -> Result {
    let pictures = cx.items::<Placed>(entry)?;
    for index in 0..pictures.count {
        let picture = catalog::listed_picture(cx.canvas, pictures, index)?;
        cx.canvas.restore(picture.area)?;
    }
    Ok(())
}

pub(crate) fn draw_numbered<B: Board>(
    cx: &mut Context<B>,
    number: u16,
    flag: u8,
    at: Xy,
) -> Result {
    let count: u16 = cx.hardware().record(map::PICTURE_COUNT)?;
    let storage = Storage::from_code(flag)
        .filter(|_| number < count)
        .ok_or(Fault::BadParameter)?;
    let picture = catalog::picture(cx.canvas, number, storage, at)?;
    cx.draw(picture)
}

pub(crate) fn draw_blend<B: Board>(cx: &mut Context<B>, entry: Pair) -> Result {
    let blend: Blend = cx.entry(entry)?;
    let picture = catalog::picture(cx.canvas, blend.picture, Storage::Opaque, blend.at.into())?;
    cx.canvas.draw_faded(picture, blend.alpha)
}
