//! The flash's geometry, and which of its sectors an upload has to write.

use std::ops::Range;

use uarttft_protocol::{checksum::FlashCrc, variable::service::EraseUnit};

/// The least that NOR flash erases at a time.
pub(super) const SECTOR: usize = EraseUnit::Sector.bytes() as usize;
/// What it erases in one go at most, and what one checksum covers when verifying.
pub(super) const BLOCK: usize = EraseUnit::Block.bytes() as usize;
/// The erase unit of NAND flash, which a stock second-generation screen may have.
const NAND_BLOCK: usize = 128 << 10;
/// The largest flash that is looked for.
pub(super) const LARGEST: usize = 256 << 20;
/// What erased flash reads as.
pub(super) const BLANK: u8 = 0xFF;
/// Erasing a block takes longer than erasing three sectors, and less than four.
const SECTORS_WORTH_A_BLOCK: usize = 4;

/// `range` in pieces of `size`.
pub(super) fn pieces(range: Range<usize>, size: usize) -> impl Iterator<Item = Range<usize>> {
    let end = range.end;
    range
        .step_by(size)
        .map(move |start| start..end.min(start + size))
}

/// How one sector of the flash compares with the image.
#[derive(Clone, Debug)]
pub(super) struct Sector {
    pub(super) range: Range<usize>,
    /// The flash does not hold the image's bytes here.
    pub(super) differs: bool,
    /// The flash is erased here.
    pub(super) is_erased: bool,
}

/// Holds `image` against the flash's checksums, of which there is one for each sector.
pub(super) fn compare(image: &[u8], checksums: &[u32]) -> Vec<Sector> {
    let sector = |(range, &checksum): (Range<usize>, &u32)| Sector {
        differs: checksum != FlashCrc::of(&image[range.clone()]),
        is_erased: checksum == FlashCrc::of(&[BLANK; SECTOR][..range.len()]),
        range,
    };
    pieces(0..image.len(), SECTOR)
        .zip(checksums)
        .map(sector)
        .collect()
}

/// The sectors to write on a stock screen. It does not say which kind of flash it has, and erases
/// NAND only at the start of a block. So a block that differs is written from its start, all but
/// the sectors that are blank already and stay so.
pub(super) fn stale_on_stock(sectors: &[Sector]) -> Vec<Range<usize>> {
    let is_needed = |sector: &&Sector| {
        sector.differs || !sector.is_erased || sector.range.start.is_multiple_of(NAND_BLOCK)
    };
    sectors
        .chunks(NAND_BLOCK / SECTOR)
        .filter(|block| block.iter().any(|sector| sector.differs))
        .flatten()
        .filter(is_needed)
        .map(|sector| sector.range.clone())
        .collect()
}

/// The quickest erases that clear the sectors which differ, and spare all other data.
pub(super) fn erases(sectors: &[Sector]) -> Vec<(usize, EraseUnit)> {
    let mut erases = Vec::new();
    for block in sectors.chunks(BLOCK / SECTOR) {
        let dirty = block.iter().filter(|it| it.differs && !it.is_erased);
        // What lies beyond the image is not ours to erase.
        let may_go_whole =
            block.len() == BLOCK / SECTOR && block.iter().all(|it| it.differs || it.is_erased);
        if may_go_whole && dirty.clone().count() >= SECTORS_WORTH_A_BLOCK {
            erases.push((block[0].range.start, EraseUnit::Block));
        } else {
            erases.extend(dirty.map(|sector| (sector.range.start, EraseUnit::Sector)));
        }
    }
    erases
}
