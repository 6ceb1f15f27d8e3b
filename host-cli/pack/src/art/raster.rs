//! PNG, JPEG, WebP, BMP, GIF, TIFF and ICO files, told apart by their content.

use std::io::Cursor;

use image::imageops::FilterType;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, RgbaImage};

use crate::diagnostic::{Checked, Diagnostic, problem};
use crate::limits;

/// The kinds of picture file, for messages.
pub(crate) const FORMATS: &str = "PNG, JPEG, WebP, BMP, GIF, TIFF, ICO or SVG";

/// The part of artwork that is used: x, y, width and height.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Crop(pub(crate) [u16; 4]);

impl Crop {
    /// Its numbers, if it lies in artwork of this size.
    pub(crate) fn within(self, (wide, high): (u32, u32)) -> Checked<[u32; 4]> {
        let numbers @ [x, y, width, height] = self.0.map(u32::from);
        if width == 0 || height == 0 || x + width > wide || y + height > high {
            return Err(problem!(
                "`crop` must be a part of its {wide}x{high} pixels"
            ));
        }
        Ok(numbers)
    }
}

/// The width and height that artwork is scaled to. One alone keeps the proportions.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Scale {
    pub(crate) width: Option<u16>,
    pub(crate) height: Option<u16>,
}

impl Scale {
    pub(crate) fn of(self, width: f32, height: f32) -> (u32, u32) {
        let (width, height) = match (self.width.map(f32::from), self.height.map(f32::from)) {
            (Some(wanted), None) => (wanted, height * wanted / width),
            (None, Some(wanted)) => (width * wanted / height, wanted),
            (wide, high) => (wide.unwrap_or(width), high.unwrap_or(height)),
        };
        (
            width.round().max(1.0) as u32,
            height.round().max(1.0) as u32,
        )
    }

    pub(crate) fn apply(self, mut art: RgbaImage) -> Checked<RgbaImage> {
        let (width, height) = self.of(art.width() as f32, art.height() as f32);
        if (width, height) == art.dimensions() {
            return Ok(art);
        }
        check_size(width, height)?;
        // Weighted by alpha, or the colour of invisible pixels would bleed into the edges.
        for [colour @ .., alpha] in art.as_chunks_mut::<4>().0 {
            if let alpha @ ..255 = u32::from(*alpha) {
                *colour = colour.map(|level| ((u32::from(level) * alpha + 127) / 255) as u8);
            }
        }
        let mut art = DynamicImage::from(art);
        if check_size(art.width(), art.height()).is_err() {
            // The filter takes seconds on a photograph, and averaging most of the way looks the same.
            art = art.thumbnail_exact(art.width().min(3 * width), art.height().min(3 * height));
        }
        let mut scaled = art
            .resize_exact(width, height, FilterType::CatmullRom)
            .into_rgba8();
        demultiply(&mut scaled);
        Ok(scaled)
    }
}

/// Undoes the weighting of colours by alpha.
pub(crate) fn demultiply(art: &mut RgbaImage) {
    for [colour @ .., alpha] in art.as_chunks_mut::<4>().0 {
        if let alpha @ 1..255 = u32::from(*alpha) {
            *colour =
                colour.map(|level| ((u32::from(level) * 255 + alpha / 2) / alpha).min(255) as u8);
        }
    }
}

/// Checks a size that artwork is to be drawn at, or scaled to.
pub(crate) fn check_size(width: u32, height: u32) -> Checked<()> {
    check_within(width, height, limits::ARTWORK_SIDE, limits::ARTWORK_PIXELS)
}

fn check_within(width: u32, height: u32, side: u32, pixels: u64) -> Checked<()> {
    if width == 0 || height == 0 {
        return Err(problem!("it has no pixels"));
    }
    if width.max(height) > side || u64::from(width) * u64::from(height) > pixels {
        let advice =
            format!("scale it down; the limit is {side} pixels a side and {pixels} in all");
        return Err(problem!("it is too large: {width}x{height} pixels").advise(advice));
    }
    Ok(())
}

/// The kind of raster file that `bytes` hold, if any.
pub(crate) fn format(bytes: &[u8]) -> Option<ImageFormat> {
    image::guess_format(bytes).ok()
}

/// Reads the header and checks the size that it claims.
pub(crate) fn open(bytes: &[u8], format: ImageFormat) -> Checked<impl ImageDecoder> {
    use ImageFormat::{Bmp, Gif, Ico, Jpeg, Png, Tiff, WebP};
    if !matches!(format, Png | Jpeg | WebP | Bmp | Gif | Tiff | Ico) {
        return Err(problem!("{format:?} pictures are not supported")
            .advise(format!("save it as {FORMATS}")));
    }
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    let mut allowance = image::Limits::default();
    // Room for the largest picture with four channels of 16 bits.
    allowance.max_alloc = Some(8 * limits::SOURCE_PIXELS);
    reader.limits(allowance);
    let decoder = reader.into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    check_within(width, height, limits::SOURCE_SIDE, limits::SOURCE_PIXELS)?;
    Ok(decoder)
}

/// Decodes a picture and turns it upright.
pub(crate) fn decode(bytes: &[u8], format: ImageFormat) -> Checked<RgbaImage> {
    let mut decoder = open(bytes, format)?;
    if format == ImageFormat::Jpeg && jpeg_is_cut_off(bytes) {
        return Err(damaged("the JPEG is cut off"));
    }
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut picture =
        DynamicImage::from_decoder(decoder).map_err(|cause: ImageError| damaged(cause))?;
    picture.apply_orientation(orientation);
    let mut art = picture.into_rgba8();
    // Many programs write 32-bit BMPs whose fourth byte is not alpha, but zero.
    if format == ImageFormat::Bmp && art.pixels().all(|pixel| pixel[3] == 0) {
        art.pixels_mut().for_each(|pixel| pixel[3] = u8::MAX);
    }
    Ok(art)
}

pub(crate) fn damaged(cause: impl std::fmt::Display) -> Diagnostic {
    problem!("the picture is damaged: {cause}").advise("export it again")
}

/// The segments before a JPEG's first scan: the marker, and the file from the segment's content on.
fn jpeg_segments(bytes: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    let mut rest = bytes.get(2..);
    std::iter::from_fn(move || {
        let [0xFF, marker, high, low, content @ ..] = rest? else {
            return None;
        };
        let length = usize::from(u16::from_be_bytes([*high, *low])).checked_sub(2)?;
        rest = content.get(length..).filter(|_| *marker != 0xDA);
        Some((*marker, content))
    })
}

/// The length of the baseline JPEG file that `bytes` start with, if it is whole.
pub(crate) fn jpeg_length(bytes: &[u8]) -> Option<usize> {
    let (_, scan) = jpeg_segments(bytes)
        .find(|&(marker, _)| marker == 0xDA && bytes.starts_with(b"\xFF\xD8"))?;
    Some(bytes.len() - scan.len() + scan.windows(2).position(|pair| pair == b"\xFF\xD9")? + 2)
}

/// The decoder would fill the missing part with grey and say nothing.
fn jpeg_is_cut_off(bytes: &[u8]) -> bool {
    jpeg_segments(bytes).any(|(marker, _)| marker == 0xDA) && jpeg_length(bytes).is_none()
}

/// Whether a screen can show this file as it is: an upright baseline YCbCr JPEG in 4:4:4, 4:2:2 or 4:2:0.
pub(crate) fn is_plain_jpeg(bytes: &[u8]) -> bool {
    // A frame header: the depth, the size, then a number, a sampling and a table for each component.
    let baseline = |(marker, frame): (u8, &[u8])| {
        let sampling = [7, 10, 13].map(|at| frame.get(at).copied().unwrap_or(0));
        let is_8_bit_colour = frame.first() == Some(&8) && frame.get(5) == Some(&3);
        marker == 0xC0 && is_8_bit_colour && matches!(sampling, [0x11 | 0x21 | 0x22, 0x11, 0x11])
    };
    // A screen takes any three components for YCbCr.
    let is_rgb = |segment: (u8, &[u8])| match segment {
        (0xEE, adobe) => adobe.starts_with(b"Adobe") && adobe.get(11) == Some(&0),
        (0xC0, frame) => matches!(frame, [_, _, _, _, _, 3, b'R', _, _, b'G', _, _, b'B', ..]),
        _ => false,
    };
    let upright = |mut decoder| {
        matches!(
            ImageDecoder::orientation(&mut decoder),
            Ok(Orientation::NoTransforms)
        )
    };
    format(bytes) == Some(ImageFormat::Jpeg)
        && jpeg_segments(bytes).any(baseline)
        && !jpeg_segments(bytes).any(is_rgb)
        && open(bytes, ImageFormat::Jpeg).is_ok_and(upright)
}
