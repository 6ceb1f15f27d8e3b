//! Loading an image into a screen, and saving the one that it has.
//!
//! [`Screen::flash`](crate::Screen::flash) sends only the sectors whose checksums differ, so
//! running it again resumes an upload that was interrupted.

mod access;
mod dump;
mod suitability;
mod upload;

use uarttft_image::Size;

/// What the flash erases at a time.
const SECTOR: usize = 4096;
/// The same for NAND flash, which a stock second-generation screen may have.
const NAND_BLOCK: usize = 128 << 10;
/// What erased flash reads as.
const BLANK: u8 = 0xFF;

/// What a transfer is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Comparing checksums.
    Comparing,
    /// Sending what differs.
    Writing,
    /// Fetching the flash.
    Reading,
    /// Checking the result.
    Verifying,
}

/// How far a stage has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Which.
    pub stage: Stage,
    /// Bytes so far.
    pub done: usize,
    /// Bytes in all.
    pub total: usize,
}

/// What an upload did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Uploaded {
    /// How many bytes of the image lay in sectors that had to be written.
    pub written: usize,
    /// The screen was heard to start again. Stock firmware has no command for that.
    pub restarted: bool,
    /// The baud rate that the image sets, if that is not the one in use.
    pub new_baud: Option<u32>,
}

/// Why an image was not loaded or saved.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Obstacle {
    /// The firmware lacks the flash commands.
    #[error(
        "this is a stock first-generation screen, which has no commands to read or load its flash"
    )]
    NoFlashCommands,
    /// The file is empty or cut short, or is an image of ours whose checksum is wrong.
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
}

impl Obstacle {
    pub(crate) fn advice(&self) -> &'static str {
        match self {
            Self::NoFlashCommands => {
                "build the file with `uarttft pack DIR --stock -o UartTFT_Flash.bin`, and load it through the vendor's \
                 bootloader: with LT_Uart_GUI over USB or the UART, or from an SD card"
            }
            Self::DamagedImage => "pack it again, or get a whole copy",
            Self::TooLarge { .. } => "`uarttft inspect` shows what takes the room",
            Self::OtherPanel { .. } | Self::OtherFirmware => {
                "nothing was erased; --force loads it anyway"
            }
            Self::Mismatch { .. } => {
                "run the command again; if it fails at the same place, the flash chip may be worn"
            }
            Self::NoImage => "--length says how many bytes to save",
        }
    }
}
