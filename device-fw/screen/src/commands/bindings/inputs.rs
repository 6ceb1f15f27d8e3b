//! Widgets that write a variable.

use uarttft_image::{
    Pair,
    page::{Binding, Integer, Limits, MAX_WORDS, NO_PAGE, Widget},
};
use uarttft_protocol::{
    Opcode,
    variable::{code, register},
};

use super::numbers;
use crate::{
    board::Board,
    device::Device,
    util::fault::Result,
    variables::{self, Actions},
    widgets::{Event, catalog::pair},
};

const REPEAT_AFTER_TICKS: u32 = 50;
const REPEAT_EVERY_TICKS: u32 = 10;

/// The entry of a widget that can be touched.
pub(super) fn control(widget: Widget) -> Option<Pair> {
    match widget {
        Widget::Button { button, .. } | Widget::Step { button, .. } => Some(button),
        Widget::Slider { slider, .. } => Some(slider),
        Widget::Keypad { nn, .. } => Some(pair(Opcode::KEYPAD, nn)),
        Widget::Keyboard { nn, .. } => Some(pair(Opcode::KEYBOARD, nn)),
        _ => None,
    }
}

/// The binding of a control that the user has worked.
#[derive(Clone, Copy)]
pub(crate) struct Input(Binding);

impl Input {
    pub(super) fn of(binding: Binding, event: &Event) -> Option<Self> {
        (control(binding.widget)? == event.control()?).then_some(Self(binding))
    }

    /// The page that the event leads to.
    pub(crate) fn destination(self, event: &Event) -> Option<u8> {
        match (self.0.widget, event) {
            (Widget::Button { page, .. }, Event::Released { .. }) if page != NO_PAGE => Some(page),
            _ => None,
        }
    }

    /// Writes the variable, and tells the host. If that is a register, it may leave actions to do.
    pub(crate) fn apply<B: Board>(self, device: &mut Device<B>, event: &Event) -> Result<Actions> {
        match (self.0.widget, event) {
            (Widget::Button { value, .. }, Event::Released { .. }) => {
                self.report(device, &value.to_be_bytes());
                return self.store(device, &[value.to_be_bytes()]);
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
                _,
            ) if is_step(event, repeat) => {
                let value = numbers::read(&device.memory(), self.0.variable, integer);
                return self.store_number(device, integer, stepped(value, step, limits, wrap));
            }
            (Widget::Step { integer, .. }, Event::Released { .. }) => {
                self.report_number(device, integer)
            }
            (Widget::Slider { limits, .. }, &Event::Moved { position, span, .. }) => {
                let value = numbers::value_at(position, span, limits);
                return self.store_number(device, Integer::I16, value.into());
            }
            (Widget::Slider { .. }, Event::Dropped(_)) => self.report_number(device, Integer::I16),
            (
                Widget::Keypad {
                    integer,
                    decimals,
                    limits,
                    ..
                },
                Event::Entered(_, text),
            ) => {
                if let Some(value) =
                    numbers::parse(text, decimals).filter(|&it| is_allowed(it, integer, limits))
                {
                    let actions = self.store_number(device, integer, value)?;
                    self.report_number(device, integer);
                    return Ok(actions);
                }
            }
            (Widget::Keyboard { words, .. }, Event::Entered(_, text)) => {
                return self.store_text(device, words, text);
            }
            _ => {}
        }
        Ok(Actions::default())
    }

    /// Stores as much as fits in `room` words, and a zero after it if that fits too.
    fn store_text<B: Board>(
        self,
        device: &mut Device<B>,
        room: u8,
        text: &[u8],
    ) -> Result<Actions> {
        let mut words = [[0; 2]; MAX_WORDS as usize];
        let words = &mut words[..usize::from(room.min(MAX_WORDS)).min(text.len() / 2 + 1)];
        for (to, &from) in words.as_flattened_mut().iter_mut().zip(text) {
            *to = from;
        }
        let typed = words.get(..text.len().div_ceil(2)).unwrap_or(words);
        self.report(device, typed.as_flattened());
        variables::store(device, self.0.variable, words)
    }

    fn store_number<B: Board>(
        self,
        device: &mut Device<B>,
        integer: Integer,
        value: i64,
    ) -> Result<Actions> {
        let old = device.memory().word(self.0.variable);
        self.store(device, &numbers::words(value, integer, old))
    }

    /// A host's write to a part of the clock is only staged, but a widget's takes effect.
    fn store<B: Board>(self, device: &mut Device<B>, words: &[[u8; 2]]) -> Result<Actions> {
        let actions = variables::store(device, self.0.variable, words)?;
        if (register::CLOCK..register::WEEKDAY)
            .contains(&self.0.variable.wrapping_sub(register::BASE))
        {
            variables::commit_clock(device);
        }
        Ok(actions)
    }

    fn report_number<B: Board>(self, device: &mut Device<B>, integer: Integer) {
        let mut words = [[0; 2]; 4];
        let words = &mut words[..usize::from(integer.words())];
        variables::fetch(device, self.0.variable, words);
        self.report(device, words.as_flattened());
    }

    fn report<B: Board>(self, device: &mut Device<B>, value: &[u8]) {
        if self.0.report {
            device.send_variable_frame(&[&[code::REPORT], &self.0.variable.to_be_bytes(), value]);
        }
    }
}

/// Whether a step button counts now.
fn is_step(event: &Event, repeat: bool) -> bool {
    match *event {
        Event::Pressed(_) => true,
        Event::Held(_, ticks) => {
            repeat && ticks >= REPEAT_AFTER_TICKS && ticks.is_multiple_of(REPEAT_EVERY_TICKS)
        }
        _ => false,
    }
}

fn stepped(value: i64, step: i32, limits: Limits, wrap: bool) -> i64 {
    let (min, max) = (limits.min.into(), limits.max.into());
    match value.saturating_add(step.into()) {
        next if wrap && next > max => min,
        next if wrap && next < min => max,
        next => next.min(max).max(min),
    }
}

fn is_allowed(value: i64, integer: Integer, limits: Limits) -> bool {
    // Limits have 32 bits, so their extremes stand for no limit.
    let nearest = value.clamp(i32::MIN.into(), i32::MAX.into()) as i32;
    (limits.min..=limits.max).contains(&nearest) && numbers::range(integer).contains(&value)
}
