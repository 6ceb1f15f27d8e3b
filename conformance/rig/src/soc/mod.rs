//! Everything around the core: the register map, and which model answers for each part of it.

mod clocks;
mod link;
mod map;
mod nvic;
mod pins;
#[cfg(test)]
mod tests;
mod timers;
mod touch;
mod uart;
mod usb;

use std::time::Duration;

use lt768_model::Controller;
pub use touch::TouchChip;
pub use uart::Parity;
pub(crate) use usb::{Handshake, Usb};

use self::map::Registers;
use crate::Setup;

/// Time, in clocks of the core at its full 150 MHz.
pub(crate) type Cycles = u64;

const HZ: Cycles = 150_000_000;
/// The clock that the board expects on the controller's crystal input.
pub(crate) const CONTROLLER_KHZ: u32 = 5_000;
const KEPT_FAULTS: usize = 32;

pub(crate) fn cycles(time: Duration) -> Cycles {
    (time.as_nanos() * u128::from(HZ) / 1_000_000_000) as Cycles
}

pub(crate) fn duration(cycles: Cycles) -> Duration {
    Duration::from_nanos(cycles * 20 / 3)
}

/// Why the core was stopped.
#[derive(Clone, Copy)]
pub(crate) enum Pause {
    /// The models must catch up, or an interrupt is due.
    Event,
    /// It spins until an interrupt comes.
    Spin,
}

pub(crate) struct Soc {
    pub(crate) now: Cycles,
    /// When the core must next stop for the models to catch up.
    pub(crate) pause_at: Cycles,
    pub(crate) pause: Option<Pause>,
    pub(crate) device_accesses: u64,
    /// How often the core has been stopped by `WFI`.
    pub(crate) sleeps: u64,
    /// When the last write to the controller, or the engine that it started, ended.
    pub(crate) drawn_at: Cycles,
    pub(crate) resetting: bool,
    pub(crate) faults: Vec<String>,
    pub(crate) audio: Vec<i16>,
    pub(crate) controller: Controller,
    pub(crate) nvic: nvic::Nvic,
    pub(crate) uart: uart::Uart,
    pub(crate) usb: Usb,
    wiring: pins::Wiring,
    regs: Registers,
    clocks: clocks::Clocks,
    timers: timers::Timers,
    link: link::Link,
    touch: touch::Touch,
}

impl Soc {
    pub(crate) fn new(controller: Controller, setup: &Setup, origin: u32) -> Self {
        let mut soc = Self {
            now: 0,
            pause_at: 0,
            pause: None,
            device_accesses: 0,
            sleeps: 0,
            drawn_at: 0,
            resetting: false,
            faults: Vec::new(),
            audio: Vec::new(),
            controller,
            nvic: nvic::Nvic::default(),
            uart: uart::Uart::default(),
            usb: Usb::default(),
            wiring: pins::Wiring::new(setup, origin),
            regs: Registers::default(),
            clocks: clocks::Clocks::new(setup),
            timers: timers::Timers::default(),
            link: link::Link::default(),
            touch: touch::Touch::new(setup.touch),
        };
        soc.reset();
        soc
    }

    /// A reset of the MCU, and then the bootloader. The calendar and the parts around the MCU carry on.
    pub(crate) fn reset(&mut self) {
        self.resetting = false;
        self.regs = Registers::default();
        self.nvic = nvic::Nvic::default();
        self.usb = Usb::default();
        self.link = link::Link::default();
        self.uart.reset();
        self.clocks.reset();
        self.timers.reset(self.now);
    }

    pub(crate) fn fault(&mut self, message: impl Into<String>) {
        if self.faults.len() < KEPT_FAULTS {
            self.faults.push(message.into());
        }
    }

    /// The core has run for this many of its own clocks.
    pub(crate) fn spend(&mut self, clocks: Cycles) {
        self.now += clocks * self.clocks.slowdown;
    }

    pub(crate) fn note_sleep(&mut self) {
        self.sleeps += 1;
        if self.nvic.sleeps_deeply() {
            self.fault("WFI with SLEEPDEEP set, which stops the clocks");
        }
    }

    pub(crate) fn next_event(&self) -> Cycles {
        self.timers.next_event().min(self.uart.next_event(self.now))
    }

    /// Does what has become due, and updates the interrupt lines.
    pub(crate) fn catch_up(&mut self) {
        self.run_timers();
        self.run_uart();
        let lines = self.timer_interrupts()
            | u64::from(self.usb.interrupt()) << 24
            | u64::from(self.uart_interrupt()) << 32;
        self.nvic.set_lines(lines);
        self.pause_at = if self.resetting {
            0
        } else {
            self.pause_at.min(self.next_event())
        };
    }

    pub(crate) fn read(&mut self, address: u32, width: usize) -> u32 {
        // The vendor's code reads the low byte of this word by itself.
        let width = if address == clocks::FLASH_RIGHTS {
            4
        } else {
            width
        };
        if !self.allows(address, width) {
            return 0;
        }
        let value = match address >> 12 {
            0x08200 | 0x40004 => return self.read_clocks(address),
            0x40011 => return self.read_link(address),
            0x40017 | 0x40019 => return self.read_touch_pins(address),
            0x40013 => self.read_uart(address),
            0x40035 => self.read_calendar(address),
            0x4004C if self.wiring.usb_is_dead => 0,
            0x4004C => self.usb.read(address as u8).into(),
            0xE000E => self.nvic.read(address),
            _ => return self.regs[address],
        };
        self.catch_up();
        value
    }

    pub(crate) fn write(&mut self, address: u32, width: usize, value: u32) {
        if !self.allows(address, width) {
            return;
        }
        let value = value & (u32::MAX >> (32 - 8 * width));
        let old = std::mem::replace(&mut self.regs[address], value);
        match address >> 12 {
            0x40003 | 0x40004 | 0x40051 | 0x40055 => return self.write_clocks(address, old),
            0x40011 | 0x4001A => return self.write_link(address),
            0x40012 | 0x40017 | 0x40019 => return self.write_pins(),
            0x40002 => self.resetting = value >> 31 != 0,
            0x40005..=0x40008 | 0x40021 | 0x40035 => self.write_timers(address, old),
            0x40013 => self.write_uart(address),
            0x4004C if self.wiring.usb_is_dead => {}
            0x4004C => self.write_usb(address as u8, value as u8),
            0xE000E => {
                if let Err(problem) = self.nvic.write(address, value) {
                    self.fault(problem);
                }
            }
            _ => {}
        }
        self.catch_up();
    }

    fn allows(&mut self, address: u32, width: usize) -> bool {
        // An access across the peripheral bus takes a few of its clocks.
        self.spend(4);
        self.device_accesses += 1;
        match map::width(address) {
            Some(wanted) if wanted == width => return true,
            Some(wanted) => self.fault(format!(
                "{address:#010X} has {wanted} bytes, but was accessed as {width}"
            )),
            None => self.fault(format!("no register is known at {address:#010X}")),
        }
        false
    }
}
