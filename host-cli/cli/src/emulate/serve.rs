//! `emulate`.

use std::{net::TcpListener, num::NonZeroU32, path::PathBuf};

use serde_json::json;
use uarttft_emulator::{Emulator, Error, Notice, Source};

use crate::{
    failure::{Failure, Result},
    options::Options,
    output,
};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A project or an image, reloaded whenever it is saved [default: the built-in project]
    #[arg(value_name = "PROJECT|IMAGE")]
    source: Option<PathBuf>,
    #[command(flatten)]
    ports: Ports,
    /// Let the web page's design mode write to the page project's TOML files
    #[arg(long, requires = "source")]
    edit: bool,
    /// Keep the flash in this file; a missing one starts as PROJECT or IMAGE, or else blank
    #[arg(long, value_name = "FILE")]
    flash: Option<PathBuf>,
    /// Be a Modbus RTU server with this unit number
    #[arg(long, value_name = "UNIT", value_parser = clap::value_parser!(u8).range(1..=247))]
    modbus: Option<u8>,
    /// Be loaded as a stock second-generation screen is: no commands, no restart, and the vendor's bootloader
    #[arg(long, conflicts_with = "modbus")]
    stock: bool,
    /// Let the project read files outside its folder
    #[arg(long)]
    allow_outside: bool,
    /// The chance that a byte is lost, from 0 to 1
    #[arg(long, value_name = "CHANCE", default_value_t = 0.0, value_parser = chance, help_heading = FAULTS)]
    line_loss: f64,
    /// The chance that a byte has a bit flipped, from 0 to 1
    #[arg(long, value_name = "CHANCE", default_value_t = 0.0, value_parser = chance, help_heading = FAULTS)]
    line_flips: f64,
    /// Send each client its own bytes back, as a two-wire RS-485 adapter does
    #[arg(long, help_heading = FAULTS)]
    line_echo: bool,
    /// The same seed harms the same bytes
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = FAULTS)]
    seed: u64,
}

const FAULTS: &str = "Line faults";

/// Where the emulator can be reached.
#[derive(clap::Args)]
pub(super) struct Ports {
    /// The serial line's TCP address; port 0 picks one [default: 127.0.0.1:7689, if free]
    #[arg(long, value_name = "ADDR", value_parser = address)]
    tcp: Option<String>,
    /// Make this symbolic link to the pty
    #[arg(long, value_name = "LINK")]
    pty: Option<PathBuf>,
    /// The web page's address; port 0 picks one [default: 127.0.0.1:7688, if free]
    #[arg(long, value_name = "ADDR", value_parser = address)]
    http: Option<String>,
}

impl Ports {
    pub(super) fn open(self, settings: &mut uarttft_emulator::Options) {
        let usual = |port: u16| {
            format!(
                "127.0.0.1:{}",
                TcpListener::bind(("127.0.0.1", port)).map_or(0, |_| port)
            )
        };
        settings.tcp = Some(self.tcp.unwrap_or_else(|| usual(7689)));
        settings.http = Some(self.http.unwrap_or_else(|| usual(7688)));
        (settings.pty, settings.pty_link) = (true, self.pty);
    }
}

fn chance(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|chance| (0.0..=1.0).contains(chance))
        .ok_or("give a number from 0 to 1, such as 0.001")
}

/// A port alone is on loopback.
fn address(text: &str) -> std::result::Result<String, &'static str> {
    let (host, port) = text.rsplit_once(':').unwrap_or(("", text));
    let port: u16 = port
        .parse()
        .map_err(|_| "give HOST:PORT or just PORT, such as 127.0.0.1:8080")?;
    Ok(format!(
        "{}:{port}",
        if host.is_empty() { "127.0.0.1" } else { host }
    ))
}

pub(super) fn failure(error: Error) -> Failure {
    match error {
        Error::Listen { .. } => {
            Failure::link(error).advise("name another address; port 0 picks a free one")
        }
        Error::Pty(_) => {
            Failure::input(error).advise("--pty takes a new name in a folder that exists")
        }
        Error::NotEditable => Failure::input(error)
            .advise("leave out --edit, or start one with `uarttft new --pages DIR`"),
        Error::Source(_) | Error::FlashFile { .. } => Failure::input(error),
        _ => Failure::link(error),
    }
}

pub(super) async fn run(arguments: Arguments, options: &Options) -> Result {
    let packing = uarttft_pack::Options::default().allow_outside(arguments.allow_outside);
    let source = match (&arguments.source, &arguments.flash) {
        (Some(path), _) => Source::open_with(path, packing).map_err(failure)?,
        (None, Some(_)) => Source::from_image(Vec::new()),
        (None, None) => Source::demo().map_err(failure)?,
    };
    source
        .warnings()
        .iter()
        .for_each(|warning| output::note(format_args!("warning: {warning}")));
    if let (Some(path), Some(flash)) = (
        &arguments.source,
        arguments.flash.as_ref().filter(|flash| flash.exists()),
    ) {
        output::note(format_args!(
            "note: starting from {}, until {} is saved",
            flash.display(),
            path.display()
        ));
    }

    let mut settings = uarttft_emulator::Options::default();
    arguments.ports.open(&mut settings);
    (settings.flash_file, settings.modbus_unit) = (arguments.flash, arguments.modbus);
    settings.stock = arguments.stock;
    settings.edit = arguments.edit;
    settings.baud = options.baud.and_then(NonZeroU32::new);
    let faults = &mut settings.faults;
    (faults.loss, faults.flips) = (arguments.line_loss, arguments.line_flips);
    (faults.echo, faults.seed) = (arguments.line_echo, arguments.seed);

    let emulator = Emulator::start(source, settings).map_err(failure)?;
    let staying = stay(&emulator, options)?;
    announce(&emulator, options)?;
    staying.await
}

/// Prints where the emulator is.
pub(super) fn announce(emulator: &Emulator, options: &Options) -> Result {
    let (tcp, http) = (emulator.tcp(), emulator.http());
    let pty = emulator.pty().map(|path| path.display().to_string());
    let lines = [
        http.map(|address| format!("page    http://{address}/")),
        tcp.map(|address| format!("serial  tcp://{address}")),
        pty.as_ref().map(|path| format!("serial  {path}")),
        Some("Ctrl-C stops the emulator.".into()),
    ];
    options.print(
        lines.into_iter().flatten().collect::<Vec<_>>().join("\n"),
        json!({ "tcp": tcp, "http": http, "pty": pty }),
    )
}

/// Reports reloads until the user ends the program. Signals are caught from this call on.
pub(super) fn stay(emulator: &Emulator, options: &Options) -> Result<impl Future<Output = Result>> {
    let (mut notices, ended) = (emulator.notices(), ended().map_err(Failure::link)?);
    let report = async move {
        loop {
            let (text, json) = match notices.recv().await {
                Ok(Notice::Reloaded { warnings }) => {
                    let lines: String = warnings
                        .iter()
                        .map(|warning| format!("\nwarning: {warning}"))
                        .collect();
                    (
                        format!("reloaded{lines}"),
                        json!({ "reloaded": true, "warnings": warnings }),
                    )
                }
                Ok(Notice::Mistake(error)) => (
                    format!("not reloaded: {error}"),
                    json!({ "reloaded": false, "error": error }),
                ),
                Ok(Notice::Failed(cause)) => return Err(Failure::link(cause)),
                _ => continue,
            };
            // A script may read the first line only, and still want the emulator.
            let _ = options.print(text, json);
        }
    };
    Ok(async {
        tokio::select! {
            result = report => result,
            () = ended => Ok(()),
        }
    })
}

#[cfg(unix)]
fn ended() -> std::io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) = (
        signal(SignalKind::interrupt())?,
        signal(SignalKind::terminate())?,
    );
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn ended() -> std::io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move { interrupt.recv().await.unwrap_or_default() })
}
