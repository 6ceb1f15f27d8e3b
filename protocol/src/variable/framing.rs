//! The settings that both ends must share, and writing frames by them.

use crate::{Sink, checksum::MODBUS};

/// How a screen frames the variable protocol. Its project decides; the host has to match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Framing {
    /// The two bytes that begin a frame.
    pub header: [u8; 2],
    /// Whether frames end in a CRC.
    pub crc: bool,
    /// Whether the screen acknowledges each frame. Without a CRC it never does.
    pub acknowledge: bool,
}

impl Framing {
    /// `5A A5`, with CRCs and acknowledgements.
    pub const DEFAULT: Self = Self {
        header: [0x5A, 0xA5],
        crc: true,
        acknowledge: true,
    };

    /// Whether acknowledgements are in fact sent.
    pub const fn acknowledges(self) -> bool {
        self.crc && self.acknowledge
    }

    /// Writes one frame whose body is `parts`, joined. It is short if the body allows.
    pub fn write_frame(self, parts: &[&[u8]], sink: Sink<'_>) {
        self.write_parts(parts, false, sink);
    }

    /// Writes one frame with a 16-bit length, as the flash commands have.
    pub fn write_long_frame(self, parts: &[&[u8]], sink: Sink<'_>) {
        self.write_parts(parts, true, sink);
    }

    pub(crate) fn write_parts(self, parts: &[&[u8]], long: bool, sink: Sink<'_>) {
        let mut writer = self.begin(parts.iter().map(|part| part.len()).sum(), long, sink);
        parts.iter().for_each(|part| writer.write(part));
        writer.finish();
    }

    /// Begins a frame whose body of `length` bytes is not in memory all at once.
    pub fn begin(self, length: usize, long: bool, sink: Sink<'_>) -> Writer<'_> {
        let [high, low] = ((length + self.crc_length()) as u16).to_be_bytes();
        sink(&self.header);
        if long || high != 0 {
            sink(&[0, high]);
        }
        sink(&[low]);
        Writer {
            sink,
            crc: self.crc.then(|| MODBUS.digest()),
        }
    }

    pub(crate) const fn crc_length(self) -> usize {
        if self.crc { 2 } else { 0 }
    }
}

impl Default for Framing {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// A frame being written: see [`Framing::begin`].
#[must_use = "the frame lacks its CRC until `finish`"]
pub struct Writer<'a> {
    sink: Sink<'a>,
    crc: Option<crc::Digest<'static, u16>>,
}

impl Writer<'_> {
    /// Writes the next part of the body.
    pub fn write(&mut self, bytes: &[u8]) {
        if let Some(crc) = &mut self.crc {
            crc.update(bytes);
        }
        (self.sink)(bytes);
    }

    /// Ends the frame.
    pub fn finish(self) {
        if let Some(crc) = self.crc {
            (self.sink)(&crc.finalize().to_le_bytes());
        }
    }
}
