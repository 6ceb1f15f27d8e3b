//! What an image holds that a project has no words for.

use uarttft_image::extension::{self, Section, kind as section};
use uarttft_image::{Layout, Record};
use uarttft_protocol::Opcode;

use crate::first::reader::Reader;
use crate::first::{kind, labels};
use crate::limits::Bytes;

/// A damaged image can have thousands.
const MOST_STRAYS: usize = 8;

/// A line for each unknown list, unknown section and stray piece of data.
pub(super) fn describe(reader: Reader, strays: &[(usize, usize)]) -> Vec<String> {
    let mut lines = Vec::new();
    for code in 0x80..=0xFF {
        let has_no_stock_layout = Layout::of(code).is_none() || kind::is_ours(Opcode(code));
        if let Some(list) = reader
            .stock_list(Opcode(code))
            .filter(|_| has_no_stock_layout)
        {
            lines.push(format!(
                "{} entries of opcode {code:02X}, whose layout is not known",
                list.count
            ));
        }
    }
    for index in 0..reader.header.map_or(0, |header| u32::from(header.sections)) {
        let section = reader.record::<Section>(extension::SECTIONS + index * Section::SIZE as u32);
        if let Some(Section { kind, .. }) = section.filter(|it| !is_known(reader, it.kind)) {
            lines.push(format!(
                "the extension's section {kind:02X}, which this release does not know"
            ));
        }
    }
    for &(address, length) in strays.iter().take(MOST_STRAYS) {
        lines.push(format!(
            "{} at {address:X}h, which no table points to",
            Bytes(length as u64)
        ));
    }
    lines
}

fn is_known(reader: Reader, section: u8) -> bool {
    matches!(
        section,
        section::NAMES..=section::PARITY | labels::OTHER_NAMES | labels::EXTENTS
    ) || kind::is_ours(Opcode(section))
        || reader.is_smooth(Opcode(section))
}
