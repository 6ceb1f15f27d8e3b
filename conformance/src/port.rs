//! A screen at the other end of a byte stream.

use std::{
    io,
    time::{Duration, Instant},
};

use tokio::{
    io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt},
    runtime::Handle,
    time::timeout,
};

use crate::{
    Target,
    run::{NO_SUCH_COMMAND, PATIENCE, POWER_ON, next_frame},
    wire::{Dialect, Frame, READ_PAGE, command},
};

const PANEL_ON: [u8; 2] = [0xBC, 0x01];
const RESET: [u8; 1] = [0xBD];

/// How a screen has been found to restart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Restart {
    /// A reset ends in the power-on frame.
    Full,
    /// A reset only blanks the panel, as on a stock LT7689, so the power-on macro must be asked for.
    ByHand,
    /// It speaks only the variable protocol, which has no reset.
    Impossible,
}

/// A screen on a serial port or a socket, in real time. It has no finger and shows no picture.
///
/// Its methods block, so call them outside the runtime, for example in `spawn_blocking`.
#[derive(Debug)]
pub struct Port<S> {
    stream: S,
    runtime: Handle,
    /// Received, and not yet handed on.
    input: Vec<u8>,
    restart: Restart,
}

impl<S: AsyncRead + AsyncWrite + Unpin> Port<S> {
    /// Takes a stream, and the runtime that drives it.
    pub fn new(stream: S, runtime: Handle) -> Self {
        Self {
            stream,
            runtime,
            input: Vec::new(),
            restart: Restart::Full,
        }
    }

    fn read(&mut self, patience: Duration) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(4096);
        match self
            .runtime
            .block_on(async { timeout(patience, self.stream.read_buf(&mut bytes)).await })
        {
            Ok(Ok(0)) => Err(io::Error::new(
                io::ErrorKind::UnexpectedEof,
                "the port closed",
            )),
            Ok(Err(error)) => Err(error),
            Ok(Ok(_)) | Err(_) => Ok(bytes),
        }
    }

    /// Skips all that comes before a frame whose body starts with `code`.
    fn frame_with(&mut self, code: u8) -> io::Result<Option<Frame>> {
        let deadline = Instant::now() + PATIENCE;
        let mut input = std::mem::take(&mut self.input);
        let mut receive = || {
            deadline
                .checked_duration_since(Instant::now())
                .map_or(Ok(Vec::new()), |left| self.read(left))
        };
        while let Some(frame) = next_frame(&mut input, Dialect::USUAL, &mut receive)? {
            if frame.body().is_some_and(|body| body.first() == Some(&code)) {
                self.input = input;
                return Ok(Some(frame));
            }
        }
        Ok(None)
    }

    fn ask(&mut self, body: &[u8]) -> io::Result<Option<Frame>> {
        self.send(&command(body))?;
        self.frame_with(body[0])
    }

    /// Asks twice, since on a stock screen the remains of a cut-off frame swallow the next one.
    fn wake(&mut self) -> io::Result<bool> {
        let reply = match self.ask(&PANEL_ON)? {
            None => self.ask(&PANEL_ON)?,
            reply => reply,
        };
        // Our firmware refuses drawing commands while it runs a second-generation image.
        let is_refusal = |frame: &Frame| matches!(frame.body(), Some([_, _, NO_SUCH_COMMAND]));
        Ok(reply.is_some_and(|frame| !is_refusal(&frame)))
    }

    fn answers_variables(&mut self) -> io::Result<bool> {
        const READ: u8 = 0x03;
        self.send(&READ_PAGE)?;
        let answers = self.frame_with(READ)?.is_some();
        // The data follows its acknowledgement.
        self.wait(Duration::from_millis(250))?;
        self.input.clear();
        self.read(Duration::ZERO).map(|_| answers)
    }
}

impl<S: AsyncRead + AsyncWrite + Unpin> Target for Port<S> {
    /// A cable cannot cut the power, so this restarts the screen as far as it can be.
    fn power_on(&mut self) -> io::Result<()> {
        if self.restart == Restart::Impossible || !self.wake()? {
            self.restart = Restart::Impossible;
            let silent = || {
                io::Error::new(
                    io::ErrorKind::TimedOut,
                    "the screen answers in neither protocol",
                )
            };
            return self.answers_variables()?.then_some(()).ok_or_else(silent);
        }
        self.ask(&RESET)?;
        let mut frame = if self.restart == Restart::Full {
            self.frame_with(POWER_ON)?
        } else {
            None
        };
        if frame.is_none() {
            self.restart = Restart::ByHand;
            self.wake()?;
            frame = self.ask(&[POWER_ON, 0])?;
        }
        self.input
            .splice(..0, frame.into_iter().flat_map(|frame| frame.bytes));
        Ok(())
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        // Enough for 9600 baud.
        let patience = PATIENCE + Duration::from_millis(2 * bytes.len() as u64);
        self.runtime
            .block_on(async { timeout(patience, self.stream.write_all(bytes)).await })?
    }

    fn receive(&mut self, patience: Duration) -> io::Result<Vec<u8>> {
        if self.input.is_empty() {
            self.read(patience)
        } else {
            Ok(std::mem::take(&mut self.input))
        }
    }

    fn wait(&mut self, time: Duration) -> io::Result<()> {
        std::thread::sleep(time);
        Ok(())
    }
}
