//! `demo`, `emulate`, `replay` and `conform`.

use crate::{failure::Result, options::Options};

#[derive(clap::Subcommand)]
pub(crate) enum Command {}

pub(crate) async fn run(command: Command, _options: &Options) -> Result {
    match command {}
}
