//! The last byte of a reply.

/// A status other than "done": why the screen refused a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Status {
    /// 01: the length is wrong, or there is no such entry.
    #[error("bad parameter")]
    BadParameter,
    /// 02: this firmware lacks the opcode.
    #[error("no such command")]
    Unsupported,
    /// 03: the entry in flash is too long.
    #[error("entry too long")]
    Overflow,
    /// 04: the frame arrived damaged, and did not run.
    #[error("CRC mismatch")]
    BadCrc,
    /// 05: the flash has no entries for the opcode, or they are broken.
    #[error("bad flash data")]
    BadFlash,
    /// 06: a keypad has more printable keys than character pictures.
    #[error("too few character pictures")]
    MissingGlyphs,
    /// A code of customised firmware.
    #[error("status {0:02X}")]
    Other(u8),
}

impl Status {
    /// The status byte of a command that ran.
    pub const DONE: u8 = 0;

    /// Reads a status byte.
    pub const fn check(code: u8) -> Result<(), Self> {
        Err(match code {
            Self::DONE => return Ok(()),
            1 => Self::BadParameter,
            2 => Self::Unsupported,
            3 => Self::Overflow,
            4 => Self::BadCrc,
            5 => Self::BadFlash,
            6 => Self::MissingGlyphs,
            other => Self::Other(other),
        })
    }

    /// The byte on the wire.
    pub const fn code(self) -> u8 {
        match self {
            Self::BadParameter => 1,
            Self::Unsupported => 2,
            Self::Overflow => 3,
            Self::BadCrc => 4,
            Self::BadFlash => 5,
            Self::MissingGlyphs => 6,
            Self::Other(code) => code,
        }
    }
}
