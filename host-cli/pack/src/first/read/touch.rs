//! Macros, and the entries that react to a finger.

use uarttft_image::Storage;
use uarttft_image::entry::{Gesture, RingSlider, Slider};
use uarttft_protocol::Opcode;

use super::artwork::{layer, part};
use super::scope::Scope;
use super::values::{TRACK, colour, colour_or};
use super::{gauges, references};
use crate::diagnostic::Checked;
use crate::first::model::{Entry, Step};
use crate::first::records::NOTHING;
use crate::syntax::Table;

/// What fits in an entry of 100 bytes, after the longest head.
const MOST_STEPS: usize = 45;

/// The commands under `run`.
fn steps(table: &Table, scope: &Scope) -> Checked<Vec<Step>> {
    let values = table.list("run", 0..=MOST_STEPS)?.into_iter();
    values
        .map(|value| references::step(&scope.names, value))
        .collect()
}

pub(super) fn macro_entry(table: &Table, scope: &Scope) -> Checked<Entry> {
    if !table.has("run") {
        return Err(table.missing(&["run"]));
    }
    steps(table, scope).map(Entry::Macro)
}

pub(super) fn button(table: &Table, scope: &mut Scope) -> Checked<Entry> {
    Ok(Entry::Button {
        layer: layer(table, scope)?,
        steps: steps(table, scope)?,
    })
}

pub(super) fn area(table: &Table, scope: &Scope) -> Checked<Entry> {
    Ok(Entry::Area {
        area: table.area()?,
        steps: steps(table, scope)?,
    })
}

pub(super) fn swipe(table: &Table, scope: &Scope) -> Checked<Entry> {
    let mut steps = Vec::new();
    let mut way = |key| {
        let Some(value) = table.value(key) else {
            return Checked::Ok(NOTHING);
        };
        let step = references::step(&scope.names, value)?;
        steps.push(step.clone());
        Ok(step.command.into())
    };
    let record = Gesture {
        up: way("up")?,
        down: way("down")?,
        left: way("left")?,
        right: way("right")?,
    };
    Ok(Entry::Swipe(record, steps))
}

pub(super) fn icon(table: &Table, scope: &mut Scope) -> Checked<Entry> {
    let mut layer = layer(table, scope)?;
    // Black is always see-through here, so opaque storage would punch holes in black artwork.
    layer.artwork.recipe.storage.get_or_insert(Storage::Keyed);
    let page = table.within("page", 1..=u8::MAX, Some(1))?;
    Ok(Entry::Icon {
        layer,
        page,
        steps: steps(table, scope)?,
    })
}

pub(super) fn icon_pages(table: &Table, scope: &Scope) -> Checked<Entry> {
    let count = scope
        .names
        .of_kind(Opcode::ICON)
        .last()
        .map_or(0, |(id, _)| id.nn + 1);
    Ok(Entry::IconPages {
        pages: table.optional("pages")?,
        icons: table.within("icons", 0..=count, Some(count))?,
        storage: table.optional("storage")?,
    })
}

pub(super) fn slider(table: &Table, scope: &mut Scope) -> Checked<Entry> {
    let track = gauges::track(table, u8::MAX.into())?;
    let (knob, backdrop) = (part(table, "knob", scope)?, part(table, "backdrop", scope)?);
    let record = Slider {
        backdrop: backdrop.id().into(),
        knob: knob.id().into(),
        at: track.at,
        length: track.length,
        thickness: track.thickness as u8,
        direction: track.direction,
        round: table.or("round", true)?,
        fill: colour(table, "colour")?,
        track: colour_or(table, "track", TRACK)?,
    };
    Ok(Entry::Slider {
        record,
        track: track.area,
        knob,
        backdrop,
    })
}

pub(super) fn ring_slider(table: &Table, scope: &mut Scope) -> Checked<Entry> {
    let (centre, radius) = (table.point()?, table.within("radius", 1..=2048, None)?);
    let (knob, backdrop) = (part(table, "knob", scope)?, part(table, "backdrop", scope)?);
    let record = RingSlider {
        backdrop: backdrop.id().into(),
        knob: knob.id().into(),
        centre,
        radius,
        tolerance: table.or("tolerance", 24)?,
    };
    Ok(Entry::RingSlider {
        record,
        knob,
        backdrop,
    })
}
