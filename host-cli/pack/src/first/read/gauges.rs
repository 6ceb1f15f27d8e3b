//! Entries that show a value: bars, needles, rings, QR codes and clocks.

use uarttft_image::entry::{Bar, Needle, QrCode, Ring};
use uarttft_image::extension::{AnalogClock, Hand};
use uarttft_image::{Area, Direction, Pair, Point, Rgb};

use super::artwork::part;
use super::references;
use super::scope::Scope;
use super::values::{BLACK, TRACK, WHITE, colour, colour_or};
use crate::diagnostic::{Checked, problem};
use crate::first::model::Entry;
use crate::first::records::QR_UNIT;
use crate::first::{geometry, kind};
use crate::syntax::Table;

/// The keys that a bar and a slider share.
pub(super) struct Track {
    pub(super) at: Point,
    pub(super) direction: Direction,
    pub(super) length: u16,
    pub(super) thickness: u16,
    pub(super) area: Area,
}

pub(super) fn track(table: &Table, thickest: u16) -> Checked<Track> {
    let (at, direction) = (table.point()?, table.or("direction", Direction::Right)?);
    let length = table.within("length", 1..=4096, None)?;
    let thickness = table.within("thickness", 1..=thickest, None)?;
    let area = geometry::track(at, direction, length, thickness).ok_or_else(|| {
        problem!("it runs off the screen").advise("`x` and `y` are the end that it grows from")
    })?;
    Ok(Track {
        at,
        direction,
        length,
        thickness,
        area,
    })
}

pub(super) fn bar(table: &Table, scope: &mut Scope) -> Checked<Entry> {
    let track = track(table, 256)?;
    let mut backdrop = None;
    if table.has("backdrop") {
        backdrop = Some(part(table, "backdrop", scope)?);
        scope.ignore::<Rgb>(table, "track", "beside `backdrop`")?;
    }
    let record = Bar {
        at: track.at,
        direction: track.direction,
        // The screen draws one pixel more than the record says.
        thickness: (track.thickness - 1) as u8,
        colour: colour(table, "colour")?,
        use_picture: backdrop.is_some(),
        picture: backdrop
            .as_ref()
            .map_or_else(Pair::default, |part| part.id().into()),
        length: track.length,
        track: colour_or(
            table,
            "track",
            if backdrop.is_some() { BLACK } else { TRACK },
        )?,
    };
    Ok(Entry::Bar {
        record,
        track: track.area,
        backdrop,
    })
}

pub(super) fn needle(table: &Table, scope: &mut Scope) -> Checked<Entry> {
    let (pivot, hand, dial) = (table.point()?, hand(table)?, part(table, "dial", scope)?);
    let record = Needle {
        pivot,
        half_width: hand.half_width,
        tail: hand.tail,
        length: hand.length,
        left: hand.colour,
        right: colour_or(table, "shade", hand.colour)?,
        dial: dial.id().into(),
    };
    Ok(Entry::Needle { record, dial })
}

pub(super) fn ring(table: &Table) -> Checked<Entry> {
    Ok(Entry::Ring(Ring {
        centre: table.point()?,
        radius: table.get("radius")?,
        width: table.within("thickness", 1..=1024, None)?,
        colour: colour(table, "colour")?,
        delay: table.or("delay", 0)?,
    }))
}

pub(super) fn qr(table: &Table) -> Checked<Entry> {
    let at = table.point()?;
    let side = table.within("size", 1..=QR_UNIT * 255, Some(2 * QR_UNIT))?;
    if !side.is_multiple_of(QR_UNIT) {
        let problem = problem!("`size` is in pixels, and must be a multiple of {QR_UNIT}");
        return Err(problem.at(table.span_of("size")));
    }
    Ok(Entry::Qr(QrCode {
        at,
        size: (side / QR_UNIT) as u8,
    }))
}

pub(super) fn digital_clock(table: &Table, scope: &Scope) -> Checked<Entry> {
    Ok(Entry::DigitalClock {
        field: references::entry(&scope.names, table.get("field")?, kind::FIELDS)?,
        format: table.or("format", "%H:%M:%S")?.to_owned(),
    })
}

pub(super) fn analog_clock(table: &Table, scope: &mut Scope) -> Checked<Entry> {
    let optional = |key| match table.optional::<Table>(key)? {
        Some(own) => own.read(hand),
        None => Ok(Hand::default()),
    };
    let (hour, minute, second) = (optional("hour")?, optional("minute")?, optional("second")?);
    let (centre, dial) = (table.point()?, part(table, "dial", scope)?);
    let record = AnalogClock {
        dial: dial.id().into(),
        centre,
        hour,
        minute,
        second,
    };
    Ok(Entry::AnalogClock { record, dial })
}

fn hand(table: &Table) -> Checked<Hand> {
    Ok(Hand {
        length: table.get("length")?,
        half_width: table.or("half_width", 3)?,
        tail: table.or("tail", 0)?,
        colour: colour_or(table, "colour", WHITE)?,
    })
}
