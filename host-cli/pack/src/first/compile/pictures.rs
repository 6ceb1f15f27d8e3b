//! Entries that show pictures, still or moving.

use uarttft_image::entry::{Blend, Cycle, Gallery, Gif, Placed, Scroll, Slide};
use uarttft_image::{Area, Point, Storage};
use uarttft_protocol::Opcode;

use super::artwork::{Artwork, Place};
use super::{Build, bytes, with_items};
use crate::art::{gif, raster};
use crate::diagnostic::{Checked, Diagnostic, problem};
use crate::first::bitmap::Bitmap;
use crate::first::kind::{self, Id};
use crate::limits;
use crate::syntax::{Table, Value};

pub(super) const OPAQUE: &[Storage] = &[Storage::Opaque];
pub(super) const UNCOMPRESSED: &[Storage] = &[Storage::Opaque, Storage::Keyed, Storage::Alpha];
pub(super) const ANY: &[Storage] = &[
    Storage::Opaque,
    Storage::Keyed,
    Storage::Alpha,
    Storage::Jpeg,
];

/// What fits in an entry of 100 bytes.
const MOST_LAYERS: usize = 14;
const MOST_LISTED: usize = 46;
const TICK_MS: u16 = 10;

impl<'a> Build<'a> {
    /// 80, 8A
    pub(super) fn picture(&mut self, id: Id, table: &Table<'a>) -> Checked<Vec<u8>> {
        let mut layers = Vec::new();
        if !table.has("layers")
            || table.has("file")
            || table.has("image")
            || table.has("background")
        {
            layers.push(self.placed(table, ANY)?);
        }
        for layer in table.list("layers", 0..=MOST_LAYERS - layers.len())? {
            layers.push(layer.to::<Table>()?.read(|layer| self.placed(layer, ANY))?);
        }
        self.picture_of(id, layers)
    }

    pub(super) fn picture_of(&mut self, id: Id, layers: Vec<(Bitmap, Point)>) -> Checked<Vec<u8>> {
        let mut entry = Vec::new();
        for (bitmap, at) in &layers {
            if bitmap.storage == Storage::Jpeg && bitmap.size == self.settings.module.size {
                self.needs_ours("a full-screen picture stored as JPEG")?;
            }
            entry.extend(bytes(&Placed {
                picture: self.store.picture(bitmap)?,
                storage: bitmap.storage,
                at: *at,
            }));
        }
        self.studio.layers.insert(id, layers);
        Ok(entry)
    }

    /// The picture that `table` describes, at its `x` and `y`.
    pub(super) fn placed(
        &mut self,
        table: &Table<'a>,
        storages: &[Storage],
    ) -> Checked<(Bitmap, Point)> {
        let (artwork, at) = (self.artwork(table)?, table.point()?);
        Ok((self.bitmap(&artwork, Place::Corner(at), storages)?, at))
    }

    /// A picture entry that another entry draws. It is named, or described on the spot and then added to
    /// the second bank, where it is centred on `around`, and as large, unless it says otherwise.
    pub(super) fn part(
        &mut self,
        table: &Table<'a>,
        key: &'static str,
        mut around: Area,
    ) -> Checked<Id> {
        let value: Value = table.get(key)?;
        let (mut artwork, corner) = match value.as_str() {
            Some(name) if !name.contains(['.', '/', '\\']) => {
                return self.names.entry(value, kind::PICTURES);
            }
            Some(_) => (self.listed_artwork(value, &Table::empty())?, None),
            None => value.to::<Table>()?.read(|own| {
                let placed = own.has("x") || own.has("y");
                Ok((self.artwork(own)?, placed.then(|| own.point()).transpose()?))
            })?,
        };
        if artwork.recipe.file.is_none() {
            if artwork.recipe.scale == Default::default() {
                // A piece of the background ends where the panel does.
                let (Area { at, size }, panel) = (&mut around, self.settings.module.size);
                size.width = size.width.min(panel.width.saturating_sub(at.x)).max(1);
                size.height = size.height.min(panel.height.saturating_sub(at.y)).max(1);
            }
            artwork.recipe.scale.width.get_or_insert(around.size.width);
            artwork
                .recipe
                .scale
                .height
                .get_or_insert(around.size.height);
        }
        let place = corner.map_or(Place::Within(around), Place::Corner);
        let bitmap = self.bitmap(&artwork, place, UNCOMPRESSED)?;
        let at = place.corner(bitmap.size);
        self.add_part(table, key, bitmap, at)
    }

    pub(super) fn add_part(
        &mut self,
        table: &Table,
        key: &str,
        bitmap: Bitmap,
        at: Point,
    ) -> Checked<Id> {
        let id = self
            .names
            .add(Opcode::PICTURE2, format!("{}-{key}", table.or("name", "")?))?;
        let entry = self.picture_of(id, vec![(bitmap, at)])?;
        self.entries.insert(id, entry);
        Ok(id)
    }

    /// Where the first picture of an entry is: all that a widget uses of it.
    pub(super) fn area_of(&self, id: Id) -> Checked<Area> {
        self.layers_of(id).map(|layers| Area {
            at: layers[0].1,
            size: layers[0].0.size,
        })
    }

    /// 82
    pub(super) fn blend(&mut self, table: &Table<'a>) -> Checked<Vec<u8>> {
        let (bitmap, at) = self.placed(table, OPAQUE)?;
        Ok(bytes(&Blend {
            picture: self.store.picture(&bitmap)?,
            at,
            alpha: table.within("fade", 0..=32, Some(16))?,
        }))
    }

    /// 81
    pub(super) fn slideshow(&mut self, table: &Table<'a>) -> Checked<Vec<u8>> {
        let at = table.point()?;
        let (frames, numbers) = self.frames(table, at, ANY)?;
        Ok(with_items(
            &Cycle {
                ticks: period(table, 500)?,
                at,
                storage: frames[0].storage,
            },
            &numbers,
        ))
    }

    /// D8
    pub(super) fn slide_in(&mut self, table: &Table<'a>) -> Checked<Vec<u8>> {
        let (bitmap, at) = self.placed(table, OPAQUE)?;
        let picture = self.store.picture(&bitmap)?;
        Ok(bytes(&Slide {
            at,
            direction: table.get("direction")?,
            ticks: period(table, 10)?,
            picture,
        }))
    }

    /// D9
    pub(super) fn scroll(&mut self, table: &Table<'a>) -> Checked<Vec<u8>> {
        let at = table.point()?;
        let (frames, numbers) = self.frames(table, at, OPAQUE)?;
        same_size(&frames, table, "frames")?;
        Ok(with_items(
            &Scroll {
                at,
                direction: table.get("direction")?,
                ticks: period(table, 20)?,
            },
            &numbers,
        ))
    }

    /// B4
    pub(super) fn gallery(&mut self, table: &Table<'a>) -> Checked<Vec<u8>> {
        let (frames, numbers) = self.frames(table, Point::default(), OPAQUE)?;
        let panel = self.settings.module.size;
        if frames.iter().any(|frame| frame.size != panel) {
            return Err(problem!("the frames of a gallery must fill the screen")
                .advise(format!(
                    "scale them with `width = {}` and `height = {}`",
                    panel.width, panel.height
                ))
                .at(table.span_of("frames")));
        }
        Ok(with_items(
            &Gallery {
                wrap: table.or("wrap", false)?,
                vertical: table.or("vertical", false)?,
            },
            &numbers,
        ))
    }

    fn frames(
        &mut self,
        table: &Table<'a>,
        at: Point,
        storages: &[Storage],
    ) -> Checked<(Vec<Bitmap>, Vec<u16>)> {
        let items = table.list("frames", 1..=MOST_LISTED)?;
        self.stock_limit(items.len(), 10, "frames")
            .map_err(|problem| problem.at(table.span_of("frames")))?;
        let frames = self.bitmaps(&items, table, Place::Corner(at), storages)?;
        let numbers = frames
            .iter()
            .map(|frame| self.store.picture(frame))
            .collect::<Checked<_>>()?;
        Ok((frames, numbers))
    }

    /// 88
    pub(super) fn gif(&mut self, table: &Table<'a>) -> Checked<Vec<u8>> {
        let at = table.point()?;
        let (frames, ticks, repeats) = if table.has("frames") {
            let frames = self.bitmaps(
                &table.list("frames", 1..=limits::GIF_FRAMES)?,
                table,
                Place::Corner(at),
                OPAQUE,
            )?;
            same_size(&frames, table, "frames")?;
            (frames, period(table, 100)?, true)
        } else {
            let artwork = self.artwork(table)?;
            let ticks = table
                .has("period_ms")
                .then(|| period(table, 0))
                .transpose()?;
            self.gif_file(&artwork, at, ticks)
                .map_err(|problem| problem.at(artwork.span.clone()))?
        };
        let first = self.store.run(&frames)?;
        let last = first + frames.len() as u16 - 1;
        Ok(bytes(&Gif {
            repeat: table.or("repeat", repeats)?,
            ticks,
            at,
            first,
            last,
        }))
    }

    /// A GIF's steps, the ticks for each, and whether it repeats. Given `ticks` replace its own timing.
    fn gif_file(
        &mut self,
        artwork: &Artwork,
        at: Point,
        ticks: Option<u8>,
    ) -> Checked<(Vec<Bitmap>, u8, bool)> {
        let file = artwork.recipe.file.unwrap_or_default();
        let about = |problem: Diagnostic| problem.about(format_args!("`{file}`"));
        let source = self.files.read(file, limits::SOURCE_FILE)?;
        if raster::format(&source) != Some(image::ImageFormat::Gif) {
            return Err(
                problem!("`{file}` is not a GIF").advise("list other pictures under `frames`")
            );
        }
        let timing = gif::timing(&source).map_err(about)?;
        let (ticks, counts) = match ticks {
            Some(ticks) => (ticks, vec![1; timing.delays.len()]),
            None => gif::steps(
                &timing.delays,
                (4 * timing.delays.len()).clamp(256, limits::GIF_FRAMES),
            ),
        };
        let mut recipe = artwork.recipe.clone();
        recipe.storage = Some(Storage::Opaque);
        let (mut steps, mut see_through) = (Vec::new(), false);
        for (frame, count) in gif::frames(&source).map_err(about)?.zip(counts) {
            let art = frame.and_then(|frame| recipe.shape(frame)).map_err(about)?;
            see_through |= crate::first::bitmap::storage_for(&art) != Storage::Opaque;
            let bitmap = self.finish(art, &recipe, Place::Corner(at))?;
            self.check_area(Area {
                at,
                size: bitmap.size,
            })?;
            // Stored at once, so that a long film is refused as soon as the flash is full.
            self.store.bitmap(&bitmap)?;
            steps.extend(std::iter::repeat_n(
                Bitmap {
                    data: self.store.shared(bitmap.data),
                    ..bitmap
                },
                count,
            ));
        }
        if steps.is_empty() {
            return Err(about(raster::damaged("the GIF has no frames")));
        }
        if see_through && recipe.background.is_none() {
            self.warn_of_black(artwork);
        }
        Ok((steps, ticks, timing.repeats))
    }
}

/// The key `period_ms`, in ticks.
fn period(table: &Table, default_ms: u16) -> Checked<u8> {
    let period = table.within(
        "period_ms",
        0..=u16::from(u8::MAX) * TICK_MS,
        Some(default_ms),
    )?;
    if !period.is_multiple_of(TICK_MS) {
        return Err(
            problem!("`period_ms` must be a multiple of {TICK_MS}, the screen's tick")
                .at(table.span_of("period_ms")),
        );
    }
    Ok((period / TICK_MS) as u8)
}

pub(super) fn same_size(bitmaps: &[Bitmap], table: &Table, key: &str) -> Checked<()> {
    match bitmaps
        .array_windows()
        .find(|[one, next]| one.size != next.size)
    {
        None => Ok(()),
        Some([Bitmap { size: one, .. }, Bitmap { size: next, .. }]) => Err(problem!(
            "these pictures differ in size: {}x{} and {}x{}",
            one.width,
            one.height,
            next.width,
            next.height
        )
        .advise("give them one size, or scale them with `width` and `height`")
        .at(table.span_of(key))),
    }
}
