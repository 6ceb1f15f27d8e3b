//! Cuts text into lines, which are ASCII wherever there is hex.

use uarttft_protocol::text_file::unicode_form;

/// How many bytes it takes to tell UTF-16 without a byte-order mark.
const SAMPLE: usize = 16;
/// A line longer than this is taken in parts.
const LONGEST_LINE: usize = 64 << 10;

type Found<'a> = &'a mut dyn FnMut(&[u8]);

#[derive(Default)]
enum Encoding {
    #[default]
    Unknown,
    /// UTF-8 or a code page, which need no conversion.
    LikeAscii,
    Utf16(encoding_rs::Decoder),
}

#[derive(Default)]
pub(super) struct Lines {
    encoding: Encoding,
    /// A line whose end has not come, or the start of the file while the encoding is unknown.
    held: Vec<u8>,
}

impl Lines {
    pub(super) fn feed(&mut self, part: &[u8], found: Found<'_>) {
        match &mut self.encoding {
            Encoding::Unknown => {
                self.held.extend_from_slice(part);
                if self.held.len() >= SAMPLE {
                    self.choose_encoding(found);
                }
            }
            Encoding::LikeAscii => self.split(part, found),
            Encoding::Utf16(decoder) => {
                // Two bytes become at most three, and the last part may have left a few over.
                let mut text = String::with_capacity(2 * part.len() + 16);
                let _ = decoder.decode_to_string(part, &mut text, false);
                self.split(text.as_bytes(), found);
            }
        }
    }

    pub(super) fn finish(&mut self, found: Found<'_>) {
        if matches!(self.encoding, Encoding::Unknown) {
            self.choose_encoding(found);
        }
        found(&self.held);
    }

    fn choose_encoding(&mut self, found: Found<'_>) {
        let start = std::mem::take(&mut self.held);
        let (encoding, mark) = unicode_form(&start).unwrap_or((encoding_rs::UTF_8, 0));
        self.encoding = if encoding.is_ascii_compatible() {
            Encoding::LikeAscii
        } else {
            Encoding::Utf16(encoding.new_decoder_without_bom_handling())
        };
        self.feed(&start[mark..], found);
    }

    fn split(&mut self, text: &[u8], found: Found<'_>) {
        let is_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let pieces = text
            .chunks(LONGEST_LINE)
            .flat_map(|chunk| chunk.split_inclusive(is_break));
        for piece in pieces {
            self.held.extend_from_slice(piece);
            let length = if piece.last().is_some_and(is_break) {
                self.held.len()
            } else if self.held.len() >= LONGEST_LINE {
                place_to_cut(&self.held)
            } else {
                continue;
            };
            found(&self.held[..length]);
            self.held.drain(..length);
        }
    }
}

/// Where to cut an overlong line so that no byte is split, and the next part begins with a word.
fn place_to_cut(line: &[u8]) -> usize {
    let tail = line.len() - 4096;
    let last = |wanted: fn(&u8) -> bool| line[tail..].iter().rposition(wanted).map(|at| tail + at);
    let between_digit_pairs = || {
        let digits = line
            .iter()
            .rev()
            .take_while(|byte| byte.is_ascii_hexdigit());
        line.len() - 4 - digits.count() % 2
    };
    last(|byte| b" \t,\\".contains(byte))
        .or_else(|| last(|byte| !byte.is_ascii_alphanumeric()))
        .unwrap_or_else(between_digit_pairs)
}
