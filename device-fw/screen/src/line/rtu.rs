//! Finding Modbus RTU frames, which nothing but a silence delimits.

use heapless::Vec;
use uarttft_protocol::checksum;

pub(super) const MAX_FRAME: usize = 256;

/// The silence that ends a frame: 3.5 characters, but 1.75 ms above 19200 baud.
pub(super) fn gap_ms(baud_rate: u32) -> u32 {
    // One more, since the clock may step just after a byte.
    38_500_u32.div_ceil(baud_rate.max(1)).max(2) + 1
}

/// Holds bytes until a silence shows whether they are Modbus. Those that are not go on to the other
/// protocols, so that an image can still be loaded over the same line.
pub(super) struct Framer {
    held: Vec<u8, MAX_FRAME>,
    /// More came without a silence than Modbus allows.
    passing: bool,
}

impl Framer {
    pub(super) const fn new() -> Self {
        Self {
            held: Vec::new(),
            passing: false,
        }
    }

    pub(super) fn is_collecting(&self) -> bool {
        self.passing || !self.held.is_empty()
    }

    /// Keeps `bytes`, or else gives up what came before them.
    pub(super) fn collect(&mut self, bytes: &[u8]) -> Option<Vec<u8, MAX_FRAME>> {
        self.passing = self.passing || self.held.extend_from_slice(bytes).is_err();
        self.passing.then(|| core::mem::take(&mut self.held))
    }

    /// At a silence.
    pub(super) fn take(&mut self) -> Vec<u8, MAX_FRAME> {
        self.passing = false;
        core::mem::take(&mut self.held)
    }
}

/// Splits off the first frame, without its CRC. Frames that came during a long drawing have lost the
/// silences between them, so the lengths that requests and responses can have are tried too.
pub(super) fn split_frame(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let counted = |place: usize| {
        bytes
            .get(place)
            .map_or(0, |&count| place + 3 + usize::from(count))
    };
    let (fixed, write_request, read_response, exception) = (8, counted(6), counted(2), 5);
    [bytes.len(), fixed, write_request, read_response, exception]
        .into_iter()
        .find_map(|length| {
            let (frame, rest) = bytes.split_at_checked(length)?;
            let (body, crc) = frame.split_last_chunk()?;
            (body.len() >= 2 && checksum::modbus(body).to_le_bytes() == *crc)
                .then_some((body, rest))
        })
}

/// Tells our own responses from requests, on a two-wire line whose receiver is never switched off.
///
/// Most responses are no valid request. But that to function 06 repeats the request, so answering its
/// echo would never end, and only the timing tells it from a client that writes the same value again.
pub(super) struct Echo {
    /// The CRC of the last response, until the next frame.
    expected: Option<u16>,
    /// When that response had left.
    sent_at: Option<u32>,
    /// Whether this line echoes, once that is known.
    line_echoes: Option<bool>,
}

impl Echo {
    const WRITE_REGISTER: u8 = 0x06;
    /// Eight characters of eleven bits, times 1000.
    const FRAME_MILLIBITS: u32 = 8 * 11 * 1000;
    /// The main loop may sleep for a tick before it sees the bytes.
    const SLACK_MS: u32 = 12;

    pub(super) const fn new() -> Self {
        Self {
            expected: None,
            sent_at: None,
            line_echoes: None,
        }
    }

    pub(super) fn expect(&mut self, crc: u16) {
        (self.expected, self.sent_at) = (Some(crc), None);
    }

    /// Starts the clock at the first poll after a response, since the write may have drawn for long.
    pub(super) fn note_time(&mut self, now: u32) {
        self.sent_at.get_or_insert(now);
    }

    /// Whether a frame whose last byte was heard at `heard_at` is our own.
    pub(super) fn is_own(&mut self, body: &[u8], heard_at: u32, baud_rate: u32) -> bool {
        // What came before the response left says nothing about it.
        let Some(sent_at) = self.sent_at else {
            return false;
        };
        let Some(expected) = self.expected.take() else {
            return false;
        };
        let is_prompt = heard_at.wrapping_sub(sent_at)
            <= Self::FRAME_MILLIBITS / baud_rate.max(1) + Self::SLACK_MS;
        let is_same = checksum::modbus(body) == expected;
        if is_same && body.get(1) != Some(&Self::WRITE_REGISTER) {
            self.line_echoes = Some(true);
            return true;
        }
        if !(is_same && is_prompt) {
            // Noise may have spoiled one echo, so this does not overrule what was seen before.
            self.line_echoes.get_or_insert(false);
        }
        is_same && self.line_echoes != Some(false)
    }
}
