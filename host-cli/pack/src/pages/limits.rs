//! The limits of a page project, which `specs/page-project.md` states.

/// The TOML files of a project.
pub(super) const FILES: usize = 64;
pub(super) const LANGUAGES: usize = 32;
pub(super) const VARIABLES: usize = 4096;
pub(super) const PAGES: usize = 1000;
pub(super) const POPUPS: usize = 100;
/// The widgets of one page, with containers and all that it includes.
pub(super) const WIDGETS: usize = 400;
/// Containers and parts inside one another.
pub(super) const DEPTH: usize = 12;
/// The values of a variable that each have a text or a picture.
pub(super) const CHOICES: usize = 256;
/// The characters of a label, and of a text variable.
pub(super) const TEXT: usize = 1000;
/// Any length in pixels.
pub(super) const SIDE: i32 = 2048;
/// The missing translations that are named, and the other warnings.
pub(super) const WARNINGS: usize = 500;
