//! A variable as its project declares it, and its value in words.

use alloc::{
    format,
    string::{String, ToString},
    sync::Arc,
    vec,
    vec::Vec,
};
use core::ops::RangeInclusive;

use super::{Decimal, Encoding, Reading, TextError, encoding, error, words};
use crate::variable::typed::{Integer, Mirror};

/// A variable of a project.
///
/// ```
/// use uarttft_protocol::text::{Kind, Number, Variable};
/// use uarttft_protocol::variable::typed::Integer;
///
/// let mut number = Number::new(Integer::I16);
/// (number.decimals, number.unit) = (1, "kW".into());
/// let power = Variable::new("power", 0x100, 1, Kind::Number(number));
///
/// assert_eq!(power.parse("-3.5")?, [0xFF, 0xDD]);
/// assert_eq!(power.read(&[0, 74]).unwrap().to_string(), "7.4 kW");
/// # Ok::<(), uarttft_protocol::text::TextError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// Its name. Empty if the project uses it only by its address.
    pub name: String,
    /// Its first word.
    pub address: u16,
    /// How many words it has.
    pub words: u16,
    /// What it holds.
    pub kind: Kind,
    /// Further words that are written along with it.
    pub mirrors: Vec<Mirror>,
    /// A code that is then written to register 700Dh, for a widget that would not notice.
    pub refresh: Option<u16>,
}

/// What a variable holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Words of which the project says no more.
    Words,
    /// A number, or as many as the variable has room for.
    Number(Number),
    /// A switch: 0 or 1.
    Bool,
    /// One of these values, each with its name.
    Choice(Vec<(String, u16)>),
    /// Text.
    Text(Text),
}

/// How a variable holds a number.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Number {
    /// How it is stored.
    pub integer: Integer,
    /// Digits after the point. With one, 7.4 is stored as 74.
    pub decimals: u8,
    /// Such as `kW`, or empty.
    pub unit: String,
    /// The stored values that it may have.
    pub range: RangeInclusive<i64>,
}

/// The characters of a font, as runs of code points.
pub type Glyphs = Arc<[RangeInclusive<u32>]>;

/// How a variable holds text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Text {
    /// How its widgets read it.
    pub encoding: Encoding,
    /// The most characters, if the project sets a limit besides the variable's words.
    pub length: Option<u16>,
    /// The fonts that show it. Each must have every character.
    pub fonts: Vec<Glyphs>,
}

impl Number {
    /// A whole number that may have any value of its type.
    pub fn new(integer: Integer) -> Self {
        Self {
            integer,
            decimals: 0,
            unit: String::new(),
            range: integer.range(),
        }
    }

    /// The value that a stored number stands for.
    pub fn decimal(&self, stored: i64) -> Decimal {
        let decimals = self.decimals;
        Decimal { stored, decimals }
    }

    fn reading(&self, stored: i64) -> Reading {
        Reading::Quantity {
            number: self.decimal(stored),
            unit: self.unit.clone(),
        }
    }

    /// What it accepts, in words.
    fn expectation(&self) -> String {
        let (min, max) = (*self.range.start(), *self.range.end());
        let range = format!("from {} to {}", self.decimal(min), self.reading(max));
        match self.decimals {
            0 => format!("a whole number {range}"),
            _ => format!("a number {range}, in steps of {}", self.decimal(1)),
        }
    }

    fn parse(&self, text: &str) -> Option<Vec<u8>> {
        let bare = text.strip_suffix(self.unit.as_str()).unwrap_or(text);
        let mut bytes = Vec::new();
        for word in bare.split_whitespace() {
            let stored = Decimal::parse(word, self.decimals)?.stored;
            self.range.contains(&stored).then_some(())?;
            bytes.extend(self.integer.write(stored).as_ref());
        }
        Some(bytes)
    }
}

impl Text {
    /// Text of any characters that the encoding has.
    pub fn new(encoding: Encoding) -> Self {
        Self {
            encoding,
            length: None,
            fonts: Vec::new(),
        }
    }

    /// Whether all of its fonts can show a character.
    pub fn has(&self, character: char) -> bool {
        let has = |font: &Glyphs| font.iter().any(|run| run.contains(&character.into()));
        character == '\n' || self.fonts.iter().all(has)
    }

    /// The text's bytes with a terminator, in whole words, but no more than `words` of them.
    pub(super) fn encode(&self, text: &str, words: u16) -> Result<Vec<u8>, TextError> {
        let encode = |text: &str| {
            encoding::check_glyphs(text, |character| self.has(character))?;
            let count = text.chars().count();
            match self.length {
                Some(most) if count > most.into() => Err(error!(
                    "the text is too long: {count} characters, and the variable holds {most}"
                )),
                _ => self.encoding.encode(text),
            }
        };
        // UTF-8 that no font shows is for a QR code, whose bytes must stay as they are.
        let mut bytes = if self.encoding == Encoding::Utf8 && self.fonts.is_empty() {
            encode(text)?
        } else {
            encoding::composed(text, encode)?
        };
        let (length, room) = (bytes.len(), 2 * usize::from(words));
        if length > room {
            return Err(error!(
                "the text is too long: {length} bytes, and the variable holds {room}"
            ));
        }
        // Text that fills its variable needs no terminator.
        bytes.resize(room.min((length + 2) & !1), 0);
        Ok(bytes)
    }
}

impl Variable {
    /// A variable that needs nothing but a write.
    pub fn new(name: impl Into<String>, address: u16, words: u16, kind: Kind) -> Self {
        Self {
            name: name.into(),
            address,
            words,
            kind,
            mirrors: Vec::new(),
            refresh: None,
        }
    }

    /// Its name, or else its address: the word that stands for it in the text form.
    pub fn label(&self) -> String {
        match self.name.as_str() {
            "" => format!("{:#06X}", self.address),
            name => name.into(),
        }
    }

    /// The value in the bytes of a reply or a report. `None` if they are not this variable's size.
    pub fn read(&self, bytes: &[u8]) -> Option<Reading> {
        if bytes.len() > 2 * usize::from(self.words) {
            return None;
        }
        let numbers = |integer: Integer| -> Option<Vec<i64>> {
            let values = bytes.chunks(2 * usize::from(integer.words()));
            let numbers: Option<Vec<_>> = values.map(|value| integer.read(value)).collect();
            numbers.filter(|numbers| !numbers.is_empty())
        };
        let plain =
            |numbers: Vec<i64>| Reading::Numbers(numbers.into_iter().map(i128::from).collect());
        Some(match &self.kind {
            Kind::Words => plain(numbers(Integer::U16)?),
            Kind::Number(number) => match numbers(number.integer)? {
                all if number.decimals == 0 && number.unit.is_empty() => plain(all),
                all => number.reading(all[0]),
            },
            // A switch on the screen looks only at the lowest bit.
            Kind::Bool => Reading::Bool(Integer::U16.read(bytes)? & 1 == 1),
            Kind::Choice(choices) => {
                let stored = Integer::U16.read(bytes)?;
                match choices.iter().find(|&&(_, own)| stored == own.into()) {
                    Some((name, _)) => Reading::Choice(name.clone()),
                    None => plain(vec![stored]),
                }
            }
            Kind::Text(text) => Reading::Text(text.encoding.decode(bytes)),
        })
    }

    /// The bytes for a value as a person writes it: `7.4`, `7.4 kW`, `on`, `charging`, or the text
    /// itself, without quotes. [`Dialect::set`](super::Dialect::set) makes frames of it.
    pub fn parse(&self, value: &str) -> Result<Vec<u8>, TextError> {
        let word = |word: u16| word.to_be_bytes().to_vec();
        let (bytes, expectation) = match &self.kind {
            Kind::Text(text) => return text.encode(value, self.words),
            Kind::Words => (
                parse_words(value),
                "whole numbers from -32768 to 65535".into(),
            ),
            Kind::Number(number) => (number.parse(value.trim()), number.expectation()),
            Kind::Bool => (
                parse_bool(value).map(|on| word(on.into())),
                "`on` or `off`".into(),
            ),
            Kind::Choice(choices) => {
                let names = choices.iter().map(|(name, _)| name.as_str());
                let expectation = format!("one of {}", words::list(names));
                (parse_choice(choices, value).map(word), expectation)
            }
        };
        let name = self.label();
        let bytes = bytes.filter(|bytes| !bytes.is_empty()).ok_or_else(|| {
            error!(
                "`{name}` takes {expectation}, not `{}`",
                words::excerpt(value)
            )
        })?;
        self.check_room(bytes.len() / 2).map(|()| bytes)
    }

    /// Refuses to reach into the variable that follows.
    pub(super) fn check_room(&self, words: usize) -> Result<(), TextError> {
        if words <= self.words.into() {
            return Ok(());
        }
        let (name, own) = (self.label(), self.words);
        Err(error!(
            "that takes {words} words, and `{name}` has {own}: the rest belong to another variable"
        ))
    }

    /// Its type, as a project writes it.
    pub fn type_name(&self) -> String {
        match &self.kind {
            Kind::Words => "words".into(),
            Kind::Number(number) => match number.integer {
                Integer::HighU8 => "high-u8".into(),
                Integer::HighI8 => "high-i8".into(),
                other => format!("{other:?}").to_lowercase(),
            },
            Kind::Bool => "bool".into(),
            Kind::Choice(_) => "choice".into(),
            Kind::Text(_) => "text".to_string(),
        }
    }
}

/// Without a type, either reading of a word's bits will do.
fn parse_words(text: &str) -> Option<Vec<u8>> {
    let word = |text| words::integer(text).filter(|word| (-0x8000..=0xFFFF).contains(word));
    let words = text
        .split_whitespace()
        .map(|text| Some((word(text)? as u16).to_be_bytes()));
    words.collect::<Option<Vec<_>>>().map(Vec::into_flattened)
}

fn parse_bool(text: &str) -> Option<bool> {
    match text.to_ascii_lowercase().as_str() {
        "on" | "true" | "yes" | "1" => Some(true),
        "off" | "false" | "no" | "0" => Some(false),
        _ => None,
    }
}

/// A name comes before a number, since choices may be named `16` and `32`.
fn parse_choice(choices: &[(String, u16)], text: &str) -> Option<u16> {
    let names = choices.iter().map(|(name, value)| (name.as_str(), *value));
    words::look_up(text, names).or_else(|| {
        let number = words::integer(text)?.try_into().ok()?;
        choices
            .iter()
            .any(|&(_, own)| own == number)
            .then_some(number)
    })
}
