//! Stands in for `project.rs` in a build without the packer, which handles only ready images.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use uarttft::{Manifest, text::Project};
use uarttft_image::manifest::Link;

use crate::failure::{Failure, Result};

/// The size of the largest flash that a screen can have.
const MAX_IMAGE: u64 = 256 << 20;

/// The packer's options, of which there are none here.
#[derive(Clone, Copy, Default)]
pub(crate) struct Packing(());

impl Packing {
    pub(crate) fn allow_outside(self, _: bool) -> Self {
        self
    }
}

fn no_packer(path: &Path) -> Failure {
    Failure::file(path, "this build of uarttft cannot read projects")
        .advise("install it with the feature `author`, which is on by default")
}

/// A source of names, and the settings that it gives the line.
pub(crate) type AtHand = (Arc<dyn Project>, Option<Link>);

/// The image that was named. A project would have to be packed.
pub(crate) fn at_hand(
    named: Option<&Path>,
    _emulated: Option<Option<PathBuf>>,
    packing: Packing,
) -> Result<Option<AtHand>> {
    let Some(path) = named else {
        return Ok(None);
    };
    let manifest = Manifest::of(&load(path, packing)?);
    let link = manifest.link();
    Ok(Some((Arc::new(manifest), link)))
}

/// Reads an image.
pub(crate) fn load(path: &Path, _: Packing) -> Result<Vec<u8>> {
    let file = fs::metadata(path).map_err(|cause| Failure::file(path, cause))?;
    if file.is_dir()
        || path
            .extension()
            .is_some_and(|it| it.eq_ignore_ascii_case("toml"))
    {
        Err(no_packer(path))
    } else if !file.is_file() || file.len() > MAX_IMAGE {
        Err(Failure::file(
            path,
            "this is not an image that fits a screen's flash",
        ))
    } else {
        fs::read(path).map_err(|cause| Failure::file(path, cause))
    }
}

/// Writes a file in one step, so that a failure leaves the old one.
pub(crate) fn save(path: &Path, content: &[u8]) -> Result {
    let partial = path.with_added_extension("partial");
    fs::write(&partial, content)
        .and_then(|()| fs::rename(&partial, path))
        .map_err(|cause| Failure::file(path, cause))
}
