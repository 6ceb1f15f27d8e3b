use std::fmt;

use crate::pixel::Format;

/// What a panel shows. Shallow pixels are widened by repeating their bits.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    pub(crate) width: usize,
    pub(crate) pixels: Vec<[u8; 3]>,
}

impl Picture {
    /// The number of columns.
    pub fn width(&self) -> u32 {
        self.width as u32
    }

    /// The number of rows.
    pub fn height(&self) -> u32 {
        (self.pixels.len() / self.width) as u32
    }

    /// Red, green and blue at a point.
    ///
    /// # Panics
    /// If the point is outside the picture.
    pub fn pixel(&self, x: u32, y: u32) -> [u8; 3] {
        assert!(
            x < self.width() && y < self.height(),
            "{x},{y} is outside {self:?}"
        );
        self.pixels[y as usize * self.width + x as usize]
    }

    /// Red, green and blue bytes, row by row.
    pub fn rgb(&self) -> &[u8] {
        self.pixels.as_flattened()
    }

    /// The pixels as RGB565, row by row.
    pub fn to_rgb565(&self) -> Vec<u16> {
        self.pixels
            .iter()
            .map(|&rgb| Format::Rgb565.pack(rgb) as u16)
            .collect()
    }

    /// The contents of a PNG file.
    #[cfg(feature = "png")]
    pub fn to_png(&self) -> Vec<u8> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.width(), self.height());
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Fast);
        encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(self.rgb()))
            .expect("a picture is never empty, and memory takes every write");
        file
    }
}

impl fmt::Debug for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a picture of {}x{}", self.width(), self.height())
    }
}
