//! From the keys that describe a picture to its stored pixels.

use std::collections::HashMap;

use image::{Rgba, RgbaImage, imageops};
use resvg::usvg::Tree;
use uarttft_image::{Area, Point, Rgb, Size, Storage};

use super::Build;
use super::store::check_room;
use crate::art::pixels::{self};
use crate::art::raster::{self, Crop, Scale};
use crate::art::svg;
use crate::diagnostic::{Checked, Diagnostic, Span, problem};
use crate::first::bitmap::Bitmap;
use crate::first::kind::{self, Id};
use crate::font::typeface::Typeface;
use crate::limits;
use crate::syntax::{Table, Value, Word};

/// What is kept from one picture to the next.
#[derive(Default)]
pub(super) struct Studio<'a> {
    /// The `[[image]]` tables.
    pub(super) named: HashMap<&'a str, Artwork<'a>>,
    /// What text in an SVG may use.
    pub(super) typefaces: Vec<Typeface>,
    /// The layers of each picture entry so far.
    pub(super) layers: HashMap<Id, Vec<(Bitmap, Point)>>,
    converted: HashMap<Recipe<'a>, Bitmap>,
    /// The SVG that was read last, since a sheet's parts tend to follow one another.
    sheet: Option<(&'a str, Tree)>,
}

/// A picture as the project file describes it.
#[derive(Clone)]
pub(super) struct Artwork<'a> {
    pub(super) recipe: Recipe<'a>,
    pub(super) span: Span,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Recipe<'a> {
    /// Without one, the picture is just its background.
    pub(super) file: Option<&'a str>,
    pub(super) scale: Scale,
    pub(super) storage: Option<Storage>,
    pub(super) background: Option<Background>,
    crop: Option<Crop>,
    transparent: Option<[u8; 3]>,
    dither: Option<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Background {
    Colour([u8; 3]),
    Picture(Id),
}

/// Where a picture goes.
#[derive(Clone, Copy)]
pub(super) enum Place {
    Corner(Point),
    /// In the middle of an area.
    Within(Area),
    /// The host says where.
    Anywhere,
}

impl Place {
    pub(super) fn corner(self, size: Size) -> Point {
        let centred = |start: u16, room: u16, length: u16| {
            start.saturating_add(room / 2).saturating_sub(length / 2)
        };
        match self {
            Self::Corner(at) => at,
            Self::Within(Area { at, size: room }) => Point {
                x: centred(at.x, room.width, size.width),
                y: centred(at.y, room.height, size.height),
            },
            Self::Anywhere => Point::default(),
        }
    }
}

impl<'a> Build<'a> {
    /// The picture of a table that has `file` or `image`, or neither but a `background`.
    pub(super) fn artwork(&self, table: &Table<'a>) -> Checked<Artwork<'a>> {
        let mut artwork = match (table.value("file"), table.value("image")) {
            (Some(file), None) => Artwork::of_file(file)?,
            (None, Some(name)) => self.named_artwork(name)?,
            (Some(_), Some(name)) => {
                return Err(problem!("give `file` or `image`, not both").at(name.span()));
            }
            (None, None) if table.has("background") => Artwork {
                recipe: Recipe::default(),
                span: table.span.clone(),
            },
            (None, None) => return Err(table.missing(&["file", "image"])),
        };
        self.adjust(&mut artwork.recipe, table)?;
        Ok(artwork)
    }

    /// An item of a list of pictures: a file, the name of an `[[image]]`, or a table. The keys of the
    /// `entry` that holds the list apply to it too.
    pub(super) fn listed_artwork(
        &self,
        item: Value<'a>,
        entry: &Table<'a>,
    ) -> Checked<Artwork<'a>> {
        let own = item.is_table().then(|| item.to::<Table>()).transpose()?;
        let mut artwork = match &own {
            Some(own) => own.read(|own| self.artwork(own))?,
            None if item.to::<&str>()?.contains(['.', '/', '\\']) => Artwork::of_file(item)?,
            None => self.named_artwork(item)?,
        };
        [Some(entry), own.as_ref()]
            .into_iter()
            .flatten()
            .try_for_each(|table| self.adjust(&mut artwork.recipe, table))?;
        Ok(artwork)
    }

    fn named_artwork(&self, value: Value<'a>) -> Checked<Artwork<'a>> {
        let name: &str = value.to()?;
        let Some(found) = self.studio.named.get(name) else {
            let mut names: Vec<_> = self.studio.named.keys().copied().collect();
            names.sort_unstable();
            let problem = problem!("there is no [[image]] named `{name}`")
                .advise("a file is named with `file`");
            return Err(problem.suggest(name, names).at(value.span()));
        };
        Ok(Artwork {
            recipe: found.recipe.clone(),
            span: value.span(),
        })
    }

    fn adjust(&self, recipe: &mut Recipe, table: &Table) -> Checked<()> {
        let side = |key| {
            table
                .value(key)
                .map(|value| value.within(1..=limits::ARTWORK_SIDE as u16))
                .transpose()
        };
        let scale = Scale {
            width: side("width")?,
            height: side("height")?,
        };
        if scale != Scale::default() {
            recipe.scale = scale;
        }
        let crop = table
            .value("crop")
            .map(|value| value.numbers("[x, y, width, height]"))
            .transpose()?;
        recipe.crop = crop.map(Crop).or(recipe.crop);
        recipe.storage = table.optional("storage")?.or(recipe.storage);
        recipe.dither = table.optional("dither")?.or(recipe.dither);
        recipe.transparent = table
            .optional("transparent")?
            .map(|Rgb { r, g, b }| [r, g, b])
            .or(recipe.transparent);
        recipe.background = self.background(table)?.or(recipe.background);
        Ok(())
    }

    /// The key `background`, where it may be a colour or the name of a picture entry.
    pub(super) fn background(&self, table: &Table) -> Checked<Option<Background>> {
        let Some(value) = table.value("background") else {
            return Ok(None);
        };
        Ok(Some(match value.as_str() {
            Some(name) if !name.starts_with('#') => {
                Background::Picture(self.names.entry(value, kind::PICTURES)?)
            }
            _ => value
                .to()
                .map(|Rgb { r, g, b }| Background::Colour([r, g, b]))?,
        }))
    }

    /// Converts a picture for an entry that can show the `storages`, and checks that it is on the screen.
    pub(super) fn bitmap(
        &mut self,
        artwork: &Artwork<'a>,
        place: Place,
        storages: &[Storage],
    ) -> Checked<Bitmap> {
        let mut recipe = artwork.recipe.clone();
        let mut convert = || {
            if let Some(storage) = recipe.storage.filter(|storage| !storages.contains(storage)) {
                let words: Vec<_> = storages.iter().map(|storage| storage.word()).collect();
                return Err(problem!(
                    "this kind of entry cannot show `{}` storage",
                    storage.word()
                )
                .advise(format!("choose from: {}", words.join(", "))));
            }
            let mut bitmap = self.convert(&recipe, place)?;
            if !storages.contains(&bitmap.storage) {
                recipe.storage = Some(storages[0]);
                bitmap = self.convert(&recipe, place)?;
                if bitmap.storage == Storage::Opaque {
                    self.warn_of_black(artwork);
                }
            }
            self.check_area(Area {
                at: place.corner(bitmap.size),
                size: bitmap.size,
            })?;
            Ok(bitmap)
        };
        convert().map_err(|problem| problem.at(artwork.span.clone()))
    }

    /// Converts the items of `key`, which one entry shows in one place, so that they share a storage.
    pub(super) fn bitmaps(
        &mut self,
        items: &[Value<'a>],
        entry: &Table<'a>,
        place: Place,
        storages: &[Storage],
    ) -> Checked<Vec<Bitmap>> {
        let (mut converted, mut bytes) = (Vec::new(), 0);
        for &item in items {
            let artwork = self.listed_artwork(item, entry)?;
            let bitmap = self.bitmap(&artwork, place, storages)?;
            if converted
                .iter()
                .all(|(_, earlier): &(_, Bitmap)| earlier.data != bitmap.data)
            {
                bytes += bitmap.data.len() as u64;
                check_room(bytes, self.settings.flash)
                    .map_err(|problem| problem.at(item.span()))?;
            }
            converted.push((artwork, bitmap));
        }
        let shared = converted
            .iter()
            .map(|(_, bitmap)| bitmap.storage)
            .max_by_key(|&storage| storage as u8);
        let share = |(mut artwork, bitmap): (Artwork<'a>, Bitmap)| {
            artwork.recipe.storage = shared;
            if Some(bitmap.storage) == shared {
                Ok(bitmap)
            } else {
                self.bitmap(&artwork, place, storages)
            }
        };
        converted.into_iter().map(share).collect()
    }

    pub(super) fn warn_of_black(&mut self, artwork: &Artwork) {
        let file = artwork.recipe.file.unwrap_or_default();
        let advice = "set `background` to a colour, or to the picture behind it";
        self.warnings.push(
            problem!("this entry cannot be see-through, so `{file}` is on black")
                .advise(advice)
                .at(artwork.span.clone()),
        );
    }

    pub(super) fn convert(&mut self, recipe: &Recipe<'a>, place: Place) -> Checked<Bitmap> {
        let depends_on_place = matches!(recipe.background, Some(Background::Picture(_)));
        if let Some(bitmap) = self.studio.converted.get(recipe) {
            return Ok(bitmap.clone());
        }
        let bitmap = match recipe.file {
            Some(file) => self.convert_file(file, recipe, place)?,
            None => {
                let panel = self.settings.module.size;
                let (width, height) = (
                    recipe.scale.width.unwrap_or(panel.width),
                    recipe.scale.height.unwrap_or(panel.height),
                );
                raster::check_size(width.into(), height.into())?;
                self.finish(RgbaImage::new(width.into(), height.into()), recipe, place)?
            }
        };
        // Identical pictures share their memory as well as their flash.
        let bitmap = Bitmap {
            data: self.store.shared(bitmap.data),
            ..bitmap
        };
        if !depends_on_place {
            self.studio.converted.insert(recipe.clone(), bitmap.clone());
        }
        Ok(bitmap)
    }

    fn convert_file(
        &mut self,
        file: &'a str,
        recipe: &Recipe<'a>,
        place: Place,
    ) -> Checked<Bitmap> {
        let (name, part) = match file.rsplit_once('#') {
            Some((name, part)) if name.to_ascii_lowercase().ends_with(".svg") => (name, Some(part)),
            _ => (file, None),
        };
        let about = |problem: Diagnostic| problem.about(format_args!("`{file}`"));
        let tree = match self.studio.sheet.take() {
            Some((sheet, tree)) if sheet == name => tree,
            _ => {
                let bytes = self.files.read(name, limits::SOURCE_FILE)?;
                if let Some(format) = raster::format(&bytes) {
                    let art = raster::decode(&bytes, format).map_err(about)?;
                    let as_it_is = Recipe {
                        file: recipe.file,
                        storage: Some(Storage::Jpeg),
                        ..Recipe::default()
                    };
                    if *recipe == as_it_is && raster::is_plain_jpeg(&bytes) {
                        let size = Size {
                            width: art.width() as u16,
                            height: art.height() as u16,
                        };
                        return Ok(Bitmap {
                            size,
                            storage: Storage::Jpeg,
                            data: bytes.into(),
                        });
                    }
                    return self.finish(recipe.shape(art).map_err(about)?, recipe, place);
                }
                svg::parse(name, &bytes, self.files, &self.studio.typefaces)
                    .map_err(about)?
                    .tree
            }
        };
        let art = match recipe.transparent {
            None => svg::render(&tree, part, recipe.crop, recipe.scale),
            // Scaling first would mix that colour into the edges.
            Some(_) => {
                svg::render(&tree, part, None, Scale::default()).and_then(|art| recipe.shape(art))
            }
        };
        self.studio.sheet = Some((name, tree));
        self.finish(art.map_err(about)?, recipe, place)
    }

    /// Puts the background behind shaped artwork, and converts it.
    pub(super) fn finish(
        &self,
        mut art: RgbaImage,
        recipe: &Recipe,
        place: Place,
    ) -> Checked<Bitmap> {
        let at = place.corner(Size {
            width: art.width() as u16,
            height: art.height() as u16,
        });
        let (colour, layers) = match (recipe.background, place) {
            (Some(Background::Picture(_)), Place::Anywhere) => {
                return Err(problem!(
                    "this picture has no place of its own, so its `background` must be a colour"
                ));
            }
            (Some(Background::Picture(id)), _) => ([0; 3], self.layers_of(id)?),
            (Some(Background::Colour(colour)), _) => (colour, &[][..]),
            (None, _) => ([0; 3], &[][..]),
        };
        if recipe.background.is_some() {
            if layers
                .iter()
                .any(|(layer, _)| layer.storage == Storage::Jpeg)
            {
                return Err(problem!(
                    "a picture stored as JPEG cannot be a `background`"
                ));
            }
            for (x, y, pixel) in art
                .enumerate_pixels_mut()
                .filter(|(.., pixel)| pixel[3] < 255)
            {
                let below = layers.iter().fold(colour, |below, (layer, corner)| {
                    let (x, y) = (
                        (x + u32::from(at.x)).checked_sub(corner.x.into()),
                        (y + u32::from(at.y)).checked_sub(corner.y.into()),
                    );
                    x.zip(y)
                        .map_or(below, |(x, y)| pixels::over(layer.pixel(x, y), below))
                });
                let [r, g, b] = pixels::over(pixel.0, below);
                *pixel = Rgba([r, g, b, 255]);
            }
        }
        let storage = recipe
            .storage
            .unwrap_or_else(|| crate::first::bitmap::storage_for(&art));
        Bitmap::new(&art, storage, recipe.dither.unwrap_or(self.settings.dither))
    }

    pub(super) fn layers_of(&self, id: Id) -> Checked<&[(Bitmap, Point)]> {
        match self.studio.layers.get(&id) {
            Some(layers) if !layers.is_empty() => Ok(layers),
            _ => Err(problem!("{} has no pixels yet", self.names.describe(id))
                .advise("a picture must stand above those that have it as their background")),
        }
    }
}

impl<'a> Artwork<'a> {
    fn of_file(value: Value<'a>) -> Checked<Self> {
        Ok(Self {
            recipe: Recipe {
                file: Some(value.to()?),
                ..Recipe::default()
            },
            span: value.span(),
        })
    }
}

impl Recipe<'_> {
    /// Crops, keys and scales, in that order.
    pub(super) fn shape(&self, mut art: RgbaImage) -> Checked<RgbaImage> {
        if let Some(crop) = self.crop {
            let [x, y, width, height] = crop.within(art.dimensions())?;
            art = imageops::crop_imm(&art, x, y, width, height).to_image();
        }
        if let Some(key) = self.transparent {
            art.pixels_mut()
                .filter(|pixel| pixel.0[..3] == key)
                .for_each(|pixel| pixel[3] = 0);
        }
        self.scale.apply(art)
    }
}
