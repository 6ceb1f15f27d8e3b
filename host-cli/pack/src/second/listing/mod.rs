//! The listing: a design as `screen.toml` with a line for each record, and a file for each picture, font
//! and sound. Nothing is interpreted, so the image that it packs into behaves as the one it came from.

mod fields;
mod parse;
mod pictures;
mod print;

pub(crate) use parse::pack;
pub(crate) use print::unpack;

/// The latest version of `[listing] format`.
const FORMAT: u8 = 1;

/// Whether a project file is a listing. It does not ask for the key, so that no other format offers it.
pub(crate) fn is_listing(root: &crate::syntax::Table) -> bool {
    root.values()
        .any(|value| value.key.eq_ignore_ascii_case("listing"))
}

/// The screen's samples are unsigned, and a WAV file's are signed.
fn flip_sign(samples: &[u8]) -> Vec<u8> {
    let pairs = samples.as_chunks().0.iter();
    pairs.flat_map(|&[low, high]| [low, high ^ 0x80]).collect()
}
