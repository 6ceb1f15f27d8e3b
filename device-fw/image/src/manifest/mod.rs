//! What an image tells a host about itself: names, types, encodings, glyphs and link settings.
//!
//! A [`Manifest`] is a [`Project`](uarttft_protocol::text::Project), so the text form can use it.
//! It is read from anything that is
//! a [`Flash`], which lets the client read it from a screen. This module needs the feature
//! `manifest`.
//!
//! ```
//! use uarttft_image::{manifest::Manifest, second::block::*};
//! use uarttft_protocol::text::{Dialect, Hex};
//!
//! let mut image = vec![0; 0x180];
//! # image[0x90..0x94].copy_from_slice(&[0x20, 3, 0xE0, 1]);
//! # image[0xA4..0xAA].copy_from_slice(b"V2.000");
//! let mut block = Block::default();
//! block.variables.push(Variable::new("eco", 0x102, Type::Bool));
//! block.append_to(&mut image);
//!
//! let mut dialect = Dialect::default();
//! dialect.project = Some(std::sync::Arc::new(Manifest::of(&image)));
//! let frame = dialect.parse_line("set eco on")?.frames()[0].clone();
//! assert_eq!(Hex(&frame[3..8]).to_string(), "10 01 02 00 01");
//! # Ok::<(), uarttft_protocol::text::TextError>(())
//! ```

mod bindings;
mod contents;
mod fields;
mod first;
pub mod notes;
mod second;

pub use contents::{Link, Manifest};

use crate::{Error, Flash, Kind};

impl Manifest {
    /// Reads an image file. One that is damaged, or is no image, says nothing.
    pub fn of(mut image: &[u8]) -> Self {
        let font_budget = image.len();
        Self::read(&mut image, font_budget).unwrap_or_default()
    }

    /// Reads an image of either generation.
    ///
    /// To learn which characters a first-generation font has, the font must be read. At most
    /// `font_budget` bytes are spent on that; a font that does not fit is taken to have them all.
    pub fn read(flash: &mut impl Flash, font_budget: usize) -> Result<Self, Error> {
        match Kind::read(flash)? {
            Kind::First | Kind::Extended => first::read(flash, font_budget),
            Kind::Second => second::read(flash),
            _ => Ok(Self::default()),
        }
    }
}
