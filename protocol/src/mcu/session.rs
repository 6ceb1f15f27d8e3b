//! What the serial drivers share: a link with one slot, and its buffers.

use super::{Failure, events::Events};
use crate::{
    Config, Error, Link, Notice, Outgoing, Protocol, Reply, Transmit, Unsendable,
    outgoing::Prepared,
    slices::{self, after, before},
};

/// How long a port may take over one frame before the rest is given up.
const STUCK_MS: u32 = 5000;

#[derive(Clone, Copy, Debug)]
enum Writing {
    Nothing,
    Request,
    Probe,
}

/// A frame, or a frame's body.
#[derive(Debug)]
struct Buffer<const N: usize> {
    length: usize,
    bytes: [u8; N],
}

impl<const N: usize> Buffer<N> {
    const EMPTY: Self = Self {
        length: 0,
        bytes: [0; N],
    };

    fn content(&self) -> &[u8] {
        before(&self.bytes, self.length)
    }
}

#[derive(Debug)]
pub(super) struct Session<const N: usize, const VARIABLES: bool> {
    writing: Writing,
    /// How much of that frame the port has taken.
    written: usize,
    /// When the writing began.
    since_ms: u32,
    pub(super) link: Link<(), 1, N, VARIABLES>,
    pub(super) events: Events,
    request: Buffer<N>,
    /// The reply's body has a buffer of its own, since a late reply can arrive while the request
    /// is going out again.
    reply: Buffer<N>,
    /// The reply's protocol, once there is one.
    replied: Option<Protocol>,
}

impl<const N: usize, const VARIABLES: bool> Session<N, VARIABLES> {
    #[inline(always)] // Measured at `Link::new`.
    pub(super) fn new(config: Config) -> Self {
        Self {
            writing: Writing::Nothing,
            written: 0,
            since_ms: 0,
            link: Link::new(config),
            events: Events::new(),
            request: Buffer::EMPTY,
            reply: Buffer::EMPTY,
            replied: None,
        }
    }

    #[inline(always)] // Measured at `Command::body`.
    pub(super) fn prepare<R: Outgoing>(request: &R) -> R::Prepared {
        const {
            assert!(
                VARIABLES || !R::IS_VARIABLE,
                "make the driver with `with_variables`"
            )
        };
        request.prepare()
    }

    pub(super) fn is_busy(&self) -> bool {
        !self.link.is_ready()
    }

    pub(super) fn start<E>(&mut self, request: &impl Prepared) -> Result<(), Failure<E>> {
        if self.is_busy() {
            return Err(Failure::Busy);
        }
        let Buffer { length, bytes } = &mut self.request;
        (self.replied, self.writing, *length) = (None, Writing::Nothing, 0);
        request.write(self.link.config().framing, &mut |part| {
            slices::copy(bytes.get_mut(*length..).unwrap_or_default(), part);
            // Counting what did not fit too is what shows that the frame is too long.
            *length += part.len();
        });
        let frame = bytes
            .get(..*length)
            .ok_or(Error::Unsendable(Unsendable::TooLong))?;
        self.link.submit((), frame);
        Ok(())
    }

    /// The bytes that should be written now.
    pub(super) fn output(&mut self, now_ms: u32) -> &[u8] {
        if self.unwritten().is_empty() {
            (self.written, self.since_ms) = (0, now_ms);
            self.writing = match self.link.poll_transmit(now_ms) {
                Some(Transmit::Request(())) => Writing::Request,
                Some(Transmit::Probe(_)) => Writing::Probe,
                None => Writing::Nothing,
            };
        }
        self.unwritten()
    }

    fn unwritten(&self) -> &[u8] {
        let frame = match self.writing {
            Writing::Request => self.request.content(),
            Writing::Probe => self.link.probe_frame(),
            Writing::Nothing => &[],
        };
        after(frame, self.written)
    }

    pub(super) fn wrote(&mut self, count: usize) {
        self.written += count;
    }

    /// Hands over what was read; with no bytes, lets time pass.
    pub(super) fn input(&mut self, bytes: &[u8], now_ms: u32) {
        let notify = &mut |notice: Notice<'_, ()>| match notice {
            Notice::Reply((), frame) => {
                self.reply.length = slices::copy(&mut self.reply.bytes, frame.body());
                self.replied = Some(frame.protocol());
            }
            Notice::Event(_, frame) => self.events.push(frame),
            Notice::Other(_) => {}
        };
        if bytes.is_empty() {
            self.link.tick(now_ms, notify)
        } else {
            self.link.receive(bytes, now_ms, notify)
        }
    }

    /// The request's result, once it has one.
    pub(super) fn finished(&mut self, now_ms: u32) -> Option<Result<(), Error>> {
        // A frame that has begun must go out whole: half of one would cost the next request.
        if !self.unwritten().is_empty() {
            if now_ms.wrapping_sub(self.since_ms) < STUCK_MS {
                return None;
            }
            self.writing = Writing::Nothing;
            return self
                .link
                .poll_finished()
                .map(|_| Err(Error::OutcomeUnknown));
        }
        self.link.poll_finished().map(|((), result)| result)
    }

    /// The reply to the request that has just succeeded.
    pub(super) fn reply(&self) -> Reply<'_> {
        let body = self.reply.content();
        self.replied
            .and_then(|protocol| Reply::parse(protocol.within::<VARIABLES>(), body)?.ok())
            .unwrap_or(Reply::Unconfirmed)
    }
}
