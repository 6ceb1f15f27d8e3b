//! Kinds of value that many tables have.

use uarttft_image::Rgb;

use crate::diagnostic::{Checked, problem};
use crate::first::colours::Paint;
use crate::first::model::FileName;
use crate::first::records::TICK_MS;
use crate::syntax::{FromValue, Table, Value};

pub(super) const BLACK: Rgb = grey(0);
pub(super) const WHITE: Rgb = grey(0xFF);
/// The empty part of a bar or a slider.
pub(super) const TRACK: Rgb = grey(0x40);

const fn grey(level: u8) -> Rgb {
    Rgb {
        r: level,
        g: level,
        b: level,
    }
}

/// A colour that the controller paints with.
pub(super) fn optional_colour(table: &Table, key: &'static str) -> Checked<Option<Rgb>> {
    Ok(table.optional(key)?.map(|Paint(colour)| colour))
}

pub(super) fn colour(table: &Table, key: &'static str) -> Checked<Rgb> {
    optional_colour(table, key)?.ok_or_else(|| table.missing(&[key]))
}

pub(super) fn colour_or(table: &Table, key: &'static str, default: Rgb) -> Checked<Rgb> {
    Ok(optional_colour(table, key)?.unwrap_or(default))
}

/// A colour that goes into a picture.
pub(super) fn channels(Rgb { r, g, b }: Rgb) -> [u8; 3] {
    [r, g, b]
}

/// The key `period_ms`, in ticks.
pub(super) fn period(table: &Table) -> Checked<Option<u8>> {
    let Some(value) = table.value("period_ms") else {
        return Ok(None);
    };
    let period = value.within(0..=u16::from(u8::MAX) * TICK_MS)?;
    if !period.is_multiple_of(TICK_MS) {
        let problem = problem!("`period_ms` must be a multiple of {TICK_MS}, the screen's tick");
        return Err(problem.at(value.span()));
    }
    Ok(Some((period / TICK_MS) as u8))
}

/// One word, signed or not.
pub(super) fn word(value: Value) -> Checked<u16> {
    let word = value.within(i32::from(i16::MIN)..=u16::MAX.into())?;
    Ok(word as u16)
}

impl FromValue<'_> for FileName {
    fn from_value(value: Value) -> Checked<Self> {
        let name = value.to::<&str>()?.to_owned();
        Ok(Self {
            name,
            span: value.span(),
        })
    }
}
