//! Measures text in a field, as the firmware lays it out.

use crate::diagnostic::{Checked, Diagnostic, problem};
use crate::first::model::FontKind;
use crate::first::render::{FieldBox, Font};
use crate::text;

/// A smooth glyph's advance counts in these parts of a pixel.
const SUBPIXELS: u32 = 16;

/// A text field or a number.
pub(super) struct Field<'a> {
    pub(super) name: String,
    pub(super) shape: FieldBox,
    /// A number has none.
    pub(super) font: Option<&'a Font>,
}

impl Field<'_> {
    fn has(&self, character: char) -> bool {
        let Some(font) = self.font else {
            return character.is_ascii_digit() || character == '.';
        };
        let is_stored = |character| font.characters.contains(&character);
        match font.kind {
            FontKind::Smooth => character == '\n' || is_stored(character),
            FontKind::Large => is_stored(text::half_width(character)),
            FontKind::Gb2312 | FontKind::Controller => {
                character.is_ascii() || is_stored(text::half_width(character))
            }
        }
    }

    pub(super) fn check_glyphs(&self, content: &str) -> Checked<()> {
        let Some(missing) = content.chars().find(|&character| !self.has(character)) else {
            return Ok(());
        };
        let advice = match self.font {
            Some(_) => "add it to the `characters` of the field's font",
            None => "a number has only digits and a point",
        };
        Err(problem!("{} cannot show {}", self.name, text::describe(missing)).advise(advice))
    }

    /// How far a character moves the pen, in [`SUBPIXELS`].
    fn advance(&self, character: char) -> u32 {
        let pixels = match (self.shape, self.font) {
            (FieldBox::Digits { point, .. }, _) if matches!(character, '.' | ',') => point,
            (FieldBox::Digits { digit, .. }, _) => digit,
            (FieldBox::Text { zoom, .. }, Some(font)) => match font.kind {
                FontKind::Smooth => {
                    let found = font
                        .glyphs
                        .binary_search_by_key(&character.into(), |glyph| glyph.code);
                    return found.map_or(0, |index| font.glyphs[index].advance.into());
                }
                FontKind::Gb2312 if !character.is_ascii() => font.height * u16::from(zoom),
                FontKind::Gb2312 | FontKind::Controller => font.height / 2 * u16::from(zoom),
                FontKind::Large => font.height,
            },
            (FieldBox::Text { .. }, None) => 0,
        };
        u32::from(pixels) * SUBPIXELS
    }

    /// The pixels that `text` takes on one line.
    pub(super) fn width_of(&self, text: &str) -> u32 {
        text.chars()
            .map(|character| self.advance(character))
            .sum::<u32>()
            .div_ceil(SUBPIXELS)
    }

    fn room(&self) -> u32 {
        match self.shape {
            FieldBox::Text { size, .. } => size.width.into(),
            FieldBox::Digits { room, .. } => room.into(),
        }
    }

    /// `text` with each digit replaced by the widest one.
    pub(super) fn at_widest(&self, text: &str) -> String {
        let widest = ('0'..='9')
            .max_by_key(|&digit| self.advance(digit))
            .unwrap_or('0');
        text.chars()
            .map(|it| if it.is_ascii_digit() { widest } else { it })
            .collect()
    }

    /// The warning, if `what` takes `width` pixels on a line and that is too many.
    pub(super) fn lacks_width(&self, what: &str, width: u32) -> Option<Diagnostic> {
        let (name, room) = (&self.name, self.room());
        (width > room).then(|| {
            problem!("{what} does not fit {name}: it takes {width} pixels, and there are {room}")
        })
    }

    /// The warning, if the field is lower than its digits and capitals.
    pub(super) fn lacks_height(&self) -> Option<Diagnostic> {
        let (FieldBox::Text { size, .. }, font) = (self.shape, self.font?) else {
            return None;
        };
        (size.height < font.ascent).then(|| {
            problem!(
                "its text is cut off: it is {} pixels high, and a line takes {}",
                size.height,
                font.height
            )
        })
    }

    /// The lines that a smooth field has, each as far down as its baseline.
    fn lines(&self) -> Option<usize> {
        let (FieldBox::Text { size, .. }, font) = (self.shape, self.font?) else {
            return None;
        };
        (font.kind == FontKind::Smooth)
            .then(|| 1 + usize::from(size.height.saturating_sub(font.ascent) / font.height))
    }

    /// The lines that `paragraph` takes when it is broken between words, or else inside one.
    fn lines_of(&self, paragraph: &str) -> usize {
        let (room, mut lines, mut used) = (self.room(), 1, 0);
        for word in paragraph.split_inclusive(' ') {
            let width = self.width_of(word.trim_end());
            if used > 0 && used + width > room {
                (lines, used) = (lines + 1, 0);
            }
            let breaks = width.saturating_sub(1) / room;
            lines += breaks as usize;
            used += self.width_of(word) - breaks * room;
        }
        lines
    }

    /// The warning, if some of `content` would not be seen.
    pub(super) fn cuts(&self, content: &str) -> Option<Diagnostic> {
        let what = format!("{content:?}");
        let Some(lines) = self
            .lines()
            .filter(|&lines| lines > 1 || content.contains('\n'))
        else {
            // The vendor's text fields go on in the next line, and have no bottom.
            let wraps = self
                .font
                .is_some_and(|font| matches!(font.kind, FontKind::Gb2312 | FontKind::Controller));
            return self
                .lacks_width(&what, self.width_of(content))
                .filter(|_| !wraps);
        };
        let needed: usize = content
            .lines()
            .map(|paragraph| self.lines_of(paragraph))
            .sum();
        (needed > lines).then(|| {
            problem!(
                "{what} does not fit {}: it takes {needed} lines, and there are {lines}",
                self.name
            )
        })
    }
}
