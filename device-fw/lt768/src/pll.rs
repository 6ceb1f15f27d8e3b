//! The three PLLs. Each gives crystal x multiplier / input divider / output divider.

use crate::{Chip, Limit};

/// The frequencies that a configuration runs at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clocks {
    /// The panel's clock.
    pub pixel_khz: u32,
    /// The display RAM's clock.
    pub memory_khz: u32,
    /// The clock of the engines, the host port, the flash port and the PWM timers.
    pub core_khz: u32,
    /// Registers 05h to 0Ah.
    pub(crate) registers: [[u8; 2]; 3],
}

impl Clocks {
    pub(crate) fn solve(chip: Chip, crystal_khz: u32, pixel_khz: u32) -> Result<Self, Limit> {
        if !chip.crystal_khz().contains(&crystal_khz) {
            return Err(Limit::Crystal);
        }
        if !(chip.min_pixel_khz()..=chip.max_pixel_khz()).contains(&pixel_khz) {
            return Err(Limit::PixelClock);
        }
        let (memory_khz, core_khz) = if chip.is_lt758x() {
            (168_000, 156_000)
        } else {
            (120_000, 100_000)
        };
        let core = Pll::solve(chip, crystal_khz, core_khz);
        let memory = Pll::solve(chip, crystal_khz, memory_khz);
        let mut wanted = pixel_khz.min(core.khz * 2 / 3);
        let mut pixel = Pll::solve(chip, crystal_khz, wanted);
        // Rounding down must not take the clock below a stated limit.
        while chip.is_lt758x() && pixel.khz < chip.min_pixel_khz() && wanted < core.khz {
            wanted += 100;
            pixel = Pll::solve(chip, crystal_khz, wanted);
        }
        Ok(Self {
            pixel_khz: pixel.khz,
            memory_khz: memory.khz,
            core_khz: core.khz,
            registers: [pixel.registers, memory.registers, core.registers],
        })
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Pll {
    khz: u32,
    registers: [u8; 2],
}

impl Pll {
    /// The setting that comes closest to `khz` from below.
    ///
    /// Below 25 MHz no divider keeps the oscillator in its stated range. The datasheets'
    /// examples and the vendor's code run it slower there, with the largest divider, as we do.
    fn solve(chip: Chip, crystal_khz: u32, khz: u32) -> Self {
        let (code, output_divider, input_dividers, min_input_khz, multipliers) = if chip.is_lt758x()
        {
            let code = (0..3).find(|code| khz << code > 200_000).unwrap_or(3);
            (code, 1 << code, 1..16, 3_500, 4..128)
        } else if khz <= 8_000 {
            // The LT7688 datasheet, section 1.1, prescribes these dividers for slow panels.
            (2, 2, 4..5, 1_000, 2..512)
        } else {
            // The sources disagree on code 2, so it is otherwise avoided. The input divider must exceed the code.
            (3, 4, 4..32, 1_000, 2..512)
        };
        let mut best = Self::default();
        for input_divider in input_dividers {
            let divider = input_divider * output_divider;
            let multiplier = (khz * divider).checked_div(crystal_khz).unwrap_or(0);
            let reached = (crystal_khz * multiplier).checked_div(divider).unwrap_or(0);
            if crystal_khz >= min_input_khz * input_divider
                && multipliers.contains(&multiplier)
                && reached >= best.khz
            {
                let first = code << 6 | input_divider << 1 | multiplier >> 8;
                best = Self {
                    khz: reached,
                    registers: [first as u8, multiplier as u8],
                };
            }
        }
        best
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gives_the_registers_of_the_lt7680_worked_examples() {
        for (khz, registers) in [
            (20_000, [0b1101_0100, 80]),
            (25_000, [0b1101_0100, 100]),
            (40_000, [0b1101_0100, 160]),
            (50_000, [0b1101_0100, 200]),
            (64_000, [0b1101_0101, 0]),
        ] {
            assert_eq!(
                Pll::solve(Chip::Lt7680A, 10_000, khz),
                Pll { khz, registers }
            );
        }
    }

    #[test]
    fn gives_the_registers_of_the_lt758x_worked_examples() {
        for (khz, registers) in [
            (30_000, [0b1100_0110, 0x3C]),
            (60_000, [0b1000_0110, 0x3C]),
            (100_000, [0b1000_0110, 0x64]),
        ] {
            assert_eq!(
                Pll::solve(Chip::Lt7586, 12_000, khz),
                Pll { khz, registers }
            );
        }
        // The datasheet gets this one with the oscillator at its lower limit, and we at its upper.
        assert_eq!(
            Pll::solve(Chip::Lt7586, 12_000, 50_000),
            Pll {
                khz: 50_000,
                registers: [0b1100_0110, 0x64]
            }
        );
    }
}
