//! The `uarttft` command: arguments and printing over the workspace's libraries.

mod arguments;
#[cfg(feature = "author")]
mod author;
mod connect;
#[cfg(feature = "emulator")]
mod emulate;
mod failure;
mod host;
mod line;
mod names;
mod options;
mod output;
#[cfg_attr(not(feature = "author"), path = "no_project.rs")]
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
        #[cfg(feature = "emulator")]
        Command::Emulate(command) => emulate::run(command, &options).await,
        Command::Host(command) => host::run(command, &options).await,
        #[cfg(feature = "author")]
        Command::Author(command) => author::run(command, &options),
        Command::Verb(words) => host::send(&words, &options).await,
    }
}
