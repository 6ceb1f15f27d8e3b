//! Compares the picture at the end of a case with the one that another firmware left.

use std::{io, path::Path, path::PathBuf, time::Duration};

use lt768_model::{Controller, NorFlash, Part};
use uarttft_image::{Point, Size};

use crate::{
    Case, Error, Picture, Target, Verdict,
    case::{Action, Step},
    files,
    picture::{distance, is_black_or_white, rgb565},
    report::Failure,
    run::Session,
    table::Tolerance,
};

const TICK: Duration = Duration::from_millis(10);
/// The longest animation step, in ticks.
const MAX_STEP: u32 = 255;
/// How far apart two JPEG decoders may be in a channel, of 255: two steps of red or blue.
const JPEG_ROUNDING: u8 = 16;

/// The picture that a case must end with.
#[derive(Debug)]
pub(crate) enum Recording {
    /// Bus traffic, which is played into our model so that the model's own choices cancel out.
    Trace(PathBuf),
    Png(PathBuf),
}

impl Recording {
    /// The recorded picture. A trace is played with the `image` that it was recorded on.
    pub(crate) fn picture(
        &self,
        image: Option<&[u8]>,
        boot: Option<&Path>,
    ) -> Result<Picture, Error> {
        match self {
            Self::Trace(path) => replay(path, image, boot),
            Self::Png(path) => read_png(path),
        }
    }
}

/// Compares the picture `got`, with which `case` ended on `target`, with the recorded one.
pub(crate) fn judge(
    got: &Picture,
    wanted: &Picture,
    tolerance: Tolerance,
    case: &Case,
    target: &mut dyn Target,
) -> io::Result<Verdict> {
    let on_edge = |at, ours, theirs| wanted.has_nearby(at, ours) && got.has_nearby(at, theirs);
    let result = match tolerance {
        _ if got == wanted => Ok(()),
        Tolerance::None => got.compare(wanted, |_, _, _| false),
        Tolerance::Edges => got.compare(wanted, on_edge),
        Tolerance::SmoothEdges => got.compare(wanted, |at, ours, theirs| {
            wanted.has_blend_nearby(at, ours) && got.has_blend_nearby(at, theirs)
        }),
        Tolerance::Jpeg => got.compare(wanted, |_, ours, theirs| {
            distance(ours, theirs) <= JPEG_ROUNDING
        }),
        Tolerance::Step => {
            let steps = neighbouring_steps(case, got, target)?;
            let in_step = |at: Point, theirs| steps.iter().any(|step| step.get(at) == Some(theirs));
            got.compare(wanted, |at, ours, theirs| {
                in_step(at, theirs) || on_edge(at, ours, theirs)
            })
        }
        Tolerance::Qr => same_codes(got, wanted),
        Tolerance::Junk | Tolerance::Dictionary => Ok(()),
    };
    Ok(result.map_or_else(
        |problem| Failure::at_end(problem).into(),
        |()| Verdict::Passed,
    ))
}

fn same_codes(got: &Picture, wanted: &Picture) -> Result<(), String> {
    let [ours, theirs] = [got, wanted].map(|picture| {
        let mut texts: Vec<_> = picture
            .qr_codes()
            .iter()
            .map(|text| text.escape_ascii().to_string())
            .collect();
        texts.sort();
        texts
    });
    if theirs.is_empty() || ours != theirs {
        return Err(format!(
            "the QR codes read {ours:?}, and the recorded ones {theirs:?}"
        ));
    }
    got.compare(wanted, |_, ours, theirs| {
        is_black_or_white(ours) && is_black_or_white(theirs)
    })
}

/// The pictures just before and just after `last`, with which the case ends. It is played again for them.
fn neighbouring_steps(
    case: &Case,
    last: &Picture,
    target: &mut dyn Target,
) -> io::Result<Vec<Picture>> {
    let mut shortened = case.clone();
    // Expectations after the last wait take no time, so that wait is still the end of the case.
    let is_expectation = |step: &mut Step| matches!(step.action, Action::Expect(_));
    while shortened.steps.pop_if(is_expectation).is_some() {}
    let mut time = Duration::ZERO;
    if let Some(Action::Wait(wait)) = shortened.steps.last_mut().map(|step| &mut step.action) {
        time = std::mem::take(wait);
    }
    Session::start(target)?.play(&shortened)?;
    let mut before = None;
    while !time.is_zero() {
        before = target
            .picture()
            .filter(|picture| picture != last)
            .or(before);
        target.wait(time.min(TICK))?;
        time = time.saturating_sub(TICK);
    }
    let mut after = None;
    for _ in 0..MAX_STEP {
        target.wait(TICK)?;
        after = target.picture().filter(|picture| picture != last);
        if after.is_some() {
            break;
        }
    }
    Ok(before.into_iter().chain(after).collect())
}

fn replay(trace: &Path, image: Option<&[u8]>, boot: Option<&Path>) -> Result<Picture, Error> {
    let image = image.ok_or_else(|| Error::file(trace, "it cannot be played without its image"))?;
    let mut controller = Controller::new(Part::Lt7689).with_flash(NorFlash::with_image(image));
    for path in boot
        .filter(|boot| *boot != trace)
        .into_iter()
        .chain([trace])
    {
        controller
            .play(files::read(path)?)
            .map_err(|cause| Error::file(path, cause))?;
    }
    Ok(controller.picture().into())
}

fn read_png(path: &Path) -> Result<Picture, Error> {
    let unreadable = |cause| Error::file(path, cause);
    let mut decoder = png::Decoder::new(io::Cursor::new(files::read(path)?));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().map_err(unreadable)?;
    let (width @ ..=4096, height @ ..=4096) = reader.info().size() else {
        return Err(Error::file(path, "it is larger than any panel"));
    };
    let mut bytes = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let channels = reader
        .next_frame(&mut bytes)
        .map_err(unreadable)?
        .color_type
        .samples();
    let pixels = bytes
        .chunks(channels)
        .map(|pixel| rgb565(pixel.first_chunk().copied().unwrap_or([pixel[0]; 3])));
    Ok(Picture::new(
        Size {
            width: width as u16,
            height: height as u16,
        },
        pixels.collect(),
    ))
}
