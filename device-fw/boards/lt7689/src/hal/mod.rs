//! The MCU's peripherals. There is no register manual: the facts are from the vendor's firmware.

pub mod controller;
pub mod dac;
pub mod gpio;
pub mod i2c;
pub mod idle;
pub mod interrupts;
pub mod register;
pub mod reset;
pub mod rtc;
pub mod startup;
pub mod time;
pub mod uart;

/// The core's clock.
const CPU_HZ: u32 = 150_000_000;
/// The peripherals' clock.
const BUS_HZ: u32 = CPU_HZ / 2;
