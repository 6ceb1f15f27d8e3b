//! The keypad on show: its keys, the typed text and the cursor.

use heapless::Vec;
use uarttft_image::second::{Encoding, NONE, Touch, touch::Key};

use super::{
    editor::{Editor, Kind, MOST_BYTES},
    pinyin::Pinyin,
};
use crate::{
    board::Board,
    canvas::Base,
    pages::{
        context::Context,
        paint::{Background, Origin, Painter, Pen, Style, Text, Upright},
        records::{self, Control, Cursor},
    },
    util::{
        fault::{Result, unless_refused},
        geometry::{Rect, Xy},
    },
};

// The keys that are no characters.
const CANCEL: u8 = 0xF0;
const CONFIRM: u8 = 0xF1;
const DELETE: u8 = 0xF2;
const CAPITALS: u8 = 0xF3;
const LATIN: u8 = 0xF4;
const CLEAR: u8 = 0xF5;
const EARLIER: u8 = 0xF7;
const LATER: u8 = 0xF8;

const BLINK_TICKS: u16 = 61;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::pages) enum Outcome {
    Open,
    Closed,
}

/// What has taken the finger.
#[derive(Clone, Copy)]
enum Held {
    Key(Key),
    Candidate([u8; 2]),
}

/// Where the keypad is, and how the typed text looks.
#[derive(Clone, Copy)]
struct Layout {
    page: u16,
    origin: Origin,
    /// Where the text starts or, if it is right-aligned, ends.
    anchor: (u16, u16),
    style: Style,
    has_white_cursor: bool,
    is_right_aligned: bool,
    is_masked: bool,
}

pub(in crate::pages) struct Keypad {
    layout: Layout,
    area: Rect,
    keys: Cursor,
    editor: Editor,
    pinyin: Option<Pinyin>,
    reports: bool,
    held: Option<Held>,
    has_capitals: bool,
    is_latin: bool,
    /// Ticks since the cursor last blinked, and whether that turned it on.
    blink: (u16, bool),
    /// What the text and the cursor covered when they were last drawn.
    drawn: Rect,
}

/// Takes an entry widget apart. The flag says whether it starts from the present text.
fn read(widget: &Touch) -> Option<(Layout, Editor, bool)> {
    macro_rules! layout {
        ($entry:ident, $height:expr, $encoding:ident) => {
            Layout {
                page: $entry.keypad,
                origin: Origin($entry.kx, $entry.ky),
                anchor: ($entry.ex, $entry.ey),
                style: Style {
                    font: $entry.font,
                    width: Some($entry.w),
                    height: $height,
                    encoding: Encoding::$encoding as u8,
                    colour: $entry.colour,
                },
                has_white_cursor: $entry.cursor != 0,
                is_right_aligned: false,
                is_masked: false,
            }
        };
    }
    Some(match *widget {
        Touch::NumberEntry(entry) => {
            let mut layout = layout!(entry, None, Ascii);
            layout.is_right_aligned = entry.align == 2;
            (layout, Editor::new(Kind::Number(entry), entry.var), false)
        }
        Touch::AsciiEntry(entry) => {
            let mut layout = layout!(entry, Some(entry.h), Ascii);
            layout.is_masked = entry.mask == 1;
            let editor = Editor::new(Kind::Ascii(entry.words), entry.var);
            (layout, editor, entry.edit == 1)
        }
        Touch::ChineseEntry(entry) => {
            let editor = Editor::new(Kind::Chinese(entry.words), entry.var);
            (layout!(entry, Some(entry.h), Gbk), editor, entry.edit == 1)
        }
        _ => return None,
    })
}

impl Keypad {
    /// Opens the keypad of an entry widget. One without keys could never be closed, so it does not open.
    pub(in crate::pages) fn open<B: Board>(
        context: &mut Context<'_, B>,
        entry: Control,
    ) -> Result<Option<Self>> {
        let Some((layout, mut editor, resumes)) = read(&entry.widget) else {
            return Ok(None);
        };
        let painter = &mut context.painter();
        painter.origin = layout.origin;
        let [_, keys] = records::of_page(painter, layout.page)?;
        if key_where(painter, keys, &|_| true)?.is_none() {
            return Ok(None);
        }
        if resumes {
            editor.resume(&painter.memory());
        }
        let has_cursor = matches!(editor.kind, Kind::Number(_));
        let mut keypad = Self {
            layout,
            area: painter.background_area(layout.page)?,
            keys,
            editor,
            pinyin: match entry.widget {
                Touch::ChineseEntry(entry) => Some(Pinyin::new(entry)),
                _ => None,
            },
            reports: entry.reports,
            held: None,
            has_capitals: false,
            is_latin: false,
            blink: (0, has_cursor),
            drawn: Rect::default(),
        };
        painter.compose(keypad.area, Base::Shown, &mut |painter| {
            painter.lay_background(layout.page)?;
            unless_refused(keypad.draw_text(painter, has_cursor))
        })?;
        Ok(Some(keypad))
    }

    pub(in crate::pages) fn area(&self) -> Rect {
        self.area
    }

    /// Does the work of a tick.
    pub(in crate::pages) fn follow<B: Board>(
        &mut self,
        context: &mut Context<'_, B>,
        finger: Option<Xy>,
        ticks: u16,
    ) -> Result<Outcome> {
        context.origin = self.layout.origin;
        self.blink.0 += ticks;
        if self.blink.0 >= BLINK_TICKS {
            self.blink = (0, !self.blink.1);
            unless_refused(self.draw_text(&mut context.painter(), self.blink.1))?;
        }
        match (self.held, finger) {
            (None, Some(finger)) => self.press(context, finger)?,
            (Some(held), None) => {
                self.held = None;
                return self.release(context, held);
            }
            _ => {}
        }
        Ok(Outcome::Open)
    }

    fn press<B: Board>(&mut self, context: &mut Context<'_, B>, finger: Xy) -> Result {
        let (origin, painter) = (self.layout.origin, &mut context.painter());
        let is_under = |key: &Key| origin.area(key.area).contains(finger);
        if let Some(key) = key_where(painter, self.keys, &is_under)? {
            self.held = Some(Held::Key(key));
            self.draw_key(painter, &key, true)?;
        } else if let Some(pinyin) = &self.pinyin {
            self.held = pinyin.candidate_at(painter, finger).map(Held::Candidate);
        }
        if self.held.is_some() {
            context.beep();
        }
        Ok(())
    }

    fn release<B: Board>(&mut self, context: &mut Context<'_, B>, held: Held) -> Result<Outcome> {
        let before = self.editor.text.len();
        match held {
            Held::Candidate(character) => {
                self.editor.insert(&character);
                self.pinyin.as_mut().map(Pinyin::clear);
            }
            Held::Key(key) => {
                let [capital, code] = key.code.to_be_bytes();
                if code == CANCEL
                    || code == CONFIRM && self.editor.confirm(context, self.reports)?
                {
                    return Ok(Outcome::Closed);
                }
                let is_lit = self.obey(code, capital);
                self.draw_key(&mut context.painter(), &key, is_lit)?;
            }
        }
        let painter = &mut context.painter();
        if self.editor.text.len() != before {
            self.draw_text(painter, false)?;
        }
        if let Some(pinyin) = &mut self.pinyin {
            pinyin.draw(painter)?;
        }
        Ok(Outcome::Open)
    }

    /// Does what a key says, and returns whether it stays lit.
    fn obey(&mut self, code: u8, capital: u8) -> bool {
        let is_number = matches!(self.editor.kind, Kind::Number(_));
        let code = match code {
            ..CANCEL if self.has_capitals && capital != 0 => capital,
            _ => code,
        };
        match (code, self.pinyin.as_mut()) {
            (DELETE, pinyin) => {
                if !pinyin.is_some_and(Pinyin::delete) {
                    self.editor.delete();
                }
            }
            (CAPITALS, _) if !is_number => {
                self.has_capitals ^= true;
                return self.has_capitals;
            }
            (LATIN, Some(pinyin)) => {
                pinyin.clear();
                self.is_latin ^= true;
                return self.is_latin;
            }
            (CLEAR, pinyin) if !is_number => {
                pinyin.map(Pinyin::clear);
                self.editor.text.clear();
            }
            (EARLIER, Some(pinyin)) => pinyin.show_earlier(),
            (LATER, Some(pinyin)) => pinyin.show_later(),
            (b'a'..=b'z', Some(pinyin)) if !self.is_latin => pinyin.push(code),
            _ => _ = self.editor.insert(&[code]),
        }
        false
    }

    /// The first page of pressed keys that any key names serves them all.
    fn draw_key<B: Board>(&self, painter: &mut Painter<'_, B>, key: &Key, is_lit: bool) -> Result {
        let area = painter.origin.area(key.area).intersection(self.area);
        if !is_lit {
            return painter.canvas.restore(area);
        }
        let named = key_where(painter, self.keys, &|key| key.pressed_page != NONE)?;
        let page = named.map_or(NONE, |key| key.pressed_page);
        let Some(Background::Picture(picture)) = painter.background(page)? else {
            return Ok(());
        };
        // Straight from the flash, since only one key of it is needed.
        let picture = picture.at(painter.origin.point(0, 0));
        painter.replace(area, &mut |painter| painter.canvas.draw(picture))
    }

    /// A text that is too long for the keypad shows its end.
    fn draw_text<B: Board>(&mut self, painter: &mut Painter<'_, B>, has_cursor: bool) -> Result {
        let Layout { anchor, style, .. } = self.layout;
        let pen = Pen::new(painter, style)?;
        let cursor_pen = pen.in_grey(if self.layout.has_white_cursor { 255 } else { 0 });
        let cursor = pen.glyph(painter, b'|'.into())?.map_or(0, |it| it.width);
        let mut shown = Vec::<u8, MOST_BYTES>::new();
        for &byte in &self.editor.text {
            _ = shown.push(if byte == b'\n' { b' ' } else { byte });
        }
        let text = Text::of(&shown).masked(self.layout.is_masked);
        let width = text.width(painter, &pen)?;

        let (anchor, turn) = (painter.origin.point(anchor.0, anchor.1), painter.turn());
        let [near, far] =
            [self.area.at(), self.area.last()].map(|it| turn.undo(it.minus(anchor)).x);
        // Counted from the anchor: the first column on show, the text's start, and the cursor.
        let (left, start, end) = if self.layout.is_right_aligned {
            (1 - width, 1 - width, 0)
        } else {
            let end = width.min(near.max(far) + 1 - cursor);
            (0, end - width, end)
        };
        let line = Upright::at(anchor, turn);
        let area = line.rect(left, 0, end + cursor - left, pen.height());
        let old = core::mem::replace(&mut self.drawn, area);
        painter.replace(area.union(old).intersection(self.area), &mut |painter| {
            text.draw(painter, &pen, line.moved(start, 0), end - start)?;
            if has_cursor {
                Text::of(b"|").draw(painter, &cursor_pen, line.moved(end, 0), cursor)?;
            }
            Ok(())
        })
    }
}

fn key_where<B: Board>(
    painter: &mut Painter<'_, B>,
    keys: Cursor,
    is_wanted: &dyn Fn(&Key) -> bool,
) -> Result<Option<Key>> {
    keys.find(painter, |control| match control.widget {
        Touch::Key(key) if is_wanted(&key) => Some(key),
        _ => None,
    })
}
