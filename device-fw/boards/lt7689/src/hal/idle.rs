//! Waiting for the next interrupt.
//!
//! The core spins, as in the vendor's firmware. Nothing says that `WFI` leaves the bus clock
//! running, and without that clock no UART or timer could wake the core again.

use core::sync::atomic::Ordering::{Relaxed, SeqCst};
use core::sync::atomic::{AtomicBool, compiler_fence};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
static MAY_SLEEP: AtomicBool = AtomicBool::new(false);

/// Lets later waits stop the core, if the image was built with the feature `sleep`.
pub fn allow_sleep() {
    if cfg!(feature = "sleep") {
        MAY_SLEEP.store(true, Relaxed);
    }
}

/// Ends the wait. Each handler that may bring work calls it.
pub fn wake() {
    INTERRUPTED.store(true, Relaxed);
}

/// Waits for an interrupt if `is_idle` says so. One that comes while it decides ends the wait too.
pub fn wait_if(is_idle: impl FnOnce() -> bool) {
    INTERRUPTED.store(false, Relaxed);
    compiler_fence(SeqCst);
    if is_idle() {
        wait();
    }
}

fn wait() {
    if cfg!(feature = "sleep") && MAY_SLEEP.load(Relaxed) {
        // A masked interrupt ends a sleep too, so none can slip in between the test and the sleep.
        cortex_m::interrupt::free(|_| {
            if !INTERRUPTED.load(Relaxed) {
                cortex_m::asm::wfi();
            }
        });
    }
    #[expect(
        clippy::missing_spin_loop,
        reason = "the hint does nothing on this core, and Unicorn stops at it"
    )]
    while !INTERRUPTED.load(Relaxed) {}
}
