//! The page engine: the tenant that runs second-generation images. `specs/page-engine.md` says what it does.
//!
//! - [`engine`] takes ticks and writes, and [`navigation`] opens pages, pop-ups and keypads.
//! - [`display`] has the widgets that show variables, and [`sheet`] knows which of them are out of date.
//! - [`touch`] and [`keypad`] have the widgets that change variables.
//! - [`paint`] draws the image's pictures and fonts for all of them.
//! - [`saved`] and [`idle`] do what the vendor's firmware cannot, as the image's block asks.

mod context;
mod display;
mod engine;
mod idle;
mod integer;
mod keypad;
mod navigation;
mod paint;
mod preload;
mod records;
mod saved;
mod setup;
mod sheet;
mod touch;

pub(crate) use engine::Engine;
pub(crate) use setup::setup;
