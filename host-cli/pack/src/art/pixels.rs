//! Pixels as the controller takes them.

use image::codecs::jpeg::JpegEncoder;
use image::{RgbaImage, buffer::ConvertBuffer};

use super::raster::damaged;
use crate::diagnostic::Checked;

/// What black becomes where 0000h means see-through: the nearest colour to it.
const KEYED_BLACK: u16 = 0x0020;
const JPEG_QUALITY: u8 = 90;
/// The threshold that picks the nearer of two levels.
const NEAREST: u32 = 32;
/// A colour whose channels differ by no more than this counts as grey.
const GREY_SPREAD: u8 = 2;

/// How much of artwork is see-through.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Transparency {
    None,
    /// Each pixel is either solid or clear.
    Holes,
    /// Some pixels are in between.
    Shades,
}

impl Transparency {
    /// An alpha that four bits cannot tell from clear or from solid counts as such.
    pub(crate) fn of(art: &RgbaImage) -> Self {
        let mut found = Self::None;
        for [.., alpha] in art.as_chunks::<4>().0 {
            match alpha {
                0..9 => found = Self::Holes,
                9..247 => return Self::Shades,
                _ => {}
            }
        }
        found
    }
}

/// `top` as seen over the opaque `below`.
pub(crate) fn over([r, g, b, alpha]: [u8; 4], below: [u8; 3]) -> [u8; 3] {
    let alpha = u32::from(alpha);
    let mix = |top: u8, below: u8| {
        ((u32::from(top) * alpha + u32::from(below) * (255 - alpha) + 127) / 255) as u8
    };
    [mix(r, below[0]), mix(g, below[1]), mix(b, below[2])]
}

/// A level of `bits` bits as the panel shows it.
fn widen(level: u16, bits: u32) -> u8 {
    let level = level & ((1 << bits) - 1);
    (level << (8 - bits) | level >> (2 * bits - 8)) as u8
}

/// The greatest level of `bits` bits that shows no lighter than `level`.
fn floor(level: u8, bits: u32) -> u16 {
    let top = u16::from(level >> (8 - bits));
    top - u16::from(widen(top, bits) > level)
}

/// One of the two levels of `bits` bits on either side of `level`: the upper if `level` is more than
/// `threshold` 64ths of the way to it.
fn narrow(level: u8, bits: u32, threshold: u32) -> u16 {
    let low = floor(level, bits);
    let (below, above) = (widen(low, bits), widen(low + 1, bits));
    let is_up =
        level > below && u32::from(level - below) * 64 > threshold * u32::from(above - below);
    low + u16::from(is_up)
}

/// An 8 x 8 Bayer matrix. Unlike error diffusion, it leaves the rest alone when one part is repainted.
fn bayer(x: usize, y: usize) -> u32 {
    (0..3).fold(0, |sum, bit| {
        sum << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1)
    }) as u32
}

/// The RGB565 word that shows most like a colour. Plain colours and pictures both come through here,
/// so that they meet without a seam.
pub(crate) fn rgb565([r, mut g, b]: [u8; 3]) -> u16 {
    let (red, blue) = (narrow(r, 5, NEAREST), narrow(b, 5, NEAREST));
    if r.max(g).max(b) - r.min(g).min(b) <= GREY_SPREAD {
        // Green has twice the steps. Rounded on its own, it would tint greys green and purple in turn.
        let shown = i16::from(widen(red, 5)) + i16::from(widen(blue, 5));
        g = g.saturating_add_signed(((shown - i16::from(r) - i16::from(b)) / 2) as i8);
    }
    red << 11 | narrow(g, 6, NEAREST) << 5 | blue
}

/// With a `threshold`, rounds up for the share of pixels that makes the average right.
fn dithered_rgb565(colour @ [r, g, b]: [u8; 3], threshold: Option<u32>) -> u16 {
    match threshold {
        Some(at) => narrow(r, 5, at) << 11 | narrow(g, 6, at) << 5 | narrow(b, 5, at),
        None => rgb565(colour),
    }
}

/// An RGB565 word as the panel shows it.
pub(crate) fn from_rgb565(word: u16) -> [u8; 3] {
    [widen(word >> 11, 5), widen(word >> 5, 6), widen(word, 5)]
}

/// An ARGB4444 word as red, green, blue and alpha.
pub(crate) fn from_argb4444(word: u16) -> [u8; 4] {
    [8, 4, 0, 12].map(|shift| widen(word >> shift, 4))
}

/// One word for each pixel, low byte first, top row first. `word` gets the pixel's dither threshold.
fn encode(art: &RgbaImage, dither: bool, word: impl Fn([u8; 4], Option<u32>) -> u16) -> Vec<u8> {
    let mut data = Vec::with_capacity(art.len() / 2);
    let rows = art.as_chunks::<4>().0.chunks(art.width().max(1) as usize);
    // Artwork is mostly runs of one colour, which need rounding only once.
    let mut last = ([0; 4], word([0; 4], None));
    for (y, row) in rows.enumerate() {
        for (x, &pixel) in row.iter().enumerate() {
            if dither || pixel != last.0 {
                last = (pixel, word(pixel, dither.then(|| bayer(x, y))));
            }
            data.extend(last.1.to_le_bytes());
        }
    }
    data
}

/// Little-endian RGB565. Black is behind what is see-through.
pub(crate) fn to_rgb565(art: &RgbaImage, dither: bool) -> Vec<u8> {
    encode(art, dither, |pixel, threshold| match pixel {
        [r, g, b, u8::MAX] => dithered_rgb565([r, g, b], threshold),
        _ => dithered_rgb565(over(pixel, [0; 3]), threshold),
    })
}

/// Little-endian RGB565 in which 0000h is see-through.
pub(crate) fn to_keyed_rgb565(art: &RgbaImage, dither: bool) -> Vec<u8> {
    encode(
        art,
        dither,
        |[r, g, b, alpha], threshold| match dithered_rgb565([r, g, b], threshold) {
            _ if alpha < 128 => 0,
            0 => KEYED_BLACK,
            word => word,
        },
    )
}

/// Little-endian ARGB4444.
pub(crate) fn to_argb4444(art: &RgbaImage, dither: bool) -> Vec<u8> {
    encode(art, dither, |[r, g, b, alpha], threshold| {
        let nearest = |level| (u16::from(level) + 8) / 17;
        let nibble = |level| match threshold {
            Some(threshold) => narrow(level, 4, threshold),
            None => nearest(level),
        };
        nearest(alpha) << 12 | nibble(r) << 8 | nibble(g) << 4 | nibble(b)
    })
}

/// A baseline JPEG file. Black is behind what is see-through.
pub(crate) fn to_jpeg(art: &RgbaImage) -> Checked<Vec<u8>> {
    let mut flat: image::RgbImage = art.convert();
    for (flat, pixel) in flat.pixels_mut().zip(art.pixels()) {
        flat.0 = over(pixel.0, [0; 3]);
    }
    let mut file = Vec::new();
    JpegEncoder::new_with_quality(&mut file, JPEG_QUALITY)
        .encode_image(&flat)
        .map_err(damaged)?;
    Ok(file)
}

/// A PNG file.
pub(crate) fn to_png(art: &RgbaImage) -> Vec<u8> {
    let mut file = Vec::new();
    // Memory cannot fail to take it.
    let _ = art.write_with_encoder(image::codecs::png::PngEncoder::new(&mut file));
    file
}
