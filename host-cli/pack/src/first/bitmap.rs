//! A picture as a first-generation image stores it.

use std::rc::Rc;

use image::{GenericImageView, Rgba, RgbaImage};
use uarttft_image::{Size, Storage};

use crate::art::pixels::{self, Transparency};
use crate::diagnostic::Checked;

/// A picture as it is stored.
#[derive(Clone)]
pub(crate) struct Bitmap {
    pub(crate) size: Size,
    pub(crate) storage: Storage,
    pub(crate) data: Rc<[u8]>,
}

/// The storage that keeps the artwork's transparency, and as much of its colour as that leaves.
pub(crate) fn storage_for(art: &RgbaImage) -> Storage {
    match Transparency::of(art) {
        Transparency::None => Storage::Opaque,
        Transparency::Holes => Storage::Keyed,
        Transparency::Shades => Storage::Alpha,
    }
}

/// The size of artwork that is within the limits.
pub(crate) fn dimensions_of(art: &impl GenericImageView) -> Size {
    Size {
        width: art.width() as u16,
        height: art.height() as u16,
    }
}

impl Bitmap {
    /// Converts artwork whose size has been checked. Where `storage` has no transparency, black is behind.
    pub(crate) fn new(art: &RgbaImage, storage: Storage, dither: bool) -> Checked<Self> {
        let data = match storage {
            Storage::Jpeg => pixels::to_jpeg(art)?,
            Storage::Alpha => pixels::to_argb4444(art, dither),
            Storage::Keyed => pixels::to_keyed_rgb565(art, dither),
            _ => pixels::to_rgb565(art, dither),
        };
        Ok(Self {
            size: dimensions_of(art),
            storage,
            data: data.into(),
        })
    }

    /// The pixel as the panel shows it; see-through outside the picture. Not for JPEG.
    pub(crate) fn pixel(&self, x: u32, y: u32) -> [u8; 4] {
        let width = u32::from(self.size.width);
        let index = y as usize * width as usize + x as usize;
        let word = self.data.as_chunks().0.get(index).filter(|_| x < width);
        match (word.map(|&word| u16::from_le_bytes(word)), self.storage) {
            (None, _) | (Some(0), Storage::Keyed) => [0; 4],
            (Some(word), Storage::Alpha) => pixels::from_argb4444(word),
            (Some(word), _) => {
                let [r, g, b] = pixels::from_rgb565(word);
                [r, g, b, u8::MAX]
            }
        }
    }

    pub(crate) fn to_art(&self) -> RgbaImage {
        let Size { width, height } = self.size;
        RgbaImage::from_fn(width.into(), height.into(), |x, y| Rgba(self.pixel(x, y)))
    }
}
