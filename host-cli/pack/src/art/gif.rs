//! Animated GIFs: whole frames, and one period that keeps their timing.

use std::io::Cursor;

use image::codecs::gif::GifDecoder;
use image::{AnimationDecoder, RgbaImage};

use super::raster::{check_size, damaged};
use crate::diagnostic::{Checked, problem};
use crate::limits;

/// What a GIF's headers say.
pub(crate) struct Timing {
    /// How long each frame stays, in ticks of 10 ms.
    pub(crate) delays: Vec<u32>,
    pub(crate) repeats: bool,
}

/// Reads the timing and checks the limits, without decoding a frame.
pub(crate) fn timing(bytes: &[u8]) -> Checked<Timing> {
    let mut options = gif::DecodeOptions::new();
    options.skip_frame_decoding(true);
    let mut decoder = options.read_info(bytes).map_err(damaged)?;
    let canvas = (u32::from(decoder.width()), u32::from(decoder.height()));
    check_size(canvas.0, canvas.1)?;
    let (mut delays, mut pixels) = (Vec::new(), 0);
    while let Some(frame) = decoder.read_next_frame().map_err(damaged)? {
        let (width, height) = (
            canvas.0.max(frame.width.into()),
            canvas.1.max(frame.height.into()),
        );
        check_size(width, height)?;
        pixels += u64::from(width * height);
        // Browsers play delays of 0 and 1 at 100 ms, and GIFs are made to look right there.
        delays.push(if frame.delay < 2 {
            10
        } else {
            frame.delay.into()
        });
        if delays.len() > limits::GIF_FRAMES || pixels > limits::GIF_PIXELS {
            let (frames, pixels) = (limits::GIF_FRAMES, limits::GIF_PIXELS);
            return Err(problem!("the GIF is too long").advise(format!(
                "shorten it; the limit is {frames} frames and {pixels} pixels in all"
            )));
        }
    }
    if delays.is_empty() {
        return Err(damaged("the GIF has no frames"));
    }
    Ok(Timing {
        delays,
        repeats: decoder.repeat() != gif::Repeat::Finite(0),
    })
}

/// Each frame as a viewer shows it, after the disposal of the one before.
pub(crate) fn frames(bytes: &[u8]) -> Checked<impl Iterator<Item = Checked<RgbaImage>>> {
    let decoder = GifDecoder::new(Cursor::new(bytes)).map_err(damaged)?;
    Ok(decoder
        .into_frames()
        .map(|frame| frame.map(image::Frame::into_buffer).map_err(damaged)))
}

/// A screen plays at one period, so a longer frame is listed several times. Returns the period in ticks
/// and the count for each frame: exact if that takes at most `most` steps, else as near as fits.
pub(crate) fn steps(delays: &[u32], most: usize) -> (u8, Vec<usize>) {
    let counts = |period: u8| {
        let (period, mut elapsed, mut shown) = (u32::from(period), 0, 0);
        let count = |delay: &u32| {
            elapsed += delay;
            let count = ((elapsed + period / 2) / period)
                .saturating_sub(shown)
                .max(1);
            shown += count;
            count as usize
        };
        delays.iter().map(count).collect::<Vec<_>>()
    };
    let exact = (1..=u8::MAX)
        .rev()
        .find(|&period| delays.iter().all(|delay| delay % u32::from(period) == 0));
    let fits = |period: &u8| counts(*period).iter().sum::<usize>() <= most;
    let period = (exact.unwrap_or(1)..=u8::MAX).find(fits).unwrap_or(u8::MAX);
    // One long pause must not slow all the other frames down.
    if most < limits::GIF_FRAMES && delays.iter().any(|&delay| delay < period.into()) {
        return steps(delays, limits::GIF_FRAMES);
    }
    (period, counts(period))
}

#[cfg(test)]
mod tests {
    use super::steps;

    #[test]
    fn uneven_delays_become_repeats_of_one_period() {
        assert_eq!(steps(&[10, 30, 20], 100), (10, vec![1, 3, 2]));
        assert_eq!(steps(&[600, 600], 100), (200, vec![3, 3]));
    }

    #[test]
    fn too_many_steps_coarsen_the_period_and_keep_the_length() {
        assert_eq!(steps(&[13, 87, 100], 20), (10, vec![1, 9, 10]));
    }

    #[test]
    fn a_long_pause_leaves_the_other_frames_their_speed() {
        assert_eq!(steps(&[3, 3, 999], 256), (3, vec![1, 1, 333]));
    }
}
