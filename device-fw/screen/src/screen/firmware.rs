//! The device with its tenants, and passing work on to the one that runs.

use uarttft_image::{
    Record,
    map::{self, Module},
};

use super::tenants::{Generation, Tenants};
use crate::{
    board::Board,
    device::{Device, Page},
    features,
    storage::Hardware,
    tenant::{Complaint, Tenant},
    upload::RaisedBaud,
    util::fault::{Result, unless_refused},
    variables::{self, Action, Dimmer, I2cTarget},
};

const ADVICE: &str = "Load an image with: uarttft flash";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Condition {
    /// The controller does not answer, or has not been started.
    Dead,
    /// The panel says why there is no image to run.
    Empty(Complaint),
    Running(Generation),
}

pub(super) struct Firmware<B: Board> {
    pub device: Device<B>,
    pub tenants: Tenants,
    pub condition: Condition,
    /// The panel's timing and the line's speed, as the running image gives them.
    pub module: Module,
    /// Where the running image ends, as far as is known.
    pub image_end: u32,
    /// The flash holds the mark that an upload has begun.
    pub uploading: bool,
    /// The host has checked that upload, so a restart need not.
    pub is_verified: bool,
    pub raised_baud: RaisedBaud,
    pub i2c: I2cTarget,
    pub dimmer: Dimmer,
}

impl<B: Board> Firmware<B> {
    pub(super) const fn new(hardware: Hardware<B>) -> Self {
        Self {
            device: Device::new(hardware),
            tenants: Tenants::new(),
            condition: Condition::Dead,
            module: Module::DEFAULT,
            image_end: map::DATA,
            uploading: false,
            is_verified: false,
            raised_baud: RaisedBaud::No,
            i2c: I2cTarget::new(),
            dimmer: Dimmer::new(),
        }
    }

    /// The tenant that runs, and the device to lend it.
    pub(super) fn tenant(&mut self) -> Option<(&mut dyn Tenant<B>, &mut Device<B>)> {
        let Condition::Running(generation) = self.condition else {
            return None;
        };
        Some((self.tenants.get(generation), &mut self.device))
    }

    /// The module block that `BF` reports. A second-generation image has none in flash.
    pub(super) fn module_block(&mut self) -> Result<[u8; Module::SIZE]> {
        if !matches!(self.condition, Condition::Running(it) if it != Generation::First) {
            return self.device.hardware().module_block();
        }
        let mut block = heapless::Vec::<u8, { Module::SIZE }>::new();
        self.module
            .write(&mut |bytes| _ = block.extend_from_slice(bytes));
        Ok(block.into_array().unwrap_or([0xFF; Module::SIZE]))
    }

    /// Stops running the image, if there is one.
    pub(super) fn stop(&mut self, then: Condition) {
        if let Some((tenant, _)) = self.tenant() {
            tenant.stop();
        }
        self.condition = then;
        self.device.quieten();
    }

    /// Stops running the image, and says why on the panel.
    pub(super) fn stand_by(&mut self, reason: Complaint) -> Result {
        self.stop(Condition::Empty(reason));
        self.device.say(&[reason, ADVICE])
    }

    pub(super) fn abandon_calibration(&mut self) -> Result {
        let page = self.device.abandon_calibration()?;
        self.start_again_if_lost(page)
    }

    fn start_again_if_lost(&mut self, page: Page) -> Result {
        match (page, self.tenant()) {
            (Page::Lost, Some((tenant, device))) => tenant.start(device),
            _ => Ok(()),
        }
    }

    /// Does a host's write to variables, in whichever form it came.
    pub(super) fn store(&mut self, address: u16, words: &[[u8; 2]]) -> Result {
        let actions = variables::store(&mut self.device, address, words)?;
        if !features::VARIABLES {
            return Ok(());
        }
        for action in actions {
            match action {
                Action::VirtualKey(_) if self.device.touch.is_calibrating() => continue,
                Action::Page(_) | Action::Calibrate => self.abandon_calibration()?,
                Action::VirtualKey(_) | Action::Language(_) | Action::Sound(_) => {}
            }
            if let Some((tenant, device)) = self.tenant() {
                unless_refused(tenant.act(device, action))?;
            }
        }
        match self.tenant() {
            Some((tenant, device)) if !device.touch.is_calibrating() => tenant.refresh(device),
            _ => Ok(()),
        }
    }

    /// The work of one 10 ms tick.
    pub(super) fn tick(&mut self, now_ms: u32) -> Result {
        if self.tenant().is_none() {
            return Ok(());
        }
        self.device.outbox.tick();
        self.device.feed_speaker()?;
        if self.device.touch.is_calibrating() {
            let page = self.device.step_calibration()?;
            return self.start_again_if_lost(page);
        }
        let mut finger = self.device.read_finger();
        if features::VARIABLES {
            finger = self.dimmer.tick(&mut self.device, finger)?;
        }
        self.tenant().map_or(Ok(()), |(tenant, device)| {
            tenant.tick(device, now_ms, finger)
        })
    }

    /// Does a millisecond or so of loading backgrounds that may soon be needed. Says whether there was any.
    pub(super) fn preload(&mut self) -> Result<bool> {
        let Some((tenant, device)) = self.tenant() else {
            return Ok(false);
        };
        if device.touch.is_calibrating() {
            return Ok(false);
        }
        match device.canvas.preload() {
            Ok(false) => tenant.prepare(device),
            loaded => loaded,
        }
        // A guess that turns out to be no picture is nobody's loss.
        .or_else(|fault| unless_refused(Err(fault)).map(|()| false))
    }
}
