//! Where an image's bytes go.

use std::fmt;

use uarttft_image::map;

use crate::first::pieces::pieces;
use crate::first::reader::Reader;
use crate::format::Format;
use crate::limits::Bytes;
use crate::second;

/// A stretch of an image that holds one kind of thing.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Region {
    /// Its first byte.
    pub address: u32,
    /// Its size in bytes.
    pub length: u32,
    /// What it holds, such as `pictures`.
    pub content: &'static str,
    /// How many of those.
    pub count: usize,
}

/// The regions of an image, in the order of their addresses. It displays as a table.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FlashMap {
    /// They overlap only where the image's own records do.
    pub regions: Vec<Region>,
}

impl FlashMap {
    /// Follows the image's tables. A file that is not an image has no regions.
    pub fn of(image: &[u8]) -> Self {
        if Format::of(image) == Format::NewerEditor {
            return second::read(image)
                .map(|contents| Self::of_second(&contents))
                .unwrap_or_default();
        }
        let (Format::Uarttft | Format::Stock, Ok(reader)) = (Format::of(image), Reader::new(image))
        else {
            return Self::default();
        };
        let mut pieces = pieces(reader);
        pieces.retain(|&(address, length, _)| length > 0 && (address as usize) < image.len());
        pieces.sort_unstable();
        pieces.dedup();
        let first = pieces
            .first()
            .map_or(image.len() as u32, |&(address, ..)| address);
        let mut regions = vec![Region {
            address: 0,
            length: first.min(map::DATA),
            content: "tables and entries",
            count: 1,
        }];
        for (address, length, content) in pieces {
            let length = length.min(image.len() - address as usize) as u32;
            match regions.last_mut() {
                Some(last)
                    if last.content == content && address <= last.end().next_multiple_of(4096) =>
                {
                    last.length = last.length.max(address + length - last.address);
                    last.count += 1;
                }
                _ => regions.push(Region {
                    address,
                    length,
                    content,
                    count: 1,
                }),
            }
        }
        Self { regions }
    }

    /// A second-generation image mixes its tables and lists, so neighbours of one kind make one region.
    pub(crate) fn of_second(contents: &second::Contents) -> Self {
        let mut regions: Vec<Region> = Vec::new();
        for (range, content) in &contents.pieces {
            let (address, length) = (range.start as u32, range.len() as u32);
            match regions.last_mut() {
                // Entries may share their data.
                Some(last) if address + length <= last.end() => {}
                Some(last) if last.content == *content => {
                    last.length = address + length - last.address;
                    last.count += 1;
                }
                _ => regions.push(Region {
                    address,
                    length,
                    content,
                    count: 1,
                }),
            }
        }
        Self { regions }
    }

    /// The stretches that hold something although no table points to them, as address and length.
    pub(crate) fn strays(&self, image: &[u8]) -> Vec<(usize, usize)> {
        let starts = self
            .regions
            .iter()
            .map(|region| (region.address as usize, region.end() as usize));
        let (mut covered, mut strays) = (0, Vec::new());
        for (start, end) in starts.chain([(image.len(), image.len())]) {
            if image
                .get(covered..start)
                .is_some_and(|gap| gap.iter().any(|byte| !matches!(byte, 0x00 | 0xFF)))
            {
                strays.push((covered, start - covered));
            }
            covered = covered.max(end);
        }
        strays
    }
}

impl Region {
    fn end(&self) -> u32 {
        self.address + self.length
    }
}

impl fmt::Display for FlashMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "address        size  content")?;
        for Region {
            address,
            length,
            content,
            count,
        } in &self.regions
        {
            write!(
                f,
                "\n{address:07X}  {:>10}  {content}",
                Bytes((*length).into())
            )?;
            if *count > 1 {
                write!(f, " ({count})")?;
            }
        }
        Ok(())
    }
}
