//! Events in words, and patterns that match them.

use alloc::{
    boxed::Box,
    format,
    string::{String, ToString},
    vec::Vec,
};
use core::fmt;

use super::{
    Dialect, Encoding, Hex, Kind, Reading, Subject, TextError, Variable, commands, error,
    statement::numbers, words,
};
use crate::{Event, Opcode, Swipe, variable::typed::split_report};

/// The first word of each event, with what a name in the second place stands for.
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
    ("key-value", Some(Subject::Key)),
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
                    commands::name(*opcode)
                )
            }
            Self::GraphicsFailed => f.write_str("graphics-failed"),
            Self::KeyValue(key) => write!(f, "key-value {key}"),
            Self::Variable { address, data } => f.write_str(
                format!("variable {address:#06X} {}", numbers(data.as_ref())).trim_end(),
            ),
            Self::Other(body) => write!(f, "other {}", Hex(body.as_ref())),
        }
    }
}

/// The first words of an event, such as `button 0` or `variable limit 20`. With no words it
/// matches every event.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EventPattern(Pattern);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Pattern {
    /// The event's words as they are without a project.
    Words(Vec<String>),
    Key(u16),
    /// A report of this variable, with this value if one is given.
    Variable(Box<Variable>, Option<Reading>),
}

impl EventPattern {
    /// Whether the event's words begin with these. Numbers are compared by value.
    pub fn matches(&self, event: &Event<impl AsRef<[u8]>>) -> bool {
        match &self.0 {
            Pattern::Words(wanted) => {
                let words = words::split_line(&event.to_string()).unwrap_or_default();
                let same = |(a, b): (&String, &String)| {
                    a == b || words::integer(a).is_some_and(|a| Some(a) == words::integer(b))
                };
                wanted.len() <= words.len() && wanted.iter().zip(&words).all(same)
            }
            Pattern::Key(wanted) => {
                split_report(event, Some, |_, _| None).any(|key| key == *wanted)
            }
            Pattern::Variable(variable, wanted) => {
                let value = |address, data: &[u8]| {
                    variable.read(data).filter(|_| address == variable.address)
                };
                split_report(event, |_| None, value)
                    .any(|value| wanted.as_ref().is_none_or(|wanted| *wanted == value))
            }
        }
    }
}

impl Dialect {
    /// An event with the project's names and real values: `variable limit 20 A`, `key-value start`.
    ///
    /// If a button sets several variables, `; ` parts them. Those that have no name are left out.
    pub fn describe_event(&self, event: &Event<impl AsRef<[u8]>>) -> String {
        let key = |value| Some(format!("key-value {}", self.name_of(Subject::Key, value)));
        let variable = |address, data: &[u8]| {
            let variable = self.variable_or_register_at(address)?;
            Some(format!(
                "variable {} {}",
                variable.label(),
                variable.read(data)?
            ))
        };
        let parts: Vec<String> = split_report(event, key, variable).collect();
        if parts.is_empty() {
            event.to_string()
        } else {
            parts.join("; ")
        }
    }

    /// The project's variables that an event reports, each with its new value.
    pub fn reported(&self, event: &Event<impl AsRef<[u8]>>) -> Vec<(Variable, Reading)> {
        let variable = |address, data: &[u8]| {
            let variable = self.variable_or_register_at(address)?;
            variable.read(data).map(|value| (variable, value))
        };
        split_report(event, |_| None, variable).collect()
    }

    /// Reads the first words of an event. The name of a variable or a key needs no `variable` or
    /// `key-value` before it.
    pub fn event_pattern(&self, words: &[impl AsRef<str>]) -> Result<EventPattern, TextError> {
        let words: Vec<&str> = words.iter().map(AsRef::as_ref).collect();
        let Some(first) = words.first() else {
            return Ok(EventPattern(Pattern::Words(Vec::new())));
        };
        let kind = KINDS
            .iter()
            .find(|(kind, _)| kind.eq_ignore_ascii_case(first));
        let pattern = match (kind, &words[1..]) {
            (Some(("key-value", _)), [key]) => Pattern::Key(self.number(Subject::Key, key)?),
            (Some(&(kind, subject)), rest) => pattern(self, kind, subject, rest)?,
            (None, _) if named(self, first).is_some() => {
                pattern(self, "variable", Some(Subject::Variable), &words)?
            }
            (None, rest) => {
                let is_key = words::may_be_name(first) && rest.is_empty();
                let key = self.number(Subject::Key, first).ok().filter(|_| is_key);
                Pattern::Key(key.ok_or_else(|| {
                    let kinds = KINDS.map(|(kind, _)| kind).join(", ");
                    error!(
                        "`{}` is not an event; there are {kinds}",
                        words::excerpt(first)
                    )
                })?)
            }
        };
        Ok(EventPattern(pattern))
    }
}

fn named(dialect: &Dialect, name: &str) -> Option<Variable> {
    let declared = dialect.declared(name);
    declared.or_else(|| dialect.named_register(name))
}

/// The pattern for a kind of event and the words after it.
fn pattern(
    dialect: &Dialect,
    kind: &str,
    subject: Option<Subject>,
    rest: &[&str],
) -> Result<Pattern, TextError> {
    match (kind, rest) {
        ("button" | "area" | "icon", [_, state, ..])
            if !matches!(*state, "pressed" | "released") =>
        {
            return Err(error!("`{state}` is neither `pressed` nor `released`"));
        }
        ("variable", [name, values @ ..]) => {
            let typed = named(dialect, name).filter(|it| it.kind != Kind::Words);
            if let Some(variable) = typed {
                let bytes = (!values.is_empty()).then(|| variable.parse(&values.join(" ")));
                // Words that are no value of its type may still be the raw words of the report.
                let are_raw = values.iter().all(|word| words::integer(word).is_some());
                if !(are_raw && matches!(bytes, Some(Err(_)))) {
                    let value = bytes.transpose()?.and_then(|bytes| variable.read(&bytes));
                    return Ok(Pattern::Variable(Box::new(variable), value));
                }
            }
        }
        _ => {}
    }
    let mut words: Vec<String> = [kind].iter().chain(rest).map(|&word| word.into()).collect();
    if let (Some(subject), Some(second)) = (subject, words.get_mut(1)) {
        *second = dialect.number(subject, second)?.to_string();
    }
    Ok(Pattern::Words(words))
}
