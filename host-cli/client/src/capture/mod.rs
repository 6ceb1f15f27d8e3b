//! Decodes recorded traffic, in constant memory.
//!
//! A recording may be binary, or hex as terminals, C arrays, datasheets, `xxd` and time-stamped
//! logs write it, in UTF-8, UTF-16 or a legacy code page.
//!
//! ```
//! use uarttft::{capture::Capture, protocol::{Decoded, Direction}, variable::Framing};
//!
//! let mut capture = Capture::new(Direction::FromHost, Framing::DEFAULT, None);
//! let mut bodies = Vec::new();
//! let mut found = |decoded: Decoded<'_>| {
//!     if let Decoded::Frame(frame) = decoded {
//!         bodies.push(frame.body().to_vec());
//!     }
//! };
//! capture.feed(b"[12:00:01.250] TX: AA 80 00 1B 98 E4 1B 11 EE\n", &mut found);
//! capture.finish(&mut found);
//! assert_eq!(bodies, [[0x80, 0x00]]);
//! ```

mod dumps;
mod lines;
mod modbus;
mod words;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use lines::Lines;
pub use modbus::Modbus;
use uarttft_protocol::{Decoded, Decoder, Direction, command::END_MARK, variable::Framing};

/// How many bytes it takes to tell text from binary: the shortest frame.
const SAMPLE: usize = 7;

/// How a recording holds its bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// As they were on the line.
    Binary,
    /// As hex in text.
    Hex,
}

/// A recording of one direction of a line, being decoded.
pub struct Capture {
    decoder: Box<Decoder>,
    header: [u8; 2],
    chosen: Option<Format>,
    /// `None` while `held` is too short to tell.
    format: Option<Format>,
    utf16: Option<encoding_rs::Decoder>,
    lines: Lines,
    held: Vec<u8>,
    any: bool,
}

impl Capture {
    /// With no `format`, it is told from the content.
    pub fn new(direction: Direction, framing: Framing, format: Option<Format>) -> Self {
        Self {
            decoder: Box::new(Decoder::new(direction, Some(framing))),
            header: framing.header,
            chosen: format,
            format: None,
            utf16: None,
            lines: Lines::default(),
            held: Vec::new(),
            any: false,
        }
    }

    /// Takes the next part of the file.
    pub fn feed(&mut self, part: &[u8], found: &mut dyn FnMut(Decoded<'_>)) {
        if self.format.is_some() {
            return self.convert(part, found);
        }
        self.held.extend_from_slice(part);
        if self.held.len() >= SAMPLE {
            self.begin(found);
        }
    }

    /// Says that the file has ended. Gives false if it was text in which there was no hex.
    pub fn finish(mut self, found: &mut dyn FnMut(Decoded<'_>)) -> bool {
        if self.format.is_none() {
            self.begin(found);
        }
        let Self { decoder, lines, any, .. } = &mut self;
        lines.finish(&mut |bytes| *any |= decode(decoder, bytes, found));
        decoder.finish();
        decode(decoder, &[], found);
        *any || !lines.has_seen_text()
    }

    fn begin(&mut self, found: &mut dyn FnMut(Decoded<'_>)) {
        let sample = std::mem::take(&mut self.held);
        let unicode = unicode_form(&sample);
        let is_text = !has(&sample, &END_MARK) && (unicode.is_some() || is_text(&sample, self.header));
        let format = self.chosen.unwrap_or(if is_text { Format::Hex } else { Format::Binary });
        let (encoding, mark) = unicode.filter(|_| format == Format::Hex).unzip();
        self.utf16 =
            encoding.filter(|it| !it.is_ascii_compatible()).map(Encoding::new_decoder_without_bom_handling);
        self.format = Some(format);
        self.convert(&sample[mark.unwrap_or(0)..], found);
    }

    fn convert(&mut self, part: &[u8], found: &mut dyn FnMut(Decoded<'_>)) {
        let Self { decoder, header, lines, any, utf16, .. } = self;
        let mut emit = |bytes: &[u8]| *any |= decode(decoder, bytes, found);
        // A binary recording may begin with lines of debug text.
        if self.chosen.is_none()
            && utf16.is_none()
            && self.format == Some(Format::Hex)
            && (has(part, &END_MARK) || has(part, header) && !is_text(part, *header))
        {
            self.format = Some(Format::Binary);
            emit(&lines.take_unfinished());
        }
        match (self.format, utf16) {
            (Some(Format::Binary), _) => emit(part),
            (_, None) => lines.feed(part, &mut emit),
            (_, Some(utf16)) => {
                let mut text = String::with_capacity(2 * part.len() + 16);
                let _ = utf16.decode_to_string(part, &mut text, false);
                lines.feed(text.as_bytes(), &mut emit);
            }
        }
    }
}

/// Says whether there were any bytes.
fn decode(decoder: &mut Decoder, mut bytes: &[u8], found: &mut dyn FnMut(Decoded<'_>)) -> bool {
    let any = !bytes.is_empty();
    while let Some(decoded) = decoder.decode(&mut bytes) {
        found(decoded);
    }
    any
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
    (utf8 || is_ascii) && (is_clean || digits >= 2 * SAMPLE * controls.max(1))
}

/// The encoding that a byte-order mark or the zeros of UTF-16 give away, and the mark's length.
pub(crate) fn unicode_form(file: &[u8]) -> Option<(&'static Encoding, usize)> {
    let units = &file.as_chunks().0[..(file.len() / 2).min(32)];
    let is_ascii_in = |unit: fn([u8; 2]) -> u16| {
        let ascii =
            units.iter().filter(|&&bytes| matches!(unit(bytes), 0x09 | 0x0A | 0x0D | 0x20..=0x7E)).count();
        2 * ascii > units.len()
    };
    let unmarked = [(UTF_16LE, is_ascii_in(u16::from_le_bytes)), (UTF_16BE, is_ascii_in(u16::from_be_bytes))];
    Encoding::for_bom(file)
        .or(unmarked.into_iter().find_map(|(encoding, fits)| fits.then_some((encoding, 0))))
}
