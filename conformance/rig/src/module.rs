//! A screen as it is sold: the vendor's bootloader, and whatever firmware has been loaded with it.

use std::collections::VecDeque;
use std::time::Duration;

use lt768_model::NorFlash;
use uarttft_emulator::{Bootloader, BootloaderSetup};

use crate::{Error, Rig, Setup};

/// The silence after which the bootloader gives up a packet that was cut.
const PACKET_GAP: Duration = Duration::from_millis(20);

/// Switches between a model of the bootloader and a [`Rig`] that runs what it has installed.
///
/// No binary of the bootloader is public, so it is not run on the core.
pub struct Module {
    bootloader: Bootloader,
    /// The firmware, unless the bootloader runs.
    rig: Option<Rig>,
    /// The external flash while the bootloader has it.
    flash: NorFlash,
    /// Bytes on their way to the bootloader, and how long there have been none.
    input: VecDeque<u8>,
    silence: Duration,
    output: Vec<u8>,
}

impl Module {
    /// A module with no firmware, which stays in its bootloader. That takes the first `size` bytes of
    /// the MCU's flash: 8000h or A000h. The external flash starts with `image`.
    pub fn blank(size: usize, image: &[u8]) -> Self {
        let mut setup = BootloaderSetup::default();
        setup.size = size;
        Self {
            bootloader: Bootloader::new(setup),
            rig: None,
            flash: NorFlash::with_image(image),
            input: VecDeque::new(),
            silence: Duration::ZERO,
            output: Vec::new(),
        }
    }

    /// A module that has started `code`, behind the bootloader that suits it. As with a real screen,
    /// the power-on frame has gone by the time anyone opens the port.
    pub fn running(code: &[u8], image: &[u8]) -> Result<Self, Error> {
        let mut rig = Rig::new(code, setup_with(image.to_vec()))?;
        rig.run_until(Duration::from_secs(5), Rig::has_started)?;
        rig.take_output();
        let mut module = Self::blank(rig.origin() as usize & 0xFFFF, &[]);
        module.bootloader = module.bootloader.with_firmware(code);
        module.rig = Some(rig);
        Ok(module)
    }

    fn start_firmware(&mut self) -> Result<(), Error> {
        self.bootloader.reset();
        self.input.clear();
        let setup = setup_with(self.flash.contents());
        let rig = self.bootloader.firmware().map(|code| Rig::new(code, setup));
        self.rig = rig.transpose()?;
        Ok(())
    }

    /// The bootloader, with the firmware that it has been given.
    pub fn bootloader(&self) -> &Bootloader {
        &self.bootloader
    }

    /// The running firmware, or `None` while the bootloader runs.
    pub fn rig(&mut self) -> Option<&mut Rig> {
        self.rig.as_mut()
    }

    /// Puts bytes on the UART, at whatever rate the module listens.
    pub fn send(&mut self, bytes: &[u8]) {
        match &mut self.rig {
            Some(rig) => rig.send(bytes),
            None => self.input.extend(bytes),
        }
    }

    /// How many of those bytes are still to arrive.
    pub fn unsent(&self) -> usize {
        self.rig.as_ref().map_or(self.input.len(), Rig::unsent)
    }

    /// Takes what the module has sent.
    pub fn take_output(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.output)
    }

    /// Lets a millisecond or a few pass.
    pub fn run(&mut self, time: Duration) -> Result<(), Error> {
        let Some(rig) = &mut self.rig else {
            return self.run_bootloader(time);
        };
        rig.run(time)?;
        self.output.extend(rig.take_output());
        // Firmware that has made a fault stays, so that the fault can be seen.
        if rig.in_bootloader() && rig.faults().is_empty() {
            let flash = rig.controller().flash().map(NorFlash::contents);
            self.flash = NorFlash::with_image(&flash.unwrap_or_default());
            self.rig = None;
        }
        Ok(())
    }

    fn run_bootloader(&mut self, time: Duration) -> Result<(), Error> {
        let room = (time * self.bootloader.baud_rate() / 10).as_secs() as usize;
        let bytes: Vec<u8> = self.input.drain(..room.min(self.input.len())).collect();
        self.silence = match bytes.is_empty() {
            true => self.silence + time,
            false => Duration::ZERO,
        };
        if self.silence >= PACKET_GAP {
            self.bootloader.idle();
        }
        self.bootloader.receive(&bytes, &mut self.flash);
        self.output.extend(self.bootloader.take_output());
        if self.bootloader.has_left() {
            self.start_firmware()?;
        }
        Ok(())
    }
}

fn setup_with(flash: Vec<u8>) -> Setup {
    Setup {
        flash,
        ..Setup::default()
    }
}
