//! A queue from the main loop to one interrupt handler.

use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicU16, AtomicUsize};

/// Holds up to `N` values, where `N` is a power of two.
pub struct Ring<const N: usize> {
    values: [AtomicU16; N],
    pushed: AtomicUsize,
    popped: AtomicUsize,
}

impl<const N: usize> Ring<N> {
    pub const fn new() -> Self {
        const { assert!(N.is_power_of_two()) };
        Self {
            values: [const { AtomicU16::new(0) }; N],
            pushed: AtomicUsize::new(0),
            popped: AtomicUsize::new(0),
        }
    }

    pub fn room(&self) -> usize {
        N - self
            .pushed
            .load(Acquire)
            .wrapping_sub(self.popped.load(Acquire))
    }

    /// Drops `value` if there is no room.
    pub fn push(&self, value: u16) {
        if self.room() > 0 {
            let pushed = self.pushed.load(Relaxed);
            self.values[pushed % N].store(value, Relaxed);
            self.pushed.store(pushed.wrapping_add(1), Release);
        }
    }

    pub fn pop(&self) -> Option<u16> {
        (self.room() < N).then(|| {
            let popped = self.popped.load(Relaxed);
            let value = self.values[popped % N].load(Relaxed);
            self.popped.store(popped.wrapping_add(1), Release);
            value
        })
    }
}
