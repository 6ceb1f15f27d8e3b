//! Entries that show pictures, still or moving.

use uarttft_image::Storage;
use uarttft_image::entry::{Gallery, Scroll};

use super::artwork::{self, artwork, layer};
use super::scope::Scope;
use super::values::period;
use crate::diagnostic::Checked;
use crate::first::model::{Artwork, Entry, Film};
use crate::limits;
use crate::syntax::Table;

// What fits in an entry of 100 bytes.
const MOST_LAYERS: usize = 14;
const MOST_FRAMES: usize = 46;

pub(super) fn picture(table: &Table, scope: &mut Scope) -> Checked<Entry> {
    let mut layers = Vec::new();
    let has_own = || {
        ["file", "image", "background"]
            .into_iter()
            .any(|key| table.has(key))
    };
    if !table.has("layers") || has_own() {
        layers.push(layer(table, scope)?);
    }
    for value in table.list("layers", 0..=MOST_LAYERS - layers.len())? {
        layers.push(value.to::<Table>()?.read(|own| layer(own, scope))?);
    }
    Ok(Entry::Picture(layers))
}

pub(super) fn blend(table: &Table, scope: &mut Scope) -> Checked<Entry> {
    Ok(Entry::Blend {
        layer: layer(table, scope)?,
        fade: table.within("fade", 0..=32, Some(16))?,
    })
}

pub(super) fn slideshow(table: &Table, scope: &mut Scope) -> Checked<Entry> {
    Ok(Entry::Slideshow {
        at: table.point()?,
        frames: frames(table, scope)?,
        ticks: period(table)?.unwrap_or(50),
    })
}

pub(super) fn slide_in(table: &Table, scope: &mut Scope) -> Checked<Entry> {
    Ok(Entry::SlideIn {
        layer: layer(table, scope)?,
        direction: table.get("direction")?,
        ticks: period(table)?.unwrap_or(1),
    })
}

pub(super) fn scroll(table: &Table, scope: &mut Scope) -> Checked<Entry> {
    let (at, frames) = (table.point()?, frames(table, scope)?);
    let record = Scroll {
        at,
        direction: table.get("direction")?,
        ticks: period(table)?.unwrap_or(2),
    };
    Ok(Entry::Scroll(record, frames))
}

pub(super) fn gallery(table: &Table, scope: &mut Scope) -> Checked<Entry> {
    let frames = frames(table, scope)?;
    let record = Gallery {
        wrap: table.or("wrap", false)?,
        vertical: table.or("vertical", false)?,
    };
    Ok(Entry::Gallery(record, frames))
}

fn frames(table: &Table, scope: &mut Scope) -> Checked<Vec<Artwork>> {
    artwork::list(table, "frames", 1..=MOST_FRAMES, scope)
}

pub(super) fn gif(table: &Table, scope: &mut Scope) -> Checked<Entry> {
    let film = if table.has("frames") {
        Film::Frames(artwork::list(
            table,
            "frames",
            1..=limits::GIF_FRAMES,
            scope,
        )?)
    } else {
        let file = artwork(table, scope)?;
        if file.recipe.storage != Some(Storage::Opaque) {
            scope.ignore::<Storage>(
                table,
                "storage",
                "on a GIF, whose frames are always opaque",
            )?;
        }
        Film::File(file.stored_as(Storage::Opaque))
    };
    Ok(Entry::Gif {
        film,
        at: table.point()?,
        ticks: period(table)?,
        repeat: table.optional("repeat")?,
    })
}

pub(super) fn cursor(table: &Table, scope: &mut Scope) -> Checked<Entry> {
    let picture = artwork(table, scope)?;
    scope.ignore::<Storage>(table, "storage", "on a cursor, which has two bits a pixel")?;
    Ok(Entry::Cursor(picture.stored_as(Storage::Alpha)))
}
