//! The page engine, where the recordings of the vendor's firmware do not reach: rules that no recording
//! shows, our differences, and hostile images.
//!
//! Each test puts its own widgets on the pages of the recordings' image, and uses that image's pictures.

mod differences;
mod entry;
mod hostile;
mod knob;
mod navigation;
mod sample;
mod support;
mod torture;
