//! Register 04h: pixels, text, cursor shapes and the palette.

use std::ops::Range;

use super::Controller;
use crate::Wiring;

#[derive(Default)]
pub(super) struct MemoryPort {
    /// The bytes of an unfinished pixel or character code.
    pub(super) partial: Vec<u8>,
    /// The next byte of a cursor shape or of the palette.
    pub(super) index: usize,
    /// The dummy read has been made.
    pub(super) reading: bool,
    /// The status reads for which the write FIFO will still hold something.
    pub(super) undrained: u32,
    /// The bytes written or read since the status last showed that the FIFO was ready.
    pub(super) unchecked: usize,
    pub(super) palette: Vec<u8>,
}

impl MemoryPort {
    pub(super) fn partial_len(&self) -> usize {
        self.partial.len()
    }

    pub(super) fn leave(&mut self) {
        if std::mem::take(&mut self.reading) {
            self.partial.clear();
            self.unchecked = 0;
        }
    }

    pub(super) fn rewind(&mut self) {
        self.partial.clear();
        self.index = 0;
    }
}

impl Controller {
    pub(super) fn write_memory_port(&mut self, bytes: &[u8]) {
        self.count_unchecked(bytes.len(), self.write_allowance(), "written");
        if self.state.bte_input.is_some() {
            return self.run("a block transfer", |chip| chip.feed_bte(bytes));
        }
        if self.regs.is_text_mode() {
            return self.run("text", |chip| {
                bytes.iter().for_each(|&byte| chip.write_text(byte))
            });
        }
        let busy = self.is_busy();
        let port = &mut self.state.port;
        match self.regs[0x03] & 3 {
            0 if !self.state.ram_ready => {
                self.faults.record("pixels before the display RAM is ready")
            }
            0 if busy => self.faults.record("pixels while an engine is busy"),
            0 => {
                port.undrained = self.busy_polls;
                self.write_pixels(bytes);
            }
            2 => {
                let shape = &mut self.state.scan.cursors[usize::from(self.regs[0x3C] >> 2 & 3)];
                store(shape.as_flattened_mut(), &mut port.index, bytes);
                self.revision += 1;
            }
            3 => {
                port.palette.resize(128, 0);
                store(&mut port.palette, &mut port.index, bytes);
            }
            // The gamma tables act after the picture that the model gives.
            _ => {}
        }
    }

    pub(super) fn read_memory_port(&mut self) -> u8 {
        if !std::mem::replace(&mut self.state.port.reading, true) {
            self.state.port.partial.clear();
            return 0xA5;
        }
        self.count_unchecked(1, self.read_allowance(), "read");
        if !self.state.ram_ready {
            self.faults.record("a read before the display RAM is ready");
        }
        let mut byte = [0];
        if self.regs.is_linear() {
            let address = self.advance_linear(1);
            self.ram.read(address, &mut byte);
            return byte[0];
        }
        let (canvas, (x, y)) = (self.regs.canvas(), self.regs.pair(0x5F));
        self.ram.read(
            canvas.address_of(x, y) + self.state.port.partial.len(),
            &mut byte,
        );
        self.state.port.partial.push(byte[0]);
        if self.state.port.partial.len() >= canvas.format.bytes() {
            self.state.port.partial.clear();
            self.advance(self.regs[0x02] >> 4 & 3);
        }
        byte[0]
    }

    /// What the FIFOs hold: 64 bytes, or 16 pixels of three bytes (LT7680 datasheet, 13.1).
    fn fifo_bytes(&self) -> usize {
        if self.regs.canvas().format.bytes() == 3 {
            48
        } else {
            64
        }
    }

    /// How many bytes may be written after one look at the status.
    fn write_allowance(&self) -> usize {
        if self.regs.is_text_mode() {
            // One character, which in a user's font has two bytes.
            1 + usize::from(self.regs.bit(0xCC, 7))
        } else if self.host.wiring == Wiring::Spi && !self.part.is_758x() {
            // The vendor's own code sends bursts of any length here.
            usize::MAX
        } else {
            self.fifo_bytes()
        }
    }

    /// How many bytes may be read after one look at the status. A parallel bus can outrun the RAM.
    fn read_allowance(&self) -> usize {
        match self.host.wiring {
            Wiring::Spi | Wiring::I2c(_) => self.fifo_bytes(),
            _ => 1 + usize::from(self.is_wide()),
        }
    }

    fn count_unchecked(&mut self, bytes: usize, allowance: usize, done: &str) {
        self.state.port.unchecked += bytes;
        if self.state.port.unchecked > allowance {
            self.state.port.unchecked = 0;
            self.faults.record(format_args!(
                "more than {allowance} bytes were {done} at the memory port without a look at its FIFO"
            ));
        }
    }

    fn write_pixels(&mut self, mut bytes: &[u8]) {
        if self.regs.is_linear() {
            let address = self.advance_linear(bytes.len());
            return self.ram.write(address, bytes);
        }
        let (canvas, window, direction) = (
            self.regs.canvas(),
            self.regs.window(),
            self.regs[0x02] >> 1 & 3,
        );
        let size = canvas.format.bytes();
        while let [first, rest @ ..] = bytes {
            let (x, y) = self.regs.pair(0x5F);
            let run = (bytes.len() / size).min(window.columns.end.saturating_sub(x));
            if direction == 0 && run > 0 && self.state.port.partial.is_empty() {
                self.ram
                    .write(canvas.address_of(x, y), &bytes[..run * size]);
                self.regs.set_pair(0x5F, (x + run - 1, y));
                bytes = &bytes[run * size..];
            } else {
                self.state.port.partial.push(*first);
                bytes = rest;
                if self.state.port.partial.len() < size {
                    continue;
                }
                self.ram
                    .write(canvas.address_of(x, y), &self.state.port.partial);
                self.state.port.partial.clear();
            }
            self.advance(direction);
        }
    }

    /// Moves the position on by `bytes`, and gives the one before.
    fn advance_linear(&mut self, bytes: usize) -> usize {
        let address = self.regs.value(0x5F, 4);
        self.regs.set_value(0x5F, 4, address + bytes);
        address
    }

    /// Moves the position on by a pixel, wrapping within the active window.
    fn advance(&mut self, direction: u8) {
        let (window, (mut x, mut y)) = (self.regs.window(), self.regs.pair(0x5F));
        let backwards = direction & 1 != 0;
        if direction < 2 {
            if step(&mut x, &window.columns, backwards) {
                step(&mut y, &window.rows, false);
            }
        } else if step(&mut y, &window.rows, backwards) {
            step(&mut x, &window.columns, false);
        }
        self.regs.set_pair(0x5F, (x, y));
    }
}

/// Says whether it wrapped.
fn step(position: &mut usize, range: &Range<usize>, backwards: bool) -> bool {
    let wraps = if backwards {
        *position <= range.start
    } else {
        *position + 1 >= range.end
    };
    *position = match (wraps, backwards) {
        (true, true) => range.end.saturating_sub(1),
        (true, false) => range.start,
        (false, true) => *position - 1,
        (false, false) => *position + 1,
    };
    wraps
}

fn store(table: &mut [u8], index: &mut usize, bytes: &[u8]) {
    for &byte in bytes {
        table[*index % table.len()] = byte;
        *index += 1;
    }
}
