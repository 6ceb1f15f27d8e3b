//! Tells what a file or a flash chip holds. The packer, the client and the firmware all ask here.

use crate::extension::Header;
use crate::map::{self, Module};
use crate::second::{Checksums, Record as _, Settings, Verdict};
use crate::{Error, Flash, Size};

/// The size of the sector that an upload erases first and writes last.
const FIRST_SECTOR: usize = 0x1000;
/// Where the module block has its four polarity bytes, each 0 or 1.
const POLARITIES: u32 = map::MODULE + 26;

/// What a file or a flash chip holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A first-generation image, as the vendor's tools write it.
    First,
    /// A first-generation image with our [extension block](crate::extension).
    Extended,
    /// A [second-generation](crate::second) image, the vendor's or ours.
    Second,
    /// Erased flash.
    Blank,
    /// Flash whose first sector is erased, as it is until an upload has finished.
    HalfWritten,
    /// Something else.
    Unknown,
}

impl Kind {
    /// Tells from the content of a file.
    pub fn of(mut file: &[u8]) -> Self {
        let is_erased = |length| file.iter().take(length).all(|&byte| byte == 0xFF);
        if !file.is_empty() && is_erased(map::DATA as usize) {
            Self::Blank
        } else if file.len() > FIRST_SECTOR && is_erased(FIRST_SECTOR) {
            Self::HalfWritten
        } else {
            Self::read(&mut file).unwrap_or(Self::Unknown)
        }
    }

    /// Tells from the headers, which lie in the first 1536 bytes. What has none, erased or not, is
    /// [`Unknown`](Self::Unknown).
    ///
    /// Neither of the vendor's formats has a signature, so the strongest evidence is tried first.
    pub fn read(flash: &mut impl Flash) -> Result<Self, Error> {
        let settings = Settings::load(flash, Settings::ADDRESS)?;
        let checksums = Checksums::load(flash, Checksums::ADDRESS)?;
        if checksums.check_settings(&settings) == Verdict::Good {
            return Ok(Self::Second);
        }
        match Header::find(flash) {
            Ok(None) => {}
            Err(Error::Unreadable) => return Err(Error::Unreadable),
            // A header that is damaged, or too new, is still ours.
            Ok(Some(_)) | Err(_) => return Ok(Self::Extended),
        }
        let has_panel = is_panel(panel_of(&settings));
        let has_complement =
            |word: u32, complement: u32| word == !complement && !matches!(word, 0 | u32::MAX);
        let is_marked = (has_panel && settings.editor_version().is_some())
            || has_complement(checksums.settings, checksums.not_settings)
            || has_complement(checksums.image, checksums.not_image);
        Ok(if is_marked {
            Self::Second
        } else if has_module_block(flash)? {
            Self::First
        } else if has_panel && is_in_range(&settings) {
            Self::Second
        } else {
            Self::Unknown
        })
    }

    /// Whether it is an image of either generation.
    pub const fn is_image(self) -> bool {
        matches!(self, Self::First | Self::Extended | Self::Second)
    }

    /// The size of the panel that the image in `flash`, which is of this kind, was made for.
    pub fn panel(self, flash: &mut impl Flash) -> Option<Size> {
        let size = match self {
            Self::First | Self::Extended => flash.record::<Module>(map::MODULE).ok()?.size,
            Self::Second => panel_of(&Settings::load(flash, Settings::ADDRESS).ok()?),
            Self::Blank | Self::HalfWritten | Self::Unknown => return None,
        };
        is_panel(size).then_some(size)
    }
}

fn panel_of(&Settings { width, height, .. }: &Settings) -> Size {
    Size { width, height }
}

fn is_panel(Size { width, height }: Size) -> bool {
    [width, height]
        .iter()
        .all(|side| (16..=2048).contains(side))
}

fn is_in_range(settings: &Settings) -> bool {
    settings.baud_rate().is_some() && settings.depth <= 1 && settings.rotation <= 3
}

fn has_module_block(flash: &mut impl Flash) -> Result<bool, Error> {
    let module: Module = flash.record(map::MODULE)?;
    // In UTF-16 text, any two characters would pass for a panel's size.
    let polarities: [u8; 4] = flash.record(POLARITIES)?;
    let is_text = polarities.iter().any(|byte| (b'\t'..=b'~').contains(byte));
    Ok(module.baud_rate().is_some() && is_panel(module.size) && !is_text)
}
