//! Drawing with the image's artwork: pictures, glyphs, text and numbers.

mod artwork;
mod figures;
mod gauge;
mod lists;
mod painter;
mod pen;
mod text;
mod upright;

pub(super) use artwork::{Artwork, Background, entry};
pub(super) use figures::{Figures, PADDED, Row, Spelling, spell};
pub(super) use gauge::{draw_ring, first_part, growth, heading};
pub(super) use painter::{Ground, Origin, Painter};
pub(super) use pen::{Glyph, Pen, SPACING, Style};
pub(super) use text::{Character, Text};
pub(super) use upright::{Turn, Upright};
