//! Variables, and the screen's memory that they live in.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Range, RangeInclusive};

use uarttft_image::second::block::{Encoding, Integer, Number, Text, Type};

use crate::diagnostic::{Checked, Span, problem};

/// The system registers that a page project uses.
pub(crate) mod register {
    pub(crate) const PAGE: u16 = 0x7000;
    pub(crate) const BACKLIGHT: u16 = 0x7001;
    pub(crate) const SOUND: u16 = 0x700A;
    pub(crate) const VOLUME: u16 = 0x700B;
    /// Fires the hidden widget that has the code written here.
    pub(crate) const FIRE: u16 = 0x700D;
    pub(crate) const LANGUAGE: u16 = 0x703F;
}

/// A variable's place in [`Project::variables`](super::Project::variables).
pub(crate) type VarId = usize;

pub(crate) struct Variable {
    pub(crate) name: String,
    pub(crate) span: Span,
    pub(crate) address: u16,
    /// Whether the project gave the address.
    pub(crate) is_pinned: bool,
    pub(crate) kind: Type,
    /// Whether the project gave a `max`, or the type has a natural one.
    pub(crate) has_max: bool,
    pub(crate) has_min: bool,
    /// The stored value at power-on, unless it is text.
    pub(crate) initial: i64,
    pub(crate) initial_text: String,
    /// What a text may hold besides ASCII.
    pub(crate) characters: BTreeSet<char>,
    /// The encoding that the project gave a text. Without one, its widgets decide.
    pub(crate) encoding: Option<Encoding>,
    pub(crate) saved: bool,
}

impl Variable {
    pub(crate) fn new(name: &str, span: Span, kind: Type) -> Self {
        Self {
            name: name.to_owned(),
            span,
            address: 0,
            is_pinned: false,
            kind,
            has_max: true,
            has_min: true,
            initial: 0,
            initial_text: String::new(),
            characters: BTreeSet::new(),
            encoding: None,
            saved: false,
        }
    }

    pub(crate) fn is_register(&self) -> bool {
        self.address >= register::PAGE
    }

    pub(crate) fn text(&self) -> Option<&Text> {
        match &self.kind {
            Type::Text(text) => Some(text),
            _ => None,
        }
    }

    /// A stored value as people write it, with no needless zeros.
    pub(crate) fn real(&self, stored: i64) -> String {
        (stored as f64 / 10_f64.powi(self.number().decimals.into())).to_string()
    }

    /// It as a number. A switch counts 0 and 1, and choices count from 0.
    pub(crate) fn number(&self) -> Number {
        let last = match &self.kind {
            Type::Number(number) => return number.clone(),
            Type::Choice(choices) => choices.len() as i64 - 1,
            _ => 1,
        };
        Number {
            integer: Integer::U16,
            decimals: 0,
            unit: String::new(),
            range: 0..=last,
        }
    }

    /// The stored values at the ends of a bar, a dial or an axis. These start at 0 and end at 100,
    /// unless the project says otherwise.
    pub(crate) fn scale(&self) -> RangeInclusive<i64> {
        let Number {
            range, decimals, ..
        } = self.number();
        let (min, max) = range.into_inner();
        let low = if self.has_min || max <= 0 { min } else { 0 };
        let usual = low.saturating_add(100 * 10_i64.pow(decimals.into()));
        low..=if self.has_max { max } else { usual.min(max) }
    }

    /// The same for a widget that takes one signed word.
    pub(crate) fn signed_scale(&self) -> [i16; 2] {
        [*self.scale().start() as i16, *self.scale().end() as i16]
    }

    /// Its bytes at power-on. `None` if its encoding lacks a character of its text.
    pub(crate) fn initial_bytes(&self) -> Option<Vec<u8>> {
        let wire = |words: Vec<u16>| words.into_iter().flat_map(u16::to_be_bytes).collect();
        let start = &self.initial_text;
        match self.text().map(|text| text.encoding) {
            None => Some(wire(self.words(self.initial))),
            Some(Encoding::Utf8) => Some(start.clone().into_bytes()),
            Some(Encoding::Utf16) => {
                let codes = start.chars().map(|c| u16::try_from(u32::from(c)).ok());
                codes.collect::<Option<_>>().map(wire)
            }
            Some(Encoding::Gb2312) => uarttft_protocol::text::Encoding::Gb2312.encode(start).ok(),
            Some(_) => start.is_ascii().then(|| start.clone().into_bytes()),
        }
    }

    /// The words that hold a stored value, the highest first.
    pub(crate) fn words(&self, stored: i64) -> Vec<u16> {
        let count = self.kind.words();
        (0..count)
            .rev()
            .map(|n| (stored >> (16 * n)) as u16)
            .collect()
    }
}

/// Which words of the screen's memory are taken, and by whom.
#[derive(Clone, Default)]
pub(crate) struct Memory {
    /// By first word: the word after the last, and the owner's name.
    taken: BTreeMap<u32, (u32, String)>,
}

impl Memory {
    /// The words that the image can give a value at power-on.
    pub(crate) const WORDS: u32 = 0x6000;
    /// Where names choose addresses. Below is left to `address`, and above to the packer.
    const CHOSEN: Range<u32> = 0x1000..0x5800;

    /// Who has any of these words, and the word after that owner's last.
    pub(crate) fn owner(&self, address: u32, words: u16) -> Option<(&str, u32)> {
        let (_, (end, name)) = self.taken.range(..address + u32::from(words)).next_back()?;
        (*end > address).then_some((name, *end))
    }

    pub(crate) fn take(&mut self, address: u32, words: u16, name: &str) -> u16 {
        self.taken
            .insert(address, (address + u32::from(words), name.to_owned()));
        address as u16
    }

    /// An address that follows from `name` alone, so that it stays put when other variables come and
    /// go. If that place is taken, it is the next free one, and the name of who was in the way.
    pub(crate) fn choose(&mut self, name: &str, words: u16) -> Checked<(u16, Option<String>)> {
        // FNV-1a. Changing it would move the variables of every project.
        let hash = name.bytes().fold(0x811C_9DC5_u32, |hash, byte| {
            (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)
        });
        let wanted = Self::CHOSEN.start + hash % Self::CHOSEN.len() as u32;
        let rival = self.owner(wanted, words).map(|(name, _)| name.to_owned());
        Ok((self.take_from(wanted, words, name)?, rival))
    }

    /// Words for the packer's own use, which no host needs to know.
    pub(crate) fn private(&mut self, words: u16) -> Checked<u16> {
        self.take_from(Self::CHOSEN.end, words, "")
    }

    fn take_from(&mut self, start: u32, words: u16, name: &str) -> Checked<u16> {
        let free = |mut address: u32| {
            while let Some((_, end)) = self.owner(address, words) {
                address = end;
            }
            (address + u32::from(words) <= Self::WORDS).then_some(address)
        };
        let address = free(start).or_else(|| free(0)).ok_or_else(|| {
            problem!(
                "the variables need more than the screen's {} words",
                Self::WORDS
            )
            .advise("shorten the texts, or store them with `encoding = \"ascii\"`")
        })?;
        Ok(self.take(address, words, name))
    }
}
