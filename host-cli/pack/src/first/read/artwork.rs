//! The keys that describe a picture, wherever one is wanted.

use std::ops::RangeInclusive;

use uarttft_image::Storage;
use uarttft_protocol::Opcode;

use super::references;
use super::scope::Scope;
use super::values::channels;
use crate::art::raster::{Crop, Scale};
use crate::diagnostic::{Checked, problem};
use crate::first::kind::{self, Id};
use crate::first::model::{Artwork, Background, Layer, Part, Recipe};
use crate::limits;
use crate::syntax::{Table, Value};

/// The picture of a table that has `file` or `image`, or neither but a `background`.
pub(super) fn artwork(table: &Table, scope: &mut Scope) -> Checked<Artwork> {
    let mut artwork = match (table.value("file"), table.value("image")) {
        (Some(file), None) => of_file(file)?,
        (None, Some(name)) => named(name, scope)?,
        (Some(_), Some(name)) => {
            return Err(problem!("give `file` or `image`, not both").at(name.span()));
        }
        (None, None) if table.has("background") => Artwork {
            recipe: Recipe::default(),
            span: table.span.clone(),
        },
        (None, None) => return Err(table.missing(&["file", "image"])),
    };
    adjust(&mut artwork.recipe, table, scope)?;
    if artwork.recipe.file.is_none() {
        scope.ignore::<Value>(table, "crop", "without a `file`")?;
        scope.ignore::<Value>(table, "transparent", "without a `file`")?;
    }
    if artwork.recipe.storage == Some(Storage::Jpeg) && artwork.recipe.dither == Some(true) {
        scope.ignore::<bool>(table, "dither", "on a picture that is stored as JPEG")?;
    }
    Ok(artwork)
}

/// The picture that `table` describes, at its `x` and `y`.
pub(super) fn layer(table: &Table, scope: &mut Scope) -> Checked<Layer> {
    Ok(Layer {
        artwork: artwork(table, scope)?,
        at: table.point()?,
    })
}

/// The pictures under `key`, of which there must be a `count`.
pub(super) fn list(
    table: &Table,
    key: &'static str,
    count: RangeInclusive<usize>,
    scope: &mut Scope,
) -> Checked<Vec<Artwork>> {
    let items = table.list(key, count)?.into_iter();
    items.map(|value| item(value, table, scope)).collect()
}

/// An item of a list of pictures: a file, the name of an `[[image]]`, or a table. The keys of the
/// `entry` that holds the list apply to it too, unless it has its own.
pub(super) fn item(value: Value, entry: &Table, scope: &mut Scope) -> Checked<Artwork> {
    let own = value.is_table().then(|| value.to::<Table>()).transpose()?;
    let mut picture = match &own {
        Some(own) => own.read(|own| artwork(own, scope))?,
        None if is_path(value.to()?) => of_file(value)?,
        None => named(value, scope)?,
    };
    adjust(&mut picture.recipe, entry, scope)?;
    if let Some(own) = &own {
        adjust(&mut picture.recipe, own, scope)?;
    }
    Ok(picture)
}

/// The part under `key`: the name of a picture entry, a file, or a table.
pub(super) fn part(table: &Table, key: &'static str, scope: &mut Scope) -> Checked<Part> {
    let value: Value = table.get(key)?;
    let (artwork, corner) = match value.as_str() {
        Some(path) if is_path(path) => (of_file(value)?, None),
        Some(_) => return references::entry(&scope.names, value, kind::PICTURES).map(Part::Entry),
        None => value.to::<Table>()?.read(|own| {
            let is_placed = own.has("x") || own.has("y");
            Ok((
                artwork(own, scope)?,
                is_placed.then(|| own.point()).transpose()?,
            ))
        })?,
    };
    Ok(Part::Inline {
        id: add_part(table, key, scope)?,
        artwork,
        corner,
    })
}

/// Numbers a part of `table`. It goes under `picture2`, so that the user's pictures keep theirs.
pub(super) fn add_part(table: &Table, key: &str, scope: &mut Scope) -> Checked<Id> {
    let name = format!("{}-{key}", table.or("name", "")?);
    scope.names.add(Opcode::PICTURE2, name)
}

/// The key `background`, where it may be a colour or the name of a picture entry.
pub(super) fn background(table: &Table, scope: &Scope) -> Checked<Option<Background>> {
    let read = |value: Value| match value.as_str() {
        Some(name) if !name.starts_with('#') => {
            references::entry(&scope.names, value, kind::PICTURES).map(Background::Picture)
        }
        _ => value.to().map(channels).map(Background::Colour),
    };
    table.value("background").map(read).transpose()
}

/// No name has these characters.
fn is_path(text: &str) -> bool {
    text.contains(['.', '/', '\\'])
}

fn of_file(value: Value) -> Checked<Artwork> {
    let file = Some(value.to::<&str>()?.to_owned());
    Ok(Artwork {
        recipe: Recipe {
            file,
            ..Recipe::default()
        },
        span: value.span(),
    })
}

fn named(value: Value, scope: &Scope) -> Checked<Artwork> {
    let name: &str = value.to()?;
    let found = scope.images.get(name).ok_or_else(|| {
        problem!("there is no [[image]] named `{name}`")
            .advise("a file is named with `file`")
            .suggest(name, scope.images.keys().map(String::as_str))
            .at(value.span())
    })?;
    Ok(Artwork {
        recipe: found.recipe.clone(),
        span: value.span(),
    })
}

/// Overrides what `table` has keys for.
fn adjust(recipe: &mut Recipe, table: &Table, scope: &Scope) -> Checked<()> {
    let side = |key| {
        table
            .value(key)
            .map(|value| value.within(1..=limits::ARTWORK_SIDE as u16))
    };
    let scale = Scale {
        width: side("width").transpose()?,
        height: side("height").transpose()?,
    };
    if scale != Scale::default() {
        recipe.edits.scale = scale;
    }
    if let Some(crop) = table.value("crop") {
        recipe.edits.crop = Some(Crop(crop.numbers("[x, y, width, height]")?));
    }
    recipe.storage = table.optional("storage")?.or(recipe.storage);
    recipe.dither = table.optional("dither")?.or(recipe.dither);
    if let Some(colour) = table.optional("transparent")? {
        recipe.edits.transparent = Some(channels(colour));
    }
    recipe.background = background(table, scope)?.or(recipe.background);
    Ok(())
}
