//! The 8080 and 6800 host buses, made with plain pins.

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;

use super::{Bus, Interface, drive};
use crate::Error;

/// Covers the strobe's width and the access time, which are 20 ns each.
const STROBE_NS: u32 = 25;
/// A whole cycle takes over 50 ns (LT7381 datasheet, 7.1).
const SHORTEST_GAP_NS: u32 = 30;
/// The slowest crystal of the family.
const SLOWEST_CORE_KHZ: u32 = 3_500;

/// Without the WAIT# line, over five core clocks must pass between two cycles (LT758x datasheet, 5.1).
const fn gap_ns(core_khz: u32) -> u32 {
    match 5_000_000u32.checked_div(core_khz) {
        Some(ns) if ns >= SHORTEST_GAP_NS => ns + 1,
        _ => SHORTEST_GAP_NS,
    }
}

/// The data lines of a parallel bus, usually one GPIO port.
pub trait DataPort {
    /// Whether there are 16 lines, and not 8.
    const WIDE: bool;

    /// Makes the lines outputs with these levels.
    fn drive(&mut self, word: u16);

    /// Makes the lines inputs.
    fn float(&mut self);

    /// The levels on the lines.
    fn sample(&mut self) -> u16;
}

/// The control lines of a parallel bus, which each chip pin's two names share.
#[derive(Debug)]
pub struct ControlPins<P> {
    /// The chip select CS#, which is active low.
    pub select: P,
    /// A0, which is low for a register address or the status, and high for data.
    pub address: P,
    /// RD# on an 8080 bus, E on a 6800 bus.
    pub read_or_enable: P,
    /// WR# on an 8080 bus, R/W# on a 6800 bus.
    pub write_or_direction: P,
}

/// An 8080 or 6800 bus of 8 or 16 lines, on plain pins.
#[derive(Debug)]
pub struct Parallel<D, P, T> {
    data: D,
    pins: ControlPins<P>,
    delay: T,
    is_6800: bool,
    gap_ns: u32,
}

impl<D, P, T> Parallel<D, P, T> {
    /// A bus with a read strobe and a write strobe.
    pub const fn i8080(data: D, pins: ControlPins<P>, delay: T) -> Self {
        Self {
            data,
            pins,
            delay,
            is_6800: false,
            gap_ns: gap_ns(SLOWEST_CORE_KHZ),
        }
    }

    /// A bus with a direction line and one strobe.
    pub const fn m6800(data: D, pins: ControlPins<P>, delay: T) -> Self {
        Self {
            data,
            pins,
            delay,
            is_6800: true,
            gap_ns: gap_ns(SLOWEST_CORE_KHZ),
        }
    }

    /// Gives the lines and the delay back.
    pub fn release(self) -> (D, ControlPins<P>, T) {
        (self.data, self.pins, self.delay)
    }
}

impl<D: DataPort, P: OutputPin, T: DelayNs> Parallel<D, P, T> {
    /// Selects the chip for the strobes that `cycles` makes.
    fn access(
        &mut self,
        address: bool,
        reading: bool,
        cycles: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        drive(&mut self.pins.read_or_enable, !self.is_6800)?;
        drive(&mut self.pins.write_or_direction, !self.is_6800 || reading)?;
        drive(&mut self.pins.address, address)?;
        if reading {
            self.data.float();
        }
        drive(&mut self.pins.select, false)?;
        cycles(self).and(drive(&mut self.pins.select, true))
    }

    /// One strobe, and the data lines just before its end.
    fn strobe(&mut self, reading: bool) -> Result<u16, Error> {
        let pin = if self.is_6800 || reading {
            &mut self.pins.read_or_enable
        } else {
            &mut self.pins.write_or_direction
        };
        drive(pin, self.is_6800)?;
        self.delay.delay_ns(STROBE_NS);
        let word = if reading { self.data.sample() } else { 0 };
        drive(pin, !self.is_6800)?;
        self.delay.delay_ns(self.gap_ns);
        Ok(word)
    }

    fn send(&mut self, address: bool, mut words: impl Iterator<Item = u16>) -> Result<(), Error> {
        self.access(address, false, |bus| {
            words.try_for_each(|word| {
                bus.data.drive(word);
                bus.strobe(false).map(drop)
            })
        })
    }

    fn receive(&mut self, address: bool, bytes: &mut [u8]) -> Result<(), Error> {
        self.access(address, true, |bus| {
            bytes
                .iter_mut()
                .try_for_each(|byte| bus.strobe(true).map(|word| *byte = word as u8))
        })
    }
}

impl<D: DataPort, P: OutputPin, T: DelayNs> Bus for Parallel<D, P, T> {
    const WIDE: bool = D::WIDE;

    fn interface(&self) -> Interface {
        if self.is_6800 {
            Interface::M6800
        } else {
            Interface::I8080
        }
    }

    fn polls_per_ms(&self) -> u32 {
        1_000_000 / self.gap_ns.saturating_add(STROBE_NS)
    }

    fn follow_core_clock(&mut self, khz: u32) {
        let gap_ns = gap_ns(khz);
        // The last cycle was followed by the old gap only.
        self.delay.delay_ns(gap_ns.saturating_sub(self.gap_ns));
        self.gap_ns = gap_ns;
    }

    fn select(&mut self, register: u8) -> Result<(), Error> {
        self.send(false, [register.into()].into_iter())
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.send(true, bytes.iter().map(|&byte| byte.into()))
    }

    fn read(&mut self, bytes: &mut [u8]) -> Result<(), Error> {
        self.receive(true, bytes)
    }

    fn status(&mut self) -> Result<u8, Error> {
        let mut status = [0];
        self.receive(false, &mut status)?;
        Ok(status[0])
    }

    fn write_pairs(&mut self, pairs: &[[u8; 2]]) -> Result<(), Error> {
        self.send(true, pairs.iter().map(|&pair| u16::from_le_bytes(pair)))
    }
}
