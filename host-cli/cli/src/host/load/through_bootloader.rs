//! What `install` and `flash --bootloader` share: the question, the way in and the way out.

use std::{io, time::Duration};

use uarttft::{
    Port,
    bootloader::{Bootloader, Connection, Error},
    script::parse_duration,
};

use super::open_line;
use crate::{
    failure::{Failure, Result},
    line::emulated,
    options::Options,
    output,
};

/// Firmware that has just been started answers within this time.
const STARTING: Duration = Duration::from_secs(10);

const UNTRIED: &str = "\
warning: the bootloader's protocol was read from the vendor's updater, and was never tried on a chip.
  Use a module that you can afford to lose, and keep the files that your supplier gave for it.";

const HOW_TO_ENTER: &str = "\
The screen has not entered its bootloader when asked. To put it there by hand,
  switch it off, hold its BUSY pin low (or set the jumper that your supplier names), and switch it on.";

#[derive(clap::Args)]
#[group(id = "through-bootloader")]
pub(super) struct Arguments {
    /// Do not ask before the bootloader erases
    #[arg(long, short)]
    yes: bool,
    /// How long to wait for the bootloader, if it has to be entered by hand
    #[arg(long, value_name = "TIME", value_parser = parse_duration, default_value = "60s")]
    wait: Duration,
}

impl Arguments {
    /// Warns, and asks whether `what` may be erased. Then gets the screen into its bootloader.
    ///
    /// The question comes first, so that a "no" leaves the screen running.
    pub(super) async fn enter(&self, connection: Connection, what: &str) -> Result<Bootloader> {
        output::note(UNTRIED);
        if !self.yes {
            confirm(what)?;
        }
        let waiting = || {
            let seconds = self.wait.as_secs_f32();
            output::note(format_args!("{HOW_TO_ENTER}\nWaiting for {seconds} s..."));
        };
        let bootloader = connection.enter(self.wait, waiting).await?;
        let greeting = bootloader.greeting();
        output::note(format_args!(
            "Found the bootloader of an {}, version {:08X}.",
            greeting.chip, greeting.version
        ));
        Ok(bootloader)
    }
}

fn confirm(what: &str) -> Result {
    output::note(format_args!("Erase {what}? [y/N]"));
    let mut answer = String::new();
    if io::stdin().read_line(&mut answer).unwrap_or(0) == 0 {
        return Err(Failure::input("nobody answered, so nothing was erased")
            .advise("--yes answers for a script"));
    }
    match answer.trim().to_lowercase().as_str() {
        "y" | "yes" => Ok(()),
        _ => Err(Failure::refused("cancelled; nothing was erased")),
    }
}

pub(super) async fn connect(options: &Options, settings: uarttft::Options) -> Result<Connection> {
    let name = options.port_name()?;
    Ok(match emulated(&name) {
        Some(_) => Connection::on(open_line(options, &settings).await?, settings),
        None => Connection::open(&name.parse::<Port>()?, settings).await?,
    })
}

/// Starts the firmware. Gives the baud rate at which it answers, if it does.
pub(super) async fn start(bootloader: Bootloader) -> Result<Option<u32>> {
    Ok(bootloader.start(STARTING).await?.map(|(baud, _)| baud))
}

/// Says how [`start`] went.
pub(super) fn outcome(baud: Option<u32>) -> String {
    match baud {
        Some(baud) => format!("The screen has started, and answers at {baud} baud."),
        None => {
            "The screen does not answer yet: switch it off and on, and run `uarttft doctor`.".into()
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let failure = match error {
            Error::Line(error) => return error.into(),
            Error::NotFound | Error::NoAnswer | Error::TooFast(_) => Self::link(&error),
            Error::LowAddress | Error::OtherAddress { .. } | Error::NoEvidence => {
                Self::input(&error)
            }
            _ => Self::refused(&error),
        };
        error.advice().into_iter().fold(failure, Self::advise)
    }
}
