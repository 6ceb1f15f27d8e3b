//! `[project]`, `[panel]` and `[link]`.

use uarttft_image::extension::Chip;
use uarttft_image::map::Module;
use uarttft_image::page::Link;
use uarttft_image::{RamPlan, Size};

use crate::diagnostic::{Checked, problem};
use crate::limits::Bytes;
use crate::panel::{DEFAULT_FLASH, Panel};
use crate::syntax::{Table, Value, Word};

/// The version of the project file that this release reads and writes.
pub(crate) const FORMAT: u8 = 1;
/// What holds for the whole image.
pub(crate) struct Settings {
    pub(crate) module: Module,
    pub(crate) chip: Chip,
    pub(crate) flash: u32,
    pub(crate) link: Link,
    pub(super) dither: bool,
    pub(super) allow_off_screen: bool,
    pub(super) power_on_macro: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            module: Module::DEFAULT,
            chip: Chip::Lt7689,
            flash: DEFAULT_FLASH,
            link: Link::DEFAULT,
            dither: false,
            allow_off_screen: false,
            power_on_macro: true,
        }
    }
}

impl Settings {
    pub(super) fn project(&mut self, table: &Table) -> Checked<()> {
        table.has("format");
        self.dither = table.or("dither", self.dither)?;
        self.allow_off_screen = table.or("allow_off_screen", self.allow_off_screen)?;
        self.power_on_macro = table.or("power_on_macro", self.power_on_macro)?;
        Ok(())
    }

    pub(super) fn panel(&mut self, table: &Table) -> Checked<()> {
        let panel = Panel::read(table)?;
        self.module = Module {
            size: panel.size,
            horizontal: panel.horizontal,
            vertical: panel.vertical,
            falling_edge: panel.falling_edge,
            hsync_high: panel.hsync_high,
            vsync_high: panel.vsync_high,
            de_high: panel.de_high,
            colour_order: panel.colour_order,
            ..Module::DEFAULT
        };
        if let Some(bytes) = table
            .value("vendor_bytes")
            .map(Value::bytes::<18>)
            .transpose()?
        {
            self.module.head.copy_from_slice(&bytes[..2]);
            self.module.middle.copy_from_slice(&bytes[2..7]);
            self.module.tail.copy_from_slice(&bytes[7..]);
        }
        (self.chip, self.flash) = (panel.chip, panel.flash);
        self.check_chip()
            .and_then(|()| panel.check_size())
            .map_err(|problem| {
                problem.at(table.span_of(if table.has("chip") { "chip" } else { "width" }))
            })
    }

    /// All but `start_page`, which has to wait for the pages.
    pub(super) fn link(&mut self, table: &Table) -> Checked<()> {
        if let Some(baud) = table.value("baud") {
            self.module = self.module.with_baud_rate(baud.within(1200..=3_000_000)?);
        }
        self.link = Link {
            header: table
                .value("header")
                .map_or(Ok(self.link.header), Value::bytes)?,
            crc: table.or("crc", self.link.crc)?,
            acknowledge: table.or("acknowledge", self.link.acknowledge)?,
            modbus_unit: table.within("modbus", 1..=247, Some(self.link.modbus_unit))?,
            ..self.link
        };
        Ok(())
    }

    pub(super) fn ram(&self) -> u32 {
        self.profile().ram_bytes()
    }

    fn profile(&self) -> lt768::Chip {
        lt768::Chip::from_name(self.chip.word()).unwrap_or(lt768::Chip::Lt7689)
    }

    fn check_chip(&self) -> Checked<()> {
        let (Size { width, height }, chip) = (self.module.size, self.chip.word());
        let advice = "check the panel's size, and which `chip` drives it";
        if RamPlan::new(self.module.size, self.ram()).is_none() {
            let ram = Bytes(self.ram().into());
            return Err(problem!(
                "a {width}x{height} panel is too large for the {ram} of display RAM of the {chip}"
            )
            .advise(advice));
        }
        Ok(())
    }
}
