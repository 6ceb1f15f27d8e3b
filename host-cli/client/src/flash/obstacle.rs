//! What can stand in the way of a transfer.

use uarttft_image::Size;

/// Why an image was not loaded or saved.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Obstacle {
    /// The firmware lacks the flash commands.
    #[error(
        "this is a stock first-generation screen, which has no commands to read or load its flash"
    )]
    NoFlashCommands,
    /// The file is empty or cut short, or its checksum is wrong.
    #[error("the image is empty, cut short or damaged")]
    DamagedImage,
    /// The flash is too small.
    #[error("the image has {image} bytes, and the screen's flash has room for {room}")]
    TooLarge {
        /// The image's size.
        image: usize,
        /// The flash's usable size.
        room: usize,
    },
    /// The image is for another panel.
    #[error("the image is for a {} x {} panel, and the screen has {} x {}", image.width, image.height, screen.width, screen.height)]
    OtherPanel {
        /// What the image is for.
        image: Size,
        /// What the screen's present image is for.
        screen: Size,
    },
    /// The firmware cannot run this kind of image.
    #[error("the file is not an image for the kind of firmware that this screen runs")]
    OtherFirmware,
    /// The flash does not hold what was sent, or what was read.
    #[error("the flash's checksum is wrong from {address:#010X} on")]
    Mismatch {
        /// Where the first bad range begins.
        address: u32,
    },
    /// There is no telling how much to save.
    #[error("the flash holds no image whose length can be told")]
    NoImage,
    /// The file is no image of either generation.
    #[error("the file is not a flash image")]
    NotAnImage,
    /// The file is firmware for the MCU, and not an image for the external flash.
    #[error("the file is firmware for the screen's MCU, and not a flash image")]
    McuCode,
    /// A second-generation image names an editor version for which stock firmware halts.
    #[error("the image names no editor version from 1.136 to 5.499, so stock firmware would halt")]
    OtherEditor,
}

impl Obstacle {
    pub(crate) fn advice(&self) -> &'static str {
        match self {
            Self::NoFlashCommands => {
                "`uarttft flash IMAGE --bootloader` loads it through the vendor's bootloader; \
                 `uarttft pack DIR --stock -o IMAGE` builds the image"
            }
            Self::NotAnImage => {
                "name a project's folder, or a file from `uarttft pack` or the vendor's editor; \
                 --allow bad-image loads this one anyway"
            }
            Self::McuCode => "`uarttft install` loads firmware",
            Self::DamagedImage => {
                "pack it again, or get a whole copy; --allow bad-image loads it anyway"
            }
            Self::TooLarge { .. } => "`uarttft inspect` shows what takes the room",
            Self::OtherPanel { .. } => {
                "nothing was erased; --allow other-panel or --force loads it anyway"
            }
            Self::OtherFirmware | Self::OtherEditor => {
                "nothing was erased; `uarttft doctor` tells what this screen takes, and \
                 --allow other-firmware or --force loads the image anyway"
            }
            Self::Mismatch { .. } => {
                "run the command again; if it fails at the same place, the flash chip may be worn"
            }
            Self::NoImage => "--length says how many bytes to save",
        }
    }
}
