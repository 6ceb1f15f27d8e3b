//! What can go wrong with the bootloader, and what to try then.

use uarttft_protocol::bootloader::ChipId;

/// Why the bootloader did not load something.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The port could not be opened, or was lost.
    #[error(transparent)]
    Line(#[from] crate::Error),
    /// The wait for the bootloader ran out. Nothing was erased.
    #[error("no bootloader answered")]
    NotFound,
    /// The bootloader had answered, and then every try of a request went unanswered.
    #[error("the bootloader has stopped answering")]
    NoAnswer,
    /// The bootloader went to this rate, at which the line does not work. Nothing was erased.
    #[error("the bootloader cannot be heard at {0} baud")]
    TooFast(u32),
    /// The bootloader is that of another chip. Nothing was erased.
    #[error("the chip is not an LT7689, but {0}")]
    OtherChip(ChipId),
    /// The firmware is linked at 08008000h, and nothing shows that the bootloader ends there.
    #[error(
        "the file is linked at 08008000h, where it would erase the end of a 40 KiB bootloader, and a bootloader cannot be asked for its size"
    )]
    LowAddress,
    /// The firmware and the supplier's file are linked at different addresses.
    #[error("the file is linked at {code:08X}h, and the supplier's at {like:08X}h")]
    OtherAddress {
        /// The address of the firmware to install.
        code: u32,
        /// The address of the supplier's.
        like: u32,
    },
    /// The file that should be the supplier's is ours.
    #[error(
        "the file to compare with is the uarttft firmware, which says nothing about this module's bootloader"
    )]
    NoEvidence,
    /// The external flash has this JEDEC ID, which gives no size. Nothing was erased.
    #[error("the external flash is missing or of an unknown kind (ID {0:06X})")]
    UnknownFlash(u32),
    /// The external flash is too small. Nothing was erased.
    #[error("the image has {image} bytes, and the screen's flash has room for {room}")]
    TooLarge {
        /// The image's size.
        image: usize,
        /// The flash's size.
        room: usize,
    },
    /// Every try of a request failed.
    #[error("the bootloader refused to {action} (status {status:02X})")]
    Refused {
        /// What was asked, such as "erase".
        action: &'static str,
        /// The last status. Its meaning is unknown.
        status: u8,
    },
    /// The chip does not hold what was sent, so it was not started.
    #[error("the checksum of what was written is wrong")]
    Mismatch,
}

impl Error {
    /// What to try, in the words of the command-line tool.
    pub fn advice(&self) -> Option<&'static str> {
        Some(match self {
            Self::Line(error) => return error.advice(Default::default()),
            Self::NotFound => {
                "nothing was erased; `uarttft doctor` tells what is on the port, and --wait allows more time"
            }
            Self::NoAnswer | Self::Refused { .. } | Self::Mismatch => {
                "leave the power on, check the cable, and run the command again"
            }
            Self::TooFast(_) => "switch the screen off and on, and add --transfer-baud 115200",
            Self::OtherChip(_) => {
                "nothing was erased; switch the screen off and on, and use its supplier's tool"
            }
            Self::LowAddress | Self::NoEvidence => {
                "name the MCU_Code.bin that your supplier gave for this module with --like FILE; --force goes ahead without it"
            }
            Self::OtherAddress { .. } => {
                "take the build for the supplier's address; --force goes ahead anyway"
            }
            Self::UnknownFlash(_) => "nothing was erased; please put this ID in a hardware report",
            Self::TooLarge { .. } => {
                "nothing was erased; `uarttft inspect` shows what takes the room"
            }
        })
    }
}
