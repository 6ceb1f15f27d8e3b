//! The flash commands of the variable protocol, with which every build can be given an image.

mod baud;
pub(crate) mod compressed;

use core::{cell::RefCell, ops::Range};

pub(crate) use baud::{RaisedBaud, fastest_rate};
use uarttft_image::{Flash, map};
use uarttft_protocol::{
    checksum::FlashCrc,
    variable::{self, code},
};

use crate::{
    board::Board,
    device::Device,
    features::FLASH_PIECE,
    storage::{Hardware, nor::SECTOR},
    util::{
        fault::{Fault, Result},
        table::at_most,
    },
};

/// While these bytes of the module block are erased, the flash counts as blank.
const BAUD_FIELD: Range<u32> = map::MODULE + 2..map::MODULE + 5;

/// How much of a range lies in the space for images.
pub(crate) fn reachable<B: Board>(hardware: &Hardware<B>, address: u32, length: u32) -> u32 {
    hardware.usable().saturating_sub(address).min(length)
}

/// Sends the result of a flash command, which is in one part or two.
pub(crate) fn send_result<B: Board>(
    device: &mut Device<B>,
    command: u8,
    address: u32,
    [first, second]: [&[u8]; 2],
) {
    let (outbox, board) = device.line();
    outbox.send_long(board, &[&[command], &address.to_be_bytes(), first, second]);
}

/// Says whether a write worked.
pub(crate) fn send_verdict<B: Board>(device: &mut Device<B>, address: u32, result: Result) {
    let verdict = result.map_or(variable::WRITE_FAILED, |()| variable::WRITE_OK);
    send_result(device, code::FLASH_WRITE, address, [&verdict, &[]]);
}

/// Answers 66 with the checksum of a range.
pub(crate) fn check<B: Board>(device: &mut Device<B>, address: u32, length: u32) -> Result {
    let (mut crc, length) = (
        FlashCrc::new(),
        reachable(device.hardware(), address, length),
    );
    device.hardware().stream(address, length, &mut |_, bytes| {
        crc.update(bytes);
        Ok(())
    })?;
    send_result(
        device,
        code::FLASH_CHECK,
        address,
        [&crc.finish().to_be_bytes(), &[]],
    );
    Ok(())
}

/// Answers 65. The bytes go out as they are read, since a small build has no RAM for a whole frame.
pub(crate) fn read<B: Board>(device: &mut Device<B>, address: u32, length: u16) -> Result {
    let length = reachable(
        device.hardware(),
        address,
        u32::from(length).min(FLASH_PIECE as u32),
    );
    let (framing, port) = (device.outbox.framing(), device.outbox.port);
    // The writer and the flash both need the hardware, but never at the same moment.
    let hardware = RefCell::new(device.hardware());
    let mut sink = |bytes: &[u8]| {
        if let Ok(mut hardware) = hardware.try_borrow_mut() {
            hardware.board.send(port, bytes);
        }
    };
    let mut writer = framing.begin(5 + length as usize, true, &mut sink);
    writer.write(&[code::FLASH_READ]);
    writer.write(&address.to_be_bytes());
    let mut buffer = [0; 124];
    let result = (0..length).step_by(buffer.len()).try_for_each(|start| {
        let piece = at_most(&mut buffer, (length - start) as usize);
        hardware
            .try_borrow_mut()
            .map_err(|_| Fault::Hardware)?
            .read(address + start, piece)?;
        writer.write(piece);
        Ok(())
    });
    if result.is_ok() {
        writer.finish();
    }
    device.board().end_of_frame(port);
    result
}

/// Does the write of 64, which first erases a sector that starts at `address`.
pub(crate) fn write<B: Board>(hardware: &mut Hardware<B>, address: u32, data: &[u8]) -> Result {
    if address.is_multiple_of(SECTOR) {
        hardware.erase_sector(address)?;
    }
    // The baud rate goes in last, so that an image never looks present before its header is.
    let length = data.len() as u32;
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
