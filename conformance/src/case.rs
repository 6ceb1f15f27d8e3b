//! A case: what is done to a screen from power-on, and what must come of it.

use std::time::Duration;

use uarttft_image::Point;

use crate::{check::Check, wire, wire::Pattern};

/// One test of a screen. `docs/conformance.md` describes the files that hold them.
#[derive(Clone, Debug)]
pub struct Case {
    pub(crate) name: String,
    pub(crate) steps: Vec<Step>,
    /// It holds whatever the screen's flash contains.
    pub(crate) any_project: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub(crate) line: usize,
    /// The line as it was written.
    pub(crate) text: String,
    pub(crate) action: Action,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Action {
    Send(Vec<u8>),
    /// One or more whole frames.
    Expect(Pattern),
    Wait(Duration),
    Touch(Option<Point>),
    /// The release within a `tap`, whose frames are all expected after it.
    Lift,
    /// Remembers the picture.
    Mark,
    Look(Check),
    /// The duty cycle, in percent.
    Backlight(f32),
    /// Whether there was sound during the last wait.
    Sound(bool),
}

impl Case {
    /// The name after `case`, or else that of its file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it lets time pass.
    pub fn waits(&self) -> bool {
        self.actions()
            .any(|action| matches!(action, Action::Wait(_)))
    }

    pub(crate) fn needs_finger(&self) -> bool {
        self.actions()
            .any(|action| matches!(action, Action::Touch(_)))
    }

    pub(crate) fn alters_screen(&self) -> bool {
        wire::alters_screen(&self.sent())
    }

    /// Whether it checks the power-on frame itself.
    pub(crate) fn expects_first(&self) -> bool {
        matches!(self.actions().next(), Some(Action::Expect(_)))
    }

    /// Everything that it sends.
    pub(crate) fn sent(&self) -> Vec<u8> {
        let sends = self.actions().filter_map(|action| match action {
            Action::Send(bytes) => Some(bytes),
            _ => None,
        });
        sends.flatten().copied().collect()
    }

    pub(crate) fn actions(&self) -> impl Iterator<Item = &Action> {
        self.steps.iter().map(|step| &step.action)
    }
}
