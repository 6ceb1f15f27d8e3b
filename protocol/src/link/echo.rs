//! Tells a request's echo from a reply with the same bytes.
//!
//! Two-wire RS-485 returns all that is sent, and so does a wire from TX to RX. Mostly an echo looks
//! like no reply. But the request `8E 00` is also how the datasheet prints its reply, and taking its
//! echo for that would report success from a line with no screen on it.
//!
//! The first ordinary request shows which sort of line this is, at no cost. Only if a frame in
//! doubt comes before that is a probe sent: a line that echoes returns the probe too.

use super::profile::{Incoming, Profile, Verdict};

/// Whether the line returns what is sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Echo {
    Unknown,
    Absent,
    Present,
}

/// A frame that equals the request in flight, and the probe that will show what it was.
#[derive(Clone, Copy, Debug)]
pub(super) struct EchoTest {
    /// What the frame says about the request, if it is a reply.
    pub(super) verdict: Verdict,
    pub(super) probe: Profile,
    /// The probe has yet to be sent.
    pub(super) due: bool,
}

impl EchoTest {
    pub(super) fn new(verdict: Verdict, probe: Profile) -> Self {
        Self {
            verdict,
            probe,
            due: true,
        }
    }

    /// Whether `incoming` is the probe's reply, which its echo would have come before.
    pub(super) fn is_answered_by<const VARIABLES: bool>(
        &self,
        incoming: &Incoming<'_, VARIABLES>,
    ) -> bool {
        !self.due && matches!(self.probe.judge(incoming), Verdict::Answered(_))
    }
}
