//! `flash` and `dump`.

use std::{path::PathBuf, time::Instant};

use indicatif::{HumanBytes, HumanDuration};
use serde_json::json;
use uarttft::{
    Error, Screen,
    flash::{self, Forecast, Upload, Uploaded},
};

use super::{meter::meter, through_bootloader};
use crate::{
    failure::{Failure, Result},
    host::failure,
    options::Options,
    output, project,
};

#[derive(clap::Args)]
pub(crate) struct FlashArguments {
    /// What to load. With --force, it need not suit the screen
    #[arg(value_name = "IMAGE|PROJECT")]
    source: PathBuf,
    /// Load it through the vendor's bootloader, as a stock first-generation screen needs
    #[arg(long = "bootloader")]
    uses_bootloader: bool,
    #[command(flatten)]
    bootloader: through_bootloader::Arguments,
    #[command(flatten)]
    speed: Speed,
}

#[derive(clap::Args)]
pub(crate) struct DumpArguments {
    /// Where to save it
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// How many bytes [default: the image's length]
    #[arg(long, value_name = "N", value_parser = parse_length)]
    length: Option<usize>,
    #[command(flatten)]
    speed: Speed,
}

#[derive(clap::Args)]
struct Speed {
    /// The highest baud rate for the transfer; 0 keeps the line's own [default: 921600]
    #[arg(long, value_name = "N")]
    transfer_baud: Option<u32>,
}

impl Speed {
    async fn settings(&self, options: &Options, image: Option<&[u8]>) -> Result<uarttft::Options> {
        let mut settings = options.settings_in_force(image).await?;
        settings.transfer_baud = self.transfer_baud;
        Ok(settings)
    }
}

fn parse_length(text: &str) -> std::result::Result<usize, &'static str> {
    let length = uarttft::text::integer(text).and_then(|number| number.try_into().ok());
    length.ok_or("expected a number of bytes, such as 256 or 0x100")
}

/// Like [`failure`], and knows why a stock screen may ignore the flash commands.
fn transfer_failure(screen: &Screen, error: Error) -> Failure {
    let ignored = error.is_silence() && !screen.dialect().framing.acknowledges();
    let failure = failure(screen)(error);
    if ignored {
        failure.advise(
            "a stock screen answers flash commands only with both its CRC and its acknowledgements on; \
             `flash --bootloader` needs neither",
        )
    } else {
        failure
    }
}

pub(crate) async fn flash(arguments: &FlashArguments, options: &Options) -> Result {
    let image = project::load(&arguments.source, options.packing())?;
    flash::check(&image, &options.flags_over(None).link)
        .map_err(|obstacle| Failure::from(Error::from(obstacle)).at(arguments.source.display()))?;
    let settings = arguments.speed.settings(options, Some(&image)).await?;
    if arguments.uses_bootloader {
        return flash_through_bootloader(&image, arguments, settings, options).await;
    }

    let screen = options.connect(settings).await?;
    let start = Instant::now();
    let upload = Upload::prepare(&screen, &image, meter())
        .await
        .map_err(|error| transfer_failure(&screen, error))?;
    if let Some(forecast) = upload.forecast() {
        announce(forecast);
    }
    let uploaded = upload.run(meter()).await.map_err(|error| match error {
        Error::Flash(_) => failure(&screen)(error),
        _ => failure(&screen)(error).advise("running the command again resumes the upload"),
    })?;
    report(uploaded, image.len(), start, options)
}

fn announce(forecast: Forecast) {
    let (bytes, time) = (HumanBytes(forecast.bytes as u64), forecast.time);
    let comparison = match forecast.bootloader_time {
        Some(other) if other < time => format!(
            " --bootloader would be quicker, about {}, but was never tried on a chip.",
            HumanDuration(other)
        ),
        _ => " --bootloader would not be quicker.".into(),
    };
    output::note(format_args!(
        "This is a stock screen: sending {bytes} will take about {}.{comparison}",
        HumanDuration(time)
    ));
}

fn report(uploaded: Uploaded, length: usize, start: Instant, options: &Options) -> Result {
    if uploaded.ends_flash_commands {
        output::note(
            "warning: this image switches the CRC or the acknowledgements off, \
             so the next one has to be loaded with --bootloader",
        );
    }
    let seconds = start.elapsed().as_secs_f64();
    let [written, size] = [uploaded.written, length].map(|bytes| HumanBytes(bytes as u64));
    let rate = uploaded.raised_baud.map(|baud| format!(" at {baud} baud"));
    let what = match uploaded.written {
        0 => format!("The screen already has this image of {size}."),
        _ => format!(
            "Wrote {written} of {size}{} and verified it, in {seconds:.1} s.",
            rate.unwrap_or_default()
        ),
    };
    let then = match (uploaded.new_baud, uploaded.restarted) {
        (Some(baud), _) if uploaded.needs_power_cycle => {
            format!("Switch the screen off and on to start it. It will then use {baud} baud.")
        }
        (Some(baud), _) => format!("The image sets the screen to {baud} baud."),
        (None, true) => "The screen has restarted.".into(),
        (None, false) => "Switch the screen off and on to start it.".into(),
    };
    let object = json!({
        "ok": true, "bytes": length, "written": uploaded.written, "seconds": seconds,
        "restarted": uploaded.restarted, "new_baud": uploaded.new_baud,
        "transfer_baud": uploaded.raised_baud,
    });
    options.print(format_args!("{what} {then}"), object)
}

async fn flash_through_bootloader(
    image: &[u8],
    arguments: &FlashArguments,
    settings: uarttft::Options,
    options: &Options,
) -> Result {
    let link = settings.link;
    let mut connection = through_bootloader::connect(options, settings).await?;
    match connection.target().await? {
        Some(target) => target.check(image, &link).map_err(Error::from)?,
        None => output::note(
            "warning: no firmware answers, so nothing shows that the image suits it and its panel",
        ),
    }
    let what = "the image in the screen's flash";
    let mut bootloader = arguments.bootloader.enter(connection, what).await?;
    let start = Instant::now();
    bootloader.raise_baud_rate().await?;
    bootloader.write_flash(image, meter()).await?;
    let (rate, seconds) = (bootloader.baud_rate(), start.elapsed().as_secs_f64());
    let baud = through_bootloader::start(bootloader).await?;
    options.print(
        format_args!(
            "Wrote {} at {rate} baud and verified it, in {seconds:.1} s. {}",
            HumanBytes(image.len() as u64),
            through_bootloader::outcome(baud)
        ),
        json!({
            "ok": true, "bytes": image.len(), "written": image.len(), "seconds": seconds,
            "restarted": baud.is_some(), "new_baud": baud.filter(|&baud| baud != link.baud),
            "transfer_baud": rate,
        }),
    )
}

pub(crate) async fn dump(arguments: &DumpArguments, options: &Options) -> Result {
    let path = &arguments.output;
    // Not after minutes of reading.
    if path.is_dir()
        || path
            .parent()
            .is_some_and(|folder| folder != "" && !folder.is_dir())
    {
        return Err(Failure::file(path, "this is not a place for a file"));
    }
    let screen = options
        .connect(arguments.speed.settings(options, None).await?)
        .await?;
    let image = screen
        .dump(arguments.length, meter())
        .await
        .map_err(|error| transfer_failure(&screen, error))?;
    project::save(path, &image)?;
    if flash::Kind::of(&image) == flash::Kind::HalfWritten {
        output::note("warning: the screen's image is half written, since an upload did not finish");
    }
    options.print(
        format_args!(
            "Saved {} to {}.",
            HumanBytes(image.len() as u64),
            path.display()
        ),
        json!({ "ok": true, "bytes": image.len(), "file": path.to_string_lossy() }),
    )
}
