//! What the firmware needs from the hardware around the controller.

mod memory;

use embedded_hal::{
    delay::DelayNs,
    spi::{ErrorKind, Operation},
};
pub(crate) use memory::Memory;
pub use memory::Variables;
use uarttft_image::Parity;

/// Where a finger is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contact {
    /// In the panel's pixels, as a capacitive controller reports it.
    Pixels {
        /// The column, counted from the left.
        x: u16,
        /// The row, counted from the top.
        y: u16,
    },
    /// As the 12-bit readings of a resistive panel. Until `8B` has calibrated it, their range is taken to
    /// span the panel.
    Raw {
        /// The reading along the panel's width.
        x: u16,
        /// The reading along its height.
        y: u16,
    },
}

/// A reading of a rotary encoder: a knob that turns in steps and can be pushed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Encoder {
    /// Steps turned since the last reading. Clockwise is positive.
    pub steps: i16,
    /// The knob is held down.
    pub pressed: bool,
}

/// A board that the firmware runs on. No method may wait without a bound.
///
/// A board without a touch panel, a speaker or a watchdog keeps those defaults.
pub trait Board: DelayNs {
    /// How the graphics controller is wired.
    type Bus: lt768::Bus;

    /// The frequency of the controller's crystal, or of the clock in its place.
    fn crystal_khz(&self) -> u32;

    /// How many data lines go to the panel.
    fn data_lines(&self) -> lt768::DataLines {
        lt768::DataLines::Rgb565
    }

    /// Pulses the controller's reset pin. Until [`controller_started`](Self::controller_started) the
    /// controller runs from its crystal, and `bus` must be slower than half of that.
    fn reset_controller(&mut self, bus: &mut Self::Bus);

    /// The controller's clocks are up, so `bus` may run at full speed.
    fn controller_started(&mut self, bus: &mut Self::Bus) {
        let _ = bus;
    }

    /// One transaction with a NOR flash on the MCU's own SPI bus. Used only beside a controller that has no
    /// flash port.
    fn flash_transaction(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), ErrorKind> {
        let _ = operations;
        Err(ErrorKind::Other)
    }

    /// Sends bytes to the host. Port 0 is the UART.
    fn send(&mut self, port: usize, bytes: &[u8]);

    /// Follows the last [`send`](Self::send) of each frame, so that an RS-485 line can be released.
    fn end_of_frame(&mut self, port: usize) {
        let _ = port;
    }

    /// The speed up to which the UART may be raised for an upload. With 0 it never is.
    fn fastest_baud_rate(&self) -> u32 {
        0
    }

    /// Changes the UART's speed, after what was sent before has left.
    fn set_baud_rate(&mut self, rate: u32);

    /// Changes the UART's parity, after what was sent before has left. It starts with none.
    fn set_parity(&mut self, parity: Parity) {
        let _ = parity;
    }

    /// Seconds since the start of 2000, local time. It should keep counting through a restart.
    fn clock(&mut self) -> u32;

    /// Sets the [`clock`](Self::clock).
    fn set_clock(&mut self, seconds: u32);

    /// Reads the touch panel. Called on every tick.
    fn touch(&mut self) -> Option<Contact> {
        None
    }

    /// The width and height that [`Contact::Pixels`] counts up to, if they are not the panel's. A GT911 counts
    /// in the range that it was configured for, whatever panel it is glued to.
    fn touch_range(&mut self) -> Option<(u16, u16)> {
        None
    }

    /// How many samples [`play`](Self::play) can take now.
    fn speaker_room(&mut self) -> usize {
        0
    }

    /// Sets the rate of the samples that follow: 11025 Hz at first, and 22050 Hz for the sounds of a
    /// second-generation image. A board that cannot says false, and gets every other sample.
    fn set_sample_rate(&mut self, hertz: u32) -> bool {
        hertz == uarttft_image::map::SAMPLE_RATE
    }

    /// Queues mono samples.
    fn play(&mut self, samples: &[i16]) {
        let _ = samples;
    }

    /// Drops the samples that are queued.
    fn silence(&mut self) {}

    /// Switches the buzzer on or off. The firmware times the beep.
    fn set_buzzer(&mut self, on: bool) {
        let _ = on;
    }

    /// Reads the rotary encoder, if the board has one. Called on every tick.
    fn encoder(&mut self) -> Option<Encoder> {
        None
    }

    /// Called often during long work, so that a watchdog can be fed.
    fn keep_alive(&mut self) {}

    /// The host asks for the vendor's bootloader. A board that has one does not return.
    fn enter_bootloader(&mut self) {}

    /// Tells `uarttft doctor` what start-up found, as lines of `key=value`.
    fn describe(&mut self, report: &mut dyn core::fmt::Write) {
        let _ = report;
    }

    /// The memory of the variable protocol, as a `&mut Variables`. The board owns it, so that it can be a
    /// zeroed `static`. On a board that keeps the default, every variable reads as zero.
    fn variables(&mut self) -> impl Into<Option<&mut Variables>>
    where
        Self: Sized,
    {
        None
    }
}
