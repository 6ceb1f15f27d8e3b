//! Sound. A timer triggers each conversion, and its interrupt supplies the next sample.

use core::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use super::interrupts::Interrupt;
use super::register::registers;
use super::time::SAMPLE_TIMER;
use crate::config;
use crate::ring::Ring;

registers! {
    CONTROL: u32 = 0x4002_1000;
    DATA: u32 = 0x4002_1004;
    TRIM: u32 = 0x4002_1014;
}

const SILENCE: u16 = 0x8000;
/// Twelve bits, left-aligned, converted on the timer's rising edge.
const FORMAT: u32 = 0x140C;

/// Enough to play through a long drawing: 186 ms at 22,050 Hz. The small image has RAM for just
/// over a tick.
const QUEUE_SAMPLES: usize = if cfg!(feature = "variables") {
    4096
} else {
    128
};

static SAMPLES: Ring<QUEUE_SAMPLES> = Ring::new();
static SAMPLE_HZ: AtomicU32 = AtomicU32::new(11_025);
static AMPLIFIED: AtomicBool = AtomicBool::new(false);

pub fn start() {
    stop();
    CONTROL.write(FORMAT);
    TRIM.clear(1 << 24);
    CONTROL.set(1);
    DATA.write(SILENCE.into());
    Interrupt::Sample.enable();
}

/// Sets the rate of the next sound. A change ends the sound that is playing.
pub fn set_sample_rate(hertz: u32) {
    if SAMPLE_HZ.swap(hertz, Relaxed) != hertz {
        stop();
    }
}

/// How many samples [`play`] can take.
pub fn room() -> usize {
    SAMPLES.room()
}

pub fn play(samples: &[i16]) {
    for &sample in samples {
        SAMPLES.push(sample as u16 ^ SILENCE);
    }
    if !SAMPLE_TIMER.is_running() {
        amplify(true);
        SAMPLE_TIMER.start(SAMPLE_HZ.load(Relaxed));
    }
}

/// Drops what is queued, and switches the amplifier off.
pub fn stop() {
    SAMPLE_TIMER.stop();
    amplify(false);
    // With its timer stopped, the handler takes no more.
    while SAMPLES.pop().is_some() {}
}

/// Switches the amplifier off once a sound has ended. The handler cannot, since the pins have no lock.
pub fn rest() {
    if AMPLIFIED.load(Relaxed) && !SAMPLE_TIMER.is_running() {
        stop();
    }
}

fn amplify(on: bool) {
    if let Some(pin) = config::AMPLIFIER {
        pin.drive(on);
    }
    AMPLIFIED.store(on, Relaxed);
}

pub extern "C" fn on_interrupt() {
    SAMPLE_TIMER.acknowledge();
    let sample = SAMPLES.pop();
    DATA.write(sample.unwrap_or(SILENCE).into());
    if sample.is_none() {
        SAMPLE_TIMER.stop();
    }
}
