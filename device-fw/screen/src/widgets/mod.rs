//! The widgets of a first-generation image, one family a file.
//!
//! A widget owns its state, and borrows a [`Context`] to read its entry and to draw. It sends no frame and
//! runs no command: what the user did to it comes back as an [`Event`].

mod animation;
pub(crate) mod buttons;
pub(crate) mod catalog;
mod clocks;
mod context;
mod controls;
mod cursor;
mod event;
mod field_sizes;
pub(crate) mod fields;
pub(crate) mod indicators;
mod keypad;
mod large_text;
mod number;
mod pager;
pub(crate) mod pictures;
pub(crate) mod qr;
mod scene;
pub(crate) mod shapes;
mod sliders;
mod smooth_text;
mod store;
mod text;

pub(crate) use context::Context;
pub(crate) use event::Event;
pub(crate) use pager::Pager;
pub(crate) use scene::Scene;
pub(crate) use sliders::Knob;
pub(crate) use store::Store;
