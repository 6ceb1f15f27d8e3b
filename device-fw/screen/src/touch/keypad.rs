//! The numeric keypad (A4) and the full keyboard (A6).

use heapless::Vec;
use uarttft_image::{
    Area, List, Pair, Record,
    entry::{Key, Keypad},
    extension::{Keyboard, KeyboardKey},
};
use uarttft_protocol::Opcode;

use super::{Grip, Input};
use crate::{
    Board,
    canvas::{Base, Picture},
    fault::{Fault, Result},
    firmware::Firmware,
    geometry::{Rect, Xy},
    table::take,
};

const MAX_TEXT: usize = Keyboard::MAX_LENGTH as usize;

pub(super) struct Pad {
    pub entry: Pair,
    /// Its idle picture's, and that of any text outside it.
    pub area: Area,
    /// Round all of its keys.
    reach: Area,
    /// A keyboard's characters, or the numbers of a keypad's keys.
    typed: Vec<u8, MAX_TEXT, u8>,
    shifted: bool,
    /// The width of the keypad's text on the screen.
    shown: u16,
}

#[derive(Clone, Copy)]
pub(super) struct HeldKey {
    pad: Pair,
    number: u8,
    key: KeyboardKey,
}

/// What both kinds have, and for a keypad its whole head.
struct Definition {
    idle: Pair,
    pressed: Pair,
    keys: List,
    max_length: u8,
    display: Display,
}

enum Display {
    Pictures(Keypad),
    Field(Pair),
}

fn is_printable(code: u8) -> bool {
    !matches!(code, Key::DELETE | Key::ENTER | Key::CLEAR)
}

impl<B: Board> Firmware<B> {
    fn pad(&mut self, entry: Pair) -> Result<Definition> {
        if Opcode(entry.opcode) == Opcode::KEYPAD {
            let (head, keys) = self.counted::<Keypad, Key>(entry)?;
            let max_length = head.max_length.min(Keypad::MAX_LENGTH);
            Ok(Definition {
                idle: head.idle,
                pressed: head.pressed,
                keys,
                max_length,
                display: Display::Pictures(head),
            })
        } else {
            let (
                Keyboard {
                    idle,
                    pressed,
                    field,
                    max_length,
                },
                keys,
            ) = self.counted::<Keyboard, KeyboardKey>(entry)?;
            Ok(Definition {
                idle,
                pressed,
                keys,
                max_length,
                display: Display::Field(field),
            })
        }
    }

    /// Calls `visit` with each key and its number, reading several at a time.
    fn each_key(&mut self, pad: &Definition, visit: &mut dyn FnMut(u8, KeyboardKey)) -> Result {
        let is_keypad = matches!(pad.display, Display::Pictures(_));
        let size = if is_keypad {
            Key::SIZE
        } else {
            KeyboardKey::SIZE
        };
        let (mut bytes, mut number) = (Vec::<u8, { KeyboardKey::SIZE }>::new(), 0);
        self.hardware().stream(
            pad.keys.address,
            u32::from(pad.keys.count) * size as u32,
            &mut |_, piece| {
                for &byte in piece {
                    // A keypad's key is a keyboard's without the shifted code.
                    let copies = if is_keypad && bytes.is_empty() { 2 } else { 1 };
                    _ = bytes.extend_from_slice(&[byte; 2][..copies]);
                    if let Some(key) = KeyboardKey::read(&mut bytes.as_slice()) {
                        visit(number, key);
                        bytes.clear();
                        number += 1;
                    }
                }
                Ok(())
            },
        )
    }

    #[inline(never)]
    pub(crate) fn arm_keypad(&mut self, entry: Pair) -> Result {
        let pad = self.pad(entry)?;
        let (mut reach, mut printable) = (Rect::default(), 0);
        self.each_key(&pad, &mut |_, key| {
            reach = reach.union(key.area.into());
            printable += i32::from(is_printable(key.code));
        })?;
        if let Display::Pictures(head) = pad.display
            && printable > i32::from(head.last) - i32::from(head.first) + 1
        {
            return Err(Fault::MissingGlyphs);
        }
        let idle = self.first_picture(pad.idle)?;
        take(&mut self.touch.pads, |pad| pad.entry == entry);
        let armed = Pad {
            entry,
            area: idle.area.into(),
            reach: reach.into(),
            typed: Vec::new(),
            shifted: false,
            shown: 0,
        };
        self.touch.pads.push(armed).map_err(|_| Fault::Overflow)?;
        self.draw_part(idle, idle.area)?;
        if let Display::Field(field) = pad.display {
            self.show_text(field, &[])
        } else {
            Ok(())
        }
    }

    fn draw_part(&mut self, picture: Picture, part: Rect) -> Result {
        let part = part.intersection(picture.area);
        match picture.base(Base::Background) {
            Base::Nothing => self.canvas.within(part, &mut |canvas| canvas.draw(picture)),
            base => self
                .canvas
                .compose(part, base, &mut |canvas| canvas.draw(picture)),
        }
    }

    #[inline(never)]
    pub(super) fn press_key(&mut self, at: Xy) -> Result<bool> {
        let found = self
            .touch
            .pads
            .iter()
            .rfind(|pad| Rect::from(pad.reach).contains(at));
        let Some(entry) = found.map(|pad| pad.entry) else {
            return Ok(false);
        };
        let (pad, mut held) = (self.pad(entry)?, None);
        self.each_key(&pad, &mut |number, key| {
            if held.is_none() && Rect::from(key.area).contains(at) {
                held = Some(HeldKey {
                    pad: entry,
                    number,
                    key,
                });
            }
        })?;
        let Some(held) = held else { return Ok(false) };
        self.touch.grip(Grip::Key(held));
        let pressed = self.first_picture(pad.pressed)?;
        self.draw_part(pressed, held.key.area.into()).map(|()| true)
    }

    #[inline(never)]
    pub(super) fn release_key(&mut self, held: HeldKey) -> Result {
        // It is out of the list while it is drawn, and stays out if that fails.
        let Some(mut state) = take(&mut self.touch.pads, |pad| pad.entry == held.pad) else {
            return Ok(());
        };
        let pad = self.pad(held.pad)?;
        let idle = self.first_picture(pad.idle)?;
        let was_shifted = core::mem::take(&mut state.shifted);
        let code = if was_shifted {
            held.key.shifted
        } else {
            held.key.code
        };
        let is_keyboard = matches!(pad.display, Display::Field(_));
        let before = state.typed.len();
        let accepted = match code {
            Key::ENTER => is_keyboard || before > 0,
            Key::DELETE => state.typed.pop().is_some(),
            Key::CLEAR => {
                state.typed.clear();
                true
            }
            Key::SHIFT if is_keyboard => {
                state.shifted = !was_shifted;
                true
            }
            _ => {
                before < pad.max_length.into()
                    && state
                        .typed
                        .push(if is_keyboard { code } else { held.number })
                        .is_ok()
            }
        };

        match pad.display {
            _ if state.typed.len() == before => {}
            Display::Field(field) => self.show_text(field, &state.typed)?,
            Display::Pictures(head) => self.draw_typed(&head, idle, &mut state)?,
        }
        self.draw_part(idle, held.key.area.into())?;
        let mut text = state.typed.clone();
        _ = self.touch.pads.push(state);
        if code != Key::ENTER || !accepted {
            return self.notify(Input::Key {
                pad: held.pad,
                code,
                accepted,
            });
        }
        for typed in text.iter_mut().filter(|_| !is_keyboard) {
            *typed = self.item::<Key>(pad.keys, (*typed).into())?.code;
        }
        self.notify(Input::Entered(held.pad, &text))
    }

    /// Replaces a keypad's text.
    fn draw_typed(&mut self, head: &Keypad, idle: Picture, state: &mut Pad) -> Result {
        let at = Xy::from(head.text_at);
        let picture = |canvas: &mut crate::canvas::Canvas<B>, key: u8, at| {
            canvas.picture(head.first.saturating_add(key.into()), head.storage, at)
        };
        let (mut width, mut height) = (0, picture(&mut self.canvas, 0, at)?.area.height);
        for &key in &state.typed {
            let area = picture(&mut self.canvas, key, at)?.area;
            (width, height) = (width + area.width, height.max(area.height));
        }
        let covered = width.max(state.shown.into());
        let left = |width| {
            if head.right_aligned {
                at.x - width
            } else {
                at.x
            }
        };
        let area = Rect::new(left(covered), at.y, covered, height);
        (state.shown, state.area) = (
            width as u16,
            Rect::from(state.area)
                .union(area.intersection(self.canvas.screen()))
                .into(),
        );
        self.canvas.compose(area, Base::Background, &mut |canvas| {
            canvas.draw(idle)?;
            let mut pen = Xy::new(left(width), at.y);
            state.typed.iter().try_for_each(|&key| {
                let character = picture(canvas, key, pen)?;
                pen.x += character.area.width;
                canvas.draw(character)
            })
        })
    }
}
