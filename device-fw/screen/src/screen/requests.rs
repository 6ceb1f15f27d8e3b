//! Answering frames of the variable protocol. Every build takes the flash commands and the way to the
//! bootloader.

use uarttft_protocol::variable::{self, Framing, Request, code, service::Service};

use super::{
    firmware::Firmware,
    loading::{self, prepare_write},
};
use crate::{board::Board, device::Device, features, upload, util::fault::Result, variables};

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
    let request = Request::parse(body);
    // In a build without them, the services are requests beyond the end of the flash.
    if features::ROOMY
        && let Ok(request) = request
        && let Request::FlashWrite { address, .. } | Request::FlashRead { address, .. } = request
        && let Some(service) = Service::of(request)
    {
        return loading::answer(firmware, service, address);
    }
    match request {
        Ok(Request::FlashWrite { address, data }) => {
            let written = prepare_write(firmware, address, data.len() as u32)
                .and_then(|()| upload::write(firmware.device.hardware(), address, data));
            upload::send_verdict(&mut firmware.device, address, written);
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
