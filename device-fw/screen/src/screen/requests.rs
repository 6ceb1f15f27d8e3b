//! Answering frames of the variable protocol. Every build takes the flash commands and the way to the
//! bootloader.

use uarttft_protocol::variable::{self, Framing, Request, code};

use super::firmware::{Condition, Firmware};
use crate::{
    board::Board,
    device::Device,
    features,
    storage::settings,
    upload,
    util::fault::{Fault, Result, unless_refused},
    variables,
};

pub(super) fn acknowledge<B: Board>(device: &mut Device<B>, command: u8, verdict: u8) {
    if device.outbox.framing().acknowledges() {
        device.send_variable_frame(&[&[command, verdict]]);
    }
}

pub(super) fn answer<B: Board>(firmware: &mut Firmware<B>, body: &[u8]) -> Result {
    let device = &mut firmware.device;
    let command = body.first().copied().unwrap_or_default();
    if (code::FLASH_WRITE..=code::FLASH_CHECK).contains(&command)
        && device.outbox.framing() == Framing::DEFAULT
    {
        device.outbox.expect_loader();
    }
    acknowledge(device, command, variable::ACK);
    match Request::parse(body) {
        Ok(Request::FlashWrite { address, data }) => {
            let written = prepare_write(firmware, address, data.len() as u32)
                .and_then(|()| upload::write(firmware.device.hardware(), address, data));
            let verdict = if written.is_ok() {
                variable::WRITE_OK
            } else {
                variable::WRITE_FAILED
            };
            upload::send_result(&mut firmware.device, code::FLASH_WRITE, address, &verdict);
            written
        }
        Ok(Request::FlashRead { address, length }) => upload::read(device, address, length),
        Ok(Request::FlashCheck { address, length }) => upload::check(device, address, length),
        Ok(Request::Write { address, data }) => firmware.store(address, data.as_chunks().0),
        Ok(Request::Read { address, words }) if features::VARIABLES => {
            variables::send_words(device, address, words);
            Ok(())
        }
        _ => Ok(()),
    }
}

/// Must come before every change to the space for images.
fn prepare_write<B: Board>(firmware: &mut Firmware<B>, address: u32, length: u32) -> Result {
    // An empty write may still erase.
    let length = length.max(1);
    if upload::reachable(firmware.device.hardware(), address, length) < length {
        return Err(Fault::BadParameter);
    }
    if !firmware.uploading {
        let (module, parity) = (firmware.module_block()?, firmware.device.outbox.link.parity);
        settings::change(firmware.device.hardware(), &|settings| {
            settings.set_upload(Some(&module));
            settings.set_upload_parity(parity);
        })?;
        firmware.uploading = true;
    }
    // Where a stock image ends is not known, so it runs on while its pictures are replaced.
    firmware.device.canvas.forget_pictures();
    if let Some((tenant, _)) = firmware.tenant() {
        tenant.flash_changed();
    }
    if matches!(firmware.condition, Condition::Running(_)) && address < firmware.image_end {
        firmware.abandon_calibration()?;
        unless_refused(firmware.stand_by("An image is being loaded."))?;
    }
    Ok(())
}
