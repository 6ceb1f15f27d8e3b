//! The link's settings and counters.

use crate::{
    Guard, Guards,
    variable::{Framing, register},
};

/// How a [`Link`](crate::Link) behaves. Start from [`Config::DEFAULT`] and change fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Config {
    /// The line's speed in bits a second, so that time-outs allow for the bytes' travel.
    pub baud: u32,
    /// How many requests may await their replies at once.
    pub window: u8,
    /// How often a request is sent again, where that is safe.
    pub retries: u8,
    /// Replaces the time that each opcode is given to reply.
    pub timeout_ms: Option<u32>,
    /// The line returns what is sent, as two-wire RS-485 does. Without this, the link finds out
    /// for itself, which may cost a probe.
    pub echo: bool,
    /// Switches every [`Guard`] off.
    pub force: bool,
    /// Switches these guards off.
    pub allow: Guards,
    /// How the screen frames the variable protocol.
    pub framing: Framing,
    /// Where the screen has its system registers.
    pub register_base: u16,
}

impl Config {
    /// 115200 baud, one request at a time, and three retries.
    pub const DEFAULT: Self = Self {
        baud: 115_200,
        window: 1,
        retries: 3,
        timeout_ms: None,
        echo: false,
        force: false,
        allow: Guards::NONE,
        framing: Framing::DEFAULT,
        register_base: register::BASE,
    };

    /// Whether what `guard` refuses may be done all the same.
    pub const fn allows(&self, guard: Guard) -> bool {
        self.force || self.allow.contains(guard)
    }

    /// How long `bytes` are on the line, with a parity bit to spare.
    pub(crate) fn travel_ms(&self, bytes: u16) -> u32 {
        u32::from(bytes) * 11_000 / self.baud.max(1)
    }
}

impl Default for Config {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// What a link has seen so far. Each count wraps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Counters {
    /// Frames sent, with resends and the link's own probes.
    pub sent: u32,
    /// Times that the link went back to send something again.
    pub resent: u32,
    /// Waits for a reply that ran out.
    pub timeouts: u32,
    /// Good frames received.
    pub received: u32,
    /// Those that were events.
    pub events: u32,
    /// Those that answered nothing in flight, and were dropped.
    pub strays: u32,
    /// Those that were our own, echoed.
    pub echoes: u32,
    /// Frames received with a wrong CRC.
    pub damaged: u32,
    /// Bytes received outside any frame.
    pub skipped: u32,
}

impl Counters {
    pub(super) const ZERO: Self = Self {
        sent: 0,
        resent: 0,
        timeouts: 0,
        received: 0,
        events: 0,
        strays: 0,
        echoes: 0,
        damaged: 0,
        skipped: 0,
    };
}

pub(crate) fn bump(counter: &mut u32) {
    *counter = counter.wrapping_add(1);
}
