//! The requests in flight, and what to do when a reply goes missing.
//!
//! Replies carry no sequence number, but they come in order. Each is paired with the oldest
//! request that it fits. If it also fits a later one, the pairing is only provisional, since the
//! older request may have been lost. The next reply that fits just one request settles all those
//! before it; in a long run of look-alikes a probe provides such a reply.
//!
//! The requests lie in one queue, which three marks divide:
//!
//! ```text
//!  oldest                                                             newest
//!  | finished  | provisionally answered | awaiting a reply | not yet sent |
//!              ^ settled                ^ answered         ^ sent
//! ```
//!
//! After any loss, all that is not settled is sent again in order, one at a time. That is why a
//! request that must not be repeated always travels alone.

mod receiving;
mod sending;

use heapless::Deque;

use super::{
    Config, Counters, bump,
    echo::{Echo, EchoTest},
    is_due, probe,
    profile::{Kinds, Profile},
};
use crate::{Error, Status, Unsendable};

/// How many look-alikes go between probes just after a loss. It doubles while all goes well.
const SHORTEST_RUN: usize = 8;

#[derive(Debug)]
struct Slot<T> {
    ticket: T,
    profile: Result<Profile, Unsendable>,
    result: Result<(), Error>,
    /// It has been sent, and its echo has not been seen since.
    echo_due: bool,
}

#[derive(Debug)]
struct Probe {
    profile: Profile,
    /// How many slots were sent before it.
    position: usize,
    /// The next request waits for it. Otherwise it is there to settle a run of look-alikes.
    blocking: bool,
    /// It has yet to be sent, or sent again.
    due: bool,
}

/// How a request or a probe was lost.
#[derive(Clone, Copy, PartialEq)]
enum Loss {
    /// No reply came, so it may have run.
    TimedOut,
    /// The screen said that it arrived damaged, so it did not run.
    Damaged,
}

/// The queue of requests. The module's diagram explains `settled`, `answered` and `sent`.
#[derive(Debug)]
#[repr(C)] // This order of fields saves the Cortex-M example 112 bytes of flash.
pub(super) struct Flight<T, const SLOTS: usize, const VARIABLES: bool> {
    /// How often the oldest unsettled request, or the blocking probe, has been sent again.
    retries: u8,
    /// The panel has been switched off, which makes a stock screen deaf.
    display_off: bool,
    echo: Echo,
    settled: usize,
    answered: usize,
    sent: usize,
    /// How many slots from `settled` on have been sent before.
    replay: usize,
    /// How many provisional results may pile up before a probe is sent to settle them.
    run: usize,
    /// When the oldest reply that is awaited counts as lost.
    deadline: u32,
    /// Kinds of which a reply may still be on its way, though nothing waits for it.
    late: Kinds,
    /// Kinds whose late reply could be older than the last request, and so would prove nothing.
    doubtful: Kinds,
    pub(super) counters: Counters,
    pub(super) config: Config,
    probe: Option<Probe>,
    slots: Deque<Slot<T>, SLOTS>,
    echo_test: Option<EchoTest>,
    pub(super) probe_frame: probe::Frame,
}

impl<T, const SLOTS: usize, const VARIABLES: bool> Flight<T, SLOTS, VARIABLES> {
    /// Whether several requests can be in flight. Testing this first lets the compiler leave the
    /// code for that out of the microcontroller drivers, which have one slot.
    const PIPELINED: bool = SLOTS > 1;

    #[inline(always)] // Measured at `Link::new`.
    pub(super) fn new(config: Config) -> Self {
        Self {
            retries: 0,
            display_off: false,
            settled: 0,
            answered: 0,
            sent: 0,
            replay: 0,
            run: SLOTS / 2,
            deadline: 0,
            late: 0,
            doubtful: 0,
            echo: if config.echo {
                Echo::Present
            } else {
                Echo::Unknown
            },
            echo_test: None,
            config,
            probe: None,
            counters: Counters::ZERO,
            probe_frame: probe::Frame::new(),
            slots: Deque::new(),
        }
    }

    pub(super) fn is_ready(&self) -> bool {
        self.slots.len() < SLOTS && self.sent == self.slots.len()
    }

    pub(super) fn submit(&mut self, ticket: T, profile: Result<Profile, Unsendable>) -> Option<T> {
        if !self.is_ready() {
            return Some(ticket);
        }
        let slot = Slot {
            ticket,
            profile,
            result: Ok(()),
            echo_due: false,
        };
        self.slots.push_back(slot).err().map(|slot| slot.ticket)
    }

    pub(super) fn withdraw(&mut self, unwanted: impl FnOnce(&T) -> bool) -> Option<T> {
        let behind_probe = self.probe.as_ref().is_some_and(|probe| probe.blocking);
        // A request that is waiting to be sent again lies beyond `sent`, but may already have run.
        let is_retrying = self.retries > 0 && !behind_probe;
        let to_resend = self.replay.max(is_retrying.into());
        let ever_sent = self.sent.max(self.settled + to_resend);
        if self.slots.len() <= ever_sent || !unwanted(&self.slots.back()?.ticket) {
            return None;
        }
        // The probe was only there for this request.
        if behind_probe && self.slots.len() == self.settled + 1 {
            self.drop_probe();
            self.retries = 0;
        }
        self.slots.pop_back().map(|slot| slot.ticket)
    }

    pub(super) fn poll_finished(&mut self) -> Option<(T, Result<(), Error>)> {
        self.settled = self.settled.checked_sub(1)?;
        self.answered -= 1;
        self.sent -= 1;
        if let Some(probe) = &mut self.probe {
            probe.position = probe.position.saturating_sub(1);
        }
        self.slots
            .pop_front()
            .map(|slot| (slot.ticket, slot.result))
    }

    pub(super) fn deadline(&self) -> Option<u32> {
        let awaits_probe = self.probe.as_ref().is_some_and(|probe| !probe.due);
        (self.answered < self.sent || awaits_probe).then_some(self.deadline)
    }

    fn profile(&self, index: usize) -> Option<&Profile> {
        self.slots.get(index)?.profile.as_ref().ok()
    }

    /// The requests from `first` on that have been sent, with their places.
    fn sent_from(&self, first: usize) -> impl Iterator<Item = (usize, &Profile)> {
        (first..self.sent).filter_map(|index| Some((index, self.profile(index)?)))
    }

    fn kinds_from(&self, first: usize) -> Kinds {
        self.sent_from(first)
            .fold(0, |kinds, (_, profile)| kinds | profile.kind)
    }

    /// Whether more than one thing is unsettled.
    fn is_crowded(&self) -> bool {
        let streaming = self.probe.as_ref().is_some_and(|probe| !probe.blocking);
        Self::PIPELINED && (streaming || self.sent > self.settled + 1)
    }

    /// Settles the oldest unsettled request, which is on its own.
    fn finish(&mut self, result: Result<(), Error>) {
        if let Some(slot) = self.slots.get_mut(self.settled) {
            slot.result = result;
            self.answered = self.settled + 1;
            self.sent = self.answered;
            self.settle();
        }
    }

    /// Makes every provisional result final.
    fn settle(&mut self) {
        self.replay = self.replay.saturating_sub(self.answered - self.settled);
        self.settled = self.answered;
        self.retries = 0;
    }

    pub(super) fn expire(&mut self, now_ms: u32) {
        if self.deadline().is_some_and(|at| is_due(at, now_ms)) {
            if let Some(test) = self.echo_test.take() {
                // The probe did not come back, so the line does not echo.
                return self.accept_as_reply(test, now_ms);
            }
            bump(&mut self.counters.timeouts);
            self.lose(Loss::TimedOut);
        }
    }

    /// Sends again what was lost if that is safe, and otherwise fails the oldest request.
    fn lose(&mut self, loss: Loss) {
        let timed_out = loss == Loss::TimedOut;
        if self.is_crowded() {
            return self.go_back();
        }
        let probing = self.probe.is_some();
        let Some(&lost) = self
            .probe
            .as_ref()
            .map(|probe| &probe.profile)
            .or(self.profile(self.settled))
        else {
            return;
        };
        // A copy that arrived damaged did not run, but an earlier copy may have.
        let was_replayed = self.replay > 0;
        let copy_unanswered = timed_out || self.late & lost.kind != 0;
        let may_have_run = was_replayed || (!probing && copy_unanswered);
        if timed_out {
            self.late |= lost.kind;
        }
        if self.retries < self.config.retries && (lost.safe || !timed_out) {
            self.retries += 1;
            self.sent = self.settled;
            bump(&mut self.counters.resent);
            if let Some(probe) = &mut self.probe {
                probe.due = true;
            }
            return;
        }
        self.probe = None;
        self.finish(Err(match (may_have_run, probing) {
            (true, _) if !lost.safe => Error::OutcomeUnknown,
            _ if timed_out && self.display_off => Error::DisplayOff,
            (true, _) => Error::NoReply,
            (false, true) => Error::NotSent,
            (false, false) => Error::Refused(Status::BadCrc),
        }));
    }

    /// Forgets every provisional result, so that those requests are sent again in order.
    fn go_back(&mut self) {
        self.drop_probe();
        self.late |= self.kinds_from(self.settled);
        self.doubtful = self.late;
        self.replay = self.sent - self.settled;
        (self.answered, self.sent) = (self.settled, self.settled);
        self.run = SHORTEST_RUN;
        bump(&mut self.counters.resent);
    }

    fn drop_probe(&mut self) {
        self.late |= self.probe.take().map_or(0, |probe| probe.profile.kind);
    }
}
