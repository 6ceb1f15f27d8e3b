//! Scripts: commands in the [text form](crate::text), one a line, with waits between them.
//!
//! ```text
//! picture 0                      # a comment
//! wait 250ms                     # or 2s; a bare number is milliseconds
//! wait-for button 0 released within 30s
//! expect limit 20                # fails the run if the variable holds another value
//! ```
//!
//! With a [`Panel`], a script can also touch the screen and compare its picture: see [`PanelStep`].
//!
//! The CSV of sample frames that the vendor's editor exports is a script too.

mod expect;
mod listener;
mod panel;
mod run;
mod table;

use std::time::Duration;

pub use panel::{Panel, PanelStep, Target};
pub use run::Outcome;
use uarttft_protocol::{
    Config,
    text::{Dialect, EventPattern, Statement, TextError, split_line},
    text_file::{self, Unreadable},
    variable::Framing,
};

use self::expect::Expectation;
use crate::{Error, Options};

/// The largest script, in bytes.
pub const MAX_LENGTH: usize = 32 << 20;
/// The longest wait, which is far from overflowing a clock.
const MAX_WAIT: Duration = Duration::from_secs(365 * 24 * 3600);

/// An error, and the line at which it happened.
#[derive(Debug, thiserror::Error)]
#[error("line {line}: {error}")]
#[non_exhaustive]
pub struct LineError {
    /// Counted from 1.
    pub line: usize,
    /// What went wrong there.
    pub error: Error,
}

impl LineError {
    fn new(line: usize, error: impl Into<Error>) -> Self {
        Self {
            line,
            error: error.into(),
        }
    }
}

#[derive(Clone, Debug)]
enum Action {
    Send(Statement),
    Wait(Duration),
    WaitFor(EventPattern, Option<Duration>),
    Expect(Box<Expectation>),
    Panel(PanelStep),
}

#[derive(Clone, Debug)]
struct Step {
    line: usize,
    source: String,
    action: Action,
}

/// A script of which every line has been checked.
#[derive(Clone, Debug)]
pub struct Script {
    steps: Vec<Step>,
    framing: Framing,
    warning: Option<String>,
}

impl Script {
    /// Reads a file in UTF-8, UTF-16, GBK or Windows-1252, and reports every line that is wrong.
    pub fn parse(file: &[u8], options: &Options) -> Result<Self, Vec<LineError>> {
        if file.len() > MAX_LENGTH {
            return Err(vec![LineError::new(
                1,
                TextError::new(format!("a script may have {} MiB", MAX_LENGTH >> 20)),
            )]);
        }
        let (text, warning) = match text_file::decode(file) {
            Ok(file) => (file.text, file.warning),
            // Such bytes do no harm in a comment. Elsewhere their line is refused.
            Err(Unreadable::Malformed { lossy, .. }) => (lossy, None),
            Err(cause) => {
                let error = TextError::new(format!("{cause}: save the file as UTF-8"));
                return Err(vec![LineError::new(1, error)]);
            }
        };
        let (mut link, dialect) = (options.link, options.dialect());
        let lines = table::read(&text, &mut link.framing).unwrap_or_else(|| {
            let step = |(source, line): (&str, usize)| {
                let action = action(source, &dialect)
                    .map_err(|error| LineError::new(line, error))
                    .transpose()?;
                Some(action.map(|action| Step {
                    line,
                    source: source.trim().into(),
                    action,
                }))
            };
            text.lines().zip(1..).filter_map(step).collect()
        });
        let (mut steps, mut errors) = (Vec::new(), Vec::new());
        for step in lines {
            match step.and_then(|step| step.checked(&link)) {
                Ok(step) => steps.push(step),
                Err(error) => errors.push(error),
            }
        }
        if errors.is_empty() {
            Ok(Self {
                steps,
                framing: link.framing,
                warning,
            })
        } else {
            Err(errors)
        }
    }

    /// The framing to connect with: that of the options, unless the vendor's CSV shows another.
    pub fn framing(&self) -> Framing {
        self.framing
    }

    /// Says so if the file's encoding had to be guessed.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }

    /// Fails at the first step that touches the panel or looks at it. Such a script needs
    /// [`run_on`](Self::run_on).
    pub fn check_without_panel(&self) -> Result<(), LineError> {
        let is_on_panel = |step: &&Step| matches!(step.action, Action::Panel(_));
        let step = self.steps.iter().find(is_on_panel);
        step.map_or(Ok(()), |step| {
            Err(LineError::new(step.line, panel::out_of_reach()))
        })
    }

    /// Gives a limit to each `wait-for` that has none.
    pub fn limit_waits(&mut self, limit: Duration) {
        for step in &mut self.steps {
            if let Action::WaitFor(_, own) = &mut step.action {
                own.get_or_insert(limit);
            }
        }
    }
}

impl Step {
    fn checked(self, link: &Config) -> Result<Self, LineError> {
        if let Action::Send(statement) = &self.action {
            let refusal = statement
                .frames()
                .iter()
                .try_for_each(|frame| link.check(frame));
            refusal.map_err(|reason| {
                LineError::new(self.line, uarttft_protocol::Error::Unsendable(reason))
            })?;
        }
        Ok(self)
    }
}

fn action(line: &str, dialect: &Dialect) -> Result<Option<Action>, TextError> {
    let words = split_line(line)?;
    if words
        .iter()
        .any(|word| word.contains(char::REPLACEMENT_CHARACTER))
    {
        return Err(TextError::new(
            "this is not UTF-8, UTF-16, GBK or Windows-1252: save the file as UTF-8",
        ));
    }
    let Some((verb, rest)) = words.split_first() else {
        return Ok(None);
    };
    let verb = verb.to_ascii_lowercase();
    if let Some(step) = PanelStep::parse(&verb, rest) {
        return Ok(Some(Action::Panel(step?)));
    }
    Ok(Some(match verb.as_str() {
        "wait" | "sleep" => Action::Wait(parse_duration(&rest.concat())?),
        "wait-for" => {
            let (event, limit) = take_duration(rest, "within", 0)?;
            Action::WaitFor(dialect.event_pattern(event)?, limit)
        }
        "expect" => Action::Expect(Box::new(Expectation::parse(rest, dialect)?)),
        _ => Action::Send(dialect.parse(&words)?),
    }))
}

/// Parts an ending such as `within 2s` from the words before it, of which there are at least
/// `least`. With a `least` above 0 those may be a user's text, so "for" or "within" counts only if
/// a digit follows.
fn take_duration<'a>(
    words: &'a [String],
    keyword: &str,
    least: usize,
) -> Result<(&'a [String], Option<Duration>), TextError> {
    let position = words
        .iter()
        .rposition(|word| word.eq_ignore_ascii_case(keyword));
    let Some(at) = position.filter(|&at| at >= least) else {
        return Ok((words, None));
    };
    let time = words[at + 1..].concat();
    if least > 0 && !time.starts_with(|first: char| first.is_ascii_digit()) {
        return Ok((words, None));
    }
    Ok((&words[..at], Some(parse_duration(&time)?)))
}

/// Reads `250ms`, `1.5s`, `2min`, or a bare number of milliseconds. A year is the most.
pub fn parse_duration(text: &str) -> Result<Duration, TextError> {
    let lower = text.to_ascii_lowercase();
    let units = [("ms", 1e-3), ("s", 1.0), ("min", 60.0), ("", 1e-3)];
    let seconds = units
        .iter()
        .find_map(|(unit, scale)| Some(lower.strip_suffix(unit)?.parse::<f64>().ok()? * scale));
    let duration = seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .filter(|&it| it <= MAX_WAIT);
    duration.ok_or_else(|| TextError::new(format!("`{text}` is not a time such as 250ms or 2s")))
}
