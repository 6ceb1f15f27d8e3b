//! The numeric keypad (A4) and the full keyboard (A6).

use heapless::Vec;
use uarttft_image::{
    Area, List, Pair, Record,
    entry::{Key, Keypad},
    extension::{Keyboard, KeyboardKey},
    limits::MAX_KEYPADS,
};
use uarttft_protocol::Opcode;

use super::{
    catalog,
    context::Context,
    event::{Event, Typed},
    fields,
};
use crate::{
    board::Board,
    canvas::{Base, Canvas, Picture},
    util::{
        fault::{Fault, Result},
        geometry::{Rect, Xy},
        table::take,
    },
};

/// A keypad or keyboard that is armed.
struct Pad {
    entry: Pair,
    /// What removing it erases: its picture, and any text outside that.
    area: Area,
    /// The rectangle round all of its keys.
    reach: Area,
    /// A keyboard's characters, or the numbers of a keypad's keys.
    typed: Typed,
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

/// What the image says about a keypad or a keyboard.
struct Definition {
    idle: Pair,
    pressed: Pair,
    keys: List,
    max_length: u8,
    display: Display,
}

/// How the text is shown while it is typed.
enum Display {
    Pictures(Keypad),
    Field(Pair),
}

fn is_printable(code: u8) -> bool {
    !matches!(code, Key::DELETE | Key::ENTER | Key::CLEAR)
}

impl Pad {
    /// Acts on a key, and says whether that was accepted.
    fn type_key(&mut self, definition: &Definition, number: u8, code: u8) -> bool {
        let is_keyboard = matches!(definition.display, Display::Field(_));
        let was_shifted = core::mem::take(&mut self.shifted);
        match code {
            Key::ENTER => is_keyboard || !self.typed.is_empty(),
            Key::DELETE => self.typed.pop().is_some(),
            Key::CLEAR => {
                self.typed.clear();
                true
            }
            Key::SHIFT if is_keyboard => {
                self.shifted = !was_shifted;
                true
            }
            _ if self.typed.len() >= definition.max_length.into() => false,
            _ => self
                .typed
                .push(if is_keyboard { code } else { number })
                .is_ok(),
        }
    }
}

pub(crate) struct Keypads(Vec<Pad, MAX_KEYPADS>);

impl Keypads {
    pub(super) const fn new() -> Self {
        Self(Vec::new())
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    /// Draws a keypad or a keyboard, with nothing typed.
    pub(crate) fn arm<B: Board>(&mut self, cx: &mut Context<B>, entry: Pair) -> Result {
        let definition = definition(cx, entry)?;
        let (mut reach, mut printable) = (Rect::default(), 0);
        each_key(cx, &definition, &mut |_, key| {
            reach = reach.union(key.area.into());
            printable += i32::from(is_printable(key.code));
        })?;
        if let Display::Pictures(head) = definition.display
            && printable > i32::from(head.last) - i32::from(head.first) + 1
        {
            return Err(Fault::MissingGlyphs);
        }
        let idle = cx.first_picture(definition.idle)?;
        take(&mut self.0, |pad| pad.entry == entry);
        let pad = Pad {
            entry,
            area: idle.area.into(),
            reach: reach.into(),
            typed: Vec::new(),
            shifted: false,
            shown: 0,
        };
        self.0.push(pad).map_err(|_| Fault::Overflow)?;
        draw_part(cx, idle, idle.area)?;
        match definition.display {
            Display::Field(field) => fields::show(cx, field, &[]),
            Display::Pictures(_) => Ok(()),
        }
    }

    /// Draws one that is armed as it stands.
    pub(crate) fn paint<B: Board>(&mut self, cx: &mut Context<B>, entry: Pair) -> Result {
        let Some(pad) = self.0.iter_mut().find(|pad| pad.entry == entry) else {
            return Ok(());
        };
        let definition = definition(cx, entry)?;
        let idle = cx.first_picture(definition.idle)?;
        draw_part(cx, idle, idle.area)?;
        match definition.display {
            _ if pad.typed.is_empty() => Ok(()),
            Display::Field(field) => fields::show(cx, field, &pad.typed),
            Display::Pictures(head) => draw_typed(cx, &head, idle, pad),
        }
    }

    pub(crate) fn remove<B: Board>(&mut self, canvas: &mut Canvas<B>, entry: Pair) -> Result {
        let pad = take(&mut self.0, |pad| pad.entry == entry);
        pad.map_or(Ok(()), |pad| canvas.restore(pad.area.into()))
    }

    /// The key at this point, on the keypad that was armed last.
    pub(super) fn key_at<B: Board>(&self, cx: &mut Context<B>, at: Xy) -> Result<Option<HeldKey>> {
        let Some(pad) = self
            .0
            .iter()
            .rfind(|pad| Rect::from(pad.reach).contains(at))
        else {
            return Ok(None);
        };
        let (definition, mut found) = (definition(cx, pad.entry)?, None);
        each_key(cx, &definition, &mut |number, key| {
            if found.is_none() && Rect::from(key.area).contains(at) {
                found = Some(HeldKey {
                    pad: pad.entry,
                    number,
                    key,
                });
            }
        })?;
        Ok(found)
    }

    pub(super) fn release<B: Board>(
        &mut self,
        cx: &mut Context<B>,
        held: HeldKey,
    ) -> Result<Option<Event>> {
        // It is out of the list while it is drawn, and stays out if that fails.
        let Some(mut pad) = take(&mut self.0, |pad| pad.entry == held.pad) else {
            return Ok(None);
        };
        let definition = definition(cx, held.pad)?;
        let idle = cx.first_picture(definition.idle)?;
        let code = if pad.shifted {
            held.key.shifted
        } else {
            held.key.code
        };
        let before = pad.typed.len();
        let accepted = pad.type_key(&definition, held.number, code);
        match definition.display {
            _ if pad.typed.len() == before => {}
            Display::Field(field) => fields::show(cx, field, &pad.typed)?,
            Display::Pictures(head) => draw_typed(cx, &head, idle, &mut pad)?,
        }
        draw_part(cx, idle, held.key.area.into())?;
        let mut text = pad.typed.clone();
        _ = self.0.push(pad);
        if code != Key::ENTER || !accepted {
            return Ok(Some(Event::Key {
                pad: held.pad,
                code,
                accepted,
            }));
        }
        if let Display::Pictures(_) = definition.display {
            for typed in &mut text {
                *typed = cx.item::<Key>(definition.keys, (*typed).into())?.code;
            }
        }
        Ok(Some(Event::Entered(held.pad, text)))
    }
}

/// Shows a key as held down.
pub(super) fn press<B: Board>(cx: &mut Context<B>, held: HeldKey) -> Result {
    let pressed = definition(cx, held.pad)?.pressed;
    let pressed = cx.first_picture(pressed)?;
    draw_part(cx, pressed, held.key.area.into())
}

fn draw_part<B: Board>(cx: &mut Context<B>, picture: Picture, part: Rect) -> Result {
    let part = part.intersection(picture.area);
    if picture.is_opaque() {
        cx.canvas
            .within(part, &mut |canvas| cx.store.draw(canvas, picture))
    } else {
        cx.canvas.compose(part, Base::Background, &mut |canvas| {
            cx.store.draw(canvas, picture)
        })
    }
}

fn definition<B: Board>(cx: &mut Context<B>, entry: Pair) -> Result<Definition> {
    if Opcode(entry.opcode) == Opcode::KEYPAD {
        let (head, keys) = cx.counted::<Keypad, Key>(entry)?;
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
        ) = cx.counted::<Keyboard, KeyboardKey>(entry)?;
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
fn each_key<B: Board>(
    cx: &mut Context<B>,
    pad: &Definition,
    visit: &mut dyn FnMut(u8, KeyboardKey),
) -> Result {
    let is_keypad = matches!(pad.display, Display::Pictures(_));
    let size = if is_keypad {
        Key::SIZE
    } else {
        KeyboardKey::SIZE
    };
    let (mut bytes, mut number) = (Vec::<u8, { KeyboardKey::SIZE }>::new(), 0);
    cx.hardware().stream(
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

/// Replaces a keypad's text.
fn draw_typed<B: Board>(
    cx: &mut Context<B>,
    head: &Keypad,
    idle: Picture,
    state: &mut Pad,
) -> Result {
    let at = Xy::from(head.text_at);
    let picture = |canvas: &mut Canvas<B>, key: u8, at| {
        catalog::picture(
            canvas,
            head.first.saturating_add(key.into()),
            head.storage,
            at,
        )
    };
    let (mut width, mut height) = (0, picture(cx.canvas, 0, at)?.area.height);
    for &key in &state.typed {
        let area = picture(cx.canvas, key, at)?.area;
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
            .union(area.intersection(cx.canvas.screen()))
            .into(),
    );
    cx.canvas.compose(area, Base::Background, &mut |canvas| {
        cx.store.draw(canvas, idle)?;
        let mut pen = Xy::new(left(width), at.y);
        state.typed.iter().try_for_each(|&key| {
            let character = picture(canvas, key, pen)?;
            pen.x += character.area.width;
            cx.store.draw(canvas, character)
        })
    })
}
