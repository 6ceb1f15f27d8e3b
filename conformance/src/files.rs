//! Reads the files of a folder of cases, within a limit on their size.

use std::{
    fs,
    io::{self, Read},
    path::{Path, PathBuf},
};

use lzma_rust2::XzReader;
use uarttft_protocol::text_file::{self, Unreadable};

use crate::Error;

/// The most bytes in any file here, which is the size of the largest flash.
const MAX_FILE: u64 = 32 << 20;
const XZ_MAGIC: &[u8] = b"\xFD7zXZ\0";

fn too_large(path: &Path) -> Error {
    Error::file(path, format!("it is over {} MiB", MAX_FILE >> 20))
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>, Error> {
    match fs::metadata(path) {
        Ok(file) if !file.is_file() => Err(Error::file(path, "it is not an ordinary file")),
        Ok(file) if file.len() > MAX_FILE => Err(too_large(path)),
        _ => fs::read(path).map_err(|cause| Error::file(path, cause)),
    }
}

/// Reads a flash image, which may be compressed with xz.
pub fn read_image(path: &Path) -> Result<Vec<u8>, Error> {
    let file = read(path)?;
    if !file.starts_with(XZ_MAGIC) {
        return Ok(file);
    }
    let mut image = Vec::new();
    XzReader::new(&file[..], true)
        .take(MAX_FILE + 1)
        .read_to_end(&mut image)
        .map_err(|cause| Error::file(path, format!("it cannot be unpacked as xz: {cause}")))?;
    if image.len() as u64 > MAX_FILE {
        return Err(too_large(path));
    }
    Ok(image)
}

pub(crate) fn read_text(path: &Path) -> Result<String, Error> {
    match text_file::decode(&read(path)?) {
        Ok(decoded) => Ok(decoded.text),
        // Odd bytes do no harm in a comment, and anywhere else the parser names their line.
        Err(Unreadable::Malformed { lossy, .. }) => Ok(lossy),
        Err(cause) => Err(Error::file(path, format!("{cause}; save it as UTF-8"))),
    }
}

/// The `.case` files in a folder, in the order of their names.
pub(crate) fn list_cases(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<io::Result<Vec<_>>>()?;
    // macOS leaves a `._NAME.case` beside each file on a memory stick.
    let is_hidden = |path: &Path| {
        path.file_name()
            .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    };
    let is_case = |path: &Path| {
        path.extension()
            .is_some_and(|it| it.eq_ignore_ascii_case("case"))
    };
    paths.retain(|path| is_case(path) && !is_hidden(path));
    paths.sort();
    Ok(paths)
}
