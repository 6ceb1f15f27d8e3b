//! Drawing on the PC: colours, smooth shapes, shaped text and the user's pictures.
//! Nothing here knows about widgets or images.

mod art;
mod canvas;
mod colour;
mod typeset;

pub(crate) use art::{Art, Film, Pictures};
pub(crate) use canvas::{Canvas, polar};
pub(crate) use colour::Colour;
pub(crate) use skrifa::Font;
pub(crate) use typeset::{Pen, Typesetter, read_font};
