//! Project format 1 and the first generation's image.
//!
//! Packing is a pipeline of plain data, and each stage knows only the result of those before it:
//!
//! ```text
//! screen.toml --read--> model::Project --render--> render::Assets --check, write--> image
//! ```
//!
//! [`unpack`] goes the other way, through a [`reader::Reader`].

mod bitmap;
mod check;
mod colours;
pub(crate) mod controls;
mod cursor;
mod findings;
mod geometry;
mod keys;
pub(crate) mod kind;
pub(crate) mod labels;
mod model;
pub(crate) mod pieces;
mod pipeline;
mod read;
pub(crate) mod reader;
mod records;
mod render;
pub(crate) mod unpack;
mod words;
mod write;

pub(crate) use pipeline::pack;
