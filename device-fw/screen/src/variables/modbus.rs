//! The Modbus RTU server. A holding register's number is its variable's address.

use heapless::Vec;
use uarttft_protocol::checksum;

use super::{Host, memory::Region};
use crate::{Board, fault::Result, firmware::Firmware};

const MAX_FRAME: usize = 256;
const BROADCAST: u8 = 0;

const READ_REGISTERS: u8 = 0x03;
const WRITE_REGISTER: u8 = 0x06;
const WRITE_REGISTERS: u8 = 0x10;
const MAX_READ: u16 = 125;

#[derive(Clone, Copy)]
enum Exception {
    Function = 1,
    Address = 2,
    Value = 3,
}

/// The silence that ends a frame: 3.5 characters, but 1.75 ms above 19200 baud.
pub(crate) fn modbus_gap_ms(baud_rate: u32) -> u32 {
    // One more, since the clock may step just after a byte.
    38_500_u32.div_ceil(baud_rate.max(1)).max(2) + 1
}

/// Holds bytes until a silence shows whether they are Modbus. Those that are not go on to the other
/// protocols, so that an image can still be loaded over the same line.
pub(crate) struct ModbusFramer {
    held: Vec<u8, MAX_FRAME>,
    /// More came without a silence than Modbus allows.
    passing: bool,
}

impl ModbusFramer {
    pub(crate) const fn new() -> Self {
        Self {
            held: Vec::new(),
            passing: false,
        }
    }

    pub(crate) fn is_collecting(&self) -> bool {
        self.passing || !self.held.is_empty()
    }

    /// Keeps `bytes`, or else gives up what came before them.
    pub(crate) fn collect(&mut self, bytes: &[u8]) -> Option<Vec<u8, MAX_FRAME>> {
        self.passing = self.passing || self.held.extend_from_slice(bytes).is_err();
        self.passing.then(|| core::mem::take(&mut self.held))
    }

    /// At a silence.
    pub(crate) fn take(&mut self) -> Vec<u8, MAX_FRAME> {
        self.passing = false;
        core::mem::take(&mut self.held)
    }
}

/// Splits off the first frame, without its CRC. Frames that came during a long drawing have lost the
/// silences between them, so the lengths that requests and responses can have are tried too.
fn split_frame(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let counted = |place: usize| {
        bytes
            .get(place)
            .map_or(0, |&count| place + 3 + usize::from(count))
    };
    [bytes.len(), 8, counted(6), counted(2), 5]
        .into_iter()
        .find_map(|length| {
            let (frame, rest) = bytes.split_at_checked(length)?;
            let (body, crc) = frame.split_last_chunk()?;
            (body.len() >= 2 && checksum::modbus(body).to_le_bytes() == *crc)
                .then_some((body, rest))
        })
}

impl<B: Board> Firmware<B> {
    /// Returns what is not Modbus.
    pub(crate) fn answer_modbus<'a>(&mut self, mut bytes: &'a [u8]) -> &'a [u8] {
        while let Some((body, rest)) = split_frame(bytes) {
            self.pages.note_host(Host::Modbus);
            let result = self.serve(body);
            self.recover_from(result);
            bytes = rest;
        }
        bytes
    }

    fn serve(&mut self, body: &[u8]) -> Result {
        let [unit, function, ref data @ ..] = *body else {
            return Ok(());
        };
        // With its top bit set, it is a response: on a two-wire line, perhaps our own.
        if (unit != BROADCAST && Some(unit) != self.pages.modbus_unit()) || function >= 0x80 {
            return Ok(());
        }
        let (words, _) = data.as_chunks::<2>();
        let word = |index: usize| words.get(index).copied().map_or(0, u16::from_be_bytes);
        let (address, count) = (word(0), word(1));
        let mut read = [[0; 2]; MAX_READ as usize];
        let outcome = match (function, data) {
            (READ_REGISTERS, [_, _, _, _]) if (1..=MAX_READ).contains(&count) => {
                Region::holds(address, count)
                    .then_some(None)
                    .ok_or(Exception::Address)
            }
            (WRITE_REGISTER, [_, _, value @ ..]) if value.len() == 2 => Region::holds(address, 1)
                .then_some(Some(value))
                .ok_or(Exception::Address),
            (WRITE_REGISTERS, [_, _, _, _, length, values @ ..])
                if count > 0
                    && values.len() == 2 * usize::from(count)
                    && values.len() == usize::from(*length) =>
            {
                let is_curve = matches!(Region::of(address), Region::Append(_) | Region::Clear(_));
                (is_curve || Region::holds(address, count))
                    .then_some(Some(values))
                    .ok_or(Exception::Address)
            }
            (READ_REGISTERS | WRITE_REGISTER | WRITE_REGISTERS, _) => Err(Exception::Value),
            _ => Err(Exception::Function),
        };
        match outcome {
            Ok(Some(values)) => {
                self.respond(unit, &[function], data.get(..4).unwrap_or_default());
                return self.write_words(address, values.as_chunks().0);
            }
            Ok(None) => {
                let read = &mut read[..usize::from(count.min(MAX_READ))];
                self.fetch_words(address, read);
                self.respond(unit, &[function, 2 * count as u8], read.as_flattened());
            }
            Err(exception) => self.respond(unit, &[function | 0x80, exception as u8], &[]),
        }
        Ok(())
    }

    fn respond(&mut self, unit: u8, head: &[u8], data: &[u8]) {
        let mut frame = Vec::<u8, MAX_FRAME>::new();
        for part in [&[unit], head, data] {
            _ = frame.extend_from_slice(part);
        }
        _ = frame.extend_from_slice(&checksum::modbus(&frame).to_le_bytes());
        if unit != BROADCAST {
            self.board().send(0, &frame);
        }
    }
}
