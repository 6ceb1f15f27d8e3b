//! SCI1, the host's UART. It receives by interrupt and without the FIFO, whose depth is unknown.

use embedded_io::{ErrorKind, ErrorType, Write};
use uarttft_screen::{Inbox, Parity};

use super::interrupts::Interrupt;
use super::register::registers;
use super::{BUS_HZ, idle, reset};
use crate::config;

registers! {
    DIVISOR_LOW: u8 = 0x4001_3000;
    DIVISOR_HIGH: u8 = 0x4001_3001;
    ENABLES: u8 = 0x4001_3002;
    FORMAT: u8 = 0x4001_3003;
    STATUS: u8 = 0x4001_3005;
    DATA: u8 = 0x4001_3006;
    DIVISOR_FRACTION: u8 = 0x4001_300A;
    FIFO_CONTROL: u8 = 0x4001_300E;
    FIFO_ENABLES: u8 = 0x4001_3013;
}

const RECEIVER: u8 = 1 << 2;
const TRANSMITTER: u8 = 1 << 3;
const OVERRUN: u8 = 1 << 3;
const RECEIVED: u8 = 1 << 5;
const SENT: u8 = 1 << 6;

/// The fastest rate of the vendor's own tables that one byte of buffer keeps up with.
pub const FASTEST_BAUD_RATE: u32 = 921_600;

/// What the host has sent.
pub static INBOX: Inbox = Inbox::new();

pub struct Uart;

impl Uart {
    /// Starts at 115200 baud, without parity.
    pub fn start(&mut self) {
        self.stop();
        drive_rs485(false);
        FIFO_CONTROL.write(0);
        FIFO_ENABLES.write(0);
        write_divisor(115_200);
        FORMAT.write(0);
        ENABLES.write(RECEIVED | TRANSMITTER | RECEIVER);
        Interrupt::Uart.enable();
    }

    pub fn stop(&mut self) {
        ENABLES.write(0);
    }

    /// Changes the speed, once the last byte has left.
    pub fn set_baud_rate(&mut self, rate: u32) {
        _ = self.flush();
        write_divisor(rate);
    }

    /// Changes the parity, once the last byte has left. A parity bit comes on top of the eight.
    pub fn set_parity(&mut self, parity: Parity) {
        const NINE_BITS_WITH_PARITY: u8 = 0x12;
        const ODD: u8 = 1 << 0;
        _ = self.flush();
        FORMAT.write(match parity {
            Parity::None => 0,
            Parity::Even => NINE_BITS_WITH_PARITY,
            Parity::Odd => NINE_BITS_WITH_PARITY | ODD,
        });
    }

    /// Leaves an RS-485 line to the other units, once the last byte has left.
    pub fn release_line(&mut self) {
        if config::RS485_DRIVER.is_some() {
            _ = self.flush();
            drive_rs485(false);
        }
    }
}

fn drive_rs485(on: bool) {
    if let Some(pin) = config::RS485_DRIVER {
        pin.drive(on);
    }
}

fn write_divisor(rate: u32) {
    let sixty_fourths = (4 * BUS_HZ + rate / 2) / rate.max(1);
    DIVISOR_FRACTION.write(sixty_fourths as u8 & 63);
    DIVISOR_HIGH.write((sixty_fourths >> 14) as u8);
    DIVISOR_LOW.write((sixty_fourths >> 6) as u8);
}

pub extern "C" fn on_interrupt() {
    // Reading the status and then the data clears the flags. A damaged byte is left to the frame's CRC.
    let status = STATUS.read();
    if status & (RECEIVED | OVERRUN) != 0 {
        let byte = DATA.read();
        if status & RECEIVED != 0 {
            INBOX.push(byte);
            idle::wake();
        }
    }
}

impl ErrorType for Uart {
    type Error = ErrorKind;
}

impl Write for Uart {
    /// Always takes all of `bytes`.
    fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        drive_rs485(true);
        for &byte in bytes {
            self.flush()?;
            DATA.write(byte);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        // At 1200 baud, a long frame outlasts the watchdog.
        reset::feed_watchdog();
        STATUS.wait(SENT, SENT).map_err(|_| ErrorKind::TimedOut)
    }
}
