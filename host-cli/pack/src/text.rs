//! Text files as editors save them, and the GB2312 codes of the stock fonts.

use encoding_rs::{Encoding, GB18030, UTF_8, UTF_16BE, UTF_16LE};
use uarttft_protocol::text::Encoding as Wire;

use crate::diagnostic::{Checked, problem};

/// From an ASCII character to its full-width form.
const FULL_WIDTH: u32 = 0xFEE0;

/// Decodes UTF-8, UTF-16 or GBK, with or without a byte-order mark, and ends every line with `\n`.
pub(crate) fn decode(bytes: &[u8]) -> Checked<String> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(problem!("it is saved as UTF-32").advise("save the file as UTF-8"));
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let (text, malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let text = text
        .trim_start_matches('\u{FEFF}')
        .trim_end_matches('\x1A')
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    if malformed {
        let line = 1 + text
            .lines()
            .take_while(|line| !line.contains(char::REPLACEMENT_CHARACTER))
            .count();
        return Err(problem!("line {line} is not UTF-8, UTF-16 or GBK text")
            .advise("save the file as UTF-8"));
    }
    Ok(text)
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let zeros = |parity| {
        bytes
            .iter()
            .skip(parity)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let (even, odd) = (zeros(0), zeros(1));
    if even.max(odd) > bytes.len() / 16 {
        if odd > even { UTF_16LE } else { UTF_16BE }
    } else if str::from_utf8(bytes).map_or_else(|_| looks_chinese(bytes), is_garbled_chinese) {
        GB18030
    } else {
        UTF_8
    }
}

/// A few words of GBK are often valid UTF-8 too, but then they read as rare letters and marks that stand
/// apart from any word: 模式 as `ģʽ`.
fn is_garbled_chinese(text: &str) -> bool {
    let is_hanzi = |run: &[u8]| {
        run.chunks(2)
            .all(|pair| matches!(pair, [0xB0..=0xF7, 0xA1..=0xFE]))
    };
    let is_rare = |character| match character {
        'Α'..='ω' | 'Ѐ'..='џ' => false,
        other => ('\u{180}'..='\u{7FF}').contains(&other),
    };
    let mut words =
        text.split(|character: char| character.is_ascii() && !character.is_ascii_alphabetic());
    text.as_bytes().split(u8::is_ascii).all(is_hanzi)
        && words.any(|word| word.chars().any(is_rare) && !word.bytes().any(|byte| byte.is_ascii()))
}

/// A Western code page often passes for GBK: its `°C` is one rare Chinese character. But there most
/// high bytes stand alone, and in Chinese most come in pairs.
fn looks_chinese(bytes: &[u8]) -> bool {
    let runs = bytes.split(u8::is_ascii).map(<[u8]>::len);
    let (pairs, alone) = runs.fold((0, 0), |(pairs, alone), run| {
        (pairs + run / 2, alone + run % 2)
    });
    pairs > 0 && pairs >= alone
}

/// The two bytes that a stock font holds `character` under. ASCII is under its full-width form.
pub(crate) fn gb2312_code(character: char) -> Option<[u8; 2]> {
    Wire::Gb2312Wide
        .encode(character.encode_utf8(&mut [0; 4]))
        .ok()?
        .try_into()
        .ok()
}

/// The character with this GB2312 code, if the code is in use.
pub(crate) fn gb2312_character(code: [u8; 2]) -> Option<char> {
    Wire::Gb2312
        .decode(&code)
        .chars()
        .next()
        .filter(|&character| gb2312_code(character) == Some(code))
}

/// Every character of GB2312.
pub(crate) fn gb2312() -> impl Iterator<Item = char> {
    (0xA1..=0xF7)
        .flat_map(|first| (0xA1..=0xFE).filter_map(move |second| gb2312_character([first, second])))
}

/// The ASCII character that a full-width form stands for; any other character stays as it is.
pub(crate) fn half_width(character: char) -> char {
    match character {
        '\u{3000}' => ' ',
        '\u{FF01}'..='\u{FF5E}' => {
            char::from_u32(u32::from(character) - FULL_WIDTH).unwrap_or(character)
        }
        _ => character,
    }
}

/// Whether a character has no ink: a space, or one that only steers the layout.
pub(crate) fn is_blank(character: char) -> bool {
    character.is_whitespace()
        || matches!(character, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{2800}' | '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}')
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
    fn gbk_that_is_also_valid_utf8_is_told_from_real_utf8() {
        for word in ["图片", "图", "系统", "模式", "小时", "状态"] {
            let line = format!("name = '{word}'");
            assert_eq!(decode(&GB18030.encode(&line).0).unwrap(), line);
        }
        for line in [
            "a = '°C µ'",
            "a = 'café šž'",
            "a = 'Ω'",
            "a = 'да'",
            "a = 'thơ'",
            "a = '图片'",
        ] {
            assert_eq!(decode(line.as_bytes()).unwrap(), line);
        }
    }

    #[test]
    fn a_western_code_page_is_refused_and_not_read_as_chinese() {
        let problem = decode(b"a = 1\nunit = \"\xB0C\"\n").unwrap_err();
        assert_eq!(problem.message(), "line 2 is not UTF-8, UTF-16 or GBK text");
    }

    #[test]
    fn gb2312_codes_go_both_ways() {
        assert_eq!(gb2312_code('中'), Some([0xD6, 0xD0]));
        assert_eq!(gb2312_character([0xB0, 0xA1]), Some('啊'));
        assert_eq!(
            (gb2312_code('A'), gb2312_code('한'), gb2312_code('癈')),
            (Some([0xA3, 0xC1]), None, None)
        );
        assert_eq!(
            (gb2312_character(*b"AB"), gb2312_character([0xAA, 0xA1])),
            (None, None)
        );
    }
}
