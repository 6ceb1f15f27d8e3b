//! Streaming a sound from flash to the speaker, and timing the buzzer.

use core::ops::Range;

use uarttft_image::{Flash, map::SAMPLE_RATE};

use crate::{
    board::Board,
    storage::Hardware,
    util::{fault::Result, table::at_most},
};

pub(crate) const FULL_VOLUME: u8 = 16;
const CHUNK_SAMPLES: usize = 64;
/// The 50 ms of the vendor's beep.
const BEEP_TICKS: u8 = 5;

/// How the 16-bit little-endian samples of a sound are stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SoundFormat {
    /// Signed, at 11025 Hz, as in a first-generation image.
    Signed11k,
    /// Unsigned, at 22050 Hz, as in a second-generation image.
    Unsigned22k,
}

/// A sound in flash.
#[derive(Clone, Copy)]
pub(crate) struct Sound {
    pub address: u32,
    /// Its size in bytes.
    pub length: u32,
    pub format: SoundFormat,
    pub repeat: bool,
}

pub(crate) struct Player {
    pub volume: u8,
    /// The addresses that are still to be played.
    left: Range<u32>,
    /// Where a sound that repeats starts.
    again: Option<u32>,
    format: SoundFormat,
    /// The board cannot play at the sound's rate, and gets every other sample.
    halved: bool,
    beep_ticks: u8,
}

impl Player {
    pub(super) const fn new() -> Self {
        Self {
            volume: FULL_VOLUME,
            left: 0..0,
            again: None,
            format: SoundFormat::Signed11k,
            halved: false,
            beep_ticks: 0,
        }
    }

    pub(super) fn play<B: Board>(&mut self, hardware: &mut Hardware<B>, sound: Sound) -> Result {
        hardware.check_range(sound.address, sound.length)?;
        self.stop(&mut hardware.board);
        let is_fast = sound.format == SoundFormat::Unsigned22k;
        let rate = if is_fast {
            2 * SAMPLE_RATE
        } else {
            SAMPLE_RATE
        };
        self.halved = !hardware.board.set_sample_rate(rate) && is_fast;
        self.left = sound.address..sound.address + (sound.length & !1);
        (self.again, self.format) = (sound.repeat.then_some(sound.address), sound.format);
        Ok(())
    }

    pub(super) fn stop(&mut self, board: &mut impl Board) {
        (self.left, self.again) = (0..0, None);
        board.silence();
    }

    pub(super) fn beep(&mut self, board: &mut impl Board) {
        self.beep_ticks = BEEP_TICKS;
        board.set_buzzer(true);
    }

    pub(super) fn end_beep(&mut self, board: &mut impl Board) {
        if core::mem::take(&mut self.beep_ticks) > 0 {
            board.set_buzzer(false);
        }
    }

    /// Ends a beep that is due, and gives the speaker as many samples as it can take.
    pub(super) fn tick<B: Board>(&mut self, hardware: &mut Hardware<B>) -> Result {
        match self.beep_ticks {
            ..=1 => self.end_beep(&mut hardware.board),
            _ => self.beep_ticks -= 1,
        }
        if self.left.is_empty() {
            return Ok(());
        }
        let step = if self.halved { 2 } else { 1 };
        let mut room = hardware.board.speaker_room().saturating_mul(step);
        while room > 0 && !self.left.is_empty() {
            let count = room.min(self.left.len() / 2).min(CHUNK_SAMPLES);
            let mut stored = [[0; 2]; CHUNK_SAMPLES];
            let stored = at_most(&mut stored, count);
            hardware.read(self.left.start, stored.as_flattened_mut())?;
            let mut samples = heapless::Vec::<i16, CHUNK_SAMPLES>::new();
            for &bytes in stored.iter().step_by(step) {
                _ = samples.push(self.sample(bytes));
            }
            hardware.board.play(&samples);

            room -= count;
            self.left.start += 2 * count as u32;
            if let Some(start) = self.again.filter(|_| self.left.is_empty()) {
                self.left.start = start;
            }
        }
        Ok(())
    }

    fn sample(&self, bytes: [u8; 2]) -> i16 {
        let signed = match self.format {
            SoundFormat::Signed11k => i16::from_le_bytes(bytes),
            // Silence is 8000h there.
            SoundFormat::Unsigned22k => i16::from_le_bytes(bytes) ^ i16::MIN,
        };
        (i32::from(signed) * i32::from(self.volume) / i32::from(FULL_VOLUME)) as i16
    }
}
