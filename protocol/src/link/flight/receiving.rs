//! What a frame from the screen means for the requests in flight.

use super::{Flight, Loss, Slot};
use crate::{
    Decoded, Error, Event, Frame, Opcode,
    link::{
        Notice, bump,
        echo::{Echo, EchoTest},
        profile::{self, Incoming, Profile, Verdict},
    },
};

/// What became of a frame.
enum Use {
    /// It is, or may be, the reply to the request in this slot.
    Reply(usize),
    /// The link has dealt with it, and the caller has no use for it.
    Internal,
    /// It is about nothing in flight.
    Unasked,
}

impl<T, const SLOTS: usize, const VARIABLES: bool> Flight<T, SLOTS, VARIABLES> {
    #[inline(never)] // Saves the Cortex-M example 104 bytes of flash.
    pub(crate) fn receive<'a>(&'a mut self, frame: Frame<'a>, now_ms: u32) -> Notice<'a, T> {
        bump(&mut self.counters.received);
        let incoming = Incoming::<VARIABLES>::new(frame);
        let used = self.sort_out_echo(&incoming, now_ms);
        let other = Notice::Other(Decoded::Frame(frame));
        match used.unwrap_or_else(|| self.pair(&incoming, now_ms)) {
            Use::Reply(index) => {
                let slot = self.slots.get_mut(index);
                slot.map_or(other, |slot| Notice::Reply(&mut slot.ticket, frame))
            }
            Use::Internal => other,
            Use::Unasked => self.unasked(&incoming),
        }
    }

    /// Finds the request or the probe that a frame is about, and acts on it.
    fn pair(&mut self, incoming: &Incoming<'_, VARIABLES>, now_ms: u32) -> Use {
        let verdict = |profile: &Profile| {
            Some(profile.judge(incoming)).filter(|it| *it != Verdict::Unrelated)
        };
        let mut fitting = self
            .sent_from(self.answered)
            .filter_map(|(index, sent)| Some((index, verdict(sent)?)));
        let oldest_fit = fitting.next();
        let fits_several = Self::PIPELINED && fitting.next().is_some();
        drop(fitting);
        let sent_probe = self.probe.as_ref().filter(|probe| !probe.due);
        let probe_verdict = sent_probe.and_then(|probe| verdict(&probe.profile));

        match (oldest_fit, probe_verdict) {
            (Some((index, Verdict::Answered(result))), _) => {
                // Replies come in order, so whatever this one has overtaken is lost.
                let overtook_probe = self
                    .probe
                    .as_ref()
                    .is_some_and(|probe| probe.position <= index);
                if Self::PIPELINED && (index > self.answered || overtook_probe) {
                    self.go_back();
                } else {
                    self.answer(result, fits_several, now_ms);
                    // The LT268A answers a register read twice, first in this form.
                    if let [code, _register, _value, _status] = *incoming.frame.body()
                        && code == Opcode::READ_REGISTER.0
                    {
                        self.late |= incoming.kind();
                    }
                    return Use::Reply(index);
                }
            }
            (_, Some(Verdict::Answered(_))) => self.probe_answered(now_ms),
            (Some((_, Verdict::Damaged)), _) | (_, Some(Verdict::Damaged)) => {
                self.lose(Loss::Damaged)
            }
            // An echo would have come before this, so what follows is the result, whatever it looks like.
            (Some((index, Verdict::Acknowledged)), _) if VARIABLES => {
                if let Some(slot) = self.slots.get_mut(index) {
                    slot.echo_due &= self.config.echo;
                }
            }
            (Some(_), _) | (_, Some(_)) => {}
            // The opcode itself was damaged: with no late replies about, the complaint is about ours.
            _ if incoming.is_complaint() && self.late == 0 && self.deadline().is_some() => {
                self.lose(Loss::Damaged)
            }
            _ => return Use::Unasked,
        }
        Use::Internal
    }

    /// Deals with a frame that is our own, or that tells whether the line [echoes](Echo).
    /// Returns `None` for any other.
    fn sort_out_echo(&mut self, incoming: &Incoming<'_, VARIABLES>, now_ms: u32) -> Option<Use> {
        let is_probing = self.probe.is_some() || self.echo_test.is_some();
        if is_probing && incoming.frame.bytes() == &self.probe_frame[..] {
            return Some(self.note_echo());
        }
        if let Some(test) = self.echo_test.take_if(|test| test.is_answered_by(incoming)) {
            self.accept_as_reply(test, now_ms);
            self.late &= !test.probe.kind;
            return Some(Use::Internal);
        }

        let (index, request) = self.take_echo_due(incoming.frame)?;
        if request.mimics_reply && self.echo == Echo::Absent {
            return None;
        } else if request.mimics_reply && self.echo == Echo::Unknown {
            let probe = self.build_probe(&request, self.late)?;
            self.echo_test = Some(EchoTest::new(request.judge(incoming), probe));
            return Some(Use::Reply(index));
        }
        let used = self.note_echo();
        // Frames are recognised by a 16-bit digest, so one in 65,536 replies looks like an echo.
        // Where a true echo would pair with nothing, it is safer to let the frame try.
        let must_drop =
            self.config.echo || request.mimics_reply || request.is_acknowledged(&self.config);
        must_drop.then_some(used)
    }

    /// Finds the request that `frame` repeats. Each copy that was sent is echoed at most once.
    fn take_echo_due(&mut self, frame: Frame<'_>) -> Option<(usize, Profile)> {
        (self.answered..self.sent).find_map(|index| {
            let slot = self.slots.get_mut(index)?;
            let request = slot.profile.ok().filter(|sent| sent.is_echoed_by(frame))?;
            core::mem::take(&mut slot.echo_due).then_some((index, request))
        })
    }

    fn note_echo(&mut self) -> Use {
        bump(&mut self.counters.echoes);
        self.echo = Echo::Present;
        if let Some(test) = self.echo_test.take() {
            // The frame in doubt was an echo too.
            bump(&mut self.counters.echoes);
            self.late |= test.probe.kind;
        }
        Use::Internal
    }

    /// Ends a test which has shown that the frame in doubt was the reply.
    pub(super) fn accept_as_reply(&mut self, test: EchoTest, now_ms: u32) {
        self.echo = Echo::Absent;
        match test.verdict {
            Verdict::Answered(result) => self.answer(result, false, now_ms),
            _ => self.lose(Loss::Damaged),
        }
        self.late |= test.probe.kind;
    }

    /// Tells an event from a reply that nothing waits for.
    fn unasked<'a>(&mut self, incoming: &Incoming<'a, VARIABLES>) -> Notice<'a, T> {
        let frame = incoming.frame;
        // A late refusal has the same bytes as the report of a macro's failed step.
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

    /// Gives the oldest unanswered request its result, which is provisional if the reply
    /// `fits_several` requests.
    fn answer(&mut self, result: Result<(), Error>, fits_several: bool, now_ms: u32) {
        let Some(Slot {
            profile: Ok(profile),
            result: stored,
            echo_due,
            ..
        }) = self.slots.get_mut(self.answered)
        else {
            return;
        };
        *stored = result;
        if *echo_due && !self.config.echo {
            self.echo = Echo::Absent;
        }
        // Replies come in order, so no reply to an older request can still come. Only this
        // request's own kind stays late: if it was sent twice, the second reply is yet to come.
        self.late &= profile.kind;
        if let Some(test) = self.echo_test.take() {
            // A second frame has answered the request, so the one in doubt was its echo.
            self.echo = Echo::Present;
            self.late |= if test.due { 0 } else { test.probe.kind };
        }
        if profile.is(Opcode::RESET) || profile.is(Opcode::CALIBRATE) {
            // The power-on frame follows, and looks like the reply to a macro.
            self.late |= profile::kind(Opcode::MACRO.0);
        } else if profile.is(Opcode::DISPLAY) {
            self.display_off = profile.tag == Some(0);
        }
        self.answered += 1;
        if !fits_several {
            self.settle();
        }
        self.restart_timer(now_ms);
    }

    fn probe_answered(&mut self, now_ms: u32) {
        let overtook_request = self
            .probe
            .as_ref()
            .is_some_and(|probe| probe.position > self.answered);
        if Self::PIPELINED && overtook_request {
            return self.go_back();
        }
        if let Some(probe) = self.probe.take() {
            // As in `answer`, only another copy of the probe itself can still be answered.
            self.late &= probe.profile.kind;
            self.doubtful &= probe.profile.kind;
            self.retries = 0;
            if Self::PIPELINED {
                self.run = (self.run * 2).min(SLOTS / 2);
                self.settle();
                self.restart_timer(now_ms);
            }
        }
    }

    /// A screen runs one request at a time, so the next one's time starts with this reply.
    fn restart_timer(&mut self, now_ms: u32) {
        let probe = self.probe.as_ref().map(|probe| &probe.profile);
        if Self::PIPELINED
            && let Some(next) = self.profile(self.answered).or(probe)
        {
            self.deadline = now_ms.wrapping_add(next.timeout_ms);
        }
    }
}
