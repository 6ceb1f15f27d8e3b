//! Prints what was found in a recording, as text or as JSON.

use std::{
    fmt::Display,
    io::{self, BufWriter, Write},
};

use serde_json::{Value, json};
use uarttft::{
    capture::ModbusFrame,
    protocol::{Decoded, Direction},
    text::{Dialect, Hex},
};

use crate::{failure::Result, host::show, output};

/// How many skipped bytes share a line.
const SKIPPED_PER_LINE: usize = 32;

/// Who sent something, and when by the file's clock.
pub(super) type Stamp = (Direction, Option<f64>);

pub(super) struct Printer {
    out: BufWriter<io::StdoutLock<'static>>,
    json: bool,
    /// Lines begin with the time and the sender. Without those, a host's lines are a script.
    names_sender: bool,
    pub(super) dialect: Dialect,
    /// The first time in the file, from which the others are counted.
    start: Option<f64>,
    /// Skipped bytes that do not yet fill a line.
    skipped: Option<(Vec<u8>, Stamp)>,
    written: io::Result<()>,
}

impl Printer {
    pub(super) fn new(dialect: Dialect, json: bool, names_sender: bool) -> Self {
        Self {
            out: BufWriter::with_capacity(1 << 16, io::stdout().lock()),
            json,
            names_sender,
            dialect,
            start: None,
            skipped: None,
            written: Ok(()),
        }
    }

    pub(super) fn take(&mut self, decoded: Decoded<'_>, stamp: Stamp) {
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

    pub(super) fn take_modbus(&mut self, bytes: &[u8], meaning: ModbusFrame, stamp: Stamp) {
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

    pub(super) fn end_skipped(&mut self) {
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

    pub(super) fn flush(&mut self) -> Result {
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
