//! What the panel shows, as pixels that a test can look at.

use std::fmt;

use crate::pixel::Format;

/// What a panel shows. Shallow pixels are widened by repeating their bits.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    pub(crate) width: usize,
    pub(crate) pixels: Vec<[u8; 3]>,
}

impl Picture {
    /// A picture with the red, green and blue that `pixel` gives for each x and y.
    ///
    /// # Panics
    /// If it would be empty.
    pub fn from_fn(width: u32, height: u32, pixel: impl Fn(u32, u32) -> [u8; 3]) -> Self {
        assert!(width > 0 && height > 0, "a picture is never empty");
        let points = (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
        Self {
            width: width as usize,
            pixels: points.map(|(x, y)| pixel(x, y)).collect(),
        }
    }

    /// Reads a PNG file of any colour type, without its transparency.
    #[cfg(feature = "png")]
    pub fn from_png(file: &[u8]) -> std::io::Result<Self> {
        /// More than any panel has on a side. A file's header can claim far more than memory holds.
        const MAX_SIDE: u32 = 8192;

        let mut decoder = png::Decoder::new(std::io::Cursor::new(file));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        let mut reader = decoder.read_info()?;
        let (width, height) = reader.info().size();
        if width.max(height) > MAX_SIDE {
            let cause = format!("{width}x{height} is larger than any panel");
            return Err(std::io::Error::other(cause));
        }
        let mut bytes = vec![0; reader.output_buffer_size().unwrap_or(0)];
        let frame = reader.next_frame(&mut bytes)?;
        let samples = frame.color_type.samples();
        let pixels = bytes[..frame.buffer_size()].chunks_exact(samples);
        let rgb = |pixel: &[u8]| pixel.first_chunk().copied().unwrap_or([pixel[0]; 3]);
        Ok(Self {
            width: frame.width as usize,
            pixels: pixels.map(rgb).collect(),
        })
    }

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
