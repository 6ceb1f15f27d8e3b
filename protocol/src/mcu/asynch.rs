//! The driver over `embedded-io-async`.

use core::{future::poll_fn, pin::pin, task::Poll};

use embedded_hal_async::delay::DelayNs;
use embedded_io_async::{Read, Write};

use super::{DEFAULT_CAPACITY, Failure, piece, session::Session};
use crate::{
    Config, Counters, Error, Event, Outgoing, Reply,
    slices::before,
    variable::{
        Request,
        typed::{Get, Set},
    },
};

/// How many reads may put off a time-out that is due, so that a flood of bytes cannot prevent it.
const READS: u8 = 64;

/// A screen on a UART whose `read` and `write` lose nothing when dropped, as a buffered one's do.
///
/// Every call is safe to cancel. A cancelled request is finished by the next call.
#[derive(Debug)]
pub struct AsyncScreen<U, D, C, const VARIABLES: bool = false, const N: usize = DEFAULT_CAPACITY> {
    uart: U,
    delay: D,
    clock: C,
    overdue_reads: u8,
    session: Session<N, VARIABLES>,
}

impl<U: Read + Write, D: DelayNs, C: FnMut() -> u32> AsyncScreen<U, D, C> {
    /// A driver for the command protocol, and frames of up to [`DEFAULT_CAPACITY`] bytes.
    /// `clock` counts milliseconds.
    pub fn new(uart: U, delay: D, clock: C, config: Config) -> Self {
        Self::with_capacity(uart, delay, clock, config)
    }
}

impl<U: Read + Write, D: DelayNs, C: FnMut() -> u32> AsyncScreen<U, D, C, true> {
    /// The same for both protocols, which takes about twice the flash.
    pub fn with_variables(uart: U, delay: D, clock: C, config: Config) -> Self {
        Self::with_capacity(uart, delay, clock, config)
    }
}

impl<U: Read + Write, D: DelayNs, C: FnMut() -> u32, const N: usize> AsyncScreen<U, D, C, true, N> {
    /// Writes a variable: a [typed constant](crate::variable::typed), or an integer at an address.
    pub async fn set<V>(
        &mut self,
        variable: impl Set<V>,
        value: V,
    ) -> Result<(), Failure<U::Error>> {
        let update = variable.encode(value)?;
        let mut address = update.address();
        for data in update.data().chunks(piece(N)) {
            self.send(Request::Write { address, data }).await?;
            address = address.wrapping_add(data.len() as u16 / 2);
        }
        for (address, ref data) in update.followers() {
            self.send(Request::Write { address, data }).await?;
        }
        Ok(())
    }

    /// Reads a variable: a typed constant, or an integer at an address.
    pub async fn get<V>(&mut self, variable: impl Get<V>) -> Result<V, Failure<U::Error>> {
        let (mut address, mut buffer) = variable.buffer();
        for part in buffer.as_mut().chunks_mut(piece(N)) {
            let words = part.len() as u16 / 2;
            match self.query(Request::Read { address, words }).await? {
                Reply::Words { data, .. } if data.len() == part.len() => part.copy_from_slice(data),
                _ => return Err(Error::UnexpectedReply.into()),
            }
            address = address.wrapping_add(words);
        }
        Ok(variable.decode(buffer.as_mut())?)
    }
}

impl<U: Read + Write, D: DelayNs, C: FnMut() -> u32, const VARIABLES: bool, const N: usize>
    AsyncScreen<U, D, C, VARIABLES, N>
{
    /// A driver for frames of up to `N` bytes.
    pub fn with_capacity(uart: U, delay: D, clock: C, config: Config) -> Self {
        Self {
            uart,
            delay,
            clock,
            overdue_reads: 0,
            session: Session::new(config),
        }
    }

    /// Sends a request and waits for its reply, or for its last time-out.
    pub async fn send(&mut self, request: impl Outgoing) -> Result<(), Failure<U::Error>> {
        while self.session.is_busy() {
            self.advance().await?;
        }
        // What came before the request is not its reply.
        for _ in 0..READS {
            let mut bytes = [0; 16];
            let Some(count) = self.read_waiting(&mut bytes).await? else {
                break;
            };
            self.session.input(before(&bytes, count), (self.clock)());
        }
        self.session
            .start(&Session::<N, VARIABLES>::prepare(&request))?;
        loop {
            if let Some(result) = self.advance().await? {
                return Ok(result?);
            }
        }
    }

    /// The same for a request that gives something back.
    pub async fn query(&mut self, request: impl Outgoing) -> Result<Reply<'_>, Failure<U::Error>> {
        self.send(request).await?;
        Ok(self.session.reply())
    }

    /// Waits for the next event.
    pub async fn next_event(&mut self) -> Result<Event<&[u8]>, Failure<U::Error>> {
        while self.session.events.is_empty() {
            self.advance().await?;
        }
        Ok(self
            .session
            .events
            .pop::<VARIABLES>()
            .ok_or(Error::UnexpectedReply)?)
    }

    /// How many events found the queue full since the last call.
    pub fn take_missed_events(&mut self) -> u32 {
        core::mem::take(&mut self.session.events.missed)
    }

    /// What the link has seen so far.
    pub fn counters(&self) -> Counters {
        self.session.link.counters()
    }

    /// Gives the port back.
    pub fn release(self) -> U {
        self.uart
    }

    /// Writes, finishes the request, or waits for one read or deadline.
    async fn advance(&mut self) -> Result<Option<Result<(), Error>>, Failure<U::Error>> {
        let now = (self.clock)();
        let output = self.session.output(now);
        if !output.is_empty() {
            match self.uart.write(output).await.map_err(Failure::Port)? {
                0 => return Err(Failure::Closed),
                count => self.session.wrote(count),
            }
            return Ok(None);
        }
        if let Some(result) = self.session.finished(now) {
            return Ok(Some(result));
        }
        let deadline = self.session.link.deadline(now);
        self.overdue_reads = if deadline == Some(0) {
            self.overdue_reads.saturating_add(1)
        } else {
            0
        };
        let mut bytes = [0; 16];
        let count = if self.overdue_reads > READS {
            0
        } else {
            self.read(&mut bytes, deadline).await?
        };
        self.session.input(before(&bytes, count), (self.clock)());
        Ok(None)
    }

    /// Reads what has arrived, if anything has.
    async fn read_waiting(&mut self, bytes: &mut [u8]) -> Result<Option<usize>, Failure<U::Error>> {
        let mut read = pin!(self.uart.read(bytes));
        match poll_fn(|context| Poll::Ready(read.as_mut().poll(context))).await {
            Poll::Ready(Ok(0)) => Err(Failure::Closed),
            Poll::Ready(result) => result.map(Some).map_err(Failure::Port),
            Poll::Pending => Ok(None),
        }
    }

    /// Gives 0 if the time runs out first.
    async fn read(
        &mut self,
        bytes: &mut [u8],
        within_ms: Option<u32>,
    ) -> Result<usize, Failure<U::Error>> {
        let mut read = pin!(self.uart.read(bytes));
        let mut timer = pin!(within_ms.map(|ms| self.delay.delay_ms(ms)));
        poll_fn(|context| match read.as_mut().poll(context) {
            Poll::Ready(Ok(0)) => Poll::Ready(Err(Failure::Closed)),
            Poll::Ready(result) => Poll::Ready(result.map_err(Failure::Port)),
            Poll::Pending => timer
                .as_mut()
                .as_pin_mut()
                .map_or(Poll::Pending, |timer| timer.poll(context).map(|()| Ok(0))),
        })
        .await
    }
}
