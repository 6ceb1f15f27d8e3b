//! One way to send a request of either protocol.

use crate::{
    Command, Sink,
    command::field::Body,
    variable::{Framing, Request},
};

/// A [`Command`] or a variable-protocol [`Request`].
pub trait Outgoing: Prepare {
    /// Writes the whole frame. The command protocol has no use for `framing`.
    fn encode(&self, framing: Framing, sink: Sink<'_>) {
        self.prepare().write(framing, sink);
    }
}

impl Outgoing for Command<'_> {}
impl Outgoing for Request<'_> {}

/// Turns a request into the form that all requests of its protocol share, so that a driver is
/// compiled once for each protocol. It cannot be named outside this crate, and so seals [`Outgoing`].
pub trait Prepare {
    const IS_VARIABLE: bool;
    type Prepared: Prepared;
    fn prepare(&self) -> Self::Prepared;
}

/// A request that is ready to be framed.
pub trait Prepared {
    fn write(&self, framing: Framing, sink: Sink<'_>);
}

impl<'a> Prepare for Command<'a> {
    const IS_VARIABLE: bool = false;
    type Prepared = Body<'a>;

    #[inline(always)] // Measured at `Command::body`.
    fn prepare(&self) -> Body<'a> {
        self.body()
    }
}

impl Prepared for Body<'_> {
    fn write(&self, _framing: Framing, sink: Sink<'_>) {
        self.write_frame(sink);
    }
}

impl Prepare for Request<'_> {
    const IS_VARIABLE: bool = true;
    type Prepared = Self;

    fn prepare(&self) -> Self {
        *self
    }
}

impl Prepared for Request<'_> {
    fn write(&self, framing: Framing, sink: Sink<'_>) {
        self.write_frame(framing, sink);
    }
}
