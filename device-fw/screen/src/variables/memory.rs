//! The address map, and reading and writing it.

use core::ops::Range;

use uarttft_protocol::variable::register::{CURVE_APPEND, CURVE_CLEAR};

use crate::{Board, fault::Result, firmware::Firmware};

/// User variables, then the system registers from 7000h.
const WORDS: usize = 0x7200;
const CHANNELS: usize = 8;
const SAMPLES: usize = 1024;

/// The RAM of the variable protocol: 73 KiB, all zero at first.
pub struct Variables {
    words: [u16; WORDS],
    curves: [Curve; CHANNELS],
}

pub(super) struct Curve {
    samples: [u16; SAMPLES],
    next: u16,
    count: u16,
}

impl Curve {
    /// One of the latest `most` samples, counted from the oldest of them.
    pub(super) fn sample(&self, most: usize, index: usize) -> Option<u16> {
        let age = most.min(self.count.into()).checked_sub(index + 1)?;
        Some(self.samples[(usize::from(self.next) + SAMPLES - 1 - age) % SAMPLES])
    }

    fn push(&mut self, sample: u16) {
        self.samples[usize::from(self.next) % SAMPLES] = sample;
        self.next = (self.next + 1) % SAMPLES as u16;
        self.count = (self.count + 1).min(SAMPLES as u16);
    }
}

impl Default for Variables {
    fn default() -> Self {
        Self::new()
    }
}

impl Variables {
    /// Zeroed memory.
    pub const fn new() -> Self {
        Self {
            words: [0; WORDS],
            curves: [const {
                Curve {
                    samples: [0; SAMPLES],
                    next: 0,
                    count: 0,
                }
            }; CHANNELS],
        }
    }

    pub(super) fn clear(&mut self) {
        self.words.fill(0);
        self.curves.iter_mut().for_each(|curve| curve.count = 0);
    }

    pub(super) fn get(&self, address: u32) -> Option<u16> {
        self.words.get(address as usize).copied()
    }

    /// An unmapped word reads as zero.
    pub(super) fn word(&self, address: u16) -> u16 {
        self.get(address.into()).unwrap_or_default()
    }

    /// Says whether that changed anything.
    pub(super) fn set(&mut self, address: u32, value: u16) -> bool {
        self.words
            .get_mut(address as usize)
            .is_some_and(|word| core::mem::replace(word, value) != value)
    }

    pub(super) fn curve(&self, channel: u8) -> &Curve {
        &self.curves[usize::from(channel) % CHANNELS]
    }

    fn selected(&mut self, channels: u8) -> impl Iterator<Item = &mut Curve> {
        self.curves
            .iter_mut()
            .enumerate()
            .filter(move |(index, _)| channels >> index & 1 == 1)
            .map(|(_, curve)| curve)
    }

    /// Deals words to the channels in turn. Those that a short last round misses repeat their last sample.
    fn append(&mut self, channels: u8, words: &[[u8; 2]]) {
        for round in words.chunks(channels.count_ones().max(1) as usize) {
            let mut round = round.iter().copied().map(u16::from_be_bytes);
            for curve in self.selected(channels) {
                let sample = round.next().or(curve.sample(1, 0));
                curve.push(sample.unwrap_or_default());
            }
        }
    }
}

/// What an address is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Region {
    Words,
    Append(u8),
    Clear(u8),
    Unmapped,
}

impl Region {
    pub(super) fn of(address: u16) -> Self {
        match (address & 0xF000, address as u8) {
            _ if usize::from(address) < WORDS => Self::Words,
            (CURVE_APPEND, channels @ 1..) => Self::Append(channels),
            (CURVE_CLEAR, channels @ 1..) => Self::Clear(channels),
            _ => Self::Unmapped,
        }
    }

    pub(super) fn holds(address: u16, count: u16) -> bool {
        usize::from(address) + usize::from(count) <= WORDS
    }
}

impl<B: Board> Firmware<B> {
    pub(super) fn fetch_words(&mut self, address: u16, words: &mut [[u8; 2]]) {
        self.refresh_registers(span(address, words.len()));
        for (word, address) in words.iter_mut().zip(u32::from(address)..) {
            *word = self.memory().get(address).unwrap_or_default().to_be_bytes();
        }
    }

    /// Writes, acts on any registers among them, and redraws what changed.
    pub(crate) fn store_words(&mut self, address: u16, words: &[[u8; 2]]) -> Result {
        match Region::of(address) {
            Region::Words => {
                for (&word, address) in words.iter().zip(u32::from(address)..) {
                    self.set_variable(address, u16::from_be_bytes(word));
                }
                self.act_on_registers(span(address, words.len()))?;
            }
            Region::Append(channels) => {
                self.memory().append(channels, words);
                self.mark_curves(channels);
            }
            Region::Clear(channels) => {
                self.memory()
                    .selected(channels)
                    .for_each(|curve| curve.count = 0);
                self.mark_curves(channels);
            }
            Region::Unmapped => {}
        }
        self.redraw_stale()
    }

    /// Changes a word, and leaves the redrawing for later.
    pub(super) fn set_variable(&mut self, address: u32, value: u16) {
        if self.memory().set(address, value) {
            self.mark_variable(address);
        }
    }
}

fn span(address: u16, words: usize) -> Range<u32> {
    address.into()..u32::from(address) + words as u32
}
