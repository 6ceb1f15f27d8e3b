//! Names, and the extents of variables, as the extension block stores them.

pub(crate) use uarttft_image::manifest::notes::{
    EXTENTS, Extent, OTHER_NAMES, Thing, is_valid, read, write,
};

/// A name as a constant in source code. Two names of one kind must differ in this form too.
pub(crate) fn constant(name: &str) -> String {
    name.to_uppercase().replace('-', "_")
}
