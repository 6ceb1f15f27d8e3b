//! One way to send a request of either protocol.

use crate::{
    Command, Sink,
    variable::{Framing, Request},
};

/// A [`Command`] or a variable-protocol [`Request`].
pub trait Outgoing {
    /// Writes the whole frame. The command protocol has no use for `framing`.
    fn encode(&self, framing: Framing, sink: Sink<'_>);
}

impl Outgoing for Command<'_> {
    fn encode(&self, _framing: Framing, sink: Sink<'_>) {
        self.write_frame(sink);
    }
}

impl Outgoing for Request<'_> {
    fn encode(&self, framing: Framing, sink: Sink<'_>) {
        self.write_frame(framing, sink);
    }
}
