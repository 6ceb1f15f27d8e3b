//! Variables that hold text.

use core::ops::RangeInclusive;

use heapless::{String, Vec};

use super::{Get, InvalidValue, Set, Update};

/// The encodings that need no tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TextEncoding {
    /// One byte a character.
    Ascii,
    /// For QR codes, which pass their bytes on.
    Utf8,
    /// One word a character.
    Utf16,
}

/// A variable that holds text. `N` bytes are enough for its words, and for its text as UTF-8.
#[derive(Clone, Copy, Debug)]
pub struct Text<const N: usize> {
    address: u16,
    words: u16,
    length: u16,
    encoding: TextEncoding,
    glyphs: Option<&'static [RangeInclusive<char>]>,
    refresh: Option<u16>,
}

impl<const N: usize> Text<N> {
    /// A text of at most `length` characters, in `words` words.
    pub const fn new(address: u16, words: u16, length: u16, encoding: TextEncoding) -> Self {
        Self {
            address,
            words,
            length,
            encoding,
            glyphs: None,
            refresh: None,
        }
    }

    /// Sets the characters that its font has. Text with any other is refused.
    #[must_use]
    pub const fn glyphs(self, glyphs: &'static [RangeInclusive<char>]) -> Self {
        let glyphs = Some(glyphs);
        Self { glyphs, ..self }
    }

    /// Sets the code that goes to register 700Dh after each write.
    #[must_use]
    pub const fn refresh(self, code: u16) -> Self {
        let refresh = Some(code);
        Self { refresh, ..self }
    }

    /// Its first word.
    pub const fn address(&self) -> u16 {
        self.address
    }

    /// How many bytes it holds.
    fn room(&self) -> usize {
        N.min(2 * usize::from(self.words))
    }

    fn has(&self, character: char) -> bool {
        let highest = match self.encoding {
            TextEncoding::Ascii => '\x7F',
            TextEncoding::Utf8 => char::MAX,
            TextEncoding::Utf16 => '\u{FFFF}',
        };
        let is_in = |runs: &[RangeInclusive<char>]| runs.iter().any(|run| run.contains(&character));
        // A zero would end the text, and a line break needs no glyph.
        ('\x01'..=highest).contains(&character)
            && (character == '\n' || self.glyphs.is_none_or(is_in))
    }
}

impl<S: AsRef<str>, const N: usize> Set<S> for Text<N> {
    type Bytes = Vec<u8, N>;

    fn encode(&self, text: S) -> Result<Update<Self::Bytes>, InvalidValue> {
        let mut bytes = Vec::new();
        for (index, character) in text.as_ref().chars().enumerate() {
            if !self.has(character) {
                return Err(InvalidValue::NoGlyph(character));
            }
            let pushed = match self.encoding {
                TextEncoding::Utf16 => bytes.extend_from_slice(&(character as u16).to_be_bytes()),
                _ => bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
            };
            if pushed.is_err() || index >= self.length.into() || bytes.len() > self.room() {
                return Err(InvalidValue::TooLong);
            }
        }
        // Zeros end the text and fill its last word. Text that fills its variable needs none.
        let terminated = (bytes.len() + 2) & !1;
        bytes
            .resize(terminated.min(self.room()), 0)
            .map_err(|_| InvalidValue::TooLong)?;
        Ok(Update {
            refresh: self.refresh,
            ..Update::plain(self.address, bytes)
        })
    }
}

impl<const N: usize> Get<String<N>> for Text<N> {
    type Bytes = Vec<u8, N>;

    fn buffer(&self) -> (u16, Self::Bytes) {
        (self.address, (0..self.room()).map(|_| 0).collect())
    }

    fn decode(&self, bytes: &[u8]) -> Result<String<N>, InvalidValue> {
        if bytes.len() > self.room() {
            return Err(InvalidValue::Unexpected);
        }
        let mut text = String::new();
        let pushed = if self.encoding == TextEncoding::Utf16 {
            let codes = bytes.as_chunks().0.iter().copied().map(u16::from_be_bytes);
            codes
                .take_while(|&code| code != 0)
                .try_for_each(|code| text.push(char::from_u32(code.into())?).ok())
        } else {
            let used = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
            let used = str::from_utf8(used).ok();
            used.and_then(|used| text.push_str(used).ok())
        };
        pushed.map(|()| text).ok_or(InvalidValue::Unexpected)
    }
}
