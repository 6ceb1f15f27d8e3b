//! What text and number fields have in common.

use heapless::Vec;
use uarttft_image::Pair;
use uarttft_protocol::Opcode;

use crate::{
    Board,
    canvas::{Base, Strokes},
    fault::{Fault, Result},
    firmware::Firmware,
    geometry::Rect,
};

/// More than one page has. The field that was written longest ago is forgotten first.
const REMEMBERED: usize = 96;

/// How much each field last covered, which is what its next text erases. As on the vendor's firmware, a new
/// background does not clear this.
pub(crate) struct FieldSizes(Vec<(Pair, u16), REMEMBERED>);

impl FieldSizes {
    pub(crate) const fn new() -> Self {
        Self(Vec::new())
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    /// Notes a field's new width or height, and returns the old one, or 0.
    pub(super) fn replace(&mut self, field: Pair, pixels: i32) -> i32 {
        // Each record moves one place back, until the field's old one, or the last, drops out.
        let mut carried = (field, pixels.clamp(0, u16::MAX.into()) as u16);
        for record in &mut self.0 {
            core::mem::swap(record, &mut carried);
            if carried.0 == field {
                return carried.1.into();
            }
        }
        _ = self.0.push(carried);
        0
    }
}

impl<B: Board> Firmware<B> {
    pub(crate) fn show_text(&mut self, field: Pair, text: &[u8]) -> Result {
        match (Opcode(field.opcode), self.catalog.extension(field.opcode)) {
            (Opcode::NUMBER | Opcode::PICTURE_NUMBER, _) => self.draw_number(field, text),
            #[cfg(feature = "smooth-text")]
            (Opcode(0xC0..=0xC3 | 0xD0..=0xD3), Some(fields)) => {
                self.draw_smooth_text(fields, field.nn, text)
            }
            (Opcode(0xC0..=0xC3), None) => self.draw_text(field, text),
            (Opcode(0xD0..=0xD3), None) => self.draw_large_text(field, text),
            _ => Err(Fault::BadFlash),
        }
    }

    /// A field's first text goes over whatever is there. Later ones start from the background.
    pub(super) fn replace_text(
        &mut self,
        area: Rect,
        is_first: bool,
        strokes: Strokes<'_, B>,
    ) -> Result {
        if is_first {
            self.canvas.within(area, strokes)
        } else {
            self.canvas.compose(area, Base::Background, strokes)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_field_written_longest_ago_is_forgotten() {
        let mut sizes = FieldSizes::new();
        let field = |nn| Pair { opcode: 0x90, nn };
        for nn in 0..REMEMBERED as u8 {
            assert_eq!(sizes.replace(field(nn), 10 + i32::from(nn)), 0);
        }
        assert_eq!(sizes.replace(field(0), 7), 10);
        assert_eq!(sizes.replace(field(200), 1), 0);
        assert_eq!([0, 2, 1].map(|nn| sizes.replace(field(nn), 1)), [7, 12, 0]);
    }
}
