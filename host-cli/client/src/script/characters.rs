//! A script's bytes as text.

use encoding_rs::{GBK, UTF_8};
use uarttft_protocol::text::{Encoding, Mistake};

use super::LineError;

/// The text, with `\n` ending each line.
pub(super) fn decode(file: &[u8]) -> Result<String, LineError> {
    let (encoding, mark) = crate::capture::unicode_form(file).unwrap_or((UTF_8, 0));
    let (mut text, mut malformed) = encoding.decode_without_bom_handling(&file[mark..]);
    if malformed && encoding == UTF_8 && mark == 0 {
        // Western code pages often pass for GBK, but hardly ever for GB2312.
        let chinese = GBK.decode_without_bom_handling(file).0;
        if Encoding::Gb2312.encode(&chinese).is_ok() {
            (text, malformed) = (chinese, false);
        }
    }
    let text = text.replace("\r\n", "\n").replace('\r', "\n").replace(['\u{FEFF}', '\u{1A}'], "");
    // What a comment says does not matter.
    let garbled = |line: &str| match uarttft_protocol::text::split_line(line) {
        Ok(words) => words.iter().any(|word| word.contains(char::REPLACEMENT_CHARACTER)),
        Err(_) => line.contains(char::REPLACEMENT_CHARACTER),
    };
    match malformed.then(|| text.lines().position(garbled)).flatten() {
        Some(index) => Err(LineError::new(
            index + 1,
            Mistake::new("this is not UTF-8, UTF-16 or GB2312: save the file as UTF-8"),
        )),
        None => Ok(text),
    }
}
