//! A surface as an `embedded-graphics` target.

use core::marker::PhantomData;

use embedded_graphics_core::pixelcolor::{Rgb888, RgbColor};
use embedded_graphics_core::prelude::{
    self as eg, Dimensions, DrawTarget, OriginDimensions, Pixel, PixelColor, PointsIter,
};
use embedded_graphics_core::primitives::Rectangle;

use crate::{Bus, Color, Depth, Error, Lt768, Point, Size, Spot, Surface};

/// Draws `embedded-graphics` pictures in colours of type `C`. See [`Lt768::draw_target`].
#[derive(Debug)]
pub struct Target<'a, B, C> {
    driver: &'a mut Lt768<B>,
    surface: Surface,
    size: Size,
    burst: [u8; 96],
    waiting: usize,
    color: PhantomData<C>,
}

impl<B: Bus> Lt768<B> {
    /// The first `size` pixels of `surface` as an `embedded-graphics` target, turned by the
    /// [orientation](Self::set_orientation).
    ///
    /// Solid areas are filled by the chip, and all other pixels go in bursts.
    pub fn draw_target<C>(&mut self, surface: Surface, size: Size) -> Target<'_, B, C> {
        Target {
            driver: self,
            surface,
            size,
            burst: [0; 96],
            waiting: 0,
            color: PhantomData,
        }
    }
}

impl From<Rgb888> for Color {
    fn from(color: Rgb888) -> Self {
        Self::rgb(color.r(), color.g(), color.b())
    }
}

impl<B: Bus, C: Into<Rgb888>> Target<'_, B, C> {
    /// Where a point of the target lies on the surface.
    fn turn(&self, point: eg::Point) -> Point {
        let (x, y) = (point.x as u16, point.y as u16);
        match self.driver.write_direction() {
            0 => Point::new(x, y),
            1 => Point::new(self.size.width - 1 - x, y),
            2 if self.driver.columns.is_some() => Point::new(self.size.width - 1 - y, x),
            2 => Point::new(y, x),
            _ => Point::new(y, self.size.height - 1 - x),
        }
    }

    /// The part of `area` that is on the target, as it lies on the surface.
    fn place(&self, area: &Rectangle) -> Option<(Spot, Size)> {
        let area = area.intersection(&self.bounding_box());
        let last = area.bottom_right()?;
        let (a, b) = (self.turn(area.top_left), self.turn(last));
        let origin = Point::new(a.x.min(b.x), a.y.min(b.y));
        Some((
            self.surface.at(origin),
            Size::new(a.x.abs_diff(b.x) + 1, a.y.abs_diff(b.y) + 1),
        ))
    }

    fn push(&mut self, color: C) -> Result<(), Error> {
        let color = Color::from(color.into());
        let [red, green, blue] = color.channels();
        let pixel = match self.surface.depth {
            Depth::Bpp8 => color.to_rgb332().into(),
            Depth::Bpp16 => color.to_rgb565().into(),
            Depth::Bpp24 => u32::from_le_bytes([blue, green, red, 0]),
        };
        let len = self.surface.depth.bytes() as usize;
        self.burst[self.waiting..][..len].copy_from_slice(&pixel.to_le_bytes()[..len]);
        self.waiting += len;
        if self.waiting == self.burst.len() {
            self.flush()
        } else {
            Ok(())
        }
    }

    fn flush(&mut self) -> Result<(), Error> {
        self.driver
            .write_pixels(&self.burst[..core::mem::take(&mut self.waiting)])
    }

    fn finish(&mut self) -> Result<(), Error> {
        self.flush()?;
        self.driver.finish_write()
    }
}

impl<B: Bus, C> OriginDimensions for Target<'_, B, C> {
    fn size(&self) -> eg::Size {
        let (width, height) = (self.size.width.into(), self.size.height.into());
        if self.driver.write_direction() < 2 {
            eg::Size::new(width, height)
        } else {
            eg::Size::new(height, width)
        }
    }
}

impl<B: Bus, C: PixelColor + Into<Rgb888>> DrawTarget for Target<'_, B, C> {
    type Color = C;
    type Error = Error;

    fn draw_iter<I: IntoIterator<Item = Pixel<C>>>(&mut self, pixels: I) -> Result<(), Error> {
        let bounds = self.bounding_box();
        let mut next = None;
        for Pixel(point, color) in pixels.into_iter().filter(|pixel| bounds.contains(pixel.0)) {
            if next != Some(point) {
                self.flush()?;
                self.driver
                    .open(self.surface.at(Point::ZERO), self.size, self.turn(point))?;
            }
            self.push(color)?;
            next = Some(point + eg::Point::new(1, 0));
        }
        self.finish()
    }

    fn fill_contiguous<I: IntoIterator<Item = C>>(
        &mut self,
        area: &Rectangle,
        colors: I,
    ) -> Result<(), Error> {
        let Some((to, size)) = self.place(area) else {
            return Ok(());
        };
        let bounds = self.bounding_box();
        self.driver.begin_write(to, size)?;
        for (_, color) in area
            .points()
            .zip(colors)
            .filter(|(point, _)| bounds.contains(*point))
        {
            self.push(color)?;
        }
        self.finish()
    }

    fn fill_solid(&mut self, area: &Rectangle, color: C) -> Result<(), Error> {
        self.place(area).map_or(Ok(()), |(to, size)| {
            self.driver.fill(to, size, color.into().into())
        })
    }
}
