//! Why something was not done.

use uarttft_protocol::Status;

/// A refusal, whose value is the status byte that reports it, or a failure of the hardware.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Fault {
    BadParameter = Status::BadParameter.code(),
    Unsupported = Status::Unsupported.code(),
    Overflow = Status::Overflow.code(),
    BadCrc = Status::BadCrc.code(),
    BadFlash = Status::BadFlash.code(),
    MissingGlyphs = Status::MissingGlyphs.code(),
    /// The controller or the flash did not answer, which only a restart can mend.
    Hardware,
}

pub(crate) type Result<T = ()> = core::result::Result<T, Fault>;

impl Fault {
    /// The last byte of the reply to something that ended in `result`.
    pub(crate) fn status(result: Result) -> u8 {
        match result {
            Ok(()) => Status::DONE,
            Err(Self::Hardware) => Self::BadFlash as u8,
            Err(refusal) => refusal as u8,
        }
    }
}

/// For work that nobody asked for, such as an animation's next step: there is nobody to refuse.
pub(crate) fn unless_refused(result: Result) -> Result {
    if result == Err(Fault::Hardware) {
        result
    } else {
        Ok(())
    }
}

impl From<lt768::Error> for Fault {
    fn from(_: lt768::Error) -> Self {
        Self::Hardware
    }
}

impl From<uarttft_image::Error> for Fault {
    fn from(error: uarttft_image::Error) -> Self {
        match error {
            uarttft_image::Error::Unreadable => Self::Hardware,
            uarttft_image::Error::NoSuchEntry => Self::BadParameter,
            uarttft_image::Error::TooLong => Self::Overflow,
            _ => Self::BadFlash,
        }
    }
}
