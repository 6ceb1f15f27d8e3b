//! SCI1, and the line to the host.

use std::collections::VecDeque;

use super::{Cycles, HZ, Soc};

const DIVISOR_LOW: u32 = 0x4001_3000;
const DIVISOR_HIGH: u32 = 0x4001_3001;
const ENABLES: u32 = 0x4001_3002;
const FORMAT: u32 = 0x4001_3003;
const STATUS: u32 = 0x4001_3005;
const DATA: u32 = 0x4001_3006;
const DIVISOR_FRACTION: u32 = 0x4001_300A;
const FIFO_CONTROL: u32 = 0x4001_300E;

/// Ten bits at 115200 baud.
const DEFAULT_BYTE_TIME: Cycles = HZ / 11_520;

#[derive(Default)]
pub(crate) struct Uart {
    pub(crate) incoming: VecDeque<u8>,
    pub(crate) outgoing: Vec<u8>,
    pub(crate) host_baud: Option<u32>,
    /// How long a byte takes at the firmware's speed, once it has set one.
    byte_time: Option<Cycles>,
    arrives_at: Cycles,
    sent_at: Cycles,
    received: Option<u8>,
    /// The status was read with a byte waiting, which is the first half of clearing its flag.
    status_seen: bool,
}

impl Uart {
    pub(super) fn reset(&mut self) {
        (self.byte_time, self.received, self.status_seen) = (None, None, false);
    }

    pub(crate) fn queue(&mut self, bytes: &[u8], now: Cycles) {
        if self.incoming.is_empty() {
            self.arrives_at = now + self.host_byte_time();
        }
        self.incoming.extend(bytes);
    }

    pub(crate) fn is_quiet(&self, now: Cycles) -> bool {
        self.incoming.is_empty() && now >= self.sent_at
    }

    pub(super) fn next_event(&self) -> Cycles {
        if self.incoming.is_empty() {
            Cycles::MAX
        } else {
            self.arrives_at
        }
    }

    fn host_byte_time(&self) -> Cycles {
        self.host_baud
            .map(|rate| 10 * HZ / Cycles::from(rate.max(1)))
            .or(self.byte_time)
            .unwrap_or(DEFAULT_BYTE_TIME)
    }

    /// A byte as the other end gets it. Speeds that differ by over 3% make junk.
    fn across_the_line(&self, byte: u8) -> u8 {
        let host = self.host_byte_time();
        if self
            .byte_time
            .is_some_and(|own| own.abs_diff(host) * 100 <= 3 * host)
        {
            byte
        } else {
            byte.rotate_left(3) ^ 0x55
        }
    }
}

impl Soc {
    pub(super) fn run_uart(&mut self) {
        while self.now >= self.uart.arrives_at
            && let Some(byte) = self.uart.incoming.pop_front()
        {
            self.uart.arrives_at += self.uart.host_byte_time();
            if self.regs.bit(ENABLES, 2)
                && self
                    .uart
                    .received
                    .replace(self.uart.across_the_line(byte))
                    .is_some()
            {
                self.fault("the UART overran: a byte was lost");
            }
        }
    }

    pub(super) fn uart_interrupt(&self) -> bool {
        self.regs.bit(ENABLES, 5) && self.uart.received.is_some()
    }

    pub(super) fn read_uart(&mut self, address: u32) -> u32 {
        match address {
            STATUS => {
                let sending = self.now < self.uart.sent_at;
                if sending && !self.nvic.in_handler() {
                    // The main loop only polls until then, which need not be run.
                    self.now = self.now.max(self.uart.sent_at.min(self.pause_at));
                }
                self.uart.status_seen = self.uart.received.is_some();
                u32::from(self.uart.status_seen) << 5 | if sending { 0 } else { 0xC0 }
            }
            DATA if std::mem::take(&mut self.uart.status_seen) => {
                self.uart.received.take().unwrap_or(0).into()
            }
            DATA => self.uart.received.unwrap_or(0).into(),
            _ => self.regs[address],
        }
    }

    pub(super) fn write_uart(&mut self, address: u32) {
        match address {
            // The low byte comes last, and brings the others into effect.
            DIVISOR_LOW => {
                if self.now < self.uart.sent_at {
                    self.fault("the baud rate changed in the middle of a byte");
                }
                let sixty_fourths = self.regs[DIVISOR_HIGH] << 14
                    | self.regs[address] << 6
                    | self.regs[DIVISOR_FRACTION] & 63;
                self.uart.byte_time = Some(5 * Cycles::from(sixty_fourths.max(64)));
            }
            ENABLES if self.regs[address] != 0 => {
                self.require_clocks("the UART");
                if self.regs[FORMAT] != 0 || self.regs[FIFO_CONTROL] != 0 {
                    self.fault("the UART was started with its FIFO on, or not as 8N1");
                }
            }
            DATA if !self.regs.bit(ENABLES, 3) || self.now < self.uart.sent_at => {
                self.fault("a byte for the UART while its transmitter is off or busy");
            }
            DATA => {
                self.uart.sent_at = self.now + self.uart.byte_time.unwrap_or(DEFAULT_BYTE_TIME);
                self.uart
                    .outgoing
                    .push(self.uart.across_the_line(self.regs[address] as u8));
            }
            _ => {}
        }
    }
}
