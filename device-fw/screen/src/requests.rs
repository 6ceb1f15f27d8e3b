//! Frames of the variable protocol, and of those the ones that every build answers: the flash commands,
//! and the way to the bootloader.

use uarttft_image::{Flash, map};
use uarttft_protocol::{
    checksum::FlashCrc,
    variable::{self, Request, code, register},
};

use crate::{
    Board,
    fault::{Fault, Result, unless_refused},
    firmware::Firmware,
    hardware::SECTOR,
    startup::Condition,
};

/// While these bytes of the module block are erased, the flash counts as blank.
const BAUD_FIELD: core::ops::Range<u32> = map::MODULE + 2..map::MODULE + 5;

impl<B: Board> Firmware<B> {
    pub(crate) fn acknowledge(&mut self, command: u8, verdict: u8) {
        let framing = self.framing();
        if framing.acknowledges() {
            framing.write_frame(&[&[command, verdict]], &mut |bytes| self.send_bytes(bytes));
        }
    }

    #[inline(never)]
    pub(crate) fn answer_request(&mut self, body: &[u8]) -> Result {
        #[cfg(feature = "variables")]
        if matches!(body, [code::FLASH_WRITE..=code::FLASH_CHECK, ..])
            && self.framing() == variable::Framing::DEFAULT
        {
            self.pages.expect_loader();
        }
        self.acknowledge(body.first().copied().unwrap_or_default(), variable::ACK);
        match Request::parse(body) {
            Ok(Request::FlashWrite { address, data }) => {
                let written = self.write_flash(address, data);
                let verdict = if written.is_ok() {
                    variable::WRITE_OK
                } else {
                    variable::WRITE_FAILED
                };
                self.send_result(code::FLASH_WRITE, address, &verdict);
                written
            }
            Ok(Request::FlashRead { address, length }) => self.send_flash(address, length),
            Ok(Request::FlashCheck { address, length }) => {
                let (mut crc, length) = (FlashCrc::new(), self.readable(address, length));
                self.hardware().stream(address, length, &mut |_, bytes| {
                    crc.update(bytes);
                    Ok(())
                })?;
                self.send_result(code::FLASH_CHECK, address, &crc.finish().to_be_bytes());
                Ok(())
            }
            Ok(Request::Write { address, data }) => self.write_words(address, data.as_chunks().0),
            #[cfg(feature = "variables")]
            Ok(Request::Read { address, words }) => {
                self.send_words(address, words);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// The bootloader comes first, since nothing else may be working.
    pub(crate) fn write_words(&mut self, address: u16, words: &[[u8; 2]]) -> Result {
        let index = (register::BASE + register::BOOTLOADER).checked_sub(address);
        if index.and_then(|index| words.get(usize::from(index)))
            == Some(&register::BOOTLOADER_KEY.to_be_bytes())
        {
            self.panel.dimmed = Some(0);
            _ = self.apply_backlight();
            self.board().enter_bootloader();
            self.panel.dimmed = None;
            _ = self.apply_backlight();
        }
        #[cfg(feature = "variables")]
        self.store_words(address, words)?;
        Ok(())
    }

    fn send_result(&mut self, command: u8, address: u32, result: &[u8]) {
        let framing = self.framing();
        framing.write_long_frame(
            &[&[command], &address.to_be_bytes(), result],
            &mut |bytes| self.send_bytes(bytes),
        );
    }

    /// How much of a range lies in the space for images.
    fn readable(&mut self, address: u32, length: u32) -> u32 {
        self.hardware().usable().saturating_sub(address).min(length)
    }

    #[inline(never)]
    fn send_flash(&mut self, address: u32, length: u16) -> Result {
        let length = self.readable(address, u32::from(length).min(crate::FLASH_PIECE as u32));
        let (framing, port) = (self.framing(), self.port);
        // The writer and the flash both need the hardware, but never at the same moment.
        let hardware = core::cell::RefCell::new(self.hardware());
        let mut sink = |bytes: &[u8]| {
            if let Ok(mut hardware) = hardware.try_borrow_mut() {
                hardware.board.send(port, bytes);
            }
        };
        let mut writer = framing.begin(5 + length as usize, true, &mut sink);
        writer.write(&[code::FLASH_READ]);
        writer.write(&address.to_be_bytes());
        let mut buffer = [0; 124];
        for start in (0..length).step_by(buffer.len()) {
            let piece = &mut buffer[..(length - start).min(124) as usize];
            let mut flash = hardware.try_borrow_mut().map_err(|_| Fault::Hardware)?;
            flash.read(address + start, piece)?;
            drop(flash);
            writer.write(piece);
        }
        writer.finish();
        Ok(())
    }

    #[inline(never)]
    fn write_flash(&mut self, address: u32, data: &[u8]) -> Result {
        let length = data.len() as u32;
        if self.readable(address, length.max(1)) < length.max(1) {
            return Err(Fault::BadParameter);
        }
        if !self.startup.uploading {
            let module = self.hardware().module_block()?;
            self.hardware()
                .change_settings(&|settings| settings.set_upload(Some(&module)))?;
            self.startup.uploading = true;
        }
        if self.startup.condition() == Condition::Running && address < self.startup.image_end {
            self.abandon_calibration()?;
            unless_refused(self.stand_by("An image is being loaded."))?;
        }

        let hardware = self.hardware();
        if address.is_multiple_of(SECTOR) {
            hardware.erase_sector(address)?;
        }
        // The baud rate goes in last, so that an image never looks present before its header is.
        let offset = |place: u32| place.saturating_sub(address).min(length);
        let (first, last) = (offset(BAUD_FIELD.start), offset(BAUD_FIELD.end));
        [last..length, 0..first, first..last]
            .into_iter()
            .try_for_each(|part| {
                let bytes = data
                    .get(part.start as usize..part.end as usize)
                    .unwrap_or_default();
                hardware.program(address + part.start, bytes)
            })
    }
}
