//! The command protocol in the text form, driven by the opcode table.

use alloc::{
    borrow::Cow,
    format,
    string::{String, ToString},
    vec,
};

use super::{Dialect, Statement, Subject, TextError, arguments::Arguments, error, words};
use crate::{
    Command, DateTime, Opcode,
    command::{
        MAX_FRAME, OVERHEAD,
        field::Kind,
        row::{Parameter, Row},
    },
};

pub(super) fn parse(row: &Row, arguments: &mut Arguments<'_>) -> Result<Statement, TextError> {
    let mut body = vec![row.opcode.0];
    for (index, &Parameter { name, kind }) in row.parameters.iter().enumerate() {
        let what = name.to_ascii_uppercase();
        match kind {
            Kind::Byte if index == 0 => body.push(first_byte(row.opcode, name, arguments)?),
            Kind::Byte => body.push(arguments.integer(&what, 0..=u8::MAX)?),
            Kind::Word if name == "picture" => {
                body.extend(
                    arguments
                        .named(&what, Subject::Image, u16::MAX)?
                        .to_be_bytes(),
                );
            }
            Kind::Word => body.extend(arguments.integer(&what, 0..=u16::MAX)?.to_be_bytes()),
            Kind::Point => {
                for axis in ["X", "Y"] {
                    body.extend(arguments.integer(axis, 0..=u16::MAX)?.to_be_bytes());
                }
            }
            Kind::Time => {
                let time = arguments.time()?;
                body.extend(time.to_bytes().into_iter().chain([time.weekday()]));
            }
            Kind::Text if arguments.is_empty() => {
                return Err(error!("{what} is missing; \"\" is an empty one"));
            }
            Kind::Text => body.extend(arguments.dialect.encode_field(
                row.opcode,
                body[1],
                &arguments.rest(),
            )?),
        }
    }
    Ok(Statement::new(
        arguments.dialect.framing,
        [Command::Raw(&body)],
    ))
}

fn first_byte(opcode: Opcode, name: &str, arguments: &mut Arguments<'_>) -> Result<u8, TextError> {
    let what = name.to_ascii_uppercase();
    match name {
        "on" | "show" | "mode" if arguments.keyword("off") => Ok(0),
        "on" | "show" | "mode" if arguments.keyword("on") => Ok(1),
        "on" | "show" => arguments.integer(&what, 0..=1),
        "level" => arguments.integer(&what, 0..=15),
        "kind" => match arguments.peek().and_then(Opcode::from_name) {
            Some(kind) => arguments.word(&what).map(|_| kind.0),
            None => arguments.integer(&what, 0..=u8::MAX),
        },
        "entry" | "sound" | "shape" => arguments
            .named(&what, Subject::Entry(opcode), 255)
            .map(|number| number as u8),
        _ => arguments.integer(&what, 0..=u8::MAX),
    }
}

pub(super) fn raw(arguments: &mut Arguments<'_>) -> Result<Statement, TextError> {
    let body = words::parse_hex(&arguments.rest())?;
    match body.len() {
        0 => Err(error!("the body is missing")),
        _ if body[0] == crate::command::START && body.ends_with(&crate::command::END_MARK) => Err(
            error!("this is a whole frame: leave out the AA, the CRC and the end mark"),
        ),
        length if length + OVERHEAD > MAX_FRAME => Err(error!(
            "the body is too long: {length} bytes, and a frame holds {}",
            MAX_FRAME - OVERHEAD
        )),
        _ => Ok(Statement::new(
            arguments.dialect.framing,
            [Command::Raw(&body)],
        )),
    }
}

/// The command's word, or its code if it has none.
pub(super) fn name(opcode: Opcode) -> Cow<'static, str> {
    opcode
        .name()
        .map_or_else(|| format!("opcode {:02X}", opcode.0).into(), Cow::Borrowed)
}

/// A body as its row would have it. The caller checks that this reads back as the same bytes.
pub(super) fn describe(dialect: &Dialect, body: &[u8]) -> Option<String> {
    let (&code, mut rest) = body.split_first()?;
    let row = Opcode(code).row()?;
    let mut text = String::from(row.name);
    for Parameter { name, kind } in row.parameters {
        let size = if *kind == Kind::Text {
            rest.len()
        } else {
            kind.size().into()
        };
        let word = |high, low| u16::from_be_bytes([high, low]);
        let shown = match (kind, rest.split_off(..size)?) {
            (Kind::Text, bytes) => {
                words::quote(&dialect.field_encoding(row.opcode, body[1]).decode(bytes))
            }
            (Kind::Byte, &[byte]) if *name == "kind" => Opcode(byte).name()?.into(),
            (Kind::Byte, &[byte]) => byte.to_string(),
            (Kind::Word, &[high, low]) => word(high, low).to_string(),
            (Kind::Point, &[a, b, c, d]) => format!("{} {}", word(a, b), word(c, d)),
            (_, time) => DateTime::from_bytes(*time.first_chunk()?).to_string(),
        };
        text.extend([" ", &shown]);
    }
    Some(text)
}
