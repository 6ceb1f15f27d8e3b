//! `demo`.

mod charger;
mod heat_pump;
mod tour;

use std::{num::NonZeroU32, path::PathBuf, pin::Pin, sync::Arc};

use serde_json::json;
use uarttft::{Manifest, Screen};
use uarttft_emulator::{Emulator, Source};

use super::serve::{self, Ports};
use crate::{
    failure::{Failure, Result},
    options::Options,
};
use tour::Tour;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("ports").args(["tcp", "pty", "http"]).multiple(true).requires("live"))]
pub(crate) struct Arguments {
    /// Show the page project, a car charger, in place of the heat pump of drawing commands
    #[arg(long)]
    pages: bool,
    /// Where to save the picture
    #[arg(long, value_name = "FILE", default_value = "demo.png")]
    screenshot: PathBuf,
    /// Stay, with the screen in a web page and a host program that reacts to touches
    #[arg(long)]
    live: bool,
    #[command(flatten)]
    ports: Ports,
}

/// A host program that has yet to run.
type Program = Pin<Box<dyn Future<Output = std::result::Result<(), uarttft::Error>>>>;

pub(super) async fn run(arguments: Arguments, options: &Options) -> Result {
    let source = if arguments.pages {
        Source::from_packed(uarttft_pack::pages_demo().map_err(Failure::input)?)
    } else {
        Source::demo().map_err(serve::failure)?
    };
    // Only a page project has one.
    let outline = source.outline().cloned();
    let mut client = uarttft::Options::default();
    client.project = Some(Arc::new(Manifest::of(source.image())));
    let mut settings = uarttft_emulator::Options::default();
    if let Some(baud) = options.baud {
        (settings.baud, client.link.baud) = (NonZeroU32::new(baud), baud);
    }
    if arguments.live {
        arguments.ports.open(&mut settings);
    }
    let emulator = Emulator::start(source, settings).map_err(serve::failure)?;
    let screen = Screen::with_options(emulator.connect(), client);

    // A script wants the addresses first, and a person last.
    if arguments.live && options.json {
        serve::announce(&emulator, options)?;
    }
    let mut tour = Tour::new(&emulator, screen, options);
    let program: Program = match &outline {
        Some(outline) => Box::pin(charger::tour(&mut tour, outline).await?.run()),
        None => Box::pin(heat_pump::tour(&mut tour).await?.run()),
    };
    drop(tour);

    let picture = emulator.picture().to_png();
    uarttft_pack::save(&arguments.screenshot, &picture).map_err(Failure::input)?;
    let path = arguments.screenshot.display().to_string();
    let hint = match (arguments.live, arguments.pages) {
        (true, true) => "The PIN is 1234. Charging at 30 A or more raises the alarm.\n",
        (true, false) => "",
        (false, true) => "`uarttft demo --pages --live` lets you touch it in a browser.",
        (false, false) => "`uarttft demo --live` lets you touch it in a browser.",
    };
    options.print(
        format_args!("\nwrote {path}\n{hint}"),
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
        result = program => Ok(result?),
    };
    emulator.stop();
    result
}
