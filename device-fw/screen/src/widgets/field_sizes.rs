//! How much each text or number field covers.

use heapless::Vec;
use uarttft_image::{Pair, limits::MAX_REMEMBERED_FIELDS};

/// How much each field last covered, which is what its next text erases. As on the vendor's firmware, a new
/// background does not clear this. When it is full, the field that was written longest ago is forgotten.
pub(crate) struct FieldSizes(Vec<(Pair, u16), MAX_REMEMBERED_FIELDS>);

impl FieldSizes {
    pub(crate) const fn new() -> Self {
        Self(Vec::new())
    }

    pub(super) fn clear(&mut self) {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_field_written_longest_ago_is_forgotten() {
        let mut sizes = FieldSizes::new();
        let field = |nn| Pair { opcode: 0x90, nn };
        for nn in 0..MAX_REMEMBERED_FIELDS as u8 {
            assert_eq!(sizes.replace(field(nn), 10 + i32::from(nn)), 0);
        }
        assert_eq!(sizes.replace(field(0), 7), 10);
        assert_eq!(sizes.replace(field(200), 1), 0);
        assert_eq!([0, 2, 1].map(|nn| sizes.replace(field(nn), 1)), [7, 12, 0]);
    }
}
