//! Decides what the bytes at the front of the decoder's buffer are.
//!
//! On a clean line that is easy. The rest of this file keeps two promises on a bad one:
//!
//! - A frame that was cut off never costs the next good frame, though that arrives where the rest
//!   of the first was expected.
//! - The payload of a damaged flash write never passes for frames. An image may well contain the
//!   bytes of one, such as a command that erases the flash.

use core::ops::Range;

use super::syntax::{self, Announced, Header, Syntax};
use crate::{
    Frame,
    command::{self, END_MARK, OVERHEAD, START},
    frame::Envelope,
    slices::{after, before},
    variable::{MAX_FRAME, MAX_SHORT_FRAME},
};

/// Junk is handed over in runs of at most this many bytes.
const JUNK_RUN: usize = 64;

/// The last bytes dropped, just after a good frame. They look like no header.
const NO_HISTORY: [u8; 7] = [0xFF; 7];

/// What the decoder's owner has said about the line. It holds until the scanner needs more bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LineState {
    /// More bytes may come at any moment.
    Active,
    /// Bytes keep coming, but the frame at the front has been unfinished for too long.
    Overdue,
    /// The line has fallen silent.
    Idle,
    /// No more bytes will ever come.
    Ended,
}

impl LineState {
    fn is_silent(self) -> bool {
        matches!(self, Self::Idle | Self::Ended)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Found {
    Frame(Envelope),
    Damaged(Envelope),
    Junk,
}

pub(super) enum Step {
    /// Nothing can be said before this many more bytes.
    Need(usize),
    /// Report `shown`, unless it is empty, and drop the first `consumed` bytes.
    Take {
        found: Found,
        shown: Range<usize>,
        consumed: usize,
    },
}

/// The scanner of a host that speaks only the command protocol. Replies hold no flash data, and a
/// cut-off one ends at the next reply's end mark, so this needs neither memory nor a clock.
pub(super) fn step_in_replies(held: &[u8], capacity: usize) -> Step {
    let (found, count) = match held {
        [] => return Step::Need(1),
        _ if Frame::command(held).is_some() => match syntax::good_command_ending(held) {
            Some(0) => (Found::Frame(Envelope::COMMAND), held.len()),
            Some(at) => (Found::Junk, at),
            None => (Found::Damaged(Envelope::COMMAND), held.len()),
        },
        [START, ..] if held.len() < capacity => return Step::Need(1),
        _ => (Found::Junk, 1),
    };
    Step::Take {
        found,
        shown: 0..count,
        consumed: count,
    }
}

/// What must be remembered between steps. Offsets count from the front of the held bytes.
#[derive(Clone, Debug)]
pub(super) struct Scanner {
    pub(super) syntax: Syntax,
    pub(super) line: LineState,
    /// The front was already waiting at the last `overdue`.
    stale: bool,
    /// These bytes may be the tail of a command frame that was too long.
    oversize: bool,
    /// This many more bytes may be the payload of a broken flash write.
    suspect: usize,
    /// No end mark that is still of interest begins before this.
    searched: usize,
    /// Bytes before this were reported as a damaged frame, and are being searched again.
    reported: usize,
    /// Where the line last fell silent.
    silence: usize,
    /// The last bytes that were part of no good frame.
    dropped: [u8; 7],
}

impl Scanner {
    pub(super) const fn new(syntax: Syntax) -> Self {
        Self {
            syntax,
            line: LineState::Active,
            stale: false,
            oversize: false,
            suspect: 0,
            searched: 0,
            reported: 0,
            silence: 0,
            dropped: NO_HISTORY,
        }
    }

    pub(super) fn is_at_rest(&self) -> bool {
        self.line == LineState::Active && !self.oversize && self.suspect == 0
    }

    pub(super) fn overdue(&mut self) {
        let was_waiting = core::mem::replace(&mut self.stale, true);
        if was_waiting && self.line == LineState::Active {
            self.line = LineState::Overdue;
        }
    }

    /// Looks at `held`, of which there can be at most `N`. `more` says that input is waiting.
    pub(super) fn step<const N: usize>(&mut self, held: &[u8], more: bool) -> Step {
        // A decoder that is too small for flash data is on a line that carries none.
        let guards_flash_data = N > MAX_SHORT_FRAME;
        let step = if guards_flash_data && self.suspect > 0 {
            self.suspect_bytes(held, N, more)
        } else {
            self.front::<N>(held)
        };
        if let Step::Take {
            found, consumed, ..
        } = step
        {
            if matches!(found, Found::Frame(_)) {
                self.dropped = NO_HISTORY;
            } else if guards_flash_data {
                self.watch_for_flash_write(before(held, consumed));
            }
        }
        step
    }

    /// A flash write whose header is damaged is dropped as junk, and its payload comes next.
    fn watch_for_flash_write(&mut self, dropped: &[u8]) {
        for &byte in dropped {
            let [_, first, second, mark, high, low, code] = self.dropped;
            self.dropped = [first, second, mark, high, low, code, byte];
            let announced = u16::from_be_bytes([high, low]);
            if self.syntax.is_like_flash_write(&self.dropped) {
                // One that is too long for any buffer goes on for as long as it says.
                self.suspect = MAX_FRAME.max(announced.into());
            }
        }
    }

    fn front<const N: usize>(&mut self, held: &[u8]) -> Step {
        let Some(&first) = held.first() else {
            self.stale = false;
            return self.need(held, 1);
        };
        match self.syntax.header(held) {
            Header::Present(frame) if frame.length <= N => {
                if N > MAX_SHORT_FRAME && frame.has_flash_data {
                    self.flash_data(held, frame)
                } else {
                    self.variable(held, frame)
                }
            }
            Header::Incomplete => self.unfinished(held, 1),
            _ if first == START => self.command(held, N.min(command::MAX_FRAME)),
            _ => self.junk(held, N.min(JUNK_RUN)),
        }
    }

    /// The front can begin no frame. Junk is gathered so that debug text comes out in one piece.
    fn junk(&mut self, held: &[u8], limit: usize) -> Step {
        let run = before(held, limit);
        let next = after(run, 1)
            .iter()
            .position(|&byte| self.syntax.may_start_frame(byte));
        match next {
            Some(at) => self.skip(at + 1),
            None if run.len() == limit || self.line != LineState::Active => self.skip(run.len()),
            None => self.need(held, 1),
        }
    }

    /// The front is a start byte. The frame has no length field, so each end mark is tried in turn.
    fn command(&mut self, held: &[u8], limit: usize) -> Step {
        while let Some(length) = syntax::end_of_command(held, self.searched) {
            let frame = before(held, length);
            let good_start = syntax::good_command_ending(frame);
            if good_start == Some(0) {
                return self.good(length, Envelope::COMMAND);
            }
            // Failing that, the mark may be among the parameters of a frame that goes on.
            let unfinished_start =
                || (0..length).find(|&at| self.syntax.may_go_on(after(frame, at)));
            let header = self.syntax.header_inside(frame);
            let is_last = length == held.len();
            // A sender that has not paused before, and now stops right behind an end mark, has
            // finished its frame. One that sends slowly may only be pausing again.
            let sender_finished = is_last && self.line == LineState::Idle && self.silence == 0;
            match good_start.or_else(unfinished_start) {
                Some(0) if !sender_finished && is_last => return self.unfinished(held, 1),
                Some(0) if !sender_finished => self.searched = length,
                // The front was cut off, and another frame begins inside it.
                Some(at @ 1..) => return self.skip(header.map_or(at, |header| header.min(at))),
                _ => {
                    let consumed = header.unwrap_or(length);
                    let is_no_frame = core::mem::take(&mut self.oversize) || length <= OVERHEAD;
                    return if is_no_frame {
                        self.skip(consumed)
                    } else {
                        self.damaged(length, Envelope::COMMAND, consumed)
                    };
                }
            }
        }
        // Not searching these bytes again keeps the time linear. The last three may begin a mark.
        let searched = held.len().min(limit).saturating_sub(END_MARK.len() - 1);
        self.searched = self.searched.max(searched);
        if held.len() < limit {
            return self.unfinished(held, 1);
        }
        self.oversize = true;
        self.skip(1)
    }

    /// The front is a variable-protocol frame without flash data.
    fn variable(&mut self, held: &[u8], frame: Announced) -> Step {
        if held.len() < frame.length {
            self.unfinished(held, frame.length - held.len())
        } else if frame.is_good(held) {
            self.good(frame.length, frame.envelope)
        } else if self.syntax.may_start_frame(frame.code) {
            // A stray header, with the next frame where its command should be.
            self.skip(1)
        } else {
            // It may have been cut off, so its bytes are searched again for the next frame.
            self.damaged(frame.length, frame.envelope, 1)
        }
    }

    /// The front is a frame of flash data, inside which nothing counts as a frame. But a host that
    /// gave up on it falls silent first, so what follows a silence may be its next request.
    fn flash_data(&mut self, held: &[u8], frame: Announced) -> Step {
        let resumed = if self.silence > 0 {
            after(held, self.silence)
        } else {
            &[]
        };
        let restarted = resumed
            .first()
            .is_some_and(|&byte| self.syntax.may_start_frame(byte));
        if held.len() < frame.length {
            return match self.line {
                LineState::Idle | LineState::Ended
                    if restarted && self.syntax.is_all_frames(resumed) =>
                {
                    self.skip(self.silence)
                }
                LineState::Ended => self.skip(held.len()),
                _ => self.need(held, frame.length - held.len()),
            };
        }
        if frame.is_good(held) {
            return self.good(frame.length, frame.envelope);
        }
        // Its length may be what was damaged, so the payload may go on.
        self.suspect = MAX_FRAME;
        if restarted {
            self.skip(self.silence)
        } else {
            self.damaged(frame.length, frame.envelope, frame.length)
        }
    }

    /// The front may be the payload of a broken flash write, so it is held until the line falls
    /// silent or the buffer is full. Skipping no bytes hands them back to the ordinary scan.
    fn suspect_bytes(&mut self, held: &[u8], capacity: usize, more: bool) -> Step {
        if held.len() == capacity && more {
            self.suspect = self.suspect.saturating_sub(capacity);
            // More frames back to back than any payload holds are a host that has carried on.
            let rest = self.syntax.after_frames(held);
            let rest_may_be_frame = rest
                .first()
                .is_none_or(|&byte| self.syntax.may_start_frame(byte));
            let are_frames = capacity >= MAX_FRAME && rest.len() < capacity && rest_may_be_frame;
            return self.skip(if are_frames { 0 } else { capacity });
        }
        if !self.line.is_silent() {
            return self.need(held, capacity);
        }
        self.suspect = 0;
        // Requests fill the whole stretch between two silences, which frames in a payload do not.
        let frames_from = [0, self.silence]
            .into_iter()
            .find(|&at| self.syntax.is_all_frames(after(held, at)));
        self.skip(frames_from.unwrap_or(held.len()))
    }

    /// The front is the beginning of a frame, or of one that was cut off.
    fn unfinished(&mut self, held: &[u8], missing: usize) -> Step {
        if self.line != LineState::Active {
            if let Some(at) = self.syntax.frame_inside(held) {
                return self.skip(at);
            }
            if self.line == LineState::Ended {
                return self.skip(held.len());
            }
        }
        self.need(held, missing)
    }

    fn need(&mut self, held: &[u8], count: usize) -> Step {
        if self.line.is_silent() {
            self.silence = held.len();
            self.oversize = false;
        }
        self.line = LineState::Active;
        Step::Need(count)
    }

    fn good(&mut self, length: usize, envelope: Envelope) -> Step {
        self.oversize = false;
        self.take(Found::Frame(envelope), 0..length, length)
    }

    fn damaged(&mut self, length: usize, envelope: Envelope, consumed: usize) -> Step {
        // Bytes that are being searched again have been reported once already.
        if self.reported > 0 {
            return self.skip(consumed);
        }
        self.reported = length;
        self.take(Found::Damaged(envelope), 0..length, consumed)
    }

    fn skip(&mut self, count: usize) -> Step {
        self.take(Found::Junk, self.reported..count, count)
    }

    fn take(&mut self, found: Found, shown: Range<usize>, consumed: usize) -> Step {
        for offset in [&mut self.searched, &mut self.reported, &mut self.silence] {
            *offset = offset.saturating_sub(consumed);
        }
        if matches!(found, Found::Frame(_)) {
            self.stale = false;
        }
        Step::Take {
            found,
            shown,
            consumed,
        }
    }
}
