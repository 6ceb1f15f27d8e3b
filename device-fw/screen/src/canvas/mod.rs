//! Drawing in screen coordinates: clipped, on the right page of display RAM, and without flicker.
//!
//! [`Canvas`] has the pages, the pictures and the shapes. The other modules draw on it.

mod cache;
pub(crate) mod coverage;
pub(crate) mod glyphs;
pub(crate) mod modules;
pub(crate) mod notice;
mod overlay;
mod photo;
mod picture;
mod pictures;
pub(crate) mod smooth;
pub(crate) mod sprites;
pub(crate) mod stencil;
mod strokes;
mod surface;

pub(crate) use picture::Picture;
pub(crate) use strokes::Paint;
pub(crate) use surface::{Base, Canvas, Strokes};
