//! The `uarttft` command: arguments and printing over the workspace's libraries.

mod arguments;
mod author;
mod emulate;
mod failure;
mod host;
mod line;
mod options;
mod output;
mod project;

use std::process::ExitCode;

use crate::{arguments::Command, failure::Result};

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    failure::report(run().await)
}

async fn run() -> Result {
    let (options, command) = arguments::parse();
    match command {
        Command::Emulate(command) => emulate::run(command, &options).await,
        Command::Host(command) => host::run(command, &options).await,
        Command::Author(command) => author::run(command, &options),
        Command::Verb(words) => host::send(&words, &options).await,
    }
}
