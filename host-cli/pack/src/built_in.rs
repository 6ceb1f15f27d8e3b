//! The projects that come with the crate.

use std::path::Path;
use std::sync::OnceLock;

use crate::{Error, Options, Packed, files, pack_sources};

macro_rules! sources {
    ($folder:literal: $($name:literal),* $(,)?) => {
        &[$(($name, include_bytes!(concat!("../", $folder, "/", $name)))),*]
    };
}

const DEMO: &[(&str, &[u8])] = sources!("demo":
    "screen.toml", "chime.wav", "art/frame.svg", "art/home.svg", "art/parts.svg", "art/plant.svg",
    "art/settings.svg", "art/water.svg",
);
const TEMPLATE: &[(&str, &[u8])] = sources!("template": "screen.toml", "home.svg", "button.svg");
const PAGES_DEMO: &[(&str, &[u8])] = sources!("pages-demo": "screen.toml", "texts.csv", "test.txt");
const PAGES_TEMPLATE: &[(&str, &[u8])] = sources!("pages-template": "screen.toml", "test.txt");

/// The built-in project: a heat pump's panel of 800 x 480, with an entry 0 for every opcode.
///
/// # Errors
/// None in a release: a test packs it.
pub fn demo() -> Result<Packed, Error> {
    static PACKED: OnceLock<Result<Packed, Error>> = OnceLock::new();
    PACKED
        .get_or_init(|| pack_sources(DEMO, Options::default()))
        .clone()
}

/// The built-in page project: a charger for electric cars, in three languages, with no artwork.
///
/// # Errors
/// None in a release: a test packs it.
pub fn pages_demo() -> Result<Packed, Error> {
    static PACKED: OnceLock<Result<Packed, Error>> = OnceLock::new();
    PACKED
        .get_or_init(|| pack_sources(PAGES_DEMO, Options::default()))
        .clone()
}

/// What [`create`] starts a project from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Template {
    /// One page with a button, a bar and a text field. Stock screens run it too.
    #[default]
    Small,
    /// The sources of [`demo`].
    Demo,
    /// A page project of two pages, for second-generation screens.
    Pages,
    /// The sources of [`pages_demo`].
    PagesDemo,
}

/// Writes a working project into a folder that is new or empty.
///
/// # Errors
/// The folder holds something, or cannot be written.
pub fn create(folder: &Path, template: Template) -> Result<(), Error> {
    let sources = match template {
        Template::Small => TEMPLATE,
        Template::Demo => DEMO,
        Template::Pages => PAGES_TEMPLATE,
        Template::PagesDemo => PAGES_DEMO,
    };
    Ok(files::write_folder(folder, sources)?)
}
