//! Second-generation images. A [`Design`] is an image's content as plain data. It is read from an image or
//! from a listing, written as either, and [checked](check) against the vendor's firmware.

mod check;
pub(crate) mod describe;
mod design;
mod icons;
pub(crate) mod listing;
mod read;
mod write;

pub(crate) use check::{check, check_stored};
pub(crate) use design::{Body, Data, Design, DisplayItem, Page, Picture, TouchItem};
pub(crate) use read::{Contents, read};
pub(crate) use write::write;
