//! Where the flash's contents come from.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
    sync::Arc,
    time::SystemTime,
};

use uarttft_pack::{Format, Packed, outline::Outline};

use super::Error;

/// The time and size of each file that exists.
pub(super) type Stamps = BTreeMap<PathBuf, Option<(SystemTime, u64)>>;

/// What an [`Emulator`](super::Emulator) starts with in its flash.
#[derive(Clone)]
pub struct Source {
    pub(super) name: String,
    pub(super) image: Vec<u8>,
    pub(super) path: Option<PathBuf>,
    pub(super) packing: uarttft_pack::Options,
    pub(super) stamps: Stamps,
    pub(super) outline: Option<Arc<Outline>>,
    warnings: Vec<String>,
}

impl Source {
    /// A project or an image. Saving any of its files reloads it.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open_with(path, uarttft_pack::Options::default())
    }

    /// The same, with options for the packer.
    pub fn open_with(
        path: impl AsRef<Path>,
        packing: uarttft_pack::Options,
    ) -> Result<Self, Error> {
        let path = path.as_ref();
        let source = if uarttft_pack::is_project(path) {
            Self::from_packed(uarttft_pack::pack(path, packing)?)
        } else {
            let image = uarttft_pack::load(path, packing)?;
            let doubt = (Format::of(&image) == Format::Unknown).then(|| {
                format!(
                    "{} does not look like a screen's flash image",
                    path.display()
                )
            });
            Self {
                stamps: stamp([path.into()]),
                warnings: Vec::from_iter(doubt),
                ..Self::from_image(image)
            }
        };
        Ok(Self {
            name: path.display().to_string(),
            path: Some(path.into()),
            packing,
            ..source
        })
    }

    /// The built-in project.
    pub fn demo() -> Result<Self, Error> {
        Ok(Self {
            name: "built-in demo".into(),
            ..Self::from_image(uarttft_pack::demo()?.image)
        })
    }

    /// A project that is packed already. It is not reloaded.
    pub fn from_packed(packed: Packed) -> Self {
        Self {
            name: "project".into(),
            stamps: stamp(packed.sources),
            outline: packed.outline.map(Arc::new),
            warnings: packed.warnings,
            ..Self::from_image(packed.image)
        }
    }

    /// An image in memory. An empty one is a blank flash.
    pub fn from_image(image: Vec<u8>) -> Self {
        let (packing, stamps, warnings) = Default::default();
        Self {
            name: "flash".into(),
            image,
            path: None,
            packing,
            stamps,
            outline: None,
            warnings,
        }
    }

    /// The image.
    pub fn image(&self) -> &[u8] {
        &self.image
    }

    /// Where a page project's widgets are.
    pub fn outline(&self) -> Option<&Outline> {
        self.outline.as_deref()
    }

    /// What the packer had to say about the project or the image.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

pub(super) fn stamp(files: impl IntoIterator<Item = PathBuf>) -> Stamps {
    let of = |file: &Path| {
        fs::metadata(file)
            .and_then(|about| Ok((about.modified()?, about.len())))
            .ok()
    };
    files
        .into_iter()
        .map(|file| (file.clone(), of(&file)))
        .collect()
}
