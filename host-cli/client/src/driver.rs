//! The task that owns the stream, and moves bytes between it and the link.

use std::{
    future::poll_fn,
    io,
    pin::{Pin, pin},
    sync::{Arc, Mutex, PoisonError},
    task::{Context, Poll},
    time::Duration,
};

use bytes::{Buf, Bytes, BytesMut};
use tokio::{
    io::{AsyncRead, AsyncWrite, ReadBuf},
    sync::{broadcast, mpsc, oneshot},
    time::{Instant, Sleep, sleep},
};
use uarttft_protocol::{Counters, Direction, Link, Notice, Transmit, text::Hex};

use crate::{Error, Notification, Options, Piece, Port, Stream, Traffic, quirk::Quirk};

/// The most requests that the link holds: a full window, and a run of look-alikes before it.
pub(crate) const SLOTS: usize = 256;
/// How long a port may take no bytes before it counts as dead.
const STUCK: Duration = Duration::from_secs(10);
const RECONNECT_PAUSE: Duration = Duration::from_millis(250);

/// A request on its way, and the link's ticket for it.
#[derive(Debug)]
pub(crate) struct Job {
    pub(crate) frame: Bytes,
    pub(crate) window: u8,
    /// It is no request: it goes straight to the line, and nothing answers it.
    pub(crate) filler: bool,
    pub(crate) reply: Option<Bytes>,
    pub(crate) done: oneshot::Sender<Result<Option<Bytes>, Error>>,
}

/// What the handles can read.
#[derive(Debug, Default)]
pub(crate) struct Report {
    pub(crate) counters: Counters,
    /// Why the last connection ended.
    pub(crate) loss: String,
    /// What could explain a failure of the request that finished last.
    pub(crate) quirk: Option<Quirk>,
}

pub(crate) struct Driver {
    pub(crate) options: Options,
    pub(crate) jobs: mpsc::Receiver<Job>,
    pub(crate) events: broadcast::Sender<Notification>,
    pub(crate) traffic: broadcast::Sender<Notification<Traffic>>,
    pub(crate) report: Arc<Mutex<Report>>,
}

impl Driver {
    /// Runs until the last handle is dropped, or until the stream ends with no port to open again.
    pub(crate) async fn run(mut self, mut stream: Box<dyn Stream>, reopen: Option<Port>) {
        while let Err(loss) = self.serve(stream).await {
            tracing::debug!(%loss, "disconnected");
            self.announce(false);
            let Some(port) = &reopen else { return };
            let Some(reopened) = self.reconnect(port).await else {
                return;
            };
            stream = reopened;
            self.announce(true);
        }
    }

    fn announce(&self, connected: bool) {
        let _ = self.events.send(if connected {
            Notification::Reconnected
        } else {
            Notification::Disconnected
        });
        let _ = self.traffic.send(if connected {
            Notification::Reconnected
        } else {
            Notification::Disconnected
        });
    }

    async fn reconnect(&mut self, port: &Port) -> Option<Box<dyn Stream>> {
        let mut reopened = pin!(async {
            loop {
                sleep(RECONNECT_PAUSE).await;
                if let Ok(stream) = port.open(&self.options).await {
                    return stream;
                }
            }
        });
        loop {
            tokio::select! {
                stream = &mut reopened => return Some(stream),
                // Dropping a job fails its call.
                job = self.jobs.recv() => drop(job?),
            }
        }
    }

    async fn serve(&mut self, stream: Box<dyn Stream>) -> io::Result<()> {
        let mut connection = Connection {
            link: Box::new(Link::new(self.options.link)),
            stream,
            input: vec![0; 4096],
            output: BytesMut::new(),
            unflushed: false,
            stuck_at: None,
            epoch: Instant::now(),
            timer: Box::pin(sleep(Duration::ZERO)),
        };
        let result = poll_fn(|context| connection.poll(self, context)).await;
        // Before the link drops its jobs, whose callers will look here.
        if let Err(loss) = &result {
            self.report
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .loss = loss.to_string();
        }
        result
    }

    fn tap(&self, direction: Direction, piece: Piece, bytes: &[u8]) {
        tracing::trace!(?direction, ?piece, bytes = %Hex(bytes));
        if self.traffic.receiver_count() > 0 {
            let _ = self.traffic.send(Notification::Event(Traffic {
                direction,
                piece,
                bytes: Bytes::copy_from_slice(bytes),
            }));
        }
    }

    fn notice(&self, notice: Notice<'_, Job>) {
        let (piece, bytes) = match notice {
            Notice::Reply(job, frame) => {
                job.reply = Some(Bytes::copy_from_slice(frame.bytes()));
                (Piece::Frame, frame.bytes())
            }
            Notice::Event(event, frame) => {
                let _ = self
                    .events
                    .send(Notification::Event(event.map(Bytes::copy_from_slice)));
                (Piece::Frame, frame.bytes())
            }
            Notice::Other(decoded) => (Piece::of(decoded), decoded.bytes()),
            _ => return,
        };
        self.tap(Direction::FromScreen, piece, bytes);
    }
}

struct Connection {
    link: Box<Link<Job, SLOTS>>,
    stream: Box<dyn Stream>,
    input: Vec<u8>,
    output: BytesMut,
    unflushed: bool,
    /// When to give up on a port that takes no bytes.
    stuck_at: Option<Instant>,
    epoch: Instant,
    timer: Pin<Box<Sleep>>,
}

impl Connection {
    fn poll(&mut self, driver: &mut Driver, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        let result = self.turn(driver, context);
        let mut report = driver.report.lock().unwrap_or_else(PoisonError::into_inner);
        report.counters = self.link.counters();
        if self.output.is_empty() || result.is_err() {
            while let Some((job, result)) = self.link.poll_finished() {
                report.quirk = Quirk::of(&job.frame);
                // A write that nothing answers is not done if the port failed under it.
                if self.output.is_empty() || job.reply.is_some() {
                    let _ = job
                        .done
                        .send(result.map(|()| job.reply).map_err(Error::from));
                }
                context.waker().wake_by_ref();
            }
        }
        if let Ok(true) = result {
            Poll::Pending
        } else {
            Poll::Ready(result.map(|_| ()))
        }
    }

    /// Reads before it looks at the clock, so that a busy host does not time out on a waiting
    /// reply. Says whether anyone still has a handle.
    fn turn(&mut self, driver: &mut Driver, context: &mut Context<'_>) -> io::Result<bool> {
        let now = Instant::now();
        let now_ms = (now - self.epoch).as_millis() as u32;
        self.read(driver, now_ms, context)?;
        self.link.tick(now_ms, &mut |notice| driver.notice(notice));
        let wanted = self.send(driver, now_ms, context);
        self.write(now, context)?;

        let deadline = self
            .link
            .deadline(now_ms)
            .map(|ms| now + Duration::from_millis(ms.into()));
        if let Some(deadline) = deadline.into_iter().chain(self.stuck_at).min() {
            // A timer that fires early costs one idle turn, which is less than moving it for every request.
            if self.timer.is_elapsed() || deadline < self.timer.deadline() {
                self.timer.as_mut().reset(deadline);
            }
            if self.timer.as_mut().poll(context).is_ready() {
                self.timer.as_mut().reset(deadline);
                context.waker().wake_by_ref();
            }
        }
        Ok(wanted)
    }

    fn read(&mut self, driver: &Driver, now_ms: u32, context: &mut Context<'_>) -> io::Result<()> {
        let mut buffer = ReadBuf::new(&mut self.input);
        if Pin::new(&mut self.stream)
            .poll_read(context, &mut buffer)?
            .is_ready()
        {
            if buffer.filled().is_empty() {
                return Err(io::Error::new(
                    io::ErrorKind::UnexpectedEof,
                    "the other end closed it",
                ));
            }
            self.link
                .receive(buffer.filled(), now_ms, &mut |notice| driver.notice(notice));
            // One read a turn lets listeners keep up with a flood.
            context.waker().wake_by_ref();
        }
        Ok(())
    }

    fn send(&mut self, driver: &mut Driver, now_ms: u32, context: &mut Context<'_>) -> bool {
        let backed_up = !self.output.is_empty();
        loop {
            self.link.withdraw(|job| job.done.is_closed());
            while let Some(transmit) = self.link.poll_transmit(now_ms) {
                let frame = match transmit {
                    Transmit::Request(job) => &job.frame,
                    Transmit::Probe(frame) => frame,
                };
                driver.tap(Direction::FromHost, Piece::Frame, frame);
                self.output.extend_from_slice(frame);
            }
            if backed_up || !self.link.is_ready() {
                return !driver.jobs.is_closed();
            }
            match driver.jobs.poll_recv(context) {
                Poll::Ready(Some(job)) if job.filler => {
                    driver.tap(Direction::FromHost, Piece::Skipped, &job.frame);
                    self.output.extend_from_slice(&job.frame);
                }
                Poll::Ready(Some(job)) => {
                    let frame = job.frame.clone();
                    self.link.set_window(job.window);
                    self.link.submit(job, &frame);
                }
                Poll::Ready(None) => return false,
                Poll::Pending => return true,
            }
        }
    }

    fn write(&mut self, now: Instant, context: &mut Context<'_>) -> io::Result<()> {
        while !self.output.is_empty() {
            match Pin::new(&mut self.stream).poll_write(context, &self.output)? {
                Poll::Ready(0) => return Err(io::ErrorKind::WriteZero.into()),
                Poll::Ready(count) => self.output.advance(count),
                Poll::Pending if now < *self.stuck_at.get_or_insert(now + STUCK) => return Ok(()),
                Poll::Pending => {
                    return Err(io::Error::new(
                        io::ErrorKind::TimedOut,
                        "the port takes no more bytes",
                    ));
                }
            }
            self.unflushed = true;
            if self.stuck_at.take().is_some() {
                context.waker().wake_by_ref();
            }
        }
        if self.unflushed {
            self.unflushed = Pin::new(&mut self.stream).poll_flush(context)?.is_pending();
        }
        Ok(())
    }
}
