//! Packing: the ways in.

use std::cell::RefCell;
use std::path::Path;

use crate::diagnostic::{Checked, Error, Span, problem};
use crate::files::{self, Files, PROJECT_FILE};
use crate::packed::{Options, Packed};
use crate::syntax::{Document, Table};
use crate::{first, limits, pages, second};

/// Packs the project in a folder. `project` may also be a `.toml` file, to use in place of `screen.toml`.
///
/// # Errors
/// The project's problems, each with its line.
pub fn pack(project: &Path, options: Options) -> Result<Packed, Error> {
    pack_folder(project, options, None)
}

/// Packs a project as if one of its TOML files held `text`, so that an editor can try a change before
/// it saves. `file` is that file's path from the project's folder.
///
/// # Errors
/// As for [`pack`].
pub fn pack_draft(
    project: &Path,
    options: Options,
    file: &str,
    text: &str,
) -> Result<Packed, Error> {
    pack_folder(project, options, Some((file, text)))
}

/// A file's name, and the text to read in its place.
type Draft<'a> = Option<(&'a str, &'a str)>;

fn pack_folder(project: &Path, options: Options, draft: Draft) -> Result<Packed, Error> {
    let file = if project.is_dir() {
        project.join(PROJECT_FILE)
    } else {
        project.to_owned()
    };
    let is_there =
        file.exists() || (project.is_dir() && files::locate(project, PROJECT_FILE).is_ok());
    if !is_project(project) || !is_there {
        let problem = problem!("{} is not a project", project.display());
        return Err(problem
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
        draft,
    )
}

/// Packs a project that is held in memory, as paths and contents. One of them is `screen.toml`.
///
/// # Errors
/// As for [`pack`].
pub fn pack_sources(sources: &[(&str, &[u8])], options: Options) -> Result<Packed, Error> {
    build(
        &Files::Memory(sources),
        PROJECT_FILE,
        PROJECT_FILE,
        options,
        None,
    )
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
fn build(
    files: &Files,
    name: &str,
    shown: &str,
    options: Options,
    draft: Draft,
) -> Result<Packed, Error> {
    let guesses = RefCell::new(Vec::new());
    let open = |name: &str, shown: &str| {
        // The file is read all the same, since it is one of the sources.
        let saved = Document::load(files, name, shown);
        match draft {
            Some((file, text)) if file == name => Document::parse(shown, text.to_owned()),
            _ => saved.inspect(|it| guesses.borrow_mut().extend(it.warning.clone())),
        }
    };
    let pack = || {
        let document = open(name, shown)?;
        let root = Table::root(&document)?;
        match format(&root)? {
            _ if second::listing::is_listing(&root) => second::listing::pack(&root, files, options),
            (1, _) => first::pack(&root, files, options),
            (2, _) => pages::pack(
                &pages::Sources::load(document, name, &open)?,
                files,
                options,
            ),
            (format, span) => {
                let problem =
                    problem!("this project has format {format}, which this release does not read");
                Err(problem.advise("install a later uarttft").at(span).into())
            }
        }
    };
    // A wrong guess at an encoding may be the very cause of an error.
    let mut packed = pack().map_err(|error| error.with_warnings(guesses.take()))?;
    packed
        .warnings
        .extend(guesses.borrow().iter().map(ToString::to_string));
    packed.diagnostics.extend(guesses.take());
    packed.sources = files.opened();
    Ok(packed)
}

/// `[project] format`, and where it stands. It is read before all else, since it says what the rest means.
fn format(root: &Table) -> Checked<(u8, Span)> {
    let project = root.or("project", Table::empty())?;
    let format = project.within("format", 1..=u8::MAX, Some(1))?;
    Ok((format, project.span_of("format")))
}
