//! Emulator that runs the uarttft firmware on a model of the graphics controller.

mod board;
mod machine;

pub use lt768::Chip;
pub use lt768_model::{NorFlash, Picture};
pub use machine::{Machine, Setup};
