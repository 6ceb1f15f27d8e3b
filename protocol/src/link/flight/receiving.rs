//! What a frame from the screen means for the requests in flight.

use super::{Flight, Slot};
use crate::{
    Decoded, Error, Event, Frame, Opcode, Protocol,
    link::{
        Notice, bump,
        profile::{self, Incoming, Profile, Verdict},
    },
};

impl<T, const SLOTS: usize, const VARIABLES: bool> Flight<T, SLOTS, VARIABLES> {
    pub(crate) fn receive<'a>(&'a mut self, frame: Frame<'a>, now_ms: u32) -> Notice<'a, T> {
        let other = Notice::Other(Decoded::Frame(frame));
        bump(&mut self.counters.received);
        if self.is_echo(frame) {
            return other;
        }
        let incoming = Incoming::<VARIABLES>::new(frame);
        let verdict = |profile: &Profile| {
            Some(profile.judge(&incoming)).filter(|it| *it != Verdict::Unrelated)
        };
        let mut fitting = self
            .sent_from(self.answered)
            .filter_map(|(index, sent)| Some((index, verdict(sent)?)));
        let (first, ambiguous) = (fitting.next(), SLOTS > 1 && fitting.next().is_some());
        drop(fitting);
        let probed = self
            .probe
            .as_ref()
            .filter(|probe| !probe.due)
            .and_then(|probe| verdict(&probe.profile));
        match (first, probed) {
            (Some((index, Verdict::Answered(result))), _) => {
                let overtook_probe = self
                    .probe
                    .as_ref()
                    .is_some_and(|probe| probe.position <= index);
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
            // An echo would have come before this, so what follows is the result, whatever it looks like.
            (Some((index, Verdict::Acknowledged)), _) if VARIABLES => {
                if let Some(slot) = self.slots.get_mut(index) {
                    slot.echo_due &= self.config.echo;
                }
            }
            (Some(_), _) | (_, Some(_)) => {}
            // The opcode itself was damaged: with no late replies about, the complaint is about ours.
            _ if incoming.is_complaint() && self.late == 0 && self.deadline().is_some() => {
                self.lose(false)
            }
            _ => return self.unasked(&incoming),
        }
        other
    }

    fn is_echo(&mut self, frame: Frame<'_>) -> bool {
        let is_echoed = |slot: &mut Slot<T>| {
            slot.profile
                .as_ref()
                .is_ok_and(|sent| sent.is_echoed_by(frame))
                && core::mem::take(&mut slot.echo_due)
        };
        let variable = frame.protocol().within::<VARIABLES>() == Protocol::Variable;
        // The echo of a command-protocol probe looks like no reply, and needs no care.
        if variable && frame.bytes() == &self.probe_frame[..] && self.probe.is_some() {
            bump(&mut self.counters.echoes);
            return true;
        }
        let echo = self
            .places_from(self.answered)
            .any(|index| self.slots.get_mut(index).is_some_and(is_echoed));
        if echo {
            bump(&mut self.counters.echoes);
        }
        // A result can equal its request, but then it follows an acknowledgement.
        echo && (self.config.echo || (variable && self.config.framing.acknowledges()))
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

    fn answer(
        &mut self,
        result: Result<(), Error>,
        ambiguous: bool,
        frame: Frame<'_>,
        now_ms: u32,
    ) {
        let Some(Slot {
            profile: Ok(profile),
            result: stored,
            ..
        }) = self.slots.get_mut(self.answered)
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
        if SLOTS > 1
            && self
                .probe
                .as_ref()
                .is_some_and(|probe| probe.position > self.answered)
        {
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
}
