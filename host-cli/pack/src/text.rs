//! Text files as editors save them, and the GB2312 codes of the stock fonts.

use encoding_rs::{Encoding, GB18030, GBK, UTF_8, UTF_16BE, UTF_16LE};

use crate::error::{Checked, mistake};

/// From an ASCII character to its full-width form.
const FULL_WIDTH: u32 = 0xFEE0;

/// Decodes UTF-8, UTF-16 or GBK, with or without a byte-order mark, and ends every line with `\n`.
pub(crate) fn decode(bytes: &[u8]) -> Checked<String> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(mistake!("it is saved as UTF-32").advise("save the file as UTF-8"));
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let (text, malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let text = text
        .trim_start_matches('\u{FEFF}')
        .trim_end_matches('\x1A')
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    if malformed {
        let line = 1 + text.lines().take_while(|line| !line.contains(char::REPLACEMENT_CHARACTER)).count();
        return Err(mistake!("line {line} is not UTF-8, UTF-16 or GBK text").advise("save the file as UTF-8"));
    }
    Ok(text)
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let zeros = |parity| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if even.max(odd) > bytes.len() / 16 {
        if odd > even { UTF_16LE } else { UTF_16BE }
    } else if str::from_utf8(bytes).is_err() && looks_chinese(bytes) {
        GB18030
    } else {
        UTF_8
    }
}

/// A Western code page often passes for GBK: its `°C` is one rare Chinese character. But there most
/// high bytes stand alone, and in Chinese most come in pairs.
fn looks_chinese(bytes: &[u8]) -> bool {
    let runs = bytes.split(u8::is_ascii).map(<[u8]>::len);
    let (pairs, alone) = runs.fold((0, 0), |(pairs, alone), run| (pairs + run / 2, alone + run % 2));
    pairs > 0 && pairs >= alone
}

/// The two bytes that a host sends for `character`, if GB2312 has it.
pub(crate) fn gb2312_code(character: char) -> Option<[u8; 2]> {
    let mut utf8 = [0; 4];
    match *GBK.encode(character.encode_utf8(&mut utf8)).0 {
        [first @ 0xA1..=0xF7, second @ 0xA1..=0xFE] => Some([first, second]),
        _ => None,
    }
}

/// Text as a stock field takes it: ASCII as it is, and the rest as two bytes each.
pub(crate) fn to_gb2312(content: &str) -> Checked<Vec<u8>> {
    match content.chars().find(|&character| !character.is_ascii() && gb2312_code(character).is_none()) {
        Some(character) => {
            Err(mistake!("GB2312 has no {}", describe(character)).advise("only a smooth font can show it"))
        }
        None => Ok(GBK.encode(content).0.into_owned()),
    }
}

/// Text in one of the controller's own character sets.
pub(crate) fn to_iso_8859(content: &str, part: u8) -> Checked<Vec<u8>> {
    // The table that the web calls ISO 8859-1 is really Windows-1252, and the real one needs none.
    let table = Encoding::for_label(format!("iso-8859-{part}").as_bytes()).filter(|_| part != 1);
    let byte = |character: char| {
        let found = match table {
            None => u8::try_from(character).ok(),
            Some(table) => <[u8; 1]>::try_from(&*table.encode(character.encode_utf8(&mut [0; 4])).0)
                .ok()
                .map(|[byte]| byte),
        };
        found.ok_or_else(|| mistake!("ISO 8859-{part} has no {}", describe(character)))
    };
    content.chars().map(byte).collect()
}

/// The character with this GB2312 code, if the code is in use.
pub(crate) fn gb2312_character(code: [u8; 2]) -> Option<char> {
    let character = GBK.decode_without_bom_handling_and_without_replacement(&code)?.chars().next()?;
    let private = ('\u{E000}'..='\u{F8FF}').contains(&character);
    (!private && gb2312_code(character) == Some(code)).then_some(character)
}

/// Every character of GB2312.
pub(crate) fn gb2312() -> impl Iterator<Item = char> {
    (0xA1..=0xF7).flat_map(|first| (0xA1..=0xFE).filter_map(move |second| gb2312_character([first, second])))
}

/// The two-byte twin of an ASCII character, which is how a large font holds it.
pub(crate) fn full_width(character: char) -> char {
    match character {
        ' ' => '\u{3000}',
        '!'..='~' => char::from_u32(u32::from(character) + FULL_WIDTH).unwrap_or(character),
        _ => character,
    }
}

/// The ASCII character that a two-byte one is the twin of, for typefaces that have only that.
pub(crate) fn half_width(character: char) -> char {
    match character {
        '\u{3000}' => ' ',
        '\u{FF01}'..='\u{FF5E}' => char::from_u32(u32::from(character) - FULL_WIDTH).unwrap_or(character),
        _ => character,
    }
}

/// Names a character so that it can be told even where it does not print.
pub(crate) fn describe(character: char) -> String {
    format!("{character:?} (U+{:04X})", u32::from(character))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_reads_the_same() {
        let saved: [&[u8]; 7] = [
            b"a=\xE4\xB8\xAD\n",
            b"\xEF\xBB\xBFa=\xE4\xB8\xAD\r\n",
            b"\xFF\xFEa\0=\0\x2D\x4E\r\0\n\0",
            b"\xFE\xFF\0a\0=\x4E\x2D\0\n",
            b"a\0=\0\x2D\x4E\n\0",
            b"a=\xD6\xD0\r\n",
            b"a=\xD6\xD0\r\x1A",
        ];
        for bytes in saved {
            assert_eq!(decode(bytes).unwrap(), "a=中\n", "{bytes:02X?}");
        }
    }

    #[test]
    fn a_western_code_page_is_refused_and_not_read_as_chinese() {
        let mistake = decode(b"a = 1\nunit = \"\xB0C\"\n").unwrap_err();
        assert_eq!(mistake.message, "line 2 is not UTF-8, UTF-16 or GBK text");
    }

    #[test]
    fn gb2312_codes_go_both_ways() {
        assert_eq!(gb2312_code('中'), Some([0xD6, 0xD0]));
        assert_eq!(gb2312_character([0xB0, 0xA1]), Some('啊'));
        assert_eq!((gb2312_code('A'), gb2312_code('한'), gb2312_code('癈')), (None, None, None));
        assert_eq!((gb2312_character(*b"AB"), gb2312_character([0xAA, 0xA1])), (None, None));
    }
}
