//! The two checksums at the end of the header: one of the settings, one of the whole image.

use crc::{Algorithm, CRC_32_ISO_HDLC, Crc};

use super::{HEADER_SIZE, Record, Settings};

/// The usual CRC-32, but starting from 0 and not inverted at the end.
const ALGORITHM: Algorithm<u32> = Algorithm {
    init: 0,
    xorout: 0,
    check: 0x2DFD_2D88,
    ..CRC_32_ISO_HDLC
};

// The firmware checks only the settings, for which a table would be a waste of flash.
#[cfg(target_os = "none")]
type Lookup = crc::NoTable;
#[cfg(not(target_os = "none"))]
type Lookup = crc::Table<16>;

static CRC: Crc<u32, Lookup> = Crc::<u32, Lookup>::new(&ALGORITHM);

/// What the checksum of the settings covers after them.
const SALT: [u8; 8] = [0x68, 0x45, 0x71, 0x19, 0x88, 0x96, 0x77, 0x23];
/// Where the three words about the whole image start. They count as FFh in its checksum.
const IMAGE_WORDS: usize = 0x174;

stored! {
    /// The last words of the header. A checksum counts only if it is stored with its complement.
    struct Checksums {
        /// The complement of `settings`.
        not_settings: u32,
        /// The checksum of the [`Settings`].
        settings: u32,
        /// The image's size in bytes.
        length: u32,
        /// The checksum of the whole image, which the vendor's loading tool uses.
        image: u32,
        /// The complement of `image`.
        not_image: u32,
    }
}

/// What a checksum says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It matches.
    Good,
    /// It does not match.
    Bad,
    /// None is stored, which the vendor's firmware accepts.
    Absent,
}

impl Verdict {
    fn of(stored: u32, complement: u32, actual: impl FnOnce() -> Option<u32>) -> Self {
        if stored != !complement {
            Self::Absent
        } else if actual() == Some(stored) {
            Self::Good
        } else {
            Self::Bad
        }
    }
}

impl Checksums {
    /// Where they are in the image.
    pub const ADDRESS: u32 = 0x16C;

    /// Checks the settings. The vendor's firmware halts if they are [`Verdict::Bad`].
    pub fn check_settings(&self, settings: &Settings) -> Verdict {
        Verdict::of(self.settings, self.not_settings, || {
            Some(settings_crc(settings))
        })
    }

    /// Checks a whole file. Bytes after the stated length, as a dump has them, do not count.
    pub fn check_image(&self, image: &[u8]) -> Verdict {
        Verdict::of(self.image, self.not_image, || {
            image_crc(image.get(..self.length as usize)?)
        })
    }
}

fn settings_crc(settings: &Settings) -> u32 {
    let mut digest = CRC.digest();
    settings.write(&mut |bytes| digest.update(bytes));
    digest.update(&SALT);
    digest.finalize()
}

fn image_crc(image: &[u8]) -> Option<u32> {
    let mut digest = CRC.digest();
    digest.update(image.get(..IMAGE_WORDS)?);
    digest.update(&[0xFF; HEADER_SIZE as usize - IMAGE_WORDS]);
    digest.update(image.get(HEADER_SIZE as usize..)?);
    Some(digest.finalize())
}

/// Fills in the [`Checksums`] of an image that is otherwise complete. `None` if it is shorter than its
/// header.
pub fn seal(image: &mut [u8]) -> Option<()> {
    let settings = settings_crc(&Settings::read(
        &mut image.get(Settings::ADDRESS as usize..)?,
    )?);
    put_words(
        image.get_mut(Checksums::ADDRESS as usize..)?,
        &[!settings, settings],
    );
    let (length, whole) = (image.len() as u32, image_crc(image)?);
    put_words(image.get_mut(IMAGE_WORDS..)?, &[length, whole, !whole]);
    Some(())
}

fn put_words(place: &mut [u8], words: &[u32]) {
    for (slot, word) in place.as_chunks_mut().0.iter_mut().zip(words) {
        *slot = word.to_le_bytes();
    }
}
