//! Pictures that a project names: built-in icons, and its own files.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use image::RgbaImage;

use crate::art::raster::Scale;
use crate::art::{Edits, Loader, gif};
use crate::diagnostic::{Checked, Diagnostic, Span, nearest, problem};
use crate::files::Files;
use crate::font::typeface::Typeface;
use crate::limits;
use crate::outline::geometry::Rect;

/// A picture that can be drawn at any size.
#[derive(Debug, Clone)]
pub(crate) enum Art {
    /// A glyph of the built-in icon font, which takes the colour of the text round it.
    Icon(char),
    /// A file, with its own size. It is loaded again for each size, so that an SVG stays sharp.
    File {
        name: Rc<str>,
        width: i32,
        height: i32,
    },
}

impl Art {
    /// A file's own size.
    pub(crate) fn size(&self) -> Option<Rect> {
        match *self {
            Self::Icon(_) => None,
            Self::File { width, height, .. } => Some(Rect::sized(width, height)),
        }
    }

    /// A built-in icon, by its name in the Lucide set.
    pub(crate) fn icon(name: &str) -> Checked<Self> {
        if let Ok(icon) = lucide_icons::Icon::try_from(name) {
            return Ok(Self::Icon(icon.into()));
        }
        let private_use = '\u{E000}'..='\u{F8FF}';
        let icons = private_use.filter_map(|code| lucide_icons::Icon::try_from(code).ok());
        let names: Vec<_> = icons.map(|icon| icon.to_string()).collect();
        let advice = match nearest(name, names.iter().map(String::as_str)) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => "lucide.dev/icons has their names; a file's name has an extension".to_owned(),
        };
        Err(problem!("there is no built-in icon `{name}`").advise(advice))
    }
}

/// The project's picture files, each loaded once for each size.
pub(crate) struct Pictures<'a> {
    files: &'a Files<'a>,
    loader: RefCell<Loader<'a>>,
    loaded: RefCell<HashMap<(String, Scale), Rc<RgbaImage>>>,
    warnings: RefCell<Vec<Diagnostic>>,
}

impl<'a> Pictures<'a> {
    /// More than this many are forgotten, so that a project of many photographs stays small.
    const KEPT: usize = 64;

    pub(crate) fn new(files: &'a Files<'a>) -> Checked<Self> {
        Ok(Self {
            files,
            loader: RefCell::new(Loader::new(files, Typeface::built_in()?)),
            loaded: RefCell::default(),
            warnings: RefCell::default(),
        })
    }

    pub(crate) fn files(&self) -> &'a Files<'a> {
        self.files
    }

    /// Checks a file, which is named at `span`, and finds its size.
    pub(crate) fn open(&self, name: &str, span: Span) -> Checked<Art> {
        let mut warnings = Vec::new();
        let (width, height) = self
            .load(name, Scale::default(), &mut warnings)?
            .dimensions();
        let warnings = warnings.into_iter().map(|warning| warning.at(span.clone()));
        self.warnings.borrow_mut().extend(warnings);
        Ok(Art::File {
            name: name.into(),
            width: width as i32,
            height: height as i32,
        })
    }

    pub(crate) fn scaled(&self, name: &str, width: i32, height: i32) -> Checked<Rc<RgbaImage>> {
        let side = |pixels: i32| Some(pixels.clamp(1, u16::MAX.into()) as u16);
        self.load(
            name,
            Scale {
                width: side(width),
                height: side(height),
            },
            &mut Vec::new(),
        )
    }

    /// What the files hold that could not be drawn.
    pub(crate) fn take_warnings(&self) -> Vec<Diagnostic> {
        self.warnings.take()
    }

    fn load(
        &self,
        name: &str,
        scale: Scale,
        warnings: &mut Vec<Diagnostic>,
    ) -> Checked<Rc<RgbaImage>> {
        let (key, mut loaded) = ((name.to_owned(), scale), self.loaded.borrow_mut());
        if let Some(picture) = loaded.get(&key) {
            return Ok(picture.clone());
        }
        let edits = Edits {
            scale,
            ..Edits::default()
        };
        let picture = Rc::new(self.loader.borrow_mut().load(name, &edits, warnings)?);
        if loaded.len() == Self::KEPT {
            loaded.clear();
        }
        loaded.insert(key, picture.clone());
        Ok(picture)
    }
}

/// The frames of a GIF, played at one speed.
pub(crate) struct Film {
    /// At least one, all of the same size.
    pub(crate) frames: Vec<RgbaImage>,
    /// How many periods each frame stays.
    pub(crate) counts: Vec<usize>,
    /// In ticks of 10 ms.
    pub(crate) period: u8,
}

impl Film {
    pub(crate) fn load(name: &str, files: &Files) -> Checked<Self> {
        let bytes = files.read(name, limits::SOURCE_FILE)?;
        let decode = || {
            let (period, counts) = gif::steps(&gif::timing(&bytes)?.delays, 256);
            let frames = gif::frames(&bytes)?.collect::<Checked<Vec<_>>>()?;
            if frames.is_empty() {
                return Err(problem!("the GIF has no frames"));
            }
            Ok(Self {
                frames,
                counts,
                period,
            })
        };
        decode().map_err(|problem: Diagnostic| problem.about(format_args!("`{name}`")))
    }
}
