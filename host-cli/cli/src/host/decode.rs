//! `decode`.

use std::{
    fmt::Display,
    io::{self, BufWriter, Read, Write},
    path::{Path, PathBuf},
};

use serde_json::{Value, json};
use uarttft::{
    capture::{Chunk, Format, Modbus, ModbusFrame, Reader, Summary, Transcript},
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
    let mut printer = Printer {
        out: BufWriter::with_capacity(1 << 16, io::stdout().lock()),
        json: options.json,
        names_sender: side.is_none(),
        dialect: options.settings()?.dialect(),
        start: None,
        skipped: None,
        written: Ok(()),
    };
    let summary = if arguments.modbus {
        decode_modbus(path, side, format, &mut printer)?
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

fn decode_modbus(
    path: &Path,
    side: Option<Direction>,
    format: Option<Format>,
    printer: &mut Printer,
) -> Result<Summary> {
    let mut reader = Reader::new(printer.dialect.framing, format);
    let mut turns = ModbusTurns {
        side,
        turn: None,
        frames: 0,
        lacks_marks: false,
    };
    read_parts(path, printer, |part, printer| {
        reader.feed(part, &mut |chunk| turns.feed(chunk, printer));
    })?;
    let mut summary = reader.finish(&mut |chunk| turns.feed(chunk, printer));
    turns.decode(None, printer);
    if turns.lacks_marks {
        return Err(
            Failure::input("the recording does not say who sent these Modbus frames")
                .advise("add --from host or --from screen"),
        );
    }
    summary.frames = turns.frames;
    Ok(summary)
}

/// On Modbus the two sides take turns, so a frame ends at the latest when the other side sends.
struct ModbusTurns {
    side: Option<Direction>,
    turn: Option<(Modbus, Stamp)>,
    frames: u64,
    lacks_marks: bool,
}

impl ModbusTurns {
    fn feed(&mut self, chunk: Chunk<'_>, printer: &mut Printer) {
        let Some(sender) = chunk.origin.direction.or(self.side) else {
            self.lacks_marks = true;
            return;
        };
        if self
            .turn
            .as_ref()
            .is_none_or(|(_, (last, _))| *last != sender)
        {
            self.decode(None, printer);
            let is_wanted = self.side.is_none_or(|side| side == sender);
            self.turn = is_wanted.then(|| (Modbus::new(sender), (sender, chunk.time)));
        }
        self.decode(Some(chunk.bytes), printer);
    }

    /// `None` ends the turn.
    fn decode(&mut self, bytes: Option<&[u8]>, printer: &mut Printer) {
        let Some((modbus, stamp)) = &mut self.turn else {
            return;
        };
        modbus.feed(bytes, &mut |bytes, meaning| match meaning {
            Some(meaning) => {
                self.frames += 1;
                printer.take_modbus(bytes, meaning, *stamp);
                // Only the time at which the turn began is known.
                stamp.1 = None;
            }
            None => printer.take(Decoded::Skipped(bytes), *stamp),
        });
    }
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

/// Who sent something, and when by the file's clock.
type Stamp = (Direction, Option<f64>);

struct Printer {
    out: BufWriter<io::StdoutLock<'static>>,
    json: bool,
    /// Lines begin with the time and the sender. Without those, a host's lines are a script.
    names_sender: bool,
    dialect: Dialect,
    /// The first time in the file, from which the others are counted.
    start: Option<f64>,
    /// Skipped bytes that do not yet fill a line.
    skipped: Option<(Vec<u8>, Stamp)>,
    written: io::Result<()>,
}

impl Printer {
    fn take(&mut self, decoded: Decoded<'_>, stamp: Stamp) {
        let Decoded::Skipped(bytes) = decoded else {
            self.end_skipped();
            return self.print(decoded, stamp);
        };
        if self
            .skipped
            .as_ref()
            .is_some_and(|(_, (sender, _))| *sender != stamp.0)
        {
            self.end_skipped();
        }
        for &byte in bytes {
            let (line, _) = self.skipped.get_or_insert((Vec::new(), stamp));
            line.push(byte);
            if line.len() == SKIPPED_PER_LINE {
                self.end_skipped();
            }
        }
    }

    fn take_modbus(&mut self, bytes: &[u8], meaning: ModbusFrame, stamp: Stamp) {
        self.end_skipped();
        let ModbusFrame {
            text, expected_crc, ..
        } = meaning;
        let hex = Hex(bytes).to_string();
        if self.json {
            let mut object = json!({ "hex": hex, "ok": expected_crc.is_none(), "protocol": "modbus", "text": text });
            if let Some(expected) = expected_crc {
                object["expected_crc"] = Hex(&expected).to_string().into();
            }
            self.write_json(object, stamp);
        } else if let Some(expected) = expected_crc {
            let (received, expected) = (Hex(&bytes[bytes.len() - 2..]), Hex(&expected));
            self.write_text(
                format!("# bad CRC {received}, should be {expected}: {text}  # {hex}"),
                stamp,
            );
        } else {
            self.write_text(format!("{text:<28} # {hex}"), stamp);
        }
    }

    fn end_skipped(&mut self) {
        if let Some((bytes, stamp)) = self.skipped.take() {
            self.print(Decoded::Skipped(&bytes), stamp);
        }
    }

    fn print(&mut self, decoded: Decoded<'_>, stamp: Stamp) {
        if self.json {
            self.write_json(show::decoded_json(decoded, stamp.0, &self.dialect), stamp);
        } else {
            self.write_text(show::decoded(decoded, stamp.0, &self.dialect), stamp);
        }
    }

    fn write_json(&mut self, mut object: Value, (sender, time): Stamp) {
        object["from"] = name_of(sender).into();
        if let Some(seconds) = self.elapsed(time) {
            object["time"] = seconds.into();
        }
        self.write(object);
    }

    fn write_text(&mut self, line: String, (sender, time): Stamp) {
        let sender = name_of(sender);
        match self.elapsed(time) {
            _ if !self.names_sender => self.write(line),
            Some(seconds) => self.write(format_args!("{seconds:9.3}  {sender:6}  {line}")),
            None => self.write(format_args!("{sender:6}  {line}")),
        }
    }

    /// Seconds since the first line, to the microsecond.
    fn elapsed(&mut self, time: Option<f64>) -> Option<f64> {
        let seconds = time? - *self.start.get_or_insert(time?);
        Some((seconds * 1e6).round() / 1e6)
    }

    fn write(&mut self, line: impl Display) {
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

fn name_of(sender: Direction) -> &'static str {
    match sender {
        Direction::FromHost => "host",
        Direction::FromScreen => "screen",
    }
}
