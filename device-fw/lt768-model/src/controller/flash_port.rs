//! The SPI master and the DMA: registers B6h to CBh.

use std::collections::VecDeque;

use super::{Controller, count_down};
use crate::{NorFlash, SpiTarget};

const FIFO_DEPTH: usize = 16;

#[derive(Default)]
pub(super) struct SpiMaster {
    replies: VecDeque<u8>,
    last_reply: u8,
    overflowed: bool,
    /// The polls for which the transmit FIFO will still hold `unsent` bytes.
    pub(super) busy: u32,
    unsent: usize,
}

impl Controller {
    pub(super) fn select_flash(&mut self, old: u8) {
        let (was, is) = (old & 0x30 == 0x30, self.regs[0xB9] & 0x30 == 0x30);
        if !self.regs.bit(0xB9, 4) && std::mem::take(&mut self.state.spi).busy > 0 {
            self.faults
                .record("the flash was released before its last byte was sent");
        }
        match &mut self.flash {
            Some(flash) if is && !was => flash.select(),
            Some(flash) if was && !is => flash.deselect(),
            _ => {}
        }
    }

    pub(super) fn send_to_flash(&mut self, byte: u8) {
        if !self.regs.bit(0x01, 1) || !self.regs.bit(0xB9, 4) {
            return self
                .faults
                .record("a byte for the SPI master while it is off or selects no chip");
        }
        let reply = self
            .flash_on(self.regs.bit(0xB9, 5))
            .map_or(0xFF, |flash| flash.transfer(byte));
        let spi = &mut self.state.spi;
        spi.unsent = if spi.busy > 0 { spi.unsent + 1 } else { 1 };
        spi.busy = self.busy_polls;
        if spi.unsent > FIFO_DEPTH {
            self.faults
                .record("the SPI master's transmit FIFO overflowed");
        }
        if spi.replies.len() < FIFO_DEPTH {
            spi.replies.push_back(reply)
        } else {
            spi.overflowed = true
        }
    }

    pub(super) fn receive_from_flash(&mut self) -> u8 {
        if self.single_reads && self.host.is_bursting() {
            return self.state.spi.last_reply;
        }
        let reply = self
            .state
            .spi
            .replies
            .pop_front()
            .filter(|_| self.state.spi.busy == 0);
        self.state.spi.last_reply = reply.unwrap_or_else(|| {
            self.faults
                .record("a read from the SPI master before a reply was there");
            0xFF
        });
        self.state.spi.last_reply
    }

    pub(super) fn flash_port_status(&mut self) -> u8 {
        let spi = &mut self.state.spi;
        self.state.was_waiting = count_down(&mut spi.busy);
        if self.state.was_waiting {
            return 0x20;
        }
        let (empty, full) = (spi.replies.is_empty(), spi.replies.len() == FIFO_DEPTH);
        0x84 | u8::from(empty) << 5 | u8::from(full) << 4 | u8::from(spi.overflowed) << 3
    }

    pub(super) fn dma(&mut self) {
        if !self.regs.bit(0x01, 1)
            || !(self.regs.bit(0xB7, 6) || self.part.is_758x())
            || self.regs.is_text_mode()
            || self.regs.bit(0xB9, 4)
        {
            return self
                .faults
                .record("DMA needs the flash port on and free, DMA mode and graphics mode");
        }
        self.work(self.dma_clocks());
        let four_bytes = self.regs.bit(0xB7, 5);
        let answers = self
            .flash_on(self.regs.bit(0xB7, 7))
            .is_some_and(|flash| flash.accept_dma(four_bytes));
        let start = self.regs.value(0xBC, 4) & if four_bytes { !0 } else { 0xFF_FFFF };
        let mut copy = |from: usize, to, len| match (&self.flash, self.ram.span(to, len)) {
            (Some(flash), span) if answers => flash.peek(from as u32, span),
            (_, span) => span.fill(0xFF),
        };
        if self.regs.is_linear() {
            return copy(
                start,
                self.regs.value(0xC0, 4) & !3,
                self.regs.value(0xC6, 4),
            );
        }
        let target = self.regs.canvas().offset(self.regs.pair(0xC0));
        let bytes = target.format.bytes();
        let (width, stride) = (self.regs.value(0xC6, 2), self.regs.value(0xCA, 2) & 0x1FFF);
        for y in (0..self.regs.value(0xC8, 2)).take_while(|_| width > 0) {
            copy(
                start + y * stride * bytes,
                target.address_of(0, y),
                width * bytes,
            );
        }
    }

    /// The core clocks that the DMA in the registers takes.
    fn dma_clocks(&self) -> usize {
        // The command, the address and the dummy byte, which all go on one line.
        const HEADER_BITS: usize = 40;
        let (width, stride) = (self.regs.value(0xC6, 2), self.regs.value(0xCA, 2));
        let (rows, row) = (
            self.regs.value(0xC8, 2),
            width * self.regs.canvas().format.bytes(),
        );
        // Rows that do not follow each other in the flash each need a read command of their own.
        let (reads, bytes) = match self.regs.is_linear() {
            true => (1, self.regs.value(0xC6, 4)),
            false if width == stride => (1, rows * row),
            false => (rows, rows * row),
        };
        let lines = if self.regs.bit(0xB7, 1) { 2 } else { 1 };
        (reads * HEADER_BITS + 8 * bytes / lines) * 2 * (self.regs.value(0xBB, 1) + 1)
    }

    fn flash_on(&mut self, second_select: bool) -> Option<&mut NorFlash> {
        self.flash.as_mut().filter(|_| second_select)
    }
}
