//! `screenshot` and `expect-screen`.

use std::{fs, io, path::Path};

use uarttft::{Error, text::TextError};
use uarttft_emulator::Picture;

use crate::output;

/// The colour of a pixel that differs. All others are faded.
const MARK: [u8; 3] = [255, 0, 160];
/// No screenshot is larger.
const MAX_FILE: u64 = 64 << 20;

pub(super) fn save(path: &Path, picture: &Picture) -> Result<(), Error> {
    uarttft_pack::save(path, &picture.to_png())
        .map_err(|error| TextError::new(error.to_string()).into())
}

/// Compares with a PNG file. If they differ, writes `NAME.actual.png` and `NAME.diff.png` beside it,
/// or with `update` replaces it.
pub(super) fn expect(path: &Path, actual: &Picture, update: bool) -> Result<(), Error> {
    let [actual_path, diff_path] =
        ["actual.png", "diff.png"].map(|ending| path.with_extension(ending));
    let name = path.display();
    let wanted = match read(path) {
        Ok(wanted) => Some(wanted),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
        // Not even `update` overwrites what is no picture: the script may name the wrong file.
        Err(cause) => {
            return Err(TextError::new(format!("cannot read {name} as a PNG: {cause}")).into());
        }
    };
    if wanted.as_ref() != Some(actual) {
        if !update {
            save(&actual_path, actual)?;
            let mut written = actual_path.display().to_string();
            let difference = match wanted {
                None => format!("{name} does not exist yet"),
                Some(wanted) => {
                    save(&diff_path, &marked(&wanted, actual))?;
                    written += &format!(" and {}", diff_path.display());
                    format!(
                        "the screen differs from {name}: {}",
                        difference(&wanted, actual)
                    )
                }
            };
            return Err(Error::Unmet(format!(
                "{difference}\n  help: look at {written}; if the screen is right, run again with --update"
            )));
        }
        save(path, actual)?;
        output::note(format_args!("updated {name}"));
    }
    // Those of an earlier failure would now mislead.
    let _ = [actual_path, diff_path].map(fs::remove_file);
    Ok(())
}

fn read(path: &Path) -> io::Result<Picture> {
    let about = fs::metadata(path)?;
    if !about.is_file() || about.len() > MAX_FILE {
        return Err(io::Error::other(
            "it is not an ordinary file of at most 64 MiB",
        ));
    }
    Picture::from_png(&fs::read(path)?)
}

fn differs(wanted: &Picture, actual: &Picture, x: u32, y: u32) -> bool {
    x >= wanted.width() || y >= wanted.height() || wanted.pixel(x, y) != actual.pixel(x, y)
}

fn difference(wanted: &Picture, actual: &Picture) -> String {
    let size = |picture: &Picture| format!("{}x{}", picture.width(), picture.height());
    if size(wanted) != size(actual) {
        return format!("it is {}, and the file is {}", size(actual), size(wanted));
    }
    let points = (0..actual.height()).flat_map(|y| (0..actual.width()).map(move |x| (x, y)));
    let mut wrong = points.filter(|&(x, y)| differs(wanted, actual, x, y));
    let (x, y) = wrong.next().unwrap_or_default();
    match wrong.count() {
        0 => format!("the pixel at {x} {y}"),
        more => format!("{} pixels, the first at {x} {y}", 1 + more),
    }
}

fn marked(wanted: &Picture, actual: &Picture) -> Picture {
    Picture::from_fn(actual.width(), actual.height(), |x, y| {
        if differs(wanted, actual, x, y) {
            return MARK;
        }
        let brightness: u8 = actual.pixel(x, y).map(|channel| channel / 8).iter().sum();
        [150 + brightness; 3]
    })
}
