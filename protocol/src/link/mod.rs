//! Pairs requests with replies, without doing any I/O.

mod config;
mod echo;
mod flight;
mod probe;
mod profile;
mod receiver;

pub use config::{Config, Counters};

use crate::{Decoded, Error, Event, Frame, Unsendable, variable};
use config::bump;
use flight::Flight;
use profile::Profile;
use receiver::Receiver;

/// What to write to the line.
#[derive(Debug)]
pub enum Transmit<'a, T> {
    /// The frame that was submitted with this ticket.
    Request(&'a T),
    /// A harmless request of the link's own, with which it gets back in step.
    Probe(&'a [u8]),
}

/// Something that arrived.
#[derive(Debug)]
#[non_exhaustive]
pub enum Notice<'a, T> {
    /// The reply to a request, to keep if its content is wanted. It stands only once
    /// [`Link::poll_finished`] says so; until then another may replace it.
    Reply(&'a mut T, Frame<'a>),
    /// An event, and its frame.
    Event(Event<&'a [u8]>, Frame<'a>),
    /// Anything else: junk, a damaged frame, an echo, an acknowledgement, a late reply.
    Other(Decoded<'a>),
}

/// The host's end of a line, for both protocols: bytes and the time go in; bytes, results and the
/// next deadline come out. The tokio client and the [`mcu`](crate::mcu) drivers are shells over it.
///
/// Each request comes with a ticket `T`, by which the caller finds its frame and its waiter. The
/// link holds at most `SLOTS` requests, and receives frames of at most `N` bytes. Without
/// `VARIABLES` it leaves out the variable protocol, and is half the size. Time is in milliseconds
/// from any origin, and may wrap.
///
/// - Requests finish in the order submitted, and each one does finish.
/// - Success means that the command ran, after all that succeeded before it.
/// - A command that is not safe to repeat is sent again only if the screen said that it arrived damaged.
/// - A late reply never answers a later request.
///
/// # A worked example
///
/// Replies carry no sequence number, which makes a slow one dangerous. Here the host asks for
/// picture 0 twice, as requests A and B, and the screen is slow to answer A:
///
/// ```text
///  time   host                                   screen
///     0   A: picture 0       -------------->     starts to draw
///  1006   no reply, so A again  ----------->
///  1010                      <--------------     done (first copy): A has finished
///  1010   B must wait: the reply to A's second copy would look like its own.
///         A probe (ping) goes first  ------>
///  1020                      <--------------     done (second copy): dropped
///  1021                      <--------------     ready: nothing older can still come
///  1021   B: picture 0       -------------->
///  1030                      <--------------     done: B has finished
/// ```
///
/// The caller's loop is always the same. It writes what [`poll_transmit`](Self::poll_transmit)
/// gives, hands what it reads to [`receive`](Self::receive), calls [`tick`](Self::tick) at the
/// [`deadline`](Self::deadline), and collects results from [`poll_finished`](Self::poll_finished).
///
/// ```
/// use uarttft_protocol::{Config, Link, Transmit};
///
/// let picture = b"\xAA\x80\x00\x1B\x98\xE4\x1B\x11\xEE";
/// let done = b"\xAA\x80\x00\x00\x3B\x5A\xE4\x1B\x11\xEE";
/// let ready = b"\xAA\xBE\x00\x5A\x1E\x41\xE4\x1B\x11\xEE";
/// let mut link = Link::<&str, 1>::new(Config::DEFAULT);
///
/// link.submit("A", picture);
/// assert!(matches!(link.poll_transmit(0), Some(Transmit::Request(&"A"))));
/// assert_eq!(link.deadline(0), Some(1006));
/// link.tick(1006, &mut |_notice| {});
/// assert!(matches!(link.poll_transmit(1006), Some(Transmit::Request(&"A"))));
/// link.receive(done, 1010, &mut |_notice| {});
/// assert_eq!(link.poll_finished(), Some(("A", Ok(()))));
///
/// link.submit("B", picture);
/// assert!(matches!(link.poll_transmit(1010), Some(Transmit::Probe(_))));
/// link.receive(done, 1020, &mut |_notice| {});
/// assert_eq!(link.poll_finished(), None);
/// link.receive(ready, 1021, &mut |_notice| {});
/// assert!(matches!(link.poll_transmit(1021), Some(Transmit::Request(&"B"))));
/// link.receive(done, 1030, &mut |_notice| {});
/// assert_eq!(link.poll_finished(), Some(("B", Ok(()))));
/// ```
#[derive(Debug)]
#[repr(C)] // This order of fields saves the Cortex-M example 52 bytes of flash.
pub struct Link<
    T,
    const SLOTS: usize,
    const N: usize = { variable::MAX_FRAME },
    const VARIABLES: bool = true,
> {
    flight: Flight<T, SLOTS, VARIABLES>,
    receiver: Receiver<N>,
}

impl<T, const SLOTS: usize, const N: usize, const VARIABLES: bool> Link<T, SLOTS, N, VARIABLES> {
    /// A link with nothing in flight.
    #[inline(always)] // Built in place, not copied: 40 bytes less in the Cortex-M example.
    pub fn new(config: Config) -> Self {
        Self {
            receiver: Receiver::new(&config),
            flight: Flight::new(config),
        }
    }

    /// The settings that it was made with.
    pub fn config(&self) -> &Config {
        &self.flight.config
    }

    /// Changes [`Config::window`], from the next request on.
    pub fn set_window(&mut self, window: u8) {
        self.flight.config.window = window;
    }

    /// What it has seen so far.
    pub fn counters(&self) -> Counters {
        self.flight.counters
    }

    /// Whether it takes another request: it has a free slot, and has sent all that it holds.
    pub fn is_ready(&self) -> bool {
        self.flight.is_ready()
    }

    /// Queues a whole frame. Gives the ticket back if the link is not [ready](Self::is_ready).
    ///
    /// A frame that must not be sent finishes with [`Error::Unsendable`].
    pub fn submit(&mut self, ticket: T, frame: &[u8]) -> Option<T> {
        self.flight.submit(
            ticket,
            Profile::new::<VARIABLES>(frame, &self.flight.config),
        )
    }

    /// Takes back the last request, if it has never been sent and `unwanted` says so.
    pub fn withdraw(&mut self, unwanted: impl FnOnce(&T) -> bool) -> Option<T> {
        self.flight.withdraw(unwanted)
    }

    /// The next frame to write, all of it, before any other. Its time-out starts now.
    pub fn poll_transmit(&mut self, now_ms: u32) -> Option<Transmit<'_, T>> {
        self.flight.poll_transmit(now_ms)
    }

    /// Takes what was read from the line.
    pub fn receive(&mut self, bytes: &[u8], now_ms: u32, notify: &mut dyn FnMut(Notice<'_, T>)) {
        // Only the decoder of both protocols needs to know about silences.
        if VARIABLES {
            self.receiver.heard(now_ms, &self.flight.config);
        }
        self.decode(bytes, now_ms, notify);
    }

    /// Acts on the time. Call it at the [`deadline`](Self::deadline), or more often, but only after
    /// handing over the bytes that are waiting.
    pub fn tick(&mut self, now_ms: u32, notify: &mut dyn FnMut(Notice<'_, T>)) {
        if VARIABLES {
            self.receiver.silent(now_ms);
            self.decode(&[], now_ms, notify);
        }
        self.flight.expire(now_ms);
    }

    fn decode(&mut self, mut bytes: &[u8], now_ms: u32, notify: &mut dyn FnMut(Notice<'_, T>)) {
        while let Some(decoded) = self.receiver.decode::<VARIABLES>(&mut bytes) {
            let counters = &mut self.flight.counters;
            match decoded {
                Decoded::Frame(frame) => {
                    notify(self.flight.receive(frame, now_ms));
                    continue;
                }
                Decoded::Damaged(_) => bump(&mut counters.damaged),
                Decoded::Skipped(junk) => {
                    counters.skipped = counters.skipped.wrapping_add(junk.len() as u32)
                }
            }
            notify(Notice::Other(decoded));
        }
    }

    /// The frame of the last [`Transmit::Probe`].
    pub(crate) fn probe_frame(&self) -> &[u8] {
        &self.flight.probe_frame
    }

    /// The oldest request, if it has finished.
    pub fn poll_finished(&mut self) -> Option<(T, Result<(), Error>)> {
        self.flight.poll_finished()
    }

    /// How many milliseconds from now [`tick`](Self::tick) is due.
    pub fn deadline(&self, now_ms: u32) -> Option<u32> {
        let left = |at: u32| {
            if is_due(at, now_ms) {
                0
            } else {
                at.wrapping_sub(now_ms)
            }
        };
        [self.flight.deadline(), self.receiver.deadline()]
            .into_iter()
            .flatten()
            .map(left)
            .min()
    }
}

impl Config {
    /// Whether a link with these settings would send `frame`.
    pub fn check(&self, frame: &[u8]) -> Result<(), Unsendable> {
        Profile::new::<true>(frame, self).map(|_| ())
    }
}

/// Compares two times on a clock that wraps. They must be less than 24 days apart.
fn is_due(at_ms: u32, now_ms: u32) -> bool {
    now_ms.wrapping_sub(at_ms).cast_signed() >= 0
}
