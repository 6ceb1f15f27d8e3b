//! Being loaded: making way for a new image, and the services of `specs/fast-transfer.md`.

use uarttft_protocol::variable::{
    code,
    service::{Offer, Service},
};

use super::{
    firmware::{Condition, Firmware},
    report,
};
use crate::{
    board::Board,
    features,
    storage::settings,
    upload::{self, RaisedBaud, compressed},
    util::fault::{Fault, Result, unless_refused},
};

/// Must come before every change to the space for images.
pub(super) fn prepare_write<B: Board>(
    firmware: &mut Firmware<B>,
    address: u32,
    length: u32,
) -> Result {
    // An empty write may still erase.
    let length = length.max(1);
    if upload::reachable(firmware.device.hardware(), address, length) < length {
        return Err(Fault::BadParameter);
    }
    firmware.is_verified = false;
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

/// Answers one of our additions to the flash commands. `tag` is the address in the request, which the reply repeats.
pub(super) fn answer<B: Board>(
    firmware: &mut Firmware<B>,
    service: Service<'_>,
    tag: u32,
) -> Result {
    let done = match service {
        Service::Offer => {
            let offer = offer(firmware).to_bytes();
            upload::send_result(&mut firmware.device, code::FLASH_READ, tag, [&offer, &[]]);
            return Ok(());
        }
        Service::Report => {
            // A report that outgrows this is sent as far as it fits.
            let mut text = heapless::String::<1024>::new();
            _ = report::write(firmware, &mut text);
            let text = text.as_bytes();
            upload::send_result(&mut firmware.device, code::FLASH_READ, tag, [text, &[]]);
            return Ok(());
        }
        Service::ReadCompressed { address, length } if features::COMPRESSION => {
            return compressed::read(&mut firmware.device, address, length, tag);
        }
        Service::ReadCompressed { .. } => return upload::read(&mut firmware.device, tag, 0),
        Service::WriteDeflated { address, data } if features::COMPRESSION => {
            compressed::inflate(data, &mut |bytes| {
                prepare_write(firmware, address, bytes.len() as u32)?;
                firmware.device.hardware().program_erased(address, bytes)
            })
        }
        Service::Erase { address, unit }
            if features::COMPRESSION && address.is_multiple_of(unit.bytes()) =>
        {
            prepare_write(firmware, address, unit.bytes())
                .and_then(|()| firmware.device.hardware().start_erase(address, unit))
        }
        Service::SetBaud(rate) if RaisedBaud::allows(&mut firmware.device, rate) => {
            upload::send_verdict(&mut firmware.device, tag, Ok(()));
            firmware.raised_baud.set(&mut firmware.device, rate);
            return Ok(());
        }
        Service::Verified => {
            firmware.is_verified = true;
            Ok(())
        }
        _ => Err(Fault::BadParameter),
    };
    upload::send_verdict(&mut firmware.device, tag, done);
    done
}

fn offer<B: Board>(firmware: &mut Firmware<B>) -> Offer {
    let mut offer = Offer::default();
    offer.runs_pages = features::VARIABLES;
    offer.is_running = matches!(firmware.condition, Condition::Running(_));
    offer.fastest_baud = upload::fastest_rate(&mut firmware.device);
    if features::COMPRESSION {
        offer.chunk = compressed::CHUNK as u16;
    }
    offer
}
