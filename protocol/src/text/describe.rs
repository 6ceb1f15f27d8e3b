//! Frames and replies in words.

use alloc::{
    borrow::Cow,
    format,
    string::{String, ToString},
    vec::Vec,
};
use core::fmt;

use super::{Dialect, Hex, commands, variables};
use crate::{
    Direction, Error, Event, Frame, Opcode, Protocol, Reply,
    variable::{self, Request, code},
};

impl Dialect {
    /// One line that says what a frame means, whatever its CRC.
    ///
    /// For a host's frame that is a command which encodes to the same body.
    pub fn describe(&self, frame: Frame<'_>, direction: Direction) -> String {
        match direction {
            Direction::FromHost => self.describe_request(frame),
            Direction::FromScreen => describe_answer(frame),
        }
    }

    fn describe_request(&self, frame: Frame<'_>) -> String {
        let body = frame.body();
        let reads_back = |line: &String| {
            self.parse_line(line)
                .is_ok_and(|statement| match statement.frames() {
                    [only] => Frame::new(only, self.framing)
                        .is_some_and(|it| (it.body(), it.is_long()) == (body, frame.is_long())),
                    _ => false,
                })
        };
        if frame.protocol() == Protocol::Variable {
            let lines = Request::parse(body)
                .map_or(Vec::new(), |request| variables::descriptions(self, request));
            let raw = || {
                format!(
                    "raw-variable {}{}",
                    if frame.is_long() { "long " } else { "" },
                    Hex(body)
                )
            };
            return lines.into_iter().find(reads_back).unwrap_or_else(raw);
        }
        // An entry with numbers is by far the commonest, and reads back whatever their values.
        let opcode = Opcode(body[0]);
        let is_plain = opcode.body_length() == Some(body.len())
            && opcode
                .row()
                .is_some_and(|row| matches!(row.parameters, [first, ..] if first.name == "entry"));
        commands::describe(self, body)
            .filter(|line| is_plain || reads_back(line))
            .unwrap_or_else(|| match opcode.name() {
                Some(name) => format!("raw {}  # {name}", Hex(body)),
                None => format!("raw {}", Hex(body)),
            })
    }
}

pub(super) fn name(opcode: Opcode) -> Cow<'static, str> {
    opcode
        .name()
        .map_or_else(|| format!("opcode {:02X}", opcode.0).into(), Cow::Borrowed)
}

fn describe_answer(frame: Frame<'_>) -> String {
    let (protocol, body) = (frame.protocol(), frame.body());
    let reply = Reply::parse(protocol, body);
    let outcome = |reply| match reply {
        Ok(Reply::Done) if protocol == Protocol::Variable && body[1..] == [variable::ACK] => {
            "acknowledged".into()
        }
        Ok(reply) => Reply::to_string(&reply),
        Err(Error::Refused(status)) => status.to_string(),
        Err(error) => error.to_string(),
    };
    match (Event::parse(protocol, body), reply) {
        // Without the request, there is no telling these from replies.
        (None | Some(Event::StepFailed { .. } | Event::Other(_)), Some(reply)) => {
            format!("{}: {}", subject(frame), outcome(reply))
        }
        (
            Some(event @ (Event::Slider { percent: 0, .. } | Event::RingSlider { percent: 0, .. })),
            _,
        ) => {
            format!("{event} (or done)")
        }
        (Some(event), _) => event.to_string(),
        (None, None) if body == [0x55] => "busy".into(),
        (None, None) => format!("{}: unknown form {}", subject(frame), Hex(&body[1..])),
    }
}

/// The request that a frame from the screen answers, as far as it says.
fn subject(frame: Frame<'_>) -> Cow<'static, str> {
    let body = frame.body();
    let opcode = Opcode(body[0]);
    match (frame.protocol(), body) {
        (Protocol::Command, [_, tag, _])
            if !matches!(opcode.body_length(), Some(1 | 8)) && opcode != Opcode::READ_REGISTER =>
        {
            format!("{} {tag}", name(opcode)).into()
        }
        (Protocol::Command, _) => name(opcode),
        (_, &[code::READ, high, low, _, _, ..]) => format!("read 0x{high:02X}{low:02X}").into(),
        (_, [code::READ, ..]) => "read".into(),
        (_, [code::WRITE, ..]) => "write".into(),
        (_, [code @ code::FLASH_WRITE..=code::FLASH_CHECK, rest @ ..]) => {
            let name =
                ["flash-write", "flash-read", "flash-check"][usize::from(code - code::FLASH_WRITE)];
            rest.first_chunk().map_or(name.into(), |&at| {
                format!("{name} {:#010X}", u32::from_be_bytes(at)).into()
            })
        }
        _ => format!("command {:02X}", opcode.0).into(),
    }
}

impl fmt::Display for Reply<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Done => f.write_str("done"),
            Self::Unconfirmed => f.write_str("sent"),
            Self::Ready => f.write_str("ready"),
            Self::Busy => f.write_str("busy"),
            Self::Version(version) => {
                write!(
                    f,
                    "built {:04}-{:02}-{:02}",
                    version.year, version.month, version.day
                )
            }
            Self::Clock(time) => time.fmt(f),
            Self::Register(value) => value.fmt(f),
            Self::Words { data, .. } => f.write_str(&variables::numbers(data)),
            Self::Flash { data, .. } | Self::Other(data) => Hex(data).fmt(f),
            Self::FlashCrc { crc, .. } => write!(f, "{crc:#010X}"),
        }
    }
}
