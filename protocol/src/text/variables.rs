//! The variable protocol in the text form.

use alloc::{
    format,
    string::{String, ToString},
    vec,
    vec::Vec,
};

use super::{
    Dialect, Hex, Mistake, Statement, Subject, arguments::Arguments, mistake, statement::Format,
    words,
};
use crate::variable::{Channels, MAX_FLASH_DATA, Request, register};

type Parsed = Result<Statement, Mistake>;

fn address(arguments: &mut Arguments<'_>) -> Result<u16, Mistake> {
    arguments.named("ADDRESS", Subject::Variable, u16::MAX)
}

fn check_span(address: u16, words: usize) -> Result<u16, Mistake> {
    let fits = u16::try_from(words)
        .ok()
        .filter(|_| usize::from(address) + words <= 0x1_0000);
    fits.ok_or_else(|| mistake!("{words} words from {address:#06X} run past the last address"))
}

fn store(dialect: &Dialect, address: u16, data: &[u8]) -> Parsed {
    check_span(address, data.len() / 2)?;
    Ok(match Channels::from_mask(address as u8) {
        Some(channels) if address == channels.append_address() => {
            Statement::new(dialect, Request::appends(channels, data))
        }
        _ => Statement::new(dialect, Request::writes(address, data)),
    })
}

fn fetch(dialect: &Dialect, address: u16, words: usize, format: Format) -> Parsed {
    Ok(Statement {
        format,
        ..Statement::new(
            dialect,
            Request::reads(address, check_span(address, words)?),
        )
    })
}

/// One or more integers of `bytes` each. With no `signed`, either reading of the bits will do.
fn integers(
    arguments: &mut Arguments<'_>,
    bytes: usize,
    signed: Option<bool>,
) -> Result<Vec<u8>, Mistake> {
    let half = 1i128 << (8 * bytes - 1);
    let (least, most) = (
        if signed == Some(false) { 0 } else { -half },
        if signed == Some(true) { half } else { 2 * half } - 1,
    );
    let mut data = Vec::new();
    while data.is_empty() || !arguments.is_empty() {
        data.extend_from_slice(
            &arguments.integer("VALUE", least..=most)?.to_be_bytes()[16 - bytes..],
        );
    }
    Ok(data)
}

fn count(arguments: &mut Arguments<'_>, default: u16) -> Result<usize, Mistake> {
    Ok(if arguments.is_empty() {
        default
    } else {
        arguments.integer("COUNT", 1..=u16::MAX)?
    }
    .into())
}

fn typed_address(arguments: &mut Arguments<'_>) -> Result<(Format, u16), Mistake> {
    let name = arguments.word("TYPE")?.to_ascii_lowercase();
    let signed = name.starts_with('i');
    let format = match name.as_str() {
        "u16" | "i16" => Some(Format::Integer { bytes: 2, signed }),
        "u32" | "i32" => Some(Format::Integer { bytes: 4, signed }),
        "u64" | "i64" => Some(Format::Integer { bytes: 8, signed }),
        "text" => None,
        _ => Some(Format::Text(name.parse().map_err(|_| {
            mistake!(
                "TYPE must be u16, i16, u32, i32, u64, i64, text or the name of an encoding, not `{name}`"
            )
        })?)),
    };
    let address = address(arguments)?;
    Ok((
        format.unwrap_or_else(|| Format::Text(arguments.dialect.variable_encoding(address))),
        address,
    ))
}

pub(super) fn write(arguments: &mut Arguments<'_>) -> Parsed {
    store(
        arguments.dialect,
        address(arguments)?,
        &integers(arguments, 2, None)?,
    )
}

pub(super) fn read(arguments: &mut Arguments<'_>) -> Parsed {
    fetch(
        arguments.dialect,
        address(arguments)?,
        count(arguments, 1)?,
        Format::WORD,
    )
}

pub(super) fn set(arguments: &mut Arguments<'_>) -> Parsed {
    let (format, address) = typed_address(arguments)?;
    let data = match format {
        Format::Integer { bytes, signed } => integers(arguments, bytes, Some(signed))?,
        Format::Text(encoding) if !arguments.is_empty() => {
            arguments
                .dialect
                .encode_variable(address, &arguments.rest(), encoding)?
        }
        _ => return Err(mistake!("the text is missing; \"\" is an empty one")),
    };
    store(arguments.dialect, address, &data)
}

pub(super) fn get(arguments: &mut Arguments<'_>) -> Parsed {
    let (format, address) = typed_address(arguments)?;
    let words = match format {
        Format::Integer { bytes, .. } => count(arguments, 1)? * bytes / 2,
        _ => count(
            arguments,
            arguments.dialect.variable_words(address).unwrap_or(32),
        )?,
    };
    fetch(arguments.dialect, address, words, format)
}

fn at(arguments: &Arguments<'_>, register: u16) -> u16 {
    arguments.dialect.register_base.wrapping_add(register)
}

pub(super) fn put(arguments: &Arguments<'_>, register: u16, value: u16) -> Parsed {
    store(
        arguments.dialect,
        at(arguments, register),
        &value.to_be_bytes(),
    )
}

/// Writes a register, or with no value reads it.
pub(super) fn setting(arguments: &mut Arguments<'_>, register: u16, most: u16) -> Parsed {
    let value = match register {
        _ if arguments.is_empty() => {
            return fetch(arguments.dialect, at(arguments, register), 1, Format::WORD);
        }
        register::PAGE => arguments.named("PAGE", Subject::Page, most)?,
        _ => arguments.integer("the value", 0..=most)?,
    };
    put(arguments, register, value)
}

pub(super) fn play(arguments: &mut Arguments<'_>) -> Parsed {
    let sound = arguments.integer("SOUND", 0..=register::SOUND_LOOP - 1)?;
    let repeat = if arguments.keyword("loop") {
        register::SOUND_LOOP
    } else {
        0
    };
    put(arguments, register::SOUND, sound | repeat)
}

pub(super) fn time(arguments: &mut Arguments<'_>) -> Parsed {
    let address = at(arguments, register::CLOCK);
    if arguments.is_empty() {
        return fetch(arguments.dialect, address, 6, Format::Time);
    }
    store(
        arguments.dialect,
        address,
        &register::clock_words(arguments.time()?),
    )
}

fn channels(arguments: &mut Arguments<'_>) -> Result<Channels, Mistake> {
    let word = arguments.word("CHANNELS")?;
    let bit = |channel: &str| {
        channel
            .parse()
            .ok()
            .and_then(|channel| 1u8.checked_shl(channel))
    };
    let mask = if word == "all" {
        Some(0xFF)
    } else {
        word.split(',')
            .try_fold(0, |mask, channel| Some(mask | bit(channel)?))
    };
    mask.and_then(Channels::from_mask).ok_or_else(|| {
        mistake!("CHANNELS must be `all`, or numbers from 0 to 7 joined by commas, not `{word}`")
    })
}

pub(super) fn curve(arguments: &mut Arguments<'_>) -> Parsed {
    let channels = channels(arguments)?;
    Ok(Statement::new(
        arguments.dialect,
        Request::appends(channels, &integers(arguments, 2, None)?),
    ))
}

pub(super) fn clear_curve(arguments: &mut Arguments<'_>) -> Parsed {
    Ok(Statement::new(
        arguments.dialect,
        [Request::Write {
            address: channels(arguments)?.clear_address(),
            data: &[],
        }],
    ))
}

fn flash_address(arguments: &mut Arguments<'_>) -> Result<u32, Mistake> {
    arguments.integer("ADDRESS", 0..=u32::MAX)
}

pub(super) fn flash_write(arguments: &mut Arguments<'_>) -> Parsed {
    let (address, data) = (
        flash_address(arguments)?,
        words::parse_hex(&arguments.rest())?,
    );
    if !(1..=MAX_FLASH_DATA).contains(&data.len()) {
        return Err(mistake!(
            "a flash write holds 1 to {MAX_FLASH_DATA} bytes, not {}",
            data.len()
        ));
    }
    Ok(Statement::new(
        arguments.dialect,
        [Request::FlashWrite {
            address,
            data: &data,
        }],
    ))
}

pub(super) fn flash_read(arguments: &mut Arguments<'_>) -> Parsed {
    let (address, length) = (
        flash_address(arguments)?,
        arguments.integer("LENGTH", 1..=MAX_FLASH_DATA as u16)?,
    );
    Ok(Statement::new(
        arguments.dialect,
        [Request::FlashRead { address, length }],
    ))
}

pub(super) fn flash_check(arguments: &mut Arguments<'_>) -> Parsed {
    let (address, length) = (
        flash_address(arguments)?,
        arguments.integer("LENGTH", 1..=u32::MAX)?,
    );
    Ok(Statement::new(
        arguments.dialect,
        [Request::FlashCheck { address, length }],
    ))
}

pub(super) fn raw(arguments: &mut Arguments<'_>) -> Parsed {
    let long = arguments.keyword("long");
    let body = words::parse_hex(&arguments.rest())?;
    if !(1..=MAX_FLASH_DATA + 5).contains(&body.len()) {
        return Err(mistake!(
            "a body holds 1 to {} bytes, not {}",
            MAX_FLASH_DATA + 5,
            body.len()
        ));
    }
    let mut frame = Vec::new();
    arguments
        .dialect
        .framing
        .write_parts(&[&body], long, &mut |part| frame.extend_from_slice(part));
    Ok(Statement::from_frames(vec![frame]))
}

/// Words as numbers, with a space between them.
pub(super) fn numbers(data: &[u8]) -> String {
    Format::WORD
        .read(data)
        .map(|numbers| numbers.to_string())
        .unwrap_or_default()
}

/// Ways to write a request, the most telling first. The caller takes the first that reads back.
pub(super) fn descriptions(dialect: &Dialect, request: Request<'_>) -> Vec<String> {
    let register = |address: u16| match address.wrapping_sub(dialect.register_base) {
        register::PAGE => Some("page"),
        register::BACKLIGHT => Some("brightness"),
        register::CLOCK => Some("time"),
        register::SOUND => Some("play"),
        register::VOLUME => Some("volume"),
        register::BOOTLOADER => Some("bootloader"),
        register::LANGUAGE => Some("language"),
        _ => None,
    };
    let (named, plain) = match request {
        Request::Write { address, data } => {
            let channels = || {
                (0..8)
                    .filter(|bit| address >> bit & 1 == 1)
                    .map(|bit| bit.to_string())
                    .collect::<Vec<_>>()
                    .join(",")
            };
            let named = match (register(address), address & 0xFF00) {
                (Some("time"), _) => register::clock_time(data).map(|time| format!("time {time}")),
                (Some("bootloader"), _) => Some("bootloader".into()),
                (Some(name), _) => Some(format!("{name} {}", numbers(data))),
                (_, register::CURVE_APPEND) => {
                    Some(format!("curve {} {}", channels(), numbers(data)))
                }
                (_, register::CURVE_CLEAR) => Some(format!("clear-curve {}", channels())),
                _ => None,
            };
            (named, format!("write {address:#06X} {}", numbers(data)))
        }
        Request::Read { address, words } => (
            register(address).map(String::from),
            format!("read {address:#06X} {words}"),
        ),
        Request::FlashWrite { address, data } => {
            (None, format!("flash-write {address:#010X} {}", Hex(data)))
        }
        Request::FlashRead { address, length } => {
            (None, format!("flash-read {address:#010X} {length}"))
        }
        Request::FlashCheck { address, length } => {
            (None, format!("flash-check {address:#010X} {length}"))
        }
    };
    named.into_iter().chain([plain]).collect()
}
