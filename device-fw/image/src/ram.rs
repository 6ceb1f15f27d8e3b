//! How the firmware divides display RAM.

use crate::Size;

/// Rows of display RAM as wide as the panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Strip {
    /// Its first byte.
    pub address: u32,
    /// Its height.
    pub rows: u16,
}

/// The firmware's pages. What is shown starts at address 0.
///
/// Nothing else has to be kept in display RAM: pictures and glyphs pass through [`stage`](Self::stage) in bands,
/// so only the panel's size can make a project too large for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RamPlan {
    /// Pixels from one row to the next.
    pub stride: u16,
    /// The copy of the background that erasing restores from.
    pub background: u32,
    /// The buffer of `8E 00`, if there is room. Without it, `8E` changes nothing.
    pub hidden: Option<u32>,
    /// Where a widget is put together before it is shown. A taller one is drawn in place.
    pub work: Strip,
    /// Where pictures wait to be keyed or blended.
    pub stage: Strip,
    /// What lay under each slider when it was drawn, if there is room. Without it, that is the background.
    pub underlay: Option<u32>,
    /// Where the RAM that is left over starts. The firmware keeps full-screen pictures there.
    pub spare: u32,
}

impl RamPlan {
    /// Two bands of the largest controller font.
    const LEAST_ROWS: u32 = 64;

    /// Divides `ram` bytes for a panel at 16 bits a pixel, if it has room for two pages and the strips.
    pub fn new(panel: Size, ram: u32) -> Option<Self> {
        Self::with_pixel_bytes(panel, ram, 2)
    }

    /// The same for pixels of `pixel_bytes` bytes.
    pub fn with_pixel_bytes(panel: Size, ram: u32, pixel_bytes: u32) -> Option<Self> {
        let stride = panel.width.checked_next_multiple_of(4)?;
        let (row, height) = (
            u32::from(stride).checked_mul(pixel_bytes)?,
            u32::from(panel.height),
        );
        let rows = ram.checked_div(row).filter(|_| height > 0)?;
        let pages = (rows.checked_sub(2 * Self::LEAST_ROWS)? / height).min(3);
        if pages < 2 {
            return None;
        }
        let spare = rows - pages * height;
        let work = height.min(spare - Self::LEAST_ROWS);
        let stage = (spare - work).min(height.max(Self::LEAST_ROWS));
        let has_underlay = spare - work - stage >= height;
        let after_stage = (pages * height + work + stage) * row;
        Some(Self {
            stride,
            background: height * row,
            hidden: (pages == 3).then_some(2 * height * row),
            work: Strip {
                address: pages * height * row,
                rows: work as u16,
            },
            stage: Strip {
                address: (pages * height + work) * row,
                rows: stage as u16,
            },
            underlay: has_underlay.then_some(after_stage),
            spare: after_stage + u32::from(has_underlay) * height * row,
        })
    }
}
