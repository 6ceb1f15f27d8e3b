//! The options that say how to talk to a screen, and connecting by them.

use std::{path::PathBuf, time::Duration};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use uarttft::{
    Guard, Parity, Port, Screen, Stream,
    script::parse_duration,
    text::{Dialect, Encoding, Mistake, Subject, parse_hex},
};

use crate::{
    failure::{Failure, Result},
    options::Options,
    project,
};

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Talking to a screen")]
pub(crate) struct Line {
    /// The project or image that gives names and text encodings [default: the emulator's, or ./screen.toml]
    #[arg(long, global = true, value_name = "PROJECT|IMAGE")]
    project: Option<PathBuf>,
    /// Let a project read files outside its folder
    #[arg(long, global = true)]
    allow_outside: bool,
    /// The encoding of text: gb2312, utf-8, iso-8859-1, ... [default: the project's, or gb2312]
    #[arg(long, global = true, value_name = "NAME")]
    encoding: Option<Encoding>,
    /// How long a reply may take, such as 500ms or 2s [default: by opcode]
    #[arg(long, global = true, value_name = "TIME", value_parser = parse_duration)]
    timeout: Option<Duration>,
    /// How often to send again, where that is safe [default: 3]
    #[arg(long, global = true, value_name = "N")]
    retries: Option<u8>,
    /// Send or flash what could harm the screen: switches every guard off
    #[arg(long, global = true)]
    force: bool,
    /// Switch one guard off, or several with commas
    #[arg(long, global = true, value_name = "GUARD", value_delimiter = ',', value_parser = guard())]
    allow: Vec<Guard>,
    /// The parity bit [default: none]
    #[arg(long, global = true, value_parser = ["none", "even", "odd"])]
    parity: Option<String>,
    /// The level of DTR
    #[arg(long, global = true, value_name = "on|off", value_parser = level)]
    dtr: Option<bool>,
    /// The level of RTS
    #[arg(long, global = true, value_name = "on|off", value_parser = level)]
    rts: Option<bool>,
    /// RS-485: the level of RTS while sending
    #[arg(long, global = true, value_name = "on|off", value_parser = level, conflicts_with = "rts")]
    rts_on_send: Option<bool>,
    /// RS-485: the line echoes what is sent
    #[arg(long, global = true)]
    echo: bool,
    /// How long to wait after opening the port
    #[arg(long, global = true, value_name = "TIME", value_parser = parse_duration)]
    settle: Option<Duration>,
    /// Open the port again when it goes away
    #[arg(long, global = true)]
    reconnect: bool,
    /// Variable protocol: the two bytes that begin a frame [default: 5AA5]
    #[arg(long, global = true, value_name = "HEX", value_parser = header)]
    header: Option<[u8; 2]>,
    /// Variable protocol: frames have no CRC
    #[arg(long, global = true)]
    no_crc: bool,
    /// Variable protocol: the screen sends no acknowledgements
    #[arg(long, global = true)]
    no_ack: bool,
    /// Variable protocol: where the system registers are [default: 0x7000]
    #[arg(long, global = true, value_name = "ADDRESS", value_parser = address)]
    register_base: Option<u16>,
}

fn level(text: &str) -> std::result::Result<bool, &'static str> {
    match text.to_ascii_lowercase().as_str() {
        "on" | "high" | "true" | "1" => Ok(true),
        "off" | "low" | "false" | "0" => Ok(false),
        _ => Err("write on or off"),
    }
}

fn guard() -> impl TypedValueParser<Value = Guard> {
    let guards = || Guard::ALL.iter().copied();
    PossibleValuesParser::new(guards().map(Guard::name))
        .try_map(move |name| guards().find(|it| it.name() == name).ok_or("no such guard"))
}

fn header(text: &str) -> std::result::Result<[u8; 2], Mistake> {
    parse_hex(text)?
        .try_into()
        .map_err(|_| Mistake::new("a header has two bytes"))
}

fn address(text: &str) -> std::result::Result<u16, Mistake> {
    Dialect::default().number(Subject::Variable, text)
}

/// The project or image after `emulator:`, or `Some(None)` for the built-in one.
pub(crate) fn emulated(port: &str) -> Option<Option<PathBuf>> {
    match port.strip_prefix("emulator")? {
        "" => Some(None),
        rest => rest.strip_prefix(':').map(|path| Some(path.into())),
    }
}

/// Starts the emulator inside this process, with the built-in project if there is no `source`.
#[cfg(feature = "emulator")]
fn in_process(source: Option<PathBuf>, options: &Options) -> Result<Box<dyn Stream>> {
    use uarttft_emulator::{Emulator, Source};

    let source = source
        .map_or_else(Source::demo, |path| {
            Source::open_with(path, options.packing())
        })
        .map_err(Failure::input)?;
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
    /// The client's settings.
    pub(crate) fn settings(&self) -> Result<uarttft::Options> {
        let line = &self.line;
        let mut settings = uarttft::Options::default();
        let link = &mut settings.link;
        link.baud = self.baud.unwrap_or(link.baud);
        link.retries = line.retries.unwrap_or(link.retries);
        link.timeout_ms = line
            .timeout
            .map(|time| time.as_millis().try_into().unwrap_or(u32::MAX));
        (link.echo, link.force) = (line.echo, line.force);
        link.allow = line.allow.iter().copied().collect();
        link.framing.header = line.header.unwrap_or(link.framing.header);
        (link.framing.crc, link.framing.acknowledge) = (!line.no_crc, !line.no_ack);
        link.register_base = line.register_base.unwrap_or(link.register_base);
        settings.parity = match line.parity.as_deref() {
            Some("even") => Parity::Even,
            Some("odd") => Parity::Odd,
            _ => Parity::None,
        };
        (settings.dtr, settings.rts, settings.rts_on_send) = (line.dtr, line.rts, line.rts_on_send);
        settings.settle = line.settle.unwrap_or_default();
        settings.reconnect = line.reconnect;
        settings.encoding = line.encoding;
        settings.project = project::at_hand(
            line.project.as_deref(),
            self.port.as_deref().and_then(emulated),
            self.packing(),
        )?;
        Ok(settings)
    }

    /// How to pack a project.
    pub(crate) fn packing(&self) -> project::Packing {
        project::Packing::default().allow_outside(self.line.allow_outside)
    }

    /// The port that was named, or else the only one whose USB id is a screen's.
    pub(crate) fn port_name(&self) -> Result<String> {
        if let Some(port) = self.port.as_ref().filter(|port| !port.is_empty()) {
            return Ok(port.clone());
        }
        let mut screens = uarttft::ports()
            .unwrap_or_default()
            .into_iter()
            .filter(|port| port.is_screen());
        screens.next().filter(|_| screens.next().is_none()).map(|port| port.name).ok_or_else(|| {
            Failure::input("no port is named")
                .advise("give --port or set UARTTFT_PORT; `uarttft ports` lists them, and `--port emulator` needs no screen")
        })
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
        match emulated(&name) {
            Some(_) => Ok(Screen::with_options(self.open().await?, settings)),
            None => Ok(Screen::open(&name, settings).await?),
        }
    }
}
