//! The members of the family, and their limits.

use core::ops::RangeInclusive;

use crate::bus::Interface;
use crate::{DataLines, Depth, Size};

/// A member of the family. The members share their registers and differ in their limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Chip {
    /// LT7680A-R, on SPI, for panels up to 1280x1024.
    Lt7680A,
    /// LT7680B-R, for small panels.
    Lt7680B,
    /// The controller inside the LT7688.
    Lt7688,
    /// The controller inside the LT7689.
    Lt7689,
    /// LT7381: 4 MiB of RAM and no flash port.
    Lt7381,
    /// LT7580, on SPI or an 8080 bus. The driver is unconfirmed for it.
    Lt7580,
    /// LT7583, for panels up to 1024x768. The driver is unconfirmed for it.
    Lt7583,
    /// LT7586, for panels up to 1280x1024. The driver is unconfirmed for it.
    Lt7586,
}

impl Chip {
    /// Every chip.
    pub const ALL: &[Self] = &[
        Self::Lt7680A,
        Self::Lt7680B,
        Self::Lt7688,
        Self::Lt7689,
        Self::Lt7381,
        Self::Lt7580,
        Self::Lt7583,
        Self::Lt7586,
    ];

    /// The part number, such as `LT7680A`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Lt7680A => "LT7680A",
            Self::Lt7680B => "LT7680B",
            Self::Lt7688 => "LT7688",
            Self::Lt7689 => "LT7689",
            Self::Lt7381 => "LT7381",
            Self::Lt7580 => "LT7580",
            Self::Lt7583 => "LT7583",
            Self::Lt7586 => "LT7586",
        }
    }

    /// The chip with this part number, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|chip| chip.name().eq_ignore_ascii_case(name))
    }

    /// The size of the display RAM.
    pub const fn ram_bytes(self) -> u32 {
        if matches!(self, Self::Lt7381) {
            4 << 20
        } else {
            16 << 20
        }
    }

    /// Whether a flash can be attached, for [`flash_port`](crate::Lt768::flash_port) and DMA.
    pub const fn has_flash_port(self) -> bool {
        !matches!(self, Self::Lt7381)
    }

    /// The largest panel. One of the same size that stands upright is accepted too.
    pub const fn max_panel(self) -> Size {
        match self {
            Self::Lt7680B => Size::new(480, 320),
            Self::Lt7381 | Self::Lt7580 | Self::Lt7583 => Size::new(1024, 768),
            _ => Size::new(1280, 1024),
        }
    }

    /// Whether pictures can have this depth.
    pub const fn has_depth(self, depth: Depth) -> bool {
        !matches!((self, depth), (Self::Lt7680A | Self::Lt7680B, Depth::Bpp24))
    }

    /// Whether the chip can be wired to its host in this way.
    pub const fn has_interface(self, interface: Interface) -> bool {
        match interface {
            Interface::Spi => true,
            Interface::I8080 => self.is_lt758x() || matches!(self, Self::Lt7381),
            Interface::I2c | Interface::M6800 => {
                matches!(self, Self::Lt7381 | Self::Lt7583 | Self::Lt7586)
            }
        }
    }

    /// Whether the chip can drive a panel over this many lines.
    pub const fn has_data_lines(self, lines: DataLines) -> bool {
        match lines {
            DataLines::Rgb565 => true,
            DataLines::Rgb666 => !self.is_lt758x(),
            DataLines::Rgb888 => !matches!(self, Self::Lt7680A | Self::Lt7680B | Self::Lt7688),
        }
    }

    pub(crate) const fn is_lt758x(self) -> bool {
        matches!(self, Self::Lt7580 | Self::Lt7583 | Self::Lt7586)
    }

    pub(crate) const fn crystal_khz(self) -> RangeInclusive<u32> {
        match self {
            // Inside these, the MCU makes the clock, and the vendor's firmware makes it 5 MHz.
            Self::Lt7688 | Self::Lt7689 => 5_000..=15_000,
            _ if self.is_lt758x() => 3_500..=35_000,
            _ => 8_000..=12_000,
        }
    }

    /// Before its PLLs are set and while it saves power, the core may run straight from the crystal.
    pub(crate) const fn slowest_core_khz(self) -> u32 {
        *self.crystal_khz().start()
    }

    /// The LT758x has a stated limit (its table 3-2). For the others it is what every crystal can give.
    pub(crate) const fn min_pixel_khz(self) -> u32 {
        if self.is_lt758x() { 12_500 } else { 4_000 }
    }

    /// On the LT768x, the rule that the core runs 1.5 times as fast binds before the stated 80 MHz.
    pub(crate) const fn max_pixel_khz(self) -> u32 {
        if self.is_lt758x() { 100_000 } else { 66_000 }
    }
}
