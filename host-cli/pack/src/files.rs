//! The only door to a project's files, and the atomic way out.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use unicode_normalization::UnicodeNormalization;

use crate::diagnostic::{Checked, Diagnostic, nearest, problem};
use crate::limits::{self, Bytes};
use crate::text;

/// The name of a project's main file.
pub(crate) const PROJECT_FILE: &str = "screen.toml";

/// Where a project's files are.
pub(crate) enum Files<'a> {
    /// `root` is canonical.
    Folder {
        root: PathBuf,
        allow_outside: bool,
        opened: Mutex<BTreeSet<PathBuf>>,
    },
    Memory(&'a [(&'a str, &'a [u8])]),
}

impl<'a> Files<'a> {
    pub(crate) fn folder(path: &Path, allow_outside: bool) -> Checked<Self> {
        let root = path
            .canonicalize()
            .map_err(|cause| Diagnostic::io("open", path, &cause))?;
        Ok(Self::Folder {
            root,
            allow_outside,
            opened: Mutex::default(),
        })
    }

    /// The files on disk that have been read.
    pub(crate) fn opened(&self) -> Vec<PathBuf> {
        match self {
            Self::Folder { opened, .. } => opened
                .lock()
                .iter()
                .flat_map(|opened| opened.iter().cloned())
                .collect(),
            Self::Memory(_) => Vec::new(),
        }
    }

    /// Reads a text file in any common encoding, with a warning if that was a close guess. Messages
    /// call it `shown`.
    pub(crate) fn text(&self, name: &str, shown: &str) -> Checked<(String, Option<Diagnostic>)> {
        let bytes = self.read(name, limits::PROJECT_FILE)?;
        let (text, warning) = text::read(&bytes).map_err(|problem| problem.about(shown))?;
        Ok((text, warning.map(|warning| warning.about(shown))))
    }

    /// Reads a file of at most `limit` bytes. Either kind of slash and any letter case will do, so that
    /// a project made on Windows packs everywhere.
    pub(crate) fn read(&self, name: &str, limit: usize) -> Checked<Cow<'a, [u8]>> {
        let name = &name.replace('\\', "/");
        match self {
            Self::Memory(files) => {
                let wanted = inside(name).ok_or_else(|| outside(name))?;
                let exact = files.iter().find(|(path, _)| *path == wanted);
                let found =
                    exact.or_else(|| files.iter().find(|(path, _)| is_same_name(path, &wanted)));
                let (_, bytes) =
                    found.ok_or_else(|| missing(name, files.iter().map(|(path, _)| *path)))?;
                within(name, bytes.len() as u64, limit)?;
                Ok(Cow::Borrowed(bytes))
            }
            Self::Folder {
                root,
                allow_outside,
                opened,
            } => {
                // Judged by the spelling first, so that an error does not tell what exists out there.
                if !allow_outside && inside(name).is_none() {
                    return Err(outside(name));
                }
                let path = locate(root, name)?;
                if !allow_outside && !path.starts_with(root) {
                    return Err(outside(name));
                }
                if let Ok(mut opened) = opened.lock() {
                    opened.insert(path.clone());
                    // Pointing a link elsewhere changes the project too.
                    opened.extend(Some(root.join(name)).filter(|named| named.is_symlink()));
                }
                read_file(&path, name, limit).map(Cow::Owned)
            }
        }
    }
}

/// Windows ignores letter case, and macOS stores an accent apart from its letter.
fn is_same_name(one: &str, other: &str) -> bool {
    one.to_lowercase().nfc().eq(other.to_lowercase().nfc())
}

/// `name` without `.` and `..`, or `None` if it leaves the folder.
fn inside(name: &str) -> Option<String> {
    if name.starts_with('/') || name.as_bytes().get(1) == Some(&b':') {
        return None;
    }
    let mut parts = Vec::new();
    for part in name.split('/') {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()?),
            _ => parts.push(part),
        }
    }
    Some(parts.join("/"))
}

/// The real path of `name`, with links followed.
pub(crate) fn locate(root: &Path, name: &str) -> Checked<PathBuf> {
    if let Ok(path) = root.join(name).canonicalize() {
        return Ok(path);
    }
    let mut path = root.to_owned();
    for part in name.split('/') {
        if !path.join(part).exists() {
            let listing = fs::read_dir(&path).into_iter().flatten().flatten();
            let mut names: Vec<_> = listing
                .filter_map(|entry| entry.file_name().into_string().ok())
                .collect();
            names.sort();
            if let Some(found) = names.iter().find(|found| is_same_name(found, part)) {
                path.push(found);
                continue;
            }
            let ours = path.canonicalize().is_ok_and(|real| real.starts_with(root));
            let near = nearest(part, names.iter().map(String::as_str)).filter(|_| ours);
            return Err(missing(
                name,
                near.map(|near| name.replacen(part, near, 1))
                    .as_deref()
                    .into_iter(),
            ));
        }
        path.push(part);
    }
    path.canonicalize()
        .map_err(|cause| problem!("cannot open `{name}`: {cause}"))
}

/// Reads a regular file, which messages call `name`. A pipe or a device might never end.
pub(crate) fn read_file(path: &Path, name: &str, limit: usize) -> Checked<Vec<u8>> {
    let failed = |cause: io::Error| problem!("cannot read `{name}`: {cause}");
    let metadata = fs::metadata(path).map_err(failed)?;
    if !metadata.is_file() {
        return Err(problem!("`{name}` is not an ordinary file"));
    }
    within(name, metadata.len(), limit)?;
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    fs::File::open(path)
        .and_then(|file| file.take(limit as u64).read_to_end(&mut bytes))
        .map_err(failed)?;
    Ok(bytes)
}

fn within(name: &str, size: u64, limit: usize) -> Checked<()> {
    if size > limit as u64 {
        return Err(problem!(
            "`{name}` is too large: {}, and the limit is {}",
            Bytes(size),
            Bytes(limit as u64)
        ));
    }
    Ok(())
}

fn outside(name: &str) -> Diagnostic {
    problem!("`{name}` is outside the project's folder").advise(
        "copy it into the folder or, if you trust this project, pack it with --allow-outside",
    )
}

fn missing<'a>(name: &str, existing: impl Iterator<Item = &'a str>) -> Diagnostic {
    problem!("the file `{name}` does not exist").advise(match nearest(name, existing) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => "paths start at the folder that holds screen.toml".to_owned(),
    })
}

/// Replaces the file at `path` in one step, so that a failure or a crash leaves the old one whole.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> Checked<()> {
    let write = || {
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let old = fs::metadata(&target).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            // Renaming over a device such as /dev/null would destroy it.
            return fs::write(&target, bytes);
        }
        let folder = target
            .parent()
            .filter(|parent| *parent != "")
            .unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        let mut file =
            tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
        file.write_all(bytes)?;
        if let Some(old) = old {
            file.as_file().set_permissions(old.permissions())?;
        }
        file.as_file().sync_all()?;
        file.persist(&target)
            .map(drop)
            .map_err(|failure| failure.error)
    };
    write().map_err(|cause| Diagnostic::io("write", path, &cause))
}

/// Fills a folder that is new or empty, so that nobody's work is overwritten.
pub(crate) fn write_folder<N: AsRef<Path>, B: AsRef<[u8]>>(
    folder: &Path,
    files: &[(N, B)],
) -> Checked<()> {
    let is_work = |entry: fs::DirEntry| !entry.file_name().to_string_lossy().starts_with('.');
    if fs::read_dir(folder).is_ok_and(|listing| listing.flatten().any(is_work)) {
        return Err(problem!("{} is not empty", folder.display()).advise("name a new folder"));
    }
    for (name, bytes) in files {
        let path = folder.join(name);
        let written = fs::create_dir_all(path.parent().unwrap_or(folder))
            .and_then(|()| fs::write(&path, bytes));
        written.map_err(|cause| Diagnostic::io("write", &path, &cause))?;
    }
    Ok(())
}
