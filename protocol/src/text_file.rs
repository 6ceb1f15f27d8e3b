//! Reads text files however an editor saved them: projects, scripts, test cases and logs.
//!
//! ```
//! use uarttft_protocol::text_file::decode;
//!
//! assert_eq!(decode(b"unit = \"\xB0C\"\r\n")?.text, "unit = \"°C\"\n"); // Windows-1252
//! assert_eq!(decode(b"name = \"\xD6\xD0\xCE\xC4\"")?.text, "name = \"中文\""); // GBK
//! # Ok::<(), uarttft_protocol::text_file::Unreadable>(())
//! ```
//!
//! UTF-8 and UTF-16 can be recognised. The two legacy code pages cannot, since most bytes are valid
//! in both. They are told apart by which reading looks like real words, and where both do, the
//! result carries a warning that shows them.

use alloc::{format, string::String};

/// A character encoding of the `encoding_rs` crate.
pub use encoding_rs::Encoding;
use encoding_rs::{GB18030, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Text {
    /// The content, without a byte-order mark, and with `\n` for every kind of line break.
    pub text: String,
    /// If the encoding was a close guess, a sentence for the user that shows how a line was read.
    pub warning: Option<String>,
}

/// A file that is not text in any encoding that [`decode`] knows. Saving it as UTF-8 is the cure.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unreadable {
    /// It begins with the byte-order mark of UTF-32.
    #[error("it is saved as UTF-32")]
    Utf32,
    /// Some of its bytes are no characters.
    #[error("line {line} is not UTF-8, UTF-16, GBK or Windows-1252 text")]
    Malformed {
        /// The first line that has such bytes, counted from 1.
        line: usize,
        /// The whole text with U+FFFD in their place, for a reader that may not need those lines.
        lossy: String,
    },
}

/// Decodes UTF-8, UTF-16, GBK or Windows-1252, with or without a byte-order mark.
pub fn decode(file: &[u8]) -> Result<Text, Unreadable> {
    if file.starts_with(b"\xFF\xFE\0\0") || file.starts_with(b"\0\0\xFE\xFF") {
        return Err(Unreadable::Utf32);
    }
    let (encoding, certain) = match (unicode_form(file), str::from_utf8(file)) {
        (Some((encoding, _)), _) => (encoding, true),
        (None, Ok(text)) if is_garbled_chinese(text) => (GB18030, true),
        (None, Ok(_)) => (UTF_8, true),
        (None, Err(_)) => legacy_encoding(file),
    };
    let (text, malformed) = encoding.decode_with_bom_removal(file);
    // Joined files have marks in the middle, and DOS editors end a file with Ctrl-Z.
    let text = text
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace("\n\u{FEFF}", "\n");
    let text = String::from(text.trim_start_matches('\u{FEFF}').trim_end_matches('\x1A'));
    if malformed {
        let is_sound = |line: &&str| !line.contains(char::REPLACEMENT_CHARACTER);
        let line = 1 + text.lines().take_while(is_sound).count();
        return Err(Unreadable::Malformed { line, lossy: text });
    }
    let warning = (!certain).then(|| warning(&text, encoding));
    Ok(Text { text, warning })
}

/// Recognises Unicode from the start of a file, for readers that take it in parts. Returns the
/// encoding, and the length of its byte-order mark.
///
/// UTF-16 needs no mark, since every ASCII character has a zero byte on the same side.
pub fn unicode_form(start: &[u8]) -> Option<(&'static Encoding, usize)> {
    const SAMPLE_UNITS: usize = 256;
    let units = start.as_chunks().0;
    let units = &units[..units.len().min(SAMPLE_UNITS)];
    let ascii_units = |unit: fn([u8; 2]) -> u16| {
        let is_ascii = |bytes: &&[u8; 2]| matches!(unit(**bytes), 0x09 | 0x0A | 0x0D | 0x20..=0x7E);
        units.iter().filter(is_ascii).count()
    };
    let (little, big) = (
        ascii_units(u16::from_le_bytes),
        ascii_units(u16::from_be_bytes),
    );
    let unmarked = if little >= big { UTF_16LE } else { UTF_16BE };
    // A quarter leaves room for a file that is mostly Chinese.
    let is_utf16 = 4 * little.max(big) > units.len();
    Encoding::for_bom(start).or(is_utf16.then_some((unmarked, 0)))
}

/// A few words of GBK are often valid UTF-8 too, but then they read as rare letters and marks that
/// stand apart from any word: 模式 as `ģʽ`.
fn is_garbled_chinese(text: &str) -> bool {
    let is_hanzi = |run: &[u8]| {
        run.chunks(2)
            .all(|pair| matches!(pair, [0xB0..=0xF7, 0xA1..=0xFE]))
    };
    let is_rare = |character| match character {
        'Α'..='ω' | 'Ѐ'..='џ' => false,
        other => ('\u{180}'..='\u{7FF}').contains(&other),
    };
    let mut words = text.split(|it: char| it.is_ascii() && !it.is_ascii_alphabetic());
    text.as_bytes().split(u8::is_ascii).all(is_hanzi)
        && words.any(|word| word.chars().any(is_rare) && !word.bytes().any(|byte| byte.is_ascii()))
}

/// Chooses the encoding of a file that is not valid UTF-8, and says whether the choice is certain.
/// A file that suits neither code page gets UTF-8, which then reports the line.
fn legacy_encoding(file: &[u8]) -> (&'static Encoding, bool) {
    let clues = Clues::of(file);
    let is_valid_gbk = !GB18030.decode_without_bom_handling(file).1;
    let western = WINDOWS_1252.decode_without_bom_handling(file).0;
    let mut accented = western.chars().filter(|it| !it.is_ascii());
    let could_be_western = accented.all(is_usual_in_western_text);

    if is_valid_gbk && clues.common_hanzi > clues.rare_hanzi + clues.western {
        (GB18030, true)
    } else if is_damaged_utf8(file) {
        (UTF_8, true)
    } else if !could_be_western {
        (if is_valid_gbk { GB18030 } else { UTF_8 }, true)
    } else if clues.western > 0 && clues.common_hanzi + clues.rare_hanzi == 0 {
        (WINDOWS_1252, true)
    } else if is_valid_gbk && clues.western == 0 && !clues.beyond_gb2312 {
        (GB18030, false)
    } else {
        // Long runs of accented letters may also be Cyrillic or Greek in a code page of their own.
        (WINDOWS_1252, false)
    }
}

/// Counts of what the runs of non-ASCII bytes in a file look like.
#[derive(Default)]
struct Clues {
    /// Pairs that are everyday Chinese characters or punctuation: GB2312's first level.
    common_hanzi: usize,
    /// Other pairs.
    rare_hanzi: usize,
    /// Bytes that stand alone as in `°C`, and pairs inside a Latin word as in `größe`.
    western: usize,
    /// Some pair is not in GB2312, which covers nearly all simplified Chinese.
    beyond_gb2312: bool,
}

impl Clues {
    fn of(file: &[u8]) -> Self {
        let mut clues = Self::default();
        let mut at = 0;
        for run in file.split(u8::is_ascii) {
            let neighbours = [file[..at].last(), file.get(at + run.len())];
            let in_word = neighbours
                .iter()
                .flatten()
                .any(|it| it.is_ascii_alphabetic());
            at += run.len() + 1;
            match run {
                [] => {}
                [_] => clues.western += 1,
                [0xC0..=0xFF, 0xC0..=0xFF] | [_, _, _] if in_word && !is_common_hanzi(run) => {
                    clues.western += 1
                }
                _ => run.chunks(2).for_each(|pair| clues.add_pair(pair)),
            }
        }
        clues
    }

    fn add_pair(&mut self, pair: &[u8]) {
        self.beyond_gb2312 |= !matches!(pair, [0xA1..=0xF7, 0xA1..=0xFE]);
        if is_common_hanzi(pair) {
            self.common_hanzi += 1;
        } else {
            self.rare_hanzi += 1;
        }
    }
}

fn is_common_hanzi(pair: &[u8]) -> bool {
    matches!(pair, [0xA1 | 0xA3 | 0xB0..=0xD7, 0xA1..=0xFE])
}

fn is_usual_in_western_text(character: char) -> bool {
    character.is_alphanumeric() || "°±€£¥¢§©®™‰«»‹›‘’‚“”„–—…•·×÷¿¡´\u{A0}\u{AD}".contains(character)
}

/// Whether the file is mostly UTF-8, with a few bytes pasted in from another encoding.
fn is_damaged_utf8(file: &[u8]) -> bool {
    let (mut sound, mut broken) = (0, 0);
    for chunk in file.utf8_chunks() {
        sound += chunk.valid().chars().filter(|it| !it.is_ascii()).count();
        broken += usize::from(!chunk.invalid().is_empty());
    }
    sound >= broken
}

/// Shows the first line that is not ASCII, as it was read and as the other code page reads it.
fn warning(text: &str, chosen: &'static Encoding) -> String {
    const SHOWN: usize = 40;
    let name = |encoding| {
        if encoding == GB18030 {
            "GBK"
        } else {
            "Windows-1252"
        }
    };
    let other = if chosen == GB18030 {
        WINDOWS_1252
    } else {
        GB18030
    };
    let mut lines = text.lines().zip(1..);
    let (line, number) = lines.find(|(line, _)| !line.is_ascii()).unwrap_or(("", 1));
    let first_word = line.split_whitespace().find(|word| !word.is_ascii());
    let reading: String = first_word.unwrap_or(line).chars().take(SHOWN).collect();
    let bytes = chosen.encode(&reading).0;
    let other_reading = other.decode_without_bom_handling(&bytes).0;
    format!(
        "line {number} is read as {} `{reading}`, but could be {} `{other_reading}`; \
         save the file as UTF-8 to be sure",
        name(chosen),
        name(other),
    )
}
