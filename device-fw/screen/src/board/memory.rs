//! The RAM of the variable protocol, which a board lends to the firmware.

use core::ops::Range;

use uarttft_image::limits::{CURVE_CHANNELS, CURVE_SAMPLES, VARIABLE_WORDS};
use uarttft_protocol::variable::register::{BASE, CLOCK, WEEKDAY};

use crate::util::calendar;

/// The RAM of the variable protocol: 77 KiB, all zero at first.
pub struct Variables {
    words: [u16; VARIABLE_WORDS],
    curves: [Curve; CURVE_CHANNELS],
    /// A bit for each word that has changed.
    marks: [u8; VARIABLE_WORDS / 8],
    /// The part of `marks` that is not all zero, so that clearing it is quick.
    marked: Range<usize>,
    /// A bit for each channel that has changed.
    marked_curves: u8,
}

/// A ring of samples.
struct Curve {
    samples: [u16; CURVE_SAMPLES],
    next: usize,
    count: usize,
}

impl Curve {
    fn sample(&self, age: usize) -> Option<u16> {
        let place = || (self.next + CURVE_SAMPLES - 1 - age) % CURVE_SAMPLES;
        (age < self.count).then(|| self.samples[place()])
    }

    fn push(&mut self, sample: u16) {
        self.samples[self.next % CURVE_SAMPLES] = sample;
        self.next = (self.next + 1) % CURVE_SAMPLES;
        self.count = (self.count + 1).min(CURVE_SAMPLES);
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
            words: [0; VARIABLE_WORDS],
            curves: [const {
                Curve {
                    samples: [0; CURVE_SAMPLES],
                    next: 0,
                    count: 0,
                }
            }; CURVE_CHANNELS],
            marks: [0; VARIABLE_WORDS / 8],
            marked: 0..0,
            marked_curves: 0,
        }
    }

    /// What a host would read at `address` while the board's clock reads `clock`, for a debugger.
    pub fn peek(&self, address: u16, clock: u32) -> u16 {
        let now = calendar::date_time(clock);
        let field = address.wrapping_sub(BASE + CLOCK);
        match now.to_bytes().get(usize::from(field)) {
            Some(&field) => field.into(),
            None if address == BASE + WEEKDAY => now.weekday().into(),
            None => self.words.get(usize::from(address)).copied().unwrap_or(0),
        }
    }

    fn mark(&mut self, address: usize) {
        let byte = address / 8;
        if let Some(marks) = self.marks.get_mut(byte) {
            *marks |= 1 << (address % 8);
            self.marked = if self.marked.is_empty() {
                byte..byte + 1
            } else {
                self.marked.start.min(byte)..self.marked.end.max(byte + 1)
            };
        }
    }
}

/// The board's [`Variables`], if it has any. Without them every word reads as zero, and writes are lost.
///
/// Each write marks what it changed, so that a tenant can redraw only the widgets that show it.
pub(crate) struct Memory<'a>(pub Option<&'a mut Variables>);

impl Memory<'_> {
    pub(crate) fn clear(&mut self) {
        if let Some(variables) = &mut self.0 {
            variables.words.fill(0);
        }
        self.clear_curves(u8::MAX);
        self.forget_changes();
    }

    /// The word at `address`, unless that is unmapped.
    pub(crate) fn get(&self, address: u16) -> Option<u16> {
        self.0.as_ref()?.words.get(usize::from(address)).copied()
    }

    /// The word at `address`. An unmapped one reads as zero.
    pub(crate) fn word(&self, address: u16) -> u16 {
        self.get(address).unwrap_or_default()
    }

    /// Byte number `index` of the words from `address`, high byte first.
    pub(crate) fn byte(&self, address: u16, index: usize) -> u8 {
        let word = self.word(address.saturating_add((index / 2) as u16));
        word.to_be_bytes()[index % 2]
    }

    /// Stores a word, and does not act on it even if it is a register.
    pub(crate) fn set(&mut self, address: u16, value: u16) {
        if let Some(variables) = &mut self.0
            && let Some(word) = variables.words.get_mut(usize::from(address))
            && core::mem::replace(word, value) != value
        {
            variables.mark(address.into());
        }
    }

    /// The system register at this offset from their base.
    pub(crate) fn register(&self, register: u16) -> u16 {
        self.word(BASE + register)
    }

    pub(crate) fn set_register(&mut self, register: u16, value: u16) {
        self.set(BASE + register, value);
    }

    /// A sample of a curve. The newest has age 0.
    pub(crate) fn sample(&self, channel: u8, age: usize) -> Option<u16> {
        self.curve(channel)?.sample(age)
    }

    pub(crate) fn sample_count(&self, channel: u8) -> usize {
        self.curve(channel).map_or(0, |curve| curve.count)
    }

    fn curve(&self, channel: u8) -> Option<&Curve> {
        self.0
            .as_ref()?
            .curves
            .get(usize::from(channel) % CURVE_CHANNELS)
    }

    /// Deals words to the channels in turn. Those that a short last round misses repeat their last sample.
    pub(crate) fn append(&mut self, channels: u8, words: &[[u8; 2]]) {
        for round in words.chunks(channels.count_ones().max(1) as usize) {
            let mut round = round.iter().copied().map(u16::from_be_bytes);
            self.change_curves(channels, |curve| {
                let sample = round.next().or(curve.sample(0));
                curve.push(sample.unwrap_or_default());
            });
        }
    }

    pub(crate) fn clear_curves(&mut self, channels: u8) {
        self.change_curves(channels, |curve| curve.count = 0);
    }

    fn change_curves(&mut self, channels: u8, mut change: impl FnMut(&mut Curve)) {
        let Some(variables) = &mut self.0 else { return };
        variables.marked_curves |= channels;
        for (channel, curve) in variables.curves.iter_mut().enumerate() {
            if channels & 1 << channel != 0 {
                change(curve);
            }
        }
    }

    /// Whether any of these words has changed since the changes were last forgotten.
    pub(crate) fn has_changed(&self, address: u16, words: u16) -> bool {
        let Some(variables) = &self.0 else {
            return false;
        };
        let is_marked = |address: usize| {
            variables
                .marks
                .get(address / 8)
                .is_some_and(|marks| marks & 1 << (address % 8) != 0)
        };
        (usize::from(address)..).take(words.into()).any(is_marked)
    }

    /// A bit for each channel that was appended to or cleared.
    pub(crate) fn changed_curves(&self) -> u8 {
        self.0
            .as_ref()
            .map_or(0, |variables| variables.marked_curves)
    }

    pub(crate) fn any_changed(&self) -> bool {
        self.0
            .as_ref()
            .is_some_and(|it| !it.marked.is_empty() || it.marked_curves != 0)
    }

    pub(crate) fn forget_changes(&mut self) {
        if let Some(variables) = &mut self.0 {
            let marked = core::mem::take(&mut variables.marked);
            variables.marks.get_mut(marked).unwrap_or_default().fill(0);
            variables.marked_curves = 0;
        }
    }
}
