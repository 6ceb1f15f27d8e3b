//! A script's bytes as text.

use encoding_rs::{GBK, UTF_8};
use uarttft_protocol::text::Encoding;

/// The text, with `\n` ending each line, and U+FFFD for bytes of an encoding that cannot be told.
pub(super) fn decode(file: &[u8]) -> String {
    let (encoding, mark) = uarttft_protocol::text_file::unicode_form(file).unwrap_or((UTF_8, 0));
    let (mut text, malformed) = encoding.decode_without_bom_handling(&file[mark..]);
    if malformed && encoding == UTF_8 && mark == 0 {
        // Western code pages often pass for GBK, but hardly ever for GB2312.
        let chinese = GBK.decode_without_bom_handling(file).0;
        if Encoding::Gb2312.encode(&chinese).is_ok() {
            text = chinese;
        }
    }
    text.replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace(['\u{FEFF}', '\u{1A}'], "")
}
