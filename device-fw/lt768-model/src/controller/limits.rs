//! What each part can do, and the faults for asking more.

use std::time::Duration;

use super::Controller;
use crate::Part;

/// The RAM has 4096 rows, and each needs a refresh every 64 ms.
const LONGEST_REFRESH: Duration = Duration::from_nanos(64_000_000 / 4096);
/// LT758x datasheet, table 3-2.
const SLOWEST_758X_PIXEL_MHZ: f64 = 12.5;

/// What the PLLs put out.
#[derive(Clone, Copy)]
pub(super) struct Clocks {
    pub(super) memory_khz: u64,
    pub(super) core_khz: u64,
}

impl Controller {
    /// Whether the part has this register, and the feature that `value` chooses in it.
    pub(super) fn has_register(&self, register: u8, value: u8) -> bool {
        let no_flash_port = self.part == Part::Lt7381;
        let no_24_bits = self.part.is_7680();
        match register {
            0x01 => !(no_flash_port && value & 0x02 != 0),
            // Its vendor's library sets no mode bit, and no source gives its codes for faster reads.
            0xB7 if self.part.is_758x() => value & 0x4F == 0,
            0xB6..=0xCB => !no_flash_port,
            0x10 => !(no_24_bits && value & 0x08 != 0),
            0x11 => !(no_24_bits && value & 0x0A != 0),
            0x5E => !(no_24_bits && value & 0x06 == 0x02),
            0x92 => !(no_24_bits && (value & 0x42 != 0 || value & 0x1C == 0x08)),
            0x12 => self.part.is_758x() || value & 0x10 == 0,
            0xF7.. => self.part == Part::Lt7381,
            _ => true,
        }
    }

    pub(super) fn check_clocks(&mut self) {
        let crystal = self.crystal_khz.map(|khz| f64::from(khz) / 1000.0);
        let limits = if self.part.is_758x() {
            [100.0, 180.0, 170.0]
        } else {
            [80.0, 133.0, 100.0]
        };
        let mut ratios = [0.0; 3];
        for (index, name) in ["pixel", "memory", "core"].into_iter().enumerate() {
            let (first, second) = (
                self.regs[5 + 2 * index as u8],
                self.regs[6 + 2 * index as u8],
            );
            let code = usize::from(first >> 6);
            let (divider, multiplier, output, valid, min_input, max_oscillator) =
                if self.part.is_758x() {
                    let divider = first >> 1 & 0x0F;
                    (
                        divider,
                        u16::from(second),
                        [1, 2, 4, 8][code],
                        divider >= 1 && (4..128).contains(&second),
                        3.5,
                        400.0,
                    )
                } else {
                    let (divider, multiplier) =
                        (first >> 1 & 0x1F, u16::from_be_bytes([first & 1, second]));
                    (
                        divider,
                        multiplier,
                        [1, 2, 2, 4][code],
                        divider >= 2 && multiplier >= 2,
                        1.0,
                        500.0,
                    )
                };
            let gain = f64::from(multiplier) / f64::from(divider);
            ratios[index] = gain / f64::from(output);
            // An oscillator below its range is let pass, as the datasheets' own examples have one.
            let within = |mhz: f64| {
                mhz / f64::from(divider) >= min_input
                    && mhz * gain <= max_oscillator + 1e-6
                    && mhz * ratios[index] <= limits[index] + 1e-6
            };
            if !valid || !crystal.is_none_or(within) {
                self.faults.record(format_args!(
                    "the {name} PLL is set outside its limits: {first:02X}h {second:02X}h"
                ));
            }
        }
        let [pixel, memory, core] = ratios;
        if memory < core || memory > 2.0 * core || core + 1e-9 < 1.5 * pixel {
            self.faults
                .record("the clocks break CCLK <= MCLK <= 2 x CCLK or CCLK >= 1.5 x PCLK");
        }
        if self.part.is_758x()
            && crystal.is_some_and(|mhz| mhz * pixel + 1e-6 < SLOWEST_758X_PIXEL_MHZ)
        {
            self.faults.record("the pixel clock is below 12.5 MHz");
        }
        self.state.plls_unchecked = self.part.is_758x();
        self.state.clocks = crystal.map(|mhz| Clocks {
            memory_khz: (1000.0 * mhz * memory).round() as u64,
            core_khz: (1000.0 * mhz * core).round() as u64,
        });
    }

    pub(super) fn start_ram(&mut self) {
        let geometry = self.regs[0xE0] & 0x7F;
        if geometry
            != if self.part == Part::Lt7381 {
                0x20
            } else {
                0x29
            }
        {
            self.faults.record(format_args!(
                "{geometry:02X}h in E0h does not describe the RAM of the {:?}",
                self.part
            ));
        }
        if self.state.plls_unchecked {
            self.faults
                .record("the RAM was started before 00h said that the PLLs are steady");
        }
        if self.refresh_interval() > Some(LONGEST_REFRESH) {
            self.faults.record("the RAM is refreshed too seldom");
        }
        self.state.ram_ready = true;
    }

    pub(super) fn check_panel(&mut self) {
        let (width, height) = self.regs.panel_size();
        if !self.part.fits_panel(width, height) {
            self.faults.record(format_args!(
                "a panel of {width}x{height} is too large for the {:?}",
                self.part
            ));
        }
        let bits = [24, 18, 16, 0][usize::from(self.regs[0x01] >> 3 & 3)];
        if !self.part.drives_panel_bits(bits) {
            self.faults.record(format_args!(
                "the {:?} has no {bits}-bit panel output",
                self.part
            ));
        }
    }
}
