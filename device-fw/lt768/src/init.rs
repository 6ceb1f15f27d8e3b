//! From reset to a working display RAM and panel timing.

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;

use crate::bus::drive;
use crate::reg::{self, status};
use crate::{Bus, Chip, Clocks, Depth, Error, Limit, Lt768, Panel, Point, Surface, Unsupported};

/// Start-up steps take about a millisecond each.
const START_TIMEOUT_MS: u32 = 50;
/// A power-on display program keeps the host out until its picture has loaded.
const POWER_ON_TIMEOUT_MS: u32 = 1000;
/// In 00h, it applies the PLL settings. In 01h of an LT768x, and in 00h of an LT758x, it reads as "steady".
pub(crate) const PLL_FLAG: u8 = 0x80;

/// The clocks between two refreshes. Each of 4096 rows needs one every 64 ms, and like the vendor we
/// refresh twice as often.
pub(crate) const fn refresh_interval(khz: u32) -> u16 {
    (khz * 32 / 4096) as u16
}

/// What [`Lt768::init`] sets up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Config {
    /// The frequency of the crystal, or of the clock in its place.
    pub crystal_khz: u32,
    /// The panel's size, timing and wiring.
    pub panel: Panel,
    /// The depth of the first page.
    pub depth: Depth,
}

impl Config {
    /// A configuration at 16 bits a pixel.
    pub const fn new(crystal_khz: u32, panel: Panel) -> Self {
        Self {
            crystal_khz,
            panel,
            depth: Depth::Bpp16,
        }
    }

    /// The page at the start of the RAM, which `init` makes the main window and the canvas.
    pub const fn first_page(&self) -> Surface {
        Surface::new(0, self.panel.size.width, self.depth)
    }

    /// The clocks that `chip` would run at, or the limit that rules this configuration out.
    pub fn check(&self, chip: Chip) -> Result<Clocks, Unsupported> {
        self.plan(chip)
            .map(|(clocks, _)| clocks)
            .map_err(|limit| Unsupported { chip, limit })
    }

    pub(crate) fn plan(&self, chip: Chip) -> Result<(Clocks, [u8; 14]), Limit> {
        let (panel, max) = (&self.panel, chip.max_panel());
        let (short, long) = (
            panel.size.width.min(panel.size.height),
            panel.size.width.max(panel.size.height),
        );
        if short < 8 || short > max.height || long > max.width {
            return Err(Limit::PanelSize);
        }
        if !chip.has_depth(self.depth) {
            return Err(Limit::Depth);
        }
        if !chip.has_data_lines(panel.data_lines) {
            return Err(Limit::DataLines);
        }
        let timing = panel.registers()?;
        let pixel_khz = panel.pixel_clock_khz.unwrap_or(
            panel
                .khz_at_60_hz()
                .max(chip.min_pixel_khz())
                .min(chip.max_pixel_khz()),
        );
        Ok((Clocks::solve(chip, self.crystal_khz, pixel_khz)?, timing))
    }
}

impl<B: Bus> Lt768<B> {
    /// Pulses the reset pin and waits for the chip, after which the flash port can be used.
    pub fn reset(
        &mut self,
        pin: &mut impl OutputPin,
        delay: &mut impl DelayNs,
    ) -> Result<(), Error> {
        drive(pin, false)?;
        delay.delay_ms(10);
        drive(pin, true)?;
        delay.delay_ms(10);
        self.probe(delay)
    }

    /// What [`reset`](Self::reset) does after the pulse, for a pin that is driven elsewhere.
    pub fn probe(&mut self, delay: &mut impl DelayNs) -> Result<(), Error> {
        self.start_afresh();
        self.bus.follow_core_clock(self.chip.slowest_core_khz());
        self.wait_for_start(delay, status::INHIBITED, 0)?;
        if self.chip.is_lt758x() {
            return Ok(());
        }
        // The vendor writes the flag until it reads back.
        for _ in 0..START_TIMEOUT_MS {
            if self.read(reg::CHIP_CONFIG)? & PLL_FLAG != 0 {
                return Ok(());
            }
            self.write(reg::CHIP_CONFIG, PLL_FLAG)?;
            delay.delay_ms(1);
        }
        Err(Error::NotResponding)
    }

    /// Starts the clocks, the RAM and the panel timing, and may be repeated at any time.
    ///
    /// The display stays off, since the RAM holds junk: clear the first page and then call
    /// [`set_display`](Self::set_display).
    pub fn init(&mut self, config: &Config, delay: &mut impl DelayNs) -> Result<(), Error> {
        if !self.chip.has_interface(self.bus.interface()) {
            return Err(Limit::HostBus.into());
        }
        let (clocks, timing) = config.plan(self.chip)?;
        self.start_afresh();
        self.bus.follow_core_clock(self.chip.slowest_core_khz());
        if self.bus.status()? & status::INHIBITED != 0 {
            // An earlier run may have left it asleep.
            self.write(reg::POWER, 0x03)?;
        }
        self.probe(delay)?;
        // The software reset stops an engine that an earlier run left busy.
        self.write(reg::RESET, 0x01)?;
        delay.delay_ms(1);
        self.start_plls(&clocks)?;
        self.wait_for_plls(delay)?;
        self.bus.follow_core_clock(clocks.core_khz);
        self.start_ram(clocks.memory_khz)?;
        self.wait_for_start(
            delay,
            status::RAM_READY | status::INHIBITED,
            status::RAM_READY,
        )?;
        self.start_panel(config, &timing)
    }

    pub(crate) fn start_plls(&mut self, clocks: &Clocks) -> Result<(), Error> {
        self.clocks = Some(*clocks);
        self.set_all(reg::PIXEL_PLL, clocks.registers.as_flattened())?;
        self.write(reg::RESET, PLL_FLAG)
    }

    /// They lock within 500 microseconds. The vendor's LT768x code only waits, and its LT758x code polls.
    fn wait_for_plls(&mut self, delay: &mut impl DelayNs) -> Result<(), Error> {
        for _ in 0..START_TIMEOUT_MS {
            delay.delay_ms(1);
            if !self.chip.is_lt758x() || self.read(reg::RESET)? & PLL_FLAG != 0 {
                return Ok(());
            }
        }
        Err(Error::NotResponding)
    }

    pub(crate) fn start_panel(&mut self, config: &Config, timing: &[u8]) -> Result<(), Error> {
        // A power-on program is itself read through the flash port, so that stays on if it is.
        let flash_port = self.shadow(reg::CHIP_CONFIG) & reg::FLASH_PORT_ON;
        // Without a pulse on the reset pin, the modes are as an earlier run left them.
        self.set_all(
            reg::CHIP_CONFIG,
            &[
                0xC0 | (config.panel.data_lines as u8) << 3 | flash_port,
                0,
                0,
            ],
        )?;
        self.set(reg::CURSORS, 0)?;
        self.set_all(reg::DISPLAY, timing)?;
        self.set_flag(reg::WINDOWS, 0x01, config.panel.de_only)?;
        self.show(config.first_page().at(Point::ZERO))?;
        self.set_canvas(config.first_page(), config.panel.size.into())
    }

    pub(crate) fn start_ram(&mut self, memory_khz: u32) -> Result<(), Error> {
        if self.chip.is_lt758x() {
            // While this bit is set, the same addresses hold the RAM's timing.
            self.write(reg::SDRAM_CONTROL, 0x04)?;
            self.write_wide(reg::SDRAM, 4, u32::from_le_bytes([0x00, 0x87, 0x40, 0x26]))?;
            self.write(reg::SDRAM_CONTROL, 0x00)?;
        }
        let geometry = if self.chip == Chip::Lt7381 {
            0x20
        } else {
            0x29
        };
        let cas_latency = 3;
        let refresh = refresh_interval(memory_khz);
        self.write_wide(
            reg::SDRAM,
            4,
            geometry | cas_latency << 8 | u32::from(refresh) << 16,
        )?;
        self.write(reg::SDRAM_CONTROL, 0x01)
    }

    pub(crate) fn wait_for_start(
        &mut self,
        delay: &mut impl DelayNs,
        mask: u8,
        wanted: u8,
    ) -> Result<(), Error> {
        for waited in 0..POWER_ON_TIMEOUT_MS {
            // No live chip has all bits alike: its FIFOs would be both full and empty, or in use with no RAM.
            match self.bus.status()? {
                0x00 | 0xFF if waited >= START_TIMEOUT_MS => break,
                status @ 0x01..=0xFE if status & mask == wanted => return Ok(()),
                _ => delay.delay_ms(1),
            }
        }
        Err(Error::NotResponding)
    }
}
