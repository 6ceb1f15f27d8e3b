//! Finding out what is at the other end.

use std::{
    fmt,
    time::{Duration, Instant},
};

use uarttft_image::{Record, map::Module};
use uarttft_protocol::{
    Error::UnexpectedReply, Frame, Outgoing, Protocol, text::TextError, variable::Request,
};

use crate::{Command, Error, Guard, Reply, Response, Screen};

/// No build of our firmware is older, and no known build of the vendor's first generation is newer.
pub(crate) const FIRST_UARTTFT_YEAR: u16 = 2026;

/// The longest text that a stock screen's QR buffer holds.
const STOCK_QR_BYTES: usize = 97;

/// Enough to complete the longest frame of the variable protocol.
const FILLER_BYTES: usize = 2060;

/// A kind of firmware, as told by what it answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Firmware {
    /// Ours, which has both the command protocol and the flash commands.
    Uarttft,
    /// The vendor's first generation: the command protocol only.
    StockCommands,
    /// The vendor's second generation: the variable protocol only.
    StockVariables,
}

/// The answer of a screen that is there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Presence {
    /// The protocol in which it answered.
    pub protocol: Protocol,
    /// From the request to the reply.
    pub round_trip: Duration,
    /// It said that it is occupied.
    pub busy: bool,
}

/// A screen's version report.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Version {
    /// The year, month and day of the firmware. The vendor's 2020 build drops the day's tens.
    pub built: (u16, u8, u8),
    /// The baud rate and the panel that its image names, unless the flash is blank.
    pub module: Option<Module>,
}

impl Version {
    /// Reads a reply, if it is a version report.
    pub fn of(reply: Reply<'_>) -> Option<Self> {
        let Reply::Version(version) = reply else {
            return None;
        };
        let module =
            Module::read(&mut &version.module[..]).filter(|module| module.baud_rate().is_some());
        Some(Self {
            built: (version.year, version.month, version.day),
            module,
        })
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (year, month, day) = self.built;
        writeln!(f, "firmware    built {year:04}-{month:02}-{day:02}")?;
        let Some(module) = &self.module else {
            return f.write_str("flash       blank");
        };
        writeln!(f, "baud rate   {}", module.baud_rate().unwrap_or_default())?;
        writeln!(
            f,
            "panel       {} x {}",
            module.size.width, module.size.height
        )?;
        for (axis, it) in [
            ("horizontal", module.horizontal),
            ("vertical", module.vertical),
        ] {
            writeln!(
                f,
                "{axis:11} back porch {}, front porch {}, sync {}",
                it.back_porch, it.front_porch, it.sync
            )?;
        }
        let [hsync, vsync, de] = [module.hsync_high, module.vsync_high, module.de_high]
            .map(|high| if high { "high" } else { "low" });
        let edge = if module.falling_edge {
            "falling"
        } else {
            "rising"
        };
        let order = ["RGB", "RBG", "GRB", "GBR", "BRG", "BGR"]
            .get(usize::from(module.colour_order))
            .unwrap_or(&"unknown");
        write!(
            f,
            "signals     {edge} clock edge, HSYNC {hsync}, VSYNC {vsync}, DE {de}, colour order {order}"
        )
    }
}

impl Screen {
    /// Reads the firmware's date and the panel's settings.
    pub async fn version(&self) -> Result<Version, Error> {
        Ok(Version::of(self.send(Command::Version).await?.reply()).ok_or(UnexpectedReply)?)
    }

    /// Pings the screen; if that goes unanswered, reads its page in the variable protocol.
    ///
    /// If both go unanswered, it sends zeros to free a screen that is stuck in half a frame, and asks once more.
    pub async fn find(&self) -> Result<Presence, Error> {
        let found = match self.find_in_either().await {
            Err(silence) if silence.is_silence() => {
                self.once_freed(self.find_by_page()).await.ok_or(silence)?
            }
            found => found?,
        };
        if found.protocol == Protocol::Command {
            return Ok(found);
        }
        // It may have missed the ping only because it was still starting.
        Ok(self.briefly(self.find_by_ping()).await.unwrap_or(found))
    }

    pub(crate) async fn find_in_either(&self) -> Result<Presence, Error> {
        match self.find_by_ping().await {
            Err(silence) if silence.is_silence() => self.find_by_page().await.map_err(|_| silence),
            found => found,
        }
    }

    async fn find_by_ping(&self) -> Result<Presence, Error> {
        let start = Instant::now();
        let busy = self.send(Command::Ping).await?.reply() == Reply::Busy;
        Ok(Presence {
            protocol: Protocol::Command,
            round_trip: start.elapsed(),
            busy,
        })
    }

    /// A stock second-generation receiver waits for ever for the rest of a frame that was cut. This
    /// completes any such frame, and then gives `request` a short time.
    async fn once_freed<T>(&self, request: impl Future<Output = Result<T, Error>>) -> Option<T> {
        self.fill(FILLER_BYTES).await.ok()?;
        tokio::time::sleep(self.shared.options.travel(FILLER_BYTES)).await;
        self.briefly(request).await
    }

    /// Gives a short request the time for one try, where silence is the likely answer.
    pub(crate) async fn briefly<T>(
        &self,
        request: impl Future<Output = Result<T, Error>>,
    ) -> Option<T> {
        let options = &self.shared.options;
        let patience = Duration::from_millis(options.link.timeout_ms.unwrap_or(500).into());
        // A probe may go first, so there are two round trips.
        let limit = 2 * (patience + options.travel(40));
        tokio::time::timeout(limit, request).await.ok()?.ok()
    }

    async fn find_by_page(&self) -> Result<Presence, Error> {
        let start = Instant::now();
        self.page().await?;
        Ok(Presence {
            protocol: Protocol::Variable,
            round_trip: start.elapsed(),
            busy: false,
        })
    }

    /// Tells the kind of firmware, once for each `Screen`. With a stock one that takes a few
    /// seconds, as a request has to go unanswered.
    pub async fn firmware(&self) -> Result<Firmware, Error> {
        let firmware = self.shared.firmware.get_or_try_init(|| self.identify());
        firmware.await.copied()
    }

    /// Stock firmware shows itself by ignoring one of the two protocols. But a screen that is still
    /// starting ignores both, so a silence counts only if the screen has just answered.
    async fn identify(&self) -> Result<Firmware, Error> {
        let mut commands = self.ask(Command::Version).await?;
        let mut flash = self.has_flash_commands().await?;
        if commands.is_none() {
            flash = flash || self.once_freed(self.has_flash_commands()).await == Some(true);
            commands = self.ask(Command::Version).await?;
            // Whichever went unanswered last is framed by two answers in the other protocol.
            if commands.is_some() != flash {
                flash = self.has_flash_commands().await?;
            }
        }
        let version = commands
            .as_ref()
            .and_then(|answer| Version::of(answer.as_ref()?.reply()));
        if !flash && version.is_some_and(|version| version.built.0 >= FIRST_UARTTFT_YEAR) {
            // It is probably ours, and was restarting or busy.
            flash = self.has_flash_commands().await?;
            commands = self.ask(Command::Version).await?;
        }
        match (commands.is_some(), flash) {
            (true, true) => Ok(Firmware::Uarttft),
            (true, false) => Ok(Firmware::StockCommands),
            (false, true) => Ok(Firmware::StockVariables),
            (false, false) => Err(uarttft_protocol::Error::NoReply.into()),
        }
    }

    async fn has_flash_commands(&self) -> Result<bool, Error> {
        let check = Request::FlashCheck {
            address: 0,
            length: 1,
        };
        // An echo of this request reads as the checksum 1, which no single byte has.
        let is_echo = |it: &Response| matches!(it.reply(), Reply::FlashCrc { crc: 1, .. });
        Ok(self
            .ask(check)
            .await?
            .is_some_and(|answer| !answer.as_ref().is_some_and(is_echo)))
    }

    /// Gives `None` for silence. A refusal is an answer too, but has no response.
    async fn ask(&self, request: impl Outgoing) -> Result<Option<Option<Response>>, Error> {
        match self.enqueue(self.encode(&request), 1).await?.await {
            Ok(response) => Ok(Some(Some(response))),
            Err(error) if error.is_silence() => Ok(None),
            Err(error) if error.status().is_some() => Ok(Some(None)),
            Err(error) => Err(error),
        }
    }

    /// Stock firmware overruns a buffer on a long QR code, and does not check.
    pub(crate) async fn guard_stock_qr(&self, frame: &[u8]) -> Result<(), Error> {
        let command = Frame::new(frame, self.dialect().framing)
            .filter(|frame| {
                frame.protocol() == Protocol::Command
                    && !self.shared.options.link.allows(Guard::LongQr)
            })
            .and_then(|frame| Command::parse(frame.body()).ok());
        match command {
            Some(Command::Qr { text, .. })
                if text.len() > STOCK_QR_BYTES && self.firmware().await? != Firmware::Uarttft =>
            {
                let length = text.len();
                Err(TextError::new(format!("the text is too long: {length} bytes, and a stock screen's QR code holds {STOCK_QR_BYTES}")).into())
            }
            _ => Ok(()),
        }
    }
}
