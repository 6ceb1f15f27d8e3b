//! What the tables of an image point to.

use uarttft_image::extension::Glyph;
use uarttft_image::{Record, map};

use super::kind;
use super::reader::Reader;

/// The address, the length and the kind of each piece of data, in no order.
pub(crate) fn pieces(reader: Reader) -> Vec<(u32, usize, &'static str)> {
    let mut pieces = Vec::new();
    for (_, picture) in reader.pictures() {
        pieces.push((picture.address, picture_length(reader, picture), "pictures"));
    }
    for &opcode in kind::TEXTS {
        let Some(font) = reader.font(opcode) else {
            continue;
        };
        let length = match reader
            .large_font(font)
            .filter(|_| kind::is_large_text(opcode))
        {
            Some((codes, glyphs)) => map::LargeFont::SIZE + 2 * codes.len() + glyphs.len(),
            None => font.length as usize,
        };
        pieces.push((font.address, length, "stock fonts"));
    }
    for font in reader.smooth_fonts() {
        let ink = |glyph: Glyph| {
            let length = u32::from(glyph.width).div_ceil(2) * u32::from(glyph.height);
            (glyph.address, glyph.address.saturating_add(length))
        };
        let inks = reader.glyphs(font).map(ink);
        if let Some((start, end)) = inks.reduce(|all, next| (all.0.min(next.0), all.1.max(next.1)))
        {
            pieces.push((start, (end - start) as usize, "smooth fonts"));
        }
        let table = (font.count as usize).saturating_mul(Glyph::SIZE);
        pieces.push((font.glyphs, table, "glyph tables"));
    }
    for (_, sound) in reader.sounds() {
        pieces.push((sound.address, sound.length as usize, "sounds"));
    }
    for (_, cursor) in reader.cursors() {
        pieces.push((cursor.address, map::CURSOR_BYTES, "cursors"));
    }
    if let Some(header) = reader.header {
        pieces.push((
            header.block,
            (header.length - header.block) as usize,
            "extension block",
        ));
    }
    pieces
}

/// The vendor's firmware never reads the stored length, so it is believed only where it says that
/// the picture has fewer than 16 bits a pixel.
fn picture_length(reader: Reader, picture: map::Picture) -> usize {
    let raw = usize::from(picture.size.width) * usize::from(picture.size.height) * 2;
    let stored = Some(picture.length as usize).filter(|length| (1..raw).contains(length));
    reader
        .jpeg(picture)
        .map(<[u8]>::len)
        .or(stored)
        .unwrap_or(raw)
}
