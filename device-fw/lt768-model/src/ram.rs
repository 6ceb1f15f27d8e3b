//! The display RAM.

use std::ops::Range;

use crate::pixel::{self, Format};

/// A rectangle of pixels in the RAM, by its top left corner.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Image {
    pub(crate) address: usize,
    pub(crate) stride: usize,
    pub(crate) format: Format,
}

impl Image {
    pub(crate) fn address_of(self, x: usize, y: usize) -> usize {
        self.address + (y * self.stride + x) * self.format.bytes()
    }

    pub(crate) fn offset(self, (x, y): (usize, usize)) -> Self {
        Self {
            address: self.address_of(x, y),
            ..self
        }
    }
}

pub(crate) struct Ram {
    bytes: Vec<u8>,
    /// Spans all that was written since it was last taken.
    pub(crate) written: Option<Range<usize>>,
    /// The first address past the end that was used since it was last taken.
    pub(crate) overrun: Option<usize>,
}

impl Ram {
    pub(crate) fn new(size: usize) -> Self {
        // Zeroed memory is not touched until it is used, which keeps a new model cheap.
        Self {
            bytes: vec![0; size],
            written: None,
            overrun: None,
        }
    }

    pub(crate) fn peek(&self, address: usize, len: usize) -> Option<&[u8]> {
        self.bytes.get(address..address.checked_add(len)?)
    }

    pub(crate) fn read(&mut self, address: usize, out: &mut [u8]) {
        match self.peek(address, out.len()) {
            Some(bytes) => out.copy_from_slice(bytes),
            None => {
                out.fill(0);
                self.overrun.get_or_insert(address);
            }
        }
    }

    /// The bytes to be written, or none if they run past the end.
    pub(crate) fn span(&mut self, address: usize, len: usize) -> &mut [u8] {
        let end = address.saturating_add(len);
        if end > self.bytes.len() {
            self.overrun.get_or_insert(address);
            return &mut [];
        }
        let written = self.written.get_or_insert(address..end);
        *written = written.start.min(address)..written.end.max(end);
        &mut self.bytes[address..end]
    }

    pub(crate) fn write(&mut self, address: usize, bytes: &[u8]) {
        let span = self.span(address, bytes.len());
        span.copy_from_slice(&bytes[..span.len()]);
    }

    pub(crate) fn pixel(&mut self, image: Image, x: usize, y: usize) -> u32 {
        let bytes = &mut [0; 3][..image.format.bytes()];
        self.read(image.address_of(x, y), bytes);
        pixel::from_bytes(bytes)
    }

    /// Sets `count` pixels from `x`, `y` rightwards.
    pub(crate) fn fill(&mut self, image: Image, x: usize, y: usize, count: usize, pixel: u32) {
        let span = self.span(image.address_of(x, y), count * image.format.bytes());
        let [low, middle, high, _] = pixel.to_le_bytes();
        match image.format.bytes() {
            1 => span.fill(low),
            2 => span.as_chunks_mut().0.fill([low, middle]),
            _ => span.as_chunks_mut().0.fill([low, middle, high]),
        }
    }
}
