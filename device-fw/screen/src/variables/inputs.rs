//! Widgets that write a variable.

use uarttft_image::{
    Pair,
    page::{Binding, Integer, Limits, MAX_WORDS, NO_PAGE, NO_VARIABLE, Widget},
};
use uarttft_protocol::{
    Opcode,
    variable::{code, register},
};

use super::numbers;
use crate::{Board, catalog::pair, fault::Result, firmware::Firmware, touch::Input};

const REPEAT_AFTER_TICKS: u32 = 50;
const REPEAT_EVERY_TICKS: u32 = 10;

fn control(widget: Widget) -> Option<Pair> {
    match widget {
        Widget::Button { button, .. } | Widget::Step { button, .. } => Some(button),
        Widget::Slider { slider, .. } => Some(slider),
        Widget::Keypad { nn, .. } => Some(pair(Opcode::KEYPAD, nn)),
        Widget::Keyboard { nn, .. } => Some(pair(Opcode::KEYBOARD, nn)),
        _ => None,
    }
}

fn stepped(value: i64, step: i32, limits: Limits, wrap: bool) -> i64 {
    let (min, max, next) = (
        limits.min.into(),
        limits.max.into(),
        value.saturating_add(step.into()),
    );
    match (next > max, next < min) {
        (true, _) if wrap => min,
        (_, true) if wrap => max,
        _ => next.min(max).max(min),
    }
}

impl<B: Board> Firmware<B> {
    /// Says whether the control is bound on this page. It may be more than once, to set several variables.
    pub(crate) fn take_input(&mut self, input: Input<'_>) -> Result<bool> {
        let (page, mut taken, mut destination) = (self.pages.open, false, NO_PAGE);
        for index in 0..self.pages.bound.len() {
            let Some(binding) = self.pages.bound.get(index).map(|bound| bound.binding) else {
                break;
            };
            if self.pages.open == page && control(binding.widget) == Some(input.control()) {
                taken = true;
                self.apply(binding, input)?;
                if let (Widget::Button { page, .. }, Input::Released(_)) = (binding.widget, input) {
                    destination = destination.min(page);
                }
            }
        }
        self.turn_to_page(destination.into())?;
        Ok(taken)
    }

    fn apply(&mut self, binding: Binding, input: Input<'_>) -> Result {
        let variable = binding.variable;
        match (binding.widget, input) {
            (Widget::Button { value, .. }, Input::Released(_)) => {
                self.report(binding, &value.to_be_bytes());
                self.store_input(variable, &[value.to_be_bytes()])
            }
            (
                Widget::Step {
                    integer,
                    step,
                    limits,
                    wrap,
                    repeat,
                    ..
                },
                Input::Pressed(_) | Input::Held(..),
            ) => {
                if let Input::Held(_, ticks) = input
                    && !(repeat
                        && ticks >= REPEAT_AFTER_TICKS
                        && ticks.is_multiple_of(REPEAT_EVERY_TICKS))
                {
                    return Ok(());
                }
                let value = stepped(
                    numbers::read(self.memory(), variable, integer),
                    step,
                    limits,
                    wrap,
                );
                self.store_number(variable, integer, value)
            }
            (Widget::Step { integer, .. }, Input::Released(_)) => {
                self.report_number(binding, integer);
                Ok(())
            }
            (Widget::Slider { limits, .. }, Input::Moved { position, span, .. }) => self
                .store_number(
                    variable,
                    Integer::I16,
                    numbers::value_at(position, span, limits).into(),
                ),
            (Widget::Slider { .. }, Input::Dropped(_)) => {
                self.report_number(binding, Integer::I16);
                Ok(())
            }
            (
                Widget::Keypad {
                    integer,
                    decimals,
                    limits,
                    ..
                },
                Input::Entered(_, text),
            ) => {
                let allowed = |value: &i64| {
                    let nearest = (*value).clamp(i32::MIN.into(), i32::MAX.into()) as i32;
                    (limits.min..=limits.max).contains(&nearest)
                        && numbers::range(integer).contains(value)
                };
                let Some(value) = numbers::parse(text, decimals).filter(allowed) else {
                    return Ok(());
                };
                self.store_number(variable, integer, value)?;
                self.report_number(binding, integer);
                Ok(())
            }
            (Widget::Keyboard { words, .. }, Input::Entered(_, text)) => {
                let mut stored = [[0; 2]; MAX_WORDS as usize];
                let stored =
                    &mut stored[..usize::from(words.min(MAX_WORDS)).min(text.len() / 2 + 1)];
                let length = stored
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(text)
                    .map(|(to, &from)| *to = from)
                    .count();
                self.report(
                    binding,
                    stored
                        .get(..length.div_ceil(2))
                        .unwrap_or_default()
                        .as_flattened(),
                );
                self.store_words(variable, stored)
            }
            _ => Ok(()),
        }
    }

    fn store_number(&mut self, variable: u16, integer: Integer, value: i64) -> Result {
        let old = self.memory().word(variable);
        self.store_input(variable, &numbers::words(value, integer, old))
    }

    /// A host's write to a part of the clock is only staged, but a widget's takes effect.
    fn store_input(&mut self, variable: u16, words: &[[u8; 2]]) -> Result {
        self.store_words(variable, words)?;
        if (register::CLOCK..register::WEEKDAY).contains(&variable.wrapping_sub(register::BASE)) {
            self.commit_clock();
        }
        Ok(())
    }

    fn report_number(&mut self, binding: Binding, integer: Integer) {
        let mut words = [[0; 2]; 4];
        let words = &mut words[..usize::from(integer.words())];
        self.fetch_words(binding.variable, words);
        self.report(binding, words.as_flattened());
    }

    fn report(&mut self, binding: Binding, value: &[u8]) {
        if binding.report {
            self.send_variable_frame(&[&[code::REPORT], &binding.variable.to_be_bytes(), value]);
        }
    }

    /// Fires the button on this page whose key has this value.
    pub(super) fn press_virtual_key(&mut self, key: u16) -> Result {
        let found = self
            .pages
            .bound
            .iter()
            .find_map(|bound| match bound.binding {
                Binding {
                    variable: NO_VARIABLE,
                    widget: Widget::Button { button, value, .. },
                    ..
                } if value == key => Some(button),
                _ => None,
            });
        // The button may itself write this register.
        match found.filter(|_| !core::mem::replace(&mut self.pages.in_virtual_key, true)) {
            Some(button) => {
                let result = self.release_button(button);
                self.pages.in_virtual_key = false;
                result
            }
            None => Ok(()),
        }
    }
}
