//! Between Unicode and the bytes that screens take.

use alloc::{string::String, vec::Vec};
use core::{fmt, str::FromStr};

use unicode_normalization::UnicodeNormalization;

use super::{TextError, error};

/// How a screen reads the bytes of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// Seven bits a character.
    Ascii,
    /// ASCII, and two bytes for each character of GB2312: what stock screens take.
    Gb2312,
    /// Two bytes for every character, ASCII going as its full-width form: the stock large fonts.
    Gb2312Wide,
    /// The superset of GB2312.
    Gbk,
    /// Traditional Chinese.
    Big5,
    /// Western European.
    Iso8859_1,
    /// Central European.
    Iso8859_2,
    /// Northern European.
    Iso8859_4,
    /// Cyrillic.
    Iso8859_5,
    /// The smooth fonts of the uarttft firmware.
    Utf8,
    /// Sixteen bits a character, high byte first, in variables.
    Utf16,
}

const NAMES: [(Encoding, &str); 11] = [
    (Encoding::Ascii, "ascii"),
    (Encoding::Gb2312, "gb2312"),
    (Encoding::Gb2312Wide, "gb2312-wide"),
    (Encoding::Gbk, "gbk"),
    (Encoding::Big5, "big5"),
    (Encoding::Iso8859_1, "iso-8859-1"),
    (Encoding::Iso8859_2, "iso-8859-2"),
    (Encoding::Iso8859_4, "iso-8859-4"),
    (Encoding::Iso8859_5, "iso-8859-5"),
    (Encoding::Utf8, "utf-8"),
    (Encoding::Utf16, "utf-16"),
];

/// From an ASCII character to its full-width form.
const FULL_WIDTH: u32 = 0xFEE0;

impl Encoding {
    /// The bytes of `text`. The error names the first character that this encoding lacks.
    pub fn encode(self, text: &str) -> Result<Vec<u8>, TextError> {
        let mut bytes = Vec::with_capacity(text.len());
        for character in text.chars() {
            self.push(character, &mut bytes).ok_or_else(|| {
                error!(
                    "{character:?} (U+{:04X}) cannot be sent as {self}",
                    u32::from(character)
                )
            })?;
        }
        Ok(bytes)
    }

    /// The same with a terminator, filled up to whole words: what a variable holds.
    pub fn encode_words(self, text: &str) -> Result<Vec<u8>, TextError> {
        let mut bytes = self.encode(text)?;
        bytes.resize((bytes.len() + 2) & !1, 0);
        Ok(bytes)
    }

    /// The text in `bytes`, up to a terminator if there is one. What makes no sense becomes U+FFFD.
    pub fn decode(self, bytes: &[u8]) -> String {
        let mut text: String = match self.codec() {
            Some(codec) => codec.decode_without_bom_handling(bytes).0.into(),
            None => bytes.iter().copied().map(char::from).collect(),
        };
        text.truncate(text.find('\0').unwrap_or(text.len()));
        text
    }

    fn codec(self) -> Option<&'static encoding_rs::Encoding> {
        Some(match self {
            Self::Ascii | Self::Utf8 => encoding_rs::UTF_8,
            Self::Gb2312 | Self::Gb2312Wide | Self::Gbk => encoding_rs::GBK,
            Self::Big5 => encoding_rs::BIG5,
            // The web's standard, and so the library, reads this one as Windows-1252.
            Self::Iso8859_1 => return None,
            Self::Iso8859_2 => encoding_rs::ISO_8859_2,
            Self::Iso8859_4 => encoding_rs::ISO_8859_4,
            Self::Iso8859_5 => encoding_rs::ISO_8859_5,
            Self::Utf16 => encoding_rs::UTF_16BE,
        })
    }

    fn push(self, character: char, bytes: &mut Vec<u8>) -> Option<()> {
        let character = match (self, character) {
            // It would end the text.
            (_, '\0') => return None,
            (Self::Gb2312Wide, ' ') => '\u{3000}',
            (Self::Gb2312Wide, '!'..='~') => char::from_u32(u32::from(character) + FULL_WIDTH)?,
            // Tables of GB2312 disagree on these two.
            (Self::Gb2312 | Self::Gb2312Wide, '\u{30FB}') => '\u{B7}',
            (Self::Gb2312 | Self::Gb2312Wide, '\u{2015}') => '\u{2014}',
            _ => character,
        };
        match self {
            Self::Ascii => bytes.push(u8::try_from(character).ok().filter(u8::is_ascii)?),
            Self::Iso8859_1 => bytes.push(u8::try_from(character).ok()?),
            Self::Utf16 => bytes.extend(u16::try_from(character).ok()?.to_be_bytes()),
            _ => {
                let mut utf8 = [0; 4];
                let (encoded, _, unmappable) =
                    self.codec()?.encode(character.encode_utf8(&mut utf8));
                let fits = match (self, &*encoded) {
                    (Self::Gb2312 | Self::Gb2312Wide, &[high, low]) => {
                        is_gb2312(u16::from_be_bytes([high, low]))
                    }
                    (Self::Gb2312Wide, _) => false,
                    (Self::Gb2312 | Self::Gbk, &[byte]) => byte.is_ascii(),
                    _ => true,
                };
                (fits && !unmappable).then(|| bytes.extend_from_slice(&encoded))?;
            }
        }
        Some(())
    }
}

/// Encodes text with its accents composed. A screen draws one glyph for each character, so an `e`
/// followed by a combining accent, as macOS writes it, must become `é`.
///
/// Text that is only encodable as it stands is left so: composing also turns the ohm sign into an
/// omega, which a font may lack.
pub(super) fn composed(
    text: &str,
    encode: impl Fn(&str) -> Result<Vec<u8>, TextError>,
) -> Result<Vec<u8>, TextError> {
    if text.is_ascii() {
        return encode(text);
    }
    encode(&text.nfc().collect::<String>()).or_else(|error| encode(text).map_err(|_| error))
}

/// Names the first character that a font lacks. A line break needs no glyph.
pub(super) fn check_glyphs(text: &str, has: impl Fn(char) -> bool) -> Result<(), TextError> {
    match text
        .chars()
        .find(|&character| character != '\n' && !has(character))
    {
        Some(absent) => Err(error!(
            "the field's font has no {absent:?} (U+{:04X})",
            u32::from(absent)
        )),
        None => Ok(()),
    }
}

/// Whether a code of GBK is one of GB2312, and not among those that GBK put in its gaps.
fn is_gb2312(code: u16) -> bool {
    let added = matches!(code, 0xA2A1..=0xA2B0 | 0xA2E3 | 0xA6D9..=0xA6FE | 0xA8BB..=0xA8C4 | 0xAAA1..=0xAFFE);
    matches!(code.to_be_bytes(), [0xA1..=0xF7, 0xA1..=0xFE]) && !added
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            NAMES
                .iter()
                .find(|(encoding, _)| encoding == self)
                .map_or("", |(_, name)| name),
        )
    }
}

impl FromStr for Encoding {
    type Err = TextError;

    fn from_str(text: &str) -> Result<Self, TextError> {
        let plain = |name: &str| name.replace(['-', '_'], "").to_ascii_lowercase();
        let found = NAMES.iter().find(|(_, name)| plain(name) == plain(text));
        let unknown = || {
            error!(
                "`{text}` is not an encoding; there are {}",
                NAMES.map(|(_, name)| name).join(", ")
            )
        };
        found.map(|&(encoding, _)| encoding).ok_or_else(unknown)
    }
}
