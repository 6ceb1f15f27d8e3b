//! Sound files to the screen's one kind of sound, and back.

mod compressed;
mod resample;
mod wav;

pub(crate) use self::wav::to_wav;
use crate::diagnostic::{Checked, problem};

/// Reads WAV, AIFF, MP3, Ogg Vorbis or FLAC, at any rate and with any number of channels, as mono
/// at `wanted_rate`.
pub(crate) fn decode(file: &[u8], wanted_rate: u32) -> Checked<Vec<i16>> {
    let (levels, rate) = match wav::decode(file)? {
        Some(sound) => sound,
        None => compressed::decode(file)?,
    };
    if levels.is_empty() {
        return Err(problem!("the sound has no samples"));
    }
    let levels = resample::resample(levels, rate, wanted_rate);
    Ok(levels
        .iter()
        .map(|level| (level * 32768.0).round() as i16)
        .collect())
}
