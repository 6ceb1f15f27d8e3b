//! What can go wrong.

use core::fmt;

use crate::Chip;

/// Why a call failed. It is one byte, so that it costs little on a small MCU.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The host's bus or one of its pins reported an error.
    Bus,
    /// The controller is absent, asleep or has been reset: initialise or wake it.
    NotResponding,
    /// The controller stayed busy for longer than any operation takes.
    Timeout,
    /// An area lies beyond the display RAM or the largest coordinate, 8191.
    OutOfRange,
    /// An address is not a multiple of 4 bytes, or a stride or window edge of 4 pixels.
    Misaligned,
    /// The data is not as long as the area needs.
    Length,
    /// The chip cannot do this. [`Config::check`](crate::Config::check) also gives the figures.
    Unsupported(Limit),
}

/// A limit of a chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The largest and smallest panel.
    PanelSize,
    /// The longest porches and sync pulses.
    Blanking,
    /// The fastest and slowest pixel clock.
    PixelClock,
    /// The range of crystals.
    Crystal,
    /// The colour depths.
    Depth,
    /// The widths of the panel's data bus.
    DataLines,
    /// The host buses.
    HostBus,
    /// The chip has no port for a flash.
    FlashPort,
    /// The block transfer engine cannot use this source for this operation.
    Source,
    /// The chip has no such pin.
    Pin,
}

/// A configuration that a chip cannot run. It prints as a sentence with the chip's figures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unsupported {
    /// The chip that was asked.
    pub chip: Chip,
    /// The limit that was passed.
    pub limit: Limit,
}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Self {
        Self::Unsupported(limit)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Bus => "the bus to the controller failed",
            Self::NotResponding => "the controller does not respond",
            Self::Timeout => "the controller stays busy",
            Self::OutOfRange => "the area lies outside the display RAM",
            Self::Misaligned => "an address, stride or window edge is not a multiple of 4",
            Self::Length => "the data does not match the size of the area",
            Self::Unsupported(limit) => return write!(f, "the chip does not support this {limit}"),
        })
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::PanelSize => "panel size",
            Self::Blanking => "porch or sync width",
            Self::PixelClock => "pixel clock",
            Self::Crystal => "crystal",
            Self::Depth => "colour depth",
            Self::DataLines => "number of panel data lines",
            Self::HostBus => "host bus",
            Self::FlashPort => "use of a flash port",
            Self::Source => "source for the block transfer",
            Self::Pin => "pin",
        })
    }
}

impl fmt::Display for Unsupported {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { chip, limit } = *self;
        write!(f, "the {} does not support this {limit}", chip.name())?;
        match limit {
            Limit::PanelSize => {
                let max = chip.max_panel();
                write!(f, ": it drives 8x8 to {}x{}", max.width, max.height)
            }
            Limit::Blanking => f.write_str(
                ": back porch, front porch and sync are at most 263 pixels each, and 1024, 256 and 64 lines",
            ),
            Limit::PixelClock => write!(f, ": it makes {} to {} kHz", chip.min_pixel_khz(), chip.max_pixel_khz()),
            Limit::Crystal => {
                let range = chip.crystal_khz();
                write!(f, ": it takes {} to {} kHz", range.start(), range.end())
            }
            Limit::Depth => f.write_str(": it has 8 and 16 bits a pixel"),
            _ => Ok(()),
        }
    }
}

impl core::error::Error for Error {}
impl core::error::Error for Unsupported {}

impl embedded_hal::spi::Error for Error {
    fn kind(&self) -> embedded_hal::spi::ErrorKind {
        embedded_hal::spi::ErrorKind::Other
    }
}
