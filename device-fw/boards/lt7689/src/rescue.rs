//! Counts starts that soon ended in a restart, so that a crash on the way up cannot block the way back.

use core::mem::MaybeUninit;

/// After so many in a row, the next start waits for a bootloader request first.
const FAILURES: u32 = 2;
/// How long it waits.
pub const WAIT_MS: u32 = 5000;
/// A start has succeeded once the main loop has run for this long.
pub const SETTLED_MS: u32 = 3000;
/// Tells the count from what the RAM holds after power-on.
const MARK: u32 = 0x5253_4300;

#[unsafe(link_section = ".uninit.STARTS")]
static mut STARTS: MaybeUninit<u32> = MaybeUninit::uninit();

/// Counts this start, and says whether too many have failed before it.
pub fn note_start() -> bool {
    // SAFETY: only the main thread names it, and the hardware gives a word of RAM some value.
    let held = unsafe { (&raw const STARTS).cast::<u32>().read_volatile() };
    let failed = if (MARK..=MARK + FAILURES).contains(&held) {
        held - MARK
    } else {
        0
    };
    store(FAILURES.min(failed + 1));
    failed == FAILURES
}

pub fn note_success() {
    store(0);
}

fn store(count: u32) {
    // SAFETY: only the main thread names it.
    unsafe { (&raw mut STARTS).cast::<u32>().write_volatile(MARK + count) }
}
