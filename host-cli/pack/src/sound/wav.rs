//! Uncompressed WAV files.
//!
//! The chunks are walked here because the decoding crates refuse files that recorders do write: a
//! chunk of odd length, and the unknown data length of a stream.

use super::resample::check_length;
use crate::diagnostic::{Checked, problem};

// Format tags.
const INTEGERS: usize = 1;
const FLOATS: usize = 3;
/// The real tag follows further on.
const EXTENSIBLE: usize = 0xFFFE;

/// The levels of all channels mixed, and their rate. `None` for any other kind of file.
pub(super) fn decode(file: &[u8]) -> Checked<Option<(Vec<f32>, u32)>> {
    if !file.starts_with(b"RIFF") || file.get(8..12) != Some(b"WAVE") {
        return Ok(None);
    }
    let damaged = || problem!("the WAV file is damaged or cut off").advise("export it again");
    let format = chunk(file, b"fmt ")
        .filter(|format| format.len() >= 16)
        .ok_or_else(damaged)?;
    let data = chunk(file, b"data").ok_or_else(damaged)?;
    let word = |at: usize| {
        format
            .get(at..at + 2)
            .map_or(0, |pair| usize::from(pair[0]) | usize::from(pair[1]) << 8)
    };
    let (channels, rate, frame_bytes) = (word(2), (word(4) | word(6) << 16) as u32, word(12));
    let tag = if word(0) == EXTENSIBLE {
        word(24)
    } else {
        word(0)
    };
    let width = frame_bytes.checked_div(channels).ok_or_else(damaged)?;
    let level: fn(&[u8]) -> f32 = match (tag, width) {
        (INTEGERS, 1) => |bytes| f32::from(bytes[0]) / 128.0 - 1.0,
        (INTEGERS, 2..=4) => |bytes| {
            let left_aligned = bytes
                .iter()
                .fold(0, |sum, &byte| sum >> 8 | u32::from(byte) << 24);
            left_aligned as i32 as f32 / 2_147_483_648.0
        },
        (FLOATS, 4) => |bytes| bytes.try_into().map_or(0.0, f32::from_le_bytes),
        (FLOATS, 8) => |bytes| bytes.try_into().map_or(0.0, f64::from_le_bytes) as f32,
        _ => return Ok(None),
    };
    check_length(data.len() / frame_bytes, rate)?;
    let mix = |frame: &[u8]| frame.chunks_exact(width).map(level).sum::<f32>() / channels as f32;
    Ok(Some((
        data.chunks_exact(frame_bytes).map(mix).collect(),
        rate,
    )))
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
