//! The kinds of number that a widget can keep in variables.

use heapless::Vec;

use crate::board::Memory;

/// A record's `kind` byte: how many bits a number has, and where they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Integer {
    /// Part of one word, whose other bits belong to somebody else.
    Field { shift: u8, bits: u8, signed: bool },
    /// Two or four words, high word first.
    Long { words: u8, signed: bool },
}

impl Integer {
    /// What bars, rings and sliders use.
    pub(super) const I16: Self = Self::field(0, 16, true);

    const fn field(shift: u8, bits: u8, signed: bool) -> Self {
        Self::Field {
            shift,
            bits,
            signed,
        }
    }

    pub(super) fn from_code(code: u8) -> Option<Self> {
        let signed = code & 0x80 != 0;
        Some(match code {
            0x00 | 0x80 => Self::field(0, 8, signed),
            0x04 | 0x84 => Self::field(8, 8, signed),
            0x01 | 0x81 => Self::field(0, 16, signed),
            0x02 | 0x82 => Self::Long { words: 2, signed },
            0x03 | 0x83 => Self::Long { words: 4, signed },
            0x40..=0x4F => Self::field(code & 0x0F, 1, false),
            _ => return None,
        })
    }

    pub(super) fn words(self) -> u16 {
        match self {
            Self::Field { .. } => 1,
            Self::Long { words, .. } => words.into(),
        }
    }

    pub(super) fn is_signed(self) -> bool {
        let (Self::Field { signed, .. } | Self::Long { signed, .. }) = self;
        signed
    }

    pub(super) fn is_bit(self) -> bool {
        matches!(self, Self::Field { bits: 1, .. })
    }

    /// Both 64-bit kinds read as signed, as on the vendor's firmware.
    pub(super) fn read(self, memory: &Memory<'_>, var: u16) -> i64 {
        let all = (0..self.words()).fold(0, |all: u64, index| {
            all << 16 | u64::from(memory.word(var.saturating_add(index)))
        });
        let (shift, bits) = match self {
            Self::Field { shift, bits, .. } => (shift, bits),
            Self::Long { words, .. } => (0, 16 * words),
        };
        let unused = 64 - bits;
        let at_top = all >> shift << unused;
        if self.is_signed() {
            at_top as i64 >> unused
        } else {
            (at_top >> unused) as i64
        }
    }

    /// The words that `var` must get to hold `value`, which loses the bits that do not fit.
    pub(super) fn encode(self, memory: &Memory<'_>, var: u16, value: i64) -> Vec<[u8; 2], 4> {
        let all = match self {
            Self::Field { shift, bits, .. } => {
                let mask = ((1 << bits) - 1) << shift;
                i64::from(memory.word(var)) & !mask | value << shift & mask
            }
            Self::Long { .. } => value,
        };
        let mut words = Vec::new();
        for index in (0..self.words()).rev() {
            _ = words.push(((all >> (16 * index)) as u16).to_be_bytes());
        }
        words
    }
}

/// Maps `value` from one range onto another, rounding towards `to.0`. It is clamped first.
pub(super) fn rescale(value: i32, from: (i32, i32), to: (i32, i32)) -> i32 {
    let value = value.max(from.0.min(from.1)).min(from.0.max(from.1));
    let scaled = i64::from(value - from.0) * i64::from(to.1 - to.0);
    to.0 + scaled.checked_div((from.1 - from.0).into()).unwrap_or(0) as i32
}
