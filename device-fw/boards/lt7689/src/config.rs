//! Everything that varies from board to board. The values are those of the vendor's 2024 firmware.

use lt768::DataLines;

use crate::hal::gpio::Pin;

/// The frequency of a crystal on TFT_XI, or `None` if a track feeds it from the MCU's PWM1.
pub const CONTROLLER_CRYSTAL_KHZ: Option<u32> = None;
/// How many data lines go to the panel.
pub const PANEL_DATA_LINES: DataLines = DataLines::Rgb565;

/// The touch controller's clock.
pub const TOUCH_SCL: Pin = Pin::SCL;
/// The touch controller's data, which needs a pull-up.
pub const TOUCH_SDA: Pin = Pin::SDA;
/// The reset of a capacitive touch controller, active low.
pub const TOUCH_RESET: Pin = Pin::SS3;
/// The touch controller's interrupt. A resistive one holds it low while pressed.
pub const TOUCH_INTERRUPT: Pin = Pin::gint(4);
/// The NS2009's commands that measure across and down the panel.
pub const RESISTIVE_AXES: [u8; 2] = [0xD0, 0xC0];

/// Enables the audio amplifier, active high.
pub const AMPLIFIER: Pin = Pin::MOSI3;

/// The USB vendor and product. This is the pid.codes pair for private testing: a product needs its own.
#[cfg(feature = "usb")]
pub const USB_ID: (u16, u16) = (0x1209, 0x0001);

/// Whether the core stops between interrupts. The vendor's firmware is not known to do so.
pub const SLEEP_WHEN_IDLE: bool = true;
