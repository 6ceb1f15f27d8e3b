//! A decoder with the clock that it lacks.

use super::{Config, is_due};
use crate::{Decoded, Decoder, Direction, variable::MAX_SHORT_FRAME};

/// USB adapters deliver bytes in bursts, so a fast line still needs this long for a frame.
const MIN_OVERDUE_MS: u32 = 45;

#[derive(Debug)]
#[repr(C)] // This order of fields saves the Cortex-M example 20 bytes of flash.
pub(super) struct Receiver<const N: usize> {
    /// When the line will count as silent, if it has not yet.
    idle_at: Option<u32>,
    /// When to tell the decoder next that the line has been busy for a whole frame's time.
    overdue_at: u32,
    decoder: Decoder<N>,
}

impl<const N: usize> Receiver<N> {
    pub(super) const fn new(config: &Config) -> Self {
        Self {
            idle_at: None,
            overdue_at: 0,
            decoder: Decoder::new(Direction::FromScreen, Some(config.framing)),
        }
    }

    /// Call when no bytes are waiting, and decode after it.
    pub(super) fn silent(&mut self, now_ms: u32) {
        if self.idle_at.take_if(|at| is_due(*at, now_ms)).is_some() {
            self.decoder.idle();
        }
    }

    /// Call when bytes have come, before decoding them.
    pub(super) fn heard(&mut self, now_ms: u32, config: &Config) {
        let resumed = self
            .idle_at
            .replace(now_ms.wrapping_add(Decoder::<N>::IDLE_MS))
            .is_none();
        if resumed || is_due(self.overdue_at, now_ms) {
            self.overdue_at =
                now_ms.wrapping_add(config.travel_ms(MAX_SHORT_FRAME as u16).max(MIN_OVERDUE_MS));
            if !resumed {
                self.decoder.overdue();
            }
        }
    }

    pub(super) fn decode<'a, 'input: 'a, const VARIABLES: bool>(
        &'a mut self,
        input: &mut &'input [u8],
    ) -> Option<Decoded<'a>> {
        if VARIABLES {
            self.decoder.decode(input)
        } else {
            self.decoder.decode_replies(input)
        }
    }

    pub(super) fn deadline(&self) -> Option<u32> {
        self.idle_at.filter(|_| !self.decoder.is_empty())
    }
}
