//! What came of a run.

use std::fmt;

use crate::{Case, Picture, case::Step};

/// What came of one case.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The case's name.
    pub name: String,
    /// How it ended.
    pub verdict: Verdict,
    /// What its last `send`, or else power-on, cost on the SPI buses, if the target counts that.
    pub bus_bytes: Option<u64>,
    /// What the panel showed at the end, if the case ran and did not pass.
    pub picture: Option<Picture>,
}

/// How a case ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Everything that the target can observe was as the case says.
    Passed,
    /// This is the first thing that was not.
    Failed(Failure),
    /// The firmware did what the hardware forbids.
    Faulted(String),
    /// The screen lacks what is named here: an opcode or a whole protocol.
    Unsupported(String),
    /// The case is [meant to differ](crate::Options::differing), and does.
    Differs(Failure),
    /// The case was not run.
    Skipped(Skip),
}

/// Why a case was not run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Skip {
    /// It needs a finger.
    Finger,
    /// It needs the suite's image in the screen's flash.
    Image,
    /// It would write the flash.
    WritesFlash,
    /// It was recorded on another image than the one that the screen holds.
    OtherImage,
}

/// Where and how a screen departed from a case.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    place: String,
    problem: String,
}

impl Outcome {
    pub(crate) fn not_run(case: &Case, verdict: Verdict) -> Self {
        Self {
            name: case.name.clone(),
            verdict,
            bus_bytes: None,
            picture: None,
        }
    }
}

impl Failure {
    pub(crate) fn at(step: &Step, problem: String) -> Self {
        Self {
            place: format!("line {}, `{:.90}`", step.line, step.text),
            problem,
        }
    }

    pub(crate) fn at_end(problem: String) -> Self {
        Self {
            place: "at the end".into(),
            problem,
        }
    }
}

impl From<Failure> for Verdict {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

impl Verdict {
    /// Whether it counts against the screen.
    pub fn is_failure(&self) -> bool {
        matches!(
            self,
            Self::Failed(_) | Self::Faulted(_) | Self::Unsupported(_)
        )
    }

    /// One word for it.
    pub fn word(&self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Failed(_) | Self::Faulted(_) => "failed",
            Self::Unsupported(_) => "unsupported",
            Self::Differs(_) => "differs",
            Self::Skipped(_) => "skipped",
        }
    }

    /// The reason for it, unless it is a pass.
    pub fn reason(&self) -> Option<String> {
        Some(match self {
            Self::Passed => return None,
            Self::Failed(failure) => failure.to_string(),
            Self::Faulted(fault) => format!("the hardware forbids this: {fault}"),
            Self::Unsupported(what) => format!("the screen lacks {what}"),
            Self::Differs(failure) => format!("on purpose; {failure}"),
            Self::Skipped(skip) => skip.to_string(),
        })
    }

    /// The first of two verdicts that is not a pass.
    pub(crate) fn or(self, later: Self) -> Self {
        if self == Self::Passed { later } else { self }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.problem)
    }
}

impl fmt::Display for Skip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Finger => "needs a finger",
            Self::Image => "needs the suite's image",
            Self::WritesFlash => "writes the flash",
            Self::OtherImage => "needs another of the folder's images",
        })
    }
}

/// One line of a table.
impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:<12} {}", self.verdict.word(), self.name)?;
        self.verdict
            .reason()
            .map_or(Ok(()), |reason| write!(f, ": {reason}"))
    }
}
