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

mod column;
mod dumps;
mod escapes;
mod guess;
mod lines;
mod modbus;
mod text;
mod words;

use guess::Guess;
pub use modbus::{Modbus, ModbusFrame};
use text::Text;
pub(crate) use text::unicode_form;
use uarttft_protocol::{Decoded, Decoder, Direction, variable::Framing};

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
    /// Holds the start of the file until its format is clear.
    guess: Option<Guess>,
    text: Option<Text>,
    any: bool,
}

impl Capture {
    /// With no `format`, it is told from the content.
    pub fn new(direction: Direction, framing: Framing, format: Option<Format>) -> Self {
        Self {
            decoder: Box::new(Decoder::new(direction, Some(framing))),
            guess: format.is_none().then(|| Guess::new(direction, framing)),
            text: (format == Some(Format::Hex)).then(Text::default),
            any: false,
        }
    }

    /// Takes the next part of the file.
    pub fn feed(&mut self, part: &[u8], found: &mut dyn FnMut(Decoded<'_>)) {
        let Self {
            decoder,
            guess,
            text,
            any,
        } = self;
        let mut emit = |bytes: &[u8]| *any |= decode(decoder, bytes, found);
        match (guess.as_mut().map(|guess| guess.feed(part)), text) {
            (Some(true), _) => self.settle(found),
            (Some(false), _) => {}
            (None, Some(text)) => text.feed(part, &mut emit),
            (None, None) => emit(part),
        }
    }

    /// Says that the file has ended. Gives false if it was text in which there was no hex.
    pub fn finish(mut self, found: &mut dyn FnMut(Decoded<'_>)) -> bool {
        self.settle(found);
        let Self {
            decoder, text, any, ..
        } = &mut self;
        let had_words = text
            .take()
            .is_some_and(|text| text.finish(&mut |bytes| *any |= decode(decoder, bytes, found)));
        decoder.finish();
        decode(decoder, &[], found);
        *any || !had_words
    }

    fn settle(&mut self, found: &mut dyn FnMut(Decoded<'_>)) {
        let Some((format, start)) = self.guess.take().map(Guess::finish) else {
            return;
        };
        self.text = (format == Format::Hex).then(Text::default);
        self.feed(&start, found);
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
