//! A [`Machine`] with a line each way. Like the machine it has no thread and no clock.

use std::{num::NonZeroU32, time::Duration};

use super::{
    line::{Faults, Line, Noise},
    log::Origin,
};
use crate::Machine;

/// On a paced line the firmware waits while this much is unsent. Meanwhile its own queue can overflow.
const TRANSMIT_BUFFER: usize = 4096;
/// `BD 00 00`. The power-on frame behind it concerns every client.
const RESET_REPLY: &[u8] = b"\xAA\xBD\x00\x00\xBC\xAE\xE4\x1B\x11\xEE";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct ClientId(pub(super) u64);

/// Replies go to the client that asked, and events to all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Audience {
    One(ClientId),
    All,
}

/// Bytes that have come out of a line.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Arrival {
    pub(super) time: Duration,
    pub(super) origin: Origin,
    /// A host's bytes have one only as an echo.
    pub(super) audience: Option<Audience>,
    pub(super) bytes: Vec<u8>,
}

pub(super) struct Cable {
    pub(super) machine: Machine,
    /// When the machine was made.
    born: Duration,
    now: Duration,
    to_screen: Line<ClientId>,
    from_screen: Line<Audience>,
    noise: [Noise; 2],
    echo: bool,
    /// Whose bytes the machine got last.
    talker: ClientId,
    arrivals: Vec<Arrival>,
}

impl Cable {
    pub(super) fn new(machine: Machine, baud: Option<NonZeroU32>, faults: Faults) -> Self {
        Self {
            machine,
            born: Duration::ZERO,
            now: Duration::ZERO,
            to_screen: Line::new(baud),
            from_screen: Line::new(baud),
            noise: Noise::pair(faults),
            echo: faults.echo,
            talker: ClientId::default(),
            arrivals: Vec::new(),
        }
    }

    pub(super) fn now(&self) -> Duration {
        self.now
    }

    /// Plugs the cable into a machine that has just been made.
    pub(super) fn replug(&mut self, machine: Machine) {
        (self.machine, self.born) = (machine, self.now);
    }

    pub(super) fn send(&mut self, client: ClientId, bytes: &[u8]) {
        self.to_screen.push(self.now, client, bytes);
    }

    /// Bytes on their way to the screen.
    pub(super) fn backlog(&self) -> usize {
        self.to_screen.len()
    }

    /// Whether bytes from or for a client are on their way.
    pub(super) fn carries(&self, client: ClientId) -> bool {
        self.to_screen.carries(client) || self.from_screen.carries(Audience::One(client))
    }

    /// Lets time pass until `end`, and returns what arrived meanwhile.
    ///
    /// Each byte is acted on at the time when it arrives, not at `end`. So a late call delays only what
    /// it returns, and takes nothing from the line's rate.
    pub(super) fn run_until(&mut self, end: Duration) -> Vec<Arrival> {
        while let Some(time) = self.to_screen.next_byte().filter(|&time| time <= end) {
            self.pass(time);
            let most = if self.to_screen.is_paced() {
                1
            } else {
                self.machine.room()
            };
            let Some((client, mut bytes)) = self.to_screen.take(self.now, most) else {
                break;
            };
            self.noise[0].harm(&mut bytes);
            self.machine.receive(&bytes);
            self.talker = client;
            let audience = self.echo.then_some(Audience::One(client));
            self.arrivals.push(Arrival {
                time: self.now,
                origin: Origin::Host,
                audience,
                bytes,
            });
            self.pass(time);
        }
        self.pass(end);
        std::mem::take(&mut self.arrivals)
    }

    fn pass(&mut self, time: Duration) {
        self.now = self.now.max(time);
        self.deliver();
        if !self.is_stalled() {
            self.machine
                .advance((self.now - self.born).saturating_sub(self.machine.now()));
            self.from_screen
                .push(self.now, Audience::All, &self.machine.take_output());
        }
        while !self.is_stalled() && self.machine.step() {
            let output = self.machine.take_output();
            let reset = output
                .windows(RESET_REPLY.len())
                .position(|frame| frame == RESET_REPLY);
            let (replies, news) =
                output.split_at(reset.map_or(output.len(), |at| at + RESET_REPLY.len()));
            self.from_screen
                .push(self.now, Audience::One(self.talker), replies);
            self.from_screen.push(self.now, Audience::All, news);
        }
        self.deliver();
    }

    fn deliver(&mut self) {
        while let Some((audience, mut bytes)) = self.from_screen.take(self.now, usize::MAX) {
            self.noise[1].harm(&mut bytes);
            self.arrivals.push(Arrival {
                time: self.now,
                origin: Origin::Screen,
                audience: Some(audience),
                bytes,
            });
        }
    }

    fn is_stalled(&self) -> bool {
        self.from_screen.is_paced() && self.from_screen.len() > TRANSMIT_BUFFER
    }

    /// When to run next, and whether a client is likely to be waiting for just that moment.
    pub(super) fn deadline(&self) -> (Duration, bool) {
        let tick = (!self.is_stalled()).then(|| (self.born + self.machine.next_deadline(), false));
        let request = self.to_screen.next_burst().map(|(time, _)| (time, false));
        let reply = self
            .from_screen
            .next_burst()
            .map(|(time, last)| (time, last && request.is_none()));
        [tick, request, reply]
            .into_iter()
            .flatten()
            .min()
            .unwrap_or((self.now, false))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PING: &[u8] = b"\xAA\xBE\x46\x15\xE4\x1B\x11\xEE";
    const READY: &[u8] = b"\xAA\xBE\x00\x5A\x1E\x41\xE4\x1B\x11\xEE";
    const SECOND: Duration = Duration::from_secs(1);
    const CLIENT: ClientId = ClientId(1);

    fn cable(baud: u32, faults: Faults) -> Cable {
        let mut cable = Cable::new(Machine::new(&[]), NonZeroU32::new(baud), faults);
        cable.run_until(Duration::ZERO);
        cable.run_until(SECOND);
        cable
    }

    fn heard(cable: &mut Cable, until: Duration, client: ClientId) -> Vec<u8> {
        let arrivals = cable.run_until(until).into_iter();
        arrivals
            .filter(|arrival| arrival.audience == Some(Audience::One(client)))
            .flat_map(|a| a.bytes)
            .collect()
    }

    #[test]
    fn a_reply_ends_when_request_and_reply_have_both_had_their_time() {
        let mut cable = cable(10_000, Faults::default());
        cable.send(CLIENT, PING);
        assert_eq!(
            heard(&mut cable, SECOND + Duration::from_micros(17_999), CLIENT),
            READY[..9]
        );
        assert_eq!(
            heard(&mut cable, SECOND + Duration::from_millis(18), CLIENT),
            READY[9..]
        );
    }

    #[test]
    fn an_unpaced_line_drops_nothing_and_takes_no_time() {
        let mut cable = cable(0, Faults::default());
        cable.send(CLIENT, &PING.repeat(5000));
        assert_eq!(heard(&mut cable, SECOND, CLIENT), READY.repeat(5000));
    }

    #[test]
    fn a_host_that_outruns_the_replies_loses_whole_frames_which_are_counted() {
        let mut cable = cable(1_000_000, Faults::default());
        cable.send(CLIENT, &PING.repeat(5000));
        let replies: Vec<u8> = (1..=200)
            .flat_map(|step| heard(&mut cable, SECOND + SECOND * step / 100, CLIENT))
            .collect();
        let dropped = cable.machine.dropped() as usize;
        assert!((1..1000).contains(&dropped), "{dropped}");
        assert_eq!(replies, READY.repeat(5000 - dropped));
    }

    #[test]
    fn an_echo_comes_before_the_reply_and_only_to_its_sender() {
        let mut cable = cable(
            115_200,
            Faults {
                echo: true,
                ..Faults::default()
            },
        );
        cable.send(CLIENT, PING);
        cable.send(ClientId(2), PING);
        assert_eq!(
            heard(&mut cable, 2 * SECOND, CLIENT),
            [PING, READY].concat()
        );
    }
}
