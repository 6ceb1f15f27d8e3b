//! Getting a screen into its bootloader, from whatever state it is in.

use std::time::Duration;

use tokio::time::{Instant, sleep};
use uarttft_protocol::{
    Command, Outgoing,
    bootloader::{ENTER_COMMAND, Greeting, START_BAUD},
    variable::{Framing, Request, register},
};

use super::{channel::Channel, error::Error, session::Bootloader};
use crate::{Line, Options, Port, Screen, flash::Target, scan};

/// How long one look for the bootloader takes. A slower one is heard during the next look.
const LOOK: Duration = Duration::from_millis(300);
/// The vendor's firmware waits 200 ms before it resets.
const RESET: Duration = Duration::from_millis(300);
/// While waiting, one round in so many allows for an earlier attempt that was cut.
const RECOVERY_PERIOD: u64 = 4;

/// An open port, whose screen may be running its firmware or its bootloader, or be switched off.
#[derive(Debug)]
pub struct Connection {
    channel: Channel,
    /// Whether running firmware has been found, once that has been looked for.
    has_firmware: Option<bool>,
}

impl Connection {
    /// Opens `port`. A screen on USB is found again when it comes back under another name.
    pub async fn open(port: &Port, options: Options) -> Result<Self, Error> {
        Ok(Self {
            channel: Channel::open(port, options).await?,
            has_firmware: None,
        })
    }

    /// Uses a line that is already open, and cannot be opened again.
    pub fn on(line: Line, options: Options) -> Self {
        Self {
            channel: Channel::new(line, options),
            has_firmware: None,
        }
    }

    /// What the running firmware says about the images that suit it. `None` if no firmware
    /// answers, or if the bootloader does. It changes nothing.
    pub async fn target(&mut self) -> Result<Option<Target>, Error> {
        if self.look().await?.is_some() || !self.find_firmware().await? {
            return Ok(None);
        }
        let screen = Screen::on(self.channel.line().clone(), self.channel.options.clone());
        // The bootloader is also the way to rescue firmware that only half works.
        let target = Target::of(&screen).await.ok();
        screen.close().await;
        Ok(target)
    }

    /// Gets the screen into its bootloader, which must be an LT7689's.
    ///
    /// Running firmware is asked, with the framing of the options. If that fails, `waiting` is
    /// called, so that the user can be told what to do, and the attempts go on for `patience`.
    pub async fn enter(
        mut self,
        patience: Duration,
        waiting: impl FnOnce(),
    ) -> Result<Bootloader, Error> {
        let mut greeting = self.try_round(0).await?;
        if greeting.is_none() {
            waiting();
        }
        let start = Instant::now();
        for round in 1.. {
            // The second round tries all else that needs no help from the user, so it always runs.
            if greeting.is_some() || (round > 1 && start.elapsed() >= patience) {
                break;
            }
            greeting = self.try_round(round).await?;
        }
        Bootloader::new(self.channel, greeting.ok_or(Error::NotFound)?)
    }

    async fn try_round(&mut self, round: u64) -> Result<Option<Greeting>, Error> {
        match self.round(round).await {
            // A screen on USB leaves the bus as it restarts.
            Err(Error::Line(_)) => {
                self.channel.reopen().await;
                Ok(None)
            }
            result => result,
        }
    }

    /// Looks for the bootloader, and asks the firmware for it in each known way. The requests are
    /// repeated in every round, since the screen may only just have been switched on.
    async fn round(&mut self, round: u64) -> Result<Option<Greeting>, Error> {
        if let Some(greeting) = self.look().await? {
            return Ok(Some(greeting));
        }
        if round % RECOVERY_PERIOD == 1 {
            if let Some((_, greeting)) = self.recover().await? {
                return Ok(Some(greeting));
            }
            // The firmware may be listening at another rate.
            self.find_firmware().await?;
        }
        let link = self.channel.options.link;
        let write = Request::Write {
            address: link.register_base.wrapping_add(register::BOOTLOADER),
            data: &register::BOOTLOADER_KEY.to_be_bytes(),
        };
        let command = Command::Raw(ENTER_COMMAND);
        for frame in [frame(write, link.framing), frame(command, link.framing)] {
            self.channel.tune_to_firmware();
            self.channel.tell(&frame).await?;
            sleep(RESET).await;
            if let Some(greeting) = self.look().await? {
                return Ok(Some(greeting));
            }
        }
        Ok(None)
    }

    /// Asks for a bootloader that has just started. It changes nothing.
    pub(crate) async fn look(&mut self) -> Result<Option<Greeting>, Error> {
        self.channel.tune(START_BAUD);
        self.channel.identify(LOOK).await
    }

    /// Asks for a bootloader that an earlier attempt has left in mid-packet, or at the raised
    /// rate. Gives its rate too.
    pub(crate) async fn recover(&mut self) -> Result<Option<(u32, Greeting)>, Error> {
        for baud in [START_BAUD, self.channel.fastest_baud()] {
            if self.channel.tune(baud) || baud == START_BAUD {
                self.channel.fill().await?;
                if let Some(greeting) = self.channel.identify(LOOK).await? {
                    return Ok(Some((baud, greeting)));
                }
            }
        }
        Ok(None)
    }

    /// Scans once for running firmware, and notes its rate.
    async fn find_firmware(&mut self) -> Result<bool, Error> {
        if self.has_firmware.is_none() {
            let channel = &mut self.channel;
            let found = scan::search(channel.line(), &channel.options, &mut |_| {}).await?;
            if let Some((baud, _)) = found {
                channel.options.link.baud = baud;
            }
            self.has_firmware = Some(found.is_some());
        }
        self.channel.tune_to_firmware();
        Ok(self.has_firmware == Some(true))
    }

    /// Whether the line has returned what was sent.
    pub(crate) fn echoes(&self) -> bool {
        self.channel.echoes()
    }
}

fn frame(request: impl Outgoing, framing: Framing) -> Vec<u8> {
    let mut frame = Vec::new();
    request.encode(framing, &mut |part| frame.extend(part));
    frame
}
