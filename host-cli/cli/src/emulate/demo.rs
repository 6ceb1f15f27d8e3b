//! `demo`.

#[path = "../../examples/heat-pump/program.rs"]
mod program;

use std::{num::NonZeroU32, path::PathBuf, sync::Arc, time::Duration};

use serde_json::json;
use tokio::time::timeout;
use uarttft::{
    Event, Events, Notification, Screen, Traffic,
    protocol::{Direction, Frame},
    text::Hex,
};
use uarttft_emulator::{Emulator, Source};
use uarttft_pack::Catalogue;

use self::program::HeatPump;
use super::serve::{self, Ports};
use crate::{
    failure::{Failure, Result},
    options::Options,
    output,
};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("ports").args(["tcp", "pty", "http"]).multiple(true).requires("live"))]
pub(crate) struct Arguments {
    /// Where to save the picture
    #[arg(long, value_name = "FILE", default_value = "demo.png")]
    screenshot: PathBuf,
    /// Stay, with the screen in a web page and a host program that reacts to touches
    #[arg(long)]
    live: bool,
    #[command(flatten)]
    ports: Ports,
}

enum Step {
    Say(&'static str),
    /// A line in the text form.
    Run(&'static str),
    /// Presses and releases a button, and lets the host program react.
    Tap(u16, u16),
}

const TOUR: &[Step] = &[
    Step::Say("Is the screen there?"),
    Step::Run("ping"),
    Step::Run("set-clock 2027-01-14T09:41:00"),
    Step::Say("Commands run entries that the project keeps in flash."),
    Step::Run("macro water"),
    Step::Run("needle tank 24"),
    Step::Run("text tank \"56 °C\""),
    Step::Run("macro settings"),
    Step::Run("qr manual https://example.com/service"),
    Step::Say("The second protocol shares the line. Widgets follow its variables."),
    Step::Run("page plant"),
    Step::Run("write flow 438"),
    Step::Run("read pump"),
    Step::Run("page home"),
    Step::Say("A finger taps the plus button, and the host program answers."),
    Step::Tap(222, 354),
    Step::Run("bar compressor 168"),
    Step::Run("backlight 15"),
];

pub(super) async fn run(arguments: Arguments, options: &Options) -> Result {
    let source = Source::demo().map_err(serve::failure)?;
    let mut client = uarttft::Options::default();
    client.project = Some(Arc::new(Catalogue::of(source.image())));
    let mut settings = uarttft_emulator::Options::default();
    if let Some(baud) = options.baud {
        (settings.baud, client.link.baud) = (NonZeroU32::new(baud), baud);
    }
    if arguments.live {
        arguments.ports.open(&mut settings);
    }
    let emulator = Emulator::start(source, settings).map_err(serve::failure)?;
    let screen = Screen::with_options(emulator.connect(), client);
    let mut pump = HeatPump::new(screen.clone());

    // A script wants the addresses first, and a person last.
    if arguments.live && options.json {
        serve::announce(&emulator, options)?;
    }
    tour(&emulator, &screen, &mut pump, options).await?;
    uarttft_pack::save(&arguments.screenshot, &emulator.picture().to_png())
        .map_err(Failure::input)?;
    let path = arguments.screenshot.display().to_string();
    let hint = if arguments.live {
        "\n"
    } else {
        "\n`uarttft demo --live` lets you touch it in a browser."
    };
    options.print(
        format_args!("\nwrote {path}{hint}"),
        json!({ "screenshot": path }),
    )?;
    if !arguments.live {
        return Ok(());
    }
    let staying = serve::stay(&emulator, options)?;
    if !options.json {
        serve::announce(&emulator, options)?;
    }
    let result = tokio::select! {
        result = staying => result,
        result = pump.run() => Ok(result?),
    };
    emulator.stop();
    result
}

async fn tour(
    emulator: &Emulator,
    screen: &Screen,
    pump: &mut HeatPump,
    options: &Options,
) -> Result {
    let (mut traffic, mut events) = (screen.traffic(), screen.events());
    for step in TOUR {
        match *step {
            Step::Say(_) if options.json => {}
            Step::Say(remark) => output::line(format_args!("\n# {remark}"))?,
            Step::Run(line) => drop(screen.run(line).await?),
            Step::Tap(x, y) => {
                emulator.touch(x, y).await;
                emulator.release().await;
                while let Some(notification) = timeout(Duration::from_secs(5), events.next())
                    .await
                    .map_err(Failure::link)?
                {
                    let Notification::Event(event @ Event::Button { pressed, .. }) = notification
                    else {
                        continue;
                    };
                    pump.react(event).await?;
                    if !pressed {
                        break;
                    }
                }
            }
        }
        print_traffic(&mut traffic, screen, options).await?;
    }
    Ok(())
}

/// Prints the frames so far.
async fn print_traffic(
    traffic: &mut Events<Traffic>,
    screen: &Screen,
    options: &Options,
) -> Result {
    const SHOWN: usize = 13;
    while let Ok(Some(Notification::Event(piece))) = timeout(Duration::ZERO, traffic.next()).await {
        let Some(frame) = Frame::new(&piece.bytes, screen.dialect().framing) else {
            continue;
        };
        let text = screen.dialect().describe(frame, piece.direction);
        let (from, arrow) = if piece.direction == Direction::FromHost {
            ("host", '>')
        } else {
            ("screen", '<')
        };
        let start = match piece.bytes.len() {
            ..=SHOWN => Hex(&piece.bytes).to_string(),
            _ => format!("{} ..", Hex(&piece.bytes[..SHOWN - 1])),
        };
        let hex = Hex(&piece.bytes).to_string();
        options.print(
            format_args!("{arrow} {start:<40}{text}"),
            json!({ "from": from, "hex": hex, "text": text }),
        )?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use uarttft::{
        Opcode,
        text::{Dialect, Subject},
    };

    use super::{program::*, *};

    #[test]
    fn the_host_program_s_numbers_are_those_of_the_project() {
        let mut dialect = Dialect::default();
        dialect.project = Some(Arc::new(Catalogue::of(Source::demo().unwrap().image())));
        for (opcode, name, number) in [
            (Opcode::BUTTON, "cooler", entry::COOLER),
            (Opcode::BUTTON, "warmer", entry::WARMER),
            (Opcode::SLIDER, "ventilation", entry::VENTILATION),
            (Opcode::TEXT, "ventilation", entry::VENTILATION_TEXT),
            (Opcode::TEXT, "boost", entry::BOOST_TEXT),
            (Opcode::SOUND, "chime", entry::CHIME),
        ] {
            assert_eq!(
                dialect.number(Subject::Entry(opcode), name),
                Ok(number.into()),
                "{name}"
            );
        }
        for (name, address) in [
            ("flow", variable::FLOW),
            ("pressure", variable::PRESSURE),
            ("pump", variable::PUMP),
            ("flags", variable::FLAGS),
            ("status", variable::STATUS),
            ("setpoint", variable::SETPOINT),
            ("compressor", variable::COMPRESSOR),
            ("tank", variable::TANK),
            ("room-text", variable::ROOM_TEXT),
            ("tank-text", variable::TANK_TEXT),
        ] {
            assert_eq!(
                dialect.number(Subject::Variable, name),
                Ok(address),
                "{name}"
            );
        }
    }
}
