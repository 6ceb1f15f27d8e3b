//! `ping`.

use serde_json::json;
use uarttft::{Presence, protocol::Protocol};

use super::{failure, show, warn_of_trouble};
use crate::{
    failure::{Failure, Result},
    line::emulated,
    options::Options,
    output,
};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Try each baud rate that a screen can have
    #[arg(long)]
    scan: bool,
    /// How many times
    #[arg(
        long,
        short = 'n',
        value_name = "N",
        default_value_t = 1,
        conflicts_with = "scan"
    )]
    count: u32,
}

pub(super) async fn run(arguments: &Arguments, options: &Options) -> Result {
    let (port, settings) = (options.port_name()?, options.settings()?);
    if arguments.scan && emulated(&port).is_none() {
        let mut tried = Vec::new();
        let trying = |baud: u32| {
            output::note(format_args!("trying {baud} baud"));
            tried.push(baud.to_string());
        };
        let found = uarttft::scan(&port, &settings, trying).await?;
        let (baud, presence) = found.ok_or_else(|| {
            Failure::link(format_args!("nothing answers at {} baud", tried.join(", "))).advise(
                "check the power, the parity, and that TX and RX are crossed; --baud adds another rate",
            )
        })?;
        return print(presence, Some(baud), options);
    }
    let baud = arguments.scan.then_some(settings.link.baud);
    let screen = options.connect(settings).await?;
    let mut events = screen.events();
    for _ in 0..arguments.count {
        let found = screen.find().await;
        warn_of_trouble(&mut events);
        print(found.map_err(failure(&screen))?, baud, options)?;
    }
    Ok(())
}

fn print(presence: Presence, baud: Option<u32>, options: &Options) -> Result {
    let milliseconds = presence.round_trip.as_micros() as f64 / 1000.0;
    let state = if presence.busy { "busy" } else { "ready" };
    let rate = baud
        .map(|baud| format!(" at {baud} baud"))
        .unwrap_or_default();
    let protocol = if presence.protocol == Protocol::Variable {
        ", in the variable protocol only"
    } else {
        ""
    };
    let mut object = json!({ "ok": true, "busy": presence.busy, "round_trip_ms": milliseconds, "protocol": show::protocol(presence.protocol) });
    if let Some(baud) = baud {
        object["baud"] = baud.into();
    }
    options.print(
        format_args!("{state}{rate}, round trip {milliseconds:.2} ms{protocol}"),
        object,
    )
}
