//! The requests in flight, and what to do when a reply goes missing.
//!
//! Replies carry no sequence number, but they come in order. Each is paired with the oldest
//! request that it fits. If it also fits a later one, the pairing is only provisional, since the
//! older request may have been lost. The next reply that fits just one request settles all those
//! before it; in a long run of look-alikes a probe provides such a reply.
//!
//! After any loss, all that is not settled is sent again in order, one at a time. That is why a
//! request that must not be repeated always travels alone.

use core::ops::Range;

use super::{
    Config, Counters, Notice, Transmit, bump, is_due, probe,
    profile::{self, Incoming, Kinds, Profile, Verdict},
    ring::Ring,
};
use crate::{Decoded, Error, Event, Frame, Opcode, Protocol, Status, Unsendable, variable::code};

/// A screen's input queue, less room for a probe.
const QUEUE_BYTES: usize = 1024 - 16;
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
        self.slots.push_back(Slot { ticket, profile, result: Ok(()), echo_due: false });
        None
    }

    pub(super) fn withdraw(&mut self, unwanted: impl FnOnce(&T) -> bool) -> Option<T> {
        let blocked = self.probe.as_ref().is_some_and(|probe| probe.blocking);
        let touched = self.sent.max(self.settled + self.replay.max((self.retries > 0 && !blocked).into()));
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
        self.slots.pop_front().map(|slot| (slot.ticket, slot.result))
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
        self.places_from(first).filter_map(|index| Some((index, self.profile(index)?)))
    }

    fn kinds_from(&self, first: usize) -> Kinds {
        self.sent_from(first).fold(0, |kinds, (_, profile)| kinds | profile.kind)
    }

    /// Whether more than one thing is unsettled.
    fn is_crowded(&self) -> bool {
        let streaming = self.probe.as_ref().is_some_and(|probe| !probe.blocking);
        SLOTS > 1 && (streaming || self.sent > self.settled + 1)
    }

    pub(super) fn poll_transmit(&mut self, now_ms: u32) -> Option<Transmit<'_, T>> {
        if !self.probe.as_ref().is_some_and(|probe| probe.due) {
            let next = self.next_request()?;
            if !self.start_probe(&next) {
                return self.send(&next, now_ms);
            }
        }
        let probe = self.probe.as_mut()?;
        probe.due = false;
        if self.answered == self.sent {
            self.deadline = now_ms.wrapping_add(probe.profile.timeout_ms);
        }
        bump(&mut self.counters.sent);
        Some(Transmit::Probe(&self.probe_frame))
    }

    /// The next request, if it may go now.
    fn next_request(&mut self) -> Option<Profile> {
        let quiet = self.sent == self.settled && self.probe.is_none();
        match self.slots.get(self.sent)?.profile {
            Ok(next) => (quiet || (SLOTS > 1 && self.has_room_for(&next))).then_some(next),
            Err(reason) => {
                if quiet {
                    self.finish(Err(Error::Unsendable(reason)));
                }
                None
            }
        }
    }

    fn has_room_for(&self, next: &Profile) -> bool {
        let recovering = self.late != 0 || self.replay > 0 || self.retries > 0;
        let after_loner =
            self.sent > self.settled && self.profile(self.sent - 1).is_some_and(|last| last.alone);
        let waiting = self.sent - self.answered + usize::from(self.probe.is_some());
        // The flash write that is running has left the screen's queue.
        let running = usize::from(next.protocol == Protocol::Variable && next.code == code::FLASH_WRITE);
        let bytes = || {
            self.sent_from(self.answered + running).map(|(_, sent)| usize::from(sent.length)).sum::<usize>()
        };
        !(recovering || next.alone || after_loner)
            && self.probe.as_ref().is_none_or(|probe| probe.profile.kind != next.kind)
            && waiting < self.config.window.into()
            && bytes() + usize::from(next.length) <= QUEUE_BYTES
    }

    /// Puts a probe before `next`, if one is called for.
    fn start_probe(&mut self, next: &Profile) -> bool {
        // A stock screen whose panel is off would not answer a probe.
        let wakes = next.is(Opcode::DISPLAY) && next.tag == Some(1);
        let blocking = self.late & next.kind != 0 && self.retries == 0 && !wakes;
        let long_run = SLOTS > 1 && self.answered > self.settled && self.sent - self.settled >= self.run;
        if !(blocking || long_run) || self.probe.is_some() {
            return false;
        }
        let avoid = if blocking || SLOTS == 1 { self.doubtful } else { self.kinds_from(self.answered) };
        probe::build::<VARIABLES>(next, avoid | next.kind, &self.config, &mut self.probe_frame);
        let Ok(mut profile) = Profile::new::<VARIABLES>(&self.probe_frame, &self.config) else {
            return false;
        };
        profile.timeout_ms = profile.timeout_ms.max(next.timeout_ms.min(1000));
        self.probe = Some(Probe { profile, position: self.sent, blocking, due: true });
        true
    }

    fn send(&mut self, next: &Profile, now_ms: u32) -> Option<Transmit<'_, T>> {
        let index = self.sent;
        if self.deadline().is_none() {
            self.deadline = now_ms.wrapping_add(next.timeout_ms);
        }
        self.sent += 1;
        self.doubtful = self.late | next.kind;
        if next.is(Opcode::DISPLAY) && next.tag == Some(0) {
            self.display_off = true;
        }
        bump(&mut self.counters.sent);
        if VARIABLES && next.is_unanswered(&self.config) {
            self.finish(Ok(()));
        }
        let slot = self.slots.get_mut(index)?;
        slot.echo_due = true;
        Some(Transmit::Request(&slot.ticket))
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

    pub(super) fn receive<'a>(&'a mut self, frame: Frame<'a>, now_ms: u32) -> Notice<'a, T> {
        let other = Notice::Other(Decoded::Frame(frame));
        bump(&mut self.counters.received);
        if self.is_echo(frame) {
            return other;
        }
        let incoming = Incoming::<VARIABLES>::new(frame);
        let verdict =
            |profile: &Profile| Some(profile.judge(&incoming)).filter(|it| *it != Verdict::Unrelated);
        let mut fitting =
            self.sent_from(self.answered).filter_map(|(index, sent)| Some((index, verdict(sent)?)));
        let (first, ambiguous) = (fitting.next(), SLOTS > 1 && fitting.next().is_some());
        drop(fitting);
        let probed = self.probe.as_ref().filter(|probe| !probe.due).and_then(|probe| verdict(&probe.profile));
        match (first, probed) {
            (Some((index, Verdict::Answered(result))), _) => {
                let overtook_probe = self.probe.as_ref().is_some_and(|probe| probe.position <= index);
                if SLOTS > 1 && (index > self.answered || overtook_probe) {
                    self.go_back();
                } else {
                    self.answer(result, ambiguous, frame, now_ms);
                    return self
                        .slots
                        .get_mut(index)
                        .map_or(other, |slot| Notice::Reply(&mut slot.ticket, frame));
                }
            }
            (_, Some(Verdict::Answered(_))) => self.probe_answered(now_ms),
            (Some((_, Verdict::Damaged)), _) | (_, Some(Verdict::Damaged)) => self.lose(false),
            (Some(_), _) | (_, Some(_)) => {}
            // The opcode itself was damaged: with no late replies about, the complaint is about ours.
            _ if incoming.is_complaint() && self.late == 0 && self.deadline().is_some() => self.lose(false),
            _ => return self.unasked(&incoming),
        }
        other
    }

    fn is_echo(&mut self, frame: Frame<'_>) -> bool {
        let is_echoed = |slot: &mut Slot<T>| {
            slot.profile.as_ref().is_ok_and(|sent| sent.is_echoed_by(frame))
                && core::mem::take(&mut slot.echo_due)
        };
        // The echo of a probe looks like no reply, and needs no care.
        let echo =
            self.places_from(self.answered).any(|index| self.slots.get_mut(index).is_some_and(is_echoed));
        if echo {
            bump(&mut self.counters.echoes);
        }
        echo && self.config.echo
    }

    fn unasked<'a>(&mut self, incoming: &Incoming<'a, VARIABLES>) -> Notice<'a, T> {
        let frame = incoming.frame;
        let late = self.late & incoming.kind() != 0;
        match Event::parse(incoming.protocol(), frame.body()) {
            Some(event) if !(late && matches!(event, Event::StepFailed { .. })) => {
                self.display_off &= !matches!(event, Event::Restarted { .. });
                bump(&mut self.counters.events);
                Notice::Event(event, frame)
            }
            _ => {
                bump(&mut self.counters.strays);
                Notice::Other(Decoded::Frame(frame))
            }
        }
    }

    fn answer(&mut self, result: Result<(), Error>, ambiguous: bool, frame: Frame<'_>, now_ms: u32) {
        let Some(Slot { profile: Ok(profile), result: stored, .. }) = self.slots.get_mut(self.answered)
        else {
            return;
        };
        *stored = result;
        // All that was sent before it has now been heard of, but perhaps for its own earlier copy.
        self.late &= profile.kind;
        if profile.is(Opcode::RESET) || profile.is(Opcode::CALIBRATE) {
            // The power-on frame follows, and looks like the reply to a macro.
            self.late |= profile::kind(Opcode::MACRO.0);
        } else if profile.is(Opcode::READ_REGISTER) && frame.body().len() == 4 {
            // The LT268A answers this one twice.
            self.late |= profile.kind;
        } else if profile.is(Opcode::DISPLAY) {
            self.display_off = profile.tag == Some(0);
        }
        self.answered += 1;
        if !ambiguous {
            self.settle();
        }
        self.restart_timer(now_ms);
    }

    fn probe_answered(&mut self, now_ms: u32) {
        if SLOTS > 1 && self.probe.as_ref().is_some_and(|probe| probe.position > self.answered) {
            return self.go_back();
        }
        if let Some(probe) = self.probe.take() {
            self.late &= probe.profile.kind;
            self.doubtful &= probe.profile.kind;
            self.retries = 0;
            if SLOTS > 1 {
                self.run = (self.run * 2).min(SLOTS / 2);
                self.settle();
                self.restart_timer(now_ms);
            }
        }
    }

    fn restart_timer(&mut self, now_ms: u32) {
        let probe = self.probe.as_ref().map(|probe| &probe.profile);
        if let (true, Some(next)) = (SLOTS > 1, self.profile(self.answered).or(probe)) {
            self.deadline = now_ms.wrapping_add(next.timeout_ms);
        }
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
        let Some(&lost) = self.probe.as_ref().map(|probe| &probe.profile).or(self.profile(self.settled))
        else {
            return;
        };
        let may_have_run =
            (SLOTS > 1 && self.replay > 0) || (!probing && (timed_out || self.late & lost.kind != 0));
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
