//! The LT7689 as a [`Board`].

use core::fmt;

use embedded_hal::delay::DelayNs;
use embedded_io::Write;
use uarttft_screen::{Board, Contact, Parity};

use crate::config;
use crate::hal::controller::{self, Link, Speed};
use crate::hal::i2c::SoftI2c;
use crate::hal::rtc::Rtc;
use crate::hal::time::{self, Delay};
use crate::hal::uart::{self, Uart};
use crate::hal::{dac, gpio, interrupts, reset, startup};
use crate::touch::Touch;

const UART_PORT: usize = 0;
#[cfg(feature = "usb")]
const USB_PORT: usize = 1;

pub struct Lt7689 {
    touch: Touch<SoftI2c>,
    rtc: Rtc,
    /// What start-up found, for [`Board::describe`].
    is_trimmed: bool,
    is_rescue: bool,
    usb: &'static str,
    #[cfg(feature = "variables")]
    variables: &'static mut uarttft_screen::Variables,
}

impl Lt7689 {
    /// Takes the MCU over from the bootloader, and starts only what it takes to go back there.
    ///
    /// # Panics
    /// If it is called twice.
    pub fn take_over() -> Self {
        interrupts::take_over();
        let is_trimmed = startup::run();
        reset::start_watchdog();
        gpio::start();
        time::start();
        Uart.start();
        interrupts::unmask();
        controller::start();
        Self {
            touch: Touch::new(SoftI2c::new(config::TOUCH_SCL, config::TOUCH_SDA)),
            rtc: Rtc::new(),
            is_trimmed,
            is_rescue: false,
            usb: "not built",
            #[cfg(feature = "variables")]
            variables: take_variables(),
        }
    }

    /// Starts the other peripherals.
    pub fn start(&mut self, is_rescue: bool) {
        self.is_rescue = is_rescue;
        self.rtc.start();
        dac::start();
        self.touch
            .start(config::TOUCH_RESET, config::TOUCH_INTERRUPT);
        // No vendor binary starts USB, so it is the first suspect when starts have failed.
        #[cfg(feature = "usb")]
        {
            self.usb = match is_rescue {
                true => "off after failed starts",
                false if crate::usb::start() => "on",
                false => "does not respond",
            };
        }
    }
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
    type Bus = Link;

    fn crystal_khz(&self) -> u32 {
        config::CONTROLLER_CRYSTAL_KHZ.unwrap_or(controller::PWM_CLOCK_KHZ)
    }

    fn data_lines(&self) -> lt768::DataLines {
        config::PANEL_DATA_LINES
    }

    fn reset_controller(&mut self, bus: &mut Self::Bus) {
        bus.set_speed(Speed::BeforePll);
        controller::reset();
    }

    fn controller_started(&mut self, bus: &mut Self::Bus) {
        bus.set_speed(Speed::Full);
    }

    fn send(&mut self, port: usize, bytes: &[u8]) {
        match port {
            // A transmitter that has stopped leaves no way to tell anyone.
            UART_PORT => _ = Uart.write(bytes),
            #[cfg(feature = "usb")]
            USB_PORT => crate::usb::send(bytes),
            _ => {}
        }
    }

    fn end_of_frame(&mut self, port: usize) {
        if port == UART_PORT {
            Uart.release_line();
        }
    }

    fn fastest_baud_rate(&self) -> u32 {
        uart::FASTEST_BAUD_RATE
    }

    fn set_baud_rate(&mut self, rate: u32) {
        Uart.set_baud_rate(rate);
    }

    fn set_parity(&mut self, parity: Parity) {
        Uart.set_parity(parity);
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

    fn touch_range(&mut self) -> Option<(u16, u16)> {
        self.touch.range()
    }

    fn set_buzzer(&mut self, on: bool) {
        config::BUZZER.drive(on);
    }

    fn set_sample_rate(&mut self, hertz: u32) -> bool {
        dac::set_sample_rate(hertz);
        true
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
        self.set_buzzer(false);
        // Time for the acknowledgement to leave by USB, and as long as the vendor waits.
        Delay.delay_ms(200);
        #[cfg(feature = "usb")]
        crate::usb::disconnect();
        Uart.stop();
        time::stop();
        reset::enter_bootloader()
    }

    fn describe(&mut self, report: &mut dyn fmt::Write) {
        let yes_or_no = |fact| if fact { "yes" } else { "no" };
        // A report that is cut short is still of use.
        for (key, value) in [
            ("board", config::NAME),
            ("oscillator_trimmed", yes_or_no(self.is_trimmed)),
            ("after_failed_starts", yes_or_no(self.is_rescue)),
            ("usb", self.usb),
            ("touch", self.touch.name()),
        ] {
            _ = writeln!(report, "{key}={value}");
        }
        if let Some((width, height)) = self.touch.range() {
            _ = writeln!(report, "touch_range={width}x{height}");
        }
    }

    #[cfg(feature = "variables")]
    fn variables(&mut self) -> impl Into<Option<&mut uarttft_screen::Variables>> {
        &mut *self.variables
    }
}
