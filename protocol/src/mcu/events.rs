//! Events that wait for the program to ask.

use crate::{Event, Frame, Protocol};

/// Twenty touches, or one keyboard entry of full length.
const CAPACITY: usize = 80;
/// The bit of a record's first byte that marks the variable protocol. The others are the length.
const VARIABLE: u8 = 0x80;

/// Records of one byte and a frame's body, packed.
#[derive(Debug)]
pub(super) struct Events {
    pub(super) missed: u32,
    read: usize,
    written: usize,
    bytes: [u8; CAPACITY],
}

impl Events {
    pub(super) const fn new() -> Self {
        Self {
            missed: 0,
            read: 0,
            written: 0,
            bytes: [0; CAPACITY],
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.read == self.written
    }

    pub(super) fn push(&mut self, frame: Frame<'_>) {
        self.written = crate::slices::move_to_front(&mut self.bytes, self.read..self.written);
        self.read = 0;
        let body = frame.body();
        let Some([head, room @ ..]) = self
            .bytes
            .get_mut(self.written..self.written + 1 + body.len())
        else {
            self.missed = self.missed.saturating_add(1);
            return;
        };
        let is_variable = frame.protocol() == Protocol::Variable;
        *head = body.len() as u8 | if is_variable { VARIABLE } else { 0 };
        self.written += 1 + crate::slices::copy(room, body);
    }

    pub(super) fn pop<const VARIABLES: bool>(&mut self) -> Option<Event<&[u8]>> {
        let (&head, rest) = self.bytes.get(self.read..self.written)?.split_first()?;
        let body = rest.get(..usize::from(head & !VARIABLE))?;
        self.read += 1 + body.len();
        let is_variable = VARIABLES && head & VARIABLE != 0;
        let protocol = if is_variable {
            Protocol::Variable
        } else {
            Protocol::Command
        };
        Event::parse(protocol, body)
    }
}
