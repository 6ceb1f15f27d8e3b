//! The requests in flight, and what to do when a reply goes missing.
//!
//! Replies carry no sequence number, but they come in order. Each is paired with the oldest
//! request that it fits. If it also fits a later one, the pairing is only provisional, since the
//! older request may have been lost. The next reply that fits just one request settles all those
//! before it; in a long run of look-alikes a probe provides such a reply.
//!
//! After any loss, all that is not settled is sent again in order, one at a time. That is why a
//! request that must not be repeated always travels alone.

mod receiving;
mod sending;

use core::ops::Range;

use super::{
    Config, Counters, bump, is_due, probe,
    profile::{Kinds, Profile},
    ring::Ring,
};
use crate::{Error, Status, Unsendable};

/// How many look-alikes go between probes just after a loss. It doubles while all goes well.
const SHORTEST_RUN: usize = 8;

#[derive(Debug)]
struct Slot<T> {
    ticket: T,
    profile: Result<Profile, Unsendable>,
    result: Result<(), Error>,
    echo_due: bool,
}

#[derive(Debug)]
struct Probe {
    profile: Profile,
    /// How many slots were sent before it.
    position: usize,
    /// The next request waits for it. Otherwise it is there to settle a run of look-alikes.
    blocking: bool,
    due: bool,
}

/// The slots before `settled` have finished, those before `answered` have a provisional result,
/// and those before `sent` await a reply.
#[derive(Debug)]
#[repr(C)] // Keeps the small fields within reach of short instructions.
pub(super) struct Flight<T, const SLOTS: usize, const VARIABLES: bool> {
    /// How often the oldest unsettled request, or the blocking probe, has been sent again.
    retries: u8,
    display_off: bool,
    settled: usize,
    answered: usize,
    sent: usize,
    /// How many slots from `settled` on have been sent before.
    replay: usize,
    run: usize,
    deadline: u32,
    /// Kinds of which a reply may still be on its way, though nothing waits for it.
    late: Kinds,
    /// Kinds whose late reply could be older than the last request, and so would prove nothing.
    doubtful: Kinds,
    pub(super) counters: Counters,
    pub(super) config: Config,
    probe: Option<Probe>,
    pub(super) probe_frame: probe::Frame,
    slots: Ring<Slot<T>, SLOTS>,
}

impl<T, const SLOTS: usize, const VARIABLES: bool> Flight<T, SLOTS, VARIABLES> {
    #[inline(always)]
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
            config,
            probe: None,
            counters: Counters::ZERO,
            probe_frame: probe::Frame::new(),
            slots: Ring::new(),
        }
    }

    pub(super) fn is_ready(&self) -> bool {
        self.slots.len() < SLOTS && self.sent == self.slots.len()
    }

    pub(super) fn submit(&mut self, ticket: T, profile: Result<Profile, Unsendable>) -> Option<T> {
        if !self.is_ready() {
            return Some(ticket);
        }
        self.slots.push_back(Slot {
            ticket,
            profile,
            result: Ok(()),
            echo_due: false,
        });
        None
    }

    pub(super) fn withdraw(&mut self, unwanted: impl FnOnce(&T) -> bool) -> Option<T> {
        let blocked = self.probe.as_ref().is_some_and(|probe| probe.blocking);
        let touched = self
            .sent
            .max(self.settled + self.replay.max((self.retries > 0 && !blocked).into()));
        if self.slots.len() <= touched || !unwanted(&self.slots.get(self.slots.len() - 1)?.ticket) {
            return None;
        }
        if blocked && self.slots.len() == self.settled + 1 {
            self.drop_probe();
            self.retries = 0;
        }
        self.slots.pop_back().map(|slot| slot.ticket)
    }

    pub(super) fn poll_finished(&mut self) -> Option<(T, Result<(), Error>)> {
        self.settled = self.settled.checked_sub(1)?;
        self.answered -= 1;
        self.sent -= 1;
        if let (true, Some(probe)) = (SLOTS > 1, &mut self.probe) {
            probe.position = probe.position.saturating_sub(1);
        }
        self.slots
            .pop_front()
            .map(|slot| (slot.ticket, slot.result))
    }

    pub(super) fn deadline(&self) -> Option<u32> {
        (self.answered < self.sent || self.probe.as_ref().is_some_and(|probe| !probe.due))
            .then_some(self.deadline)
    }

    fn profile(&self, index: usize) -> Option<&Profile> {
        self.slots.get(index)?.profile.as_ref().ok()
    }

    #[inline(always)]
    fn places_from(&self, first: usize) -> Range<usize> {
        first..self.sent.min(SLOTS)
    }

    /// The requests from `first` on that have been sent, with their places.
    fn sent_from(&self, first: usize) -> impl Iterator<Item = (usize, &Profile)> {
        self.places_from(first)
            .filter_map(|index| Some((index, self.profile(index)?)))
    }

    fn kinds_from(&self, first: usize) -> Kinds {
        self.sent_from(first)
            .fold(0, |kinds, (_, profile)| kinds | profile.kind)
    }

    /// Whether more than one thing is unsettled.
    fn is_crowded(&self) -> bool {
        let streaming = self.probe.as_ref().is_some_and(|probe| !probe.blocking);
        SLOTS > 1 && (streaming || self.sent > self.settled + 1)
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

    fn settle(&mut self) {
        if SLOTS > 1 {
            self.replay = self.replay.saturating_sub(self.answered - self.settled);
        }
        self.settled = self.answered;
        self.retries = 0;
    }

    pub(super) fn expire(&mut self, now_ms: u32) {
        if self.deadline().is_some_and(|at| is_due(at, now_ms)) {
            bump(&mut self.counters.timeouts);
            self.lose(true);
        }
    }

    /// What was sent last has timed out, or has arrived damaged.
    fn lose(&mut self, timed_out: bool) {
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
        let may_have_run = (SLOTS > 1 && self.replay > 0)
            || (!probing && (timed_out || self.late & lost.kind != 0));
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
