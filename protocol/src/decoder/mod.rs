//! Finds the frames of both protocols in a stream of bytes.

mod scanner;
mod syntax;

use scanner::{Found, LineState, Scanner, Step};
use syntax::Syntax;

use crate::{
    Direction, Frame, Protocol,
    slices::{self, after, before},
    variable::{self, Framing},
};

/// One piece of a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Decoded<'a> {
    /// A frame whose CRC is right.
    Frame(Frame<'a>),
    /// A frame whose CRC is wrong, or that is impossible in a way that the CRC cannot show.
    /// A good frame that began inside it still follows.
    Damaged(Frame<'a>),
    /// Bytes outside any frame: debug text, noise, or what is left of a cut-off frame.
    Skipped(&'a [u8]),
}

impl<'a> Decoded<'a> {
    /// All its bytes.
    pub fn bytes(self) -> &'a [u8] {
        match self {
            Self::Frame(frame) | Self::Damaged(frame) => frame.bytes(),
            Self::Skipped(bytes) => bytes,
        }
    }
}

/// A streaming decoder that holds at most `N` bytes, and skips frames longer than that.
///
/// What it finds does not depend on how the input is split. It has no clock: an unfinished frame
/// waits for ever, unless [`idle`](Self::idle) or [`overdue`](Self::overdue) lets it give way to a
/// good frame that arrived behind it.
///
/// ```
/// use uarttft_protocol::{Decoded, Decoder, Direction};
///
/// let mut decoder = Decoder::<256>::new(Direction::FromScreen, None);
/// let mut input: &[u8] = b"ID:ef17\r\n\xAA\x80\x00\x00\x3B\x5A\xE4\x1B\x11\xEE";
/// assert_eq!(decoder.decode(&mut input), Some(Decoded::Skipped(b"ID:ef17\r\n")));
/// let Some(Decoded::Frame(frame)) = decoder.decode(&mut input) else { panic!() };
/// assert_eq!(frame.body(), [0x80, 0x00, 0x00]);
/// assert_eq!(decoder.decode(&mut input), None);
/// ```
#[derive(Clone, Debug)]
#[repr(C)] // This order of fields saves the Cortex-M example 40 bytes of flash.
pub struct Decoder<const N: usize = { variable::MAX_FRAME }> {
    scanner: Scanner,
    /// The bytes that are held lie between `start` and `end`.
    start: usize,
    end: usize,
    buffer: [u8; N],
}

impl<const N: usize> Decoder<N> {
    /// The silence after which to call [`idle`](Self::idle), in milliseconds.
    pub const IDLE_MS: u32 = 50;

    /// A decoder for one direction. With `None`, the variable protocol's frames are skipped.
    pub const fn new(direction: Direction, variable: Option<Framing>) -> Self {
        const { assert!(N >= 16, "the buffer must hold the common frames") };
        Self {
            scanner: Scanner::new(Syntax {
                direction,
                variable,
            }),
            start: 0,
            end: 0,
            buffer: [0; N],
        }
    }

    /// Changes how the variable protocol is framed, from the next undecoded byte on.
    pub fn set_framing(&mut self, variable: Option<Framing>) {
        self.scanner.syntax.variable = variable;
    }

    /// Changes who is taken to be sending, from the next undecoded byte on.
    pub fn set_direction(&mut self, direction: Direction) {
        self.scanner.syntax.direction = direction;
    }

    /// Takes bytes from the front of `input` until it has found something.
    ///
    /// Call it until it returns `None`, which means that `input` is used up.
    pub fn decode<'a, 'input: 'a>(&'a mut self, input: &mut &'input [u8]) -> Option<Decoded<'a>> {
        self.decode_by(input, |scanner, held, more| scanner.step::<N>(held, more))
    }

    /// Like [`decode`](Self::decode), for a host that speaks only the command protocol. It leaves
    /// most of the scanner out of a microcontroller's flash.
    pub(crate) fn decode_replies(&mut self, input: &mut &[u8]) -> Option<Decoded<'_>> {
        self.decode_by(input, |_, held, _| scanner::step_in_replies(held, N))
    }

    fn decode_by(
        &mut self,
        input: &mut &[u8],
        step: impl Fn(&mut Scanner, &[u8], bool) -> Step,
    ) -> Option<Decoded<'_>> {
        loop {
            let held = after(before(&self.buffer, self.end), self.start);
            let (found, shown, consumed) = match step(&mut self.scanner, held, !input.is_empty()) {
                Step::Need(_) if input.is_empty() => return None,
                Step::Need(count) => {
                    self.take(input, count);
                    continue;
                }
                Step::Take {
                    found,
                    shown,
                    consumed,
                } => (found, shown, consumed),
            };
            let range = self.start + shown.start..self.start + shown.end;
            self.start += consumed;
            if !range.is_empty() {
                let bytes = self.buffer.get(range).unwrap_or_default();
                return Some(match found {
                    Found::Frame(envelope) => self.checked(Frame { bytes, envelope }),
                    Found::Damaged(envelope) => Decoded::Damaged(Frame { bytes, envelope }),
                    Found::Junk => Decoded::Skipped(bytes),
                });
            }
        }
    }

    /// The command protocol's CRC starts at zero, so it cannot see a zero lost from, or added to,
    /// the front of a body. No screen has an opcode 00, and only a three-byte refusal repeats one.
    fn checked<'a>(&self, frame: Frame<'a>) -> Decoded<'a> {
        let is_from_screen = self.scanner.syntax.direction == Direction::FromScreen;
        let is_impossible = match frame.body() {
            [0, _entry, _refusal @ 1..=6] => false,
            body => body.starts_with(&[0]),
        };
        if is_from_screen && frame.protocol() == Protocol::Command && is_impossible {
            Decoded::Damaged(frame)
        } else {
            Decoded::Frame(frame)
        }
    }

    /// Moves up to `count` bytes from `input` into the buffer.
    fn take(&mut self, input: &mut &[u8], count: usize) {
        if self.end == N || self.start == self.end {
            self.end = slices::move_to_front(&mut self.buffer, self.start..self.end);
            self.start = 0;
        }
        let count = slices::copy(
            self.buffer.get_mut(self.end..).unwrap_or_default(),
            before(input, count),
        );
        self.end += count;
        *input = after(input, count);
    }

    /// Says that the line has been silent for [`IDLE_MS`](Self::IDLE_MS). Decode again after it.
    ///
    /// An unfinished frame gives way if a good frame lies inside it, and otherwise keeps waiting.
    /// Inside or just behind a broken flash write, frames count only if they fill the whole
    /// stretch between two silences, as a host's next request does and payload does not.
    pub fn idle(&mut self) {
        self.scanner.line = LineState::Idle;
    }

    /// Stands in for [`idle`](Self::idle) on a line that is never silent. Decode again after it.
    ///
    /// Call it at a steady pace, no faster than 258 bytes take to arrive. A frame that was already
    /// unfinished at the last call gives way to a good one inside it. A flash write never does.
    pub fn overdue(&mut self) {
        self.scanner.overdue();
    }

    /// Says that the stream has ended, so nothing unfinished will be completed. Decode again after it.
    pub fn finish(&mut self) {
        self.scanner.line = LineState::Ended;
    }

    /// Whether it holds no bytes, and so has no use for [`idle`](Self::idle).
    pub fn is_empty(&self) -> bool {
        self.start == self.end && self.scanner.is_at_rest()
    }
}
