//! Finds the project that gives names and text encodings.

use std::{
    path::{Path, PathBuf},
    sync::{Arc, LazyLock},
};

use uarttft::{
    Manifest,
    protocol::text_file,
    text::{Project, Subject},
};
use uarttft_image::manifest::Link;
pub(crate) use uarttft_pack::Options as Packing;

use crate::{
    failure::{Failure, Result},
    output,
};

const PROJECT_FILE: &str = "screen.toml";

/// A source of names, and the settings that it gives the line.
pub(crate) type AtHand = (Arc<dyn Project>, Option<Link>);

/// The project that was named, or else the emulator's, or else the one in this folder.
pub(crate) fn at_hand(
    named: Option<&Path>,
    emulated: Option<Option<PathBuf>>,
    packing: Packing,
) -> Result<Option<AtHand>> {
    if let Some(path) = named {
        let manifest = Manifest::of(&load(path, packing)?);
        let link = manifest.link();
        return Ok(Some((Arc::new(manifest), link)));
    }
    let in_this_folder = || Path::new(PROJECT_FILE).is_file().then(|| Some(".".into()));
    let Some(source) = emulated.or_else(in_this_folder) else {
        return Ok(None);
    };
    let has_link = source.as_deref().is_some_and(may_set_link);
    let manifest = LazyLock::new(move || {
        let image = match source {
            Some(path) => load(&path, packing).ok(),
            None => uarttft_pack::demo().ok().map(|demo| demo.image),
        };
        image.map(|image| Manifest::of(&image)).unwrap_or_else(|| {
            output::note(
                "warning: the project does not pack, so its names, text encodings and link settings are unknown",
            );
            Manifest::default()
        })
    });
    let link = has_link.then(|| manifest.link()).flatten();
    Ok(Some((Arc::new(OnDemand(manifest)), link)))
}

/// Spares most projects from being packed for every command. One that neither says `link` nor
/// includes other files has the default settings.
fn may_set_link(source: &Path) -> bool {
    if !uarttft_pack::is_project(source) {
        return source.is_file();
    }
    let file = if source.is_dir() {
        &source.join(PROJECT_FILE)
    } else {
        source
    };
    let content = std::fs::read(file).unwrap_or_default();
    text_file::decode(&content)
        .is_ok_and(|it| it.text.contains("link") || it.text.contains("include"))
}

/// An image, or a project packed into one.
pub(crate) fn load(path: &Path, packing: Packing) -> Result<Vec<u8>> {
    uarttft_pack::load(path, packing).map_err(Failure::input)
}

/// Writes a file in one step, so that a failure leaves the old one.
pub(crate) fn save(path: &Path, content: &[u8]) -> Result {
    uarttft_pack::save(path, content).map_err(Failure::input)
}

/// Packing takes time, and most commands have neither a name nor text.
struct OnDemand<F>(LazyLock<Manifest, F>);

impl<F: FnOnce() -> Manifest + Send> Project for OnDemand<F> {
    fn names(&self, subject: Subject) -> Vec<(&str, u16)> {
        self.0.names(subject)
    }

    fn inner(&self) -> Option<&dyn Project> {
        Some(&*self.0)
    }
}
