//! The layout of a second-generation image (`UartTFT-II_Flash.bin`): pages of widgets that show and
//! change variables. It has been checked against recordings of the vendor's 2024 firmware. No image
//! from the vendor's editor was at hand, so every byte is kept as it is stored, understood or not.
//!
//! The image starts with a [`Directory`] of tables and the [`Settings`]. Each [`Page`] has a list of
//! [`display`] widgets and a list of [`touch`] widgets, which refer to pictures and fonts by number.
//! `specs/second-image.md` explains what they do.
//!
//! ```
//! use uarttft_image::second::{Touch, touch};
//!
//! // A button that reports key 7 and opens page 1.
//! let list = [0x01, 0xC0, 16, 20, 0, 20, 0, 79, 0, 49, 0, 7, 0, 255, 255, 255, 255, 1, 0];
//! let record = touch::records(&list).next().unwrap();
//! let Some(Touch::Button(button)) = record.widget() else { panic!() };
//! assert!(record.reports());
//! assert_eq!((button.area.x2, button.key, button.page), (79, 7, 1));
//! ```

#[macro_use]
mod record;

pub mod block;
mod checksum;
pub mod display;
pub mod encoder;
mod font;
pub mod limits;
mod settings;
mod tables;
pub mod touch;
mod value;

pub use checksum::{Checksums, Verdict, seal};
pub use display::Display;
pub use font::{Encoding, Font, Glyph};
pub use record::{Field, Record};
pub use settings::{BAUD_RATES, Settings};
pub use tables::{Directory, Frame, LanguageItem, Page, Picture, PixelFormat, Span, Table};
pub use touch::Touch;
pub use value::{Colour, Corners, NONE, Pair, Pairs, U24, Unit};

/// Where the header (the directory, the settings and their checksums) ends.
pub const HEADER_SIZE: u32 = 0x180;
/// The size in bytes of the initial variables, which fill addresses 0000h to 5FFFh.
pub const VARIABLES_SIZE: u32 = 0xC000;
/// Sounds are unsigned 16-bit mono at this many samples a second.
pub const SAMPLE_RATE: u32 = 22_050;
