//! From reset to the first page, whatever is in the flash, and the way back from a dead controller.

use uarttft_image::{Record, Settings, Size, limits::BAUD_RATES, map::Module};
use uarttft_protocol::Opcode;

use super::{
    firmware::{Condition, Firmware},
    tenants,
};
use crate::{
    board::Board,
    device::{Device, panel},
    features,
    line::{DEFAULT_BAUD_RATE, Link},
    storage::settings,
    tenant::{Complaint, Setup},
    upload::RaisedBaud,
    util::fault::{Fault, Result},
    variables::{self, Dimmer},
};

/// The whole body of the frame that says that the controller did not start.
const CONTROLLER_FAILED: u8 = 0x07;
/// For a chip that cannot drive the default panel.
const SMALL_PANEL: Module = Module {
    size: Size {
        width: 480,
        height: 272,
    },
    ..Module::DEFAULT
};

/// Starts from nothing, and tells the host how that went.
pub(super) fn restart<B: Board>(firmware: &mut Firmware<B>) {
    if !try_start(firmware) {
        firmware.device.send_command_frame(&[&[CONTROLLER_FAILED]]);
    }
}

/// Restarts if the hardware failed. A dead controller is retried on a timer instead.
pub(super) fn recover_from<B: Board>(firmware: &mut Firmware<B>, result: Result) {
    let failed = match result {
        Ok(()) => false,
        Err(Fault::Hardware) => true,
        // Behind a controller that was reset the flash reads as junk, which looks like a bad image.
        Err(_) => !firmware.device.hardware().controller.is_alive(),
    };
    if failed && firmware.condition != Condition::Dead {
        restart(firmware);
    }
}

/// Says whether the controller started.
pub(super) fn try_start<B: Board>(firmware: &mut Firmware<B>) -> bool {
    firmware.stop(Condition::Dead);
    firmware.device.reset();
    if features::VARIABLES {
        firmware.dimmer = Dimmer::new();
        variables::reset(&mut firmware.device);
    }
    let started = start(firmware).is_ok();
    if !started {
        firmware.stop(Condition::Dead);
    }
    started
}

fn start<B: Board>(firmware: &mut Firmware<B>) -> Result {
    firmware.device.hardware().reset()?;
    let settings = settings::load(firmware.device.hardware())?;
    firmware.uploading = settings.upload().is_some();
    firmware.device.touch.calibration = settings.calibration();

    let complaint = match load_image(firmware) {
        Err(Fault::Hardware) => return Err(Fault::Hardware),
        outcome => outcome.unwrap_or(Some("The image is damaged or incomplete.")),
    };
    if let Some(complaint) = complaint {
        start_without_image(&mut firmware.device, &settings)?;
        firmware.stand_by(complaint)?;
    }
    firmware.raised_baud = RaisedBaud::No;
    let (outbox, board) = firmware.device.line();
    board.set_baud_rate(outbox.baud_rate);
    board.set_parity(outbox.link.parity);
    match firmware.tenant() {
        Some((tenant, device)) => tenant.start(device),
        None => {
            // The power-on frame is the status of the power-on macro, which there is none of.
            firmware
                .device
                .send_status(Opcode::MACRO.0, 0, Err(Fault::BadFlash));
            Ok(())
        }
    }
}

/// Sets the panel up for the image and hands it to its tenant, or says why it cannot run.
fn load_image<B: Board>(firmware: &mut Firmware<B>) -> Result<Option<Complaint>> {
    let device = &mut firmware.device;
    let (generation, setup) = match tenants::identify(device.hardware())? {
        Ok(found) => found,
        Err(complaint) => return Ok(Some(complaint)),
    };
    if !apply(device, &setup)? {
        return Ok(Some("The image is damaged, or for another panel."));
    }
    let tenant = firmware.tenants.get(generation);
    if let Some(complaint) = tenant.check(device, firmware.uploading && !firmware.is_verified)? {
        return Ok(Some(complaint));
    }
    firmware.image_end = tenant.load(device)?;
    (firmware.condition, firmware.module) = (Condition::Running(generation), setup.module);
    if firmware.uploading {
        // If the mark cannot be cleared, the only cost is another check at the next start.
        let cleared = settings::change(device.hardware(), &|it| it.set_upload(None));
        firmware.uploading = cleared.is_err();
    }
    Ok(None)
}

/// Gets some panel going, for a message.
fn start_without_image<B: Board>(device: &mut Device<B>, settings: &Settings) -> Result {
    // An upload that failed must not move the screen to a speed that nobody knows.
    let block = match settings.upload() {
        Some(block) => *block,
        None => device.hardware().module_block()?,
    };
    let module = match tenants::second_setup(device.hardware())? {
        Some(setup) if settings.upload().is_none() => setup.module,
        _ => Module::read(&mut block.as_slice()).ok_or(Fault::BadFlash)?,
    };
    let link = Link {
        parity: settings.upload_parity(),
        ..Link::DEFAULT
    };
    if apply(
        device,
        &Setup {
            link,
            ..Setup::plain(module)
        },
    )? {
        return Ok(());
    }
    for module in [Module::DEFAULT, SMALL_PANEL] {
        if start_panel(device, &Setup::plain(module))? {
            break;
        }
    }
    Ok(())
}

/// Takes the line's settings, and starts the panel. False if the module block is blank or the panel
/// cannot be driven.
fn apply<B: Board>(device: &mut Device<B>, setup: &Setup) -> Result<bool> {
    let rate = setup.module.baud_rate();
    device.outbox.baud_rate = rate
        .filter(|rate| BAUD_RATES.contains(rate))
        .unwrap_or(DEFAULT_BAUD_RATE);
    device.outbox.link = setup.link;
    Ok(rate.is_some() && start_panel(device, setup)?)
}

fn start_panel<B: Board>(device: &mut Device<B>, setup: &Setup) -> Result<bool> {
    Ok(panel::start(device.hardware(), &setup.module, setup.depth)?
        && device
            .canvas
            .lay_out(setup.module.size, setup.depth, setup.own_ram)
            .is_ok())
}
