//! How long a chip works.

use std::time::Duration;

/// The work that a chip has been given, and whether it is still at it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Timeline {
    /// `None` until the owner tells the time. Without a clock, work is added up but never waited for.
    now: Option<Duration>,
    ends: Duration,
    total: Duration,
}

impl Timeline {
    pub(crate) fn now(&self) -> Option<Duration> {
        self.now
    }

    pub(crate) fn set_now(&mut self, now: Duration) {
        self.now = Some(now);
    }

    /// Starts `work` when the work before it has ended.
    pub(crate) fn add(&mut self, work: Duration) {
        self.total += work;
        if let Some(now) = self.now {
            self.ends = self.ends.max(now) + work;
        }
    }

    pub(crate) fn abandon(&mut self) {
        self.ends = Duration::ZERO;
    }

    /// When the work under way will end.
    pub(crate) fn busy_until(&self) -> Option<Duration> {
        (self.now? < self.ends).then_some(self.ends)
    }

    pub(crate) fn total(&self) -> Duration {
        self.total
    }
}
