//! What rendering makes of a project.

use std::collections::BTreeMap;

use uarttft_image::page::Binding;
use uarttft_image::{Area, Size, Storage};

use super::fonts::Font;
use super::store::{BlobId, Store};
use crate::diagnostic::Span;
use crate::first::kind::Id;
use crate::first::model::Origin;

/// Everything that an image holds, short of addresses, and what the checks need to know of it.
#[derive(Default)]
pub(crate) struct Assets {
    pub(crate) store: Store,
    /// Each entry's bytes, without any length.
    pub(crate) entries: BTreeMap<Id, Vec<u8>>,
    /// Sounds and cursors.
    pub(crate) media: BTreeMap<Id, BlobId>,
    /// By their places among the project's fonts.
    pub(crate) fonts: BTreeMap<usize, Font>,
    /// Those that a field uses, in the order of their first use.
    pub(crate) stored_fonts: Vec<(usize, BlobId)>,
    pub(crate) fields: BTreeMap<Id, FieldBox>,
    /// The bindings of each page.
    pub(crate) pages: BTreeMap<u8, Vec<Binding>>,
    pub(crate) pictures: BTreeMap<Id, PictureEntry>,
    /// What each table has added, in the order of rendering.
    pub(crate) footprints: Vec<Footprint>,
}

impl Assets {
    /// The storages of those layers of a picture entry that are as large as the `panel`.
    pub(crate) fn full_screen_layers(&self, id: Id, panel: Size) -> impl Iterator<Item = Storage> {
        let layers = self.pictures.get(&id).into_iter().flatten();
        layers.filter_map(move |&(size, storage)| (size == panel).then_some(storage))
    }

    /// The font of a text field.
    pub(crate) fn font_of(&self, field: Id) -> Option<&Font> {
        match self.fields.get(&field)? {
            FieldBox::Text { font, .. } => self.fonts.get(font),
            FieldBox::Digits { .. } => None,
        }
    }
}

/// The size and the storage of each layer of a picture entry.
pub(crate) type PictureEntry = Vec<(Size, Storage)>;

/// The room that a field has.
#[derive(Clone, Copy)]
pub(crate) enum FieldBox {
    /// `zoom` widens each glyph.
    Text { font: usize, size: Size, zoom: u8 },
    /// The widths of a digit and of a point, and the pixels up to the screen's edge.
    Digits { digit: u16, point: u16, room: u16 },
}

/// What one table takes of the flash and of the screen.
pub(crate) struct Footprint {
    pub(crate) origin: Origin,
    pub(crate) bytes: u64,
    /// The rectangles that depend on a file or a font, each with the value that names it.
    pub(crate) areas: Vec<(Area, Span)>,
}
