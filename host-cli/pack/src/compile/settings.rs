//! `[project]`, `[panel]` and `[link]`.

use uarttft_image::extension::{Chip, Header};
use uarttft_image::map::{Blanking, Module};
use uarttft_image::page::Link;
use uarttft_image::{RamPlan, Size};

use crate::error::{Checked, mistake};
use crate::limits::{Bytes, KIB, MIB};
use crate::syntax::{ColourOrder, Edge, Polarity, Table, Value, Word};

/// The version of the project file that this release reads and writes.
pub(crate) const FORMAT: u8 = 1;
/// The size of the flash chip on the vendor's modules.
pub(crate) const DEFAULT_FLASH: u32 = 16 * MIB as u32;

/// Common panels, with the horizontal and vertical back porch, front porch and sync of their datasheets.
const PRESETS: [(u16, u16, [u16; 3], [u16; 3]); 9] = [
    (320, 240, [38, 20, 30], [15, 4, 3]),
    (480, 272, [43, 8, 4], [12, 8, 4]),
    (480, 320, [43, 8, 4], [12, 8, 4]),
    (480, 480, [50, 10, 8], [20, 10, 8]),
    (640, 480, [114, 16, 30], [32, 10, 3]),
    (800, 480, [46, 210, 20], [23, 22, 3]),
    (800, 600, [46, 210, 20], [23, 12, 3]),
    (1024, 600, [140, 160, 20], [20, 12, 3]),
    (1024, 768, [160, 24, 136], [29, 3, 6]),
];

/// The keys of the horizontal and the vertical timing.
pub(crate) const TIMING_KEYS: [[&str; 3]; 2] = [
    ["h_back_porch", "h_front_porch", "h_sync"],
    ["v_back_porch", "v_front_porch", "v_sync"],
];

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

/// The module block of a panel that says only its size: the timing is that of the nearest preset.
pub(crate) fn usual_module(size: Size) -> Module {
    let distance = |(width, height, ..): &&(u16, u16, _, _)| {
        u32::from(width.abs_diff(size.width)) + u32::from(height.abs_diff(size.height))
    };
    let &(_, _, horizontal, vertical) = PRESETS.iter().min_by_key(distance).unwrap_or(&PRESETS[0]);
    let blanking = |[back_porch, front_porch, sync]: [u16; 3]| Blanking {
        back_porch,
        front_porch,
        sync,
    };
    Module {
        size,
        horizontal: blanking(horizontal),
        vertical: blanking(vertical),
        ..Module::DEFAULT
    }
}

impl Settings {
    pub(super) fn project(&mut self, table: &Table) -> Checked<()> {
        let format = table.within("format", 1..=u8::MAX, Some(FORMAT))?;
        if format > FORMAT {
            return Err(mistake!(
                "this project has format {format}, and this release reads up to {FORMAT}"
            )
            .advise("install a later uarttft")
            .at(table.span_of("format")));
        }
        self.dither = table.or("dither", self.dither)?;
        self.allow_off_screen = table.or("allow_off_screen", self.allow_off_screen)?;
        self.power_on_macro = table.or("power_on_macro", self.power_on_macro)?;
        Ok(())
    }

    pub(super) fn panel(&mut self, table: &Table) -> Checked<()> {
        let preset = table.value("preset").map(preset).transpose()?;
        let side = |key, default| table.within(key, 16..=2048, default);
        let size = Size {
            width: side("width", preset.map(|size| size.width))?,
            height: side("height", preset.map(|size| size.height))?,
        };
        let usual = usual_module(preset.unwrap_or(size));
        // The upper limits are those of the controller's registers.
        let blanking = |keys: [&'static str; 3], most: [u16; 3], usual: Blanking| {
            Checked::Ok(Blanking {
                back_porch: table.within(keys[0], 0..=most[0], Some(usual.back_porch))?,
                front_porch: table.within(keys[1], 0..=most[1], Some(usual.front_porch))?,
                sync: table.within(keys[2], 0..=most[2], Some(usual.sync))?,
            })
        };
        self.module = Module {
            size,
            horizontal: blanking(TIMING_KEYS[0], [263; 3], usual.horizontal)?,
            vertical: blanking(TIMING_KEYS[1], [1024, 256, 64], usual.vertical)?,
            falling_edge: table.or("clock_edge", Edge(usual.falling_edge))?.0,
            hsync_high: table.or("hsync_active", Polarity(usual.hsync_high))?.0,
            vsync_high: table.or("vsync_active", Polarity(usual.vsync_high))?.0,
            de_high: table.or("de_active", Polarity(usual.de_high))?.0,
            colour_order: table.or("colour_order", ColourOrder(usual.colour_order))?.0,
            ..usual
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
        self.chip = table.or("chip", self.chip)?;
        self.flash = table.value("flash").map_or(Ok(self.flash), flash_size)?;
        self.check_chip().map_err(|mistake| {
            mistake.at(table.span_of(if table.has("chip") { "chip" } else { "width" }))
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
        let (Size { width, height }, chip, most) = (
            self.module.size,
            self.chip.word(),
            self.profile().max_panel(),
        );
        let advice = "check the panel's size, and which `chip` drives it";
        if RamPlan::new(self.module.size, self.ram()).is_none() {
            let ram = Bytes(self.ram().into());
            return Err(mistake!(
                "a {width}x{height} panel is too large for the {ram} of display RAM of the {chip}"
            )
            .advise(advice));
        }
        if width.max(height) > most.width || width.min(height) > most.height {
            let (wide, high) = (most.width, most.height);
            return Err(mistake!(
                "the {chip} drives panels up to {wide}x{high}, and this is {width}x{height}"
            )
            .advise(advice));
        }
        Ok(())
    }
}

fn preset(value: Value) -> Checked<Size> {
    let typed: &str = value.to()?;
    let names = PRESETS.map(|(width, height, ..)| format!("{width}x{height}"));
    match names
        .iter()
        .zip(PRESETS)
        .find(|(name, _)| name.eq_ignore_ascii_case(typed))
    {
        Some((_, (width, height, ..))) => Ok(Size { width, height }),
        None => Err(mistake!("there is no preset `{typed}`")
            .advise(format!(
                "give `width` and `height`, or choose from: {}",
                names.join(", ")
            ))
            .at(value.span())),
    }
}

fn flash_size(value: Value) -> Checked<u32> {
    let text = value.as_str().unwrap_or_default().trim();
    let (digits, unit) = text.split_at(
        text.find(|c: char| !c.is_ascii_digit())
            .unwrap_or(text.len()),
    );
    let unit = match unit.trim() {
        unit if unit.eq_ignore_ascii_case("KiB") || matches!(unit, "K" | "KB" | "kB") => KIB,
        unit if unit.eq_ignore_ascii_case("MiB") || matches!(unit, "M" | "MB") => MIB,
        _ => 0,
    };
    let size = digits
        .parse::<u32>()
        .ok()
        .and_then(|count| count.checked_mul(unit as u32));
    size.filter(|size| (256 * KIB as u32..=Header::MAX_LENGTH).contains(size))
        .ok_or_else(|| {
            value
                .must_be(format!(
                    "a size from \"256 KiB\" to \"{}\"",
                    Bytes(Header::MAX_LENGTH.into())
                ))
                .advise("a chip sold as 128 Mbit has \"16 MiB\"")
        })
}
