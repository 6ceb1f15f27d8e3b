//! The controller's graphic cursor, as a picture.

use image::{GrayImage, Rgba, RgbaImage};

use crate::diagnostic::{Checked, problem};
use crate::font::bits::{pack_bits, unpack_bits};

const SIDE: u32 = 32;
/// What stands for each of the controller's codes: white, black, see-through, inverting.
const COLOURS: [[u8; 4]; 4] = [[255; 4], [0, 0, 0, 255], [0; 4], [255, 0, 255, 255]];

pub(crate) fn encode(art: &RgbaImage) -> Checked<Vec<u8>> {
    let (width, height) = art.dimensions();
    if width.max(height) > SIDE {
        return Err(problem!(
            "a cursor is at most {SIDE}x{SIDE} pixels, and this is {width}x{height}"
        )
        .advise("scale it with `width`"));
    }
    let code = |x, y| match art.get_pixel_checked(x, y).map(|pixel| pixel.0) {
        None | Some([.., ..128]) => 2,
        Some([192..=255, ..64, 192..=255, _]) => 3,
        Some([r, g, b, _]) => u8::from(u32::from(r) + 2 * u32::from(g) + u32::from(b) < 512),
    };
    Ok(pack_bits(
        &GrayImage::from_fn(SIDE, SIDE, |x, y| [code(x, y) << 6].into()),
        2,
    ))
}

pub(crate) fn decode(data: &[u8]) -> RgbaImage {
    let codes = unpack_bits(data, SIDE, SIDE, 2);
    RgbaImage::from_fn(SIDE, SIDE, |x, y| {
        Rgba(COLOURS[usize::from(codes[(x, y)][0] >> 6)])
    })
}
