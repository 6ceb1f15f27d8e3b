//! Changes the rate of a sound.

use std::f64::consts::PI;

use crate::diagnostic::{Checked, problem};
use crate::limits;

/// Refuses a sound that would take too long to convert.
pub(super) fn check_length(samples: usize, rate: u32) -> Checked<()> {
    if !(1000..=768_000).contains(&rate) {
        return Err(problem!(
            "the sound file is damaged: it claims {rate} samples a second"
        ));
    }
    if samples / rate as usize > limits::SOUND_SECONDS {
        return Err(problem!(
            "the sound is too long: the limit is {} s",
            limits::SOUND_SECONDS
        ));
    }
    Ok(())
}

/// A windowed-sinc filter, so that tones too high for the screen vanish and do not fold down as whistles.
pub(super) fn resample(input: Vec<f32>, rate: u32, wanted_rate: u32) -> Vec<f32> {
    const LOBES: usize = 12;
    const STEPS: usize = 512;
    if rate == wanted_rate {
        return input;
    }
    let kernel = |step: usize| {
        let x = PI * step as f64 / STEPS as f64;
        // Blackman's window.
        let window = 0.42 + 0.5 * (x / LOBES as f64).cos() + 0.08 * (2.0 * x / LOBES as f64).cos();
        if step == 0 { 1.0 } else { x.sin() / x * window }
    };
    let kernel: Vec<f64> = (0..=LOBES * STEPS).map(kernel).collect();
    let stride = f64::from(rate) / f64::from(wanted_rate);
    // The cut-off lies a tenth below half the lower rate, to leave the filter room to fall.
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
