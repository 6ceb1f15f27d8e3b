//! `new`, `pack`, `unpack` and `inspect`.

use crate::{failure::Result, options::Options};

#[derive(clap::Subcommand)]
pub(crate) enum Command {}

pub(crate) fn run(command: Command, _options: &Options) -> Result {
    match command {}
}
