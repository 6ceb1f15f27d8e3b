//! The Modbus RTU server. A holding register's number is its variable's address.

use super::access::{self, Region};
use crate::{board::Board, device::Device};

const BROADCAST: u8 = 0;

const READ_REGISTERS: u8 = 0x03;
const WRITE_REGISTER: u8 = 0x06;
const WRITE_REGISTERS: u8 = 0x10;
/// Added to the function in a response that refuses it.
const EXCEPTION: u8 = 0x80;
const MAX_READ: u16 = 125;

#[derive(Clone, Copy)]
enum Exception {
    Function = 1,
    Address = 2,
    Value = 3,
}

/// A request that has been checked.
enum Job<'a> {
    Read { address: u16, count: u16 },
    Write { address: u16, words: &'a [[u8; 2]] },
}

fn parse(function: u8, data: &[u8]) -> Result<Job<'_>, Exception> {
    let word = |index: usize| {
        data.as_chunks()
            .0
            .get(index)
            .copied()
            .map_or(0, u16::from_be_bytes)
    };
    let (address, count) = (word(0), word(1));
    let (job, is_mapped) = match (function, data) {
        (READ_REGISTERS, [_, _, _, _]) if (1..=MAX_READ).contains(&count) => {
            (Job::Read { address, count }, Region::holds(address, count))
        }
        (WRITE_REGISTER, [_, _, value @ ..]) if value.len() == 2 => (
            Job::Write {
                address,
                words: value.as_chunks().0,
            },
            Region::holds(address, 1),
        ),
        (WRITE_REGISTERS, [_, _, _, _, length, values @ ..])
            if count > 0
                && values.len() == 2 * usize::from(count)
                && values.len() == usize::from(*length) =>
        {
            let is_curve = matches!(Region::of(address), Region::Append(_) | Region::Clear(_));
            (
                Job::Write {
                    address,
                    words: values.as_chunks().0,
                },
                is_curve || Region::holds(address, count),
            )
        }
        (READ_REGISTERS | WRITE_REGISTER | WRITE_REGISTERS, _) => return Err(Exception::Value),
        _ => return Err(Exception::Function),
    };
    is_mapped.then_some(job).ok_or(Exception::Address)
}

/// Answers a frame, given without its CRC. If it is a write, this returns the address and the words,
/// which the caller is to store.
///
/// A stale request is done but not answered: the client has given up, and the line is somebody else's.
pub(crate) fn serve<'a, B: Board>(
    device: &mut Device<B>,
    body: &'a [u8],
    is_stale: bool,
) -> Option<(u16, &'a [[u8; 2]])> {
    let [unit, function, ref data @ ..] = *body else {
        return None;
    };
    let is_ours = unit == BROADCAST || Some(unit) == device.outbox.modbus_unit();
    // With that bit set, it is a response.
    if !is_ours || function & EXCEPTION != 0 {
        return None;
    }
    let respond = |device: &mut Device<B>, head: &[u8], data: &[u8]| {
        if unit != BROADCAST && !is_stale {
            let (outbox, board) = device.line();
            outbox.send_modbus(board, &[&[unit], head, data]);
        }
    };
    match parse(function, data) {
        Ok(Job::Write { address, words }) => {
            respond(device, &[function], data.get(..4).unwrap_or_default());
            return Some((address, words));
        }
        Ok(Job::Read { address, count }) => {
            let mut words = [[0; 2]; MAX_READ as usize];
            let words = &mut words[..usize::from(count.min(MAX_READ))];
            access::fetch(device, address, words);
            respond(device, &[function, 2 * count as u8], words.as_flattened());
        }
        Err(exception) => respond(device, &[function | EXCEPTION, exception as u8], &[]),
    }
    None
}
