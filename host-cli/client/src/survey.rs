//! Finding out what is at the other end.

use std::{
    fmt,
    time::{Duration, Instant},
};

use uarttft_image::{Record, map::Module};
use uarttft_protocol::{
    Error::UnexpectedReply, Frame, Outgoing, Protocol, text::Mistake, variable::Request,
};

use crate::{Command, Error, Options, Reply, Screen, Status};

/// The rates that screens can be set to, the likeliest first.
pub const BAUD_RATES: [u32; 11] = [
    115_200, 9600, 921_600, 460_800, 230_400, 57_600, 38_400, 19_200, 256_000, 1_382_400, 3_000_000,
];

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
        match self.find_in_either().await {
            Err(silence) if silence.is_silence() => {
                self.once_freed(self.find_by_page()).await.ok_or(silence)
            }
            found => found,
        }
    }

    async fn find_in_either(&self) -> Result<Presence, Error> {
        let start = Instant::now();
        let silence = match self.send(Command::Ping).await {
            Err(error) if error.is_silence() => error,
            result => {
                let busy = result?.reply() == Reply::Busy;
                return Ok(Presence {
                    protocol: Protocol::Command,
                    round_trip: start.elapsed(),
                    busy,
                });
            }
        };
        self.find_by_page().await.map_err(|_| silence)
    }

    /// A stock second-generation receiver waits for ever for the rest of a frame that was cut. This
    /// completes any such frame, and then gives `request` a short time.
    async fn once_freed<T>(&self, request: impl Future<Output = Result<T, Error>>) -> Option<T> {
        let link = self.shared.options.link;
        let travel = |bytes: usize| Duration::from_secs(11 * bytes as u64) / link.baud.max(1);
        self.fill(FILLER_BYTES).await.ok()?;
        tokio::time::sleep(travel(FILLER_BYTES)).await;
        let patience = Duration::from_millis(link.timeout_ms.unwrap_or(500).into());
        // A probe goes first, so there are two round trips of short frames.
        tokio::time::timeout(2 * (patience + travel(40)), request)
            .await
            .ok()?
            .ok()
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
        let identify = async || {
            let commands = self.ask(Command::Version).await?;
            let check = Request::FlashCheck {
                address: 0,
                length: 1,
            };
            match (commands, self.ask(check).await?) {
                (true, true) => Ok(Firmware::Uarttft),
                (true, false) => Ok(Firmware::StockCommands),
                (false, true) => Ok(Firmware::StockVariables),
                (false, false) if self.once_freed(self.ask(check)).await == Some(true) => {
                    Ok(Firmware::StockVariables)
                }
                (false, false) => Err(Error::from(uarttft_protocol::Error::NoReply)),
            }
        };
        self.shared
            .firmware
            .get_or_try_init(identify)
            .await
            .copied()
    }

    /// Whether a request gets any answer, even a refusal.
    async fn ask(&self, request: impl Outgoing) -> Result<bool, Error> {
        match self.enqueue(self.encode(&request), 1).await?.await {
            Err(error) if error.status().is_none() => {
                error.is_silence().then_some(false).ok_or(error)
            }
            _ => Ok(true),
        }
    }

    /// Stock firmware overruns a buffer on a long QR code, and does not check.
    pub(crate) async fn guard_stock_qr(&self, frame: &[u8]) -> Result<(), Error> {
        let command = Frame::new(frame, self.dialect().framing)
            .filter(|frame| {
                frame.protocol() == Protocol::Command && !self.shared.options.link.force
            })
            .and_then(|frame| Command::parse(frame.body()).ok());
        match command {
            Some(Command::Qr { text, .. })
                if text.len() > STOCK_QR_BYTES && self.firmware().await? != Firmware::Uarttft =>
            {
                let length = text.len();
                Err(Mistake::new(format!("the text is too long: {length} bytes, and a stock screen's QR code holds {STOCK_QR_BYTES}")).into())
            }
            _ => Ok(()),
        }
    }
}

/// Tries the rate of `options` and then each of [`BAUD_RATES`], and gives the first at which a
/// screen answers. `trying` is told each rate.
pub async fn scan(
    port: &str,
    options: &Options,
    mut trying: impl FnMut(u32),
) -> Result<Option<(u32, Presence)>, Error> {
    let mut options = Options {
        reconnect: false,
        ..options.clone()
    };
    let first = options.link.baud;
    // Junk at the wrong rate can leave half a frame in the screen, which swallows the next.
    options.link.retries = 1;
    options.link.timeout_ms.get_or_insert(100);
    for baud in [first]
        .into_iter()
        .chain(BAUD_RATES.into_iter().filter(|&baud| baud != first))
    {
        trying(baud);
        options.link.baud = baud;
        match Screen::open(port, options.clone()).await {
            Ok(screen) => {
                let start = Instant::now();
                // Freeing a stuck screen at every rate would take seconds.
                let found = if baud == first {
                    screen.find().await
                } else {
                    screen.find_in_either().await
                };
                let round_trip = start.elapsed();
                screen.close().await;
                match found {
                    Ok(presence) => return Ok(Some((baud, presence))),
                    Err(error @ Error::Disconnected(_)) => return Err(error),
                    // A stock screen with a blank flash refuses even a ping.
                    Err(error)
                        if error
                            .status()
                            .is_some_and(|status| status != Status::BadCrc) =>
                    {
                        return Ok(Some((
                            baud,
                            Presence {
                                protocol: Protocol::Command,
                                round_trip,
                                busy: false,
                            },
                        )));
                    }
                    Err(_) => {}
                }
            }
            Err(error) if baud == first => return Err(error),
            // Not every adapter can do every rate.
            Err(error) => tracing::debug!(baud, %error, "skipped"),
        }
    }
    Ok(None)
}
