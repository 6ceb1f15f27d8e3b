//! Anti-aliased strokes with round ends. The controller has none, so the MCU reads the pixels and mixes them.

use uarttft_image::Rgb;

use super::{Canvas, surface::size};
use crate::{
    board::Board,
    util::{
        fault::Result,
        geometry::{Rect, Xy},
    },
};

/// Distances and coverage are counted in 256ths.
const ONE: i64 = 256;
/// Pixels are fetched in tiles, since setting up a transfer costs as much as a few rows of a thin stroke.
const TILE_ROWS: i32 = 6;
const TILE_COLUMNS: i32 = 32;
const MOST_RADIUS: u16 = 127;

struct Segment {
    start: Xy,
    step: Xy,
    /// The square of its length.
    square: i64,
    /// 2^24 divided by its length.
    inverse: i64,
}

fn dot(a: Xy, b: Xy) -> i64 {
    i64::from(a.x) * i64::from(b.x) + i64::from(a.y) * i64::from(b.y)
}

/// In 256ths.
fn length(step: Xy) -> i64 {
    // Bit by bit, since `isqrt` takes a kilobyte of flash.
    let square = dot(step, step) * ONE * ONE;
    let bits = (i64::BITS - square.leading_zeros()).div_ceil(2);
    (0..bits).rev().fold(0, |root, bit| {
        let longer = root | 1 << bit;
        if longer * longer <= square {
            longer
        } else {
            root
        }
    })
}

impl Segment {
    fn new([start, end]: [Xy; 2]) -> Self {
        let step = end.minus(start);
        Self {
            start,
            step,
            square: dot(step, step),
            inverse: (1 << 32) / length(step).max(1),
        }
    }

    fn distance(&self, point: Xy) -> i64 {
        let from_start = point.minus(self.start);
        match dot(from_start, self.step) {
            ..=0 => length(from_start),
            along if along >= self.square => length(from_start.minus(self.step)),
            _ => (dot(from_start, Xy::new(self.step.y, -self.step.x)).abs() * self.inverse) >> 16,
        }
    }

    /// The part of `band` that may lie within `reach` of it.
    fn near(&self, band: Rect, reach: i32) -> Rect {
        let column_at = |row: i32, if_level: i32| {
            let Xy { x, y } = self.step;
            let down = (row - self.start.y).max(y.min(0)).min(y.max(0));
            let across = (i64::from(down) * i64::from(x)).checked_div(y.into());
            Xy::new(self.start.x + across.map_or(if_level, |it| it as i32), row)
        };
        let first = column_at(band.y - reach, 0);
        let last = column_at(band.bottom() + reach, self.step.x);
        Rect::between(first, last).grown(reach).intersection(band)
    }
}

/// Mixes `coverage` 256ths of `ink` into a pixel of two or three bytes.
fn mix(pixel: &mut [u8], ink: Rgb, coverage: u32) {
    let blend =
        |old: u32, new: u8| (old * (ONE as u32 - coverage) + u32::from(new) * coverage) >> 8;
    match pixel {
        [low, high] => {
            let old = u32::from(u16::from_le_bytes([*low, *high]));
            let red = blend(old >> 11, ink.r >> 3);
            let green = blend(old >> 5 & 0x3F, ink.g >> 2);
            let blue = blend(old & 0x1F, ink.b >> 3);
            [*low, *high] = ((red << 11 | green << 5 | blue) as u16).to_le_bytes();
        }
        channels => {
            for (channel, ink) in channels.iter_mut().zip([ink.b, ink.g, ink.r]) {
                *channel = blend((*channel).into(), ink) as u8;
            }
        }
    }
}

/// A pixel's coverage is a half, plus `radius`, less its distance from the line between the `ends`.
pub(crate) fn stroke<B: Board>(
    canvas: &mut Canvas<B>,
    ends: [Xy; 2],
    radius: u16,
    ink: Rgb,
) -> Result {
    let (segment, radius) = (Segment::new(ends), i32::from(radius.min(MOST_RADIUS)));
    let (edge, depth) = (i64::from(radius) * ONE + ONE / 2, canvas.depth.bytes());
    let mut buffer = [0; (3 * TILE_ROWS * TILE_COLUMNS) as usize];
    let whole = canvas.claim(Rect::between(ends[0], ends[1]).grown(radius));
    for band in whole.bands(TILE_ROWS) {
        let mut rest = segment.near(band, radius + 1);
        while !rest.is_empty() {
            let tile = Rect::new(rest.x, rest.y, rest.width.min(TILE_COLUMNS), rest.height);
            (rest.x, rest.width) = (tile.right(), rest.width - tile.width);

            let bytes = (tile.width * tile.height) as usize * depth as usize;
            let pixels = buffer.get_mut(..bytes).unwrap_or_default();
            let (place, controller) = (canvas.place(tile), &mut canvas.hardware.controller);
            controller.read_area(place, size(tile), pixels)?;
            let points = (tile.y..tile.bottom())
                .flat_map(|y| (tile.x..tile.right()).map(move |x| Xy::new(x, y)));
            for (pixel, point) in pixels.chunks_mut(depth.max(2) as usize).zip(points) {
                let coverage = (edge - segment.distance(point)).clamp(0, ONE);
                mix(pixel, ink, coverage as u32);
            }
            controller.write_area(place, size(tile), pixels)?;
        }
        canvas.hardware.board.keep_alive();
    }
    Ok(())
}
