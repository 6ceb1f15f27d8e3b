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
            let mut bytes = [0; Settings::STORED];
            self.read(self.home_of(generation), &mut bytes)?;
            newest = Settings::unpack(&bytes)
                .filter(|found| found.generation > newest.generation)
                .unwrap_or(newest);
        }
        Ok(newest)
    }

    /// Overwrites the older copy.
    pub(crate) fn change_settings(&mut self, change: &dyn Fn(&mut Settings)) -> Result {
        let mut settings = self.load_settings()?;
        change(&mut settings);
        settings.generation = settings.generation.checked_add(1).ok_or(Fault::BAD_FLASH)?;
        let address = self.home_of(settings.generation);
        self.check_range(address, SECTOR)?;
        self.erase_sector(address)?;
        self.program(address, &settings.pack())
    }
}
