//! Where the flash's contents come from, and reloading them when their files are saved.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
    thread::sleep,
    time::{Duration, SystemTime},
};

use uarttft_pack::Format;

use super::{Error, Notice, hub::Hub};

/// Files are looked at, and not subscribed to: that also works on network drives and in containers, and
/// whichever way an editor saves.
const LOOK_INTERVAL: Duration = Duration::from_millis(100);
/// A file must stay as it is for this long, since saving can take several writes.
const SETTLE_TIME: Duration = Duration::from_millis(40);
/// The most files to look at in a folder whose project does not pack.
const MAX_FILES: usize = 5000;

/// The time and size of each file that exists.
type Stamps = BTreeMap<PathBuf, Option<(SystemTime, u64)>>;

/// What an [`Emulator`](super::Emulator) starts with in its flash.
#[derive(Clone)]
pub struct Source {
    pub(super) name: String,
    pub(super) image: Vec<u8>,
    pub(super) path: Option<PathBuf>,
    packing: uarttft_pack::Options,
    stamps: Stamps,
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
        let (image, files, warnings) = if uarttft_pack::is_project(path) {
            let packed = uarttft_pack::pack(path, packing)?;
            (packed.image, packed.sources, packed.warnings)
        } else {
            let image = uarttft_pack::load(path, packing)?;
            let doubt = match Format::of(&image) {
                Format::NewerEditor => {
                    Some("is an image of the vendor's newer editor, which our firmware cannot run")
                }
                Format::Unknown => Some("does not look like a screen's flash image"),
                _ => None,
            };
            (
                image,
                vec![path.into()],
                Vec::from_iter(doubt.map(|doubt| format!("{} {doubt}", path.display()))),
            )
        };
        Ok(Self {
            name: path.display().to_string(),
            image,
            path: Some(path.into()),
            packing,
            stamps: stamp(files),
            warnings,
        })
    }

    /// The built-in project.
    pub fn demo() -> Result<Self, Error> {
        Ok(Self {
            name: "built-in demo".into(),
            ..Self::from_image(uarttft_pack::demo()?.image)
        })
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
            warnings,
        }
    }

    /// The image.
    pub fn image(&self) -> &[u8] {
        &self.image
    }

    /// What the packer had to say about the project or the image.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Reloads the screen whenever a file changes, until the hub stops.
    pub(super) fn follow(self, hub: &Hub) {
        let Self {
            path: Some(path),
            packing,
            mut stamps,
            ..
        } = self
        else {
            return;
        };
        let mut is_broken = false;
        while !hub.is_stopping() {
            sleep(LOOK_INTERVAL);
            // What mends a mistake may be a file that no pack has read yet.
            let look = |is_broken: bool| {
                stamp(
                    stamps
                        .keys()
                        .cloned()
                        .chain(is_broken.then(|| files_near(&path)).into_iter().flatten()),
                )
            };
            if look(is_broken) == stamps {
                continue;
            }
            sleep(SETTLE_TIME);
            // Taken before packing, so that a save during it is seen next time.
            let before = look(true);
            let opened = Self::open_with(&path, packing);
            is_broken = opened.is_err();
            stamps = match opened {
                Ok(source) => {
                    reload(hub, &source);
                    let earliest = |(file, after)| {
                        (
                            PathBuf::clone(&file),
                            before.get(&file).copied().unwrap_or(after),
                        )
                    };
                    source.stamps.into_iter().map(earliest).collect()
                }
                Err(mistake) => {
                    show(hub, &mistake.to_string());
                    before
                }
            };
        }
    }
}

fn reload(hub: &Hub, source: &Source) {
    hub.act(|bench| {
        bench.note("reloaded");
        source
            .warnings
            .iter()
            .for_each(|warning| bench.note(&format!("warning: {warning}")));
        bench.mistake = None;
        bench.load(&source.image);
        bench.notify(Notice::Reloaded {
            warnings: source.warnings.clone(),
        });
    });
}

fn show(hub: &Hub, mistake: &str) {
    hub.act(|bench| {
        if bench.mistake.replace(mistake.into()).as_deref() != Some(mistake) {
            bench.note("not reloaded: the project has a mistake");
            bench.notify(Notice::Mistake(mistake.into()));
        }
    });
}

fn stamp(files: impl IntoIterator<Item = PathBuf>) -> Stamps {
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

/// What a project's folder holds, nearest first, but for hidden files.
fn files_near(path: &Path) -> Vec<PathBuf> {
    let full = path
        .canonicalize()
        .ok()
        .filter(|_| uarttft_pack::is_project(path));
    let mut found = Vec::from_iter(
        full.and_then(|full| Some(full.ancestors().find(|path| path.is_dir())?.to_owned())),
    );
    let mut next = 0;
    while let Some(folder) = found.get(next).filter(|_| found.len() < MAX_FILES) {
        let entries = fs::read_dir(folder)
            .into_iter()
            .flatten()
            .flatten()
            .take(MAX_FILES);
        found.extend(
            entries
                .filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
                .map(|entry| entry.path()),
        );
        next += 1;
    }
    found
}
