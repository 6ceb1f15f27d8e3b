//! Answering frames of the command protocol. A few commands work whatever the flash holds, and the rest
//! go to the tenant of first-generation images.

use uarttft_protocol::{Command, Frame, Status};

use super::{
    firmware::{Condition, Firmware},
    startup,
    tenants::Generation,
};
use crate::{
    board::Board,
    commands,
    util::fault::{Fault, Result},
};

/// What `BF` reports: the year in two bytes, the month and the day.
const RELEASE_DATE: [u8; 4] = [(2026_u16 >> 8) as u8, 2026_u16 as u8, 12, 20];
/// It stands between the date and the module block, as on the vendor's firmware.
const MODULE_MARK: u8 = 0xCC;
const READY: u8 = 0x5A;
const NOT_READY: u8 = 0x55;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reply {
    /// The usual `opcode nn status` is due.
    Status,
    /// The command has a reply of its own, or will send it later.
    Own,
}

pub(super) fn answer<B: Board>(firmware: &mut Firmware<B>, frame: Frame<'_>) -> Result {
    // A refusal of a frame without an nn echoes the CRC's high byte, as on the vendor's firmware.
    let [_, opcode, mut nn, ..] = *frame.bytes() else {
        return Ok(());
    };
    let result = firmware
        .tenants
        .commands
        .close_gallery(&mut firmware.device)
        .and_then(|()| {
            let command = commands::parse(frame.body())?;
            if frame.body().len() == 1 || matches!(command, Command::SetClock { .. }) {
                nn = 0;
            }
            reply_to(firmware, command)
        });
    if result != Ok(Reply::Own) {
        firmware.device.send_status(opcode, nn, result.map(drop));
    }
    result.map(drop)
}

fn reply_to<B: Board>(firmware: &mut Firmware<B>, command: Command<'_>) -> Result<Reply> {
    // A host may ask these while it waits for the user.
    if !matches!(command, Command::Ping | Command::Version | Command::Clock) {
        firmware.abandon_calibration()?;
    }
    let (opcode, device) = (command.opcode().0, &mut firmware.device);
    match (command, firmware.condition) {
        (Command::Ping, Condition::Dead) => device.send_command_frame(&[&[opcode, 0, NOT_READY]]),
        (Command::Ping, _) => device.send_command_frame(&[&[opcode, 0, READY]]),
        (Command::Reset, _) => {
            device.send_status(opcode, 0, Ok(()));
            startup::restart(firmware);
        }
        (_, Condition::Dead) => return Err(Fault::BadFlash),
        (Command::Version, _) => {
            let module = firmware.module_block()?;
            firmware.device.send_command_frame(&[
                &[opcode],
                &RELEASE_DATE,
                &[MODULE_MARK],
                &module,
                &[Status::DONE],
            ]);
        }
        (Command::Clock, Condition::Running(_)) => {
            let now = device.now();
            device.send_command_frame(&[
                &[opcode],
                &now.to_bytes(),
                &[now.weekday(), Status::DONE],
            ]);
        }
        (Command::ReadRegister { .. }, Condition::Running(Generation::First)) => {
            device.send_status(opcode, firmware.tenants.commands.register(), Ok(()));
        }
        // The first two need nothing from an image.
        (Command::Backlight { .. } | Command::Display { .. }, _)
        | (_, Condition::Running(Generation::First)) => {
            firmware.tenants.commands.run(device, command)?;
            return Ok(if matches!(command, Command::Calibrate) {
                Reply::Own
            } else {
                Reply::Status
            });
        }
        _ => return Err(Fault::BadFlash),
    }
    Ok(Reply::Own)
}
