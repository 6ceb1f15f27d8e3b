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

/// The request; once that is answered and so no longer needed, the body of its reply.
#[derive(Debug)]
#[repr(C)]
struct Buffer<const N: usize> {
    reply: Option<Protocol>,
    length: usize,
    bytes: [u8; N],
}

#[derive(Debug)]
#[repr(C)] // Keeps the small fields within reach of short instructions.
pub(super) struct Session<const N: usize, const VARIABLES: bool> {
    writing: Writing,
    written: usize,
    /// When the writing began.
    since_ms: u32,
    pub(super) link: Link<(), 1, N, VARIABLES>,
    pub(super) events: Events,
    buffer: Buffer<N>,
}

impl<const N: usize, const VARIABLES: bool> Session<N, VARIABLES> {
    #[inline(always)]
    pub(super) fn new(config: Config) -> Self {
        Self {
            writing: Writing::Nothing,
            written: 0,
            since_ms: 0,
            link: Link::new(config),
            events: Events::new(),
            buffer: Buffer {
                reply: None,
                length: 0,
                bytes: [0; N],
            },
        }
    }

    #[inline(always)]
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
        let Buffer {
            reply,
            length,
            bytes,
        } = &mut self.buffer;
        (*reply, *length, self.writing) = (None, 0, Writing::Nothing);
        request.write(self.link.config().framing, &mut |part| {
            slices::copy(bytes.get_mut(*length..).unwrap_or_default(), part);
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
        let frame = match (self.writing, self.buffer.reply) {
            (Writing::Request, None) => before(&self.buffer.bytes, self.buffer.length),
            (Writing::Probe, _) => self.link.probe_frame(),
            _ => &[],
        };
        after(frame, self.written)
    }

    pub(super) fn wrote(&mut self, count: usize) {
        self.written += count;
    }

    /// Hands over what was read; with no bytes, lets time pass.
    pub(super) fn input(&mut self, bytes: &[u8], now_ms: u32) {
        let is_writing =
            matches!(self.writing, Writing::Request) && self.written < self.buffer.length;
        let notify = &mut |notice: Notice<'_, ()>| match notice {
            // A late reply to the copy before. Half a frame on the line would cost the next request.
            Notice::Reply(..) if is_writing => {}
            Notice::Reply((), frame) => {
                self.buffer.length = slices::copy(&mut self.buffer.bytes, frame.body());
                self.buffer.reply = Some(frame.protocol());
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

    pub(super) fn finished(&mut self, now_ms: u32) -> Option<Result<(), Error>> {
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
    #[inline]
    pub(super) fn reply(&self) -> Reply<'_> {
        let body = before(&self.buffer.bytes, self.buffer.length);
        self.buffer
            .reply
            .and_then(|protocol| Reply::parse(protocol.within::<VARIABLES>(), body)?.ok())
            .unwrap_or(Reply::Unconfirmed)
    }
}
