//! The options that every command takes.

use std::{fmt::Display, time::Duration};

use crate::{failure::Result, line::Line, output};

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Global options")]
pub(crate) struct Options {
    /// The screen: a device path, COM3, tcp://HOST:PORT, usb:VID:PID or emulator[:PROJECT|IMAGE]
    #[arg(long, short, global = true, env = "UARTTFT_PORT")]
    pub(crate) port: Option<String>,
    /// The line's speed [default: the project's, or 115200; the emulator is not paced without it]
    #[arg(long, short, global = true, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub(crate) baud: Option<u32>,
    /// Print one JSON object per line
    #[arg(long, global = true)]
    pub(crate) json: bool,
    #[command(flatten)]
    pub(crate) line: Line,
    /// How long to wait for a port that cannot be opened.
    #[arg(skip)]
    pub(crate) port_patience: Duration,
}

impl Options {
    /// Prints one result: `json` with `--json`, else `text`.
    pub(crate) fn print(&self, text: impl Display, json: serde_json::Value) -> Result {
        if self.json {
            output::line(json)
        } else {
            output::line(text)
        }
    }
}
