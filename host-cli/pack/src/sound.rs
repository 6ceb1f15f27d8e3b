//! WAV files to the screen's one kind of sound, and back.

use std::f64::consts::PI;

use crate::diagnostic::{Checked, problem};
use crate::limits;

/// Reads PCM of 8 to 32 bits or floats, at any rate and with any number of channels.
///
/// The chunks are walked here because `hound` refuses files that recorders do write: 64-bit floats, a
/// chunk of odd length, and the unknown data length of a stream.
pub(crate) fn decode(wav: &[u8], wanted_rate: u32) -> Checked<Vec<i16>> {
    let advice = "export it as an uncompressed (PCM) WAV file";
    if !wav.starts_with(b"RIFF") || wav.get(8..12) != Some(b"WAVE") {
        return Err(problem!("it is not a WAV file").advise(advice));
    }
    let damaged = || problem!("the WAV file is damaged or cut off").advise(advice);
    let format = chunk(wav, b"fmt ")
        .filter(|format| format.len() >= 16)
        .ok_or_else(damaged)?;
    let data = chunk(wav, b"data").ok_or_else(damaged)?;
    let word = |at: usize| {
        format
            .get(at..at + 2)
            .map_or(0, |pair| usize::from(pair[0]) | usize::from(pair[1]) << 8)
    };
    let (channels, rate, frame) = (word(2), word(4) | word(6) << 16, word(12));
    let kind = if word(0) == 0xFFFE { word(24) } else { word(0) };
    let width = frame
        .checked_div(channels)
        .filter(|_| (1000..=768_000).contains(&rate))
        .ok_or_else(damaged)?;
    let level: fn(&[u8]) -> f32 = match (kind, width) {
        (1, 1) => |bytes| f32::from(bytes[0]) / 128.0 - 1.0,
        (1, 2..=4) => |bytes| {
            bytes
                .iter()
                .fold(0, |sum, &byte| sum >> 8 | u32::from(byte) << 24) as i32 as f32
                / 2_147_483_648.0
        },
        (3, 4) => |bytes| bytes.try_into().map_or(0.0, f32::from_le_bytes),
        (3, 8) => |bytes| bytes.try_into().map_or(0.0, f64::from_le_bytes) as f32,
        _ => return Err(problem!("the WAV file is compressed (format {kind:#X})").advise(advice)),
    };
    let seconds = data.len() / frame / rate;
    if seconds > limits::SOUND_SECONDS {
        return Err(problem!(
            "the sound is too long: {seconds} s, and the limit is {} s",
            limits::SOUND_SECONDS
        ));
    }
    if data.len() < frame {
        return Err(problem!("the WAV file has no samples"));
    }
    let mix = |frame: &[u8]| frame.chunks_exact(width).map(level).sum::<f32>() / channels as f32;
    let mono: Vec<f32> = data.chunks_exact(frame).map(mix).collect();
    Ok(resample(mono, rate as u32, wanted_rate)
        .iter()
        .map(|level| (level * 32768.0).round() as i16)
        .collect())
}

fn chunk<'a>(wav: &'a [u8], wanted: &[u8; 4]) -> Option<&'a [u8]> {
    let mut rest = wav.get(12..)?;
    loop {
        let (id, after) = rest.split_first_chunk::<4>()?;
        let (length, content) = after.split_first_chunk::<4>()?;
        let length = u32::from_le_bytes(*length) as usize;
        if id == wanted {
            // A program that writes to a pipe puts a huge length here.
            return if length >= 0x7FFF_0000 {
                Some(content)
            } else {
                content.get(..length)
            };
        }
        rest = content.get(length.saturating_add(length % 2)..)?;
    }
}

/// A windowed-sinc filter, so that tones too high for the screen vanish and do not fold down as whistles.
fn resample(input: Vec<f32>, rate: u32, wanted_rate: u32) -> Vec<f32> {
    const LOBES: usize = 12;
    const STEPS: usize = 512;
    if rate == wanted_rate {
        return input;
    }
    let kernel = |step: usize| {
        let x = PI * step as f64 / STEPS as f64;
        let window = 0.42 + 0.5 * (x / LOBES as f64).cos() + 0.08 * (2.0 * x / LOBES as f64).cos();
        if step == 0 { 1.0 } else { x.sin() / x * window }
    };
    let kernel: Vec<f64> = (0..=LOBES * STEPS).map(kernel).collect();
    let stride = f64::from(rate) / f64::from(wanted_rate);
    let lobe = stride.max(1.0) / 0.9;
    let (reach, steps_per_sample) = (lobe * LOBES as f64, STEPS as f64 / lobe);
    let sample = |index: usize| {
        let centre = index as f64 * stride;
        let near =
            (centre - reach).ceil() as usize..((centre + reach) as usize + 1).min(input.len());
        let weigh = |at: usize| {
            f64::from(input[at])
                * kernel[((at as f64 - centre).abs() * steps_per_sample + 0.5) as usize]
        };
        (near.map(weigh).sum::<f64>() / lobe) as f32
    };
    (0..(input.len() as f64 / stride).ceil() as usize)
        .map(sample)
        .collect()
}

/// Wraps the screen's samples, low byte first, in a WAV header.
pub(crate) fn to_wav(samples: &[u8], rate: u32) -> Vec<u8> {
    let samples = &samples[..samples.len() & !1];
    let length = samples.len() as u32;
    let format = [
        &[16, 0, 0, 0, 1, 0, 1, 0][..],
        &rate.to_le_bytes(),
        &(2 * rate).to_le_bytes(),
        &[2, 0, 16, 0],
    ];
    [
        b"RIFF",
        &(36 + length).to_le_bytes()[..],
        b"WAVEfmt ",
        &format.concat(),
        b"data",
        &length.to_le_bytes(),
        samples,
    ]
    .concat()
}
