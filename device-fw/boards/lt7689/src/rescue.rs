//! Keeps the way back to the bootloader open when the firmware crashes on its way up.
//!
//! Each start adds one to a count that survives a reset, and a start that settles clears it.

use crate::hal::register::registers;

registers! {
    /// The word after the bootloader's mailbox. The vendor's programs fill the RAM from its low
    /// end, so only up here is a word likely to survive the bootloader.
    STARTS: u32 = 0x2003_7004;
}

/// After so many failed starts in a row, the next one is a rescue.
const MAX_FAILURES: u32 = 2;
/// How long a rescue waits for a bootloader request, with only the UART running.
pub const WAIT_MS: u32 = 5000;
/// A start has succeeded once the main loop has run for this long.
pub const SETTLED_MS: u32 = 3000;
/// Added to the count, to tell it from what the RAM holds after power-on.
const MARK: u32 = 0x5253_4300;

/// Counts this start, and says whether it is a rescue.
pub fn note_start() -> bool {
    let failures = match STARTS.read().wrapping_sub(MARK) {
        count @ ..=MAX_FAILURES => count,
        _ => 0,
    };
    STARTS.write(MARK + MAX_FAILURES.min(failures + 1));
    failures == MAX_FAILURES
}

pub fn note_success() {
    STARTS.write(MARK);
}
