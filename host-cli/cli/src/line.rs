//! The options that say how to talk to a screen.

use std::{path::PathBuf, time::Duration};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use uarttft::{
    Guard, Parity,
    script::parse_duration,
    text::{Dialect, Encoding, Subject, TextError, parse_hex},
};
use uarttft_image::manifest::Link;

use crate::{failure::Result, options::Options, project};

#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Talking to a screen")]
pub(crate) struct Line {
    /// The project or image that gives names, text encodings and link settings [default: the emulator's, or ./screen.toml]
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
    /// The parity bit [default: the project's, or none]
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
    /// Variable protocol: the two bytes that begin a frame [default: the project's, or 5AA5]
    #[arg(long, global = true, value_name = "HEX", value_parser = header)]
    header: Option<[u8; 2]>,
    /// Variable protocol: frames have no CRC
    #[arg(long, global = true)]
    no_crc: bool,
    /// Variable protocol: frames have a CRC, whatever the project says
    #[arg(long, global = true, conflicts_with = "no_crc")]
    crc: bool,
    /// Variable protocol: the screen sends no acknowledgements
    #[arg(long, global = true)]
    no_ack: bool,
    /// Variable protocol: the screen sends acknowledgements, whatever the project says
    #[arg(long, global = true, conflicts_with = "no_ack")]
    ack: bool,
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

fn header(text: &str) -> std::result::Result<[u8; 2], TextError> {
    parse_hex(text)?
        .try_into()
        .map_err(|_| TextError::new("a header has two bytes"))
}

fn address(text: &str) -> std::result::Result<u16, TextError> {
    Dialect::default().number(Subject::Variable, text)
}

/// The project or image after `emulator:`, or `Some(None)` for the built-in one.
pub(crate) fn emulated(port: &str) -> Option<Option<PathBuf>> {
    match port.strip_prefix("emulator")? {
        "" => Some(None),
        rest => rest.strip_prefix(':').map(|path| Some(path.into())),
    }
}

impl Options {
    /// The client's settings: what the flags say, or else the project at hand, or else the defaults.
    pub(crate) fn settings(&self) -> Result<uarttft::Options> {
        let emulated = self.port.as_deref().and_then(emulated);
        let (project, link) =
            project::at_hand(self.line.project.as_deref(), emulated, self.packing())?.unzip();
        let mut settings = self.flags_over(link.flatten());
        settings.project = project;
        Ok(settings)
    }

    /// The same, for an emulator whose project is packed already.
    #[cfg(feature = "emulator")]
    pub(crate) fn settings_for(&self, image: &[u8]) -> Result<uarttft::Options> {
        if self.line.project.is_some() {
            return self.settings();
        }
        let manifest = uarttft::Manifest::of(image);
        let mut settings = self.flags_over(manifest.link());
        settings.project = Some(std::sync::Arc::new(manifest));
        Ok(settings)
    }

    /// The settings that the flags make of an image's, or of the defaults.
    pub(crate) fn flags_over(&self, image: Option<Link>) -> uarttft::Options {
        let line = &self.line;
        let mut settings = uarttft::Options::default();
        if let Some(image) = image {
            settings.set_link(image);
        }
        let link = &mut settings.link;
        link.baud = self.baud.unwrap_or(link.baud);
        link.retries = line.retries.unwrap_or(link.retries);
        link.timeout_ms = line
            .timeout
            .map(|time| time.as_millis().try_into().unwrap_or(u32::MAX));
        (link.echo, link.force) = (line.echo, line.force);
        link.allow = line.allow.iter().copied().collect();
        link.framing.header = line.header.unwrap_or(link.framing.header);
        link.framing.crc = line.crc || (link.framing.crc && !line.no_crc);
        link.framing.acknowledge = line.ack || (link.framing.acknowledge && !line.no_ack);
        link.register_base = line.register_base.unwrap_or(link.register_base);
        settings.parity = match line.parity.as_deref() {
            Some("even") => Parity::Even,
            Some("odd") => Parity::Odd,
            Some(_) => Parity::None,
            None => settings.parity,
        };
        (settings.dtr, settings.rts, settings.rts_on_send) = (line.dtr, line.rts, line.rts_on_send);
        settings.settle = line.settle.unwrap_or_default();
        settings.reconnect = line.reconnect;
        settings.encoding = line.encoding;
        settings
    }

    /// How to pack a project.
    pub(crate) fn packing(&self) -> project::Packing {
        project::Packing::default().allow_outside(self.line.allow_outside)
    }

    /// Whether the user has said which image the screen runs.
    pub(crate) fn names_image(&self) -> bool {
        self.line.project.is_some() || self.port.as_deref().and_then(emulated).is_some()
    }

    /// Whether a port that goes away is to be opened again.
    pub(crate) fn reconnects(&self) -> bool {
        self.line.reconnect
    }
}
