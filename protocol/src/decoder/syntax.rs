//! Questions about a slice of bytes that need no memory of what came before.

use crate::{
    Direction, Opcode,
    checksum::{modbus, xmodem_before, xmodem_from_second},
    command::{END_MARK, MAX_FRAME, OVERHEAD, START},
    frame::Envelope,
    slices::{after, before},
    variable::{self, Framing, code},
};

/// What may occur on one direction of a line.
#[derive(Clone, Copy, Debug)]
pub(super) struct Syntax {
    pub(super) direction: Direction,
    pub(super) variable: Option<Framing>,
}

/// What the first bytes of a slice say about a variable-protocol frame there.
pub(super) enum Header {
    No,
    TooEarly,
    Yes(Announced),
}

#[derive(Clone, Copy)]
pub(super) struct Announced {
    pub(super) length: usize,
    pub(super) envelope: Envelope,
    pub(super) code: u8,
    /// It carries the content of a flash, which may be anything, frames included.
    pub(super) opaque: bool,
}

impl Announced {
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
            return Header::No;
        };
        if bytes
            .iter()
            .zip(framing.header)
            .any(|(&byte, expected)| byte != expected)
        {
            return Header::No;
        }
        let (head, length, code) = match *bytes {
            [_, _, 0, high, low, code, ..] => {
                (5, usize::from(u16::from_be_bytes([high, low])), code)
            }
            [_, _, length @ 1..=255, code, ..] => (3, usize::from(length), code),
            _ => return Header::TooEarly,
        };
        // 61 and 62 do for the MCU's own flash what 64 and 65 do for the external one.
        let opaque = head == 5
            && match self.direction {
                Direction::FromHost => matches!(code, 0x61 | code::FLASH_WRITE),
                // A write longer than any result is our own, echoed by an RS-485 adapter.
                Direction::FromScreen => {
                    matches!(
                        (code, length),
                        (0x62 | code::FLASH_READ, _) | (code::FLASH_WRITE, 10..)
                    )
                }
            };
        let limit = if opaque || code == code::WRITE {
            variable::MAX_FRAME - 5
        } else {
            255
        };
        if length <= framing.crc_length() || length > limit {
            return Header::No;
        }
        let envelope = Envelope {
            head,
            tail: framing.crc_length() as u16,
        };
        Header::Yes(Announced {
            length: length + usize::from(head),
            envelope,
            code,
            opaque,
        })
    }

    /// Whether `bytes` is the header of a flash write, but for at most one wrong or lost byte.
    pub(super) fn is_like_flash_write(&self, bytes: &[u8]) -> bool {
        let (
            Direction::FromHost,
            Some(Framing {
                header: [first, second],
                ..
            }),
        ) = (self.direction, self.variable)
        else {
            return false;
        };
        // The header, a long length of at most 08xx, the command, and an address below 256 MB.
        let ranges = [
            (first, first),
            (second, second),
            (0, 0),
            (0, 8),
            (0, 0xFF),
            (0x64, 0x64),
            (0, 0x0F),
        ];
        let fits = |(byte, &(low, high)): (&u8, &(u8, u8))| (low..=high).contains(byte);
        let fits_on = |byte, range| {
            after(bytes, byte)
                .iter()
                .zip(ranges.iter().skip(range))
                .all(fits)
        };
        bytes
            .iter()
            .zip(&ranges)
            .position(|pair| !fits(pair))
            .is_none_or(|wrong| {
                // A lost byte of the length may only show at the command.
                fits_on(wrong + 1, wrong + 1)
                    || [wrong, wrong.min(4)]
                        .into_iter()
                        .any(|lost| fits_on(lost, lost + 1))
            })
    }

    /// The length of the good frame that `bytes` begins with.
    pub(super) fn good_frame(&self, bytes: &[u8]) -> Option<usize> {
        match self.header(bytes) {
            Header::Yes(frame) if frame.is_good(bytes) => Some(frame.length),
            _ => {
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
            matches!(self.header(inner), Header::Yes(frame) if frame.opaque)
                || self.good_frame(inner).is_some()
        })
    }

    /// Where, inside a bad command frame, a variable-protocol frame may begin.
    pub(super) fn header_inside(&self, bytes: &[u8]) -> Option<usize> {
        (1..bytes.len()).find(|&at| matches!(self.header(after(bytes, at)), Header::Yes(_)))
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
            (Direction::FromScreen, Opcode::VERSION) => 49,
            (Direction::FromScreen, _) => return None,
        };
        Some(body + OVERHEAD)
    }
}

/// The offset just past the first end mark that begins at `from` or later and could end a frame.
#[inline]
pub(super) fn end_of_command(bytes: &[u8], from: usize) -> Option<usize> {
    let found = after(before(bytes, MAX_FRAME), from)
        .array_windows()
        .position(|four| *four == END_MARK);
    found.map(|at| from + at + END_MARK.len())
}

/// The length of the good command frame that `bytes` begins with, up to its first end mark.
#[inline]
pub(super) fn good_command(bytes: &[u8]) -> Option<usize> {
    if bytes.first() != Some(&START) {
        return None;
    }
    // Finds the mark's first byte among sixteen at once, as the lowest zero of the differences.
    let near = |window: &[u8; 16]| {
        const ONES: u128 = u128::MAX / 0xFF;
        let differences = u128::from_le_bytes(*window) ^ (ONES * u128::from(END_MARK[0]));
        ((differences.wrapping_sub(ONES) & !differences & (ONES << 7)).trailing_zeros() / 8)
            as usize
    };
    let mut from = 0;
    while let Some(skip) = after(before(bytes, MAX_FRAME), from)
        .first_chunk()
        .map(near)
    {
        from += skip;
        if skip < 16 {
            break;
        }
    }
    end_of_command(bytes, from).filter(|&length| is_good_command(before(bytes, length)))
}

/// Checks the CRC of a frame that runs from a start byte to an end mark.
#[inline]
fn is_good_command(frame: &[u8]) -> bool {
    frame.len() > OVERHEAD && xmodem_from_second(frame, frame.len() - END_MARK.len()) == 0
}

/// Where the longest good command frame that ends with `bytes` begins.
///
/// A body and its CRC take the CRC's state from 0 to 0. So one pass backwards tries every start.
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
