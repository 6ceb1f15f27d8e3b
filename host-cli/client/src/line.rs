//! An open port whose speed may be changed while it is in use.

use std::{
    fmt, io,
    pin::Pin,
    sync::{Arc, Mutex, MutexGuard, PoisonError, Weak},
    task::{Context, Poll},
};

use tokio::io::{AsyncRead, AsyncWrite, DuplexStream, ReadBuf};

use crate::{Parity, Stream};

/// A stream whose baud rate and parity can be set, as a serial port's can.
pub trait Tunable: Stream {
    /// Changes both at once. Bytes that have not yet left may be damaged.
    fn tune(&mut self, baud: u32, parity: Parity) -> io::Result<()>;
}

/// A pipe in memory takes any rate, as a pty does. It is for a simulated screen that keeps the time.
impl Tunable for DuplexStream {
    fn tune(&mut self, _: u32, _: Parity) -> io::Result<()> {
        Ok(())
    }
}

enum Wire {
    Fixed(Box<dyn Stream>),
    Tunable(Box<dyn Tunable>),
}

/// An open port, which can pass from a [`Screen`](crate::Screen) to a
/// [bootloader](crate::bootloader) and back without being closed.
///
/// Clones share the port, and it closes when the last is dropped. Only one may read at a time.
#[derive(Clone)]
pub struct Line(Arc<Mutex<Wire>>);

/// Reaches a [`Line`] without keeping it open.
#[derive(Clone, Default)]
pub(crate) struct WeakLine(Weak<Mutex<Wire>>);

impl Line {
    /// A line whose speed is not ours to set, such as a TCP connection to a serial bridge.
    pub fn fixed(stream: impl Stream) -> Self {
        Self(Arc::new(Mutex::new(Wire::Fixed(Box::new(stream)))))
    }

    /// A line whose speed a transfer may raise.
    pub fn tunable(stream: impl Tunable) -> Self {
        Self(Arc::new(Mutex::new(Wire::Tunable(Box::new(stream)))))
    }

    /// Sets the speed and the parity, and says whether the line took them.
    pub fn tune(&self, baud: u32, parity: Parity) -> bool {
        let Wire::Tunable(stream) = &mut *self.wire() else {
            return false;
        };
        let tuned = stream.tune(baud, parity);
        tracing::debug!(baud, ?parity, ?tuned);
        tuned.is_ok()
    }

    pub(crate) fn downgrade(&self) -> WeakLine {
        WeakLine(Arc::downgrade(&self.0))
    }

    fn wire(&self) -> MutexGuard<'_, Wire> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn with<T>(&self, act: impl FnOnce(Pin<&mut dyn Stream>) -> T) -> T {
        match &mut *self.wire() {
            Wire::Fixed(stream) => act(Pin::new(&mut **stream)),
            Wire::Tunable(stream) => act(Pin::new(&mut **stream as &mut dyn Stream)),
        }
    }
}

impl WeakLine {
    /// As [`Line::tune`]. A line that has been closed takes nothing.
    pub(crate) fn tune(&self, baud: u32, parity: Parity) -> bool {
        self.0
            .upgrade()
            .is_some_and(|wire| Line(wire).tune(baud, parity))
    }

    pub(crate) fn is_tunable(&self) -> bool {
        let line = self.0.upgrade().map(Line);
        line.is_some_and(|line| matches!(*line.wire(), Wire::Tunable(_)))
    }
}

impl fmt::Debug for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Line").finish_non_exhaustive()
    }
}

impl AsyncRead for Line {
    fn poll_read(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        self.with(|stream| stream.poll_read(context, buffer))
    }
}

impl AsyncWrite for Line {
    fn poll_write(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.with(|stream| stream.poll_write(context, bytes))
    }

    fn poll_flush(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.with(|stream| stream.poll_flush(context))
    }

    fn poll_shutdown(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.with(|stream| stream.poll_shutdown(context))
    }
}
