//! The handle.

use std::{
    fmt,
    pin::Pin,
    sync::{Arc, Mutex, PoisonError},
    task::{Context, Poll, ready},
};

use bytes::Bytes;
use tokio::sync::{broadcast, mpsc, oneshot};
use uarttft_protocol::{Counters, Frame, Outgoing, Reply, text::Dialect, variable::Framing};

use crate::{
    Error, Events, Firmware, Line, Manifest, Notification, Options, Port, Stream, Traffic,
    driver::{Driver, Job, Report},
    line::WeakLine,
};

/// How many events a listener may fall behind before it misses some.
const BACKLOG: usize = 1024;
/// How many requests wait for the link before their callers have to.
const QUEUE: usize = 64;

/// A connection to a screen. Clones share it, and it closes when the last is dropped.
///
/// Requests run in the order in which they were submitted. Every call ends, and is safe to cancel:
/// a request that had not been sent is dropped, and the reply to one that had answers nothing else.
#[derive(Clone)]
pub struct Screen {
    jobs: mpsc::Sender<Job>,
    pub(crate) shared: Arc<Shared>,
    dialect: Arc<Dialect>,
}

pub(crate) struct Shared {
    pub(crate) options: Options,
    /// What the screen said of its image, and its events since, which tell when that is outdated.
    pub(crate) manifest:
        tokio::sync::Mutex<Option<(Arc<Manifest>, broadcast::Receiver<Notification>)>>,
    pub(crate) firmware: tokio::sync::OnceCell<Firmware>,
    /// For raising the baud rate. It reaches nothing once the port has been opened again.
    pub(crate) line: WeakLine,
    report: Arc<Mutex<Report>>,
    /// Has listened from the start, for the first caller of `events`.
    first_listener: Mutex<Option<broadcast::Receiver<Notification>>>,
    events: broadcast::WeakSender<Notification>,
    traffic: broadcast::WeakSender<Notification<Traffic>>,
}

impl Screen {
    /// Opens a [`Port`] by its name.
    pub async fn open(port: &str, options: Options) -> Result<Self, Error> {
        let port: Port = port.parse()?;
        let line = port.open_line(&options).await?;
        let reopen = options.reconnect.then(|| port.lasting());
        Ok(Self::start(line, options, reopen))
    }

    /// Talks over any stream, with the default options.
    ///
    /// # Panics
    /// Outside a tokio runtime.
    pub fn new(stream: impl Stream) -> Self {
        Self::with_options(stream, Options::default())
    }

    /// Talks over any stream. The options for opening a port have no effect.
    ///
    /// # Panics
    /// Outside a tokio runtime.
    pub fn with_options(stream: impl Stream, options: Options) -> Self {
        Self::on(Line::fixed(stream), options)
    }

    /// Talks over a port that is already open, and whose rate a transfer may raise.
    ///
    /// # Panics
    /// Outside a tokio runtime.
    pub fn on(line: Line, options: Options) -> Self {
        Self::start(line, options, None)
    }

    fn start(line: Line, options: Options, reopen: Option<Port>) -> Self {
        let (sender, jobs) = mpsc::channel(QUEUE);
        let (events, first_listener) = broadcast::channel(BACKLOG);
        let traffic = broadcast::Sender::new(BACKLOG);
        let report = Arc::<Mutex<Report>>::default();
        let dialect = Arc::new(options.dialect());
        let shared = Shared {
            manifest: tokio::sync::Mutex::default(),
            options: options.clone(),
            firmware: tokio::sync::OnceCell::new(),
            line: line.downgrade(),
            report: report.clone(),
            first_listener: Mutex::new(Some(first_listener)),
            events: events.downgrade(),
            traffic: traffic.downgrade(),
        };
        tokio::spawn(
            Driver {
                options,
                jobs,
                events,
                traffic,
                report,
            }
            .run(Box::new(line), reopen),
        );
        Self {
            jobs: sender,
            shared: Arc::new(shared),
            dialect,
        }
    }

    /// Sends a [`Command`](crate::Command) or a [`Request`](crate::variable::Request), and waits
    /// for its reply.
    pub async fn send(&self, request: impl Outgoing) -> Result<Response, Error> {
        self.submit(request).await?.await
    }

    /// Queues a request, waiting only for room in the queue. With a window above 1, submitting
    /// ahead of the replies keeps the line full.
    pub async fn submit(&self, request: impl Outgoing) -> Result<Pending, Error> {
        self.submit_frame(self.encode(&request)).await
    }

    /// The same for a whole frame of either protocol.
    pub async fn submit_frame(&self, frame: impl Into<Bytes>) -> Result<Pending, Error> {
        let frame = frame.into();
        self.guard_stock_qr(&frame).await?;
        self.enqueue(frame, self.shared.options.link.window).await
    }

    pub(crate) fn encode(&self, request: &impl Outgoing) -> Bytes {
        let mut frame = Vec::with_capacity(16);
        request.encode(self.dialect.framing, &mut |part| {
            frame.extend_from_slice(part)
        });
        frame.into()
    }

    pub(crate) async fn enqueue(&self, frame: Bytes, window: u8) -> Result<Pending, Error> {
        let (done, result) = oneshot::channel();
        self.jobs
            .send(Job {
                frame,
                window,
                filler: false,
                reply: None,
                done,
            })
            .await
            .map_err(|_| self.disconnected())?;
        Ok(Pending {
            result,
            screen: self.clone(),
        })
    }

    /// Queues zeros, which belong to no frame.
    pub(crate) async fn fill(&self, count: usize) -> Result<(), Error> {
        let job = Job {
            frame: vec![0; count].into(),
            window: 1,
            filler: true,
            reply: None,
            done: oneshot::channel().0,
        };
        self.jobs.send(job).await.map_err(|_| self.disconnected())
    }

    /// A new listener. The first one gets the events since the port was opened, later ones those from now.
    pub fn events(&self) -> Events {
        let first = self
            .shared
            .first_listener
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take();
        first.map_or_else(
            || self.events_from_now(),
            |first| Events::new(first, self.clone()),
        )
    }

    pub(crate) fn events_from_now(&self) -> Events {
        Events::new(self.subscribe(), self.clone())
    }

    /// Unlike a listener, this does not keep the connection open.
    pub(crate) fn subscribe(&self) -> broadcast::Receiver<Notification> {
        subscribe(&self.shared.events)
    }

    /// A new listener to every byte that goes either way from now on.
    pub fn traffic(&self) -> Events<Traffic> {
        Events::new(subscribe(&self.shared.traffic), self.clone())
    }

    /// Drops this handle and waits until the port is closed, which takes every other handle,
    /// listener and pending request to be dropped too.
    pub async fn close(self) {
        let Some(mut last_word) = self
            .shared
            .events
            .upgrade()
            .map(|events| events.subscribe())
        else {
            return;
        };
        drop(self);
        while last_word.recv().await != Err(broadcast::error::RecvError::Closed) {}
    }

    /// What the link has seen since the port was last opened.
    pub fn counters(&self) -> Counters {
        self.shared
            .report
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .counters
    }

    /// What to try after `error` from the last request, given all that this connection has seen.
    pub fn advice(&self, error: &Error) -> Option<&'static str> {
        let report = self
            .shared
            .report
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let by_quirk = report.quirk.and_then(|quirk| quirk.advice(error));
        by_quirk.or_else(|| error.advice(report.counters))
    }

    /// The text form as this connection's options have it.
    pub fn dialect(&self) -> &Dialect {
        &self.dialect
    }

    pub(crate) fn with_dialect(&self, dialect: Dialect) -> Self {
        Self {
            dialect: Arc::new(dialect),
            ..self.clone()
        }
    }

    /// The error for a connection that has ended, with the reason.
    pub fn disconnected(&self) -> Error {
        Error::Disconnected(
            self.shared
                .report
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .loss
                .clone(),
        )
    }
}

/// Once the connection has ended, this gives a receiver that ends at once.
fn subscribe<T: Clone>(sender: &broadcast::WeakSender<T>) -> broadcast::Receiver<T> {
    let sender = sender.upgrade();
    sender
        .unwrap_or_else(|| broadcast::Sender::new(1))
        .subscribe()
}

impl fmt::Debug for Screen {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Screen")
            .field("link", &self.shared.options.link)
            .finish_non_exhaustive()
    }
}

/// A request that has been queued. Await it for the reply, or drop it to cancel.
#[derive(Debug)]
#[must_use = "dropping it cancels the request"]
pub struct Pending {
    result: oneshot::Receiver<Result<Option<Bytes>, Error>>,
    screen: Screen,
}

impl Pending {
    /// Whether its reply, or its failure, has come and can be awaited at once.
    pub fn is_finished(&self) -> bool {
        !self.result.is_empty()
    }
}

impl Future for Pending {
    type Output = Result<Response, Error>;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        let frame = ready!(Pin::new(&mut self.result).poll(context))
            .map_err(|_| self.screen.disconnected())??;
        Poll::Ready(Ok(Response {
            frame,
            framing: self.screen.dialect().framing,
        }))
    }
}

/// The reply to a request that succeeded.
#[derive(Clone, Debug)]
pub struct Response {
    frame: Option<Bytes>,
    framing: Framing,
}

impl Response {
    /// What it says.
    pub fn reply(&self) -> Reply<'_> {
        self.frame()
            .and_then(|frame| Reply::parse(frame.protocol(), frame.body())?.ok())
            .unwrap_or(Reply::Unconfirmed)
    }

    /// Its frame. A write gets none from a screen that has acknowledgements off.
    pub fn frame(&self) -> Option<Frame<'_>> {
        Frame::new(self.frame.as_ref()?, self.framing)
    }
}
