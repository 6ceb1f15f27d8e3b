//! The state of a widget that moves by itself.

/// Each kind of widget says what `shown` and `next` mean to it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::pages) struct Motion {
    /// What is on the screen: a frame, an offset, an angle or a time.
    pub(super) shown: u32,
    /// What else must be remembered for the next step.
    pub(super) next: u32,
    /// Ticks since the last step. They count from the opening of the page, whether it moves or not.
    waited: u16,
}

impl Motion {
    pub(super) fn new(shown: u32, next: u32) -> Self {
        Self {
            shown,
            next,
            waited: 0,
        }
    }

    /// Lets `ticks` pass, and says how many steps of `period` ticks have fallen due.
    pub(super) fn steps(&mut self, period: u16, ticks: u16) -> u16 {
        let (waited, period) = (self.waited.saturating_add(ticks), period.max(1));
        self.waited = waited % period;
        waited / period
    }

    /// Takes new values, and says whether they differ from the old.
    pub(super) fn change(&mut self, shown: u32, next: u32) -> bool {
        let old = (self.shown, self.next);
        (self.shown, self.next) = (shown, next);
        old != (shown, next)
    }
}
