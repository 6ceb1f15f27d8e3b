//! The packer's own limits, which `specs/project-file.md` states. Each is checked before the work it bounds.

use std::fmt;

pub(crate) const KIB: usize = 1024;
pub(crate) const MIB: usize = 1024 * KIB;

/// The size of `screen.toml`.
pub(crate) const PROJECT_FILE: usize = 4 * MIB;
/// The size of a picture, sound or font file.
pub(crate) const SOURCE_FILE: usize = 256 * MIB;
/// The size of an SVG file. Design tools embed whole photographs in them.
pub(crate) const SVG_FILE: usize = 64 * MIB;
/// The elements of an SVG, counting each use of a copy, a mask or a pattern.
pub(crate) const SVG_ELEMENTS: u64 = 2_000_000;
/// The pixels that drawing an SVG paints, by an estimate.
pub(crate) const SVG_EFFORT: u64 = 1 << 32;
/// The size of an image file that is read. The newer editor's are larger than any of ours.
pub(crate) const IMAGE_FILE: usize = 256 * MIB;
/// The bytes of a name.
pub(crate) const NAME: usize = uarttft_image::manifest::notes::MAX_NAME;
/// The width or height of a picture file.
pub(crate) const SOURCE_SIDE: u32 = 65_535;
/// The pixels of a picture file. A phone's camera gives up to 200 million.
pub(crate) const SOURCE_PIXELS: u64 = 1 << 28;
/// The width or height that artwork is drawn at, or scaled to.
pub(crate) const ARTWORK_SIDE: u32 = 8192;
/// The pixels of the same.
pub(crate) const ARTWORK_PIXELS: u64 = 4096 * 4096;
/// The frames of a GIF.
pub(crate) const GIF_FRAMES: usize = 1000;
/// The pixels of all the frames of a GIF.
pub(crate) const GIF_PIXELS: u64 = 128 << 20;
/// The length of a sound.
pub(crate) const SOUND_SECONDS: usize = 600;
/// The fonts of a project, and its digit sets.
pub(crate) const FONTS: usize = 64;
/// The data that is still converted for a project that is too large, to say by how much.
pub(crate) const RENDERED: u64 = 128 << 20;
/// The errors that are reported at once.
pub(crate) const PROBLEMS: usize = 8;

/// A size that displays in the unit that suits it.
pub(crate) struct Bytes(pub(crate) u64);

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (unit, name) = match self.0 {
            0..1024 => return f.pad(&format!("{} B", self.0)),
            1024..0x10_0000 => (KIB as u64, "KiB"),
            _ => (MIB as u64, "MiB"),
        };
        let decimals = usize::from(!self.0.is_multiple_of(unit));
        f.pad(&format!(
            "{:.decimals$} {name}",
            self.0 as f64 / unit as f64
        ))
    }
}
