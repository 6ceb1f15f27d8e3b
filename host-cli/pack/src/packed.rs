//! What goes into packing and what comes out, whatever the project's format.

use std::path::{Path, PathBuf};

use crate::diagnostic::{Diagnostic, Error};
use crate::files;
use crate::outline::Outline;

/// How to pack.
#[derive(Debug, Clone, Copy, Default)]
pub struct Options {
    pub(crate) stock: bool,
    pub(crate) allow_outside: bool,
}

impl Options {
    /// Refuses whatever the vendor's firmware cannot run.
    #[must_use]
    pub fn stock(self, stock: bool) -> Self {
        Self { stock, ..self }
    }

    /// Lets the project read files outside its folder. Only for a project that you trust: what it reads
    /// ends up in the image.
    #[must_use]
    pub fn allow_outside(self, allow_outside: bool) -> Self {
        Self {
            allow_outside,
            ..self
        }
    }
}

/// A packed project.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Packed {
    /// The flash image. The same sources always give the same bytes.
    pub image: Vec<u8>,
    /// The size of the flash chip that the project names.
    pub flash_size: u32,
    /// What may not be as the author meant, a line each.
    pub warnings: Vec<String>,
    /// The same warnings in their parts, for a program that shows them in its own way.
    pub diagnostics: Vec<Diagnostic>,
    /// The files on disk that it was made from.
    pub sources: Vec<PathBuf>,
    /// Where the pages and widgets of a page project are. Other projects have none.
    pub outline: Option<Outline>,
}

impl Packed {
    /// The result of a pipeline. Its `sources` are filled in afterwards.
    pub(crate) fn new(image: Vec<u8>, flash_size: u32, warnings: Vec<Diagnostic>) -> Self {
        Self {
            image,
            flash_size,
            warnings: warnings.iter().map(Diagnostic::to_string).collect(),
            diagnostics: warnings,
            sources: Vec::new(),
            outline: None,
        }
    }
}

/// A project made from an image.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Unpacked {
    /// Each file's path and content. `screen.toml` is the first.
    pub files: Vec<(String, Vec<u8>)>,
    /// What could not be carried over, a line each. They also stand at the top of `screen.toml`.
    pub lost: Vec<String>,
}

impl Unpacked {
    /// Writes the project into a folder that is new or empty.
    ///
    /// # Errors
    /// The folder holds something, or cannot be written.
    pub fn write(&self, folder: &Path) -> Result<(), Error> {
        Ok(files::write_folder(folder, &self.files)?)
    }

    /// The files as [`pack_sources`](crate::pack_sources) takes them.
    pub fn sources(&self) -> Vec<(&str, &[u8])> {
        self.files
            .iter()
            .map(|(name, content)| (name.as_str(), content.as_slice()))
            .collect()
    }
}
