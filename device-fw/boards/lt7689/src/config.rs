//! Everything that varies from board to board.
//!
//! Two of the vendor's boards are known: that of its 2023 firmware, which is linked at 8000h, and
//! that of its 2024 firmware, at A000h. Each of our images is wired like the one at its address.

use lt768::DataLines;

use crate::hal::gpio::Pin;

const IS_2024_BOARD: bool = cfg!(linked_at_a000);

/// What `uarttft doctor` calls this wiring.
pub const NAME: &str = if IS_2024_BOARD {
    "LT7689, 2024 wiring"
} else {
    "LT7689, 2023 wiring"
};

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

/// Sounds the buzzer while it is high.
pub const BUZZER: Pin = if IS_2024_BOARD { Pin::MOSI3 } else { Pin::TXD2 };
/// Enables the audio amplifier while it is high. The 2024 board has its buzzer on that pin.
pub const AMPLIFIER: Option<Pin> = if IS_2024_BOARD {
    None
} else {
    Some(Pin::MOSI3)
};

/// Enables the driver of an RS-485 transceiver while it is high. The vendor's boards need none.
pub const RS485_DRIVER: Option<Pin> = if cfg!(feature = "rs485") {
    Some(Pin::MISO3)
} else {
    None
};

/// The USB vendor and product: the pid.codes pair for private testing. A product needs its own.
#[cfg(feature = "usb")]
pub const USB_ID: (u16, u16) = (0x1209, 0x0001);
/// The tool knows our screens by the start of this, since Windows hides the product's name.
#[cfg(feature = "usb")]
pub const USB_SERIAL_NUMBER: &str = "UARTTFT";
