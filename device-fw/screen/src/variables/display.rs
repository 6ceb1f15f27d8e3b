//! Widgets that show a variable.

use heapless::Vec;
use uarttft_image::{
    Area, Pair, Point, Storage, entry,
    page::{Limits, MAX_WORDS, Widget},
};
use uarttft_protocol::Opcode;

use super::{Bound, numbers};
use crate::{
    Board,
    angle::Degrees,
    canvas::{Base, Canvas},
    catalog::pair,
    draw::Arc,
    fault::{Result, unless_refused},
    firmware::Firmware,
    geometry::{Rect, Xy},
    touch::Knob,
};

/// Each word can become three bytes of UTF-8.
type Text = Vec<u8, { 3 * MAX_WORDS as usize }>;
const NO_PICTURE: u16 = 0xFFFF;

/// How many variables a widget shows.
fn words_shown(widget: Widget) -> u16 {
    match widget {
        Widget::Text { words, .. } | Widget::QrCode { words, .. } => words.into(),
        Widget::Number { integer, .. } => integer.words(),
        Widget::Curve { .. } | Widget::Button { .. } | Widget::Step { .. } => 0,
        Widget::Keypad { .. } | Widget::Keyboard { .. } => 0,
        _ => 1,
    }
}

impl<B: Board> Firmware<B> {
    pub(super) fn mark_variable(&mut self, address: u32) {
        for Bound { binding, stale, .. } in &mut self.pages.bound {
            *stale |=
                address.wrapping_sub(binding.variable.into()) < words_shown(binding.widget).into();
        }
    }

    pub(super) fn mark_curves(&mut self, channels: u8) {
        for Bound { binding, stale, .. } in &mut self.pages.bound {
            *stale |= matches!(binding.widget, Widget::Curve { channel, .. } if channels >> (channel % 8) & 1 == 1);
        }
    }

    pub(super) fn redraw_stale(&mut self) -> Result {
        if self.touch.is_calibrating() {
            return Ok(());
        }
        for index in 0..self.pages.bound.len() {
            let Some(mut bound) = self
                .pages
                .bound
                .get(index)
                .copied()
                .filter(|bound| bound.stale)
            else {
                continue;
            };
            self.canvas.damage = Rect::default();
            unless_refused(self.draw_binding(&mut bound))?;

            (bound.stale, bound.covered, bound.area) = (false, false, self.canvas.damage);
            let mut later = self.pages.bound.iter_mut().skip(index);
            if let Some(stored) = later.next() {
                *stored = bound;
            }
            // What comes later on the page lies on top, as a readout does on its dial.
            for above in later.filter(|above| !above.area.intersection(bound.area).is_empty()) {
                match (bound.binding.widget, above.binding.widget) {
                    // A ring leaves its inside alone, and curves in one place are drawn together.
                    (Widget::Ring { .. }, _) | (Widget::Curve { .. }, Widget::Curve { .. }) => {}
                    _ => above.covered = true,
                }
                above.stale |= above.covered;
            }
        }
        Ok(())
    }

    fn draw_binding(&mut self, bound: &mut Bound) -> Result {
        let variable = bound.binding.variable;
        let word = self.memory().word(variable);
        let value = numbers::value_of(word, bound.binding.unsigned);
        let position = |limits, span| numbers::position(value, limits, span);
        match bound.binding.widget {
            Widget::Text {
                field,
                words,
                utf16,
            } => {
                let text = self.text_at(variable, words, utf16);
                self.show_text(field, self.legible(field, &text))
            }
            Widget::Number {
                field,
                integer,
                decimals,
            } => {
                let value = numbers::read(self.memory(), variable, integer);
                let has_sign = !matches!(
                    Opcode(field.opcode),
                    Opcode::NUMBER | Opcode::PICTURE_NUMBER
                );
                let text = numbers::format(value, decimals);
                // Without its sign it would be a wrong reading.
                self.show_text(field, if has_sign || value >= 0 { &text } else { b" " })
            }
            Widget::Icon {
                first,
                storage,
                at,
                limits,
            } => {
                let shown = (limits.min..=limits.max).contains(&value);
                let picture =
                    shown.then(|| first.saturating_add(value.abs_diff(limits.min) as u16));
                self.draw_icon(first, picture, storage, at)
            }
            Widget::BitIcon {
                bit,
                off,
                on,
                storage,
                at,
            } => {
                let picture = if word >> (bit % 16) & 1 == 1 { on } else { off };
                self.draw_icon(
                    on,
                    Some(picture).filter(|&picture| picture != NO_PICTURE),
                    storage,
                    at,
                )
            }
            Widget::Animation {
                entry,
                repeat,
                once,
                ..
            } => {
                self.start_animation(entry)?;
                self.animations
                    .set_course(entry, word == repeat, word != repeat && word != once);
                Ok(())
            }
            Widget::Bar { nn, limits } => {
                let entry = pair(Opcode::BAR, nn);
                let length = self.entry::<entry::Bar>(entry)?.length;
                self.draw_bar(entry, position(limits, length.into()) as u16, false)
            }
            Widget::Ring {
                nn,
                limits,
                start,
                sweep,
            } => {
                let arc = Arc {
                    ring: self.entry(pair(Opcode::RING, nn))?,
                    start: Degrees::new(start.into()),
                };
                let sweep = position(limits, sweep.min(360).into());
                let shown = core::mem::replace(&mut bound.sweep, sweep);
                self.canvas.damage = [0, 90, 180, 270]
                    .iter()
                    .fold(Rect::default(), |area, &degrees| {
                        area.union(arc.disc(degrees - i32::from(start)))
                    });
                resize_arc(&mut self.canvas, arc, shown, sweep)?;
                if bound.covered {
                    resize_arc(&mut self.canvas, arc, 0, sweep)
                } else {
                    Ok(())
                }
            }
            Widget::Needle {
                nn,
                limits,
                start,
                sweep,
            } => {
                let clamped = value.min(limits.max).max(limits.min);
                self.set_variable(variable.into(), clamped as u16);
                let angle = Degrees::new(i32::from(start) + position(limits, sweep.into()));
                self.draw_needle(pair(Opcode::NEEDLE, nn), angle)
            }
            Widget::QrCode { nn, words } => {
                let text = self.text_at(variable, words, false);
                self.draw_qr(pair(Opcode::QR, nn), &text)
            }
            Widget::Curve { area, .. } => self.draw_curves(area),
            Widget::Button { button, .. } | Widget::Step { button, .. } => self.arm_button(button),
            // Arming one again would lose what has been typed.
            Widget::Keypad { nn, .. } if !bound.covered => {
                self.arm_keypad(pair(Opcode::KEYPAD, nn))
            }
            Widget::Keyboard { nn, .. } if !bound.covered => {
                self.arm_keypad(pair(Opcode::KEYBOARD, nn))
            }
            // While it is dragged it follows the finger, and not the value that this rounds to.
            Widget::Slider { slider, .. } if self.touch.is_dragging(slider) => Ok(()),
            Widget::Slider { slider, limits } => {
                self.arm_slider(slider, Knob::Placed(&|span| position(limits, span)))
            }
            _ => Ok(()),
        }
    }

    fn text_at(&mut self, address: u16, words: u8, utf16: bool) -> Text {
        let memory = self.memory();
        let words = (0..words.min(MAX_WORDS))
            .map(|index| memory.word(address.saturating_add(index.into())));
        let mut text = Text::new();
        if utf16 {
            for character in
                char::decode_utf16(words.take_while(|&word| word != 0)).map_while(|unit| unit.ok())
            {
                _ = text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
            }
        } else {
            words
                .flat_map(u16::to_be_bytes)
                .take_while(|&byte| byte != 0)
                .for_each(|byte| _ = text.push(byte));
        }
        text
    }

    /// Text ends at the first byte outside its encoding, as a write in progress may leave it.
    fn legible<'a>(&self, field: Pair, text: &'a [u8]) -> &'a [u8] {
        match (self.catalog.extension(field.opcode), str::from_utf8(text)) {
            (Some(_), Err(error)) => text.get(..error.valid_up_to()).unwrap_or_default(),
            _ => text,
        }
    }

    /// `like` gives the size of what is erased.
    fn draw_icon(
        &mut self,
        like: u16,
        picture: Option<u16>,
        storage: Storage,
        at: Point,
    ) -> Result {
        let area = self.canvas.picture(like, storage, at.into())?.area;
        let picture = picture
            .map(|number| self.canvas.picture(number, storage, at.into()))
            .transpose()?;
        self.canvas.compose(area, Base::Background, &mut |canvas| {
            picture.map_or(Ok(()), |it| canvas.draw(it))
        })
    }

    /// Draws every curve that has this area.
    fn draw_curves(&mut self, shared: Area) -> Result {
        let (bound, plot) = (&mut self.pages.bound, Rect::from(shared));
        self.canvas.compose(plot, Base::Background, &mut |canvas| {
            for Bound { binding, stale, .. } in bound.iter_mut() {
                if let Widget::Curve {
                    channel,
                    area,
                    limits,
                    spacing,
                    colour,
                } = binding.widget
                    && area == shared
                {
                    *stale = false;
                    draw_curve(canvas, channel, plot, limits, spacing.max(1).into(), colour)?;
                }
            }
            Ok(())
        })
    }

    /// An animation that was to play once puts its variable back when it has.
    pub(super) fn end_played_animations(&mut self) {
        for index in 0..self.pages.bound.len() {
            if let Some(&Bound {
                binding,
                stale: false,
                ..
            }) = self.pages.bound.get(index)
                && let Widget::Animation {
                    entry, once, stop, ..
                } = binding.widget
                && self.memory().word(binding.variable) == once
                && !self.animations.is_running(entry)
            {
                self.set_variable(binding.variable.into(), stop);
            }
        }
    }
}

fn draw_curve<B: Board>(
    canvas: &mut Canvas<B>,
    channel: u8,
    plot: Rect,
    limits: Limits,
    spacing: i32,
    colour: uarttft_image::Rgb,
) -> Result {
    let (most, mut previous) = (((plot.width - 1) / spacing + 1) as usize, None);
    for index in 0..most {
        let Some(sample) = canvas
            .hardware
            .board
            .variables()
            .curve(channel)
            .sample(most, index)
        else {
            break;
        };
        let rise = numbers::position(
            numbers::value_of(sample, limits.min >= 0),
            limits,
            plot.height - 1,
        );
        let point = Xy::new(plot.x + index as i32 * spacing, plot.bottom() - 1 - rise);
        canvas.line(previous.replace(point).unwrap_or(point), point, colour)?;
    }
    Ok(())
}

/// Touches only the arc itself, so that whatever is inside the ring stays.
fn resize_arc<B: Board>(canvas: &mut Canvas<B>, arc: Arc, from: i32, to: i32) -> Result {
    if to >= from {
        return if to == from {
            Ok(())
        } else {
            arc.draw(canvas, from..=to)
        };
    }
    let gone = (to..=from).fold(Rect::default(), |area, degrees| {
        area.union(arc.disc(degrees))
    });
    canvas.compose(gone, Base::Shown, &mut |canvas| {
        (to..=from).try_for_each(|degrees| canvas.restore(arc.disc(degrees)))?;
        if to == 0 {
            Ok(())
        } else {
            arc.draw(canvas, 0..=to)
        }
    })
}
