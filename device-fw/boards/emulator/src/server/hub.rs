//! Ties the [`Bench`] to real time.
//!
//! Whoever has bytes for the screen runs the firmware on their own thread, so an unpaced reply needs no
//! switch of threads. A thread of its own sees to ticks and pacing, since tokio's timers count whole
//! milliseconds and a reply at 921600 baud takes a tenth of one.

use std::{
    sync::{
        Condvar, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, Instant},
};

use tokio::sync::watch;

use super::bench::Bench;

/// Sleeps overshoot by about this much. So a shorter wait, and the end of one that a client shares, is
/// spent awake.
const OVERSHOOT: Duration = Duration::from_micros(200);

pub(super) struct Hub {
    bench: Mutex<Bench>,
    started: Instant,
    /// Wakes the clock's thread when its deadline has come nearer.
    sooner: Condvar,
    stopping: AtomicBool,
    /// Changes whenever a page might have something new to show.
    activity: watch::Sender<[u64; 4]>,
}

impl Hub {
    pub(super) fn new(bench: Bench) -> Self {
        Self {
            bench: Mutex::new(bench),
            started: Instant::now(),
            sooner: Condvar::new(),
            stopping: AtomicBool::new(false),
            activity: watch::Sender::default(),
        }
    }

    /// The bench as it was last left.
    pub(super) fn lock(&self) -> MutexGuard<'_, Bench> {
        self.bench.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Does something to the bench at the present time, and lets the firmware react.
    pub(super) fn act<T>(&self, action: impl FnOnce(&mut Bench) -> T) -> T {
        let mut bench = self.lock();
        let (deadline, _) = bench.cable.deadline();
        let now = self.started.elapsed();
        bench.run_until(now);
        let result = action(&mut bench);
        self.run(&mut bench, now);
        let is_sooner = bench.cable.deadline().0 < deadline;
        drop(bench);
        if is_sooner {
            self.sooner.notify_one();
        }
        result
    }

    fn run(&self, bench: &mut Bench, now: Duration) {
        bench.run_until(now);
        let latest = [
            bench.log.end(),
            bench.edition,
            bench.samples,
            bench.machine().bus_bytes(),
        ];
        self.activity
            .send_if_modified(|old| std::mem::replace(old, latest) != latest);
    }

    /// Puts the finger at a point, or lifts it.
    pub(super) fn set_finger(&self, at: Option<(u16, u16)>) {
        self.act(|bench| match at {
            Some((x, y)) => bench.machine().touch(x, y),
            None => bench.machine().release(),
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

    /// Runs the bench at each of its deadlines, until [`stop`](Self::stop).
    pub(super) fn keep_time(&self) {
        while !self.stopping.load(Ordering::Relaxed) {
            let mut bench = self.lock();
            let (deadline, awaited) = bench.cable.deadline();
            let now = self.started.elapsed();
            let is_near = deadline < now + OVERSHOOT;
            let sleep = deadline.saturating_sub(
                now + if awaited || is_near {
                    OVERSHOOT
                } else {
                    Duration::ZERO
                },
            );
            if deadline <= now {
                self.run(&mut bench, now);
            } else if !sleep.is_zero() {
                drop(self.sooner.wait_timeout(bench, sleep));
            } else {
                drop(bench);
                while self.started.elapsed() < deadline {
                    std::hint::spin_loop();
                }
            }
        }
    }

    pub(super) fn stop(&self) {
        self.stopping.store(true, Ordering::Relaxed);
    }

    pub(super) fn is_stopping(&self) -> bool {
        self.stopping.load(Ordering::Relaxed)
    }
}
