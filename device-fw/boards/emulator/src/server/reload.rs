//! Reloads the screen when the files of its project are saved.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    thread::sleep,
    time::Duration,
};

use super::{
    Notice, Source,
    hub::Hub,
    source::{Stamps, stamp},
};

/// Files are looked at, and not subscribed to: that also works on network drives and in containers, and
/// whichever way an editor saves.
const LOOK_INTERVAL: Duration = Duration::from_millis(100);
/// A file must stay as it is for this long, since saving can take several writes.
const SETTLE_TIME: Duration = Duration::from_millis(40);
/// The most files to look at in a folder whose project does not pack.
const MAX_FILES: usize = 5000;

/// A project or an image on disk.
pub(super) struct Watched {
    pub(super) path: PathBuf,
    pub(super) packing: uarttft_pack::Options,
    seen: Mutex<Seen>,
}

/// The files as they were at the last attempt to pack.
pub(super) struct Seen {
    pub(super) stamps: Stamps,
    is_broken: bool,
}

impl Watched {
    /// `None` for a source that has no file.
    pub(super) fn new(source: &Source) -> Option<Self> {
        Some(Self {
            path: source.path.clone()?,
            packing: source.packing,
            seen: Mutex::new(Seen {
                stamps: source.stamps.clone(),
                is_broken: false,
            }),
        })
    }

    /// Holds reloading back for as long as the guard lives.
    pub(super) fn lock(&self) -> MutexGuard<'_, Seen> {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Reloads the screen whenever a file changes, until the hub stops.
    pub(super) fn follow(&self, hub: &Hub) {
        while !hub.is_stopping() {
            sleep(LOOK_INTERVAL);
            self.reload_if_changed(&mut self.lock(), hub);
        }
    }

    fn reload_if_changed(&self, seen: &mut Seen, hub: &Hub) {
        // What mends a broken project may be a file that no pack has read yet.
        let look = |widely: bool| {
            let others = widely.then(|| files_near(&self.path)).into_iter().flatten();
            stamp(seen.stamps.keys().cloned().chain(others))
        };
        if look(seen.is_broken) == seen.stamps {
            return;
        }
        sleep(SETTLE_TIME);
        // Taken before packing, so that a save during it is seen next time.
        seen.stamps = look(true);
        match Source::open_with(&self.path, self.packing) {
            Ok(source) => seen.load(hub, source),
            Err(error) => {
                seen.is_broken = true;
                show_error(hub, &error.to_string());
            }
        }
    }
}

impl Seen {
    /// Restarts the screen with a source, and from now on watches only its files.
    pub(super) fn load(&mut self, hub: &Hub, mut source: Source) {
        for (file, stamp) in &mut source.stamps {
            *stamp = self.stamps.get(file).copied().unwrap_or(*stamp);
        }
        (self.stamps, self.is_broken) = (source.stamps.clone(), false);
        let warnings = source.warnings().to_vec();
        hub.act(|state| {
            state.note("reloaded");
            for warning in &warnings {
                state.note(&format!("warning: {warning}"));
            }
            state.load(Arc::new(source));
            state.notify(Notice::Reloaded { warnings });
        });
    }
}

fn show_error(hub: &Hub, error: &str) {
    hub.act(|state| {
        if state.pack_error.replace(error.into()).as_deref() != Some(error) {
            state.note("not reloaded: the project has a mistake");
            state.notify(Notice::Mistake(error.into()));
        }
    });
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
