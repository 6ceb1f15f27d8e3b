//! Tells hex from binary. A binary recording may begin with lines of debug text, so that takes a frame.

use uarttft_protocol::{Decoded, Decoder, Direction, command::END_MARK, variable::Framing};

use super::{
    Format, decode,
    text::{Text, unicode_form},
};

/// So many bytes of data settle it without a frame, as Modbus has none that the decoder knows.
const ENOUGH_DATA: usize = 1024;
/// So much of the file settles it in any case.
const LONGEST: usize = 64 << 10;
/// The hex digits of the shortest frame.
const FRAME_DIGITS: usize = 14;

pub(super) struct Guess {
    start: Vec<u8>,
    header: [u8; 2],
    /// Reads the file as hex, on trial.
    trial: (Text, Box<Decoder>),
    hex_bytes: usize,
}

impl Guess {
    pub(super) fn new(direction: Direction, framing: Framing) -> Self {
        let trial = (
            Text::default(),
            Box::new(Decoder::new(direction, Some(framing))),
        );
        Self {
            start: Vec::new(),
            header: framing.header,
            trial,
            hex_bytes: 0,
        }
    }

    /// Says whether the format is now clear.
    pub(super) fn feed(&mut self, part: &[u8]) -> bool {
        self.start.extend_from_slice(part);
        let ((text, decoder), mut has_frame) = (&mut self.trial, false);
        text.feed(part, &mut |bytes| {
            self.hex_bytes += bytes.len();
            decode(decoder, bytes, &mut |decoded| {
                has_frame |= !matches!(decoded, Decoded::Skipped(_))
            });
        });
        let start = &self.start;
        let may_be_binary =
            start.len() >= ENOUGH_DATA || has(start, &END_MARK) || has(start, &self.header);
        has_frame
            || self.hex_bytes >= ENOUGH_DATA
            || start.len() >= LONGEST
            || may_be_binary && self.format() == Format::Binary
    }

    /// The format, and all that was fed.
    pub(super) fn finish(self) -> (Format, Vec<u8>) {
        (self.format(), self.start)
    }

    fn format(&self) -> Format {
        let start = &self.start;
        let is_text = !has(start, &END_MARK)
            && (unicode_form(start).is_some() || is_text(start, self.header));
        if is_text { Format::Hex } else { Format::Binary }
    }
}

fn has<const N: usize>(bytes: &[u8], mark: &[u8; N]) -> bool {
    bytes.array_windows().any(|window| window == mark)
}

/// Text has hardly a control character but layout and colour, and is largely ASCII if it holds hex.
fn is_text(sample: &[u8], header: [u8; 2]) -> bool {
    // Loggers leave zeros at the end of a line, and in runs after a power cut.
    let is_control = |byte: &&u8| **byte < b' ' && !b"\0\t\n\r\x0C\x1A\x1B".contains(byte);
    let count = |wanted: fn(&&u8) -> bool| sample.iter().filter(wanted).count();
    let (controls, digits) = (count(is_control), count(|byte| byte.is_ascii_hexdigit()));
    let utf8 = str::from_utf8(sample).map_or_else(|error| error.error_len().is_none(), |_| true);
    let is_ascii = 3 * count(|byte| byte.is_ascii()) > sample.len() && !has(sample, &header);
    let is_clean = controls == 0 && !sample.contains(&0);
    (utf8 || is_ascii) && (is_clean || digits >= FRAME_DIGITS * controls.max(1))
}
