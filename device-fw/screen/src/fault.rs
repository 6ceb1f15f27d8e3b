//! Why something was not done.

use uarttft_protocol::Status;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// The request or the image is at fault, and the host is told.
    Refused(Status),
    /// The controller or the flash did not answer, which only a restart can mend.
    Hardware,
}

pub(crate) type Result<T = ()> = core::result::Result<T, Fault>;

impl Fault {
    pub(crate) const BAD_PARAMETER: Self = Self::Refused(Status::BadParameter);
    pub(crate) const UNSUPPORTED: Self = Self::Refused(Status::Unsupported);
    pub(crate) const BAD_FLASH: Self = Self::Refused(Status::BadFlash);
    pub(crate) const OVERFLOW: Self = Self::Refused(Status::Overflow);

    /// The last byte of the reply to something that ended in `result`.
    pub(crate) fn status(result: Result) -> u8 {
        match result {
            Ok(()) => Status::DONE,
            Err(Self::Refused(status)) => status.code(),
            Err(Self::Hardware) => Status::BadFlash.code(),
        }
    }
}

/// For work that nobody asked for, such as an animation's next step: there is nobody to refuse.
pub(crate) fn unless_refused(result: Result) -> Result {
    if result == Err(Fault::Hardware) { result } else { Ok(()) }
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
            uarttft_image::Error::NoSuchEntry => Self::BAD_PARAMETER,
            uarttft_image::Error::TooLong => Self::OVERFLOW,
            _ => Self::BAD_FLASH,
        }
    }
}
