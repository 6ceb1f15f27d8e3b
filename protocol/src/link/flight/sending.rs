//! What may go on the line next.

use super::{Flight, Probe};
use crate::{
    Error, Opcode, Protocol,
    link::{
        Transmit, bump,
        echo::Echo,
        probe,
        profile::{Kinds, Profile},
    },
    variable::code,
};

/// A screen's input queue, less room for a probe.
const QUEUE_BYTES: usize = 1024 - 16;

impl<T, const SLOTS: usize, const VARIABLES: bool> Flight<T, SLOTS, VARIABLES> {
    pub(crate) fn poll_transmit(&mut self, now_ms: u32) -> Option<Transmit<'_, T>> {
        if self
            .echo_test
            .as_mut()
            .is_some_and(|test| core::mem::take(&mut test.due))
        {
            bump(&mut self.counters.sent);
            return Some(Transmit::Probe(&self.probe_frame));
        }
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
            Ok(next) => (quiet || (Self::PIPELINED && self.has_room_for(&next))).then_some(next),
            Err(reason) => {
                // It waits its turn to fail, since requests finish in order.
                if quiet {
                    self.finish(Err(Error::Unsendable(reason)));
                }
                None
            }
        }
    }

    /// Whether `next` may join the requests that are in flight.
    fn has_room_for(&self, next: &Profile) -> bool {
        let recovering = self.late != 0 || self.replay > 0 || self.retries > 0;
        let last = self
            .sent_from(self.settled.max(self.sent.saturating_sub(1)))
            .next();
        let needs_line_alone =
            self.travels_alone(next) || last.is_some_and(|(_, last)| self.travels_alone(last));
        let resembles_probe = self
            .probe
            .as_ref()
            .is_some_and(|probe| probe.profile.kind == next.kind);
        let waiting = self.sent - self.answered + usize::from(self.probe.is_some());
        if recovering || needs_line_alone || resembles_probe || waiting >= self.config.window.into()
        {
            return false;
        }
        // The flash write that is running has left the screen's queue.
        let is_flash_write = next.protocol == Protocol::Variable && next.code == code::FLASH_WRITE;
        let queued = self.sent_from(self.answered + usize::from(is_flash_write));
        let queued_bytes: usize = queued.map(|(_, sent)| usize::from(sent.length)).sum();
        queued_bytes + usize::from(next.length) <= QUEUE_BYTES
    }

    fn travels_alone(&self, request: &Profile) -> bool {
        request.alone || (request.mimics_reply && self.echo == Echo::Unknown)
    }

    /// Puts a probe before `next`, if one is called for.
    fn start_probe(&mut self, next: &Profile) -> bool {
        // A stock screen whose panel is off would not answer a probe.
        let wakes = next.is(Opcode::DISPLAY) && next.tag == Some(1);
        // A late reply could pass for that of `next`. On a retry it may, since it is the same request.
        let blocking = self.late & next.kind != 0 && self.retries == 0 && !wakes;
        let long_run =
            Self::PIPELINED && self.answered > self.settled && self.sent - self.settled >= self.run;
        if !(blocking || long_run) || self.probe.is_some() {
            return false;
        }
        let avoid = if blocking || !Self::PIPELINED {
            self.doubtful
        } else {
            self.kinds_from(self.answered)
        };
        let Some(mut profile) = self.build_probe(next, avoid) else {
            return false;
        };
        // The screen may still be drawing what timed out, which was a request like `next`.
        profile.timeout_ms = profile.timeout_ms.max(next.timeout_ms.min(1000));
        self.probe = Some(Probe {
            profile,
            position: self.sent,
            blocking,
            due: true,
        });
        true
    }

    /// Writes a probe whose reply can be told from those of `request` and of the kinds to `avoid`.
    pub(super) fn build_probe(&mut self, request: &Profile, avoid: Kinds) -> Option<Profile> {
        let frame = &mut self.probe_frame;
        probe::build::<VARIABLES>(request, avoid | request.kind, &self.config, frame);
        Profile::new::<VARIABLES>(frame, &self.config).ok()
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
}
