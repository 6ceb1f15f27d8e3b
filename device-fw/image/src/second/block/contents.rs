//! The block as plain data.

use alloc::{string::String, sync::Arc, vec::Vec};
use core::ops::RangeInclusive;

use super::{Idle, Integer};

/// All that a block holds. Start from the default and fill in the fields.
///
/// ```
/// use uarttft_image::second::block::{Block, Named, Type, Variable};
///
/// let mut block = Block::default();
/// block.variables.push(Variable::new("eco", 0x102, Type::Bool));
/// block.keys.push(Named::new("start", 1));
///
/// let mut image = vec![0; 0x180];
/// block.append_to(&mut image);
/// assert_eq!(Block::read(&mut image.as_slice()), Ok(Some(block)));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block {
    /// The variables that have a name.
    pub variables: Vec<Variable>,
    /// The pages that have a name.
    pub pages: Vec<Page>,
    /// The pop-ups that have a name.
    pub popups: Vec<Popup>,
    /// The languages, in the order that register 703Fh counts them.
    pub languages: Vec<String>,
    /// The values that buttons report.
    pub keys: Vec<Named>,
    /// The sounds, counted from 1 as register 700Ah does.
    pub sounds: Vec<Named>,
    /// Registers that our firmware keeps while the power is off, such as 703Fh for the language.
    pub saved_registers: Vec<u16>,
    /// What our firmware does when nobody touches the screen.
    pub idle: Option<Idle>,
}

impl Block {
    /// Whether it asks for something that the vendor's firmware would leave undone.
    pub fn needs_our_firmware(&self) -> bool {
        self.idle.is_some()
            || !self.saved_registers.is_empty()
            || self.variables.iter().any(|variable| variable.saved)
    }
}

/// A variable, and what a host must do to set it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// Its name in the project.
    pub name: String,
    /// Its first word.
    pub address: u16,
    /// What it holds.
    pub kind: Type,
    /// Further words that a host writes along with it.
    pub mirrors: Vec<Mirror>,
    /// A code that a host then writes to register 700Dh, for a widget that does not follow its
    /// variable unasked.
    pub refresh: Option<u16>,
    /// Our firmware keeps it while the power is off.
    pub saved: bool,
}

impl Variable {
    /// A variable that needs nothing but a write.
    pub fn new(name: impl Into<String>, address: u16, kind: Type) -> Self {
        Self {
            name: name.into(),
            address,
            kind,
            mirrors: Vec::new(),
            refresh: None,
            saved: false,
        }
    }
}

/// What a variable holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Type {
    /// A number with a fixed count of decimals.
    Number(Number),
    /// One word: 0 is off and 1 is on.
    Bool,
    /// One word: the place of a choice in this list, from 0.
    Choice(Vec<String>),
    /// Text.
    Text(Text),
}

impl Type {
    /// How many words it takes.
    pub fn words(&self) -> u16 {
        match self {
            Self::Number(number) => number.integer.words(),
            Self::Bool | Self::Choice(_) => 1,
            Self::Text(text) => text.words,
        }
    }
}

/// A number. With one decimal, 7.4 is stored as 74.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Number {
    /// How it is stored.
    pub integer: Integer,
    /// Digits after the point.
    pub decimals: u8,
    /// Such as `kW`, or empty.
    pub unit: String,
    /// The stored values that it may have.
    pub range: RangeInclusive<i64>,
}

/// Text, which ends at a zero or with its last word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Text {
    /// The most characters that it takes.
    pub length: u16,
    /// The words that belong to it, with any for the terminator.
    pub words: u16,
    /// How its widgets read it.
    pub encoding: Encoding,
    /// The characters that all of its widgets can show. `None` for any, as in a QR code.
    pub glyphs: Option<Glyphs>,
}

codes! {
    /// How text is stored. The codes are the vendor's, but for UTF-8.
    #[non_exhaustive]
    enum Encoding {
        /// ASCII and simplified Chinese.
        Gb2312 = 0,
        /// The superset of GB2312.
        Gbk = 1,
        /// ASCII and traditional Chinese.
        Big5 = 2,
        /// One word a character.
        Utf16 = 3,
        /// One byte a character.
        Ascii = 4,
        /// For QR codes, which pass their bytes on.
        Utf8 = 8,
    }
}

/// A set of characters. Collect it from an iterator of them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Glyphs(pub(super) Arc<[RangeInclusive<u32>]>);

impl Glyphs {
    /// The set as runs of code points.
    pub fn runs(&self) -> Arc<[RangeInclusive<u32>]> {
        self.0.clone()
    }

    /// Whether `character` is in the set.
    pub fn contains(&self, character: char) -> bool {
        self.0.iter().any(|run| run.contains(&character.into()))
    }
}

impl FromIterator<char> for Glyphs {
    fn from_iter<I: IntoIterator<Item = char>>(characters: I) -> Self {
        let mut codes: Vec<u32> = characters.into_iter().map(u32::from).collect();
        codes.sort_unstable();
        let runs = codes.chunk_by(|code, next| next - code <= 1);
        Self(
            runs.filter_map(|run| Some(*run.first()?..=*run.last()?))
                .collect(),
        )
    }
}

/// A word that follows a variable on another scale: a needle's angle, or a chart's next sample.
///
/// The host clamps the variable's stored value to `from`, maps it along a straight line onto `to`,
/// rounds it, and writes it to `address`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mirror {
    /// Where the result goes. C000h plus a channel's bit appends it to a curve.
    pub address: u16,
    /// The variable's stored values at both ends of the scale, the lower first.
    pub from: [i32; 2],
    /// What those two become.
    pub to: [u16; 2],
}

/// A page.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Page {
    /// Its name in the project.
    pub name: String,
    /// What a host writes to register 7000h to open it.
    pub number: u16,
    /// Other numbers under which the image holds it, such as a twin without curves.
    pub copies: Vec<u16>,
}

/// A pop-up.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Popup {
    /// Its name in the project.
    pub name: String,
    /// The code in register 700Dh that opens it.
    pub open: u16,
    /// The code that closes it.
    pub close: Option<u16>,
    /// What register 7000h reads while it is open: the image has a copy for each page below.
    pub copies: Vec<u16>,
}

/// A number with a name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Named {
    /// Its name in the project.
    pub name: String,
    /// Its number on the wire.
    pub number: u16,
}

impl Named {
    /// Names a number.
    pub fn new(name: impl Into<String>, number: u16) -> Self {
        Self {
            name: name.into(),
            number,
        }
    }
}
