//! `replay`.

use std::{
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

use lt768_model::{Controller, NorFlash, Part};
use serde_json::json;

use crate::{
    failure::{Failure, Result},
    options::Options,
    output,
};

/// The most bytes in one trace.
const MAX_TRACE: u64 = 256 << 20;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Text files with the MOSI bytes of one chip-select period on each line, played in order
    #[arg(required = true, value_name = "TRACE")]
    traces: Vec<PathBuf>,
    /// What the flash behind the controller holds [default: nothing]
    #[arg(long, value_name = "FILE")]
    flash: Option<PathBuf>,
    /// The controller that the traces were made for
    #[arg(long, default_value = "LT7689", value_parser = |name: &str| Part::from_name(name).ok_or("no such chip"))]
    chip: Part,
    /// Where to save the picture
    #[arg(long, short, value_name = "PNG")]
    output: PathBuf,
}

pub(super) fn run(arguments: Arguments, options: &Options) -> Result {
    let image = arguments
        .flash
        .map(|path| uarttft_pack::load(&path, uarttft_pack::Options::default()));
    let image = image
        .transpose()
        .map_err(Failure::input)?
        .unwrap_or_default();
    let mut controller = Controller::new(arguments.chip).with_flash(NorFlash::with_image(&image));
    for path in &arguments.traces {
        controller
            .play(read(path)?)
            .map_err(|cause| Failure::file(path, cause))?;
    }
    if controller.bus_bytes() == 0 {
        return Err(Failure::input("the traces hold no bus bytes")
            .advise("each line should have the bytes of one chip-select period, in hex"));
    }
    let (picture, faults) = (controller.picture(), controller.faults());
    uarttft_pack::save(&arguments.output, &picture.to_png()).map_err(Failure::input)?;

    faults
        .messages()
        .iter()
        .for_each(|fault| output::note(format_args!("fault: {fault}")));
    if !controller.is_display_on() {
        output::note(
            "warning: the display is off, so the picture is black; does a start-up trace belong first?",
        );
    }
    let (path, width, height) = (
        arguments.output.display().to_string(),
        picture.width(),
        picture.height(),
    );
    let (bus_bytes, faults) = (controller.bus_bytes(), faults.count());
    options.print(
        format_args!("wrote {path}: {width}x{height}, after {bus_bytes} bus bytes and {faults} faults"),
        json!({ "output": path, "width": width, "height": height, "bus_bytes": bus_bytes, "faults": faults }),
    )
}

fn read(path: &Path) -> Result<Vec<u8>> {
    let mut trace = Vec::new();
    match File::open(path).and_then(|file| file.take(MAX_TRACE + 1).read_to_end(&mut trace)) {
        Ok(length) if length as u64 <= MAX_TRACE => Ok(trace),
        Ok(_) => Err(
            Failure::file(path, format_args!("it is over {} MiB", MAX_TRACE >> 20))
                .advise("split it into several"),
        ),
        Err(cause) => Err(Failure::file(path, cause)),
    }
}
