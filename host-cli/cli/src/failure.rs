//! How a command ends badly, and the exit status for it.

use std::{fmt::Display, path::Path, process::ExitCode};

use uarttft::{Counters, text::TextError};

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;

/// A message for standard error, with the status to exit with.
#[derive(Debug)]
pub(crate) struct Failure {
    status: u8,
    message: String,
}

impl Failure {
    /// Status 1: the screen refused, or a check failed.
    pub(crate) fn refused(message: impl Display) -> Self {
        Self {
            status: 1,
            message: message.to_string(),
        }
    }

    /// Status 2: bad usage or input.
    pub(crate) fn input(message: impl Display) -> Self {
        Self {
            status: 2,
            message: message.to_string(),
        }
    }

    /// Status 3: the link failed.
    pub(crate) fn link(message: impl Display) -> Self {
        Self {
            status: 3,
            message: message.to_string(),
        }
    }

    /// Status 2, for a file that could not be read or written.
    pub(crate) fn file(path: &Path, cause: impl Display) -> Self {
        Self::input(format_args!("{}: {cause}", path.display()))
    }

    /// Ends the command with no message and status 0.
    pub(crate) fn quiet() -> Self {
        Self {
            status: 0,
            message: String::new(),
        }
    }

    /// Adds a line that says what to try.
    pub(crate) fn advise(mut self, advice: impl Display) -> Self {
        self.message = format!("{}\n  help: {advice}", self.message);
        self
    }

    /// An error of the client. The link's counters sharpen the advice.
    pub(crate) fn of(error: &uarttft::Error, counters: Counters) -> Self {
        Self::with_advice(error, error.advice(counters))
    }

    /// An error of a request to `screen`, which knows best what to advise.
    pub(crate) fn on(screen: &uarttft::Screen, error: &uarttft::Error) -> Self {
        Self::with_advice(error, screen.advice(error))
    }

    fn with_advice(error: &uarttft::Error, advice: Option<&str>) -> Self {
        use uarttft::{Error, flash::Obstacle, protocol::Error as Request};
        let failure = match error {
            Error::Input(_)
            | Error::Request(Request::Unsendable(_))
            | Error::Flash(Obstacle::DamagedImage | Obstacle::NotAnImage | Obstacle::McuCode) => {
                Self::input(error)
            }
            Error::Open { .. } | Error::Disconnected(_) => Self::link(error),
            _ if error.is_silence() => Self::link(error),
            _ => match error.status() {
                Some(status) => {
                    Self::refused(format_args!("{error} (status {:02X})", status.code()))
                }
                None => Self::refused(error),
            },
        };
        advice.into_iter().fold(failure, Self::advise)
    }

    /// Says where it happened.
    pub(crate) fn at(mut self, place: impl Display) -> Self {
        self.message = format!("{place}: {}", self.message);
        self
    }

    /// Prints it now, and keeps only its status.
    pub(crate) fn tell(self) -> Self {
        if !self.message.is_empty() {
            crate::output::note(format_args!("error: {}", self.message));
        }
        Self {
            message: String::new(),
            ..self
        }
    }

    /// Whether it only asks to stop, as a closed pipe does.
    pub(crate) fn is_quiet(&self) -> bool {
        self.status == 0
    }
}

impl From<uarttft::Error> for Failure {
    fn from(error: uarttft::Error) -> Self {
        Self::of(&error, Counters::default())
    }
}

impl From<TextError> for Failure {
    fn from(mistake: TextError) -> Self {
        Self::input(mistake)
    }
}

/// Prints the failure, if any, and gives the exit status.
pub(crate) fn report(result: Result) -> ExitCode {
    result.map_or_else(
        |failure| ExitCode::from(failure.tell().status),
        |()| ExitCode::SUCCESS,
    )
}
