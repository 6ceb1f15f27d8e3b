//! The opcodes that draw once, one family a file.

mod fields;
mod indicators;
mod large_text;
mod number;
mod pictures;
mod qr;
mod shapes;
#[cfg(feature = "smooth-text")]
mod smooth_text;
mod text;

pub(crate) use fields::FieldSizes;
#[cfg(feature = "variables")]
pub(crate) use indicators::Arc;
pub(crate) use indicators::Pointer;
