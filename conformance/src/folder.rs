//! A folder of cases, with what may lie beside them: an image, traces, pictures and `cases.tsv`.

use std::{
    collections::HashMap,
    fs, io,
    path::{Path, PathBuf},
};

use encoding_rs::{GB18030, UTF_8};

use crate::{
    Case, Error,
    recording::{Recording, Source, Tolerance},
};

/// The most bytes in any file here, which is the size of the largest flash.
const MAX_FILE: u64 = 32 << 20;

#[derive(Debug)]
pub(crate) struct Folder {
    /// The folder of the cases and, if it is called `cases`, the one above it.
    places: [PathBuf; 2],
    case_files: Vec<PathBuf>,
    pub(crate) image: Option<Vec<u8>>,
    /// What every case's trace continues.
    pub(crate) boot_trace: Option<PathBuf>,
    rows: HashMap<String, Row>,
}

/// What `cases.tsv` says about a case.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Row {
    tolerance: Tolerance,
    pub(crate) bus_bytes: Option<u64>,
}

impl Folder {
    pub(crate) fn open(path: &Path, image: Option<Vec<u8>>) -> Result<Self, Error> {
        let full = path
            .canonicalize()
            .map_err(|cause| Error::file(path, cause))?;
        let above = |path: &Path| path.parent().unwrap_or(path).to_owned();
        let (cases, case_files) = if full.is_dir() {
            let cases = Some(full.join("cases"))
                .filter(|inner| inner.is_dir())
                .unwrap_or(full);
            (
                cases.clone(),
                list_cases(&cases).map_err(|cause| Error::file(path, cause))?,
            )
        } else {
            (above(&full), vec![full])
        };
        if case_files.is_empty() {
            return Err(Error::file(path, "there is no .case file in it"));
        }
        let places = [
            cases.clone(),
            if cases.ends_with("cases") {
                above(&cases)
            } else {
                cases
            },
        ];
        // From above first: beside the cases, `boot.trace` may be the trace of a case called `boot`.
        let boot_trace = places
            .iter()
            .rev()
            .map(|place| place.join("boot.trace"))
            .find(|path| path.is_file());
        let mut folder = Self {
            places,
            case_files,
            image,
            boot_trace,
            rows: HashMap::new(),
        };
        if let Some(path) = folder.find("UartTFT_Flash.bin") {
            folder.image = Some(read(&path)?);
        }
        if let Some(path) = folder.find("cases.tsv") {
            folder.rows =
                rows(&read_text(&path)?).map_err(|problem| Error::file(&path, problem))?;
        }
        Ok(folder)
    }

    fn find(&self, name: &str) -> Option<PathBuf> {
        self.places
            .iter()
            .map(|place| place.join(name))
            .find(|path| path.is_file())
    }

    pub(crate) fn row(&self, case: &str) -> Row {
        self.rows.get(case).copied().unwrap_or_default()
    }

    pub(crate) fn tests(&self) -> Result<Vec<(Case, Option<Recording>)>, Error> {
        let mut tests = Vec::new();
        for path in &self.case_files {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            for case in Case::parse(&stem, &read_text(path)?)? {
                let beside = |kind| {
                    Some(self.places[0].join(format!("{}.{kind}", case.name)))
                        .filter(|path| path.is_file())
                };
                let source = beside("trace")
                    .map(Source::Trace)
                    .or_else(|| beside("png").map(Source::Png));
                let recording = source.map(|source| Recording {
                    source,
                    tolerance: self.row(&case.name).tolerance,
                });
                tests.push((case, recording));
            }
        }
        Ok(tests)
    }
}

fn list_cases(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<io::Result<Vec<_>>>()?;
    let is_hidden = |path: &Path| {
        path.file_name()
            .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    };
    paths.retain(|path| {
        path.extension()
            .is_some_and(|kind| kind.eq_ignore_ascii_case("case"))
            && !is_hidden(path)
    });
    paths.sort();
    Ok(paths)
}

fn rows(table: &str) -> Result<HashMap<String, Row>, String> {
    let mut lines = table.lines().filter(|line| !line.trim().is_empty());
    let columns: Vec<_> = lines
        .next()
        .unwrap_or_default()
        .split('\t')
        .map(str::trim)
        .collect();
    let rows = lines.map(|line| {
        let cell = |name: &str| {
            let found = columns
                .iter()
                .zip(line.split('\t'))
                .find(|(column, _)| column.eq_ignore_ascii_case(name));
            found.map(|(_, cell)| cell.trim())
        };
        let name = cell("case")
            .ok_or("its first line must name a `case` column, with tabs between columns")?;
        let tolerance = match cell("compare")
            .unwrap_or("exact")
            .to_ascii_lowercase()
            .as_str()
        {
            "exact" | "glyph" => Tolerance::None,
            "shape" if cell("assumes").is_some_and(|choices| choices.contains("jpeg")) => {
                Tolerance::Jpeg
            }
            "shape" => Tolerance::Edges,
            "timing" => Tolerance::Step,
            "qr" => Tolerance::Qr,
            other => {
                return Err(format!(
                    "{name} is to be compared as {other:?}: use exact, glyph, shape, timing or qr"
                ));
            }
        };
        let count = |column| {
            cell(column)
                .and_then(|cell| cell.parse::<u32>().ok())
                .map(u64::from)
        };
        let bus_bytes =
            count("bus_bytes").map(|bytes| bytes + count("mcu_spi_flash_bytes").unwrap_or(0));
        Ok((
            name.to_owned(),
            Row {
                tolerance,
                bus_bytes,
            },
        ))
    });
    rows.collect()
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>, Error> {
    match fs::metadata(path) {
        Ok(file) if !file.is_file() => Err(Error::file(path, "it is not an ordinary file")),
        Ok(file) if file.len() > MAX_FILE => Err(Error::file(
            path,
            format!("it is over {} MiB", MAX_FILE >> 20),
        )),
        _ => fs::read(path).map_err(|cause| Error::file(path, cause)),
    }
}

fn read_text(path: &Path) -> Result<String, Error> {
    let bytes = read(path)?;
    // A byte-order mark overrides this guess.
    let guess = match bytes[..] {
        [1..=127, 0, ..] => encoding_rs::UTF_16LE,
        [0, 1..=127, ..] => encoding_rs::UTF_16BE,
        _ if str::from_utf8(&bytes).is_ok() => UTF_8,
        _ => GB18030,
    };
    Ok(guess.decode(&bytes).0.replace(['\u{FEFF}', '\u{1A}'], ""))
}
