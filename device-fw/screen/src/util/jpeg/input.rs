//! A JPEG file's bytes and bits, fetched from flash a buffer at a time.

use core::ops::Range;

use uarttft_image::{Error, Flash};

/// Each fetch has a fixed cost on the bus, which this makes small.
const BUFFER: usize = 3072;
/// Fetched at a time beyond where the file is said to end.
const LEAST: usize = 64;

pub(crate) struct Input {
    position: u32,
    /// Only a hint: the vendor's firmware never reads a picture's length, so it may be wrong.
    likely_end: u32,
    /// Bytes that may still be fetched, so that a file without an end cannot keep us for ever.
    allowance: u32,
    buffer: [u8; BUFFER],
    unread: Range<usize>,
    /// The lowest `bits_left` of these are still to be read.
    bits: u32,
    bits_left: u8,
}

impl Input {
    pub(crate) fn new(address: u32, likely_length: u32, allowance: u32) -> Self {
        let likely_end = address.saturating_add(likely_length);
        Self {
            position: address,
            likely_end,
            allowance,
            buffer: [0; BUFFER],
            unread: 0..0,
            bits: 0,
            bits_left: 0,
        }
    }

    pub(super) fn position(&self) -> u32 {
        self.position
    }

    pub(super) fn seek(&mut self, position: u32) {
        let skipped = position.wrapping_sub(self.position) as usize;
        self.unread.start += skipped.min(self.unread.len());
        self.position = position;
    }

    pub(super) fn byte(&mut self, flash: &mut impl Flash) -> Result<u8, Error> {
        if self.unread.is_empty() {
            let count =
                (self.likely_end.saturating_sub(self.position) as usize).clamp(LEAST, BUFFER);
            self.allowance = self
                .allowance
                .checked_sub(count as u32)
                .ok_or(Error::Malformed)?;
            flash.read(self.position, &mut self.buffer[..count])?;
            self.unread = 0..count;
        }
        let byte = self
            .unread
            .next()
            .and_then(|index| self.buffer.get(index))
            .copied()
            .unwrap_or_default();
        self.position = self.position.wrapping_add(1);
        Ok(byte)
    }

    pub(super) fn word(&mut self, flash: &mut impl Flash) -> Result<u16, Error> {
        Ok(u16::from_be_bytes([self.byte(flash)?, self.byte(flash)?]))
    }

    /// Drops the padding bits, and reads a marker's code.
    pub(super) fn marker(&mut self, flash: &mut impl Flash) -> Result<u8, Error> {
        self.bits_left = 0;
        if self.byte(flash)? != 0xFF {
            return Err(Error::Malformed);
        }
        // Fill bytes are allowed, but a long run is erased flash.
        for _ in 0..LEAST {
            match self.byte(flash)? {
                0xFF => {}
                code => return Ok(code),
            }
        }
        Err(Error::Malformed)
    }

    /// Takes the next byte of the scan, in which every FFh is followed by a 0.
    fn next_bits(&mut self, flash: &mut impl Flash) -> Result<(), Error> {
        let byte = self.byte(flash)?;
        if byte == 0xFF && self.byte(flash)? != 0 {
            return Err(Error::Malformed);
        }
        self.bits = self.bits << 8 | u32::from(byte);
        self.bits_left += 8;
        Ok(())
    }

    // As a call, this takes a seventh of a picture's time on the LT7689.
    #[inline(always)]
    pub(super) fn bit(&mut self, flash: &mut impl Flash) -> Result<bool, Error> {
        if self.bits_left == 0 {
            self.next_bits(flash)?;
        }
        self.bits_left -= 1;
        Ok(self.bits >> self.bits_left & 1 == 1)
    }

    /// Reads a coefficient of `count` bits, at most 15 (T.81, F.2.2.1).
    pub(super) fn signed(&mut self, flash: &mut impl Flash, count: u8) -> Result<i32, Error> {
        while self.bits_left < count {
            self.next_bits(flash)?;
        }
        self.bits_left -= count;
        let value = (self.bits >> self.bits_left & ((1 << count) - 1)) as i32;
        Ok(if value < 1 << count >> 1 {
            value + 1 - (1 << count)
        } else {
            value
        })
    }
}
