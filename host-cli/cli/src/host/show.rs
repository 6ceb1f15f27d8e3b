//! Answers, events and frames, as text and as JSON.

use serde_json::{Value, json};
use uarttft::{
    Answer, Error, Event, Reply, Version,
    protocol::{Decoded, Direction, Frame, Protocol},
    text::{Dialect, Hex, Reading},
};

/// What the command that begins with `verb` gave back.
pub(super) fn answer(answer: &Answer, verb: &str, dialect: &Dialect) -> String {
    match (
        answer.response.frame(),
        Version::of(answer.response.reply()),
    ) {
        (Some(frame), _) if verb.starts_with("raw") => {
            decoded(Decoded::Frame(frame), Direction::FromScreen, dialect)
        }
        (_, Some(version)) => version.to_string(),
        _ => answer.to_string(),
    }
}

pub(super) fn answer_json(answer: &Answer) -> Value {
    let mut object = json!({ "ok": true, "text": answer.to_string() });
    if let Some(frame) = answer.response.frame() {
        object["hex"] = Hex(frame.bytes()).to_string().into();
    }
    if let Some(Reading::Quantity { unit, .. }) = &answer.reading {
        object["unit"] = unit.as_str().into();
    }
    object["value"] = match (&answer.reading, answer.response.reply()) {
        (Some(read), _) => reading_json(read),
        (_, Reply::Register(value)) => value.into(),
        (_, Reply::FlashCrc { crc, .. }) => crc.into(),
        (_, Reply::Clock(_) | Reply::Flash { .. }) => answer.to_string().into(),
        (_, reply) => match Version::of(reply) {
            Some(version) => version_json(&version),
            None => return object,
        },
    };
    object
}

fn version_json(version: &Version) -> Value {
    let ((year, month, day), module) = (version.built, version.module);
    json!({
        "built": format!("{year:04}-{month:02}-{day:02}"),
        "baud": module.and_then(|module| module.baud_rate()),
        "width": module.map(|module| module.size.width),
        "height": module.map(|module| module.size.height),
    })
}

/// Numbers are always in a list, as a read may give any count of them.
pub(super) fn reading_json(reading: &Reading) -> Value {
    match reading {
        Reading::Numbers(numbers) => numbers
            .iter()
            .map(|&it| serde_json::Number::from_i128(it))
            .collect(),
        Reading::Quantity { number, .. } if number.decimals == 0 => json!([number.stored]),
        Reading::Quantity { number, .. } => json!([number.to_f64()]),
        Reading::Bool(on) => (*on).into(),
        Reading::Text(text) | Reading::Choice(text) => text.as_str().into(),
        other => other.to_string().into(),
    }
}

pub(super) fn error_json(error: &Error) -> Value {
    json!({ "ok": false, "error": error.to_string(), "status": error.status().map(|status| status.code()) })
}

/// An event that tells of a failure.
pub(super) fn trouble(event: &Event) -> String {
    match event {
        Event::GraphicsFailed => {
            format!("{event}: the screen says that its graphics controller did not start")
        }
        _ => event.to_string(),
    }
}

fn crc_complaint(frame: Frame<'_>) -> String {
    let received = frame.received_crc().unwrap_or_default();
    format!(
        "bad CRC {}, should be {}",
        Hex(&received),
        Hex(&frame.expected_crc())
    )
}

/// One line. All but the meaning of a good frame is a comment, so that a host's lines are a script.
pub(super) fn decoded(decoded: Decoded<'_>, direction: Direction, dialect: &Dialect) -> String {
    match decoded {
        Decoded::Frame(frame) => {
            format!(
                "{:<28} # {}",
                dialect.describe(frame, direction),
                Hex(frame.bytes())
            )
        }
        Decoded::Damaged(frame) => {
            format!(
                "# {}: {}  # {}",
                crc_complaint(frame),
                dialect.describe(frame, direction),
                Hex(frame.bytes())
            )
        }
        Decoded::Skipped(bytes)
            if bytes
                .iter()
                .all(|byte| matches!(byte, b' '..=b'~' | b'\r' | b'\n')) =>
        {
            format!("# skipped {}  \"{}\"", Hex(bytes), bytes.escape_ascii())
        }
        Decoded::Skipped(bytes) => format!("# skipped {}", Hex(bytes)),
    }
}

pub(super) fn decoded_json(decoded: Decoded<'_>, direction: Direction, dialect: &Dialect) -> Value {
    let (frame, ok) = match decoded {
        Decoded::Frame(frame) => (frame, true),
        Decoded::Damaged(frame) => (frame, false),
        Decoded::Skipped(bytes) => return json!({ "skipped": Hex(bytes).to_string() }),
    };
    let mut object = json!({
        "hex": Hex(frame.bytes()).to_string(),
        "ok": ok,
        "protocol": protocol(frame.protocol()),
        "text": dialect.describe(frame, direction),
    });
    if !ok {
        object["expected_crc"] = Hex(&frame.expected_crc()).to_string().into();
    }
    object
}

pub(super) fn protocol(protocol: Protocol) -> &'static str {
    match protocol {
        Protocol::Command => "command",
        Protocol::Variable => "variable",
    }
}
