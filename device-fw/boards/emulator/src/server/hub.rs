//! Ties the [`State`] to a clock.
//!
//! Whoever has bytes for the screen runs the firmware on their own thread, so an unpaced reply needs no
//! switch of threads. A thread of its own sees to ticks and pacing, since tokio's timers count whole
//! milliseconds and a reply at 921600 baud takes a tenth of one.

use std::{
    panic::RefUnwindSafe,
    sync::{
        Condvar, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use tokio::sync::{Notify, watch};

use super::state::State;

/// Sleeps overshoot by about this much. So a shorter wait, and the end of one that a client shares, is
/// spent awake.
const OVERSHOOT: Duration = Duration::from_micros(200);

pub(super) struct Hub {
    state: Mutex<State>,
    /// The time since the start.
    now: Box<dyn Fn() -> Duration + Send + Sync + RefUnwindSafe>,
    /// These wake whoever keeps the time, a thread or a task, when the deadline has come nearer.
    sooner: Condvar,
    sooner_for_task: Notify,
    stopping: AtomicBool,
    /// Changes whenever a page might have something new to show.
    activity: watch::Sender<[u64; 4]>,
}

impl Hub {
    pub(super) fn new(
        state: State,
        now: impl Fn() -> Duration + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Self {
            state: Mutex::new(state),
            now: Box::new(now),
            sooner: Condvar::new(),
            sooner_for_task: Notify::new(),
            stopping: AtomicBool::new(false),
            activity: watch::Sender::default(),
        }
    }

    /// The state as it was last left.
    pub(super) fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Does something to the state at the present time, and lets the firmware react.
    pub(super) fn act<T>(&self, action: impl FnOnce(&mut State) -> T) -> T {
        let mut state = self.lock();
        let (deadline, _) = state.cable.deadline();
        let now = (self.now)();
        state.run_until(now);
        let result = action(&mut state);
        self.run(&mut state, now);
        let is_sooner = state.cable.deadline().0 < deadline;
        drop(state);
        if is_sooner {
            self.sooner.notify_one();
            self.sooner_for_task.notify_one();
        }
        result
    }

    fn run(&self, state: &mut State, now: Duration) {
        state.run_until(now);
        let latest = [
            state.log.end(),
            state.generation,
            state.samples,
            state.machine().bus_bytes(),
        ];
        self.activity
            .send_if_modified(|old| std::mem::replace(old, latest) != latest);
    }

    /// Puts the finger at a point, or lifts it.
    pub(super) fn set_finger(&self, at: Option<(u16, u16)>) {
        self.act(|state| match at {
            Some((x, y)) => state.machine().touch(x, y),
            None => state.machine().release(),
        });
    }

    /// The same, and waits until the firmware has seen it.
    pub(super) async fn move_finger(&self, at: Option<(u16, u16)>) {
        self.set_finger(at);
        while self.lock().machine().touches_waiting() > 0 && !self.is_stopping() {
            tokio::time::sleep(Duration::from_millis(1)).await;
        }
    }

    pub(super) fn activity(&self) -> watch::Receiver<[u64; 4]> {
        self.activity.subscribe()
    }

    /// Runs the state at each of its deadlines, until [`stop`](Self::stop).
    pub(super) fn keep_time(&self) {
        while !self.stopping.load(Ordering::Relaxed) {
            let mut state = self.lock();
            let (deadline, awaited) = state.cable.deadline();
            let now = (self.now)();
            let is_near = deadline < now + OVERSHOOT;
            let sleep = deadline.saturating_sub(
                now + if awaited || is_near {
                    OVERSHOOT
                } else {
                    Duration::ZERO
                },
            );
            if deadline <= now {
                self.run(&mut state, now);
            } else if !sleep.is_zero() {
                drop(self.sooner.wait_timeout(state, sleep));
            } else {
                drop(state);
                while (self.now)() < deadline {
                    std::hint::spin_loop();
                }
            }
        }
    }

    /// The same as a task, for a clock that is tokio's.
    pub(super) async fn keep_time_in_task(&self) {
        while !self.is_stopping() {
            let (deadline, _) = self.lock().cable.deadline();
            let wait = deadline.saturating_sub((self.now)());
            let _ = tokio::time::timeout(wait, self.sooner_for_task.notified()).await;
            self.run(&mut self.lock(), (self.now)());
        }
    }

    pub(super) fn stop(&self) {
        self.stopping.store(true, Ordering::Relaxed);
    }

    pub(super) fn is_stopping(&self) -> bool {
        self.stopping.load(Ordering::Relaxed)
    }
}
