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

const DEFAULT_BAUD: Cycles = 115_200;

/// The bit that may follow a byte's eight.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Parity {
    /// There is none.
    #[default]
    None,
    /// It makes the number of ones even.
    Even,
    /// It makes the number of ones odd.
    Odd,
}

#[derive(Default)]
pub(crate) struct Uart {
    pub(crate) incoming: VecDeque<u8>,
    pub(crate) outgoing: Vec<u8>,
    /// What is not set here follows the firmware.
    pub(crate) host_baud: Option<u32>,
    pub(crate) host_parity: Option<Parity>,
    /// When the host's latest byte arrived, and when the first of `outgoing` began to leave.
    pub(crate) arrived_at: Cycles,
    pub(crate) answered_at: Cycles,
    /// The firmware's speed, once it has set one.
    baud: Option<Cycles>,
    parity: Parity,
    arrives_at: Cycles,
    sent_at: Cycles,
    received: Option<u8>,
    /// The status was read with a byte waiting, which is the first half of clearing its flag.
    status_seen: bool,
}

impl Uart {
    pub(super) fn reset(&mut self) {
        (self.baud, self.parity) = (None, Parity::None);
        (self.received, self.status_seen) = (None, false);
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

    pub(super) fn next_event(&self, now: Cycles) -> Cycles {
        let arrival = (!self.incoming.is_empty()).then_some(self.arrives_at);
        let departure = (now < self.sent_at).then_some(self.sent_at);
        let times = arrival.into_iter().chain(departure);
        times.min().unwrap_or(Cycles::MAX)
    }

    fn host_settings(&self) -> (Cycles, Parity) {
        let baud = self.host_baud.map(Cycles::from).or(self.baud);
        let parity = self.host_parity.unwrap_or(self.parity);
        (baud.unwrap_or(DEFAULT_BAUD), parity)
    }

    fn host_byte_time(&self) -> Cycles {
        let (baud, parity) = self.host_settings();
        byte_time(baud, parity)
    }

    /// A byte as the other end gets it. Another parity, or a speed over 3% off, makes junk.
    fn across_the_line(&self, byte: u8) -> u8 {
        let (baud, parity) = self.host_settings();
        let is_close = |own: Cycles| own.abs_diff(baud) * 100 <= 3 * baud;
        if self.baud.is_some_and(is_close) && self.parity == parity {
            byte
        } else {
            byte.rotate_left(3) ^ 0x55
        }
    }
}

fn byte_time(baud: Cycles, parity: Parity) -> Cycles {
    let bits = if parity == Parity::None { 10 } else { 11 };
    bits * HZ / baud.max(1)
}

fn parity_of(format: u32) -> Option<Parity> {
    match format {
        0x00 => Some(Parity::None),
        0x12 => Some(Parity::Even),
        0x13 => Some(Parity::Odd),
        _ => None,
    }
}

impl Soc {
    pub(super) fn run_uart(&mut self) {
        while self.now >= self.uart.arrives_at
            && let Some(byte) = self.uart.incoming.pop_front()
        {
            self.uart.arrived_at = self.uart.arrives_at;
            self.uart.arrives_at += self.uart.host_byte_time();
            if self.rs485_driver() == Some(true) {
                self.fault("the host sent while the screen held the RS-485 line");
            }
            let byte = self.uart.across_the_line(byte);
            if self.regs.bit(ENABLES, 2) && self.uart.received.replace(byte).is_some() {
                self.fault("the UART overran: a byte was lost");
            }
        }
    }

    pub(super) fn check_rs485(&mut self) {
        if self.rs485_driver() == Some(false) && self.now < self.uart.sent_at {
            self.fault("a byte was leaving while the RS-485 driver was off");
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
        let sending = self.now < self.uart.sent_at;
        if sending && matches!(address, DIVISOR_LOW | FORMAT) {
            self.fault("the baud rate or the parity changed in the middle of a byte");
        }
        match address {
            // The low byte comes last, and brings the others into effect.
            DIVISOR_LOW => {
                let sixty_fourths = self.regs[DIVISOR_HIGH] << 14
                    | self.regs[address] << 6
                    | self.regs[DIVISOR_FRACTION] & 63;
                // The bus runs at half the core's clock, and a bit takes 16 divided clocks.
                self.uart.baud = Some(HZ / 2 * 64 / 16 / Cycles::from(sixty_fourths.max(64)));
            }
            FORMAT | ENABLES if self.regs[ENABLES] != 0 => {
                self.require_clocks("the UART");
                match parity_of(self.regs[FORMAT]) {
                    Some(parity) if self.regs[FIFO_CONTROL] == 0 => self.uart.parity = parity,
                    _ => self.fault("the UART runs with its FIFO on, or not as 8N1, 8E1 or 8O1"),
                }
            }
            DATA if sending || !self.regs.bit(ENABLES, 3) => {
                self.fault("a byte for the UART while its transmitter is off or busy");
            }
            DATA => {
                let uart = &mut self.uart;
                if uart.outgoing.is_empty() {
                    uart.answered_at = self.now;
                }
                uart.sent_at = self.now + byte_time(uart.baud.unwrap_or(DEFAULT_BAUD), uart.parity);
                uart.outgoing
                    .push(uart.across_the_line(self.regs[address] as u8));
                self.check_rs485();
            }
            _ => {}
        }
    }
}
