//! A folder of cases, with what may lie beside them: images, traces, pictures and `cases.tsv`.

use std::{
    collections::{BTreeMap, HashMap},
    path::{Path, PathBuf},
};

use crate::{
    Case, Error, files,
    recording::Recording,
    table::{self, Row},
};

/// What the vendor's two editors call their output.
const USUAL_IMAGES: [&str; 2] = ["UartTFT_Flash.bin", "UartTFT-II_Flash.bin"];

#[derive(Debug)]
pub(crate) struct Folder {
    /// The folder of the cases and, if it is called `cases`, the one above it.
    places: [PathBuf; 2],
    case_files: Vec<PathBuf>,
    /// The image of the cases for which the table names none.
    default_image: Option<Image>,
    pub(crate) named_images: BTreeMap<String, Image>,
    /// What every trace of the first generation continues.
    pub(crate) boot_trace: Option<PathBuf>,
    rows: HashMap<String, Row>,
}

#[derive(Debug)]
pub(crate) struct Image {
    /// What the recordings were made on.
    pub(crate) recorded: Vec<u8>,
    /// What the screen under test gets instead.
    pub(crate) replacement: Option<Vec<u8>>,
}

impl Image {
    fn new(recorded: Vec<u8>) -> Self {
        Self {
            recorded,
            replacement: None,
        }
    }

    pub(crate) fn to_run(&self) -> &[u8] {
        self.replacement.as_ref().unwrap_or(&self.recorded)
    }
}

impl Folder {
    /// Opens a folder, or the folder around one case file. `fallback` is for a missing image.
    pub(crate) fn open(path: &Path, fallback: Option<Vec<u8>>) -> Result<Self, Error> {
        let unreadable = |cause| Error::file(path, cause);
        let full = path.canonicalize().map_err(unreadable)?;
        let above = |path: &Path| path.parent().unwrap_or(path).to_owned();
        let (cases, case_files) = if full.is_dir() {
            let inner = full.join("cases");
            let cases = if inner.is_dir() { inner } else { full };
            let case_files = files::list_cases(&cases).map_err(unreadable)?;
            (cases, case_files)
        } else {
            (above(&full), vec![full])
        };
        if case_files.is_empty() {
            return Err(Error::file(path, "there is no .case file in it"));
        }
        let top = if cases.ends_with("cases") {
            above(&cases)
        } else {
            cases.clone()
        };
        // From above first: beside the cases, `boot.trace` may be the trace of a case called `boot`.
        let boot_traces = [&top, &cases].map(|place| place.join("boot.trace"));
        let mut folder = Self {
            places: [cases, top],
            case_files,
            default_image: None,
            named_images: BTreeMap::new(),
            boot_trace: boot_traces.into_iter().find(|path| path.is_file()),
            rows: HashMap::new(),
        };
        if let Some(path) = folder.find("cases.tsv") {
            let rows = table::parse(&files::read_text(&path)?);
            folder.rows = rows.map_err(|problem| Error::file(&path, problem))?;
        }
        folder.read_images(fallback)?;
        Ok(folder)
    }

    fn read_images(&mut self, fallback: Option<Vec<u8>>) -> Result<(), Error> {
        for name in self.rows.values().filter_map(|row| row.image.as_ref()) {
            if !self.named_images.contains_key(name) {
                let missing = || {
                    let problem = "cases.tsv names this image, but it is missing, also as .xz";
                    Error::file(&self.places[1].join(name), problem)
                };
                let image = self.find_image(name)?.or_else(|| fallback.clone());
                let image = Image::new(image.ok_or_else(missing)?);
                self.named_images.insert(name.clone(), image);
            }
        }
        let mut usual = USUAL_IMAGES.iter().map(|name| self.find_image(name));
        let usual = usual.find_map(Result::transpose).transpose()?;
        self.default_image = usual.or(fallback).map(Image::new);
        Ok(())
    }

    fn find(&self, name: &str) -> Option<PathBuf> {
        let mut paths = self.places.iter().map(|place| place.join(name));
        paths.find(|path| path.is_file())
    }

    fn find_image(&self, name: &str) -> Result<Option<Vec<u8>>, Error> {
        let path = self.find(name).or_else(|| self.find(&format!("{name}.xz")));
        path.as_deref().map(files::read_image).transpose()
    }

    /// The image of this name, or the default one.
    pub(crate) fn image(&self, name: Option<&str>) -> Option<&Image> {
        name.map_or(self.default_image.as_ref(), |name| {
            self.named_images.get(name)
        })
    }

    pub(crate) fn row(&self, case: &str) -> &Row {
        self.rows.get(case).unwrap_or(&Row::DEFAULT)
    }

    /// Reads the cases, and finds the picture that each must end with.
    pub(crate) fn tests(&self) -> Result<Vec<(Case, Option<Recording>)>, Error> {
        let mut tests = Vec::new();
        for path in &self.case_files {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            let recording = |name: &str| {
                let beside = |kind| {
                    Some(self.places[0].join(format!("{name}.{kind}")))
                        .filter(|path| path.is_file())
                };
                let trace = beside("trace").map(Recording::Trace);
                trace.or_else(|| beside("png").map(Recording::Png))
            };
            let text = files::read_text(path)?;
            // A case that only looks at the panel after power-on has a picture and no steps.
            let cases = if Case::has_no_steps(&text) && recording(&stem).is_some() {
                vec![Case::empty(&stem)]
            } else {
                Case::parse(&stem, &text)?
            };
            for case in cases {
                let recording = recording(&case.name);
                tests.push((case, recording));
            }
        }
        Ok(tests)
    }
}
