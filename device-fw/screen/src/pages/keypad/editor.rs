//! What has been typed, which characters may follow, and storing it.

use heapless::Vec;
use uarttft_image::second::touch::NumberEntry;

use crate::{
    board::{Board, Memory},
    pages::{context::Context, integer::Integer},
    util::fault::{Fault, Result},
};

/// What one report can carry.
pub(super) const MOST_BYTES: usize = 248;

/// What is being typed.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Number(NumberEntry),
    /// Up to this many words of ASCII.
    Ascii(u16),
    /// The same of GBK.
    Chinese(u16),
}

pub(super) struct Editor {
    pub kind: Kind,
    var: u16,
    pub text: Vec<u8, MOST_BYTES>,
}

/// The bytes of the GBK character that starts with `first`.
fn character_length(first: u8) -> usize {
    if first.is_ascii() { 1 } else { 2 }
}

impl Editor {
    pub(super) fn new(kind: Kind, var: u16) -> Self {
        Self {
            kind,
            var,
            text: Vec::new(),
        }
    }

    /// Starts from the text in the variable.
    pub(super) fn resume(&mut self, memory: &Memory<'_>) {
        loop {
            let bytes = [0, 1].map(|next| memory.byte(self.var, self.text.len() + next));
            if !self.insert(&bytes[..character_length(bytes[0])]) {
                return;
            }
        }
    }

    /// Appends one character, if it may follow.
    pub(super) fn insert(&mut self, character: &[u8]) -> bool {
        let fits = |words: u16| self.text.len() + character.len() <= 2 * usize::from(words);
        let is_allowed = match (self.kind, character) {
            (Kind::Number(entry), &[figure]) => self.takes_figure(&entry, figure),
            (Kind::Ascii(words) | Kind::Chinese(words), [b'\n' | b' '..=b'~'])
            | (Kind::Chinese(words), [0x81..=0xFE, 0x40..=0xFE]) => fits(words),
            _ => false,
        };
        is_allowed && self.text.extend_from_slice(character).is_ok()
    }

    /// The digits before the point, and those after it if it has been typed.
    fn figures(&self) -> (&[u8], Option<&[u8]>) {
        let unsigned = self.text.strip_prefix(b"-").unwrap_or(&self.text);
        let mut parts = unsigned.split(|&figure| figure == b'.');
        (parts.next().unwrap_or_default(), parts.next())
    }

    fn takes_figure(&self, entry: &NumberEntry, figure: u8) -> bool {
        match (figure, self.figures()) {
            (b'0'..=b'9', (whole, None)) => whole.len() < entry.digits.into(),
            (b'0'..=b'9', (_, Some(decimals))) => decimals.len() < entry.decimals.into(),
            (b'.', ([_, ..], None)) => entry.decimals > 0,
            (b'-', _) => {
                self.text.is_empty()
                    && Integer::from_code(entry.kind).is_some_and(Integer::is_signed)
            }
            _ => false,
        }
    }

    /// Removes the last character. In GBK, only counting from the start tells where that begins.
    pub(super) fn delete(&mut self) {
        let (mut last, mut next) = (0, 0);
        while let Some(&first) = self.text.get(next) {
            (last, next) = (next, next + character_length(first));
        }
        self.text.truncate(last);
    }

    /// The number in stored units.
    fn value(&self, entry: &NumberEntry) -> i64 {
        let (whole, decimals) = self.figures();
        let padded = decimals
            .unwrap_or_default()
            .iter()
            .chain(core::iter::repeat(&b'0'));
        let sign = if self.text.starts_with(b"-") { -1 } else { 1 };
        let digits = whole.iter().chain(padded.take(entry.decimals.into()));
        digits.fold(0, |value: i64, digit| {
            value
                .saturating_mul(10)
                .saturating_add(sign * i64::from(digit - b'0'))
        })
    }

    /// Stores what was typed. False if it is outside its limits.
    pub(super) fn confirm<B: Board>(
        &self,
        context: &mut Context<'_, B>,
        reports: bool,
    ) -> Result<bool> {
        let Kind::Number(entry) = self.kind else {
            return self.store_text(context, reports).map(|()| true);
        };
        let value = self.value(&entry);
        if entry.limit == 1 && !(entry.min.into()..=entry.max.into()).contains(&value) {
            return Ok(false);
        }
        let kind = Integer::from_code(entry.kind).ok_or(Fault::BadFlash)?;
        context.store_integer(self.var, kind, value)?;
        if reports {
            context.report_variable(self.var, kind);
        }
        Ok(true)
    }

    /// Two zero bytes follow the text, even beyond its last word.
    fn store_text<B: Board>(&self, context: &mut Context<'_, B>, reports: bool) -> Result {
        let (length, mut bytes) = (self.text.len(), Vec::<u8, { MOST_BYTES + 4 }>::new());
        _ = bytes.extend_from_slice(&self.text);
        _ = bytes.extend_from_slice(&[0, 0, context.memory().byte(self.var, length + 2)]);
        context.store(self.var, bytes.as_chunks().0)?;
        if reports {
            let least = if matches!(self.kind, Kind::Chinese(_)) {
                2
            } else {
                0
            };
            bytes.truncate(length.next_multiple_of(2).max(least));
            context.report(self.var, &bytes);
        }
        Ok(())
    }
}
