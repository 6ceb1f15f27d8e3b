//! How long pages would take on the chip, by the model's estimate.

use std::time::Duration;

use crate::Machine;

#[derive(Default)]
pub(super) struct PageTimer {
    /// The page and the controller's total work, when they were last looked at.
    seen: Option<(u16, Duration)>,
    /// The work that came with the latest change of page.
    pub(super) latest: Option<Duration>,
}

impl PageTimer {
    /// Must be called after each run of the firmware, so that no other work is counted.
    pub(super) fn observe(&mut self, machine: &Machine) {
        let (page, work) = (machine.page(), machine.controller().work_time());
        if let Some((old_page, old_work)) = self.seen.replace((page, work))
            && page != old_page
        {
            self.latest = Some(work.saturating_sub(old_work));
        }
    }
}
