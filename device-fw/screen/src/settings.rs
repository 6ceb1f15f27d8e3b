//! Keeping [`Settings`] in the last two sectors of the flash, so that a power cut loses at most the change.

use uarttft_image::{Flash, Settings, map};

use crate::{
    Board,
    fault::{Fault, Result},
    hardware::{Hardware, SECTOR},
};

impl<B: Board> Hardware<B> {
    /// Where the space for images ends.
    pub(crate) fn usable(&self) -> u32 {
        self.capacity().saturating_sub(map::RESERVED_TAIL)
    }

    fn home_of(&self, generation: u32) -> u32 {
        self.usable() + generation % 2 * SECTOR
    }

    pub(crate) fn load_settings(&mut self) -> Result<Settings> {
        let mut newest = Settings::NONE;
        let copies = if self.capacity() == 0 { 0 } else { 2 };
        for generation in 0..copies {
            let mut copy = Settings::NONE;
            self.read(self.home_of(generation), &mut copy.0)?;
            if copy.generation() > newest.generation() {
                newest = copy;
            }
        }
        Ok(newest)
    }

    /// Overwrites the older copy.
    pub(crate) fn change_settings(&mut self, change: &dyn Fn(&mut Settings)) -> Result {
        let mut settings = self.load_settings()?;
        let generation = settings
            .generation()
            .checked_add(1)
            .ok_or(Fault::BadFlash)?;
        change(&mut settings);
        settings.seal(generation);
        let address = self.home_of(generation);
        self.check_range(address, SECTOR)?;
        self.erase_sector(address)?;
        self.program(address, &settings.0)
    }
}
