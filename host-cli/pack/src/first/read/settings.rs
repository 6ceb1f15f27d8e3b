//! `[project]`, `[panel]` and `[link]`.

use uarttft_image::limits::BAUD_RATES;
use uarttft_image::map::Module;
use uarttft_image::page::Link;
use uarttft_image::{Parity, RamPlan, Size};

use crate::diagnostic::{Checked, problem};
use crate::first::model::{Hardware, Line, Settings};
use crate::limits::Bytes;
use crate::panel::Panel;
use crate::syntax::{Table, Value, Word};

pub(super) fn project(table: &Table) -> Checked<Settings> {
    // It has been read already, to choose this reader.
    table.value("format");
    Ok(Settings {
        svg_fonts: table.or("svg_fonts", Vec::new())?,
        dither: table.or("dither", false)?,
        allow_off_screen: table.or("allow_off_screen", false)?,
        power_on_macro: table.or("power_on_macro", true)?,
    })
}

pub(super) fn panel(table: &Table) -> Checked<Hardware> {
    let panel = Panel::read(table)?;
    let mut module = Module {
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
    if let Some(value) = table.value("vendor_bytes") {
        let bytes = value.bytes::<18>()?;
        module.head.copy_from_slice(&bytes[..2]);
        module.middle.copy_from_slice(&bytes[2..7]);
        module.tail.copy_from_slice(&bytes[7..]);
    }
    let culprit = if table.has("chip") { "chip" } else { "width" };
    let fits = check_ram(&panel).and_then(|()| panel.check_size());
    fits.map_err(|problem| problem.at(table.span_of(culprit)))?;
    Ok(Hardware { panel, module })
}

fn check_ram(panel: &Panel) -> Checked<()> {
    let ram = panel.controller().ram_bytes();
    if RamPlan::new(panel.size, ram).is_some() {
        return Ok(());
    }
    let (Size { width, height }, chip, ram) = (panel.size, panel.chip.word(), Bytes(ram.into()));
    Err(problem!(
        "a {width}x{height} panel is too large for the {ram} of display RAM of the {chip}"
    )
    .advise("check the panel's size, and which `chip` drives it"))
}

/// `start_page` is the number of the page that the key of that name refers to.
pub(super) fn link(table: &Table, start_page: u8) -> Checked<Line> {
    let usual = Link::DEFAULT;
    Ok(Line {
        baud: table.within("baud", BAUD_RATES, Module::DEFAULT.baud_rate())?,
        parity: table.or("parity", Parity::None)?,
        link: Link {
            header: table
                .value("header")
                .map_or(Ok(usual.header), Value::bytes)?,
            crc: table.or("crc", usual.crc)?,
            acknowledge: table.or("acknowledge", usual.acknowledge)?,
            modbus_unit: table.within("modbus", 1..=247, Some(usual.modbus_unit))?,
            start_page,
        },
    })
}
