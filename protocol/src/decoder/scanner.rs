//! Decides what the bytes at the front of the decoder's buffer are.

use core::ops::Range;

use super::syntax::{self, Announced, Header, Syntax};
use crate::{
    Frame,
    command::{self, OVERHEAD, START},
    frame::Envelope,
    slices::{after, before},
    variable::{MAX_FRAME, MAX_SHORT_FRAME},
};

/// Junk is handed over in runs of at most this many bytes.
const JUNK_RUN: usize = 64;

/// What the owner has said about time, until it has been acted on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Urge {
    None,
    Overdue,
    Idle,
    End,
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

/// Looks at what a screen of the command protocol has sent, a byte at a time.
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

/// Offsets count from the front of the held bytes.
#[derive(Clone, Debug)]
pub(super) struct Scanner {
    pub(super) syntax: Syntax,
    pub(super) urge: Urge,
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
    #[inline(always)]
    pub(super) const fn new(syntax: Syntax) -> Self {
        Self {
            syntax,
            urge: Urge::None,
            stale: false,
            oversize: false,
            suspect: 0,
            searched: 0,
            reported: 0,
            silence: 0,
            dropped: [0xFF; 7],
        }
    }

    #[inline]
    pub(super) fn is_at_rest(&self) -> bool {
        self.urge == Urge::None && !self.oversize && self.suspect == 0
    }

    pub(super) fn overdue(&mut self) {
        if core::mem::replace(&mut self.stale, true) && self.urge == Urge::None {
            self.urge = Urge::Overdue;
        }
    }

    /// Looks at `held`, of which there can be at most `N`. `more` says that input is waiting.
    pub(super) fn step<const N: usize>(&mut self, held: &[u8], more: bool) -> Step {
        // A decoder too small for flash data leaves out the code that guards it.
        let guards = N > MAX_SHORT_FRAME;
        let step = if guards && self.suspect > 0 {
            self.suspect_bytes(held, N, more)
        } else {
            self.front::<N>(held)
        };
        match step {
            Step::Take {
                found: Found::Frame(_),
                ..
            } => self.dropped = [0xFF; 7],
            Step::Take { consumed, .. } if guards => {
                for &byte in before(held, consumed) {
                    let [_, a, b, c, d, e, f] = self.dropped;
                    self.dropped = [a, b, c, d, e, f, byte];
                    if self.syntax.is_like_flash_write(&self.dropped) {
                        // One that is too long for any buffer goes on for as long as it says.
                        self.suspect = MAX_FRAME.max(u16::from_be_bytes([d, e]).into());
                    }
                }
            }
            _ => {}
        }
        step
    }

    fn front<const N: usize>(&mut self, held: &[u8]) -> Step {
        let Some(&first) = held.first() else {
            self.stale = false;
            return self.need(held, 1);
        };
        match self.syntax.header(held) {
            Header::Yes(frame) if frame.length <= N => {
                if N > MAX_SHORT_FRAME && frame.opaque {
                    self.flash_data(held, frame)
                } else {
                    self.variable(held, frame)
                }
            }
            Header::TooEarly => self.unfinished(held, 1),
            _ if first == START => self.command(held, N.min(command::MAX_FRAME)),
            _ => self.junk(held, N.min(JUNK_RUN)),
        }
    }

    fn junk(&mut self, held: &[u8], limit: usize) -> Step {
        let run = before(held, limit);
        let next = after(run, 1)
            .iter()
            .position(|&byte| self.syntax.may_start_frame(byte));
        match next {
            Some(at) => self.skip(at + 1),
            None if run.len() == limit || self.urge != Urge::None => self.skip(run.len()),
            None => self.need(held, 1),
        }
    }

    fn command(&mut self, held: &[u8], limit: usize) -> Step {
        while let Some(length) = syntax::end_of_command(held, self.searched) {
            let frame = before(held, length);
            let good = syntax::good_command_ending(frame);
            if good == Some(0) {
                return self.good(length, Envelope::COMMAND);
            }
            let longer = || (0..length).find(|&at| self.syntax.may_go_on(after(frame, at)));
            let header = self.syntax.header_inside(frame);
            match good.or_else(longer) {
                // Unless the line falls silent here, in a frame that was not coming slowly.
                Some(0) if length < held.len() || self.urge != Urge::Idle || self.silence > 0 => {
                    if length == held.len() {
                        return self.unfinished(held, 1);
                    }
                    self.searched = length;
                }
                Some(at @ 1..) => return self.skip(header.map_or(at, |header| header.min(at))),
                _ => {
                    let consumed = header.unwrap_or(length);
                    return if core::mem::take(&mut self.oversize) || length <= OVERHEAD {
                        self.skip(consumed)
                    } else {
                        self.damaged(length, Envelope::COMMAND, consumed)
                    };
                }
            }
        }
        self.searched = self.searched.max(held.len().min(limit).saturating_sub(3));
        if held.len() < limit {
            return self.unfinished(held, 1);
        }
        self.oversize = true;
        self.skip(1)
    }

    fn variable(&mut self, held: &[u8], frame: Announced) -> Step {
        if held.len() < frame.length {
            self.unfinished(held, frame.length - held.len())
        } else if frame.is_good(held) {
            self.good(frame.length, frame.envelope)
        } else if self.syntax.may_start_frame(frame.code) {
            // A stray header, with the next frame where its command should be.
            self.skip(1)
        } else {
            self.damaged(frame.length, frame.envelope, 1)
        }
    }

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
            return match self.urge {
                Urge::Idle | Urge::End if restarted && self.syntax.is_all_frames(resumed) => {
                    self.skip(self.silence)
                }
                Urge::End => self.skip(held.len()),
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

    fn suspect_bytes(&mut self, held: &[u8], capacity: usize, more: bool) -> Step {
        let full = held.len() == capacity && more;
        if !full && !matches!(self.urge, Urge::Idle | Urge::End) {
            return self.need(held, capacity);
        }
        if full {
            self.suspect = self.suspect.saturating_sub(capacity);
            // More frames back to back than any payload holds are no payload.
            let are_frames = || {
                let rest = self.syntax.after_frames(held);
                rest.len() < capacity
                    && rest
                        .first()
                        .is_none_or(|&byte| self.syntax.may_start_frame(byte))
            };
            return self.skip(if capacity >= MAX_FRAME && are_frames() {
                0
            } else {
                capacity
            });
        }
        self.suspect = 0;
        let frames_from = [0, self.silence]
            .into_iter()
            .find(|&at| self.syntax.is_all_frames(after(held, at)));
        self.skip(frames_from.unwrap_or(held.len()))
    }

    /// The front is the beginning of a frame, or of one that was cut off.
    fn unfinished(&mut self, held: &[u8], missing: usize) -> Step {
        if self.urge != Urge::None {
            if let Some(at) = self.syntax.frame_inside(held) {
                return self.skip(at);
            }
            if self.urge == Urge::End {
                return self.skip(held.len());
            }
        }
        self.need(held, missing)
    }

    fn need(&mut self, held: &[u8], count: usize) -> Step {
        if matches!(self.urge, Urge::Idle | Urge::End) {
            self.silence = held.len();
            self.oversize = false;
        }
        self.urge = Urge::None;
        Step::Need(count)
    }

    fn good(&mut self, length: usize, envelope: Envelope) -> Step {
        self.oversize = false;
        self.take(Found::Frame(envelope), 0..length, length)
    }

    fn damaged(&mut self, length: usize, envelope: Envelope, consumed: usize) -> Step {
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
