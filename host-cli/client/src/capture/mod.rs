//! Decodes recorded traffic, in constant memory.
//!
//! A [`Reader`] takes the bytes of the line out of a file, with their direction and time where the
//! file has them. A [`Transcript`] goes on to find the frames, and who sent each.
//!
//! | Format | Written by |
//! |---|---|
//! | Binary | A terminal's raw log, `cat /dev/ttyUSB0` |
//! | pcap, pcapng | Wireshark or tcpdump, from USBPcap or usbmon |
//! | System calls | `strace` |
//! | Annotations | `sigrok-cli` and PulseView |
//! | A table | A logic analyser's CSV export |
//! | A dump | `xxd`, `hexdump -C`, `od -t x1`, `socat -x -v` |
//! | Escapes | Python, or a C string |
//! | Hex | Serial terminals, programs' logs, C arrays, datasheets |
//!
//! Text may be in UTF-8, UTF-16 or a legacy code page.
//!
//! ```
//! use uarttft::{capture::{Entry, Transcript}, protocol::Direction, variable::Framing};
//!
//! let mut transcript = Transcript::new(None, Framing::DEFAULT, None);
//! let mut senders = Vec::new();
//! let mut found = |entry: Entry<'_>| senders.push(entry.direction);
//! transcript.feed(b"[12:00:01.250] TX: AA 80 00 1B 98 E4 1B 11 EE\n", &mut found);
//! transcript.feed(b"[12:00:01.262] RX: AA 80 00 00 3B 5A E4 1B 11 EE\n", &mut found);
//! assert_eq!(transcript.finish(&mut found).frames, 2);
//! assert_eq!(senders, [Direction::FromHost, Direction::FromScreen]);
//! ```

mod detect;
mod modbus;
mod pcap;
mod reader;
mod sender;
mod text;
mod transcript;

pub use modbus::{Modbus, ModbusFrame};
pub use reader::{Chunk, Format, Origin, Reader, Summary};
pub use transcript::{Entry, Transcript};
use uarttft_protocol::{Decoded, Direction, variable::Framing};

/// A [`Transcript`] of one direction of a line, without times.
pub struct Capture(Transcript);

impl Capture {
    /// With no `format`, it is told from the content.
    pub fn new(direction: Direction, framing: Framing, format: Option<Format>) -> Self {
        Self(Transcript::new(Some(direction), framing, format))
    }

    /// Takes the next part of the file.
    pub fn feed(&mut self, part: &[u8], found: &mut dyn FnMut(Decoded<'_>)) {
        self.0.feed(part, &mut |entry| found(entry.decoded));
    }

    /// Says that the file has ended. Gives false if it was text in which there was no hex.
    pub fn finish(self, found: &mut dyn FnMut(Decoded<'_>)) -> bool {
        let summary = self.0.finish(&mut |entry| found(entry.decoded));
        !summary.is_text_without_bytes
    }
}
