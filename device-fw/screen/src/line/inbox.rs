//! The queue between a receive interrupt and the main loop.

use core::sync::atomic::{
    AtomicBool, AtomicU8, AtomicU32, AtomicUsize,
    Ordering::{Acquire, Relaxed, Release},
};

use uarttft_protocol::{
    command::{END_MARK, MAX_FRAME},
    variable::Framing,
};

/// 1 KiB that is waiting, a frame that has just begun to arrive, and the slot that tells full from empty.
const SLOTS: usize = 1024 + MAX_FRAME + 1;

/// Bytes that wait for [`Screen::drain`](crate::Screen::drain).
///
/// One context may [`push`](Self::push) while another drains. It uses only atomic loads and stores, so it
/// can be a `static` on any MCU. A frame that starts while 1 KiB or less is waiting always fits. Where bytes
/// had to be dropped the place is marked, so that the pieces on either side are never joined.
#[derive(Debug)]
pub struct Inbox {
    bytes: [AtomicU8; SLOTS],
    /// A bit for each slot: bytes are missing before it.
    gaps: [AtomicU8; SLOTS / 8],
    head: AtomicUsize,
    tail: AtomicUsize,
    dropping: AtomicBool,
    /// The last four bytes pushed, to count frames by their marks.
    recent: AtomicU32,
    dropped: AtomicU32,
}

impl Default for Inbox {
    fn default() -> Self {
        Self::new()
    }
}

impl Inbox {
    /// An empty queue.
    pub const fn new() -> Self {
        Self {
            bytes: [const { AtomicU8::new(0) }; SLOTS],
            gaps: [const { AtomicU8::new(0) }; SLOTS / 8],
            head: AtomicUsize::new(0),
            tail: AtomicUsize::new(0),
            dropping: AtomicBool::new(false),
            recent: AtomicU32::new(0),
            dropped: AtomicU32::new(0),
        }
    }

    /// Bytes that are waiting.
    pub fn waiting(&self) -> usize {
        (self.head.load(Acquire) + SLOTS - self.tail.load(Acquire)) % SLOTS
    }

    /// Bytes that can be pushed now without loss, for a transport that can hold the rest back.
    pub fn room(&self) -> usize {
        match SLOTS - 1 - self.waiting() {
            // Taking every slot that comes free would cut every frame.
            ..MAX_FRAME if self.dropping.load(Relaxed) => 0,
            free => free,
        }
    }

    /// Frames that were lost for lack of room.
    pub fn dropped(&self) -> u32 {
        self.dropped.load(Relaxed)
    }

    /// Queues a byte from the line, or drops it.
    pub fn push(&self, byte: u8) {
        let before = self.recent.load(Relaxed);
        let recent = before << 8 | u32::from(byte);
        self.recent.store(recent, Relaxed);
        let was_dropping = self.dropping.load(Relaxed);

        if self.room() == 0 {
            let follows_command = before.to_be_bytes() == END_MARK;
            let ends_header = (recent as u16).to_be_bytes() == Framing::DEFAULT.header;
            if !was_dropping || follows_command || ends_header {
                self.dropped.store(self.dropped().wrapping_add(1), Relaxed);
            }
            self.dropping.store(true, Relaxed);
            return;
        }
        let head = self.head.load(Relaxed) % SLOTS;
        let (marks, bit) = (&self.gaps[head / 8], head % 8);
        let other_marks = marks.load(Relaxed) & !(1 << bit);
        marks.store(other_marks | u8::from(was_dropping) << bit, Relaxed);
        self.bytes[head].store(byte, Relaxed);
        self.dropping.store(false, Relaxed);
        self.head.store((head + 1) % SLOTS, Release);
    }

    /// The oldest byte, and whether bytes are missing before it.
    pub(crate) fn pop(&self) -> Option<(u8, bool)> {
        let tail = self.tail.load(Relaxed) % SLOTS;
        if tail == self.head.load(Acquire) {
            return None;
        }
        let item = (
            self.bytes[tail].load(Relaxed),
            self.gaps[tail / 8].load(Relaxed) >> (tail % 8) & 1 != 0,
        );
        self.tail.store((tail + 1) % SLOTS, Release);
        Some(item)
    }
}
