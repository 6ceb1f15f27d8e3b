//! What a panel shows, and the ways in which two pictures may be alike.

use uarttft_image::{Area, Point, Size};

const BLACK: u16 = 0x0000;
const WHITE: u16 = 0xFFFF;

/// A panel's pixels.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    size: Size,
    pixels: Vec<u16>,
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Picture({} x {})", self.size.width, self.size.height)
    }
}

impl Picture {
    /// Takes RGB565 pixels, top row first.
    ///
    /// # Panics
    ///
    /// If their number does not suit the size.
    pub fn new(size: Size, pixels: Vec<u16>) -> Self {
        assert_eq!(
            pixels.len(),
            usize::from(size.width) * usize::from(size.height),
            "pixels for {size:?}"
        );
        Self { size, pixels }
    }

    /// The contents of a PNG file of the picture.
    pub fn to_png(&self) -> Vec<u8> {
        let widened = |&pixel: &u16| {
            let [red, green, blue] = channels(pixel);
            [red | red >> 5, green | green >> 6, blue | blue >> 5]
        };
        let rgb: Vec<u8> = self.pixels.iter().flat_map(widened).collect();
        let mut file = Vec::new();
        let mut encoder =
            png::Encoder::new(&mut file, self.size.width.into(), self.size.height.into());
        encoder.set_color(png::ColorType::Rgb);
        // Only a picture without pixels is refused, and then the file has no image.
        let _ = encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(&rgb));
        file
    }

    pub(crate) fn get(&self, Point { x, y }: Point) -> Option<u16> {
        let index = usize::from(y) * usize::from(self.size.width) + usize::from(x);
        self.pixels
            .get(index)
            .copied()
            .filter(|_| x < self.size.width)
    }

    fn point(&self, index: usize) -> Point {
        let width = usize::from(self.size.width);
        Point {
            x: (index % width) as u16,
            y: (index / width) as u16,
        }
    }

    /// The smallest area that holds every pixel of a colour.
    pub(crate) fn bounds(&self, colour: u16) -> Option<Area> {
        let rows = self
            .pixels
            .chunks(usize::from(self.size.width).max(1))
            .zip(0..);
        let spans = rows
            .filter(|(row, _)| row.contains(&colour))
            .filter_map(|(row, y)| {
                let is_colour = |&pixel: &u16| pixel == colour;
                Some((
                    row.iter().position(is_colour)? as u16,
                    y,
                    row.iter().rposition(is_colour)? as u16,
                    y,
                ))
            });
        let (x, y, right, bottom) = spans.reduce(|a, b| (a.0.min(b.0), a.1, a.2.max(b.2), b.3))?;
        Some(Area {
            at: Point { x, y },
            size: Size {
                width: right - x + 1,
                height: bottom - y + 1,
            },
        })
    }

    /// The first pixel, from the top, that is not of a colour.
    pub(crate) fn other_than(&self, colour: u16) -> Option<Point> {
        self.pixels
            .iter()
            .position(|&pixel| pixel != colour)
            .map(|index| self.point(index))
    }

    /// Compares with what is wanted, letting pass each difference that `excused` accepts. It is given the
    /// place, this picture's colour and the wanted one.
    pub(crate) fn compare(
        &self,
        wanted: &Self,
        excused: impl Fn(Point, u16, u16) -> bool,
    ) -> Result<(), String> {
        if self == wanted {
            return Ok(());
        } else if self.size != wanted.size {
            return Err(format!("got a {self:?} in place of a {wanted:?}"));
        }
        let pairs = self
            .pixels
            .iter()
            .zip(&wanted.pixels)
            .enumerate()
            .filter(|(_, (got, wanted))| got != wanted);
        let mut wrong = pairs
            .map(|(index, (&got, &wanted))| (self.point(index), got, wanted))
            .filter(|&(at, got, wanted)| !excused(at, got, wanted));
        let Some((Point { x, y }, got, wanted)) = wrong.next() else {
            return Ok(());
        };
        let count = 1 + wrong.count();
        Err(format!(
            "{count} pixels differ; the first, at {x} {y}, is {} and not {}",
            css(got),
            css(wanted)
        ))
    }

    /// The colours of a pixel and of its eight neighbours.
    fn neighbourhood(&self, at: Point) -> impl Iterator<Item = u16> + Clone {
        let around = |middle: u16| middle.saturating_sub(1)..=middle.saturating_add(1);
        around(at.y).flat_map(move |y| around(at.x).filter_map(move |x| self.get(Point { x, y })))
    }

    /// Whether a pixel or one of its neighbours has a colour.
    pub(crate) fn has_nearby(&self, at: Point, colour: u16) -> bool {
        self.neighbourhood(at).any(|nearby| nearby == colour)
    }

    /// Whether a colour could be a blend of those around a pixel, as on the edge of a smooth stroke.
    pub(crate) fn has_blend_nearby(&self, at: Point, colour: u16) -> bool {
        let nearby = self.neighbourhood(at).map(channels);
        channels(colour)
            .into_iter()
            .enumerate()
            .all(|(channel, value)| {
                let values = nearby.clone().map(|colour| colour[channel]);
                let (low, high) =
                    values.fold((u8::MAX, 0), |(low, high), it| (low.min(it), high.max(it)));
                // A thin stroke is paler where it falls between two pixels, so one that falls on a
                // pixel may overshoot it. A flat area allows nothing.
                let slack = high.saturating_sub(low) / 2;
                (low.saturating_sub(slack)..=high.saturating_add(slack)).contains(&value)
            })
    }

    /// The contents of the QR codes that are drawn in black.
    pub(crate) fn qr_codes(&self) -> Vec<Vec<u8>> {
        let (width, height) = (usize::from(self.size.width), usize::from(self.size.height));
        // The reader cannot make out modules of one or two pixels.
        const ZOOM: usize = 2;
        let dark = |x: usize, y: usize| self.pixels[y / ZOOM * width + x / ZOOM] == BLACK;
        let mut prepared =
            rqrr::PreparedImage::prepare_from_bitmap(width * ZOOM, height * ZOOM, dark);
        let grids = prepared.detect_grids();
        let contents = grids.iter().filter_map(|grid| {
            let mut content = Vec::new();
            grid.decode_to(&mut content).ok().map(|_| content)
        });
        contents.collect()
    }
}

/// Whether a colour may be part of a QR code.
pub(crate) fn is_black_or_white(colour: u16) -> bool {
    matches!(colour, BLACK | WHITE)
}

pub(crate) fn rgb565([red, green, blue]: [u8; 3]) -> u16 {
    u16::from(red >> 3) << 11 | u16::from(green >> 2) << 5 | u16::from(blue >> 3)
}

fn channels(colour: u16) -> [u8; 3] {
    [
        (colour >> 11 << 3) as u8,
        (colour >> 5 << 2) as u8,
        (colour << 3) as u8,
    ]
}

/// The largest difference between two colours in any channel, out of 255.
pub(crate) fn distance(a: u16, b: u16) -> u8 {
    channels(a)
        .into_iter()
        .zip(channels(b))
        .map(|(a, b)| a.abs_diff(b))
        .fold(0, u8::max)
}

pub(crate) fn css(colour: u16) -> String {
    let [red, green, blue] = channels(colour);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

impl From<lt768_model::Picture> for Picture {
    fn from(picture: lt768_model::Picture) -> Self {
        Self::new(
            Size {
                width: picture.width() as u16,
                height: picture.height() as u16,
            },
            picture.to_rgb565(),
        )
    }
}
