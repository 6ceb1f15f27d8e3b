//! Glyphs of fewer than eight bits a pixel.

use image::GrayImage;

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
