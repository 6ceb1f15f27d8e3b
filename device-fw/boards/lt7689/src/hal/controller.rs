//! The graphics controller's clock, reset and SPI link. The NOR flash is reached only through it.

use embedded_hal::delay::DelayNs;
use lt768::bus::{Bus, Interface};

use super::BUS_HZ;
use super::gpio::Pin;
use super::register::{Stalled, registers};
use super::time::Delay;
use crate::config;

registers! {
    PWM_ROUTING: u32 = 0x4000_1014;
    PWM_PRESCALER: u8 = 0x4001_8000;
    PWM_DIVIDERS: u32 = 0x4001_8004;
    PWM1_CONTROL: u8 = 0x4001_8009;
    PWM1_PERIOD: u32 = 0x4001_8018;
    PWM1_COMPARE: u32 = 0x4001_801C;
    PWM_LEVEL: u8 = 0x4001_806C;
    PWM_PULL_UP: u8 = 0x4001_806D;
    PWM_DIRECTION: u8 = 0x4001_806E;

    SPI1_CONTROL: u8 = 0x4001_0002;
    SPI1_DIRECTION: u8 = 0x4001_000A;
    SPI1_PULL_UP: u8 = 0x4001_000B;

    DIVIDER: u8 = 0x4001_1000;
    FRAME: u8 = 0x4001_1001;
    CONTROL_1: u8 = 0x4001_1002;
    CONTROL_2: u8 = 0x4001_1003;
    TRANSMIT_FIFO: u8 = 0x4001_1006;
    RECEIVE_FIFO: u8 = 0x4001_1007;
    DIRECTION: u8 = 0x4001_100A;
    PULL_UP: u8 = 0x4001_100B;
    LEVEL: u8 = 0x4001_100E;
    DATA: u8 = 0x4001_1012;
    STATUS: u16 = 0x4001_1016;
}

/// What PWM1 feeds the controller: the bus clock, prescaled by 3, in cycles of 5 counts.
pub const PWM_CLOCK_KHZ: u32 = BUS_HZ / 1000 / 3 / 5;

const SELECT: Pin = Pin::gint(12);
const RESET: Pin = Pin::gint(7);
const MCU_OWNS_FLASH: Pin = Pin::gint(6);

const SPI_ON: u8 = 1 << 6;
const MASTER_IN_MODE_3: u8 = 0x1C;
const RECEIVE_EMPTY: u16 = 1 << 0;

/// Starts the controller's clock and link, and leaves the flash to it. It stays in reset.
pub fn start() {
    hold_in_reset();
    SELECT.drive(true);
    if config::CONTROLLER_CRYSTAL_KHZ.is_none() {
        start_clock();
    }
    SPI1_CONTROL.clear(SPI_ON);
    SPI1_DIRECTION.clear(0x0F);
    SPI1_PULL_UP.write(1);
    MCU_OWNS_FLASH.drive(false);
}

fn start_clock() {
    const PIN: u8 = 1 << 1;
    const RUN: u8 = 1 << 0;
    const REPEAT: u8 = 1 << 3;
    const UNDIVIDED: u32 = 4 << 4;
    PWM_ROUTING.set(PIN.into());
    PWM1_CONTROL.clear(RUN);
    PWM_DIVIDERS.modify(0x70, UNDIVIDED);
    PWM_PRESCALER.write(2);
    PWM1_CONTROL.set(REPEAT);
    PWM1_COMPARE.write(2);
    PWM1_PERIOD.write(4);
    PWM_DIRECTION.set(PIN);
    PWM_PULL_UP.set(PIN);
    PWM_LEVEL.set(PIN);
    PWM1_CONTROL.set(RUN);
}

pub fn hold_in_reset() {
    RESET.drive(false);
}

/// Pulses the reset pin. The chip needs 256 of its clocks; the vendor allows ten times as long as we do.
pub fn reset() {
    hold_in_reset();
    Delay.delay_ms(10);
    RESET.set(true);
    Delay.delay_ms(10);
}

/// The link's clock, as a value of the divider register.
#[derive(Clone, Copy)]
pub enum Speed {
    /// 2.3 MHz: under half of the controller's input clock.
    BeforePll = 4,
    /// 37.5 MHz.
    Full = 0,
}

/// SPI2, with the controller's chip select.
pub struct Link;

impl Link {
    /// Sets the port up afresh, which also empties its FIFOs.
    pub fn set_speed(&mut self, speed: Speed) {
        STATUS.write(0xFFFF);
        TRANSMIT_FIFO.write(0x80);
        RECEIVE_FIFO.write(0x80);
        FRAME.modify(0x0F, 7);
        CONTROL_1.write(MASTER_IN_MODE_3);
        DIVIDER.write(speed as u8);
        PULL_UP.write(0);
        DIRECTION.write(0x0E);
        // The port's own select stays high.
        LEVEL.set(1 << 3);
        CONTROL_2.write(0);
        CONTROL_1.set(SPI_ON);
        PULL_UP.write(1);
    }
}

/// The first byte of a cycle.
mod prefix {
    pub const SELECT_REGISTER: u8 = 0x00;
    pub const READ_STATUS: u8 = 0x40;
    pub const WRITE_DATA: u8 = 0x80;
    pub const READ_DATA: u8 = 0xC0;
}

// The next three are inlined, since a call for each byte would add a fifth to its time.

/// Each reply is taken before the next byte goes, as the vendor does, so no FIFO ever fills.
#[inline(always)]
fn exchange(byte: u8) -> Result<u8, Stalled> {
    DATA.write(byte);
    STATUS.wait(RECEIVE_EMPTY, 0)?;
    Ok(DATA.read())
}

/// One pulse of the chip select: `prefix`, and then what `payload` exchanges.
#[inline(always)]
fn burst<T>(prefix: u8, payload: impl FnOnce() -> Result<T, Stalled>) -> Result<T, lt768::Error> {
    SELECT.set(false);
    let outcome = exchange(prefix).and_then(|_| payload());
    SELECT.set(true);
    outcome.map_err(|Stalled| lt768::Error::Bus)
}

/// A pulse with one byte after the prefix. Gives the reply to it.
#[inline(always)]
fn cycle(prefix: u8, byte: u8) -> Result<u8, lt768::Error> {
    SELECT.set(false);
    let outcome = match exchange(prefix) {
        Ok(_) => exchange(byte),
        stalled => stalled,
    };
    SELECT.set(true);
    outcome.map_err(|Stalled| lt768::Error::Bus)
}

// Most cycles have two bytes, for which going through `SpiDevice` costs more than sending them.
impl Bus for Link {
    fn interface(&self) -> Interface {
        Interface::Spi
    }

    /// Two bytes at 37.5 MHz and the work around them take over half a microsecond.
    fn polls_per_ms(&self) -> u32 {
        2000
    }

    fn select(&mut self, register: u8) -> Result<(), lt768::Error> {
        cycle(prefix::SELECT_REGISTER, register).map(drop)
    }

    fn write_register(&mut self, register: u8, value: u8) -> Result<(), lt768::Error> {
        cycle(prefix::SELECT_REGISTER, register)?;
        cycle(prefix::WRITE_DATA, value).map(drop)
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), lt768::Error> {
        burst(prefix::WRITE_DATA, || {
            for &byte in bytes {
                exchange(byte)?;
            }
            Ok(())
        })
    }

    fn read(&mut self, bytes: &mut [u8]) -> Result<(), lt768::Error> {
        burst(prefix::READ_DATA, || {
            for byte in bytes {
                *byte = exchange(0xFF)?;
            }
            Ok(())
        })
    }

    fn status(&mut self) -> Result<u8, lt768::Error> {
        cycle(prefix::READ_STATUS, 0xFF)
    }
}
