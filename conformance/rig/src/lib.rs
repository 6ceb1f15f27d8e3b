//! Runs an LT7689 `MCU_Code.bin` from reset, on an emulated Cortex-M4 with models of its peripherals.
//!
//! The rig sees only the file's bytes. It starts as a careless bootloader might leave the chip: junk in
//! the RAM, the watchdog and timers running, interrupts enabled. An unknown register, a wrong access
//! width or a step out of order is a [fault](Rig::faults).
//!
//! The models repeat what is known from the vendor's firmware, so passing here shows that the image
//! agrees with that, and not that it runs on a chip. Time is an estimate: a clock for each halfword of
//! code, two more for each branch and four for a peripheral access, and for the controller's engines
//! and the flash what `lt768-model` says.

mod cpu;
mod module;
mod rig;
mod soc;
mod target;
mod timing;
mod usb_host;

pub use module::Module;
pub use rig::{Error, Memory, Rig, Setup};
pub use soc::{Parity, TouchChip};
pub use timing::{Timing, time};
pub use usb_host::{UsbError, UsbHost};
