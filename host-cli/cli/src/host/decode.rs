//! `decode`.

use std::{
    io::{self, BufWriter, Read, Write},
    path::{Path, PathBuf},
};

use uarttft::{
    capture::{Capture, Format},
    protocol::{Decoded, Direction},
    text::Dialect,
};

use super::show;
use crate::{
    failure::{Failure, Result},
    options::Options,
    output,
};

/// How many skipped bytes share a line.
const SKIPPED_PER_LINE: usize = 32;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Who sent the bytes
    #[arg(long, value_parser = ["host", "screen"])]
    from: String,
    /// How the file holds them [default: told from its content]
    #[arg(long, value_parser = ["hex", "binary"])]
    format: Option<String>,
    /// The recording [default: standard input]
    file: Option<PathBuf>,
}

/// A file, or standard input for `-`.
pub(super) fn open(path: &Path) -> Result<Box<dyn Read>> {
    if path == "-" {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(std::fs::File::open(path).map_err(|error| Failure::file(path, error))?))
}

pub(super) fn run(arguments: &Arguments, options: &Options) -> Result {
    let path = arguments.file.as_deref().unwrap_or("-".as_ref());
    let mut input = open(path)?;
    let dialect = options.settings()?.dialect();
    let direction = if arguments.from == "host" { Direction::FromHost } else { Direction::FromScreen };
    let format =
        arguments.format.as_deref().map(|name| if name == "hex" { Format::Hex } else { Format::Binary });
    let mut capture = Capture::new(direction, dialect.framing, format);
    let out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let mut printer =
        Printer { out, json: options.json, direction, dialect, skipped: Vec::new(), written: Ok(()) };
    let mut buffer = vec![0; 1 << 16];
    loop {
        match input.read(&mut buffer) {
            Ok(0) => break,
            Ok(count) => capture.feed(&buffer[..count], &mut |decoded| printer.take(decoded)),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(Failure::file(path, error)),
        }
        printer.flush()?;
    }
    let readable = capture.finish(&mut |decoded| printer.take(decoded));
    printer.end_skipped();
    printer.flush()?;
    let no_hex = || {
        Failure::input("the input is text, but has no hex bytes")
            .advise("if it is the raw bytes, add --format binary")
    };
    readable.then_some(()).ok_or_else(no_hex)
}

struct Printer {
    out: BufWriter<io::StdoutLock<'static>>,
    json: bool,
    direction: Direction,
    dialect: Dialect,
    skipped: Vec<u8>,
    written: io::Result<()>,
}

impl Printer {
    fn take(&mut self, decoded: Decoded<'_>) {
        let Decoded::Skipped(bytes) = decoded else {
            self.end_skipped();
            return self.print(decoded);
        };
        for &byte in bytes {
            self.skipped.push(byte);
            if self.skipped.len() == SKIPPED_PER_LINE {
                self.end_skipped();
            }
        }
    }

    fn end_skipped(&mut self) {
        if !self.skipped.is_empty() {
            let skipped = std::mem::take(&mut self.skipped);
            self.print(Decoded::Skipped(&skipped));
        }
    }

    fn print(&mut self, decoded: Decoded<'_>) {
        self.written = match self.written {
            Err(_) => return,
            Ok(()) if self.json => {
                writeln!(self.out, "{}", show::decoded_json(decoded, self.direction, &self.dialect))
            }
            Ok(()) => writeln!(self.out, "{}", show::decoded(decoded, self.direction, &self.dialect)),
        };
    }

    fn flush(&mut self) -> Result {
        std::mem::replace(&mut self.written, Ok(()))
            .and_then(|()| self.out.flush())
            .map_err(output::write_failure)
    }
}
