//! Finding out all that can be known about the other end of a port, without changing anything.

use std::time::Duration;

use tokio::time::Instant;
use uarttft_protocol::{
    bootloader::{Greeting, START_BAUD},
    variable::service::{Offer, Service},
};

use crate::{
    Error, Firmware, Line, Options, Screen, Version,
    bootloader::{self, Connection},
    flash::{self, Access, Kind, Target},
    scan,
};

/// A screen that has just been switched on answers within this time.
const STARTING: Duration = Duration::from_secs(5);

/// What is at the other end.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Finding {
    /// Nothing answers, at any rate.
    Silence,
    /// What is sent comes back, and nothing else does.
    Echo,
    /// The vendor's bootloader, at this baud rate.
    Bootloader(u32, Greeting),
    /// A screen's firmware, at this baud rate.
    Firmware(u32, Running),
}

/// What running firmware tells.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Running {
    /// Its kind, and the images that suit it.
    pub target: Target,
    /// Its answer to `BF`. The vendor's second generation has none.
    pub version: Option<Version>,
    /// What its flash holds. The vendor's first generation cannot be asked.
    pub flash: Option<Contents>,
    /// What our firmware offers for transfers.
    pub offer: Option<Offer>,
    /// What our firmware found at start-up, as keys and values.
    pub report: Vec<(String, String)>,
}

/// The external flash and its image.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Contents {
    /// How many bytes an image may have, if that can be told. It is 0 if no flash chip answers.
    pub room: Option<usize>,
    /// What the start of the flash looks like.
    pub kind: Kind,
    /// The image's length, if it states one.
    pub length: Option<usize>,
    /// The firmware is running that image.
    pub is_running: bool,
}

/// Looks for the bootloader, and for firmware at every baud rate. `trying` is told each rate.
pub async fn examine(
    line: Line,
    mut options: Options,
    mut trying: impl FnMut(u32),
) -> Result<Finding, bootloader::Error> {
    let mut connection = Connection::on(line.clone(), options.clone());
    let start = Instant::now();
    // The bootloader comes first, since what it makes of frames or junk is unknown.
    while start.elapsed() < STARTING {
        if let Some(greeting) = connection.look().await? {
            return Ok(Finding::Bootloader(START_BAUD, greeting));
        }
        if let Some((baud, greeting)) = connection.recover().await? {
            return Ok(Finding::Bootloader(baud, greeting));
        }
        if let Some((baud, _)) = scan::search(&line, &options, &mut trying).await? {
            options.link.baud = baud;
            let screen = Screen::on(line, options);
            return Ok(Finding::Firmware(baud, question(&screen).await?));
        }
    }
    Ok(match connection.echoes() {
        true => Finding::Echo,
        false => Finding::Silence,
    })
}

async fn question(screen: &Screen) -> Result<Running, Error> {
    let target = Target::of(screen).await?;
    let mut running = Running {
        target,
        version: None,
        flash: None,
        offer: None,
        report: Vec::new(),
    };
    if target.firmware != Firmware::StockVariables {
        // A stock screen with a blank flash refuses.
        running.version = screen.version().await.ok();
    }
    if target.firmware != Firmware::StockCommands {
        let access = Access::new(screen).await?;
        (running.flash, running.offer) = (Some(contents(access).await?), access.offer);
        if access.offer.is_some() {
            running.report = parse_report(&access.fetch(Service::Report.request()).await?);
        }
    }
    Ok(running)
}

async fn contents(access: Access<'_>) -> Result<Contents, Error> {
    let head = access.head().await?;
    let kind = Kind::of(&head);
    let room = match access.ours {
        true => Some(access.room(usize::MAX).await?),
        false => access.stock_size(usize::MAX).await?,
    };
    Ok(Contents {
        room,
        kind,
        length: flash::stated_length(&head),
        is_running: kind.is_image() && flash::is_running(access).await,
    })
}

/// The text comes from a device and goes to a terminal, so control characters are dropped.
fn parse_report(text: &[u8]) -> Vec<(String, String)> {
    let clean = |text: &str| text.replace(char::is_control, "");
    String::from_utf8_lossy(text)
        .lines()
        .filter_map(|line| line.split_once('='))
        .map(|(key, value)| (clean(key), clean(value)))
        .collect()
}
