//! Finds the project that gives names and text encodings.

use std::{
    path::{Path, PathBuf},
    sync::{Arc, LazyLock},
};

use uarttft::{
    Manifest,
    text::{Project, Subject},
};
pub(crate) use uarttft_pack::Options as Packing;

use crate::{
    failure::{Failure, Result},
    output,
};

/// The project that was named, or else the emulator's, or else the one in this folder.
pub(crate) fn at_hand(
    named: Option<&Path>,
    emulated: Option<Option<PathBuf>>,
    packing: Packing,
) -> Result<Option<Arc<dyn Project>>> {
    if let Some(path) = named {
        return Ok(Some(Arc::new(Manifest::of(&load(path, packing)?))));
    }
    let Some(source) =
        emulated.or_else(|| Path::new("screen.toml").is_file().then(|| Some(".".into())))
    else {
        return Ok(None);
    };
    Ok(Some(Arc::new(OnDemand(LazyLock::new(move || {
        let image = source.map_or_else(
            || {
                uarttft_pack::demo()
                    .map(|demo| demo.image)
                    .map_err(Failure::input)
            },
            |path| load(&path, packing),
        );
        image.map(|image| Manifest::of(&image)).unwrap_or_else(|_| {
            output::note(
                "warning: the project does not pack, so its names and text encodings are unknown",
            );
            Manifest::default()
        })
    })))))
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
