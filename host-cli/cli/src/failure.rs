//! How a command ends badly, and the exit status for it.

use std::{
    fmt::Display,
    io::{self, Write},
    path::Path,
    process::ExitCode,
};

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
        Self { status: 1, message: message.to_string() }
    }

    /// Status 2: bad usage or input.
    pub(crate) fn input(message: impl Display) -> Self {
        Self { status: 2, message: message.to_string() }
    }

    /// Status 3: the link failed.
    pub(crate) fn link(message: impl Display) -> Self {
        Self { status: 3, message: message.to_string() }
    }

    /// Status 2, for a file that could not be read or written.
    pub(crate) fn file(path: &Path, cause: impl Display) -> Self {
        Self::input(format_args!("{}: {cause}", path.display()))
    }

    /// Ends the command with no message and status 0.
    pub(crate) fn quiet() -> Self {
        Self { status: 0, message: String::new() }
    }

    /// Adds a line that says what to try.
    pub(crate) fn advise(mut self, advice: impl Display) -> Self {
        self.message = format!("{}\n  help: {advice}", self.message);
        self
    }
}

/// Prints the failure, if any, and gives the exit status.
pub(crate) fn report(result: Result) -> ExitCode {
    let Err(Failure { status, message }) = result else { return ExitCode::SUCCESS };
    if !message.is_empty() {
        // With standard error closed there is nobody left to tell.
        let _ = writeln!(io::stderr(), "error: {message}");
    }
    ExitCode::from(status)
}
