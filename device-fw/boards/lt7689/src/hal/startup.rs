//! Voltage, clocks and caches, in the vendor's order. Bits without a name have no known meaning.

use super::register::{Register, Stalled, registers};
use super::{reset, time};

registers! {
    SYSTEM_DIVIDER: u32 = 0x4000_4008;
    BUS_DIVIDER: u32 = 0x4000_400C;
    DIVIDER_UPDATE: u32 = 0x4000_4018;
    DIVIDER_ENABLE: u32 = 0x4000_401C;
    OSCILLATORS: u32 = 0x4000_4020;
    CLOCK_SWITCH: u32 = 0x4000_4024;
    POWER: u32 = 0x4000_4030;
    CORE_VOLTAGE: u32 = 0x4000_4050;
    LOW_VOLTAGE: u32 = 0x4000_4054;
    TRIM_LOCK: u32 = 0x4000_405C;
    OSCILLATOR_TRIM: u32 = 0x4000_4068;

    FLASH_CONTROL: u32 = 0x4000_3800;
    FLASH_RIGHTS: u32 = 0x4000_3804;
    FLASH_KEY: u32 = 0x4000_3808;
    REVISION: u32 = 0x0820_00A4;
    TRIM_FOR_150_MHZ: u32 = 0x0820_00C8;

    DATA_CACHE: u32 = 0x4005_5000;
    DATA_CACHE_MODE: u32 = 0x4005_5020;
    DATA_CACHE_REGIONS: u32 = 0x4005_5024;
    DATA_CACHE_LIMIT: u32 = 0x4005_5080;
    CODE_CACHE: u32 = 0x4005_1000;
    CODE_CACHE_MODE: u32 = 0x4005_1020;
    CODE_CACHE_REGIONS: u32 = 0x4005_1024;
    CODE_CACHE_LIMIT: u32 = 0x4005_1080;
}

const KEY: u32 = 0b11 << 30;
const RIGHTS_KEY: u32 = 0xD8D8_9900;
const READ_FACTORY_DATA: u32 = 0x30;
const FLASH_GUARD: u32 = 1 << 30;

/// A clock source: its bit in `OSCILLATORS`, and its number in `CLOCK_SWITCH`.
struct Oscillator {
    bit: u32,
    source: u32,
}

const SLOW_OSCILLATOR: Oscillator = Oscillator { bit: 0, source: 0 };
const FAST_OSCILLATOR: Oscillator = Oscillator { bit: 3, source: 1 };

// Runs before the RAM is initialised, which takes long enough for what the bootloader left running to strike:
// an interrupt, the watchdog, or the TC timer, which can reset the chip.
#[cfg(target_os = "none")]
core::arch::global_asm!(
    ".section .text.__pre_init",
    ".global __pre_init",
    ".thumb_func",
    "__pre_init:",
    "cpsid i",
    "ldr r0, =0x40006000",
    "movs r1, #0",
    "strh r1, [r0]",
    "ldr r0, =0x40005006",
    "movw r1, #0x5555",
    "strh r1, [r0]",
    "movw r1, #0xAAAA",
    "strh r1, [r0]",
    "bx lr",
);

/// Brings the core to 150 MHz and the peripherals to 75, and says whether the factory's trim for
/// that speed was there. A clock that does not start restarts the chip.
pub fn run() -> bool {
    const WAIT_STATES: u32 = 7;
    FLASH_CONTROL.modify(0x0F, WAIT_STATES);
    start_power();
    // Lets a debugger attach before the clock changes.
    time::spin(250_000);
    reset::feed_watchdog();
    match (start_clocks(), start_caches()) {
        (Ok(is_trimmed), Ok(())) => is_trimmed,
        _ => reset::restart(),
    }
}

fn start_power() {
    update_power(|power, odd_revision| power & !0b100 | if odd_revision { 0b1000 } else { 0b1100 });
    unlock_trims(0);
    TRIM_LOCK.set(1 << 22);
    // The low-voltage reset strikes at 2.0 V.
    LOW_VOLTAGE.write(0x8100_1000);
    TRIM_LOCK.clear(KEY);
    // Releases the latch on the pads. One revision reads bit 2 inverted.
    for (clear, set) in [(1 << 30, 0), (0, 1 << 31), (1 << 31, 0)] {
        update_power(|power, odd_revision| (power & !clear | set) ^ u32::from(odd_revision) << 2);
    }
}

fn update_power(change: impl FnOnce(u32, bool) -> u32) {
    FLASH_CONTROL.set(FLASH_GUARD);
    let rights = FLASH_RIGHTS.read() & 0xFF;
    FLASH_RIGHTS.write(RIGHTS_KEY | READ_FACTORY_DATA);
    let odd_revision = REVISION.read() == 0x55AA;
    POWER.write(change(POWER.read(), odd_revision));
    FLASH_RIGHTS.write(RIGHTS_KEY | rights);
    FLASH_CONTROL.clear(FLASH_GUARD);
}

fn unlock_trims(other_bits: u32) {
    for key in 1..=3 {
        TRIM_LOCK.write(key << 30 | other_bits);
    }
}

fn start_clocks() -> Result<bool, Stalled> {
    TRIM_LOCK.clear(KEY);
    unlock_trims(TRIM_LOCK.read() & !KEY);
    TRIM_LOCK.set(1 << 23);
    CORE_VOLTAGE.clear(1 << 15);
    // 1.21 V.
    CORE_VOLTAGE.modify(0x0F, 3);

    // The fast oscillator is trimmed while the core runs from the slow one.
    switch_clock(SLOW_OSCILLATOR)?;
    let is_trimmed = trim_fast_oscillator();
    switch_clock(FAST_OSCILLATOR)?;

    SYSTEM_DIVIDER.clear(0xFF);
    DIVIDER_UPDATE.set(0b10);
    DIVIDER_ENABLE.set(1);
    BUS_DIVIDER.modify(0x0F, 1);
    DIVIDER_UPDATE.write(1);
    Ok(is_trimmed)
}

fn switch_clock(Oscillator { bit, source }: Oscillator) -> Result<(), Stalled> {
    let (stable, active) = (0x100 << bit, 0x100 << source);
    OSCILLATORS.set(1 << bit);
    OSCILLATORS.wait(stable, stable)?;
    CLOCK_SWITCH.modify(0b11, source);
    CLOCK_SWITCH.wait(active, active)
}

fn trim_fast_oscillator() -> bool {
    FLASH_RIGHTS.write(RIGHTS_KEY | READ_FACTORY_DATA);
    FLASH_CONTROL.clear(FLASH_GUARD);
    for key in [0x63, 0x59, 0x23, 0xD8, 0xD8] {
        FLASH_KEY.write(key << 16);
    }
    unlock_trims(0);
    TRIM_LOCK.write(1 << 19);
    let trim = TRIM_FOR_150_MHZ.read();
    let is_valid = trim >> 24 == 0x92;
    if is_valid {
        OSCILLATOR_TRIM.write(trim & 0xFF_FFFF);
    }
    FLASH_KEY.write(0);
    FLASH_CONTROL.clear(FLASH_GUARD);
    FLASH_RIGHTS.write(RIGHTS_KEY);
    is_valid
}

fn start_caches() -> Result<(), Stalled> {
    start_cache([
        DATA_CACHE,
        DATA_CACHE_MODE,
        DATA_CACHE_REGIONS,
        DATA_CACHE_LIMIT,
    ])?;
    start_cache([
        CODE_CACHE,
        CODE_CACHE_MODE,
        CODE_CACHE_REGIONS,
        CODE_CACHE_LIMIT,
    ])
}

fn start_cache([control, mode, regions, limit]: [Register<u32>; 4]) -> Result<(), Stalled> {
    const INVALIDATE: u32 = 0x8500_0000;
    const FLASH_WRITE_THROUGH: u32 = 0xAA;
    mode.clear(0b11 << 16);
    regions.clear(0xFF_FFFF);
    limit.write(0x001F_FFFF);
    regions.set(FLASH_WRITE_THROUGH);
    control.set(INVALIDATE);
    control.wait(1 << 31, 0)?;
    control.set(1);
    Ok(())
}
