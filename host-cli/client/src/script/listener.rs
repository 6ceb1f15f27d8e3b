//! Takes events as they come, so that none is missed however long a script is.

use std::collections::VecDeque;

use uarttft_protocol::text::EventPattern;

use crate::{Event, Events, Notification};

pub(super) struct Listener {
    events: Events,
    /// For the next `wait-for`, if the script has any.
    kept: Option<VecDeque<Event>>,
    failures: Vec<Event>,
}

impl Listener {
    pub(super) fn new(events: Events, keep: bool) -> Self {
        Self {
            events,
            kept: keep.then(VecDeque::new),
            failures: Vec::new(),
        }
    }

    pub(super) fn restart(&mut self, events: Events) {
        self.events = events;
        self.kept.iter_mut().for_each(VecDeque::clear);
    }

    /// The events that have told of a failure since the last call.
    pub(super) fn take_failures(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.failures)
    }

    /// False once the connection has ended.
    async fn receive(&mut self) -> bool {
        let notification = self.events.next().await;
        if let Some(Notification::Event(event)) = &notification {
            if matches!(event, Event::StepFailed { .. } | Event::GraphicsFailed) {
                self.failures.push(event.clone());
            }
            self.kept
                .iter_mut()
                .for_each(|kept| kept.push_back(event.clone()));
        }
        notification.is_some()
    }

    pub(super) async fn during<T>(&mut self, work: impl Future<Output = T>) -> T {
        let mut work = std::pin::pin!(work);
        loop {
            tokio::select! {
                biased;
                true = self.receive() => {}
                result = &mut work => return result,
            }
        }
    }

    /// `None` if the connection ends first.
    pub(super) async fn wait_for(&mut self, pattern: &EventPattern) -> Option<Event> {
        loop {
            match self.kept.as_mut()?.pop_front() {
                Some(event) if pattern.matches(&event) => return Some(event),
                Some(_) => {}
                None => self.receive().await.then_some(())?,
            }
        }
    }
}
