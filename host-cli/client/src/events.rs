//! What reaches listeners: events, and the traffic itself.

use std::{
    pin::Pin,
    task::{Context, Poll},
};

use bytes::Bytes;
use tokio::sync::broadcast;
use tokio_stream::{
    Stream, StreamExt,
    wrappers::{BroadcastStream, errors::BroadcastStreamRecvError},
};
use uarttft_protocol::{Decoded, Direction, Frame, variable::Framing};

use crate::Screen;

/// What a screen says without being asked.
pub type Event = uarttft_protocol::Event<Bytes>;

/// An item of [`Events`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notification<T = Event> {
    /// Something happened.
    Event(T),
    /// This listener fell behind, and has lost this many of the oldest.
    Missed(u64),
    /// The connection was lost. Unless it is set to reconnect, the stream ends next.
    Disconnected,
    /// The connection is back. The screen may have restarted meanwhile.
    Reconnected,
}

/// A stream of a screen's events, or of its [`Traffic`]. It keeps the connection open.
#[derive(Debug)]
pub struct Events<T = Event> {
    stream: BroadcastStream<Notification<T>>,
    _screen: Screen,
}

impl<T: Clone + Send + 'static> Events<T> {
    pub(crate) fn new(receiver: broadcast::Receiver<Notification<T>>, screen: Screen) -> Self {
        Self {
            stream: BroadcastStream::new(receiver),
            _screen: screen,
        }
    }

    /// The next item, or `None` once the connection has ended for good. Safe to cancel.
    pub async fn next(&mut self) -> Option<Notification<T>> {
        StreamExt::next(self).await
    }
}

impl<T: Clone + Send + 'static> Stream for Events<T> {
    type Item = Notification<T>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let missed = |BroadcastStreamRecvError::Lagged(count)| Notification::Missed(count);
        Pin::new(&mut self.stream)
            .poll_next(context)
            .map(|item| item.map(|item| item.unwrap_or_else(missed)))
    }
}

/// What a stretch of [`Traffic`] turned out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece {
    /// A frame with the right CRC.
    Frame,
    /// A frame with a wrong CRC.
    Damaged,
    /// Bytes outside any frame.
    Skipped,
}

impl Piece {
    pub(crate) fn of(decoded: Decoded<'_>) -> Self {
        match decoded {
            Decoded::Frame(_) => Self::Frame,
            Decoded::Damaged(_) => Self::Damaged,
            Decoded::Skipped(_) => Self::Skipped,
        }
    }
}

/// Bytes that went over the line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
    /// Which way.
    pub direction: Direction,
    /// What they are.
    pub piece: Piece,
    /// All of them.
    pub bytes: Bytes,
}

impl Traffic {
    /// The same as the decoder found it, given the connection's framing.
    pub fn decoded(&self, framing: Framing) -> Decoded<'_> {
        match (self.piece, Frame::new(&self.bytes, framing)) {
            (Piece::Frame, Some(frame)) => Decoded::Frame(frame),
            (Piece::Damaged, Some(frame)) => Decoded::Damaged(frame),
            _ => Decoded::Skipped(&self.bytes),
        }
    }
}
