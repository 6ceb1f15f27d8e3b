//! Puts changed text back into a file as its editor saved it: the same encoding, byte-order mark
//! and line ends.

use uarttft_protocol::text_file::{self, Encoding};

/// `file` with its text changed to `new`. Lines that stay keep their bytes.
pub(super) fn rewrite(file: &[u8], new: &str) -> Result<Vec<u8>, String> {
    let text_of = |file: &[u8]| text_file::decode(file).ok().map(|it| it.text);
    let old = text_of(file);
    let labels = ["utf-8", "utf-16le", "utf-16be", "gb18030", "windows-1252"];
    let encodings = labels.map(|label| Encoding::for_label(label.as_bytes()));
    let rewritten = encodings.into_iter().flatten().find_map(|encoding| {
        let saved = encoding.decode_without_bom_handling_and_without_replacement(file)?;
        let (mark, saved) =
            saved.split_at(saved.len() - saved.trim_start_matches('\u{FEFF}').len());
        (plain(saved) == *old.as_ref()?)
            .then(|| encode(encoding, &[mark, &merge(saved, new)].concat()))
    });
    // A code page may lack a new character, or the file may now look like another encoding.
    let checked = rewritten.filter(|file| text_of(file).as_deref() == Some(new));
    checked
        .ok_or_else(|| "the file's encoding cannot hold this text: save the file as UTF-8".into())
}

fn plain(saved: &str) -> String {
    saved.replace("\r\n", "\n")
}

/// `new`, with the line ends of `saved`.
fn merge(saved: &str, new: &str) -> String {
    let line_end = if saved.contains("\r\n") { "\r\n" } else { "\n" };
    let [saved, new] = [saved, new].map(|text| Vec::from_iter(text.split_inclusive('\n')));
    let is_same = |(saved, new): &(&&str, &&str)| plain(saved) == **new;
    let head = saved.iter().zip(&new).take_while(is_same).count();
    let from_the_end = saved[head..].iter().rev().zip(new[head..].iter().rev());
    let tail = from_the_end.take_while(is_same).count();
    let changed = new[head..new.len() - tail].concat().replace('\n', line_end);
    [
        saved[..head].concat(),
        changed,
        saved[saved.len() - tail..].concat(),
    ]
    .concat()
}

fn encode(encoding: &'static Encoding, text: &str) -> Vec<u8> {
    // The library writes no UTF-16.
    match encoding.name() {
        "UTF-16LE" => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        "UTF-16BE" => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => encoding.encode(text).0.into_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mark_and_each_line_end_stay() {
        let file = b"\xEF\xBB\xBFa = 1\nb = 2\r\nc = 3";
        let rewritten = rewrite(file, "a = 1\nb = 5\nd = 6\nc = 3").unwrap();
        assert_eq!(rewritten, b"\xEF\xBB\xBFa = 1\nb = 5\r\nd = 6\r\nc = 3");
    }

    #[test]
    fn the_encoding_stays() {
        let wide = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
        assert_eq!(
            rewrite(&wide("\u{FEFF}a = 1\r\n"), "a = 'é'\n"),
            Ok(wide("\u{FEFF}a = 'é'\r\n"))
        );
        assert_eq!(
            rewrite(b"a = '\xD6\xD0\xCE\xC4'", "b = '中文'").unwrap(),
            b"b = '\xD6\xD0\xCE\xC4'"
        );
        assert_eq!(rewrite(b"a = '\xB0C'", "b = '°C'").unwrap(), b"b = '\xB0C'");
    }

    #[test]
    fn a_character_that_the_code_page_lacks_is_refused() {
        assert!(
            rewrite(b"a = '\xB0C'", "a = '°C Ж'")
                .unwrap_err()
                .contains("UTF-8")
        );
    }
}
