//! Pixels as the controller takes them.

use std::rc::Rc;

use image::codecs::jpeg::JpegEncoder;
use image::{GrayImage, Rgba, RgbaImage, buffer::ConvertBuffer};
use uarttft_image::{Size, Storage};

use super::raster::damaged;
use crate::error::Checked;

/// What black becomes where 0000h means see-through: the nearest colour to it.
const KEYED_BLACK: u16 = 0x0020;
const JPEG_QUALITY: u8 = 90;

/// A picture as it is stored.
#[derive(Clone)]
pub(crate) struct Bitmap {
    pub(crate) size: Size,
    pub(crate) storage: Storage,
    pub(crate) data: Rc<[u8]>,
}

/// The storage that keeps the artwork's transparency, and as much of its colour as that leaves.
pub(crate) fn storage_for(art: &RgbaImage) -> Storage {
    let (mut holes, mut shades) = (false, false);
    for [.., alpha] in art.as_chunks::<4>().0 {
        holes |= *alpha < 247;
        shades |= (9..247).contains(alpha);
    }
    match (holes, shades) {
        (_, true) => Storage::Alpha,
        (true, _) => Storage::Keyed,
        _ => Storage::Opaque,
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

/// Keeps the top `bits` bits, as the controller does with an entry's colour, so that the two match.
/// With a `threshold` below 64, rounds up instead for the share of pixels that makes the average right.
fn narrow(level: u8, bits: u32, threshold: Option<u32>) -> u16 {
    let top = u16::from(level >> (8 - bits));
    let Some(threshold) = threshold.filter(|_| widen(top, bits) != level) else {
        return top;
    };
    let low = top - u16::from(widen(top, bits) > level);
    let (floor, ceiling) = (widen(low, bits), widen(low + 1, bits));
    low + u16::from(u32::from(level - floor) * 64 > threshold * u32::from(ceiling - floor))
}

/// An 8 x 8 Bayer matrix. Unlike error diffusion, it leaves the rest alone when one part is repainted.
fn bayer(x: usize, y: usize) -> u32 {
    (0..3).fold(0, |sum, bit| {
        sum << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1)
    }) as u32
}

impl Bitmap {
    /// Converts artwork whose size has been checked. Where `storage` has no transparency, black is behind.
    pub(crate) fn new(art: &RgbaImage, storage: Storage, dither: bool) -> Checked<Self> {
        let size = Size {
            width: art.width() as u16,
            height: art.height() as u16,
        };
        let mut data = Vec::with_capacity(art.len() / 2);
        if storage == Storage::Jpeg {
            let mut flat: image::RgbImage = art.convert();
            flat.pixels_mut()
                .zip(art.pixels())
                .for_each(|(flat, pixel)| flat.0 = over(pixel.0, [0; 3]));
            JpegEncoder::new_with_quality(&mut data, JPEG_QUALITY)
                .encode_image(&flat)
                .map_err(damaged)?;
            return Ok(Self {
                size,
                storage,
                data: data.into(),
            });
        }
        for (y, row) in art.as_chunks::<4>().0.chunks(size.width.into()).enumerate() {
            for (x, &[r, g, b, alpha]) in row.iter().enumerate() {
                let threshold = dither.then(|| bayer(x, y));
                let rgb565 = |[r, g, b]: [u8; 3]| {
                    narrow(r, 5, threshold) << 11
                        | narrow(g, 6, threshold) << 5
                        | narrow(b, 5, threshold)
                };
                let nearest = |level| (u16::from(level) + 8) / 17;
                let nibble = |level| {
                    if dither {
                        narrow(level, 4, threshold)
                    } else {
                        nearest(level)
                    }
                };
                let word = match storage {
                    Storage::Alpha => {
                        nearest(alpha) << 12 | nibble(r) << 8 | nibble(g) << 4 | nibble(b)
                    }
                    Storage::Keyed if alpha < 128 => 0,
                    Storage::Keyed => Some(rgb565([r, g, b]))
                        .filter(|&word| word != 0)
                        .unwrap_or(KEYED_BLACK),
                    _ if alpha == 255 => rgb565([r, g, b]),
                    _ => rgb565(over([r, g, b, alpha], [0; 3])),
                };
                data.extend(word.to_le_bytes());
            }
        }
        Ok(Self {
            size,
            storage,
            data: data.into(),
        })
    }

    /// The pixel as the panel shows it; see-through outside the picture. Not for JPEG.
    pub(crate) fn pixel(&self, x: u32, y: u32) -> [u8; 4] {
        let width = u32::from(self.size.width);
        let word = self
            .data
            .as_chunks()
            .0
            .get(y as usize * width as usize + x as usize)
            .filter(|_| x < width);
        match (word.map(|&word| u16::from_le_bytes(word)), self.storage) {
            (None, _) | (Some(0), Storage::Keyed) => [0; 4],
            (Some(word), Storage::Alpha) => [8, 4, 0, 12].map(|shift| widen(word >> shift, 4)),
            (Some(word), _) => [
                widen(word >> 11, 5),
                widen(word >> 5, 6),
                widen(word, 5),
                255,
            ],
        }
    }

    pub(crate) fn to_art(&self) -> RgbaImage {
        RgbaImage::from_fn(self.size.width.into(), self.size.height.into(), |x, y| {
            Rgba(self.pixel(x, y))
        })
    }
}

/// Keeps the top `bits` bits of each pixel: leftmost highest, rows padded to whole bytes.
pub(crate) fn pack_bits(ink: &GrayImage, bits: u32) -> Vec<u8> {
    let byte = |levels: &[u8]| {
        (1..).zip(levels).fold(0, |byte, (n, level)| {
            byte | level >> (8 - bits) << (8 - n * bits)
        })
    };
    ink.chunks(ink.width().max(1) as usize)
        .flat_map(|row| row.chunks(8 / bits as usize).map(byte))
        .collect()
}

/// The reverse of [`pack_bits`]. Missing bytes read as no ink.
pub(crate) fn unpack_bits(data: &[u8], width: u32, height: u32, bits: u32) -> GrayImage {
    let (stride, most) = ((width * bits).div_ceil(8), (1 << bits) - 1);
    GrayImage::from_fn(width, height, |x, y| {
        let byte = data
            .get((y * stride + x * bits / 8) as usize)
            .copied()
            .unwrap_or(0);
        [((u32::from(byte) >> (8 - bits - x * bits % 8) & most) * 255 / most) as u8].into()
    })
}
