//! Typing Chinese: letters spell a syllable, and the user picks one of the characters that sound like it.

use heapless::Vec;
use uarttft_image::second::{Encoding, touch::ChineseEntry};

use crate::{
    board::Board,
    pages::paint::{Figures, Painter, Pen, Row, Style, Text, Upright},
    util::{
        fault::Result,
        geometry::{Rect, Xy},
    },
};

/// A line for each syllable, in order: its letters, then its characters in GB2312. A byte of 20h + n
/// after a character stands for a run of n consecutive codes. `dictionary/` generates it.
static DICTIONARY: &[u8] = include_bytes!("pinyin.bin");
/// The candidates on show at a time.
const SHOWN: usize = 8;
const LONGEST_SYLLABLE: usize = 6;

/// What the dictionary holds for the first syllable that starts with `letters`.
fn look_up(letters: &[u8]) -> &'static [u8] {
    let mut lines = DICTIONARY.split(|&byte| byte == b'\n');
    let line = lines.find(|line| !letters.is_empty() && line.starts_with(letters));
    let mut characters = line.unwrap_or_default();
    while let [b'a'..=b'z', rest @ ..] = characters {
        characters = rest;
    }
    characters
}

fn characters(mut stored: &[u8]) -> impl Iterator<Item = [u8; 2]> {
    let mut taken = 0;
    core::iter::from_fn(move || {
        let ([high, low], length, rest) = match *stored {
            [high, low, run @ ..0x80, ref rest @ ..] => ([high, low], run - b' ', rest),
            [high, low, ref rest @ ..] => ([high, low], 1, rest),
            _ => return None,
        };
        let character = [high, low + taken];
        taken += 1;
        if taken == length {
            (stored, taken) = (rest, 0);
        }
        Some(character)
    })
}

pub(super) struct Pinyin {
    entry: ChineseEntry,
    letters: Vec<u8, LONGEST_SYLLABLE>,
    candidates: &'static [u8],
    /// The first candidate on show.
    first: usize,
    /// What the letters covered when they were last drawn.
    drawn: Rect,
}

impl Pinyin {
    pub(super) fn new(entry: ChineseEntry) -> Self {
        Self {
            entry,
            letters: Vec::new(),
            candidates: &[],
            first: 0,
            drawn: Rect::default(),
        }
    }

    fn find_candidates(&mut self) {
        (self.candidates, self.first) = (look_up(&self.letters), 0);
    }

    pub(super) fn push(&mut self, letter: u8) {
        _ = self.letters.push(letter);
        self.find_candidates();
    }

    /// Removes the last letter, and says whether there was one.
    pub(super) fn delete(&mut self) -> bool {
        let had_letter = self.letters.pop().is_some();
        self.find_candidates();
        had_letter
    }

    pub(super) fn clear(&mut self) {
        self.letters.clear();
        self.find_candidates();
    }

    pub(super) fn show_earlier(&mut self) {
        self.first = self.first.saturating_sub(SHOWN);
    }

    pub(super) fn show_later(&mut self) {
        if self.first + SHOWN < characters(self.candidates).count() {
            self.first += SHOWN;
        }
    }

    fn shown(&self) -> impl Iterator<Item = (i32, [u8; 2])> + use<> {
        (0..).zip(characters(self.candidates).skip(self.first).take(SHOWN))
    }

    fn pitch(&self) -> i32 {
        i32::from(self.entry.pw) + i32::from(self.entry.spacing)
    }

    fn corner<B: Board>(&self, painter: &Painter<'_, B>) -> Upright {
        Upright::at(
            painter.origin.point(self.entry.cx, self.entry.cy),
            painter.turn(),
        )
    }

    /// The candidate under a finger. The gap after each counts as part of it.
    pub(super) fn candidate_at<B: Board>(
        &self,
        painter: &Painter<'_, B>,
        finger: Xy,
    ) -> Option<[u8; 2]> {
        let (corner, pitch) = (self.corner(painter), self.pitch());
        let cell = |place: i32| corner.rect(place * pitch, 0, pitch, self.entry.ph.into());
        let found = self
            .shown()
            .find(|&(place, _)| cell(place).contains(finger));
        found.map(|(_, character)| character)
    }

    pub(super) fn draw<B: Board>(&mut self, painter: &mut Painter<'_, B>) -> Result {
        let style = Style {
            font: self.entry.pfont,
            width: Some(self.entry.pw),
            height: Some(self.entry.ph),
            encoding: Encoding::Gbk as u8,
            colour: self.entry.pcolour,
        };
        let pen = Pen::new(painter, style)?;
        let anchor = painter.origin.point(self.entry.px, self.entry.py);
        let letters = Row::new(painter, Figures::Font(&pen), &self.letters, anchor, 0)?;
        self.drawn = letters.replace(painter, self.drawn)?;

        let (corner, pitch) = (self.corner(painter), self.pitch());
        let area = corner.rect(0, 0, SHOWN as i32 * pitch, pen.height());
        painter.replace(area, &mut |painter| {
            self.shown().try_for_each(|(place, character)| {
                Text::of(&character).draw(painter, &pen, corner.moved(place * pitch, 0), pitch)
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn syllables_find_their_characters() {
        for (letters, character) in [
            ("ni", [0xC4, 0xE3]),     // you
            ("zhuang", [0xD7, 0xB0]), // to install
            ("lv", [0xC2, 0xCC]),     // green
            ("hang", [0xD0, 0xD0]),   // a row, which is also read "xing"
            ("xing", [0xD0, 0xD0]),
        ] {
            assert!(
                characters(look_up(letters.as_bytes())).any(|it| it == character),
                "{letters}"
            );
        }
        assert_eq!(look_up(b"zh"), look_up(b"zha"));
        assert!(look_up(b"").is_empty() && look_up(b"vv").is_empty());
    }

    #[test]
    fn every_character_of_gb2312_can_be_typed() {
        let syllables = DICTIONARY.split(|&byte| byte == b'\n');
        let all: std::collections::BTreeSet<_> =
            syllables.flat_map(|it| characters(look_up(it))).collect();
        assert_eq!(all.len(), 6763);
    }
}
