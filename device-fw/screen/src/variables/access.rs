//! The address map, and reading and writing it.

use uarttft_image::limits::VARIABLE_WORDS;
use uarttft_protocol::variable::{
    self, code,
    register::{BASE, CURVE_APPEND, CURVE_CLEAR},
};

use super::registers::{self, Actions};
use crate::{board::Board, device::Device, features, util::fault::Result};

/// What an address is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Region {
    Words,
    /// Writing appends samples to the channels that have their bit set.
    Append(u8),
    /// Writing clears those channels.
    Clear(u8),
    Unmapped,
}

impl Region {
    pub(super) fn of(address: u16) -> Self {
        match (address & 0xF000, address as u8) {
            _ if usize::from(address) < VARIABLE_WORDS => Self::Words,
            (CURVE_APPEND, channels @ 1..) => Self::Append(channels),
            (CURVE_CLEAR, channels @ 1..) => Self::Clear(channels),
            _ => Self::Unmapped,
        }
    }

    /// Whether all of these words exist.
    pub(super) fn holds(address: u16, count: u16) -> bool {
        usize::from(address) + usize::from(count) <= VARIABLE_WORDS
    }
}

/// Reads consecutive words, high byte first. Reading any register brings the clock's up to date.
pub(crate) fn fetch<B: Board>(device: &mut Device<B>, address: u16, words: &mut [[u8; 2]]) {
    if usize::from(address) + words.len() > BASE.into() {
        registers::copy_clock(device);
    }
    let memory = device.memory();
    for (offset, word) in words.iter_mut().enumerate() {
        *word = memory
            .word(address.saturating_add(offset as u16))
            .to_be_bytes();
    }
}

/// Writes consecutive words, and acts on the registers among them. Returns what only the tenant can do.
pub(crate) fn store<B: Board>(
    device: &mut Device<B>,
    address: u16,
    words: &[[u8; 2]],
) -> Result<Actions> {
    // This comes first, and in every build, since nothing else may be working.
    registers::enter_bootloader_if_asked(device, address, words);
    if !features::VARIABLES {
        return Ok(Actions::default());
    }
    let mut memory = device.memory();
    match Region::of(address) {
        Region::Words => {
            for (&word, address) in words.iter().zip(address..=u16::MAX) {
                memory.set(address, u16::from_be_bytes(word));
            }
            return registers::act(device, address..address.saturating_add(words.len() as u16));
        }
        Region::Append(channels) => memory.append(channels, words),
        Region::Clear(channels) => memory.clear_curves(channels),
        Region::Unmapped => {}
    }
    Ok(Actions::default())
}

/// Answers a read. One that is too long for a frame gets as much as fits, and says so in its count.
pub(crate) fn send_words<B: Board>(device: &mut Device<B>, address: u16, count: u16) {
    // Without a CRC a frame has room for one more word.
    let most = variable::MAX_READ_WORDS + usize::from(!device.outbox.framing().crc);
    let mut words = [[0; 2]; variable::MAX_READ_WORDS + 1];
    let words = &mut words[..usize::from(count).min(most)];
    fetch(device, address, words);
    let count = (words.len() as u16).to_be_bytes();
    device.send_variable_frame(&[
        &[code::READ],
        &address.to_be_bytes(),
        &count,
        words.as_flattened(),
    ]);
}
