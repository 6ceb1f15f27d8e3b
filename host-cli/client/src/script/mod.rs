//! Scripts: commands in the [text form](crate::text), one a line, with waits between them.
//!
//! ```text
//! picture 0                      # a comment
//! wait 250ms                     # or 2s; a bare number is milliseconds
//! wait-for button 0 released within 30s
//! ```
//!
//! The CSV of sample frames that the vendor's editor exports is a script too.

mod characters;
mod ear;
mod run;
mod table;

use std::time::Duration;

pub use run::Outcome;
use uarttft_protocol::{
    Config,
    text::{Dialect, EventPattern, Mistake, Statement, split_line},
    variable::Framing,
};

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
}

impl Script {
    /// Reads a file in UTF-8, UTF-16 or GB2312, and reports every line that is wrong.
    pub fn parse(file: &[u8], options: &Options) -> Result<Self, Vec<LineError>> {
        if file.len() > MAX_LENGTH {
            return Err(vec![LineError::new(
                1,
                Mistake::new(format!("a script may have {} MiB", MAX_LENGTH >> 20)),
            )]);
        }
        let text = characters::decode(file);
        let (mut link, dialect) = (options.link, options.dialect());
        let lines = table::read(&text, &mut link.framing).unwrap_or_else(|| {
            let step = |(source, line): (&str, usize)| {
                let action = action(source, &dialect)
                    .map_err(|mistake| LineError::new(line, mistake))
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
            })
        } else {
            Err(errors)
        }
    }

    /// The framing to connect with: that of the options, unless the vendor's CSV shows another.
    pub fn framing(&self) -> Framing {
        self.framing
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

fn action(line: &str, dialect: &Dialect) -> Result<Option<Action>, Mistake> {
    let words = split_line(line)?;
    if words
        .iter()
        .any(|word| word.contains(char::REPLACEMENT_CHARACTER))
    {
        return Err(Mistake::new(
            "this is not UTF-8, UTF-16 or GB2312: save the file as UTF-8",
        ));
    }
    let Some((verb, rest)) = words.split_first() else {
        return Ok(None);
    };
    Ok(Some(match verb.to_ascii_lowercase().as_str() {
        "wait" | "sleep" => Action::Wait(parse_duration(&rest.concat())?),
        "wait-for" => {
            let within = rest
                .iter()
                .rposition(|word| word.eq_ignore_ascii_case("within"));
            let limit = within
                .map(|at| parse_duration(&rest[at + 1..].concat()))
                .transpose()?;
            Action::WaitFor(
                dialect.event_pattern(&rest[..within.unwrap_or(rest.len())])?,
                limit,
            )
        }
        _ => Action::Send(dialect.parse(&words)?),
    }))
}

/// Reads `250ms`, `1.5s`, `2min`, or a bare number of milliseconds. A year is the most.
pub fn parse_duration(text: &str) -> Result<Duration, Mistake> {
    let lower = text.to_ascii_lowercase();
    let units = [("ms", 1e-3), ("s", 1.0), ("min", 60.0), ("", 1e-3)];
    let seconds = units
        .iter()
        .find_map(|(unit, scale)| Some(lower.strip_suffix(unit)?.parse::<f64>().ok()? * scale));
    let duration = seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .filter(|&it| it <= MAX_WAIT);
    duration.ok_or_else(|| Mistake::new(format!("`{text}` is not a time such as 250ms or 2s")))
}
