//! Pictures as the project describes them.

use uarttft_image::{Point, Storage};

use crate::art::Edits;
use crate::diagnostic::Span;
use crate::first::kind::Id;

#[derive(Clone)]
pub(crate) struct Artwork {
    pub(crate) recipe: Recipe,
    pub(crate) span: Span,
}

/// All that a picture's pixels depend on, but for its place.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Recipe {
    /// Without one, the picture is just its background.
    pub(crate) file: Option<String>,
    pub(crate) edits: Edits,
    /// Without one, the picture's transparency decides.
    pub(crate) storage: Option<Storage>,
    pub(crate) background: Option<Background>,
    /// Without one, the project's setting holds.
    pub(crate) dither: Option<bool>,
}

impl Artwork {
    pub(crate) fn stored_as(&self, storage: Storage) -> Self {
        let mut artwork = self.clone();
        artwork.recipe.storage = Some(storage);
        artwork
    }
}

/// What is put behind a picture when it is packed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Background {
    Colour([u8; 3]),
    Picture(Id),
}

/// A picture and its top left corner.
pub(crate) struct Layer {
    pub(crate) artwork: Artwork,
    pub(crate) at: Point,
}

/// A picture entry that a widget redraws, such as a knob or a dial.
pub(crate) enum Part {
    /// One that has a table of its own.
    Entry(Id),
    /// One that the widget describes, and that is added under `id`. It is centred on the widget
    /// unless it has a `corner`.
    Inline {
        id: Id,
        artwork: Artwork,
        corner: Option<Point>,
    },
}

impl Part {
    pub(crate) fn id(&self) -> Id {
        let (Self::Entry(id) | Self::Inline { id, .. }) = self;
        *id
    }
}
