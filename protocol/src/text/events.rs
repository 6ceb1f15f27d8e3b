//! Events in words, and patterns that match them.

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};
use core::fmt;

use super::{Dialect, Encoding, Hex, Mistake, Subject, describe, mistake, variables, words};
use crate::{Event, Opcode, Swipe};

/// The first word of each event, with the opcode whose entries the second counts.
const KINDS: [(&str, Option<Subject>); 16] = [
    ("restarted", None),
    ("button", Some(Subject::Entry(Opcode::BUTTON))),
    ("area", Some(Subject::Entry(Opcode::AREA))),
    ("icon", Some(Subject::Entry(Opcode::ICON))),
    ("slider", Some(Subject::Entry(Opcode::SLIDER))),
    ("ring-slider", Some(Subject::Entry(Opcode::RING_SLIDER))),
    ("icon-page", None),
    ("swipe", Some(Subject::Entry(Opcode::SWIPE))),
    ("key", Some(Subject::Entry(Opcode::KEYPAD))),
    ("keypad", Some(Subject::Entry(Opcode::KEYPAD))),
    ("keyboard", Some(Subject::Entry(Opcode::KEYBOARD))),
    ("step-failed", None),
    ("graphics-failed", None),
    ("key-value", None),
    ("variable", Some(Subject::Variable)),
    ("other", None),
];

impl<B: AsRef<[u8]>> fmt::Display for Event<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let state = |pressed: &bool| if *pressed { "pressed" } else { "released" };
        let typed = |text: &B| words::quote(&Encoding::Gb2312.decode(text.as_ref()));
        match self {
            Self::Restarted { result: Ok(()) } => f.write_str("restarted"),
            Self::Restarted {
                result: Err(status),
            } => write!(f, "restarted ({status})"),
            Self::Button { entry, pressed } => write!(f, "button {entry} {}", state(pressed)),
            Self::Area { entry, pressed } => write!(f, "area {entry} {}", state(pressed)),
            Self::Icon { entry, pressed } => write!(f, "icon {entry} {}", state(pressed)),
            Self::Slider { entry, percent } => write!(f, "slider {entry} {percent}"),
            Self::RingSlider { entry, percent } => write!(f, "ring-slider {entry} {percent}"),
            Self::IconPage { page } => write!(f, "icon-page {page}"),
            Self::Swiped { entry, direction } => {
                let direction = match direction {
                    Swipe::Up => "up",
                    Swipe::Down => "down",
                    Swipe::Left => "left",
                    Swipe::Right => "right",
                };
                write!(f, "swipe {entry} {direction}")
            }
            Self::Key {
                entry,
                key,
                accepted,
            } => {
                let key = match key {
                    0x08 => "delete".into(),
                    0x0D => "enter".into(),
                    0x18 => "clear".into(),
                    b' '..=b'~' => words::quote(&char::from(*key).to_string()),
                    _ => format!("{key:#04X}"),
                };
                write!(
                    f,
                    "key {entry} {key} {}",
                    if *accepted { "accepted" } else { "refused" }
                )
            }
            Self::Keypad { entry, text } => write!(f, "keypad {entry} {}", typed(text)),
            Self::Keyboard { entry, text } => write!(f, "keyboard {entry} {}", typed(text)),
            Self::StepFailed {
                opcode,
                entry,
                status,
            } => {
                write!(
                    f,
                    "step-failed {} {entry} ({status})",
                    describe::name(*opcode)
                )
            }
            Self::GraphicsFailed => f.write_str("graphics-failed"),
            Self::KeyValue(key) => write!(f, "key-value {key}"),
            Self::Variable { address, data } => f.write_str(
                format!(
                    "variable {address:#06X} {}",
                    variables::numbers(data.as_ref())
                )
                .trim_end(),
            ),
            Self::Other(body) => write!(f, "other {}", Hex(body.as_ref())),
        }
    }
}

/// The first words of an event, such as `button 0`. With no words it matches every event.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EventPattern(Vec<String>);

impl EventPattern {
    /// Whether the event's words begin with these. Numbers are compared by value.
    pub fn matches(&self, event: &Event<impl AsRef<[u8]>>) -> bool {
        let words = words::split_line(&event.to_string()).unwrap_or_default();
        let same = |(a, b): (&String, &String)| {
            a == b || words::integer(a).is_some_and(|a| Some(a) == words::integer(b))
        };
        self.0.len() <= words.len() && self.0.iter().zip(&words).all(same)
    }
}

impl Dialect {
    /// Reads the first words of an event.
    pub fn event_pattern(&self, words: &[impl AsRef<str>]) -> Result<EventPattern, Mistake> {
        let mut words: Vec<String> = words.iter().map(|word| word.as_ref().into()).collect();
        if let Some(first) = words.first_mut() {
            first.make_ascii_lowercase();
            let (_, subject) = KINDS
                .iter()
                .find(|(kind, _)| kind == first)
                .ok_or_else(|| {
                    mistake!(
                        "`{first}` is not an event; there are {}",
                        KINDS.map(|(kind, _)| kind).join(", ")
                    )
                })?;
            let touched = matches!(first.as_str(), "button" | "area" | "icon");
            if let Some(state) = words
                .get(2)
                .filter(|state| touched && !matches!(state.as_str(), "pressed" | "released"))
            {
                return Err(mistake!("`{state}` is neither `pressed` nor `released`"));
            }
            if let (Some(subject), Some(second)) = (subject, words.get_mut(1)) {
                *second = self.number(*subject, second)?.to_string();
            }
        }
        Ok(EventPattern(words))
    }
}
