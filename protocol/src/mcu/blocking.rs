//! The driver over `embedded-io`.

use embedded_io::{Read, ReadReady, Write, WriteReady};

use super::{DEFAULT_CAPACITY, Failure, piece, session::Session};
use crate::{
    Config, Counters, Error, Event, Outgoing, Reply,
    outgoing::Prepared,
    slices::before,
    variable::{
        Request,
        typed::{Get, Set},
    },
};

/// How many reads one call makes at most, so that a flood of bytes cannot keep it.
const READS: usize = 256;

/// A screen on a UART, which should buffer what it receives.
#[derive(Debug)]
#[repr(C)] // Released with this layout, so semver keeps it.
pub struct Screen<U, C, const VARIABLES: bool = false, const N: usize = DEFAULT_CAPACITY> {
    uart: U,
    clock: C,
    session: Session<N, VARIABLES>,
}

impl<U: Read + ReadReady + Write, C: FnMut() -> u32> Screen<U, C> {
    /// A driver for the command protocol, and frames of up to [`DEFAULT_CAPACITY`] bytes.
    /// `clock` counts milliseconds.
    pub fn new(uart: U, clock: C, config: Config) -> Self {
        Self::with_capacity(uart, clock, config)
    }
}

impl<U: Read + ReadReady + Write, C: FnMut() -> u32> Screen<U, C, true> {
    /// The same for both protocols, which takes about twice the flash.
    pub fn with_variables(uart: U, clock: C, config: Config) -> Self {
        Self::with_capacity(uart, clock, config)
    }
}

impl<U: Read + ReadReady + Write, C: FnMut() -> u32, const N: usize> Screen<U, C, true, N> {
    /// Writes a variable: a [typed constant](crate::variable::typed), or an integer at an address.
    pub fn set<V>(&mut self, variable: impl Set<V>, value: V) -> Result<(), Failure<U::Error>> {
        let update = variable.encode(value)?;
        let mut address = update.address();
        for data in update.data().chunks(piece(N)) {
            self.send(Request::Write { address, data })?;
            address = address.wrapping_add(data.len() as u16 / 2);
        }
        for (address, ref data) in update.followers() {
            self.send(Request::Write { address, data })?;
        }
        Ok(())
    }

    /// Reads a variable: a typed constant, or an integer at an address.
    pub fn get<V>(&mut self, variable: impl Get<V>) -> Result<V, Failure<U::Error>> {
        let (mut address, mut buffer) = variable.buffer();
        for part in buffer.as_mut().chunks_mut(piece(N)) {
            let words = part.len() as u16 / 2;
            match self.query(Request::Read { address, words })? {
                Reply::Words { data, .. } if data.len() == part.len() => part.copy_from_slice(data),
                _ => return Err(Error::UnexpectedReply.into()),
            }
            address = address.wrapping_add(words);
        }
        Ok(variable.decode(buffer.as_mut())?)
    }
}

impl<U: Read + ReadReady + Write, C: FnMut() -> u32, const VARIABLES: bool, const N: usize>
    Screen<U, C, VARIABLES, N>
{
    /// A driver for frames of up to `N` bytes.
    pub fn with_capacity(uart: U, clock: C, config: Config) -> Self {
        Self {
            uart,
            clock,
            session: Session::new(config),
        }
    }

    /// Sends a request and waits for its reply, or for its last time-out.
    ///
    /// A request that is still in flight, after [`start`](Self::start) or an error of the port, is
    /// finished first, and its result dropped.
    #[inline(always)] // Measured at `Command::body`.
    pub fn send(&mut self, request: impl Outgoing) -> Result<(), Failure<U::Error>> {
        self.exchange(&Session::<N, VARIABLES>::prepare(&request))
    }

    /// The same for a request that gives something back.
    pub fn query(&mut self, request: impl Outgoing) -> Result<Reply<'_>, Failure<U::Error>> {
        self.send(request)?;
        Ok(self.session.reply())
    }

    fn exchange(&mut self, request: &impl Prepared) -> Result<(), Failure<U::Error>> {
        let mut started = false;
        loop {
            if !self.session.is_busy() {
                self.session.start(request)?;
                started = true;
            }
            if let (Some(result), true) = (self.advance(Self::always_writable)?, started) {
                return Ok(result?);
            }
        }
    }

    /// Begins a request without touching the port. [`poll`](Self::poll) carries it out.
    pub fn start(&mut self, request: impl Outgoing) -> Result<(), Failure<U::Error>> {
        self.session
            .start(&Session::<N, VARIABLES>::prepare(&request))
    }

    /// Does what can be done without waiting. Gives the reply once, when the request has finished.
    pub fn poll(&mut self) -> Result<Option<Reply<'_>>, Failure<U::Error>>
    where
        U: WriteReady,
    {
        let finished = self
            .advance(|uart| uart.write_ready().map(Some))?
            .transpose()?;
        Ok(finished.map(|()| self.session.reply()))
    }

    /// The oldest event, if there is one. It never waits.
    pub fn next_event(&mut self) -> Result<Option<Event<&[u8]>>, Failure<U::Error>> {
        self.listen(true)?;
        Ok(self.session.events.pop::<VARIABLES>())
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

    fn always_writable(_: &mut U) -> Result<Option<bool>, U::Error> {
        Ok(None)
    }

    /// `writable` says whether the port takes a byte without waiting, or `None` if waiting is fine.
    fn advance(
        &mut self,
        writable: impl Fn(&mut U) -> Result<Option<bool>, U::Error>,
    ) -> Result<Option<Result<(), Error>>, Failure<U::Error>> {
        self.listen(false)?;
        let now = (self.clock)();
        loop {
            let output = self.session.output(now);
            let ready = writable(&mut self.uart).map_err(Failure::Port)?;
            if output.is_empty() || ready == Some(false) {
                return Ok(self.session.finished(now));
            }
            // Some ports say that they are ready, and then wait until they have taken all.
            let output = if ready.is_some() {
                before(output, 1)
            } else {
                output
            };
            match self.uart.write(output).map_err(Failure::Port)? {
                0 => return Err(Failure::Closed),
                count => self.session.wrote(count),
            }
        }
    }

    /// With `until_event`, leaves what follows an event in the port, whose buffer may be the larger.
    fn listen(&mut self, until_event: bool) -> Result<(), Failure<U::Error>> {
        let now = (self.clock)();
        for _ in 0..READS {
            if until_event && !self.session.events.is_empty() {
                return Ok(());
            }
            if !self.uart.read_ready().map_err(Failure::Port)? {
                break;
            }
            let mut bytes = [0; 8];
            match self.uart.read(&mut bytes).map_err(Failure::Port)? {
                0 => return Err(Failure::Closed),
                count => self.session.input(before(&bytes, count), now),
            }
        }
        self.session.input(&[], now);
        Ok(())
    }
}
