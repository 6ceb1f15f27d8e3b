//! The host buses. Each comes down to four cycles: choose a register, write it, read it, read the status.

use std::time::Duration;

use embedded_hal::i2c::Operation;

use super::Controller;
use crate::{SpiTarget, Wiring};

/// A way for the controller to be dead: it ignores the bus, whose data lines rest at one level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stuck {
    /// Every read gives 00h.
    Low,
    /// Every read gives FFh.
    High,
}

/// A control line between the host and the chip. All rest high.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Line {
    /// The reset pin RST#, which is active low.
    Reset,
    /// CS# or SCS#.
    Select,
    /// SCLK of three-wire SPI.
    Clock,
    /// SD of three-wire SPI. The host leaves it high in order to read it.
    Data,
    /// A0 of a parallel bus.
    Address,
    /// RD# of the 8080 bus, or E of the 6800 bus.
    ReadOrEnable,
    /// WR# of the 8080 bus, or R/W# of the 6800 bus.
    WriteOrDirection,
}

const CHOOSE: u8 = 0x00;
const STATUS: u8 = 0x40;
const WRITE: u8 = 0x80;
const READ: u8 = 0xC0;

pub(super) struct Host {
    pub(super) wiring: Wiring,
    stuck: Option<Stuck>,
    bytes: u64,
    /// The kind of the serial cycle that is under way.
    cycle: Option<u8>,
    /// The data reads of this chip select so far.
    reads: usize,
    i2c_continuous_reads: bool,
    /// When the last cycle of a parallel bus was.
    last_strobe: Option<Duration>,
    /// The kind of the last cycle, if it was a poll that found the chip busy.
    busy_poll: Option<u8>,
    levels: [bool; 7],
    /// Three-wire SPI: the clocks of this byte so far, and the bits that they brought.
    shift: (u8, u8),
    driven_by_host: Option<u16>,
    driven_by_chip: Option<u16>,
}

impl Default for Host {
    fn default() -> Self {
        Self {
            wiring: Wiring::Spi,
            stuck: None,
            bytes: 0,
            cycle: None,
            reads: 0,
            i2c_continuous_reads: false,
            last_strobe: None,
            busy_poll: None,
            levels: [true; 7],
            shift: (0, 0),
            driven_by_host: None,
            driven_by_chip: None,
        }
    }
}

impl Host {
    /// Whether the SPI read under way is not the first of its chip select.
    pub(super) fn is_bursting(&self) -> bool {
        self.reads > 1
    }
}

impl Controller {
    /// Straps the chip for I2C with continuous reads. Otherwise a read of several bytes is a fault.
    pub fn with_i2c_continuous_reads(mut self) -> Self {
        self.host.i2c_continuous_reads = true;
        self
    }

    /// Bytes on the host bus so far, with a run of identical busy polls counted once.
    pub fn bus_bytes(&self) -> u64 {
        self.host.bytes
    }

    /// Kills the chip, or with `None` revives it as it was.
    pub fn set_stuck(&mut self, stuck: Option<Stuck>) {
        self.host.stuck = stuck;
    }

    /// The host puts a level on a line.
    pub fn set_line(&mut self, line: Line, high: bool) {
        if std::mem::replace(&mut self.host.levels[line as usize], high) == high {
            return;
        }
        let selected = !self.level(Line::Select);
        let starts_strobe = match (self.host.wiring, line) {
            (Wiring::I8080 { .. }, Line::WriteOrDirection | Line::ReadOrEnable) => !high,
            (Wiring::M6800 { .. }, Line::ReadOrEnable) => high,
            _ => false,
        };
        if selected && starts_strobe {
            self.check_cycle_time();
        }
        match (self.host.wiring, line, high) {
            (_, Line::Reset, false) => self.reset(),
            (Wiring::Spi, Line::Select, _) => {
                (self.host.cycle, self.host.shift, self.host.driven_by_chip) = (None, (0, 0), None)
            }
            _ if !selected => {}
            (Wiring::Spi, Line::Clock, _) => self.three_wire_edge(high),
            (Wiring::I8080 { .. }, Line::WriteOrDirection, true) => self.parallel_write(),
            (Wiring::M6800 { .. }, Line::ReadOrEnable, false)
                if !self.level(Line::WriteOrDirection) =>
            {
                self.parallel_write()
            }
            (Wiring::I8080 { .. }, Line::ReadOrEnable, false) => self.parallel_read(),
            (Wiring::M6800 { .. }, Line::ReadOrEnable, true)
                if self.level(Line::WriteOrDirection) =>
            {
                self.parallel_read()
            }
            (_, Line::ReadOrEnable, _) => self.host.driven_by_chip = None,
            _ => {}
        }
    }

    /// The level on a line.
    pub fn line(&self, line: Line) -> bool {
        self.level(line) && (line != Line::Data || self.host.driven_by_chip != Some(0))
    }

    /// The host drives the parallel data lines, or with `None` lets go of them.
    pub fn set_data_lines(&mut self, value: Option<u16>) {
        self.host.driven_by_host = value;
    }

    /// The levels on the parallel data lines.
    pub fn data_lines(&self) -> u16 {
        self.host
            .driven_by_chip
            .or(self.host.driven_by_host)
            .unwrap_or(0xFFFF)
    }

    /// One transaction, and whether it was acknowledged. A0 is the lowest bit of the address.
    pub(crate) fn i2c(&mut self, address: u8, operations: &mut [Operation<'_>]) -> bool {
        if self.host.wiring != Wiring::I2c(address >> 1) || self.deaf().is_some() {
            return false;
        }
        for operation in operations {
            match operation {
                Operation::Write(bytes) => {
                    self.count(address << 7, 1);
                    self.write_cycles(address << 7, bytes);
                }
                Operation::Read(bytes) => {
                    if bytes.len() > 1 && !self.host.i2c_continuous_reads {
                        self.faults.record(
                            "an I2C read of several bytes, on a chip that is strapped for one",
                        );
                    }
                    self.count(address << 7 | STATUS, 1);
                    bytes.fill_with(|| self.read_cycle(address << 7 | STATUS));
                }
            }
        }
        true
    }

    /// Whether a data write to the memory port brings two bytes.
    pub(super) fn is_wide(&self) -> bool {
        matches!(
            self.host.wiring,
            Wiring::I8080 { wide: true } | Wiring::M6800 { wide: true }
        ) && self.regs.bit(0x01, 0)
    }

    fn level(&self, line: Line) -> bool {
        self.host.levels[line as usize]
    }

    /// What every read gives, if the chip is not listening.
    fn deaf(&self) -> Option<u8> {
        match self.host.stuck {
            Some(Stuck::Low) => Some(0x00),
            None if self.level(Line::Reset) => None,
            _ => Some(0xFF),
        }
    }

    fn count(&mut self, cycle: u8, bytes: usize) {
        if self.host.busy_poll != Some(cycle) {
            self.host.busy_poll = None;
            self.host.bytes += bytes as u64;
        }
    }

    fn write_cycles(&mut self, cycle: u8, bytes: &[u8]) {
        self.count(cycle, bytes.len());
        match bytes {
            _ if self.deaf().is_some() => {}
            [.., register] if cycle == CHOOSE => self.choose(*register),
            [] => {}
            _ => self.write(bytes),
        }
    }

    fn read_cycle(&mut self, cycle: u8) -> u8 {
        self.count(cycle, 1);
        let value = self.deaf().unwrap_or_else(|| {
            if cycle == STATUS {
                self.status()
            } else {
                self.read()
            }
        });
        self.host.busy_poll = (self.state.was_waiting || self.deaf().is_some()).then_some(cycle);
        value
    }

    /// Mode 3: the chip changes its output as the clock falls, and samples as it rises.
    fn three_wire_edge(&mut self, rising: bool) {
        let (clocks, bits) = self.host.shift;
        if matches!(self.host.cycle, Some(STATUS | READ)) {
            if !rising {
                let bits = if clocks == 0 {
                    self.transfer(0xFF)
                } else {
                    bits << 1
                };
                self.host.shift = ((clocks + 1) % 8, bits);
                self.host.driven_by_chip = Some(u16::from(bits >> 7));
            }
        } else if rising {
            self.host.shift = (
                (clocks + 1) % 8,
                bits << 1 | u8::from(self.level(Line::Data)),
            );
            if clocks == 7 {
                self.transfer(self.host.shift.1);
            }
        }
    }

    /// Without WAIT#, cycles must be over five core clocks apart, and the core runs from the crystal
    /// while it saves power (LT758x datasheet, 5.1). Only a model that is told the time can check it.
    fn check_cycle_time(&mut self) {
        let last = std::mem::replace(&mut self.host.last_strobe, self.engines.now());
        let shortest = match self.crystal_khz {
            Some(khz) if self.is_asleep() => Duration::from_millis(5) / khz.max(1),
            _ => self.core_clocks(5).max(Duration::from_nanos(50)),
        };
        if let (Some(last), Some(now)) = (last, self.engines.now())
            && now.saturating_sub(last) <= shortest
        {
            self.faults.record(format_args!(
                "two cycles of the parallel bus came within {shortest:?}"
            ));
        }
    }

    fn parallel_write(&mut self) {
        let Some(word) = self.host.driven_by_host else {
            return self
                .faults
                .record("a write strobe while nothing drives the data lines");
        };
        let cycle = if self.level(Line::Address) {
            WRITE
        } else {
            CHOOSE
        };
        let pixels = cycle == WRITE
            && self.state.selected == 0x04
            && self.regs[0x03] & 0x07 == 0
            && self.is_wide();
        // 02h can mask the high byte of every word, or of the second word of each 24-bit pixel.
        let masked = match self.regs[0x02] >> 6 {
            2 => true,
            3 => self.state.port.partial_len() == 2,
            _ => false,
        };
        self.write_cycles(
            cycle,
            &word.to_le_bytes()[..1 + usize::from(pixels && !masked)],
        );
    }

    fn parallel_read(&mut self) {
        if self.host.driven_by_host.is_some() {
            self.faults
                .record("a read strobe while the host drives the data lines");
        }
        let cycle = if self.level(Line::Address) {
            READ
        } else {
            STATUS
        };
        let pixels = cycle == READ
            && self.state.selected == 0x04
            && self.state.port.reading
            && self.is_wide();
        let low = self.read_cycle(cycle);
        let high = if pixels { self.read_cycle(cycle) } else { 0 };
        self.host.driven_by_chip = Some(u16::from_le_bytes([low, high]));
    }
}

impl SpiTarget for Controller {
    fn select(&mut self) {
        if self.host.wiring != Wiring::Spi {
            self.faults
                .record("SPI traffic on a chip that is wired for another bus");
        }
        self.host.cycle = None;
    }

    fn transfer(&mut self, byte: u8) -> u8 {
        match self.host.cycle {
            Some(cycle @ (STATUS | READ)) => {
                self.host.reads += 1;
                return self.read_cycle(cycle);
            }
            Some(cycle) => {
                self.write_cycles(cycle, &[byte]);
                // A data cycle may follow an address within one chip select.
                self.host.cycle = (cycle == WRITE).then_some(cycle);
            }
            None => {
                self.count(byte & 0xC0, 1);
                (self.host.cycle, self.host.reads) = (Some(byte & 0xC0), 0);
            }
        }
        self.deaf().unwrap_or(0xFF)
    }

    fn deselect(&mut self) {
        self.host.cycle = None;
    }

    fn send(&mut self, mut bytes: &[u8]) {
        while let ([byte, rest @ ..], false) = (bytes, self.host.cycle == Some(WRITE)) {
            self.transfer(*byte);
            bytes = rest;
        }
        if !bytes.is_empty() {
            self.write_cycles(WRITE, bytes);
        }
    }
}
