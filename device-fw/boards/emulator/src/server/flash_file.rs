//! Keeps the flash in a file.

use std::{
    fs::{File, TryLockError},
    io::{self, Read, Seek, SeekFrom, Write},
    ops::Range,
    path::{Path, PathBuf},
};

use uarttft_image::extension::Header;

use super::Error;
use crate::NorFlash;

/// The file holds the flash from address 0. What lies beyond its end is erased.
#[derive(Debug)]
pub(super) struct FlashFile {
    path: PathBuf,
    file: File,
    length: u32,
}

impl FlashFile {
    /// Opens the file, which starts as `image` if it is missing, and returns the flash that it holds.
    pub(super) fn open(path: &Path, image: &[u8]) -> Result<(Self, NorFlash), Error> {
        let failed = |cause| Error::FlashFile {
            path: path.into(),
            cause,
        };
        if !path.exists() {
            uarttft_pack::save(path, image)?;
        } else if !path.is_file() {
            return Err(failed(io::Error::other("it is not an ordinary file")));
        }
        let mut file = File::options()
            .read(true)
            .write(true)
            .open(path)
            .map_err(failed)?;
        // On Windows a lock would keep readers out too.
        if cfg!(unix) && matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
            return Err(failed(io::Error::other("another emulator is using it")));
        }
        if file.metadata().map_err(failed)?.len() > Header::MAX_LENGTH.into() {
            return Err(failed(io::Error::other(format!(
                "no flash holds over {} MiB",
                Header::MAX_LENGTH >> 20
            ))));
        }
        let mut contents = Vec::new();
        file.read_to_end(&mut contents).map_err(failed)?;
        Ok((
            Self {
                path: path.into(),
                file,
                length: contents.len() as u32,
            },
            NorFlash::with_image(&contents),
        ))
    }

    /// Copies a range of the flash to the file. Once that is done it outlives the process.
    pub(super) fn store(&mut self, flash: &NorFlash, range: Range<u32>) -> Result<(), Error> {
        // A hole would read as zeros, and not as erased.
        let start = range.start.min(self.length);
        let mut bytes = vec![0; (range.end - start) as usize];
        flash.peek(start, &mut bytes);
        self.length = self.length.max(range.end);
        let written = self
            .file
            .seek(SeekFrom::Start(start.into()))
            .and_then(|_| self.file.write_all(&bytes));
        written.map_err(|cause| Error::FlashFile {
            path: self.path.clone(),
            cause,
        })
    }
}
