//! The third stage: what only shows when a [`Project`](super::model::Project) and its assets are
//! seen together. The checks change nothing.

pub(super) mod edges;
mod field;
pub(super) mod firmware;
pub(super) mod room;
pub(super) mod stock;
pub(super) mod text;
