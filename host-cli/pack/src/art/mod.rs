//! Ordinary artwork in, the screen's formats out. Nothing here knows the project file or the flash layout.

pub(crate) mod bdf;
pub(crate) mod cursor;
pub(crate) mod gif;
pub(crate) mod pixels;
pub(crate) mod raster;
pub(crate) mod sound;
pub(crate) mod svg;
pub(crate) mod typeface;
