//! Packing: the ways in.

use std::path::{Path, PathBuf};

use toml::de::DeTable;

use crate::error::{Error, Mistake, mistake};
use crate::files::{self, Files};
use crate::syntax::Table;
use crate::{compile, layout, limits, text};

/// The name of a project's main file.
pub(crate) const PROJECT_FILE: &str = "screen.toml";

/// How to pack.
#[derive(Debug, Clone, Copy, Default)]
pub struct Options {
    stock: bool,
    allow_outside: bool,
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
    /// The files on disk that it was made from.
    pub sources: Vec<PathBuf>,
}

/// Packs the project in a folder. `project` may also be a `.toml` file, to use in place of `screen.toml`.
///
/// # Errors
/// The project's mistakes, each with its line.
pub fn pack(project: &Path, options: Options) -> Result<Packed, Error> {
    let file = if project.is_dir() {
        project.join(PROJECT_FILE)
    } else {
        project.to_owned()
    };
    let is_there =
        file.exists() || (project.is_dir() && files::locate(project, PROJECT_FILE).is_ok());
    if !is_project(project) || !is_there {
        let mistake = mistake!("{} is not a project", project.display());
        return Err(mistake
            .advise("name a folder that holds screen.toml, or make one with `uarttft new`")
            .into());
    }
    let folder = file
        .parent()
        .filter(|folder| *folder != "")
        .unwrap_or(Path::new("."));
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    build(
        &Files::folder(folder, options.allow_outside)?,
        &name,
        &file.display().to_string(),
        options,
    )
}

/// Packs a project that is held in memory, as paths and contents. One of them is `screen.toml`.
///
/// # Errors
/// As for [`pack`].
pub fn pack_sources(sources: &[(&str, &[u8])], options: Options) -> Result<Packed, Error> {
    build(&Files::Memory(sources), PROJECT_FILE, PROJECT_FILE, options)
}

/// Whether `path` means a project, as a folder or a `.toml` file does, and not an image.
pub fn is_project(path: &Path) -> bool {
    path.is_dir()
        || path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

/// The image for a `PROJECT|IMAGE` argument: a project is packed, and any other file is read as it is.
///
/// # Errors
/// As for [`pack`], or the file cannot be read or is larger than any flash.
pub fn load(path: &Path, options: Options) -> Result<Vec<u8>, Error> {
    if is_project(path) {
        return pack(path, options).map(|packed| packed.image);
    }
    Ok(files::read_file(
        path,
        &path.display().to_string(),
        limits::IMAGE_FILE,
    )?)
}

/// Writes a file in one step: whatever happens, `path` holds its old content or all of the new.
///
/// # Errors
/// The file cannot be written.
pub fn save(path: &Path, content: &[u8]) -> Result<(), Error> {
    Ok(files::write_atomically(path, content)?)
}

/// `name` is the project file within `files`, and messages call it `shown`.
fn build(files: &Files, name: &str, shown: &str, options: Options) -> Result<Packed, Error> {
    let bytes = files.read(name, limits::PROJECT_FILE)?;
    let source = text::decode(&bytes).map_err(|mistake| mistake.about(shown))?;
    let fail = |mistakes: Vec<Mistake>| Error::in_source(&mistakes, shown, &source);
    let document =
        DeTable::parse(&source).map_err(|cause| fail(vec![syntax_mistake(&cause, &source)]))?;
    let root = Table::new(document.get_ref(), 0..0).map_err(|mistake| fail(vec![mistake]))?;
    let build = compile::compile(&root, files, options.stock).map_err(fail)?;
    Ok(Packed {
        image: layout::write(&build).map_err(|mistake| fail(vec![mistake]))?,
        flash_size: build.settings.flash,
        warnings: build
            .warnings
            .iter()
            .map(|warning| warning.one_line(shown, &source))
            .collect(),
        sources: files.opened(),
    })
}

/// The parser's complaint, with advice for the slips that people make most.
fn syntax_mistake(cause: &toml::de::Error, source: &str) -> Mistake {
    let span = cause.span().unwrap_or_default();
    let start = source
        .get(..span.start)
        .and_then(|before| before.rfind('\n'))
        .map_or(0, |end| end + 1);
    let line = source[start..].lines().next().unwrap_or_default();
    let advice = if line.contains(['“', '”', '‘', '’', '，', '＝', '\u{A0}', '\u{3000}'])
    {
        "use plain ASCII quotes, commas and spaces outside text"
    } else if line.contains('\\') {
        "write paths with `/`, or in single quotes"
    } else if line
        .split_once('=')
        .is_some_and(|(_, value)| value.trim_start().starts_with('#'))
    {
        "a colour goes in quotes, as in \"#ff8000\""
    } else if line.trim_start().starts_with('[') {
        "an entry starts with two brackets, as in [[picture]], and [panel] stands once"
    } else {
        "each line is `key = value`, with text in quotes"
    };
    mistake!("this is not valid TOML: {}", cause.message())
        .advise(advice)
        .at(span)
}
