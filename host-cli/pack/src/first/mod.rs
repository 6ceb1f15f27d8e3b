//! Project format 1 and the first generation's image.

mod bitmap;
pub(crate) mod compile;
pub(crate) mod controls;
mod cursor;
pub(crate) mod kind;
pub(crate) mod labels;
mod layout;
pub(crate) mod reader;
pub(crate) mod unpack;
mod words;

use crate::diagnostic::Error;
use crate::files::Files;
use crate::packed::{Options, Packed};
use crate::syntax::Table;

/// Packs the project whose main file has the table `root`.
pub(crate) fn pack(root: &Table, files: &Files, options: Options) -> Result<Packed, Error> {
    let build = compile::compile(root, files, options.stock)?;
    let image = layout::write(&build)?;
    Ok(Packed::new(image, build.settings.flash, build.warnings))
}
