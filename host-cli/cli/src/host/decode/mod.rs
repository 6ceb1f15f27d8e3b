//! `decode`.

mod modbus;
mod printer;

use std::{
    io::{self, Read},
    path::{Path, PathBuf},
};

use printer::Printer;
use uarttft::{
    capture::{Format, Summary, Transcript},
    protocol::Direction,
};

use crate::{
    failure::{Failure, Result},
    options::Options,
    output,
};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Show only what this side sent; bytes without marks are taken as its own [default: both]
    #[arg(long, value_parser = ["host", "screen"])]
    from: Option<String>,
    /// How the file holds the bytes [default: told from its content]
    #[arg(long, value_parser = ["hex", "binary"])]
    format: Option<String>,
    /// The frames are Modbus RTU
    #[arg(long)]
    modbus: bool,
    /// The recording: binary, hex, a terminal's log, strace, sigrok, CSV or a USB capture [default: standard input]
    file: Option<PathBuf>,
}

/// A file, or standard input for `-`.
pub(super) fn open(path: &Path) -> Result<Box<dyn Read>> {
    if path == "-" {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(
        std::fs::File::open(path).map_err(|error| Failure::file(path, error))?,
    ))
}

pub(super) fn run(arguments: &Arguments, options: &Options) -> Result {
    let path = arguments.file.as_deref().unwrap_or("-".as_ref());
    let side = arguments.from.as_deref().map(|name| match name {
        "host" => Direction::FromHost,
        _ => Direction::FromScreen,
    });
    let format = arguments.format.as_deref().map(|name| match name {
        "hex" => Format::Hex,
        _ => Format::Binary,
    });
    let dialect = options.settings()?.dialect();
    let mut printer = Printer::new(dialect, options.json, side.is_none());
    let summary = if arguments.modbus {
        modbus::decode(path, side, format, &mut printer)?
    } else {
        decode_frames(path, side, format, &mut printer)?
    };
    printer.end_skipped();
    printer.flush()?;
    report(&summary)
}

/// Hands over each part of a file as it comes, so that a pipe from a live port is followed.
fn read_parts(
    path: &Path,
    printer: &mut Printer,
    mut take: impl FnMut(&[u8], &mut Printer),
) -> Result {
    let (mut input, mut buffer) = (open(path)?, vec![0; 1 << 16]);
    loop {
        match input.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Ok(count) => take(&buffer[..count], printer),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(Failure::file(path, error)),
        }
        printer.flush()?;
    }
}

fn decode_frames(
    path: &Path,
    side: Option<Direction>,
    format: Option<Format>,
    printer: &mut Printer,
) -> Result<Summary> {
    let mut transcript = Transcript::new(side, printer.dialect.framing, format);
    read_parts(path, printer, |part, printer| {
        transcript.feed(part, &mut |it| {
            printer.take(it.decoded, (it.direction, it.time))
        });
    })?;
    Ok(transcript.finish(&mut |it| printer.take(it.decoded, (it.direction, it.time))))
}

fn report(summary: &Summary) -> Result {
    for warning in &summary.warnings {
        output::note(format_args!("warning: {warning}"));
    }
    if summary.is_text_without_bytes {
        return Err(
            Failure::input("no frame was found: the input is text, but has no hex bytes")
                .advise("if it is the raw bytes, add --format binary"),
        );
    }
    match (summary.frames, summary.left_out) {
        (0, 0) => output::note(
            "warning: no frame was found\n  help: check the baud rate of the recording; \
             frames of another form need --header, --no-crc or --modbus",
        ),
        (0, others) => output::note(format_args!(
            "warning: no frame was found from this side, and {others} from the other\n  \
             help: leave out --from to see both"
        )),
        _ => {}
    }
    Ok(())
}
