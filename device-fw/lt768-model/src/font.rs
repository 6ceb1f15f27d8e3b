//! A stand-in for the character ROM, whose glyphs are not published.

use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::{MonoFont, iso_8859_1, iso_8859_2, iso_8859_4, iso_8859_5};
use embedded_graphics::prelude::{OriginDimensions, Point};

/// For each character set, a font for the 16 and 32 pixel cells and one for the 24 pixel cell.
const FONTS: [[&MonoFont<'_>; 2]; 4] = [
    [&iso_8859_1::FONT_8X13, &iso_8859_1::FONT_10X20],
    [&iso_8859_2::FONT_8X13, &iso_8859_2::FONT_10X20],
    [&iso_8859_4::FONT_8X13, &iso_8859_4::FONT_10X20],
    [&iso_8859_5::FONT_8X13, &iso_8859_5::FONT_10X20],
];

/// Whether the pixel at `x`, `y` of a cell that is `height` tall is set.
pub(crate) fn is_set(charset: u8, height: usize, code: u8, x: usize, y: usize) -> bool {
    // The fonts hold just the printable codes, in order.
    let index = match code {
        0x20..0x7F => u32::from(code) - 0x20,
        0xA0.. => u32::from(code) - 0x40,
        _ => return false,
    };
    let font = FONTS[usize::from(charset & 3)][usize::from(height == 24)];
    let (x, y) = match height {
        16 => (Some(x), y.checked_sub(2)),
        24 => (x.checked_sub(1), y.checked_sub(2)),
        _ => (Some(x / 2), (y / 2).checked_sub(2)),
    };
    let (cell, Some(x), Some(y)) = (font.character_size, x, y) else {
        return false;
    };
    let per_row = font.image.size().width / cell.width;
    let corner = Point::new(
        (index % per_row * cell.width) as i32,
        (index / per_row * cell.height) as i32,
    );
    x < cell.width as usize
        && y < cell.height as usize
        && font
            .image
            .pixel(corner + Point::new(x as i32, y as i32))
            .is_some_and(|color| color.is_on())
}
