//! What our firmware can hold of a first-generation image.
//!
//! The firmware sizes its tables from these, and the packer checks a project against them, so the two
//! cannot disagree. Limits of the format itself are in [`map`](crate::map) and [`Layout`](crate::Layout),
//! and [`RamPlan`](crate::RamPlan) bounds the panel.

use core::ops::RangeInclusive;

pub use crate::page::{MAX_BINDINGS, MAX_WORDS};

/// Buttons (A0) and invisible buttons (A2) that are armed at once, counted together.
pub const MAX_BUTTONS: usize = 40;
/// Straight (94) and round (96) sliders that are armed at once, counted together.
pub const MAX_SLIDERS: usize = 8;
/// Keypads (A4) and keyboards (A6) that are armed at once, counted together.
pub const MAX_KEYPADS: usize = 3;
/// Digital (92) and analogue (93) clocks that run at once, counted together.
pub const MAX_CLOCKS: usize = 4;
/// Animations of one opcode (81, 88, D8 or D9) that run at once. One that starts at the position of
/// another of its opcode takes that one's place.
pub const MAX_ANIMATIONS_OF_A_KIND: usize = 4;
/// Text and number fields that remember how much they cover. One that was forgotten does not erase its
/// old text.
pub const MAX_REMEMBERED_FIELDS: usize = 96;

/// How deep macros may nest. The outermost macro, or a button's own list, is the first level.
pub const MAX_MACRO_DEPTH: usize = 8;
/// The steps of one macro, those of the macros that it calls included.
pub const MAX_MACRO_STEPS: u16 = 512;

/// Bytes in the format of a digital clock, and in the text that it expands to.
pub const MAX_CLOCK_TEXT: usize = 100;
/// Bytes in a QR code: version 10 at level L.
pub const MAX_QR_BYTES: usize = 271;
/// Digits after the point of a bound number.
pub const MAX_DECIMALS: u8 = 18;
/// How often large text (D0-D3) is printed again to make it bold.
pub const MAX_BOLD: u8 = 2;

/// The width or height of a picture, which the controller's size registers must hold.
pub const MAX_PICTURE_SIDE: u16 = 0x1FFF;
/// The width of a glyph of a smooth font.
pub const MAX_GLYPH_WIDTH: u16 = 512;
/// Sections of the extension block that are an opcode's list or the smooth fonts: eight text opcodes,
/// both clocks, the keyboard and the fonts.
pub const MAX_EXTENSION_LISTS: usize = 12;

/// Words of variable memory: the user's variables, then the system registers from 7000h.
pub const VARIABLE_WORDS: usize = 0x7200;
/// Channels of curve samples.
pub const CURVE_CHANNELS: usize = 8;
/// The samples that each channel keeps.
pub const CURVE_SAMPLES: usize = 1024;

/// The speeds of the line. An image that asks for another gets 115200 baud.
pub const BAUD_RATES: RangeInclusive<u32> = 1200..=3_000_000;
/// The sizes of the NOR flash, in bytes.
pub const FLASH_SIZES: RangeInclusive<u32> = 256 << 10..=32 << 20;
