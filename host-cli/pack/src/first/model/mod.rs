//! A project as plain, typed data. Its names are resolved and its numbers are given out, but no
//! file has been opened yet.

mod artwork;
mod entry;
mod font;
mod names;
mod origin;
mod page;

use uarttft_image::Parity;
use uarttft_image::map::Module;
use uarttft_image::page::Link;

pub(crate) use self::artwork::{Artwork, Background, Layer, Part, Recipe};
pub(crate) use self::entry::{
    Entry, Field, FieldStyle, Film, KeyPictures, KeypadGlyphs, Keys, Numeral, Step,
};
pub(crate) use self::font::{Characters, DIGITS, DigitSet, Digits, Face, Font, FontKind};
pub(crate) use self::names::Names;
pub(crate) use self::origin::{Declared, FileName, Origin};
pub(crate) use self::page::{Binding, Page, Variable, Widget, range_of};
use super::kind::Id;
use crate::panel::Panel;

pub(crate) struct Project {
    pub(crate) settings: Declared<Settings>,
    pub(crate) hardware: Declared<Hardware>,
    pub(crate) line: Declared<Line>,
    pub(crate) names: Names,
    /// The `[[font]]` tables, then the built-in fonts of fields that name none.
    pub(crate) fonts: Vec<Declared<Font>>,
    pub(crate) images: Vec<Declared<Image>>,
    pub(crate) digit_sets: Vec<Declared<DigitSet>>,
    pub(crate) variables: Vec<Declared<Variable>>,
    /// In an order in which each uses the pixels only of those before it.
    pub(crate) entries: Vec<(Id, Declared<Entry>)>,
    pub(crate) pages: Vec<Declared<Page>>,
}

/// `[project]`.
pub(crate) struct Settings {
    pub(crate) dither: bool,
    pub(crate) allow_off_screen: bool,
    pub(crate) power_on_macro: bool,
    pub(crate) svg_fonts: Vec<FileName>,
}

/// `[panel]`.
pub(crate) struct Hardware {
    pub(crate) panel: Panel,
    /// The same as the image stores it, still without the baud rate.
    pub(crate) module: Module,
}

/// `[link]`.
pub(crate) struct Line {
    pub(crate) baud: u32,
    pub(crate) parity: Parity,
    pub(crate) link: Link,
}

/// An `[[image]]`: a picture with a number, which no entry need draw.
pub(crate) struct Image {
    pub(crate) number: u16,
    /// Empty if it has none.
    pub(crate) name: String,
    pub(crate) artwork: Artwork,
}
