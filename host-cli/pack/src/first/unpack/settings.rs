//! `[project]`, `[panel]` and `[link]` as text.

use uarttft_image::Parity;
use uarttft_image::extension::Chip;
use uarttft_image::map::Module;
use uarttft_image::page::Link;
use uarttft_protocol::Opcode;

use super::draft::{Draft, Place};
use crate::first::kind::Id;
use crate::hex;
use crate::panel::{DEFAULT_FLASH, Panel};
use crate::syntax::Fields;

pub(super) fn text(draft: &Draft, is_off_screen: bool) -> String {
    let has_first = |opcode| draft.names.contains_key(&Id { opcode, nn: 0 });
    let project = Fields::default()
        .set("format", 1)
        .unless("allow_off_screen", is_off_screen, false)
        .set_if(
            has_first(Opcode::PICTURE) && !has_first(Opcode::MACRO),
            "power_on_macro",
            false,
        );
    let tables = [
        ("project", project),
        ("panel", panel(draft)),
        ("link", link(draft)),
    ];
    let filled = tables.iter().filter(|(_, fields)| !fields.is_empty());
    let blocks: Vec<_> = filled
        .map(|(name, fields)| format!("[{name}]\n{}", fields.block()))
        .collect();
    blocks.join("\n")
}

fn panel(draft: &Draft) -> Fields {
    let module = draft.reader.module;
    // An image does not say how large its flash is. A sixteenth is left for tables and padding.
    let is_large = draft.bytes > DEFAULT_FLASH as usize / 16 * 15;
    let panel = Panel {
        size: module.size,
        horizontal: module.horizontal,
        vertical: module.vertical,
        falling_edge: module.falling_edge,
        hsync_high: module.hsync_high,
        vsync_high: module.vsync_high,
        de_high: module.de_high,
        colour_order: module.colour_order,
        chip: draft
            .reader
            .header
            .map_or(Chip::Lt7689, |header| header.chip),
        flash: if is_large {
            2 * DEFAULT_FLASH
        } else {
            DEFAULT_FLASH
        },
    };
    let spare = |it: Module| hex::format(&[&it.head[..], &it.middle, &it.tail].concat(), " ");
    panel
        .fields()
        .unless("vendor_bytes", spare(module), spare(Module::DEFAULT))
}

fn link(draft: &Draft) -> Fields {
    let link = draft.reader.link();
    let baud = |module: Module| module.baud_rate().unwrap_or(0);
    let header = |link: Link| hex::format(&link.header, " ");
    let has_start_page = draft.tables.contains_key(&Place::Page(link.start_page));
    Fields::default()
        .unless("baud", baud(draft.reader.module), baud(Module::DEFAULT))
        .unless("parity", draft.reader.parity(), Parity::None)
        .unless("modbus", link.modbus_unit, 0)
        .unless("header", header(link), header(Link::DEFAULT))
        .unless("crc", link.crc, true)
        .unless("acknowledge", link.acknowledge, true)
        .set_if(has_start_page, "start_page", link.start_page)
}
