//! Text files as editors save them, and the GB2312 codes of the stock fonts.

use uarttft_protocol::text::Encoding as Wire;
use uarttft_protocol::text_file;
use unicode_script::{Script, UnicodeScript};

use crate::diagnostic::{Checked, Diagnostic, problem};

/// From an ASCII character to its full-width form.
const FULL_WIDTH: u32 = 0xFEE0;

/// Decodes a text file, with a warning if its encoding was a close guess.
pub(crate) fn read(bytes: &[u8]) -> Checked<(String, Option<Diagnostic>)> {
    let file = text_file::decode(bytes)
        .map_err(|cause| problem!("{cause}").advise("save the file as UTF-8"))?;
    Ok((file.text, file.warning.map(Diagnostic::new)))
}

/// Decodes a text file in which a wrong guess would do no harm.
pub(crate) fn decode(bytes: &[u8]) -> Checked<String> {
    read(bytes).map(|(text, _)| text)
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

/// The name of a character's script, if that is written from right to left, or if its letters
/// join, stack or change places. Glyphs set side by side do not give such text.
pub(crate) fn script_to_shape(character: char) -> Option<&'static str> {
    use Script::*;
    const SCRIPTS: &[Script] = &[
        Adlam, Arabic, Balinese, Bengali, Devanagari, Gujarati, Gurmukhi, Hebrew, Javanese,
        Kannada, Khmer, Lao, Malayalam, Mongolian, Myanmar, Nko, Oriya, Sinhala, Syriac, Tamil,
        Telugu, Thaana, Thai, Tibetan,
    ];
    let script = character.script();
    (SCRIPTS.contains(&script) && character.is_alphabetic()).then(|| script.full_name())
}

/// Names a character so that it can be told even where it does not print.
pub(crate) fn describe(character: char) -> String {
    format!("{character:?} (U+{:04X})", u32::from(character))
}

#[cfg(test)]
mod tests {
    use super::*;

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
