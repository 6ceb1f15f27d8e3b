//! Questions about a slice of bytes that need no memory of what came before.

use crate::{
    Direction, Opcode,
    checksum::{modbus, xmodem, xmodem_before},
    command::{END_MARK, MAX_FRAME, OVERHEAD, START},
    frame::Envelope,
    slices::{after, before},
    variable::{self, Framing, code},
};

/// These do for the MCU's own flash what 64 and 65 do for the external one.
const MCU_FLASH_WRITE: u8 = 0x61;
const MCU_FLASH_READ: u8 = 0x62;
/// The length field of a flash write's result: the command, an address, `OK` and a CRC.
const FLASH_WRITE_RESULT: usize = 9;
/// The body of the reply to `BF`, the only reply whose data could hold an end mark.
const VERSION_BODY: usize = 49;

/// What may occur on one direction of a line.
#[derive(Clone, Copy, Debug)]
pub(super) struct Syntax {
    pub(super) direction: Direction,
    pub(super) variable: Option<Framing>,
}

/// What the first bytes of a slice say about a variable-protocol frame there.
pub(super) enum Header {
    Absent,
    /// The bytes fit so far, but are too few to tell.
    Incomplete,
    Present(Announced),
}

/// The frame that a variable-protocol header announces.
#[derive(Clone, Copy)]
pub(super) struct Announced {
    /// The length of the whole frame.
    pub(super) length: usize,
    pub(super) envelope: Envelope,
    /// Its command byte.
    pub(super) code: u8,
    /// It carries the content of a flash, which may be anything, frames included.
    pub(super) has_flash_data: bool,
}

impl Announced {
    /// Whether all of the frame is in `bytes`, with the right CRC if the line has CRCs.
    pub(super) fn is_good(self, bytes: &[u8]) -> bool {
        let checked = bytes.get(self.envelope.head.into()..self.length);
        checked.is_some_and(|checked| self.envelope.tail == 0 || modbus(checked) == 0)
    }
}

impl Syntax {
    pub(super) fn may_start_frame(&self, byte: u8) -> bool {
        byte == START
            || self
                .variable
                .is_some_and(|framing| framing.header[0] == byte)
    }

    pub(super) fn header(&self, bytes: &[u8]) -> Header {
        let Some(framing) = self.variable else {
            return Header::Absent;
        };
        if bytes
            .iter()
            .zip(framing.header)
            .any(|(&byte, expected)| byte != expected)
        {
            return Header::Absent;
        }
        // A length byte of zero means that a 16-bit length follows.
        let (head, length, code) = match *bytes {
            [_, _, 0, high, low, code, ..] => (
                Envelope::LONG_HEAD,
                usize::from(u16::from_be_bytes([high, low])),
                code,
            ),
            [_, _, length @ 1..=255, code, ..] => (Envelope::SHORT_HEAD, usize::from(length), code),
            _ => return Header::Incomplete,
        };
        let has_flash_data = head == Envelope::LONG_HEAD && self.carries_flash_data(code, length);
        // Refusing lengths that no real frame has keeps noise from holding up the line.
        let limit = if has_flash_data || code == code::WRITE {
            variable::MAX_FRAME - usize::from(Envelope::LONG_HEAD)
        } else {
            usize::from(u8::MAX)
        };
        if length <= framing.crc_length() || length > limit {
            return Header::Absent;
        }
        let envelope = Envelope {
            head,
            tail: framing.crc_length() as u16,
        };
        Header::Present(Announced {
            length: length + usize::from(head),
            envelope,
            code,
            has_flash_data,
        })
    }

    fn carries_flash_data(&self, code: u8, length: usize) -> bool {
        match (self.direction, code) {
            (Direction::FromHost, MCU_FLASH_WRITE | code::FLASH_WRITE) => true,
            (Direction::FromScreen, MCU_FLASH_READ | code::FLASH_READ) => true,
            // A write that is longer than its result is our own, echoed by an RS-485 adapter.
            (Direction::FromScreen, code::FLASH_WRITE) => length > FLASH_WRITE_RESULT,
            _ => false,
        }
    }

    /// Whether `bytes` is the header of a flash write, but for at most one wrong or lost byte.
    pub(super) fn is_like_flash_write(&self, bytes: &[u8]) -> bool {
        const LOW_LENGTH_BYTE: usize = 4;
        let (Direction::FromHost, Some(framing)) = (self.direction, self.variable) else {
            return false;
        };
        let [first, second] = framing.header;
        // The lowest and highest value of each byte.
        let pattern = [
            (first, first),
            (second, second),
            (0, 0),    // The mark of a long frame.
            (0, 0x08), // The length, which is little over 2 KiB at most.
            (0, 0xFF),
            (code::FLASH_WRITE, code::FLASH_WRITE),
            (0, 0x1F), // The top byte of an address below 256 MiB, or of a compressed write's.
        ];
        let fits = |(byte, &(low, high)): (&u8, &(u8, u8))| (low..=high).contains(byte);
        let rest_fits = |in_bytes, in_pattern| {
            let rest = after(bytes, in_bytes).iter();
            rest.zip(pattern.iter().skip(in_pattern)).all(fits)
        };
        let Some(misfit) = bytes.iter().zip(&pattern).position(|pair| !fits(pair)) else {
            return true;
        };
        let was_lost = |at| rest_fits(at, at + 1);
        let was_changed = rest_fits(misfit + 1, misfit + 1);
        // Any value fits the length's low byte, so its loss shows only at a later one.
        was_changed || was_lost(misfit) || was_lost(misfit.min(LOW_LENGTH_BYTE))
    }

    /// The length of the good frame that `bytes` begins with.
    pub(super) fn good_frame(&self, bytes: &[u8]) -> Option<usize> {
        match self.header(bytes) {
            Header::Present(frame) if frame.is_good(bytes) => Some(frame.length),
            _ => {
                // It ends at its first end mark, unless that lies among fixed-length parameters.
                let first = end_of_command(bytes, 1).filter(|_| bytes.first() == Some(&START))?;
                let whole = self
                    .fixed_length(bytes)
                    .filter(|&length| first + END_MARK.len() <= length);
                [Some(first), whole].into_iter().flatten().find(|&length| {
                    bytes
                        .get(..length)
                        .is_some_and(|frame| frame.ends_with(&END_MARK) && is_good_command(frame))
                })
            }
        }
    }

    /// What is left after the good frames that `bytes` begins with.
    pub(super) fn after_frames<'a>(&self, mut bytes: &'a [u8]) -> &'a [u8] {
        while let Some(length) = self.good_frame(bytes) {
            bytes = after(bytes, length);
        }
        bytes
    }

    pub(super) fn is_all_frames(&self, bytes: &[u8]) -> bool {
        self.after_frames(bytes).is_empty()
    }

    /// Where, inside an unfinished frame, a good frame or a flash write begins.
    pub(super) fn frame_inside(&self, bytes: &[u8]) -> Option<usize> {
        (1..bytes.len()).find(|&at| {
            let inner = after(bytes, at);
            matches!(self.header(inner), Header::Present(frame) if frame.has_flash_data)
                || self.good_frame(inner).is_some()
        })
    }

    /// Where, inside a bad command frame, a variable-protocol frame may begin.
    pub(super) fn header_inside(&self, bytes: &[u8]) -> Option<usize> {
        (1..bytes.len()).find(|&at| matches!(self.header(after(bytes, at)), Header::Present(_)))
    }

    /// Whether the end mark that `bytes` ends in can be among the parameters of a longer frame.
    pub(super) fn may_go_on(&self, bytes: &[u8]) -> bool {
        self.fixed_length(bytes)
            .is_some_and(|length| bytes.len() + END_MARK.len() <= length)
    }

    /// The length that the command frame at the front should have, if its opcode settles that.
    fn fixed_length(&self, bytes: &[u8]) -> Option<usize> {
        let [START, code, ..] = *bytes else {
            return None;
        };
        let body = match (self.direction, Opcode(code)) {
            (Direction::FromHost, opcode) => opcode.body_length()?,
            (Direction::FromScreen, Opcode::VERSION) => VERSION_BODY,
            (Direction::FromScreen, _) => return None,
        };
        Some(body + OVERHEAD)
    }
}

/// The offset just past the first end mark that begins at `from` or later and could end a frame.
pub(super) fn end_of_command(bytes: &[u8], from: usize) -> Option<usize> {
    let found = after(before(bytes, MAX_FRAME), from)
        .array_windows()
        .position(|four| *four == END_MARK);
    found.map(|at| from + at + END_MARK.len())
}

/// Checks the CRC of a frame that runs from a start byte to an end mark.
fn is_good_command(frame: &[u8]) -> bool {
    // A body followed by its own CRC has a CRC of zero.
    let body_and_crc = after(before(frame, frame.len().saturating_sub(END_MARK.len())), 1);
    frame.len() > OVERHEAD && xmodem(body_and_crc) == 0
}

/// Where the longest good command frame that ends with `bytes` begins.
///
/// A body and its CRC take the CRC's state from 0 to 0. So one pass backwards tries every
/// start byte, where trying each forwards would take quadratic time on a run of them.
pub(super) fn good_command_ending(bytes: &[u8]) -> Option<usize> {
    let mut state = 0;
    let mut start = None;
    for (at, &byte) in before(bytes, bytes.len().saturating_sub(END_MARK.len()))
        .iter()
        .enumerate()
        .rev()
    {
        if byte == START && state == 0 && bytes.len() - at > OVERHEAD {
            start = Some(at);
        }
        state = xmodem_before(state, byte);
    }
    start
}
