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

/// What [`create`] starts a project from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Template {
    /// One page with a button, a bar and a text field. Stock screens run it too.
    #[default]
    Small,
    /// The sources of [`demo`].
    Demo,
}

/// Writes a working project into a folder that is new or empty.
///
/// # Errors
/// The folder holds something, or cannot be written.
pub fn create(folder: &Path, template: Template) -> Result<(), Error> {
    Ok(files::write_folder(
        folder,
        if template == Template::Demo {
            DEMO
        } else {
            TEMPLATE
        },
    )?)
}
