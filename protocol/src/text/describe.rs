//! Frames and replies in words.

use alloc::{
    borrow::Cow,
    format,
    string::{String, ToString},
    vec,
    vec::Vec,
};
use core::fmt;

use super::{Dialect, Hex, Kind, Subject, commands, statement::numbers};
use crate::{
    Direction, Error, Event, Frame, Opcode, Protocol, Reply,
    variable::{self, Request, code, register},
};

impl Dialect {
    /// One line that says what a frame means, whatever its CRC.
    ///
    /// For a host's frame that is a command which encodes to the same body.
    pub fn describe(&self, frame: Frame<'_>, direction: Direction) -> String {
        match direction {
            Direction::FromHost => describe_request(self, frame),
            Direction::FromScreen => describe_answer(self, frame),
        }
    }
}

fn describe_request(dialect: &Dialect, frame: Frame<'_>) -> String {
    let body = frame.body();
    // Only the first frame is compared, since `set` also writes the words that follow a variable.
    let reads_back = |line: &String| {
        let is_same = |bytes: &Vec<u8>| {
            Frame::new(bytes, dialect.framing)
                .is_some_and(|it| (it.body(), it.is_long()) == (body, frame.is_long()))
        };
        let statement = dialect.parse_line(line);
        statement.is_ok_and(|statement| statement.frames().first().is_some_and(is_same))
    };
    if frame.protocol() == Protocol::Variable {
        let lines = Request::parse(body).map_or(Vec::new(), |it| spellings(dialect, it));
        let long = if frame.is_long() { "long " } else { "" };
        let raw = || format!("raw-variable {long}{}", Hex(body));
        return lines.into_iter().find(reads_back).unwrap_or_else(raw);
    }
    // An entry with numbers is by far the commonest, and reads back whatever their values.
    let opcode = Opcode(body[0]);
    let is_plain = opcode.body_length() == Some(body.len())
        && opcode
            .row()
            .is_some_and(|row| matches!(row.parameters, [first, ..] if first.name == "entry"));
    commands::describe(dialect, body)
        .filter(|line| is_plain || reads_back(line))
        .unwrap_or_else(|| match opcode.name() {
            Some(name) => format!("raw {}  # {name}", Hex(body)),
            None => format!("raw {}", Hex(body)),
        })
}

/// Ways to write a request, the most telling first. The caller takes the first that reads back.
fn spellings(dialect: &Dialect, request: Request<'_>) -> Vec<String> {
    match request {
        Request::Write { address, data } => {
            let plain = format!("write {address:#06X} {}", numbers(data));
            let Some(values) = values_at(dialect, address, data) else {
                let special = special_write(dialect, address, data);
                return special.into_iter().chain([plain]).collect();
            };
            // A value that `set` would refuse, or write otherwise, is still named.
            vec![format!("set {values}"), format!("{plain}  # {values}")]
        }
        Request::Read { address, words } => {
            let named = match dialect.variable_at(address) {
                Some(variable) => Some(format!("get {}", variable.label())),
                None => register_verb(dialect, address).map(String::from),
            };
            let plain = format!("read {address:#06X} {words}");
            named.into_iter().chain([plain]).collect()
        }
        Request::FlashWrite { address, data } => {
            vec![format!("flash-write {address:#010X} {}", Hex(data))]
        }
        Request::FlashRead { address, length } => {
            vec![format!("flash-read {address:#010X} {length}")]
        }
        Request::FlashCheck { address, length } => {
            vec![format!("flash-check {address:#010X} {length}")]
        }
    }
}

/// `power 7.4 kW` for each of the project's variables that a run of words holds.
fn values_at(dialect: &Dialect, mut address: u16, mut data: &[u8]) -> Option<String> {
    let mut values = Vec::new();
    while let Some(variable) = dialect.variable_at(address) {
        let (own, rest) = data.split_at(data.len().min(2 * usize::from(variable.words)));
        let Some(value) = variable.read(own).filter(|_| !own.is_empty()) else {
            break;
        };
        values.push(format!("{} {value}", variable.label()));
        (address, data) = (address.wrapping_add(variable.words), rest);
    }
    (!values.is_empty()).then(|| values.join(", "))
}

fn register_verb(dialect: &Dialect, address: u16) -> Option<&'static str> {
    Some(match address.wrapping_sub(dialect.register_base) {
        register::PAGE => "page",
        register::BACKLIGHT => "brightness",
        register::CLOCK => "time",
        register::SOUND => "play",
        register::VOLUME => "volume",
        register::LANGUAGE => "language",
        _ => return None,
    })
}

/// A write to a register or to the curves, as the verb that is made for it.
fn special_write(dialect: &Dialect, address: u16, data: &[u8]) -> Option<String> {
    let channels = || {
        let bits = (0..8).filter(|bit| address >> bit & 1 == 1);
        bits.map(|bit| bit.to_string())
            .collect::<Vec<_>>()
            .join(",")
    };
    match address & 0xFF00 {
        register::CURVE_APPEND => return Some(format!("curve {} {}", channels(), numbers(data))),
        register::CURVE_CLEAR => return Some(format!("clear-curve {}", channels())),
        _ => {}
    }
    let word = u16::from_be_bytes(*data.first_chunk()?);
    let value = match address.wrapping_sub(dialect.register_base) {
        register::BOOTLOADER => return Some("bootloader".into()),
        register::VIRTUAL_KEY => return popup_line(dialect, word),
        register::CLOCK => register::clock_time(data)?.to_string(),
        register::PAGE => dialect.name_of(Subject::Page, word),
        register::LANGUAGE => dialect.name_of(Subject::Language, word),
        register::SOUND => dialect.name_of(Subject::Sound, word),
        _ => word.to_string(),
    };
    Some(format!("{} {value}", register_verb(dialect, address)?))
}

fn popup_line(dialect: &Dialect, code: u16) -> Option<String> {
    let popups = dialect.popups();
    match popups
        .iter()
        .find(|popup| popup.open == code || popup.close == Some(code))?
    {
        popup if popup.open == code => Some(format!("popup {}", popup.name)),
        _ if popups.iter().all(|popup| popup.close == Some(code)) => Some("close-popup".into()),
        popup => Some(format!("close-popup {}", popup.name)),
    }
}

/// The reply to a read, if it holds exactly one variable of the project.
fn named_reply(dialect: &Dialect, address: u16, data: &[u8]) -> Option<String> {
    let register = || {
        let variable = dialect.named_register(register_verb(dialect, address)?)?;
        (variable.kind != Kind::Words).then_some(variable)
    };
    let variable = dialect.variable_at(address).or_else(register)?;
    Some(format!(
        "get {}: {}",
        variable.label(),
        variable.read(data)?
    ))
}

fn describe_answer(dialect: &Dialect, frame: Frame<'_>) -> String {
    let (protocol, body) = (frame.protocol(), frame.body());
    let reply = Reply::parse(protocol, body);
    if let Some(Ok(Reply::Words { address, data })) = reply
        && let Some(line) = named_reply(dialect, address, data)
    {
        return line;
    }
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
        (Some(event), _) => dialect.describe_event(&event),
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
            format!("{} {tag}", commands::name(opcode)).into()
        }
        (Protocol::Command, _) => commands::name(opcode),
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
            Self::Words { data, .. } => f.write_str(&numbers(data)),
            Self::Flash { data, .. } | Self::Other(data) => Hex(data).fmt(f),
            Self::FlashCrc { crc, .. } => write!(f, "{crc:#010X}"),
        }
    }
}
