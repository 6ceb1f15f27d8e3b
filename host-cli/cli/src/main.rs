//! The `uarttft` command: arguments and printing over the workspace's libraries.

mod author;
mod emulate;
mod failure;
mod options;
mod output;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::{failure::Result, options::Options};

/// Drive, author, emulate and load Levetop serial screens.
#[derive(Parser)]
#[command(name = "uarttft", version)]
struct Arguments {
    #[command(flatten)]
    options: Options,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Emulate(emulate::Command),
    #[command(flatten)]
    Author(author::Command),
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    let Arguments { options, command } = Arguments::parse();
    failure::report(run(command, &options).await)
}

async fn run(command: Command, options: &Options) -> Result {
    match command {
        Command::Emulate(command) => emulate::run(command, options).await,
        Command::Author(command) => author::run(command, options),
    }
}
