//! The flash commands, and raw frames of the variable protocol, in the text form.

use alloc::{vec, vec::Vec};

use super::{
    Statement, TextError,
    arguments::{Arguments, Parsed},
    error, words,
};
use crate::variable::{MAX_FLASH_DATA, Request};

fn address(arguments: &mut Arguments<'_>) -> Result<u32, TextError> {
    arguments.integer("ADDRESS", 0..=u32::MAX)
}

pub(super) fn write(arguments: &mut Arguments<'_>) -> Parsed {
    let (address, data) = (address(arguments)?, words::parse_hex(&arguments.rest())?);
    if !(1..=MAX_FLASH_DATA).contains(&data.len()) {
        return Err(error!(
            "a flash write holds 1 to {MAX_FLASH_DATA} bytes, not {}",
            data.len()
        ));
    }
    Ok(Statement::new(
        arguments.dialect.framing,
        [Request::FlashWrite {
            address,
            data: &data,
        }],
    ))
}

pub(super) fn read(arguments: &mut Arguments<'_>) -> Parsed {
    let (address, length) = (
        address(arguments)?,
        arguments.integer("LENGTH", 1..=MAX_FLASH_DATA as u16)?,
    );
    Ok(Statement::new(
        arguments.dialect.framing,
        [Request::FlashRead { address, length }],
    ))
}

pub(super) fn check(arguments: &mut Arguments<'_>) -> Parsed {
    let (address, length) = (
        address(arguments)?,
        arguments.integer("LENGTH", 1..=u32::MAX)?,
    );
    Ok(Statement::new(
        arguments.dialect.framing,
        [Request::FlashCheck { address, length }],
    ))
}

pub(super) fn raw(arguments: &mut Arguments<'_>) -> Parsed {
    let long = arguments.keyword("long");
    let body = words::parse_hex(&arguments.rest())?;
    if !(1..=MAX_FLASH_DATA + 5).contains(&body.len()) {
        return Err(error!(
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
