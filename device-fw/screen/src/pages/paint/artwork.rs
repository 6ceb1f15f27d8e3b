//! Finding the image's pictures and fonts by number.
//!
//! A number that names nothing, or something outside the flash, finds `None`: nothing is drawn for it.

use heapless::Vec;
use uarttft_image::{
    Storage,
    second::{self, Directory, Font, Frame, PixelFormat, Record, Span, Table},
};

use super::{Turn, lists::Lists};
use crate::{
    board::Board,
    canvas::{Picture, sprites::Sprites},
    storage::Hardware,
    util::{
        fault::{Fault, Result},
        geometry::Rect,
    },
};

/// The controller's coordinates have 13 bits, and a row may be padded by three pixels.
const LONGEST_SIDE: u16 = 0x1FFC;
/// Reading an entry from flash takes longer than drawing a small icon.
const KEPT_ICONS: usize = 128;
const KEPT_FONTS: usize = 6;
const KEPT_AREAS: usize = 48;

/// What a page is drawn on.
#[derive(Clone, Copy)]
pub(in crate::pages) enum Background {
    Plain(second::Colour),
    Picture(Picture),
}

/// The image's tables, and what has been fetched from them.
pub(in crate::pages) struct Artwork {
    pub directory: Directory,
    pub is_deep: bool,
    pub turn: Turn,
    /// Chooses the bank of icons.
    pub language: u16,
    pub sprites: Sprites,
    pub lists: Lists,
    /// While a page opens, what has been drawn on it so far.
    pub(super) drawn: Option<Vec<Rect, KEPT_AREAS>>,
    /// Entries of the icon table, with their places in it. Each has one slot, by that place.
    icons: [Option<(u32, second::Picture)>; KEPT_ICONS],
    fonts: Vec<(u8, u32, Font), KEPT_FONTS>,
}

/// Reads entry `index` of a table.
pub(in crate::pages) fn entry<R: Record, B: Board>(
    flash: &mut Hardware<B>,
    table: Table,
    index: u32,
) -> Result<Option<R>> {
    if index >= table.count {
        return Ok(None);
    }
    found(R::load_nth(flash, table.address, index))
}

/// Only a flash that does not answer is an error.
fn found<T>(read: core::result::Result<T, uarttft_image::Error>) -> Result<Option<T>> {
    match read.map_err(Fault::from) {
        Err(Fault::Hardware) => Err(Fault::Hardware),
        other => Ok(other.ok()),
    }
}

impl Artwork {
    pub(in crate::pages) const fn new() -> Self {
        Self {
            directory: Directory::ZERO,
            is_deep: false,
            turn: Turn::None,
            language: 0,
            sprites: Sprites::new(),
            lists: Lists::new(),
            drawn: None,
            icons: [None; KEPT_ICONS],
            fonts: Vec::new(),
        }
    }

    /// Drops what has been fetched, because the flash has changed.
    pub(in crate::pages) fn forget(&mut self) {
        self.icons.fill(None);
        self.fonts.clear();
        self.sprites.forget();
        self.lists.forget();
    }

    /// Whether more can be fetched without dropping what has been.
    pub(in crate::pages) fn has_room(&self) -> bool {
        self.lists.has_room() && self.sprites.has_room()
    }

    pub(in crate::pages) fn has_page(&self, page: u16) -> bool {
        page != second::NONE && u32::from(page) < self.directory.backgrounds.count
    }

    pub(super) fn icon<B: Board>(
        &mut self,
        flash: &mut Hardware<B>,
        number: u16,
    ) -> Result<Option<Picture>> {
        let Table { address, count } = self.directory.icons;
        if number == second::NONE || u32::from(number) >= count {
            return Ok(None);
        }
        let bank = count.wrapping_mul(self.language.into());
        let index = bank.wrapping_add(number.into());
        let slot = &mut self.icons[index as usize % KEPT_ICONS];
        if slot.is_none_or(|(kept, _)| kept != index) {
            *slot = found(Record::load_nth(flash, address, index))?.map(|entry| (index, entry));
        }
        Ok((*slot).and_then(|(_, entry)| self.picture(flash, entry)))
    }

    pub(super) fn background<B: Board>(
        &self,
        flash: &mut Hardware<B>,
        page: u16,
    ) -> Result<Option<Background>> {
        let stored: Option<second::Picture> =
            entry(flash, self.directory.backgrounds, page.into())?;
        Ok(stored.and_then(|stored| match stored.pixel_format()? {
            PixelFormat::Plain => Some(Background::Plain(stored.colour())),
            _ => self.picture(flash, stored).map(Background::Picture),
        }))
    }

    /// The frames of an animation.
    pub(in crate::pages) fn frames<B: Board>(
        &self,
        flash: &mut Hardware<B>,
        animation: u16,
    ) -> Result<Table> {
        Ok(entry(flash, self.directory.animations, animation.into())?.unwrap_or_default())
    }

    /// A frame has the size that its widget gives it.
    pub(in crate::pages) fn frame<B: Board>(
        &self,
        flash: &mut Hardware<B>,
        frames: Table,
        index: u32,
        (width, height): (u16, u16),
    ) -> Result<Option<Picture>> {
        Ok(entry(flash, frames, index)?.and_then(|frame: Frame| {
            let stored = second::Picture {
                width,
                height,
                // The vendor's firmware does not read it, so 0 does not mean absent here.
                size: second::U24(frame.size.0.max(1)),
                ..frame.picture()
            };
            self.picture(flash, stored)
        }))
    }

    /// A font's address and head.
    pub(super) fn font<B: Board>(
        &mut self,
        flash: &mut Hardware<B>,
        number: u8,
    ) -> Result<Option<(u32, Font)>> {
        if let Some(&(_, address, font)) = self.fonts.iter().find(|kept| kept.0 == number) {
            return Ok(Some((address, font)));
        }
        let Some(Span { address, .. }) = entry(flash, self.directory.fonts, number.into())? else {
            return Ok(None);
        };
        let Some(font) = found(Font::load(flash, address))? else {
            return Ok(None);
        };
        if self.fonts.is_full() {
            self.fonts.clear();
        }
        _ = self.fonts.push((number, address, font));
        Ok(Some((address, font)))
    }

    /// Places a stored picture at the top left of the screen.
    fn picture<B: Board>(&self, flash: &Hardware<B>, stored: second::Picture) -> Option<Picture> {
        let format = stored.pixel_format()?;
        let storage = match format {
            PixelFormat::Opaque => Storage::Opaque,
            PixelFormat::Keyed => Storage::Keyed,
            PixelFormat::Alpha => Storage::Alpha,
            PixelFormat::Plain => return None,
        };
        let sides = 1..=LONGEST_SIDE;
        if !sides.contains(&stored.width) || !sides.contains(&stored.height) {
            return None;
        }
        let stride = stored.stride(self.is_deep);
        let bytes = stride * u32::from(stored.height) * format.bytes_per_pixel(self.is_deep);
        flash.check_range(stored.address, bytes).ok()?;
        let area = Rect::new(0, 0, stored.width.into(), stored.height.into());
        Some(Picture {
            stride: stride as u16,
            ..Picture::new(stored.address, area, storage)
        })
    }
}
