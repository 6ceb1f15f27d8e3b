//! `flash` and `dump`.

use std::{
    io::{self, IsTerminal},
    path::PathBuf,
    time::{Duration, Instant},
};

use indicatif::{HumanBytes, HumanDuration, ProgressBar, ProgressStyle};
use serde_json::json;
use uarttft::{
    Error, Screen,
    flash::{Progress, Stage},
};

use super::failure;
use crate::{
    failure::{Failure, Result},
    options::Options,
    output, project,
};

/// How often progress goes to a log, which cannot redraw a bar.
const LOG_INTERVAL: Duration = Duration::from_secs(2);

#[derive(clap::Args)]
pub(crate) struct FlashArguments {
    /// What to load. With --force, it need not suit the screen
    #[arg(value_name = "IMAGE|PROJECT")]
    source: PathBuf,
}

#[derive(clap::Args)]
pub(crate) struct DumpArguments {
    /// Where to save it
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// How many bytes [default: the image's length]
    #[arg(long, value_name = "N", value_parser = parse_length)]
    length: Option<usize>,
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
            "a stock screen answers flash commands only with both its CRC and its acknowledgements on",
        )
    } else {
        failure
    }
}

pub(super) async fn flash(arguments: &FlashArguments, options: &Options) -> Result {
    let image = project::load(&arguments.source, options.packing())?;
    let screen = options.connect(options.settings()?).await?;
    let start = Instant::now();
    let (mut show, mut begun) = (meter(), false);
    let progress = |progress: Progress| {
        begun |= progress.stage == Stage::Writing;
        show(progress);
    };
    let uploaded = screen.flash(&image, progress).await.map_err(|error| {
        if begun && !matches!(error, Error::Flash(_)) {
            failure(&screen)(error).advise("running the command again resumes the upload")
        } else {
            transfer_failure(&screen, error)
        }
    })?;
    let seconds = start.elapsed().as_secs_f64();
    let (written, size) = (
        HumanBytes(uploaded.written as u64),
        HumanBytes(image.len() as u64),
    );
    let what = match uploaded.written {
        0 => format!("The screen already has this image of {size}."),
        _ => format!("Wrote {written} of {size} and verified it, in {seconds:.1} s."),
    };
    let then = match (uploaded.new_baud, uploaded.restarted) {
        (Some(baud), _) => format!("The image sets the screen to {baud} baud."),
        (None, true) => "The screen has restarted.".into(),
        (None, false) => "Switch the screen off and on to start it.".into(),
    };
    let object = json!({
        "ok": true, "bytes": image.len(), "written": uploaded.written, "seconds": seconds,
        "restarted": uploaded.restarted, "new_baud": uploaded.new_baud,
    });
    options.print(format_args!("{what} {then}"), object)
}

pub(super) async fn dump(arguments: &DumpArguments, options: &Options) -> Result {
    let path = &arguments.output;
    // Not after minutes of reading.
    if path.is_dir()
        || path
            .parent()
            .is_some_and(|folder| folder != "" && !folder.is_dir())
    {
        return Err(Failure::file(path, "this is not a place for a file"));
    }
    let screen = options.connect(options.settings()?).await?;
    let image = screen
        .dump(arguments.length, meter())
        .await
        .map_err(|error| transfer_failure(&screen, error))?;
    project::save(path, &image)?;
    #[cfg(feature = "author")]
    if uarttft_pack::Format::of(&image) == uarttft_pack::Format::HalfWritten {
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

/// Shows progress on standard error: a bar on a terminal, else a line now and then.
fn meter() -> impl FnMut(Progress) + Send {
    let style =
        ProgressStyle::with_template("{msg:9} [{bar:30}] {bytes}/{total_bytes}, {eta} left");
    let bar =
        ProgressBar::new(0).with_style(style.expect("the template is fixed").progress_chars("=> "));
    let bar = bar.with_finish(indicatif::ProgressFinish::AndClear);
    let (mut shown, mut logged) = (None, Instant::now());
    move |Progress {
              stage, done, total, ..
          }| {
        let name = match stage {
            Stage::Comparing => "comparing",
            Stage::Writing => "writing",
            Stage::Reading => "reading",
            _ => "verifying",
        };
        if shown.replace(stage) != Some(stage) {
            bar.reset();
            bar.set_message(name);
            bar.set_length(total as u64);
        }
        bar.set_position(done as u64);
        if !io::stderr().is_terminal() && logged.elapsed() >= LOG_INTERVAL {
            logged = Instant::now();
            output::note(format_args!(
                "{name} {}%, {:#} left",
                100 * done / total.max(1),
                HumanDuration(bar.eta())
            ));
        }
    }
}
