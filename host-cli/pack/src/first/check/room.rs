//! The image must fit its flash chip.

use uarttft_image::extension::Header;
use uarttft_image::map;

use crate::diagnostic::{Checked, problem};
use crate::first::render::Footprint;
use crate::limits::Bytes;

/// Refuses an image of `length` bytes that is too large, at the table that takes the most.
pub(crate) fn check(length: u64, flash: u32, footprints: &[Footprint]) -> Checked<()> {
    let needed = length + u64::from(map::RESERVED_TAIL);
    if needed <= flash.into() {
        return Ok(());
    }
    let (total, excess, flash) = (
        Bytes(length),
        Bytes(needed - u64::from(flash)),
        Bytes(flash.into()),
    );
    let problem =
        problem!("the image takes {total}, which is {excess} too large for the {flash} flash");
    let mut advice = "use fewer or smaller pictures".to_owned();
    if needed <= Header::MAX_LENGTH.into() {
        advice += ", or set `flash` under [panel] if the chip is larger";
    }
    Err(
        match footprints.iter().max_by_key(|footprint| footprint.bytes) {
            Some(Footprint { origin, bytes, .. }) => problem
                .advise(format!(
                    "{} takes the most, {}; {advice}",
                    origin.subject,
                    Bytes(*bytes)
                ))
                .at(origin.span()),
            None => problem.advise(advice),
        },
    )
}
