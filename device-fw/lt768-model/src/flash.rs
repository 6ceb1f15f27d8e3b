//! A serial NOR flash of the W25Q kind.

use std::fmt;
use std::ops::Range;
use std::time::Duration;

use crate::timeline::Timeline;
use crate::{Faults, SpiTarget};

const SECTOR: usize = 4096;
const PAGE: usize = 256;
const MANUFACTURER: u8 = 0xEF;

// The typical times of a W25Q128. The longest are up to thirteen times these.
const PROGRAM_TIME: Duration = Duration::from_micros(700);
const ERASE_4_KIB_TIME: Duration = Duration::from_millis(45);
const ERASE_32_KIB_TIME: Duration = Duration::from_millis(120);
const ERASE_64_KIB_TIME: Duration = Duration::from_millis(150);
const ERASE_16_MIB_TIME: Duration = Duration::from_secs(40);

/// A NOR flash with 4 KiB sectors and 256-byte pages.
///
/// It is a fault to write without the write-enable command, to program a bit that is not erased,
/// to program across the end of a page, and to send anything but a status read while it is busy.
#[derive(Clone)]
pub struct NorFlash {
    /// `None` is an erased sector.
    sectors: Vec<Option<Box<[u8; SECTOR]>>>,
    /// The bytes of this chip-select period, as far as they matter.
    received: Vec<u8>,
    clocked: usize,
    state: Volatile,
    busy_polls: u32,
    timeline: Timeline,
    failing: bool,
    powered: bool,
    writes: u64,
    cut_at: Option<u64>,
    changes: Vec<Range<u32>>,
    bus_bytes: u64,
    pub(crate) faults: Faults,
}

/// What a loss of power clears.
#[derive(Clone, Default)]
struct Volatile {
    write_enabled: bool,
    four_byte_addresses: bool,
    busy: u32,
    /// The last period was a status read that found the chip busy.
    polling: bool,
    repeated_poll: bool,
}

impl NorFlash {
    /// An erased flash of `size` bytes, rounded up to a power of two from 64 KiB to 256 MiB.
    pub fn new(size: usize) -> Self {
        Self {
            sectors: vec![None; size.clamp(1 << 16, 1 << 28).next_power_of_two() / SECTOR],
            received: Vec::new(),
            clocked: 0,
            state: Volatile::default(),
            busy_polls: 0,
            timeline: Timeline::default(),
            failing: false,
            powered: true,
            writes: 0,
            cut_at: None,
            changes: Vec::new(),
            bus_bytes: 0,
            faults: Faults::default(),
        }
    }

    /// A flash of 16 MiB, or more if need be, that starts with `image`.
    pub fn with_image(image: &[u8]) -> Self {
        let mut flash = Self::new(image.len().max(16 << 20));
        flash.poke(0, image);
        flash
    }

    /// The size in bytes.
    pub fn size(&self) -> usize {
        self.sectors.len() * SECTOR
    }

    /// Reads without the bus. Addresses wrap round, as they do on it.
    pub fn peek(&self, address: u32, mut out: &mut [u8]) {
        let mut address = address as usize;
        while !out.is_empty() {
            let (sector, offset) = self.locate(address);
            let (part, rest) = out.split_at_mut(out.len().min(SECTOR - offset));
            match &self.sectors[sector] {
                Some(bytes) => part.copy_from_slice(&bytes[offset..][..part.len()]),
                None => part.fill(0xFF),
            }
            address += part.len();
            out = rest;
        }
    }

    /// Overwrites without the bus, as a programmer would.
    pub fn poke(&mut self, address: u32, mut bytes: &[u8]) {
        let mut address = address as usize;
        while !bytes.is_empty() {
            let (sector, offset) = self.locate(address);
            let (part, rest) = bytes.split_at(bytes.len().min(SECTOR - offset));
            self.sectors[sector].get_or_insert_with(|| Box::new([0xFF; SECTOR]))[offset..]
                [..part.len()]
                .copy_from_slice(part);
            address += part.len();
            bytes = rest;
        }
    }

    /// The same, and it counts among the [changes](Self::take_changes).
    pub fn overwrite(&mut self, address: u32, bytes: &[u8]) {
        self.poke(address, bytes);
        let (size, start) = (self.size() as u32, address % self.size() as u32);
        let end = start + bytes.len() as u32;
        self.changes
            .push(if end <= size { start..end } else { 0..size });
    }

    /// The contents, up to the end of the last sector that is not erased.
    pub fn contents(&self) -> Vec<u8> {
        let mut bytes = vec![
            0;
            self.sectors
                .iter()
                .rposition(Option::is_some)
                .map_or(0, |last| (last + 1) * SECTOR)
        ];
        self.peek(0, &mut bytes);
        bytes
    }

    /// The ranges that were erased or programmed since the last call, for keeping a file up to date.
    pub fn take_changes(&mut self) -> Vec<Range<u32>> {
        std::mem::take(&mut self.changes)
    }

    /// How many erases and page programs there have been.
    pub fn writes(&self) -> u64 {
        self.writes
    }

    /// Makes each erase and program last for this many status reads.
    pub fn set_busy_polls(&mut self, polls: u32) {
        self.busy_polls = polls;
    }

    /// Tells the chip the time, counted from any moment. A controller tells the flash behind it.
    ///
    /// From the first call on, a page program stays busy for 0.7 ms, and an erase of 4, 32 or 64 KiB for
    /// 45, 120 or 150 ms. So keep calling it.
    pub fn set_time(&mut self, now: Duration) {
        self.timeline.set_now(now);
    }

    /// When the erase or program under way will end. It is always `None` without [`set_time`](Self::set_time).
    pub fn busy_until(&self) -> Option<Duration> {
        self.timeline.busy_until()
    }

    /// How long all erases and programs so far would have taken. It needs no clock.
    pub fn work_time(&self) -> Duration {
        self.timeline.total()
    }

    /// Makes erases and programs change nothing, as on a worn or protected chip.
    pub fn set_failing(&mut self, failing: bool) {
        self.failing = failing;
    }

    /// Lets `writes` more erases or programs finish, and cuts the power half-way through the next.
    ///
    /// The chip then ignores the bus, which reads FFh, until [`power_on`](Self::power_on).
    pub fn cut_power_after(&mut self, writes: u64) {
        self.cut_at = Some(self.writes + writes);
    }

    /// False once the power has been cut.
    pub fn is_powered(&self) -> bool {
        self.powered
    }

    /// Starts afresh with the same contents, and calls off a cut that has not come.
    pub fn power_on(&mut self) {
        (self.powered, self.cut_at, self.state) = (true, None, Volatile::default());
        self.timeline.abandon();
    }

    /// Bytes on the flash's own bus, with a run of busy polls counted once.
    pub fn bus_bytes(&self) -> u64 {
        self.bus_bytes
    }

    /// The faults so far. A controller takes over those of the flash behind it.
    pub fn faults(&self) -> &Faults {
        &self.faults
    }

    /// Checks a read that the controller's DMA makes by itself, and says whether the chip answers.
    pub(crate) fn accept_dma(&mut self, four_byte_address: bool) -> bool {
        if self.powered && self.is_busy() {
            self.faults.record("DMA from the flash while it is busy");
        }
        if self.powered && four_byte_address != self.state.four_byte_addresses {
            self.faults
                .record("the DMA and the flash disagree on the length of an address");
        }
        self.powered
    }

    fn is_busy(&self) -> bool {
        self.state.busy > 0 || self.busy_until().is_some()
    }

    fn locate(&self, address: usize) -> (usize, usize) {
        (address / SECTOR % self.sectors.len(), address % SECTOR)
    }

    fn header_len(&self) -> usize {
        if self.state.four_byte_addresses { 5 } else { 4 }
    }

    fn address(&self) -> u32 {
        let bytes = self.received.iter().take(self.header_len()).skip(1);
        bytes.fold(0, |address, &byte| address << 8 | u32::from(byte)) % self.size() as u32
    }

    fn reply(&mut self, command: u8, position: usize) -> u8 {
        let capacity = self.size().ilog2() as u8;
        let data_from = self.header_len() + usize::from(command == 0x0B);
        match (command, position) {
            (0x05, _) => {
                self.state.polling = self.is_busy();
                self.state.busy = self.state.busy.saturating_sub(1);
                u8::from(self.state.write_enabled || self.state.polling) << 1
                    | u8::from(self.state.polling)
            }
            _ if self.is_busy() => 0xFF,
            (0x35, _) => 0,
            (0x15, _) => u8::from(self.state.four_byte_addresses),
            (0x9F, 1..=3) => [MANUFACTURER, 0x40, capacity][position - 1],
            (0x90, 4..) => [MANUFACTURER, capacity - 1][position % 2],
            (0xAB, 4..) => capacity - 1,
            (0x03 | 0x0B, _) if position >= data_from => {
                let mut byte = [0];
                self.peek(
                    self.address().wrapping_add((position - data_from) as u32),
                    &mut byte,
                );
                byte[0]
            }
            _ => 0xFF,
        }
    }

    /// Says how many of `len` bytes an erase or program gets to change.
    fn begin_write(&mut self, start: u32, len: usize, time: Duration) -> usize {
        if !std::mem::take(&mut self.state.write_enabled) {
            self.faults.record(format_args!(
                "flash write at {start:#X} without write enable"
            ));
            return 0;
        }
        self.powered = self.cut_at != Some(self.writes);
        self.writes += 1;
        self.state.busy = self.busy_polls;
        self.timeline.add(time);
        if self.failing {
            return 0;
        }
        let end = start + len as u32;
        // Joining neighbours keeps the list short for an owner that never asks for it.
        match self
            .changes
            .iter_mut()
            .rev()
            .take(4)
            .find(|range| range.start <= end && start <= range.end)
        {
            Some(range) => *range = range.start.min(start)..range.end.max(end),
            None => self.changes.push(start..end),
        }
        if self.powered { len } else { len / 2 }
    }

    fn erase(&mut self, len: usize, time: Duration) {
        let start = self.address() & !(len as u32 - 1);
        let done = self.begin_write(start, len, time);
        self.sectors[start as usize / SECTOR..][..done / SECTOR].fill(None);
        self.poke(start, &[0xFF; SECTOR][..done % SECTOR]);
    }

    fn program(&mut self) {
        let (start, mut data) = (self.address(), self.received[self.header_len()..].to_vec());
        let room = PAGE - start as usize % PAGE;
        if data.len() > room {
            self.faults.record(format_args!(
                "flash program at {start:#X} runs past the end of its page"
            ));
            data.truncate(room);
        }
        let mut cells = vec![0; self.begin_write(start, data.len(), PROGRAM_TIME)];
        self.peek(start, &mut cells);
        // FFh asks for no change, so it may pad over anything.
        if cells
            .iter()
            .zip(&data)
            .any(|(&cell, &byte)| byte != 0xFF && cell & byte != byte)
        {
            self.faults.record(format_args!(
                "flash program at {start:#X} over bytes that were not erased"
            ));
        }
        cells
            .iter_mut()
            .zip(data)
            .for_each(|(cell, byte)| *cell &= byte);
        self.poke(start, &cells);
    }
}

impl SpiTarget for NorFlash {
    fn select(&mut self) {
        self.received.clear();
        self.clocked = 0;
    }

    fn transfer(&mut self, byte: u8) -> u8 {
        if self.clocked == 0 {
            self.state.repeated_poll = std::mem::take(&mut self.state.polling) && byte == 0x05;
        }
        self.bus_bytes += u64::from(!self.state.repeated_poll && !self.state.polling);
        if self.received.len() <= self.header_len() + PAGE {
            self.received.push(byte);
        }
        self.clocked += 1;
        if self.powered && self.clocked > 1 {
            self.reply(self.received[0], self.clocked - 1)
        } else {
            0xFF
        }
    }

    fn deselect(&mut self) {
        let (true, Some(&command)) = (self.powered, self.received.first()) else {
            return;
        };
        let whole_header = self.clocked == self.header_len();
        match command {
            0x05 => {}
            _ if self.is_busy() => self.faults.record(format_args!(
                "flash command {command:02X}h while it is busy"
            )),
            0x06 | 0x04 => self.state.write_enabled = command == 0x06,
            0xB7 | 0xE9 => {
                self.state.four_byte_addresses = command == 0xB7 && self.size() > 16 << 20
            }
            0x99 => self.state = Volatile::default(),
            0x02 if self.clocked > self.header_len() => self.program(),
            0x20 if whole_header => self.erase(SECTOR, ERASE_4_KIB_TIME),
            0x52 if whole_header => self.erase(8 * SECTOR, ERASE_32_KIB_TIME),
            0xD8 if whole_header => self.erase(16 * SECTOR, ERASE_64_KIB_TIME),
            0xC7 | 0x60 if self.clocked == 1 => {
                let time = ERASE_16_MIB_TIME.mul_f64(self.size() as f64 / f64::from(16 << 20));
                self.erase(self.size(), time);
            }
            0x02 | 0x20 | 0x52 | 0xD8 | 0xC7 | 0x60 => {
                self.faults.record(format_args!(
                    "flash command {command:02X}h with the wrong number of bytes"
                ));
            }
            // Hosts probe with the commands of other kinds of flash, which a real one ignores too.
            _ => {}
        }
        self.received.clear();
    }
}

impl fmt::Debug for NorFlash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("NorFlash")
            .field("size", &self.size())
            .field("faults", &self.faults)
            .finish_non_exhaustive()
    }
}
