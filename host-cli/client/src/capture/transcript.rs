//! Finds the frames in each stream of a recording, and who sent them.
//!
//! Marks such as `TX` and `RX` separate the streams reliably, but do not always name the sender: a
//! log may have been made at the screen's end, and an analyser's probes may have any names. So a
//! mark is only the first evidence about a stream, and each frame that only one side can send adds
//! to it.

use uarttft_protocol::{
    Decoded, Decoder,
    Direction::{self, FromHost, FromScreen},
    Frame, Protocol,
    variable::{Framing, code},
};

use super::{Chunk, Format, Origin, Reader, Summary, sender};

/// How many streams are followed at once.
const MAX_STREAMS: usize = 64;
/// How much of a stream that may be unrelated is kept, to be shown if a frame follows.
const MAX_WITHHELD: usize = 1024;

/// A piece of a recording.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Entry<'a> {
    /// A frame, or bytes between frames.
    pub decoded: Decoded<'a>,
    /// Who sent it.
    pub direction: Direction,
    /// When it began, in seconds on the file's own clock.
    pub time: Option<f64>,
}

/// Decodes a file that comes in parts of any size. Frames are given in the order that they ended.
pub struct Transcript {
    reader: Reader,
    streams: Streams,
}

impl Transcript {
    /// With a `side`, only what that side sent is given, and bytes without marks are taken as its
    /// own. With no `format`, it is told from the content.
    pub fn new(side: Option<Direction>, framing: Framing, format: Option<Format>) -> Self {
        Self {
            reader: Reader::new(framing, format),
            streams: Streams {
                side,
                framing,
                open: Vec::new(),
                tally: Tally::default(),
            },
        }
    }

    /// Takes the next part of the file.
    pub fn feed(&mut self, part: &[u8], found: &mut dyn FnMut(Entry<'_>)) {
        self.reader
            .feed(part, &mut |chunk| self.streams.feed(chunk, found));
    }

    /// Says that the file has ended.
    pub fn finish(self, found: &mut dyn FnMut(Entry<'_>)) -> Summary {
        let Self {
            reader,
            mut streams,
        } = self;
        let mut summary = reader.finish(&mut |chunk| streams.feed(chunk, found));
        if streams.open.len() > 1 {
            // Beside marked streams, a few unmarked bytes are the numbers in a title.
            streams
                .open
                .retain(|it| !it.evidence.is_unmarked() || it.has_frames);
        }
        while !streams.open.is_empty() {
            streams.close(0, found);
        }
        let tally = streams.tally;
        (summary.frames, summary.left_out) = (tally.frames, tally.left_out);
        if tally.against_marks > 0 {
            summary.warnings.push(format!(
                "{} of the frames cannot come from the side that their marks name, and were taken \
                 as the other's; the log may have been made at the screen's end",
                tally.against_marks
            ));
        }
        summary
    }
}

#[derive(Default)]
struct Tally {
    frames: u64,
    left_out: u64,
    against_marks: u64,
}

struct Streams {
    side: Option<Direction>,
    framing: Framing,
    open: Vec<Stream>,
    tally: Tally,
}

struct Stream {
    decoder: Box<Decoder>,
    evidence: Evidence,
    has_frames: bool,
    /// When the oldest byte in the decoder came.
    since: Option<f64>,
    /// Its latest bytes, for as long as it may be unrelated to any screen.
    withheld: Option<Vec<u8>>,
}

impl Streams {
    fn feed(&mut self, chunk: Chunk<'_>, found: &mut dyn FnMut(Entry<'_>)) {
        let known = self
            .open
            .iter()
            .position(|it| it.evidence.origin == chunk.origin);
        let index = known.unwrap_or_else(|| self.start(chunk.origin, found));
        self.decode(index, chunk, found);
    }

    fn start(&mut self, origin: Origin, found: &mut dyn FnMut(Entry<'_>)) -> usize {
        if self.open.len() == MAX_STREAMS {
            let unrelated = self.open.iter().position(|it| it.withheld.is_some());
            self.close(unrelated.unwrap_or(0), found);
        }
        let evidence = Evidence::new(origin, self.side);
        self.open.push(Stream {
            decoder: Box::new(Decoder::new(evidence.likeliest(), Some(self.framing))),
            evidence,
            has_frames: false,
            since: None,
            withheld: origin.may_be_unrelated.then(Vec::new),
        });
        self.open.len() - 1
    }

    fn close(&mut self, index: usize, found: &mut dyn FnMut(Entry<'_>)) {
        let stream = &mut self.open[index];
        stream.decoder.finish();
        let end = Chunk {
            time: stream.since,
            ..Chunk::default()
        };
        self.decode(index, end, found);
        self.open.remove(index);
    }

    fn decode(&mut self, index: usize, chunk: Chunk<'_>, found: &mut dyn FnMut(Entry<'_>)) {
        let is_proven = |side| {
            self.open
                .iter()
                .any(|it| it.evidence.proven() == Some(side))
        };
        let sides_are_apart = is_proven(FromHost) && is_proven(FromScreen);
        let stream = &mut self.open[index];
        if stream.decoder.is_empty() {
            stream.since = chunk.time;
        }
        let mut bytes = chunk.bytes;
        while let Some(decoded) = stream.decoder.decode(&mut bytes) {
            let time = std::mem::replace(&mut stream.since, chunk.time);
            let direction = match decoded {
                Decoded::Frame(frame) | Decoded::Damaged(frame) => {
                    stream.evidence.judge(frame, sides_are_apart)
                }
                Decoded::Skipped(_) => stream.evidence.likeliest(),
            };
            let is_wanted = self.side.is_none_or(|side| side == direction);
            let mut give = |decoded: Decoded<'_>| {
                if is_wanted {
                    found(Entry {
                        decoded,
                        direction,
                        time,
                    });
                }
            };
            if let Decoded::Skipped(junk) = decoded {
                match &mut stream.withheld {
                    Some(withheld) => {
                        withheld.extend_from_slice(junk);
                        withheld.drain(..withheld.len().saturating_sub(MAX_WITHHELD));
                    }
                    None => give(decoded),
                }
                continue;
            }
            if let Some(junk) = stream.withheld.take().filter(|junk| !junk.is_empty()) {
                give(Decoded::Skipped(&junk));
            }
            give(decoded);
            stream.has_frames = true;
            let mark = stream.evidence.origin.direction;
            self.tally.frames += u64::from(is_wanted);
            self.tally.left_out += u64::from(!is_wanted);
            self.tally.against_marks += u64::from(mark.is_some_and(|mark| mark != direction));
            stream.decoder.set_direction(stream.evidence.next_sender());
        }
    }
}

/// What is known about who sends in one stream.
struct Evidence {
    origin: Origin,
    /// The side that the user asked for.
    asked: Option<Direction>,
    /// How many more frames were evidently the host's than the screen's.
    balance: i64,
    /// The protocol and the first byte of the last frame, if that was a request.
    unanswered: Option<(Protocol, u8)>,
}

impl Evidence {
    fn new(origin: Origin, asked: Option<Direction>) -> Self {
        Self {
            origin,
            asked,
            balance: 0,
            unanswered: None,
        }
    }

    /// Without marks or channels, both sides may share the stream.
    fn is_unmarked(&self) -> bool {
        self.origin == Origin::default()
    }

    fn proven(&self) -> Option<Direction> {
        match self.balance {
            1.. => Some(FromHost),
            0 => None,
            ..0 => Some(FromScreen),
        }
    }

    fn likeliest(&self) -> Direction {
        self.proven()
            .or(self.origin.direction)
            .or(self.asked)
            .unwrap_or(FromHost)
    }

    /// Who sent a frame. Once each side has a stream of its own, one odd frame changes nothing: a
    /// request with a byte too many may well look like a reply.
    fn judge(&mut self, frame: Frame<'_>, sides_are_apart: bool) -> Direction {
        if self.is_unmarked() {
            let this = frame.body().first().map(|&code| (frame.protocol(), code));
            let by_turn = if self.unanswered == this {
                FromScreen
            } else {
                FromHost
            };
            let direction = self
                .asked
                .or_else(|| sender::evident(frame))
                .unwrap_or(by_turn);
            self.unanswered = this.filter(|_| direction == FromHost && self.asked.is_none());
            return direction;
        }
        let evident = sender::evident(frame);
        self.balance += match evident {
            Some(FromHost) => 1,
            Some(FromScreen) => -1,
            None => 0,
        };
        evident
            .filter(|_| !sides_are_apart)
            .unwrap_or(self.likeliest())
    }

    /// The decoder takes a long frame of flash data only from the side that it expects.
    fn next_sender(&self) -> Direction {
        match self.unanswered {
            Some((Protocol::Variable, code::FLASH_READ)) => FromScreen,
            _ => self.likeliest(),
        }
    }
}
