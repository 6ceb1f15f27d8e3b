//! `[panel]`, which every project format has: the display, its controller and the flash chip.

use uarttft_image::Size;
use uarttft_image::extension::{Chip, Header};
use uarttft_image::map::{Blanking, Module};

use crate::diagnostic::{Checked, problem};
use crate::limits::{Bytes, KIB, MIB};
use crate::syntax::{Fields, Table, Value, Word, words};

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

const HORIZONTAL_KEYS: [&str; 3] = ["h_back_porch", "h_front_porch", "h_sync"];
const VERTICAL_KEYS: [&str; 3] = ["v_back_porch", "v_front_porch", "v_sync"];

/// Whether a signal is active high.
#[derive(Clone, Copy, PartialEq)]
struct Polarity(bool);

/// Whether the panel takes data on the falling edge.
#[derive(Clone, Copy, PartialEq)]
struct Edge(bool);

/// The controller's code for the order of the colour lines.
#[derive(Clone, Copy, PartialEq)]
struct ColourOrder(u8);

words! {
    Polarity { "low" => Self(false), "high" => Self(true) }
    Edge { "rising" => Self(false), "falling" => Self(true) }
    ColourOrder {
        "RGB" => Self(0), "RBG" => Self(1), "GRB" => Self(2),
        "GBR" => Self(3), "BRG" => Self(4), "BGR" => Self(5),
    }
    Chip {
        "LT7689" => Self::Lt7689, "LT7688" => Self::Lt7688, "LT7680A" => Self::Lt7680A,
        "LT7680B" => Self::Lt7680B, "LT7381" => Self::Lt7381, "LT7580" => Self::Lt7580,
        "LT7583" => Self::Lt7583, "LT7586" => Self::Lt7586,
    }
}

/// The hardware that a project is for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Panel {
    pub(crate) size: Size,
    pub(crate) horizontal: Blanking,
    pub(crate) vertical: Blanking,
    pub(crate) falling_edge: bool,
    pub(crate) hsync_high: bool,
    pub(crate) vsync_high: bool,
    pub(crate) de_high: bool,
    /// The controller's code: 0 is RGB and 5 is BGR.
    pub(crate) colour_order: u8,
    pub(crate) chip: Chip,
    /// The size of the flash chip in bytes.
    pub(crate) flash: u32,
}

impl Panel {
    /// A panel of which only the size is known. It gets the timing of the nearest preset.
    pub(crate) fn usual(size: Size) -> Self {
        let distance = |(width, height, ..): &&(u16, u16, _, _)| {
            u32::from(width.abs_diff(size.width)) + u32::from(height.abs_diff(size.height))
        };
        let nearest = PRESETS.iter().min_by_key(distance);
        let &(_, _, horizontal, vertical) = nearest.unwrap_or(&PRESETS[0]);
        let blanking = |[back_porch, front_porch, sync]: [u16; 3]| Blanking {
            back_porch,
            front_porch,
            sync,
        };
        let signals = Module::DEFAULT;
        Self {
            size,
            horizontal: blanking(horizontal),
            vertical: blanking(vertical),
            falling_edge: signals.falling_edge,
            hsync_high: signals.hsync_high,
            vsync_high: signals.vsync_high,
            de_high: signals.de_high,
            colour_order: signals.colour_order,
            chip: Chip::Lt7689,
            flash: DEFAULT_FLASH,
        }
    }

    /// Reads the keys that all formats share. The caller reads its own, and then finishes the table.
    pub(crate) fn read(table: &Table) -> Checked<Self> {
        let preset = table.value("preset").map(preset).transpose()?;
        let side = |key, default| table.within(key, 16..=2048, default);
        let size = Size {
            width: side("width", preset.map(|size| size.width))?,
            height: side("height", preset.map(|size| size.height))?,
        };
        let usual = Self::usual(preset.unwrap_or(size));
        // The upper limits are those of the controller's registers.
        let blanking = |keys: [&'static str; 3], most: [u16; 3], usual: Blanking| {
            Checked::Ok(Blanking {
                back_porch: table.within(keys[0], 0..=most[0], Some(usual.back_porch))?,
                front_porch: table.within(keys[1], 0..=most[1], Some(usual.front_porch))?,
                sync: table.within(keys[2], 0..=most[2], Some(usual.sync))?,
            })
        };
        Ok(Self {
            size,
            horizontal: blanking(HORIZONTAL_KEYS, [263; 3], usual.horizontal)?,
            vertical: blanking(VERTICAL_KEYS, [1024, 256, 64], usual.vertical)?,
            falling_edge: table.or("clock_edge", Edge(usual.falling_edge))?.0,
            hsync_high: table.or("hsync_active", Polarity(usual.hsync_high))?.0,
            vsync_high: table.or("vsync_active", Polarity(usual.vsync_high))?.0,
            de_high: table.or("de_active", Polarity(usual.de_high))?.0,
            colour_order: table.or("colour_order", ColourOrder(usual.colour_order))?.0,
            chip: table.or("chip", usual.chip)?,
            flash: table.value("flash").map_or(Ok(usual.flash), flash_size)?,
        })
    }

    /// The keys that [`Self::read`] turns into this panel.
    pub(crate) fn fields(&self) -> Fields {
        let usual = Self::usual(self.size);
        let timing = |keys: [&'static str; 3], blanking: Blanking| {
            Fields::default()
                .set(keys[0], blanking.back_porch)
                .set(keys[1], blanking.front_porch)
                .set(keys[2], blanking.sync)
        };
        let size = |bytes: u32| Bytes(bytes.into()).to_string();
        Fields::default()
            .set("width", self.size.width)
            .set("height", self.size.height)
            .and(timing(HORIZONTAL_KEYS, self.horizontal))
            .and(timing(VERTICAL_KEYS, self.vertical))
            .unless(
                "clock_edge",
                Edge(self.falling_edge),
                Edge(usual.falling_edge),
            )
            .unless(
                "hsync_active",
                Polarity(self.hsync_high),
                Polarity(usual.hsync_high),
            )
            .unless(
                "vsync_active",
                Polarity(self.vsync_high),
                Polarity(usual.vsync_high),
            )
            .unless("de_active", Polarity(self.de_high), Polarity(usual.de_high))
            .unless(
                "colour_order",
                ColourOrder(self.colour_order),
                ColourOrder(usual.colour_order),
            )
            .unless("chip", self.chip, usual.chip)
            .unless("flash", size(self.flash), size(usual.flash))
    }

    /// What the driver knows of the controller.
    pub(crate) fn controller(&self) -> lt768::Chip {
        lt768::Chip::from_name(self.chip.word()).unwrap_or(lt768::Chip::Lt7689)
    }

    /// Refuses a panel that is larger than its controller can drive.
    pub(crate) fn check_size(&self) -> Checked<()> {
        let (Size { width, height }, most) = (self.size, self.controller().max_panel());
        if width.max(height) > most.width || width.min(height) > most.height {
            let (chip, wide, high) = (self.chip.word(), most.width, most.height);
            return Err(problem!(
                "the {chip} drives panels up to {wide}x{high}, and this is {width}x{height}"
            )
            .advise("check the panel's size, and which `chip` drives it"));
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
        None => Err(problem!("there is no preset `{typed}`")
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
