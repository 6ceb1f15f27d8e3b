//! The LT7689 as a [`Board`].

use embedded_hal::delay::DelayNs;
use embedded_io::Write;
use lt768::bus::Spi;
use uarttft_screen::{Board, Contact};

use crate::config;
use crate::hal::controller::{self, Link, Speed};
use crate::hal::i2c::SoftI2c;
use crate::hal::rtc::Rtc;
use crate::hal::time::{self, Delay};
use crate::hal::uart::Uart;
use crate::hal::{dac, gpio, interrupts, reset, startup};
use crate::touch::Touch;

/// With the work around each byte, the link is no faster than a 16 MHz one without gaps.
pub const BUS: Spi<Link> = Spi::with_clock(Link, 16_000);

pub struct Lt7689 {
    touch: Touch<SoftI2c>,
    rtc: Rtc,
    #[cfg(feature = "variables")]
    variables: &'static mut uarttft_screen::Variables,
}

impl Lt7689 {
    /// # Panics
    /// If it is called twice.
    pub fn new() -> Self {
        Self {
            touch: Touch::new(SoftI2c::new(config::TOUCH_SCL, config::TOUCH_SDA)),
            rtc: Rtc::new(),
            #[cfg(feature = "variables")]
            variables: take_variables(),
        }
    }

    /// Starts the peripherals that [`start_uart`] left.
    #[inline(never)]
    pub fn start(&mut self) {
        self.rtc.start();
        dac::start();
        self.touch
            .start(config::TOUCH_RESET, config::TOUCH_INTERRUPT);
        #[cfg(feature = "usb")]
        crate::usb::start();
    }
}

/// Takes the MCU over from the bootloader, and starts what it takes to go back there.
#[inline(never)]
pub fn start_uart() {
    interrupts::take_over();
    startup::run();
    reset::start_watchdog();
    gpio::start();
    time::start();
    Uart.start();
    interrupts::unmask();
    controller::start();
}

/// The memory is a `static` of zeros, since it is too large to build on the stack or to copy from flash.
#[cfg(feature = "variables")]
fn take_variables() -> &'static mut uarttft_screen::Variables {
    static VARIABLES: static_cell::ConstStaticCell<uarttft_screen::Variables> =
        static_cell::ConstStaticCell::new(uarttft_screen::Variables::new());
    VARIABLES.take()
}

impl DelayNs for Lt7689 {
    fn delay_ns(&mut self, ns: u32) {
        Delay.delay_ns(ns);
    }

    fn delay_ms(&mut self, ms: u32) {
        Delay.delay_ms(ms);
    }
}

impl Board for Lt7689 {
    type Bus = Spi<Link>;

    fn crystal_khz(&self) -> u32 {
        config::CONTROLLER_CRYSTAL_KHZ.unwrap_or(controller::PWM_CLOCK_KHZ)
    }

    fn data_lines(&self) -> lt768::DataLines {
        config::PANEL_DATA_LINES
    }

    fn reset_controller(&mut self, bus: &mut Self::Bus) {
        bus.device_mut().set_speed(Speed::BeforePll);
        controller::reset();
    }

    fn controller_started(&mut self, bus: &mut Self::Bus) {
        bus.device_mut().set_speed(Speed::Full);
    }

    fn send(&mut self, port: usize, bytes: &[u8]) {
        match port {
            // A transmitter that has stopped leaves no way to tell anyone.
            0 => _ = Uart.write(bytes),
            #[cfg(feature = "usb")]
            1 => crate::usb::send(bytes),
            _ => {}
        }
    }

    fn set_baud_rate(&mut self, rate: u32) {
        Uart.set_baud_rate(rate);
    }

    fn clock(&mut self) -> u32 {
        self.rtc.seconds()
    }

    fn set_clock(&mut self, seconds: u32) {
        self.rtc.set_seconds(seconds);
    }

    fn touch(&mut self) -> Option<Contact> {
        self.touch.read(!config::TOUCH_INTERRUPT.is_high())
    }

    fn speaker_room(&mut self) -> usize {
        dac::room()
    }

    fn play(&mut self, samples: &[i16]) {
        dac::play(samples);
    }

    fn silence(&mut self) {
        dac::stop();
    }

    fn keep_alive(&mut self) {
        reset::feed_watchdog();
    }

    fn enter_bootloader(&mut self) {
        _ = Uart.flush();
        // Holding the controller in reset puts the backlight out, whether or not it answers.
        controller::hold_in_reset();
        dac::stop();
        // Time for the acknowledgement to leave by USB, and as long as the vendor waits.
        Delay.delay_ms(200);
        #[cfg(feature = "usb")]
        crate::usb::disconnect();
        Uart.stop();
        time::stop();
        reset::enter_bootloader()
    }

    #[cfg(feature = "variables")]
    fn variables(&mut self) -> &mut uarttft_screen::Variables {
        self.variables
    }
}
