//! The kinds of image.

use uarttft_image::Kind;

/// What a file turned out to be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The vendor's layout with our extension block.
    Uarttft,
    /// The vendor's layout, as its first-generation tools write it.
    Stock,
    /// A second-generation image: ours, or one of the vendor's newer editor, UI_Editor-II.
    NewerEditor,
    /// Erased flash.
    Blank,
    /// Flash whose first sector is erased, as it is until an upload has finished.
    HalfWritten,
    /// Something else.
    Unknown,
}

impl Format {
    /// Tells from the content.
    pub fn of(image: &[u8]) -> Self {
        match Kind::of(image) {
            Kind::Extended => Self::Uarttft,
            Kind::First => Self::Stock,
            Kind::Second => Self::NewerEditor,
            Kind::Blank => Self::Blank,
            Kind::HalfWritten => Self::HalfWritten,
            _ => Self::Unknown,
        }
    }
}
