//! Stored pixels as ordinary pictures, and back.

use image::RgbaImage;
use uarttft_image::second::PixelFormat;

use crate::art::pixels;
use crate::second::design::Pixels;

/// The formats that have pixels, as the listing calls them.
pub(super) const FORMATS: [(&str, PixelFormat); 3] = [
    ("opaque", PixelFormat::Opaque),
    ("keyed", PixelFormat::Keyed),
    ("alpha", PixelFormat::Alpha),
];

/// How a picture's bytes are laid out.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Storage {
    pub(super) format: PixelFormat,
    /// The image has 24 bits a pixel.
    pub(super) deep: bool,
    /// Rows are padded to a multiple of four pixels, for NAND flash.
    pub(super) padded: bool,
}

impl Storage {
    /// `None` for a format that we do not know.
    pub(super) fn of(pixels: &Pixels, deep: bool) -> Option<Self> {
        let plain = Self {
            format: pixels.pixel_format()?,
            deep,
            padded: false,
        };
        let size = plain.row(pixels.width.into()) * usize::from(pixels.height);
        Some(Self {
            padded: pixels.data.len() > size,
            ..plain
        })
    }

    fn pixel(self) -> usize {
        self.format.bytes_per_pixel(self.deep) as usize
    }

    /// The bytes from one row to the next.
    fn row(self, width: usize) -> usize {
        self.pixel()
            * if self.padded {
                width.next_multiple_of(4)
            } else {
                width
            }
    }

    pub(super) fn decode(self, pixels: &Pixels) -> RgbaImage {
        let row = self.row(pixels.width.into());
        RgbaImage::from_fn(pixels.width.into(), pixels.height.into(), |x, y| {
            let stored =
                &pixels.data[y as usize * row + x as usize * self.pixel()..][..self.pixel()];
            let word = u16::from_le_bytes([stored[0], stored[1]]);
            let [r, g, b] = match *stored {
                [b, g, r] => [r, g, b],
                _ => pixels::from_rgb565(word),
            };
            match self.format {
                PixelFormat::Alpha => pixels::from_argb4444(word),
                PixelFormat::Keyed if [r, g, b] == [0; 3] => [0; 4],
                _ => [r, g, b, u8::MAX],
            }
            .into()
        })
    }

    pub(super) fn encode(self, art: &RgbaImage) -> Vec<u8> {
        let data = match self.format {
            PixelFormat::Alpha => pixels::to_argb4444(art, false),
            _ if self.deep => art
                .pixels()
                .flat_map(|pixel| self.deep_pixel(pixel.0))
                .collect(),
            PixelFormat::Keyed => pixels::to_keyed_rgb565(art, false),
            _ => pixels::to_rgb565(art, false),
        };
        let width = art.width().max(1) as usize;
        let padding = vec![0; self.row(width) - width * self.pixel()];
        data.chunks(width * self.pixel())
            .flat_map(|row| [row, &padding])
            .collect::<Vec<_>>()
            .concat()
    }

    fn deep_pixel(self, pixel @ [r, g, b, alpha]: [u8; 4]) -> [u8; 3] {
        if self.format != PixelFormat::Keyed {
            let [r, g, b] = pixels::over(pixel, [0; 3]);
            return [b, g, r];
        }
        match [b, g, r] {
            _ if alpha < 128 => [0; 3],
            // Black would be see-through.
            [0, 0, 0] => [1, 0, 0],
            colour => colour,
        }
    }
}
