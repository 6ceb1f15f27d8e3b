//! The system registers and the curves in the text form.

use alloc::vec::Vec;

use super::{
    Statement, Subject, TextError,
    access::{fetch, integers, store},
    arguments::{Arguments, Parsed},
    error, integer,
    statement::Format,
};
use crate::variable::{Channels, Request, register};

pub(super) fn put(arguments: &Arguments<'_>, register: u16, value: u16) -> Parsed {
    let dialect = arguments.dialect;
    store(dialect, dialect.register(register), &value.to_be_bytes())
}

/// Writes a register, or with no value reads it.
pub(super) fn setting(arguments: &mut Arguments<'_>, register: u16, most: u16) -> Parsed {
    let dialect = arguments.dialect;
    let value = match register {
        _ if arguments.is_empty() => {
            return fetch(dialect, dialect.register(register), 1, Format::WORD);
        }
        register::PAGE => arguments.named("PAGE", Subject::Page, most)?,
        register::LANGUAGE => arguments.named("LANGUAGE", Subject::Language, most)?,
        _ => arguments.integer("the value", 0..=most)?,
    };
    put(arguments, register, value)
}

pub(super) fn popup(arguments: &mut Arguments<'_>) -> Parsed {
    let code = arguments.named("POPUP", Subject::Popup, u16::MAX)?;
    put(arguments, register::VIRTUAL_KEY, code)
}

pub(super) fn close_popup(arguments: &mut Arguments<'_>) -> Parsed {
    // A number is the code itself.
    if arguments.peek().is_some_and(|word| integer(word).is_some()) {
        return popup(arguments);
    }
    let named = (!arguments.is_empty())
        .then(|| arguments.named("POPUP", Subject::Popup, u16::MAX))
        .transpose()?;
    let popups = arguments.dialect.popups().iter();
    let meant = popups.filter(|popup| named.is_none_or(|code| code == popup.open));
    let mut codes: Vec<u16> = meant.filter_map(|popup| popup.close).collect();
    codes.dedup();
    match codes[..] {
        [code] => put(arguments, register::VIRTUAL_KEY, code),
        [] => Err(error!(
            "no pop-up that a host can close is known; `page` replaces any pop-up with a page"
        )),
        _ => Err(error!("POPUP is missing")),
    }
}

pub(super) fn play(arguments: &mut Arguments<'_>) -> Parsed {
    let sound = arguments.named("SOUND", Subject::Sound, register::SOUND_LOOP - 1)?;
    let repeat = if arguments.keyword("loop") {
        register::SOUND_LOOP
    } else {
        0
    };
    put(arguments, register::SOUND, sound | repeat)
}

pub(super) fn time(arguments: &mut Arguments<'_>) -> Parsed {
    let dialect = arguments.dialect;
    let address = dialect.register(register::CLOCK);
    if arguments.is_empty() {
        return fetch(dialect, address, 6, Format::Time);
    }
    store(dialect, address, &register::clock_words(arguments.time()?))
}

fn channels(arguments: &mut Arguments<'_>) -> Result<Channels, TextError> {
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
        error!("CHANNELS must be `all`, or numbers from 0 to 7 joined by commas, not `{word}`")
    })
}

pub(super) fn curve(arguments: &mut Arguments<'_>) -> Parsed {
    let channels = channels(arguments)?;
    Ok(Statement::new(
        arguments.dialect.framing,
        Request::appends(channels, &integers(arguments, 2, None)?),
    ))
}

pub(super) fn clear_curve(arguments: &mut Arguments<'_>) -> Parsed {
    Ok(Statement::new(
        arguments.dialect.framing,
        [Request::Write {
            address: channels(arguments)?.clear_address(),
            data: &[],
        }],
    ))
}
