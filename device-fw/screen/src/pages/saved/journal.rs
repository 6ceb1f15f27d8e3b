//! A ring of flash sectors, of which only the newest record counts.
//!
//! A record is never overwritten, and the sector that holds the newest is never erased. So a power
//! cut can spoil only the record that is being written. `specs/image-block.md` gives the bytes.

use heapless::Vec;
use uarttft_image::{
    Flash,
    second::block::{self, MAX_SAVED, MAX_SAVED_WORDS, SAVED_AREA},
};

use crate::{
    board::Board,
    storage::{Hardware, nor::SECTOR},
    util::fault::{Fault, Result},
};

/// The most that a record holds: a tag and a count for each variable, and all their words.
const MAX_CONTENT: usize = 6 * MAX_SAVED + 2 * MAX_SAVED_WORDS;
/// The content's length, and the record's number.
const HEAD: usize = 6;
const CRC: usize = 4;
const MAX_RECORD: usize = HEAD + MAX_CONTENT + CRC;

pub(super) type Content = Vec<u8, MAX_CONTENT>;

pub(super) struct Journal {
    /// The address of its first sector.
    start: u32,
    /// The newest record's number, or 0.
    number: u32,
    /// The offset just past the newest record, or 0.
    end: u32,
}

impl Journal {
    /// Finds the newest record, and puts its content in `newest`.
    pub(super) fn open<B: Board>(
        hardware: &mut Hardware<B>,
        start: u32,
        newest: &mut Content,
    ) -> Result<Self> {
        let mut journal = Self {
            start,
            number: 0,
            end: 0,
        };
        let mut buffer = [0; MAX_RECORD];
        for sector in (0..SAVED_AREA).step_by(SECTOR as usize) {
            let mut offset = sector;
            while let Some((number, content)) = read(
                hardware,
                start + offset,
                sector + SECTOR - offset,
                &mut buffer,
            )? {
                offset += (HEAD + content.len() + CRC) as u32;
                if number > journal.number {
                    (journal.number, journal.end) = (number, offset);
                    *newest = Content::from_slice(content).unwrap_or_default();
                }
            }
        }
        Ok(journal)
    }

    /// Adds a record. If that fails, the one before it is still the newest.
    pub(super) fn append<B: Board>(
        &mut self,
        hardware: &mut Hardware<B>,
        content: &Content,
    ) -> Result {
        // A number is never used twice, since a failed write may yet read as good.
        self.number = self.number.checked_add(1).ok_or(Fault::BadFlash)?;
        let record = record(self.number, content).ok_or(Fault::Overflow)?;
        let length = record.len() as u32;

        let next_sector = self.end.next_multiple_of(SECTOR);
        if self.end + length <= next_sector {
            match hardware.program(self.start + self.end, &record) {
                // What a power cut left half written is in the way.
                Err(Fault::BadFlash) => {}
                result => return result.map(|()| self.end += length),
            }
        }
        let offset = next_sector % SAVED_AREA;
        hardware.erase_sector(self.start + offset)?;
        hardware.program(self.start + offset, &record)?;
        self.end = offset + length;
        Ok(())
    }
}

fn record(number: u32, content: &Content) -> Option<Vec<u8, MAX_RECORD>> {
    let mut record = Vec::new();
    let length = content.len() as u16;
    for part in [&length.to_be_bytes()[..], &number.to_be_bytes(), content] {
        record.extend_from_slice(part).ok()?;
    }
    let crc = block::checksum(&record).to_be_bytes();
    record.extend_from_slice(&crc).ok().map(|()| record)
}

/// The number and the content of the record at `address`, if a good one lies within `room` bytes.
fn read<'a, B: Board>(
    hardware: &mut Hardware<B>,
    address: u32,
    room: u32,
    buffer: &'a mut [u8; MAX_RECORD],
) -> Result<Option<(u32, &'a [u8])>> {
    let [high, low, number @ ..] = hardware.record::<[u8; HEAD]>(address)?;
    let length = HEAD + usize::from(u16::from_be_bytes([high, low])) + CRC;
    let Some(record) = buffer.get_mut(..length).filter(|_| length as u32 <= room) else {
        return Ok(None);
    };
    hardware.read(address, record)?;
    let is_good =
        |(covered, crc): &(&[u8], &[u8; CRC])| block::checksum(covered).to_be_bytes() == **crc;
    let covered = record.split_last_chunk().filter(is_good);
    let content = covered.and_then(|(covered, _)| covered.get(HEAD..));
    Ok(content.map(|content| (u32::from_be_bytes(number), content)))
}
