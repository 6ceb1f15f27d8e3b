//! From the name of a picture file, of any kind, to its pixels.

use std::collections::HashSet;

use image::{RgbaImage, imageops};

use super::raster::{self, Crop, Scale};
use super::svg::{self, Drawing};
use crate::diagnostic::{Checked, Diagnostic, problem};
use crate::files::Files;
use crate::font::typeface::Typeface;
use crate::limits;

/// What is done to a picture as it is loaded.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Edits {
    pub(crate) crop: Option<Crop>,
    /// The colour that becomes see-through.
    pub(crate) transparent: Option<[u8; 3]>,
    pub(crate) scale: Scale,
}

impl Edits {
    /// Crops, keys and scales, in that order.
    pub(crate) fn apply(&self, mut art: RgbaImage) -> Checked<RgbaImage> {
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

/// Loads the pictures of one project.
pub(crate) struct Loader<'a> {
    files: &'a Files<'a>,
    /// What text in an SVG may use.
    typefaces: Vec<Typeface>,
    /// The SVG that was read last, since the parts of a sheet tend to follow one another.
    sheet: Option<(String, Drawing)>,
    /// The SVGs whose warnings have been given.
    seen: HashSet<String>,
}

impl<'a> Loader<'a> {
    pub(crate) fn new(files: &'a Files<'a>, typefaces: Vec<Typeface>) -> Self {
        Self {
            files,
            typefaces,
            sheet: None,
            seen: HashSet::new(),
        }
    }

    /// Loads `file`, which may be one element of an SVG, as in `parts.svg#knob`. What could not be
    /// drawn is added to `warnings`, for the caller to give a place.
    pub(crate) fn load(
        &mut self,
        file: &str,
        edits: &Edits,
        warnings: &mut Vec<Diagnostic>,
    ) -> Checked<RgbaImage> {
        let (name, part) = match file.rsplit_once('#') {
            Some((name, part)) if name.to_ascii_lowercase().ends_with(".svg") => (name, Some(part)),
            _ => (file, None),
        };
        let about = |problem: Diagnostic| problem.about(format_args!("`{file}`"));
        let drawing = match self.sheet.take() {
            Some((sheet, drawing)) if sheet == name => drawing,
            _ => {
                let bytes = self.files.read(name, limits::SOURCE_FILE)?;
                if let Some(format) = raster::format(&bytes) {
                    let art = raster::decode(&bytes, format).map_err(about)?;
                    if let Some(key @ [r, g, b]) = edits.transparent
                        && art.pixels().all(|pixel| pixel.0[..3] != key)
                    {
                        let warning = problem!(
                            "`transparent` has no effect, since no pixel is #{r:02x}{g:02x}{b:02x}"
                        );
                        warnings.push(about(warning));
                    }
                    return edits.apply(art).map_err(about);
                }
                let drawing =
                    svg::parse(name, &bytes, self.files, &self.typefaces).map_err(about)?;
                let about = |warning: &Diagnostic| warning.clone().about(format_args!("`{name}`"));
                if self.seen.insert(name.to_owned()) {
                    warnings.extend(drawing.warnings.iter().map(about));
                }
                drawing
            }
        };
        let art = match edits.transparent {
            None => svg::render(&drawing.tree, part, edits.crop, edits.scale),
            // Scaling first would mix that colour into the edges.
            Some(_) => svg::render(&drawing.tree, part, None, Scale::default())
                .and_then(|art| edits.apply(art)),
        };
        self.sheet = Some((name.to_owned(), drawing));
        art.map_err(about)
    }

    /// Draws SVG text that the packer itself has made.
    pub(crate) fn draw(&self, source: &str) -> Checked<RgbaImage> {
        let drawing = svg::parse("", source.as_bytes(), self.files, &self.typefaces)?;
        svg::render(&drawing.tree, None, None, Scale::default())
    }
}
