//! Printing that ends the command quietly, and never panics, when the reader has gone.

use std::{
    fmt::Display,
    io::{self, Write},
};

use crate::failure::{Failure, Result};

/// Prints a line on standard output.
pub(crate) fn line(text: impl Display) -> Result {
    writeln!(io::stdout(), "{text}").map_err(write_failure)
}

/// Prints a line on standard error: a warning, or a remark that scripts should not have to parse.
pub(crate) fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// What an error in writing standard output means.
pub(crate) fn write_failure(error: io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::quiet(),
        _ => Failure::input(format_args!("cannot write the output: {error}")),
    }
}
