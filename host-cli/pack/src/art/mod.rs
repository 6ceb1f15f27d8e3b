//! Picture files in, pixels out. Nothing here knows the project file or an image format.

pub(crate) mod gif;
mod loader;
pub(crate) mod pixels;
pub(crate) mod raster;
pub(crate) mod svg;

pub(crate) use loader::{Edits, Loader};
