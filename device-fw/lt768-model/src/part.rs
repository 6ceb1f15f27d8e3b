//! The chips of the family, and the buses that a host can reach them by.

/// A member of the family.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Part {
    /// LT7680A-R, for panels up to 1280x1024.
    Lt7680A,
    /// LT7680B-R, for panels up to 480x320.
    Lt7680B,
    /// The controller inside the LT7688.
    Lt7688,
    /// The controller inside the LT7689.
    Lt7689,
    /// LT7381, with 4 MiB of display RAM and no flash port.
    Lt7381,
    /// LT7580, on SPI or an 8080 bus. Its registers are not public, so the model guesses.
    Lt7580,
    /// LT7583: the same with every host bus.
    Lt7583,
    /// LT7586: the same for panels up to 1280x1024.
    Lt7586,
}

/// The host bus that the chip's mode pins choose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wiring {
    /// SPI, by [`SpiTarget`](crate::SpiTarget), or on three wires by [`Line`](crate::Line)s.
    Spi,
    /// I2C, with the six address pins set to this.
    I2c(u8),
    /// Parallel with read and write strobes, on 8 or 16 lines.
    I8080 {
        /// Whether there are 16 lines.
        wide: bool,
    },
    /// Parallel with a direction and an enable strobe, on 8 or 16 lines.
    M6800 {
        /// Whether there are 16 lines.
        wide: bool,
    },
}

impl Part {
    /// The part with this number, such as `LT7680A`, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        use Part::*;
        let parts = [
            Lt7680A, Lt7680B, Lt7688, Lt7689, Lt7381, Lt7580, Lt7583, Lt7586,
        ];
        parts
            .into_iter()
            .find(|part| format!("{part:?}").eq_ignore_ascii_case(name))
    }

    pub(crate) fn is_758x(self) -> bool {
        matches!(self, Self::Lt7580 | Self::Lt7583 | Self::Lt7586)
    }

    pub(crate) fn is_7680(self) -> bool {
        matches!(self, Self::Lt7680A | Self::Lt7680B)
    }

    pub(crate) fn ram_bytes(self) -> usize {
        if self == Self::Lt7381 {
            0x40_0000
        } else {
            0x100_0000
        }
    }

    pub(crate) fn fits_panel(self, width: usize, height: usize) -> bool {
        let (long, short) = match self {
            Self::Lt7680B => (480, 320),
            Self::Lt7381 | Self::Lt7580 | Self::Lt7583 => (1024, 768),
            Self::Lt7680A | Self::Lt7688 | Self::Lt7689 | Self::Lt7586 => (1280, 1024),
        };
        width.max(height) <= long && width.min(height) <= short
    }

    pub(crate) fn drives_panel_bits(self, bits: u8) -> bool {
        match bits {
            24 => !self.is_7680() && self != Self::Lt7688,
            18 => !self.is_758x(),
            _ => true,
        }
    }

    pub(crate) fn has(self, wiring: Wiring) -> bool {
        match self {
            Self::Lt7381 | Self::Lt7583 | Self::Lt7586 => true,
            Self::Lt7580 => matches!(wiring, Wiring::Spi | Wiring::I8080 { .. }),
            _ => wiring == Wiring::Spi,
        }
    }
}
