//! Turns the log into lines for the page.

use std::time::Duration;

use serde_json::{Value, json};
use uarttft_protocol::{Decoded, Decoder, Direction, Event, Reply, checksum, text::Hex};

use super::contents::Contents;
use crate::server::log::{Origin, Record};

/// The most lines in one message. Nobody can read more, and a page keeps only so many.
const MAX_LINES: usize = 300;
/// The most characters or bytes of a frame that a line shows.
const MAX_SHOWN: usize = 300;
const IDLE: Duration = Duration::from_millis(Decoder::<256>::IDLE_MS as u64);

/// One direction's bytes that are not yet a line.
struct Side {
    origin: Origin,
    direction: Direction,
    decoder: Decoder,
    /// On a Modbus line, what has come of a frame so far.
    modbus: Vec<u8>,
    /// When its last bytes came, until the silence after them has been acted on.
    heard: Option<Duration>,
}

/// One page's view of the log.
pub(super) struct Traffic {
    /// How far it has read.
    pub(super) offset: u64,
    sides: [Side; 2],
}

impl Traffic {
    pub(super) fn new() -> Self {
        let side = |(origin, direction)| Side {
            origin,
            direction,
            decoder: Decoder::new(direction, None),
            modbus: Vec::new(),
            heard: None,
        };
        Self {
            offset: 0,
            sides: [
                (Origin::Host, Direction::FromHost),
                (Origin::Screen, Direction::FromScreen),
            ]
            .map(side),
        }
    }

    /// Whether there may be more lines once the line has been silent.
    pub(super) fn awaits_silence(&self) -> bool {
        self.sides.iter().any(|side| side.heard.is_some())
    }

    pub(super) fn read(
        &mut self,
        records: &[Record],
        now: Duration,
        contents: &Contents,
    ) -> Vec<Value> {
        let mut lines = Vec::new();
        let mut is_partial = records
            .first()
            .is_some_and(|first| first.offset > self.offset);
        if is_partial {
            *self = Self::new();
        }
        for record in records {
            self.offset = record.end();
            self.sides
                .iter_mut()
                .for_each(|side| side.pass(record.time, contents, &mut lines));
            match self
                .sides
                .iter_mut()
                .find(|side| side.origin == record.origin)
            {
                Some(side) => side.hear(record, contents, &mut lines),
                None => lines.push(line(
                    Origin::Note,
                    record.time,
                    &String::from_utf8_lossy(&record.bytes),
                    &[],
                    true,
                )),
            }
        }
        self.sides
            .iter_mut()
            .for_each(|side| side.pass(now, contents, &mut lines));
        is_partial |= lines.drain(..lines.len().saturating_sub(MAX_LINES)).count() > 0;
        if let Some(first) = records.first().filter(|_| is_partial) {
            lines.insert(
                0,
                line(
                    Origin::Note,
                    first.time,
                    "some traffic is left out here",
                    &[],
                    true,
                ),
            );
        }
        lines
    }
}

impl Side {
    fn hear(&mut self, record: &Record, contents: &Contents, lines: &mut Vec<Value>) {
        self.heard = Some(record.time);
        let is_modbus = contents.is_modbus
            && self.decoder.is_empty()
            && (!self.modbus.is_empty() || record.bytes[0] != 0xAA);
        if !is_modbus {
            return self.decode(&record.bytes, record.time, contents, lines);
        }
        self.modbus.extend(&record.bytes);
        if self.modbus.len() >= 4 && checksum::modbus(&self.modbus) == 0 {
            let frame = std::mem::take(&mut self.modbus);
            let is_exception = frame[1] >= 0x80;
            let text = format!(
                "Modbus unit {}, function {:02X}: {}",
                frame[0],
                frame[1],
                Hex(&frame[2..frame.len() - 2])
            );
            lines.push(line(self.origin, record.time, &text, &frame, !is_exception));
        } else if self.modbus.len() > MAX_SHOWN {
            self.pass(Duration::MAX, contents, lines);
        }
    }

    /// Gives up on an unfinished frame after a silence, as the firmware does.
    fn pass(&mut self, now: Duration, contents: &Contents, lines: &mut Vec<Value>) {
        let Some(heard) = self.heard.take_if(|heard| now > *heard + IDLE) else {
            return;
        };
        self.decoder.idle();
        self.decode(&[], heard, contents, lines);
        if !self.modbus.is_empty() {
            lines.push(line(
                self.origin,
                heard,
                "not a Modbus frame",
                &std::mem::take(&mut self.modbus),
                false,
            ));
        }
    }

    fn decode(
        &mut self,
        mut bytes: &[u8],
        time: Duration,
        contents: &Contents,
        lines: &mut Vec<Value>,
    ) {
        self.decoder
            .set_framing(Some(contents.access().dialect.framing));
        while let Some(decoded) = self.decoder.decode(&mut bytes) {
            let describe = |frame| contents.access().dialect.describe(frame, self.direction);
            let (text, bytes, ok) = match decoded {
                Decoded::Frame(frame) => {
                    let (protocol, body) = (frame.protocol(), frame.body());
                    let is_event = !matches!(
                        Event::parse(protocol, body),
                        None | Some(Event::StepFailed { .. })
                    );
                    let is_refusal =
                        !is_event && matches!(Reply::parse(protocol, body), Some(Err(_)));
                    (
                        describe(frame),
                        frame.bytes(),
                        self.origin == Origin::Host || !is_refusal,
                    )
                }
                Decoded::Damaged(frame) => (
                    format!(
                        "{} (bad CRC; should be {})",
                        describe(frame),
                        Hex(&frame.expected_crc())
                    ),
                    frame.bytes(),
                    false,
                ),
                Decoded::Skipped(bytes) => (
                    format!("outside any frame: {}", bytes.escape_ascii()),
                    bytes,
                    false,
                ),
            };
            lines.push(line(self.origin, time, &text, bytes, ok));
        }
    }
}

fn line(origin: Origin, time: Duration, text: &str, bytes: &[u8], ok: bool) -> Value {
    let from = match origin {
        Origin::Host => "host",
        Origin::Screen => "screen",
        Origin::Note => "note",
    };
    let shortened = |text: &str, most| {
        text.char_indices()
            .nth(most)
            .map_or(text.into(), |(end, _)| format!("{}…", &text[..end]))
    };
    let (text, hex): (String, String) = (
        shortened(text, MAX_SHOWN),
        shortened(&Hex(bytes).to_string(), 3 * MAX_SHOWN),
    );
    json!({ "from": from, "seconds": time.as_secs_f64(), "text": text, "hex": hex, "ok": ok })
}
