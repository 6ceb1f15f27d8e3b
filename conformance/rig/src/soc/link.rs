//! The graphics controller's clock, reset and SPI link, and who has the flash.

use std::collections::VecDeque;

use lt768_model::{Line, SpiTarget};

use super::{CONTROLLER_KHZ, Cycles, Soc, cycles, duration};

const DIVIDER: u32 = 0x4001_1000;
const FRAME: u32 = 0x4001_1001;
const CONTROL: u32 = 0x4001_1002;
const RECEIVE_FIFO: u32 = 0x4001_1007;
const DIRECTION: u32 = 0x4001_100A;
const DATA: u32 = 0x4001_1012;
const STATUS: u32 = 0x4001_1016;
const SPI1_CONTROL: u32 = 0x4001_0002;
const SPI1_DIRECTION: u32 = 0x4001_000A;
const PAD_FUNCTIONS: u32 = 0x4000_001C;
const PWM: u32 = 0x4001_8000;

const FIFO_DEPTH: usize = 8;
/// The first bytes of two kinds of cycle.
const READ_STATUS: u8 = 0x40;
const WRITE_DATA: u8 = 0x80;
/// Status reads that follow each other this closely are a loop that does nothing else.
const POLL_PERIOD: Cycles = 300;

#[derive(Default)]
pub(super) struct Link {
    selected: bool,
    replies: VecDeque<u8>,
    /// The first byte of this chip select, once it has gone.
    prefix: Option<u8>,
    /// How many cycles in a row were close polls of the status, and when the last one was.
    polls: (u32, Cycles),
}

impl Soc {
    /// The level that the MCU drives on a GINT pin, if it is an output.
    pub(super) fn gint(&self, number: u32) -> Option<bool> {
        let port = if number < 8 { 0x4001_9000 } else { 0x4001_A000 };
        let taken = matches!(number, 6 | 7) && self.regs.bit(PAD_FUNCTIONS, 4);
        (self.regs.bit(port + 3, number % 8) && !taken).then(|| self.regs.bit(port + 5, number % 8))
    }

    pub(super) fn write_pins(&mut self) {
        self.controller
            .set_line(Line::Reset, self.gint(7) != Some(false));
        self.follow_touch_pins();
        self.check_rs485();
    }

    pub(super) fn read_link(&mut self, address: u32) -> u32 {
        match address {
            STATUS => 0x84 | u32::from(self.link.replies.is_empty()),
            DATA => self
                .link
                .replies
                .pop_front()
                .map(u32::from)
                .unwrap_or_else(|| {
                    self.fault("SPI2 was read with nothing received");
                    0
                }),
            _ => self.regs[address],
        }
    }

    pub(super) fn write_link(&mut self, address: u32) {
        let selected = self.gint(12) == Some(false);
        match (
            std::mem::replace(&mut self.link.selected, selected),
            selected,
        ) {
            (false, true) => {
                self.link.prefix = None;
                self.controller.select();
            }
            (true, false) => self.controller.deselect(),
            _ => {}
        }
        match address {
            RECEIVE_FIFO => self.link.replies.clear(),
            DATA => self.shift(self.regs[DATA] as u8),
            _ => {}
        }
    }

    fn shift(&mut self, byte: u8) {
        let divider =
            Cycles::from((self.regs[DIVIDER] >> 4 & 7) + 1) << ((self.regs[DIVIDER] & 7) + 1);
        // The firmware would poll meanwhile, which need not be run. Only a slow byte can delay an interrupt.
        self.now += 8 * 2 * divider;
        let problem = if !(self.regs.has(CONTROL, 0x5F, 0x5C)
            && self.regs.has(FRAME, 0x0F, 7)
            && self.regs.has(DIRECTION, 7, 6))
        {
            "SPI2 is not an 8-bit master in mode 3"
        } else if !self.link.selected || self.gint(7) != Some(true) || !self.controller_has_clock()
        {
            "the controller was addressed without its select, its clock, or the end of its reset"
        } else if self.gint(6) != Some(false)
            || self.regs.bit(SPI1_CONTROL, 6)
            || !self.regs.has(SPI1_DIRECTION, 0x0F, 0)
        {
            "the controller was used while the MCU holds the flash's lines"
        } else if self.link.replies.len() == FIFO_DEPTH {
            "SPI2's receive FIFO overran"
        } else {
            let reply = self.transfer(byte);
            return self.link.replies.push_back(reply);
        };
        self.fault(problem);
        self.link.replies = [0xFF].into();
    }

    fn transfer(&mut self, byte: u8) -> u8 {
        let prefix = self.link.prefix;
        if prefix.is_none() {
            self.link.prefix = Some(byte);
            self.skip_polls(byte);
        }
        self.controller.set_time(duration(self.now));
        let reply = self.controller.transfer(byte);
        if prefix == Some(WRITE_DATA) {
            self.drawn_at = self.controller.busy_until().map_or(self.now, cycles);
        }
        reply
    }

    /// Once the firmware only polls a busy engine, moves on to its end or to the next event.
    fn skip_polls(&mut self, prefix: u8) {
        let (count, last) = self.link.polls;
        let is_polling = prefix == READ_STATUS && self.now - last < POLL_PERIOD;
        if is_polling
            && count >= 4
            && let Some(end) = self.controller.busy_until()
        {
            self.now = self.now.max(cycles(end).min(self.pause_at));
        }
        self.link.polls = (if is_polling { count + 1 } else { 0 }, self.now);
    }

    fn controller_has_clock(&self) -> bool {
        let regs = &self.regs;
        let routed = regs.bit(0x4000_1014, 1) && regs.bit(PWM + 0x6E, 1);
        let running = regs.has(PWM + 9, 9, 9)
            && regs.has(PWM + 4, 0x70, 0x40)
            && (1..regs[PWM + 0x18]).contains(&regs[PWM + 0x1C]);
        routed && running && (regs[PWM] + 1) * (regs[PWM + 0x18] + 1) * CONTROLLER_KHZ == 75_000
    }
}
