//! From the description of a picture to its stored pixels.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use image::{Rgba, RgbaImage};
use uarttft_image::limits::MAX_PICTURE_SIDE;
use uarttft_image::{Area, Point, Size, Storage};

use crate::art::{Loader, pixels, raster};
use crate::diagnostic::{Checked, Diagnostic, Span, problem};
use crate::files::Files;
use crate::first::bitmap::{Bitmap, dimensions_of, storage_for};
use crate::first::kind::Id;
use crate::first::model::{Artwork, Background, Project, Recipe};
use crate::limits;
use crate::syntax::Word;

// The storages that a kind of entry can show. The first is used if the artwork suits none.
pub(super) const OPAQUE: &[Storage] = &[Storage::Opaque];
pub(super) const UNCOMPRESSED: &[Storage] = &[Storage::Opaque, Storage::Keyed, Storage::Alpha];
pub(super) const ANY: &[Storage] = &[
    Storage::Opaque,
    Storage::Keyed,
    Storage::Alpha,
    Storage::Jpeg,
];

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
    pub(super) fn area(self, size: Size) -> Area {
        let centred = |start: u16, room: u16, length: u16| {
            start.saturating_add(room / 2).saturating_sub(length / 2)
        };
        let at = match self {
            Self::Corner(at) => at,
            Self::Within(Area { at, size: room }) => Point {
                x: centred(at.x, room.width, size.width),
                y: centred(at.y, room.height, size.height),
            },
            Self::Anywhere => Point::default(),
        };
        Area { at, size }
    }
}

/// Converts the pictures of one project, each once.
pub(super) struct Converter<'a> {
    pub(super) files: &'a Files<'a>,
    pub(super) loader: Loader<'a>,
    /// The layers of each picture entry so far, for those that have it as their background.
    pub(super) layers: HashMap<Id, Vec<(Bitmap, Point)>>,
    /// What the present table covers.
    pub(super) areas: Vec<(Area, Span)>,
    /// Those of the present table.
    pub(super) warnings: Vec<Diagnostic>,
    project: &'a Project,
    converted: HashMap<Recipe, Bitmap>,
    /// Identical pictures share their memory, as they will their flash.
    distinct: HashSet<Rc<[u8]>>,
    distinct_bytes: u64,
}

impl<'a> Converter<'a> {
    pub(super) fn new(project: &'a Project, files: &'a Files<'a>, loader: Loader<'a>) -> Self {
        Self {
            files,
            loader,
            layers: HashMap::new(),
            areas: Vec::new(),
            warnings: Vec::new(),
            project,
            converted: HashMap::new(),
            distinct: HashSet::new(),
            distinct_bytes: 0,
        }
    }

    pub(super) fn panel(&self) -> Size {
        self.project.hardware.value.panel.size
    }

    /// Whether so much has been converted that no flash could hold it, and counting has stopped.
    pub(super) fn is_exhausted(&self) -> bool {
        self.distinct_bytes > limits::RENDERED
    }

    /// Converts a picture for an entry that can show the `storages`.
    pub(super) fn bitmap(
        &mut self,
        artwork: &Artwork,
        place: Place,
        storages: &[Storage],
    ) -> Checked<Bitmap> {
        let at = |problem: Diagnostic| problem.at(artwork.span.clone());
        if let Some(storage) = artwork
            .recipe
            .storage
            .filter(|storage| !storages.contains(storage))
        {
            let words: Vec<_> = storages.iter().map(|storage| storage.word()).collect();
            let problem = problem!(
                "this kind of entry cannot show `{}` storage",
                storage.word()
            );
            return Err(at(
                problem.advise(format!("choose from: {}", words.join(", ")))
            ));
        }
        let mut bitmap = self.convert(artwork, place).map_err(at)?;
        if !storages.contains(&bitmap.storage) {
            bitmap = self
                .convert(&artwork.stored_as(storages[0]), place)
                .map_err(at)?;
            self.warn_of_black(artwork);
        }
        self.areas
            .push((place.area(bitmap.size), artwork.span.clone()));
        Ok(bitmap)
    }

    /// Converts pictures that one entry shows in one place. It has one storage for them all.
    pub(super) fn bitmaps(
        &mut self,
        artworks: &[Artwork],
        place: Place,
        storages: &[Storage],
    ) -> Checked<Vec<Bitmap>> {
        let bitmaps = artworks
            .iter()
            .map(|artwork| self.bitmap(artwork, place, storages));
        let mut bitmaps = bitmaps.collect::<Checked<Vec<_>>>()?;
        let own = bitmaps.iter().map(|bitmap| bitmap.storage);
        let shared = own.max_by_key(|&storage| storage as u8).unwrap_or_default();
        for (bitmap, artwork) in bitmaps.iter_mut().zip(artworks) {
            if bitmap.storage == shared {
                continue;
            }
            *bitmap = self.bitmap(&artwork.stored_as(shared), place, storages)?;
            if artwork.recipe.storage.is_some() {
                let warning = problem!(
                    "`storage` has no effect, since all these pictures share `{}`",
                    shared.word()
                );
                self.warnings.push(warning.at(artwork.span.clone()));
            }
        }
        Ok(bitmaps)
    }

    pub(super) fn warn_of_black(&mut self, artwork: &Artwork) {
        let file = artwork.recipe.file.as_deref().unwrap_or_default();
        self.warnings.push(
            problem!("this entry cannot be see-through, so `{file}` is on black")
                .advise("set `background` to a colour, or to the picture behind it")
                .at(artwork.span.clone()),
        );
    }

    fn convert(&mut self, Artwork { recipe, span }: &Artwork, place: Place) -> Checked<Bitmap> {
        if let Some(bitmap) = self.converted.get(recipe) {
            return Ok(bitmap.clone());
        }
        let art = match &recipe.file {
            Some(file) => {
                let mut warnings = Vec::new();
                let art = self.loader.load(file, &recipe.edits, &mut warnings)?;
                self.warnings
                    .extend(warnings.into_iter().map(|warning| warning.at(span.clone())));
                art
            }
            None => {
                let (scale, panel) = (recipe.edits.scale, self.panel());
                let width = scale.width.unwrap_or(panel.width).into();
                let height = scale.height.unwrap_or(panel.height).into();
                raster::check_size(width, height)?;
                RgbaImage::new(width, height)
            }
        };
        let bitmap = match self.original_jpeg(recipe) {
            Some(data) => Bitmap {
                size: dimensions_of(&art),
                storage: Storage::Jpeg,
                data: self.share(data)?,
            },
            None => self.finish(art, recipe, place)?,
        };
        let depends_on_place = matches!(recipe.background, Some(Background::Picture(_)));
        if !depends_on_place {
            self.converted.insert(recipe.clone(), bitmap.clone());
        }
        Ok(bitmap)
    }

    /// The file itself, if the screen can show it as it is. Encoding it again would lose detail.
    fn original_jpeg(&self, recipe: &Recipe) -> Option<Rc<[u8]>> {
        let untouched = Recipe {
            file: recipe.file.clone(),
            storage: Some(Storage::Jpeg),
            ..Recipe::default()
        };
        let file = recipe.file.as_ref().filter(|_| *recipe == untouched)?;
        let bytes = self.files.read(file, limits::SOURCE_FILE).ok()?;
        raster::is_plain_jpeg(&bytes).then(|| bytes.into())
    }

    /// Puts the background behind artwork that has its final size, and converts it.
    pub(super) fn finish(
        &mut self,
        mut art: RgbaImage,
        recipe: &Recipe,
        place: Place,
    ) -> Checked<Bitmap> {
        let (width, height) = art.dimensions();
        if width.max(height) > MAX_PICTURE_SIDE.into() {
            let problem = problem!(
                "it has {width}x{height} pixels, and a screen draws up to {MAX_PICTURE_SIDE} a side"
            );
            return Err(problem.advise("scale it with `width`"));
        }
        let at = place.area(dimensions_of(&art)).at;
        match (recipe.background, place) {
            (None, _) => {}
            (Some(Background::Colour(colour)), _) => put_behind(&mut art, at, colour, &[]),
            (Some(Background::Picture(_)), Place::Anywhere) => {
                return Err(problem!(
                    "this picture has no place of its own, so its `background` must be a colour"
                ));
            }
            (Some(Background::Picture(id)), _) => {
                let layers = self.layers_of(id)?;
                if layers
                    .iter()
                    .any(|(layer, _)| layer.storage == Storage::Jpeg)
                {
                    return Err(problem!(
                        "a picture stored as JPEG cannot be a `background`"
                    ));
                }
                put_behind(&mut art, at, [0; 3], layers);
            }
        }
        let storage = recipe.storage.unwrap_or_else(|| storage_for(&art));
        let dither = recipe.dither.unwrap_or(self.project.settings.value.dither);
        let bitmap = Bitmap::new(&art, storage, dither)?;
        Ok(Bitmap {
            data: self.share(bitmap.data)?,
            ..bitmap
        })
    }

    /// The one copy of `data`. Work goes on well past the size of the flash, so that the error for
    /// a project that is too large can say by how much, but not without end.
    pub(super) fn share(&mut self, data: Rc<[u8]>) -> Checked<Rc<[u8]>> {
        if let Some(held) = self.distinct.get(&data) {
            return Ok(held.clone());
        }
        self.distinct_bytes += data.len() as u64;
        if self.is_exhausted() {
            let (most, flash) = (
                limits::Bytes(limits::RENDERED),
                self.project.hardware.value.panel.flash,
            );
            let flash = limits::Bytes(flash.into());
            return Err(problem!(
                "the image takes more than {most}, which is too large for the {flash} flash"
            )
            .advise("use fewer or smaller pictures"));
        }
        self.distinct.insert(data.clone());
        Ok(data)
    }

    pub(super) fn layers_of(&self, id: Id) -> Checked<&[(Bitmap, Point)]> {
        match self.layers.get(&id) {
            Some(layers) if !layers.is_empty() => Ok(layers),
            _ => Err(
                problem!("{} has no pixels yet", self.project.names.describe(id))
                    .advise("a picture must stand above those that have it as their background"),
            ),
        }
    }
}

/// Makes `art`, which stands at `at`, opaque: behind it go the `layers`, and behind those `colour`.
fn put_behind(art: &mut RgbaImage, at: Point, colour: [u8; 3], layers: &[(Bitmap, Point)]) {
    for (x, y, pixel) in art
        .enumerate_pixels_mut()
        .filter(|(.., pixel)| pixel[3] < u8::MAX)
    {
        let (x, y) = (x + u32::from(at.x), y + u32::from(at.y));
        let below = layers.iter().fold(colour, |below, (layer, corner)| {
            match (
                x.checked_sub(corner.x.into()),
                y.checked_sub(corner.y.into()),
            ) {
                (Some(x), Some(y)) => pixels::over(layer.pixel(x, y), below),
                _ => below,
            }
        });
        let [r, g, b] = pixels::over(pixel.0, below);
        *pixel = Rgba([r, g, b, u8::MAX]);
    }
}

/// Refuses pictures that replace one another in one place, but differ in size.
pub(super) fn same_size(bitmaps: &[Bitmap], span: Span) -> Checked<()> {
    let mut pairs = bitmaps
        .array_windows()
        .map(|[one, next]| (one.size, next.size));
    let Some((one, next)) = pairs.find(|(one, next)| one != next) else {
        return Ok(());
    };
    Err(problem!(
        "these pictures differ in size: {}x{} and {}x{}",
        one.width,
        one.height,
        next.width,
        next.height
    )
    .advise("give them one size, or scale them with `width` and `height`")
    .at(span))
}
