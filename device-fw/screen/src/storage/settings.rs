//! Keeping [`Settings`] in the last two sectors of the flash, so that a power cut loses at most the change.

use uarttft_image::{Flash, Settings};

use super::{hardware::Hardware, nor::SECTOR};
use crate::{
    board::Board,
    util::fault::{Fault, Result},
};

/// The two copies take turns.
fn home_of<B: Board>(hardware: &Hardware<B>, generation: u32) -> u32 {
    hardware.usable() + generation % 2 * SECTOR
}

pub(crate) fn load<B: Board>(hardware: &mut Hardware<B>) -> Result<Settings> {
    let mut newest = Settings::NONE;
    let copies = if hardware.capacity() == 0 { 0 } else { 2 };
    for generation in 0..copies {
        let mut copy = Settings::NONE;
        let address = home_of(hardware, generation);
        hardware.read(address, &mut copy.0)?;
        if copy.generation() > newest.generation() {
            newest = copy;
        }
    }
    Ok(newest)
}

/// Overwrites the older copy.
pub(crate) fn change<B: Board>(hardware: &mut Hardware<B>, edit: &dyn Fn(&mut Settings)) -> Result {
    let mut settings = load(hardware)?;
    let generation = settings
        .generation()
        .checked_add(1)
        .ok_or(Fault::BadFlash)?;
    edit(&mut settings);
    settings.seal(generation);
    let address = home_of(hardware, generation);
    hardware.check_range(address, SECTOR)?;
    hardware.erase_sector(address)?;
    hardware.program(address, &settings.0)
}
