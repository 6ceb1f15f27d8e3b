//! Tells text, pcap and binary apart.
//!
//! A binary recording may begin with lines of a screen's debug text, so the first bytes do not
//! settle it. The first frame does, whether it comes as text or as itself.

use uarttft_protocol::{command::END_MARK, text_file::unicode_form};

use super::{Chunk, pcap, reader::Output, text::Text};

/// So many bytes of data settle it without a frame, since Modbus frames have no marks.
const ENOUGH_DATA: usize = 1024;
/// So much of the file settles it in any case.
const LONGEST_START: usize = 64 << 10;
/// The length of the shortest frame of any protocol.
const SHORTEST_FRAME: usize = 5;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Container {
    Binary,
    Pcap,
    Text,
}

pub(super) struct Detector {
    /// The two bytes that begin a frame of the variable protocol.
    header: [u8; 2],
    start: Vec<u8>,
    /// Reads the start as text, on trial.
    trial: Text,
    trial_bytes: Vec<u8>,
}

impl Detector {
    pub(super) fn new(header: [u8; 2]) -> Self {
        Self {
            header,
            start: Vec::new(),
            trial: Text::default(),
            trial_bytes: Vec::new(),
        }
    }

    pub(super) fn feed(&mut self, part: &[u8]) {
        self.start.extend_from_slice(part);
        let mut keep = |chunk: Chunk<'_>| {
            if self.trial_bytes.len() < ENOUGH_DATA {
                self.trial_bytes.extend_from_slice(chunk.bytes);
            }
        };
        self.trial
            .feed(part, &mut Output::new(&mut keep, &mut Vec::new()));
    }

    pub(super) fn is_sure(&self) -> bool {
        let is_enough = |data: &[u8]| {
            data.len() >= ENOUGH_DATA || contains(data, &END_MARK) || contains(data, &self.header)
        };
        self.start.len() >= LONGEST_START
            || is_enough(&self.trial_bytes)
            || (is_enough(&self.start) && self.container() != Container::Text)
    }

    /// The best guess so far.
    pub(super) fn container(&self) -> Container {
        if pcap::is_pcap(&self.start) {
            Container::Pcap
        } else if !contains(&self.start, &END_MARK) && (self.is_unicode() || self.looks_like_text())
        {
            Container::Text
        } else {
            Container::Binary
        }
    }

    /// All that was fed.
    pub(super) fn take_start(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.start)
    }

    /// Small 16-bit numbers look like UTF-16 too, so without a byte-order mark it must hold hex.
    fn is_unicode(&self) -> bool {
        unicode_form(&self.start)
            .is_some_and(|(_, mark)| mark > 0 || self.trial_bytes.len() >= SHORTEST_FRAME)
    }

    fn looks_like_text(&self) -> bool {
        let start = &self.start;
        let count = |wanted: fn(&u8) -> bool| start.iter().filter(|byte| wanted(byte)).count();
        // The last character may have been cut in two.
        let is_utf8 = str::from_utf8(start)
            .err()
            .is_none_or(|error| error.error_len().is_none());
        let is_code_page = 3 * count(u8::is_ascii) > start.len() && !contains(start, &self.header);

        // Loggers leave a stray control character, and runs of zeros after a power cut. Those are
        // forgiven where there is a frame's worth of hex for each.
        let controls = count(|byte| *byte < b' ' && !b"\0\t\n\r\x0C\x1A\x1B".contains(byte));
        let is_clean = controls == 0 && !start.contains(&0);
        let frame_digits = 2 * (SHORTEST_FRAME + 2);
        let is_mostly_hex = count(u8::is_ascii_hexdigit) >= frame_digits * controls.max(1);
        (is_utf8 || is_code_page) && (is_clean || is_mostly_hex)
    }
}

fn contains<const N: usize>(bytes: &[u8], mark: &[u8; N]) -> bool {
    bytes.array_windows().any(|window| window == mark)
}
