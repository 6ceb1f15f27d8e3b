//! Small pictures and coloured glyphs that stay in display RAM, so that drawing one again is a single copy.

use core::ops::Range;

use heapless::Vec;
use lt768::{Blend, Color, Depth, Point, Size, Surface};
use uarttft_image::Storage;

use super::{
    Canvas, Picture,
    surface::{point, size},
};
use crate::{
    board::Board,
    util::{fault::Result, geometry::Rect},
};

const MOST_SPRITES: usize = 320;
/// What is [prepared](Sprites::prepare) in one go: under a millisecond of DMA.
const SLICE_PIXELS: i32 = 4096;
/// Loading this many pixels takes about 3 ms.
const MOST_UNSEEN: i32 = 20_000;

/// What a sprite is found by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Key {
    /// Where in the flash it comes from.
    pub address: u32,
    /// Whatever else its pixels depend on.
    pub variant: u32,
    pub size: Size,
}

/// Room for a sprite's pixels.
#[derive(Clone, Copy)]
pub(crate) struct Sprite {
    pub surface: Surface,
    /// How many rows have been filled in.
    pub rows: u16,
}

impl Sprite {
    /// An empty one, and the bytes that it takes. The controller wants strides of whole words.
    fn new(address: u32, size: Size, depth: Depth) -> (Self, u32) {
        let stride = size.width.next_multiple_of(4);
        let surface = Surface::new(address, stride, depth);
        let bytes = u32::from(stride) * u32::from(size.height) * depth.bytes();
        (Self { surface, rows: 0 }, bytes)
    }

    /// One on the stage, for when none can be kept. It lasts until something else is drawn.
    pub(crate) fn passing<B: Board>(canvas: &Canvas<B>, size: Size, depth: Depth) -> Option<Self> {
        let (sprite, bytes) = Self::new(canvas.stage(depth).surface.address, size, depth);
        (bytes <= canvas.stage_rows() as u32 * canvas.row_bytes()).then_some(sprite)
    }

    /// Draws it so that it fills `area`.
    pub(crate) fn paste<B: Board>(
        self,
        canvas: &mut Canvas<B>,
        area: Rect,
        storage: Storage,
    ) -> Result {
        let part = canvas.claim(area);
        let from = self.surface.at(point(part.at().minus(area.at())));
        let (to, controller) = (canvas.place(part), &mut canvas.hardware.controller);
        Ok(match storage {
            Storage::Alpha => controller.blend(to, from, to, size(part), Blend::Argb4444),
            Storage::Keyed => controller.copy_keyed(from, to, size(part), Color::BLACK),
            _ => controller.copy(from, to, size(part)),
        }?)
    }
}

/// The sprites that are kept. When there is no room for one more, all are dropped.
pub(crate) struct Sprites {
    ram: Range<u32>,
    /// The first free byte.
    next: u32,
    kept: Vec<(Key, Sprite), MOST_SPRITES>,
}

impl Sprites {
    pub(crate) const fn new() -> Self {
        Self {
            ram: 0..0,
            next: 0,
            kept: Vec::new(),
        }
    }

    /// Drops all, and keeps later ones in `ram`.
    pub(crate) fn lay_out(&mut self, ram: Range<u32>) {
        self.ram = ram;
        self.forget();
    }

    pub(crate) fn forget(&mut self) {
        self.next = self.ram.start;
        self.kept.clear();
    }

    /// Whether any one sprite more fits, and a good many small ones.
    pub(crate) fn has_room(&self) -> bool {
        self.kept.len() < MOST_SPRITES * 3 / 4 && self.ram.end - self.next >= self.largest()
    }

    fn largest(&self) -> u32 {
        self.ram.len() as u32 / 4
    }

    /// Finds a sprite, or makes room for it. `None` if it is so large that it would push out too much.
    pub(crate) fn reserve(&mut self, key: Key, depth: Depth) -> Option<&mut Sprite> {
        if let Some(index) = self.kept.iter().position(|kept| kept.0 == key) {
            return self.kept.get_mut(index).map(|kept| &mut kept.1);
        }
        let (_, bytes) = Sprite::new(0, key.size, depth);
        if bytes > self.largest() {
            return None;
        }
        if self.kept.is_full() || self.next + bytes > self.ram.end {
            self.forget();
        }
        let (sprite, _) = Sprite::new(self.next, key.size, depth);
        self.next += bytes;
        self.kept.push((key, sprite)).ok()?;
        self.kept.last_mut().map(|kept| &mut kept.1)
    }

    /// Loads up to `rows` more rows of a picture. Returns its sprite as it was before.
    fn load<B: Board>(
        &mut self,
        canvas: &mut Canvas<B>,
        picture: Picture,
        rows: i32,
    ) -> Result<Option<Sprite>> {
        let key = Key {
            address: picture.address,
            variant: u32::from(picture.stride) << 8 | picture.storage as u32,
            size: size(picture.area),
        };
        let depth = canvas.depth_of(picture.storage);
        let Some(sprite) = self.reserve(key, depth) else {
            return Ok(None);
        };
        let before = *sprite;
        let rows = rows.min((key.size.height - sprite.rows).into()) as u16;
        let skipped = u32::from(sprite.rows) * u32::from(picture.stride) * depth.bytes();
        let to = sprite.surface.at(Point::new(0, sprite.rows));
        let (address, size) = (picture.address + skipped, Size::new(key.size.width, rows));
        canvas.hardware.load(address, picture.stride, to, size)?;
        sprite.rows += rows;
        Ok(Some(before))
    }

    /// Draws a picture, and keeps it if there is room.
    pub(crate) fn draw<B: Board>(&mut self, canvas: &mut Canvas<B>, picture: Picture) -> Result {
        let (part, whole) = (canvas.visible(picture.area), picture.area);
        if part.is_empty() {
            return Ok(());
        }
        // Nobody should wait for much that is not seen, such as the rest of a menu's strip.
        let unseen = whole.width * whole.height - part.width * part.height;
        let rows = if unseen > MOST_UNSEEN {
            0
        } else {
            whole.height
        };
        match self.load(canvas, picture, rows)? {
            Some(sprite) if i32::from(sprite.rows) + rows >= whole.height => {
                sprite.paste(canvas, whole, picture.storage)
            }
            _ => canvas.draw(picture),
        }
    }

    /// Loads a slice of a picture without drawing it. False if nothing was left to load.
    pub(crate) fn prepare<B: Board>(
        &mut self,
        canvas: &mut Canvas<B>,
        picture: Picture,
    ) -> Result<bool> {
        let rows = (SLICE_PIXELS / picture.area.width.max(1)).max(1);
        let before = self.load(canvas, picture, rows)?;
        Ok(before.is_some_and(|sprite| i32::from(sprite.rows) < picture.area.height))
    }
}
