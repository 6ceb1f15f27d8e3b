//! Opening the port that the options name.

use std::{io::ErrorKind, path::PathBuf, time::Duration};

use tokio::time::{Instant, sleep};
use uarttft::{Error, Manifest, Port, Screen, Stream};
#[cfg(feature = "emulator")]
use uarttft_emulator::{Emulator, Source};

use crate::{
    failure::{Failure, Result},
    line::emulated,
    options::Options,
    output,
};

/// The pause between tries, while a port or a screen is away.
pub(crate) const RETRY_PAUSE: Duration = Duration::from_millis(250);

/// The project or image for an emulator, or the built-in project if there is no `path`.
#[cfg(feature = "emulator")]
pub(crate) fn open_source(path: Option<PathBuf>, options: &Options) -> Result<Source> {
    let source = path.map_or_else(Source::demo, |path| {
        Source::open_with(path, options.packing())
    });
    source.map_err(Failure::input)
}

/// Starts the emulator inside this process.
#[cfg(feature = "emulator")]
fn in_process(source: Option<PathBuf>, options: &Options) -> Result<Box<dyn Stream>> {
    let source = open_source(source, options)?;
    let mut settings = uarttft_emulator::Options::default();
    settings.baud = options.baud.and_then(std::num::NonZeroU32::new);
    Ok(Box::new(
        Emulator::start(source, settings)
            .map_err(Failure::link)?
            .connect(),
    ))
}

#[cfg(not(feature = "emulator"))]
fn in_process(_: Option<PathBuf>, _: &Options) -> Result<Box<dyn Stream>> {
    Err(Failure::input("this build of uarttft has no emulator")
        .advise("install it with the feature `emulator`, which is on by default"))
}

impl Options {
    /// The port that was named, or else the only one whose USB id is a screen's.
    pub(crate) fn port_name(&self) -> Result<String> {
        if let Some(port) = self.port.as_ref().filter(|port| !port.is_empty()) {
            return Ok(port.clone());
        }
        let mut screens = uarttft::ports()
            .unwrap_or_default()
            .into_iter()
            .filter(|port| port.is_screen());
        match (screens.next(), screens.next()) {
            (Some(only), None) => Ok(only.name),
            _ => Err(Failure::input("no port is named").advise(
                "give --port or set UARTTFT_PORT; `uarttft ports` lists them, \
                 and `--port emulator` needs no screen",
            )),
        }
    }

    /// Opens the port as a bare stream.
    pub(crate) async fn open(&self) -> Result<Box<dyn Stream>> {
        let name = self.port_name()?;
        match emulated(&name) {
            Some(source) => in_process(source, self),
            None => Ok(name.parse::<Port>()?.open(&self.settings()?).await?),
        }
    }

    /// Opens the port as a client.
    pub(crate) async fn connect(&self, settings: uarttft::Options) -> Result<Screen> {
        let name = self.port_name()?;
        if emulated(&name).is_some() {
            return Ok(Screen::with_options(self.open().await?, settings));
        }
        let start = Instant::now();
        let mut has_told = false;
        loop {
            match Screen::open(&name, settings.clone()).await {
                Err(error) if may_open_later(&error) && start.elapsed() < self.port_patience => {
                    if !std::mem::replace(&mut has_told, true) {
                        output::note(format_args!("waiting for the port: {error}"));
                    }
                    sleep(RETRY_PAUSE).await;
                }
                opened => return Ok(opened?),
            }
        }
    }

    /// The settings for loading a screen. The `image` that it is to get, or the project in this
    /// folder, may be what it runs already, or it may be new and have the defaults. So where those
    /// differ, the screen is asked.
    pub(crate) async fn settings_in_force(&self, image: Option<&[u8]>) -> Result<uarttft::Options> {
        let at_hand = self.settings()?;
        if self.names_image() {
            return Ok(at_hand);
        }
        let defaults = self.flags_over(None);
        let of_image = self.flags_over(image.and_then(|image| Manifest::of(image).link()));
        let mut candidates = vec![of_image, at_hand];
        candidates.dedup_by_key(|it| (it.link, it.parity));
        candidates.retain(|it| (it.link, it.parity) != (defaults.link, defaults.parity));
        for candidate in candidates {
            if self.is_answered_with(candidate.clone()).await? {
                return Ok(candidate);
            }
        }
        Ok(defaults)
    }

    async fn is_answered_with(&self, mut settings: uarttft::Options) -> Result<bool> {
        settings.link.retries = 1;
        // A ping says nothing about the framing of the variable protocol.
        let has_own_framing = settings.link.framing != self.flags_over(None).link.framing;
        let screen = self.connect(settings).await?;
        let answer = if has_own_framing {
            screen.page().await.map(drop)
        } else {
            screen.find().await.map(drop)
        };
        screen.close().await;
        Ok(answer.err().is_none_or(|error| error.status().is_some()))
    }

    /// The options of a command that keeps running. With `--reconnect` it waits, up to `limit`,
    /// for a port that is not there yet.
    pub(crate) fn waiting_for_port(&self, limit: Option<Duration>) -> Self {
        let mut options = self.clone();
        if self.reconnects() {
            options.port_patience = limit.unwrap_or(Duration::MAX);
        }
        options
    }
}

/// A device that has just been plugged in may also be refused until its permissions are set.
fn may_open_later(error: &Error) -> bool {
    matches!(error, Error::Open { cause, .. } if cause.kind() != ErrorKind::Unsupported)
}
