//! Streaming a sound from flash to the speaker.

use core::ops::Range;

use uarttft_image::{
    Flash,
    map::{self, Sound},
};

use crate::{
    Board,
    fault::{Fault, Result},
    firmware::Firmware,
};

pub(crate) const FULL_VOLUME: u8 = 16;
const CHUNK_SAMPLES: usize = 64;

pub(crate) struct Player {
    /// The addresses that are still to be played.
    left: Range<u32>,
    /// Where a sound that repeats starts.
    again: Option<u32>,
    pub volume: u8,
}

impl Player {
    pub(crate) const fn new() -> Self {
        Self {
            left: 0..0,
            again: None,
            volume: FULL_VOLUME,
        }
    }
}

impl<B: Board> Firmware<B> {
    pub(crate) fn play_sound(&mut self, number: u8, repeat: bool) -> Result {
        if number >= map::MAX_SOUNDS {
            return Err(Fault::BadParameter);
        }
        let sound: Sound = self.hardware().nth(map::SOUNDS, number.into())?;
        if sound.number != number {
            return Err(Fault::BadParameter);
        }
        self.hardware().check_range(sound.address, sound.length)?;
        self.stop_sound();
        self.player.left = sound.address..sound.address + (sound.length & !1);
        self.player.again = repeat.then_some(sound.address);
        Ok(())
    }

    pub(crate) fn stop_sound(&mut self) {
        self.player.left = 0..0;
        self.player.again = None;
        self.board().silence();
    }

    #[inline(never)]
    pub(crate) fn feed_speaker(&mut self) -> Result {
        if self.player.left.is_empty() {
            return Ok(());
        }
        let mut room = self.board().speaker_room();
        while room > 0 && !self.player.left.is_empty() {
            let count = room.min(CHUNK_SAMPLES).min(self.player.left.len() / 2);
            let mut bytes = [[0; 2]; CHUNK_SAMPLES];
            self.canvas
                .hardware
                .read(self.player.left.start, bytes[..count].as_flattened_mut())?;
            let volume = i32::from(self.player.volume);
            let samples = bytes.map(|pair| {
                (i32::from(i16::from_le_bytes(pair)) * volume / i32::from(FULL_VOLUME)) as i16
            });
            self.board().play(&samples[..count]);

            room -= count;
            self.player.left.start += 2 * count as u32;
            if let Some(start) = self.player.again.filter(|_| self.player.left.is_empty()) {
                self.player.left.start = start;
            }
        }
        Ok(())
    }
}
