//! The watchdog, and the ways to restart. Nothing here or elsewhere writes the MCU's own flash.

use super::register::registers;

registers! {
    WATCHDOG_CONTROL: u16 = 0x4000_5000;
    WATCHDOG_RELOAD: u16 = 0x4000_5002;
    WATCHDOG_SERVICE: u16 = 0x4000_5006;
    RESET_CONTROL: u32 = 0x4000_2000;
    /// The word above our RAM, which the bootloader reads after a reset.
    MAILBOX: u32 = 0x2003_7000;
}

/// Two seconds, if the watchdog counts every 4096th bus clock.
const WATCHDOG_COUNTS: u16 = 0x8F0C;

pub fn start_watchdog() {
    WATCHDOG_RELOAD.write(WATCHDOG_COUNTS);
    WATCHDOG_CONTROL.write(1);
    feed_watchdog();
}

pub fn feed_watchdog() {
    WATCHDOG_SERVICE.write(0x5555);
    WATCHDOG_SERVICE.write(0xAAAA);
}

pub fn restart() -> ! {
    cortex_m::interrupt::disable();
    cortex_m::asm::dsb();
    loop {
        RESET_CONTROL.set(1 << 31);
    }
}

/// Restarts into the vendor's updater.
pub fn enter_bootloader() -> ! {
    MAILBOX.write(0x4721_0659);
    restart()
}
