//! The chip: its state, and what a read or a write of each register does.

mod bte;
mod draw;
mod flash_port;
mod host;
mod limits;
mod memory_port;
mod pins;
mod power_on;
mod scan;
mod text;
mod time;

use std::fmt;
use std::time::Duration;

pub use host::{Line, Stuck};
pub use pins::PwmOutput;

use crate::ram::Ram;
use crate::registers::Registers;
use crate::timeline::Timeline;
use crate::{Faults, NorFlash, Part, Wiring};

/// A graphics controller with its display RAM, and perhaps a flash on its chip select 1.
pub struct Controller {
    part: Part,
    crystal_khz: Option<u32>,
    ram: Ram,
    flash: Option<NorFlash>,
    regs: Registers,
    state: State,
    host: host::Host,
    /// The levels that the board puts on GPIO ports A, C and D.
    gpio_inputs: [u8; 3],
    busy_polls: u32,
    engines: Timeline,
    drawn_at: Duration,
    power_on_display: bool,
    /// The flash port's FIFO gives only one byte to a chip select.
    single_reads: bool,
    revision: u64,
    faults: Faults,
}

/// All but the registers that the reset pin clears.
#[derive(Default)]
struct State {
    selected: u8,
    ram_ready: bool,
    /// Known once the PLLs have been set, if the crystal is.
    clocks: Option<limits::Clocks>,
    /// The PLLs were set, and the host has not yet looked whether they are steady.
    plls_unchecked: bool,
    /// The status reads for which an engine will still be busy.
    busy: u32,
    /// The last read found something not yet ready.
    was_waiting: bool,
    scan: scan::Scan,
    port: memory_port::MemoryPort,
    spi: flash_port::SpiMaster,
    /// What a block transfer has had from the host, while it waits for more.
    bte_input: Option<Vec<u8>>,
}

impl Controller {
    /// A chip just after power-on, on SPI, with no flash. Its RAM holds zeros.
    pub fn new(part: Part) -> Self {
        Self {
            part,
            crystal_khz: None,
            ram: Ram::new(part.ram_bytes()),
            flash: None,
            regs: Registers::default(),
            state: State::default(),
            host: host::Host::default(),
            gpio_inputs: [0xFF; 3],
            busy_polls: 0,
            engines: Timeline::default(),
            drawn_at: Duration::ZERO,
            power_on_display: false,
            single_reads: false,
            revision: 0,
            faults: Faults::default(),
        }
    }

    /// Names the crystal, so that the PLLs are checked against their limits and not only each other.
    pub fn with_crystal(mut self, khz: u32) -> Self {
        self.crystal_khz = Some(khz);
        self
    }

    /// Puts a flash on chip select 1.
    pub fn with_flash(mut self, flash: NorFlash) -> Self {
        self.flash = Some(flash);
        self
    }

    /// Chooses the host bus. One that the part lacks is a fault.
    pub fn with_wiring(mut self, wiring: Wiring) -> Self {
        if !self.part.has(wiring) {
            self.faults
                .record(format_args!("the {:?} has no {wiring:?} bus", self.part));
        }
        self.host.wiring = wiring;
        self
    }

    /// The flash, if there is one.
    pub fn flash(&self) -> Option<&NorFlash> {
        self.flash.as_ref()
    }

    /// The flash, to change.
    pub fn flash_mut(&mut self) -> Option<&mut NorFlash> {
        self.flash.as_mut()
    }

    /// A pulse on the reset pin. The RAM keeps its contents.
    pub fn reset(&mut self) {
        self.regs = Registers::default();
        self.state = State::default();
        self.engines.abandon();
        self.revision += 1;
        if self.power_on_display {
            self.run_power_on_program();
        }
    }

    /// Makes the flash port's FIFO give one byte to each chip select, and repeat it in a burst.
    ///
    /// The datasheets promise bursts only for the display RAM, so a real chip may be like this.
    pub fn set_single_reads(&mut self, single: bool) {
        self.single_reads = single;
    }

    /// Makes every operation last for this many polls, during which a register write is a fault.
    ///
    /// It catches a missing wait. The flash port's FIFO is slowed likewise.
    pub fn set_busy_polls(&mut self, polls: u32) {
        self.busy_polls = polls;
        self.state.busy = self.state.busy.min(polls);
        self.state.spi.busy = self.state.spi.busy.min(polls);
    }

    /// The faults so far, with those of the flash.
    pub fn faults(&self) -> &Faults {
        &self.faults
    }

    /// A number that changes whenever the [`picture`](Self::picture) may have.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The value last written to a register, without a bus cycle.
    pub fn register(&self, register: u8) -> u8 {
        self.regs[register]
    }

    /// A part of the display RAM, if it lies within it.
    pub fn ram(&self, address: u32, len: usize) -> Option<&[u8]> {
        self.ram.peek(address as usize, len)
    }

    /// Fills the RAM with a pattern, as after a real power-on, to show what the host forgot to clear.
    pub fn scramble_ram(&mut self) {
        self.ram
            .span(0, self.part.ram_bytes())
            .as_chunks_mut()
            .0
            .fill([0xDE, 0xAD, 0xBE, 0xEF]);
        self.settle();
    }

    fn is_asleep(&self) -> bool {
        self.regs.bit(0xDF, 7)
    }

    fn choose(&mut self, register: u8) {
        if register != 0x04 && self.state.port.undrained > 0 {
            self.faults
                .record("the memory port was left before its FIFO was empty");
            self.state.port.undrained = 0;
        }
        if register != self.state.selected {
            self.state.port.leave();
        }
        self.state.selected = register;
    }

    fn status(&mut self) -> u8 {
        let draining = count_down(&mut self.state.port.undrained);
        let busy = self.poll_busy();
        // The worst that a chip might do: a FIFO that is not empty is full, and holds one character.
        let full = draining || (busy && self.regs.is_text_mode());
        self.state.was_waiting |= draining;
        if !full {
            self.state.port.unchecked = 0;
        }
        let fifos =
            u8::from(full) << 7 | u8::from(!full) << 6 | u8::from(!self.state.port.reading) << 4;
        fifos
            | u8::from(busy) << 3
            | u8::from(self.state.ram_ready) << 2
            | u8::from(self.is_asleep()) << 1
            | u8::from(self.interrupt())
    }

    fn poll_busy(&mut self) -> bool {
        self.state.was_waiting = count_down(&mut self.state.busy) || self.busy_until().is_some();
        self.state.was_waiting || self.state.bte_input.is_some()
    }

    fn read(&mut self) -> u8 {
        let register = self.state.selected;
        self.state.was_waiting = false;
        let value = match register {
            0x00 => {
                self.state.plls_unchecked = false;
                self.regs[register]
            }
            // No source says that the LT758x has this "PLLs are steady" bit.
            0x01 if self.part.is_758x() => self.regs[register] & 0x7F,
            0x04 => self.read_memory_port(),
            0x67 | 0x76 => self.regs[register] & 0x7F | u8::from(self.poll_busy()) << 7,
            0x90 => self.regs[register] & 0x01 | u8::from(self.poll_busy()) << 4,
            0xB6 => u8::from(self.poll_busy()),
            0xB8 => self.receive_from_flash(),
            0xBA => self.flash_port_status(),
            0xF1 | 0xF4 | 0xF6 => self.gpio_levels(register),
            _ => self.regs[register],
        };
        self.settle();
        value
    }

    fn write(&mut self, bytes: &[u8]) {
        let (register, revision) = (self.state.selected, self.revision);
        if self.is_asleep() && register != 0xDF {
            self.faults.record(format_args!(
                "write to {register:02X}h in a power-saving mode"
            ));
        } else if register == 0x04 {
            self.write_memory_port(bytes);
        } else {
            bytes
                .iter()
                .for_each(|&value| self.write_register(register, value));
        }
        self.settle();
        if self.revision != revision {
            self.drawn_at = self.busy_until().or(self.engines.now()).unwrap_or_default();
        }
    }

    fn write_register(&mut self, register: u8, value: u8) {
        if register == 0x00 && value & 0x01 != 0 {
            (self.state.busy, self.state.bte_input) = (0, None);
            self.engines.abandon();
        }
        // The scan, the cursor, the timers and the interrupts are no part of an engine.
        let independent = matches!(register, 0x0B..=0x0D | 0x10..=0x45 | 0x84..=0x8F | 0xF0..);
        if !independent && (self.is_busy() || self.state.bte_input.take().is_some()) {
            self.faults.record(format_args!(
                "write to {register:02X}h while an engine is busy"
            ));
        }
        if !self.has_register(register, value) {
            return self.faults.record(format_args!(
                "the {:?} lacks what {value:02X}h in {register:02X}h asks for",
                self.part
            ));
        }
        let old = std::mem::replace(&mut self.regs[register], value);
        match register {
            0x00 if value & 0x80 != 0 => self.check_clocks(),
            0x01 => self.regs[register] |= 0x80,
            0x03 | 0x5E..=0x62 => self.state.port.rewind(),
            0x0C => self.regs[register] = old & !value,
            0x10..=0x45 => self.write_scan_register(register, old),
            0x67 | 0x76 if value & 0x80 != 0 => self.run("drawing", |chip| chip.draw(register)),
            0x86 => self.start_timers(),
            0x90 if value & 0x10 != 0 => self.run("a block transfer", Self::start_bte),
            0xB6 if value & 0x01 != 0 => self.run("DMA", Self::dma),
            0xB8 => self.send_to_flash(value),
            0xB9 => self.select_flash(old),
            0xDF => self.change_power_mode(old),
            // Meanwhile these addresses hold the RAM's timing, which the model has no use for.
            0xE0..=0xE3 if self.regs.bit(0xE4, 2) => self.regs[register] = old,
            0xE4 if value & 0x01 != 0 => self.start_ram(),
            _ => {}
        }
    }

    /// Carries out an operation at once, and then seems busy with it.
    fn run(&mut self, what: &str, operation: impl FnOnce(&mut Self)) {
        if !self.state.ram_ready {
            return self
                .faults
                .record(format_args!("{what} before the display RAM is ready"));
        }
        operation(self);
        if self.state.bte_input.is_none() {
            self.state.busy = self.busy_polls;
            self.regs[0x0C] |= 0x04;
        }
    }

    /// Draws the consequences of what a cycle did to the RAM and the flash.
    fn settle(&mut self) {
        if let Some(address) = self.ram.overrun.take() {
            self.faults.record(format_args!(
                "access at {address:#X} runs past the end of the display RAM"
            ));
        }
        if self
            .ram
            .written
            .take()
            .is_some_and(|written| self.shows(&written))
        {
            self.revision += 1;
        }
        if let Some(flash) = self.flash.as_mut().filter(|flash| !flash.faults.is_empty()) {
            self.faults.absorb(std::mem::take(&mut flash.faults));
        }
    }
}

/// Takes one off `polls`, and says whether there was one to take.
fn count_down(polls: &mut u32) -> bool {
    std::mem::replace(polls, polls.saturating_sub(1)) > 0
}

impl fmt::Debug for Controller {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Controller")
            .field("part", &self.part)
            .field("faults", &self.faults)
            .finish_non_exhaustive()
    }
}
