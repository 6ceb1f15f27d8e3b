//! What may go on the line next.

use super::{Flight, Probe};
use crate::{
    Error, Opcode, Protocol,
    link::{Transmit, bump, probe, profile::Profile},
    variable::code,
};

/// A screen's input queue, less room for a probe.
const QUEUE_BYTES: usize = 1024 - 16;

impl<T, const SLOTS: usize, const VARIABLES: bool> Flight<T, SLOTS, VARIABLES> {
    pub(crate) fn poll_transmit(&mut self, now_ms: u32) -> Option<Transmit<'_, T>> {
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
        let running =
            usize::from(next.protocol == Protocol::Variable && next.code == code::FLASH_WRITE);
        let bytes = || {
            self.sent_from(self.answered + running)
                .map(|(_, sent)| usize::from(sent.length))
                .sum::<usize>()
        };
        !(recovering || next.alone || after_loner)
            && self
                .probe
                .as_ref()
                .is_none_or(|probe| probe.profile.kind != next.kind)
            && waiting < self.config.window.into()
            && bytes() + usize::from(next.length) <= QUEUE_BYTES
    }

    /// Puts a probe before `next`, if one is called for.
    fn start_probe(&mut self, next: &Profile) -> bool {
        // A stock screen whose panel is off would not answer a probe.
        let wakes = next.is(Opcode::DISPLAY) && next.tag == Some(1);
        let blocking = self.late & next.kind != 0 && self.retries == 0 && !wakes;
        let long_run =
            SLOTS > 1 && self.answered > self.settled && self.sent - self.settled >= self.run;
        if !(blocking || long_run) || self.probe.is_some() {
            return false;
        }
        let avoid = if blocking || SLOTS == 1 {
            self.doubtful
        } else {
            self.kinds_from(self.answered)
        };
        probe::build::<VARIABLES>(next, avoid | next.kind, &self.config, &mut self.probe_frame);
        let Ok(mut profile) = Profile::new::<VARIABLES>(&self.probe_frame, &self.config) else {
            return false;
        };
        profile.timeout_ms = profile.timeout_ms.max(next.timeout_ms.min(1000));
        self.probe = Some(Probe {
            profile,
            position: self.sent,
            blocking,
            due: true,
        });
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
}
