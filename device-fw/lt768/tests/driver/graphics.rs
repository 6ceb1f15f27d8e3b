use std::convert::Infallible;
use std::fmt::Debug;

use embedded_graphics::image::{Image, ImageRawLE};
use embedded_graphics::mono_font::{MonoTextStyle, ascii::FONT_6X10};
use embedded_graphics::pixelcolor::{Rgb565, Rgb888};
use embedded_graphics::prelude::{
    self as eg, Dimensions, DrawTarget, Drawable, OriginDimensions, Pixel, Primitive, RgbColor,
};
use embedded_graphics::primitives::{Circle, Line, PrimitiveStyle, Rectangle};
use embedded_graphics::text::Text;
use lt768::Orientation;

use super::{Chip, Depth, Fixture, SIZE, config};

struct FrameBuffer {
    size: eg::Size,
    pixels: Vec<Rgb565>,
}

impl OriginDimensions for FrameBuffer {
    fn size(&self) -> eg::Size {
        self.size
    }
}

impl DrawTarget for FrameBuffer {
    type Color = Rgb565;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<Rgb565>>>(
        &mut self,
        pixels: I,
    ) -> Result<(), Infallible> {
        let bounds = self.bounding_box();
        for Pixel(point, color) in pixels.into_iter().filter(|pixel| bounds.contains(pixel.0)) {
            self.pixels[(point.y * self.size.width as i32 + point.x) as usize] = color;
        }
        Ok(())
    }
}

/// Solid areas, runs, single pixels and images, each also over an edge.
fn scene<T: DrawTarget<Color = Rgb565, Error: Debug>>(target: &mut T) {
    let (at, size) = (eg::Point::new, eg::Size::new);
    let ramp: Vec<u8> = (0..20 * 15 * 2).map(|i| (i * 29) as u8).collect();
    let image = ImageRawLE::<Rgb565>::new(&ramp, 20);
    target.clear(Rgb565::new(3, 9, 12)).unwrap();
    Rectangle::new(at(-5, 20), size(30, 90))
        .into_styled(PrimitiveStyle::with_fill(Rgb565::RED))
        .draw(target)
        .unwrap();
    Circle::new(at(25, 10), 45)
        .into_styled(PrimitiveStyle::with_stroke(Rgb565::GREEN, 3))
        .draw(target)
        .unwrap();
    Line::new(at(-9, 2), at(90, 40))
        .into_styled(PrimitiveStyle::with_stroke(Rgb565::YELLOW, 1))
        .draw(target)
        .unwrap();
    for corner in [at(-7, -4), at(12, 25), at(40, 40), at(200, 0)] {
        Image::new(&image, corner).draw(target).unwrap();
    }
    Text::new(
        "Over the edge",
        at(4, 16),
        MonoTextStyle::new(&FONT_6X10, Rgb565::WHITE),
    )
    .draw(target)
    .unwrap();
}

#[test]
fn a_scene_equals_the_same_scene_in_a_frame_buffer() {
    type Turn = fn(u32, u32) -> (u32, u32);
    let orientations: [(Orientation, Turn); 7] = [
        (Orientation::Normal, |x, y| (x, y)),
        (Orientation::MirrorHorizontal, |x, y| (63 - x, y)),
        (Orientation::MirrorVertical, |x, y| (x, 47 - y)),
        (Orientation::Rotate180, |x, y| (63 - x, 47 - y)),
        (Orientation::Transpose, |x, y| (y, x)),
        (Orientation::RotateLeft, |x, y| (y, 47 - x)),
        (Orientation::RotateRight, |x, y| (63 - y, x)),
    ];
    for (depth, kept_bits) in [
        (Depth::Bpp8, [0xE0, 0xE0, 0xC0]),
        (Depth::Bpp16, [0xF8, 0xFC, 0xF8]),
        (Depth::Bpp24, [0xFF; 3]),
    ] {
        for (orientation, turn) in orientations {
            let mut b = Fixture::with(Chip::Lt7689, &config(depth));
            b.lcd.set_orientation(orientation).unwrap();
            let mut target = b.lcd.draw_target(b.page, SIZE);
            let mut expected = FrameBuffer {
                size: target.size(),
                pixels: vec![Rgb565::BLACK; 64 * 48],
            };
            scene(&mut target);
            scene(&mut expected);

            let picture = b.picture();
            let keep = |rgb: [u8; 3]| [0, 1, 2].map(|i| rgb[i] & kept_bits[i]);
            for (index, color) in (0..).zip(expected.pixels.into_iter().map(Rgb888::from)) {
                let (x, y) = turn(index % expected.size.width, index / expected.size.width);
                assert_eq!(
                    keep(picture.pixel(x, y)),
                    keep([color.r(), color.g(), color.b()]),
                    "{depth:?} {orientation:?} {x},{y}"
                );
            }
        }
    }
}

#[test]
fn a_solid_fill_sends_no_pixels() {
    let mut b = Fixture::new();
    let before = b.model.lock().bus_bytes();
    b.lcd.draw_target(b.page, SIZE).clear(Rgb565::RED).unwrap();
    assert!(b.model.lock().bus_bytes() - before < 100);
    assert_eq!(b.sketch(1, 1), "R");
}
