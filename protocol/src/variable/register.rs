//! The system registers, as offsets from their base, and the addresses of the curves.

use crate::DateTime;

/// Where the registers begin on most screens.
pub const BASE: u16 = 0x7000;

/// The page on show.
pub const PAGE: u16 = 0x00;
/// The backlight, 0 to 63.
pub const BACKLIGHT: u16 = 0x01;
/// Six words, from the year since 2000 to the second. Set them with one write.
pub const CLOCK: u16 = 0x02;
/// The weekday, 0 for Sunday.
pub const WEEKDAY: u16 = 0x08;
/// The sound to play, from 1; 0 stops it. See [`SOUND_LOOP`].
pub const SOUND: u16 = 0x0A;
/// The volume, 0 to 16.
pub const VOLUME: u16 = 0x0B;
/// Takes [`CALIBRATE_KEY`].
pub const CALIBRATE: u16 = 0x0C;
/// Fires the widget that has this virtual key.
pub const VIRTUAL_KEY: u16 = 0x0D;
/// 1 dims the backlight when nobody touches the screen.
pub const DIMMING: u16 = 0x0E;
/// The backlight when dimmed.
pub const DIMMED_LEVEL: u16 = 0x0F;
/// Seconds without a touch before dimming.
pub const DIM_AFTER: u16 = 0x10;
/// Takes [`BOOTLOADER_KEY`].
pub const BOOTLOADER: u16 = 0x11;
/// The language's index.
pub const LANGUAGE: u16 = 0x3F;

/// Added to a sound's number to repeat it.
pub const SOUND_LOOP: u16 = 0x8000;
/// Starts the calibration of a resistive touch panel.
pub const CALIBRATE_KEY: u16 = 0x005A;
/// Restarts the screen into the vendor's bootloader.
pub const BOOTLOADER_KEY: u16 = 0xAA55;

/// Plus a mask of channels: the address that appends samples to them. Not relative to the base.
pub const CURVE_APPEND: u16 = 0xC000;
/// Plus a mask of channels: the address that clears them. Not relative to the base.
pub const CURVE_CLEAR: u16 = 0xE000;

/// The six words of [`CLOCK`] for a time.
pub fn clock_words(time: DateTime) -> [u8; 12] {
    let bytes = time.to_bytes();
    core::array::from_fn(|at| if at % 2 == 0 { 0 } else { bytes[at / 2] })
}

/// The time in the six words of [`CLOCK`].
pub fn clock_time(words: &[u8]) -> Option<DateTime> {
    let words: &[u8; 12] = words.first_chunk()?;
    Some(DateTime::from_bytes(core::array::from_fn(|at| {
        words[2 * at + 1]
    })))
}
