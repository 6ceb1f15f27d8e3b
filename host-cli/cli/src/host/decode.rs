//! `decode`.

use std::{
    io::{self, BufWriter, Read, Write},
    path::{Path, PathBuf},
};

use serde_json::json;
use uarttft::{
    capture::{Capture, Format, Modbus, ModbusFrame},
    protocol::{Decoded, Direction},
    text::{Dialect, Hex},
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
    /// The frames are Modbus RTU
    #[arg(long)]
    modbus: bool,
    /// The recording [default: standard input]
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
    let mut input = open(path)?;
    let dialect = options.settings()?.dialect();
    let direction = if arguments.from == "host" {
        Direction::FromHost
    } else {
        Direction::FromScreen
    };
    let format = arguments.format.as_deref().map(|name| {
        if name == "hex" {
            Format::Hex
        } else {
            Format::Binary
        }
    });
    let mut capture = Capture::new(direction, dialect.framing, format);
    let out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let mut printer = Printer {
        out,
        json: options.json,
        direction,
        dialect,
        skipped: Vec::new(),
        written: Ok(()),
    };
    let mut modbus = arguments.modbus.then(|| Modbus::new(direction));
    let mut buffer = vec![0; 1 << 16];
    loop {
        match input.read(&mut buffer) {
            Ok(0) => break,
            Ok(count) => capture.feed(&buffer[..count], &mut |decoded| {
                printer.route(decoded, &mut modbus)
            }),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(Failure::file(path, error)),
        }
        printer.flush()?;
    }
    let readable = capture.finish(&mut |decoded| printer.route(decoded, &mut modbus));
    if let Some(modbus) = &mut modbus {
        modbus.feed(None, &mut |bytes, meaning| {
            printer.take_modbus(bytes, meaning)
        });
    }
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
    fn route(&mut self, decoded: Decoded<'_>, modbus: &mut Option<Modbus>) {
        match modbus {
            Some(modbus) => modbus.feed(Some(decoded.bytes()), &mut |bytes, meaning| {
                self.take_modbus(bytes, meaning)
            }),
            None => self.take(decoded),
        }
    }

    fn take_modbus(&mut self, bytes: &[u8], meaning: Option<ModbusFrame>) {
        let Some(ModbusFrame {
            text, expected_crc, ..
        }) = meaning
        else {
            return self.take(Decoded::Skipped(bytes));
        };
        self.end_skipped();
        let hex = Hex(bytes).to_string();
        let mut object =
            json!({ "hex": hex, "ok": expected_crc.is_none(), "protocol": "modbus", "text": text });
        let line = match expected_crc {
            Some(expected) => {
                object["expected_crc"] = Hex(&expected).to_string().into();
                format!(
                    "# bad CRC {}, should be {}: {text}  # {hex}",
                    Hex(&bytes[bytes.len() - 2..]),
                    Hex(&expected)
                )
            }
            None => format!("{text:<28} # {hex}"),
        };
        if self.json {
            self.write(object)
        } else {
            self.write(line)
        }
    }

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
        if self.json {
            self.write(show::decoded_json(decoded, self.direction, &self.dialect));
        } else {
            self.write(show::decoded(decoded, self.direction, &self.dialect));
        }
    }

    fn write(&mut self, line: impl std::fmt::Display) {
        if self.written.is_ok() {
            self.written = writeln!(self.out, "{line}");
        }
    }

    fn flush(&mut self) -> Result {
        std::mem::replace(&mut self.written, Ok(()))
            .and_then(|()| self.out.flush())
            .map_err(output::write_failure)
    }
}
