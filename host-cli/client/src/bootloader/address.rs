//! Whether firmware is linked where a module's bootloader expects it.

use uarttft_protocol::{Guard, bootloader::McuCode};

use super::error::Error;
use crate::Options;

/// Whether `code` is the uarttft firmware, as told by the advice that it shows on a blank screen.
pub fn is_uarttft(code: McuCode<'_>) -> bool {
    code.bytes()
        .array_windows()
        .any(|text| text == b"uarttft flash")
}

/// Checks that `code` is linked where the screen's bootloader expects it. The bootloader cannot be
/// asked, so the evidence is `like`: firmware that the module's supplier gave for it.
pub fn check_address(
    code: McuCode<'_>,
    like: Option<McuCode<'_>>,
    options: &Options,
) -> Result<(), Error> {
    match like {
        _ if options.link.allows(Guard::LoadAddress) => Ok(()),
        Some(like) if is_uarttft(like) => Err(Error::NoEvidence),
        Some(like) if like.origin() != code.origin() => Err(Error::OtherAddress {
            code: code.origin(),
            like: like.origin(),
        }),
        None if code.overlaps_large_bootloader() => Err(Error::LowAddress),
        _ => Ok(()),
    }
}
