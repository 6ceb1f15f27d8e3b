//! Picture entries, the parts of widgets, and films.

use uarttft_image::entry::{Gif, Placed};
use uarttft_image::{Area, Point, Storage};

use super::assets::Assets;
use super::converter::{Converter, OPAQUE, Place, UNCOMPRESSED, same_size};
use crate::art::gif;
use crate::art::raster::{self, Scale};
use crate::diagnostic::{Checked, Diagnostic, problem};
use crate::first::bitmap::{Bitmap, storage_for};
use crate::first::kind::Id;
use crate::first::model::{Artwork, Film, Layer, Origin, Part};
use crate::first::records;
use crate::limits;

/// Converts and stores one picture.
pub(super) fn place(
    layer: &Layer,
    storages: &[Storage],
    converter: &mut Converter,
    assets: &mut Assets,
) -> Checked<Placed> {
    let bitmap = converter.bitmap(&layer.artwork, Place::Corner(layer.at), storages)?;
    Ok(Placed {
        picture: assets.store.picture(&bitmap)?,
        storage: bitmap.storage,
        at: layer.at,
    })
}

/// Adds the picture entry `id`.
pub(super) fn add(
    id: Id,
    layers: Vec<(Bitmap, Point)>,
    converter: &mut Converter,
    assets: &mut Assets,
) -> Checked<()> {
    let mut entry = Vec::new();
    for &(ref bitmap, at) in &layers {
        entry.push(Placed {
            picture: assets.store.picture(bitmap)?,
            storage: bitmap.storage,
            at,
        });
    }
    let shapes = layers
        .iter()
        .map(|(bitmap, _)| (bitmap.size, bitmap.storage));
    assets.pictures.insert(id, shapes.collect());
    assets.entries.insert(id, records::list(&entry));
    converter.layers.insert(id, layers);
    Ok(())
}

/// Adds a part that its widget describes. It is centred on the area `around`, and one that is only
/// a background is as large as that, unless it says otherwise.
pub(super) fn part(
    part: &Part,
    mut around: Area,
    converter: &mut Converter,
    assets: &mut Assets,
) -> Checked<()> {
    let Part::Inline {
        id,
        artwork,
        corner,
    } = part
    else {
        return Ok(());
    };
    let mut artwork = artwork.clone();
    if artwork.recipe.file.is_none() {
        let (Area { at, size }, scale) = (&mut around, &mut artwork.recipe.edits.scale);
        if *scale == Scale::default() {
            // A piece of the background ends where the panel does.
            let panel = converter.panel();
            size.width = size.width.min(panel.width.saturating_sub(at.x)).max(1);
            size.height = size.height.min(panel.height.saturating_sub(at.y)).max(1);
        }
        scale.width.get_or_insert(size.width);
        scale.height.get_or_insert(size.height);
    }
    let place = corner.map_or(Place::Within(around), Place::Corner);
    let bitmap = converter.bitmap(&artwork, place, UNCOMPRESSED)?;
    let at = place.area(bitmap.size).at;
    add(*id, vec![(bitmap, at)], converter, assets)
}

/// Stores pictures that an entry lists by number.
pub(super) fn numbers(frames: &[Bitmap], assets: &mut Assets) -> Checked<Vec<u16>> {
    frames
        .iter()
        .map(|frame| assets.store.picture(frame))
        .collect()
}

/// The record of a film with its own timing, or with `ticks` for each frame.
pub(super) fn film(
    film: &Film,
    at: Point,
    ticks: Option<u8>,
    origin: &Origin,
    converter: &mut Converter,
    assets: &mut Assets,
) -> Checked<Gif> {
    const USUAL_TICKS: u8 = 10;
    let (steps, ticks, repeat) = match film {
        Film::Frames(frames) => {
            let frames = converter.bitmaps(frames, Place::Corner(at), OPAQUE)?;
            same_size(&frames, origin.span_of("frames"))?;
            (frames, ticks.unwrap_or(USUAL_TICKS), true)
        }
        Film::File(artwork) => gif_file(artwork, at, ticks, converter)
            .map_err(|problem| problem.at(artwork.span.clone()))?,
    };
    let first = assets.store.run(&steps)?;
    Ok(Gif {
        repeat,
        ticks,
        at,
        first,
        last: first + steps.len() as u16 - 1,
    })
}

/// A GIF's steps, the ticks for each, and whether it repeats.
fn gif_file(
    artwork: &Artwork,
    at: Point,
    ticks: Option<u8>,
    converter: &mut Converter,
) -> Checked<(Vec<Bitmap>, u8, bool)> {
    let recipe = &artwork.recipe;
    let file = recipe.file.as_deref().unwrap_or_default();
    let about = |problem: Diagnostic| problem.about(format_args!("`{file}`"));
    let source = converter.files.read(file, limits::SOURCE_FILE)?;
    if raster::format(&source) != Some(image::ImageFormat::Gif) {
        return Err(problem!("`{file}` is not a GIF").advise("list other pictures under `frames`"));
    }
    let timing = gif::timing(&source).map_err(about)?;
    let frames = timing.delays.len();
    let (ticks, counts) = match ticks {
        Some(ticks) => (ticks, vec![1; frames]),
        None => gif::steps(&timing.delays, (4 * frames).clamp(256, limits::GIF_FRAMES)),
    };
    let (mut steps, mut is_see_through) = (Vec::new(), false);
    for (frame, count) in gif::frames(&source).map_err(about)?.zip(counts) {
        let art = frame
            .and_then(|frame| recipe.edits.apply(frame))
            .map_err(about)?;
        is_see_through |= storage_for(&art) != Storage::Opaque;
        let bitmap = converter.finish(art, recipe, Place::Corner(at))?;
        steps.extend(std::iter::repeat_n(bitmap, count));
    }
    let size = steps
        .first()
        .ok_or_else(|| about(raster::damaged("the GIF has no frames")))?
        .size;
    converter
        .areas
        .push((Area { at, size }, artwork.span.clone()));
    if is_see_through && recipe.background.is_none() {
        converter.warn_of_black(artwork);
    }
    Ok((steps, ticks, timing.repeats))
}
