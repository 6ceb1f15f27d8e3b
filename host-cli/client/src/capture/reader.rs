//! Takes the bytes of a line out of a file of any format.

use uarttft_protocol::{Direction, variable::Framing};

use super::{
    detect::{Container, Detector},
    pcap::Pcap,
    text::Text,
};

/// How a recording holds its bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// As they were on the line.
    Binary,
    /// In text, mostly as hex.
    Hex,
}

/// What a file says about where some bytes came from. Bytes of one origin form one stream.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Origin {
    /// The sender, if the file has a mark such as `TX` or `RX` and was made at the host.
    pub direction: Option<Direction>,
    /// Tells apart the probes of an analyser, the files of a program, or USB endpoints.
    pub channel: Option<u64>,
    /// The file records a whole program or bus, so this channel may be no screen's at all.
    pub may_be_unrelated: bool,
}

/// Some bytes of the line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Chunk<'a> {
    /// The bytes, which may begin and end in the middle of a frame.
    pub bytes: &'a [u8],
    /// Where they came from.
    pub origin: Origin,
    /// When, in seconds on the file's own clock.
    pub time: Option<f64>,
}

/// What is known about a file once it has been read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Summary {
    /// How many frames a [`Transcript`](super::Transcript) has given, damaged ones included.
    pub frames: u64,
    /// How many it has left out, because the other side sent them.
    pub left_out: u64,
    /// The file is text, and none of it could be read as bytes.
    pub is_text_without_bytes: bool,
    /// A sentence for the user about each kind of thing that could not be read.
    pub warnings: Vec<String>,
}

/// Where the reader of a format puts what it finds.
pub(super) struct Output<'a> {
    found: &'a mut dyn FnMut(Chunk<'_>),
    warnings: &'a mut Vec<String>,
}

impl<'a> Output<'a> {
    pub(super) fn new(found: &'a mut dyn FnMut(Chunk<'_>), warnings: &'a mut Vec<String>) -> Self {
        Self { found, warnings }
    }

    pub(super) fn emit(&mut self, bytes: &[u8], origin: Origin, time: Option<f64>) {
        if !bytes.is_empty() {
            (self.found)(Chunk {
                bytes,
                origin,
                time,
            });
        }
    }

    pub(super) fn warn(&mut self, warning: &str) {
        if !self.warnings.iter().any(|given| given == warning) {
            self.warnings.push(warning.into());
        }
    }
}

enum State {
    /// The start of the file is held until its format is clear.
    Detecting(Box<Detector>),
    Binary,
    Pcap(Box<Pcap>),
    Text(Box<Text>),
}

impl State {
    fn reading(container: Container) -> Self {
        match container {
            Container::Binary => Self::Binary,
            Container::Pcap => Self::Pcap(Box::default()),
            Container::Text => Self::Text(Box::default()),
        }
    }
}

/// Reads a file that comes in parts of any size, and gives the bytes of the line.
pub struct Reader {
    state: State,
    has_bytes: bool,
    warnings: Vec<String>,
}

impl Reader {
    /// With no `format`, it is told from the content, for which the `framing` helps.
    pub fn new(framing: Framing, format: Option<Format>) -> Self {
        Self {
            state: match format {
                Some(Format::Binary) => State::reading(Container::Binary),
                Some(Format::Hex) => State::reading(Container::Text),
                None => State::Detecting(Box::new(Detector::new(framing.header))),
            },
            has_bytes: false,
            warnings: Vec::new(),
        }
    }

    /// Takes the next part of the file.
    pub fn feed(&mut self, part: &[u8], found: &mut dyn FnMut(Chunk<'_>)) {
        let mut note_and_pass = |chunk: Chunk<'_>| {
            self.has_bytes = true;
            found(chunk);
        };
        let output = &mut Output::new(&mut note_and_pass, &mut self.warnings);
        match &mut self.state {
            State::Binary => output.emit(part, Origin::default(), None),
            State::Pcap(pcap) => pcap.feed(part, output),
            State::Text(text) => text.feed(part, output),
            State::Detecting(detector) => {
                detector.feed(part);
                if detector.is_sure() {
                    self.end_detection(found);
                }
            }
        }
    }

    /// Says that the file has ended.
    pub fn finish(mut self, found: &mut dyn FnMut(Chunk<'_>)) -> Summary {
        self.end_detection(found);
        let mut note_and_pass = |chunk: Chunk<'_>| {
            self.has_bytes = true;
            found(chunk);
        };
        let output = &mut Output::new(&mut note_and_pass, &mut self.warnings);
        let mut has_words = false;
        match self.state {
            State::Pcap(pcap) => pcap.finish(output),
            State::Text(text) => has_words = text.finish(output),
            State::Binary | State::Detecting(_) => {}
        }
        Summary {
            is_text_without_bytes: has_words && !self.has_bytes,
            warnings: self.warnings,
            ..Summary::default()
        }
    }

    fn end_detection(&mut self, found: &mut dyn FnMut(Chunk<'_>)) {
        if let State::Detecting(detector) = &mut self.state {
            let (container, start) = (detector.container(), detector.take_start());
            self.state = State::reading(container);
            self.feed(&start, found);
        }
    }
}
