//! Text in any encoding, turned into bytes that are ASCII wherever there is hex.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::lines::{Emit, Lines};

/// How many bytes it takes to tell UTF-16 without a mark.
const SAMPLE: usize = 7;

#[derive(Default)]
pub(super) struct Text {
    /// The start of the file, while it is too short to tell.
    held: Vec<u8>,
    begun: bool,
    utf16: Option<encoding_rs::Decoder>,
    lines: Lines,
}

impl Text {
    pub(super) fn feed(&mut self, part: &[u8], emit: Emit<'_>) {
        match (self.begun, &mut self.utf16) {
            (false, _) => {
                self.held.extend_from_slice(part);
                if self.held.len() >= SAMPLE {
                    self.begin(emit);
                }
            }
            (true, None) => self.lines.feed(part, emit),
            (true, Some(utf16)) => {
                let mut text = String::with_capacity(2 * part.len() + 16);
                let _ = utf16.decode_to_string(part, &mut text, false);
                self.lines.feed(text.as_bytes(), emit);
            }
        }
    }

    /// Says whether there was anything but blanks and comments.
    pub(super) fn finish(mut self, emit: Emit<'_>) -> bool {
        if !self.begun {
            self.begin(emit);
        }
        self.lines.finish(emit)
    }

    fn begin(&mut self, emit: Emit<'_>) {
        let start = std::mem::take(&mut self.held);
        let (encoding, mark) = unicode_form(&start).unzip();
        self.utf16 = encoding
            .filter(|it| !it.is_ascii_compatible())
            .map(Encoding::new_decoder_without_bom_handling);
        self.begun = true;
        self.feed(&start[mark.unwrap_or(0)..], emit);
    }
}

/// The encoding that a byte-order mark or the zeros of UTF-16 give away, and the mark's length.
pub(crate) fn unicode_form(file: &[u8]) -> Option<(&'static Encoding, usize)> {
    let units = &file.as_chunks().0[..(file.len() / 2).min(32)];
    let is_ascii_in = |unit: fn([u8; 2]) -> u16| {
        let ascii = units
            .iter()
            .filter(|&&bytes| matches!(unit(bytes), 0x09 | 0x0A | 0x0D | 0x20..=0x7E))
            .count();
        2 * ascii > units.len()
    };
    let unmarked = [
        (UTF_16LE, is_ascii_in(u16::from_le_bytes)),
        (UTF_16BE, is_ascii_in(u16::from_be_bytes)),
    ];
    Encoding::for_bom(file).or(unmarked
        .into_iter()
        .find_map(|(encoding, fits)| fits.then_some((encoding, 0))))
}
