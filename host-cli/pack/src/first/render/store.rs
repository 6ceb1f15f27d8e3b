//! The data of an image before it has addresses, each piece held once, and the picture numbers.

use std::collections::HashMap;
use std::rc::Rc;

use uarttft_image::{Size, Storage, map};

use crate::diagnostic::{Checked, Diagnostic, problem};
use crate::first::bitmap::Bitmap;

/// A place among the [`Store::blobs`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct BlobId(pub(crate) usize);

/// A glyph of a digit set: its size and its bytes, which may have one bit a pixel.
pub(super) type Cell = (Size, Rc<[u8]>);

pub(crate) struct Blob {
    pub(crate) data: Rc<[u8]>,
    /// Its length changes with its content, as a JPEG's does.
    pub(crate) elastic: bool,
}

/// A picture's record, with a blob in place of an address.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Stored {
    pub(crate) blob: BlobId,
    pub(crate) offset: u32,
    pub(crate) length: u32,
    pub(crate) size: Size,
}

#[derive(Default)]
pub(crate) struct Store {
    pub(crate) blobs: Vec<Blob>,
    /// By picture number.
    pub(crate) pictures: Vec<Option<Stored>>,
    by_content: HashMap<Rc<[u8]>, BlobId>,
}

impl Store {
    /// The size of all blobs together.
    pub(super) fn bytes(&self) -> u64 {
        self.blobs.iter().map(|blob| blob.data.len() as u64).sum()
    }

    pub(super) fn blob(&mut self, data: Rc<[u8]>, elastic: bool) -> BlobId {
        *self.by_content.entry(data.clone()).or_insert_with(|| {
            self.blobs.push(Blob { data, elastic });
            BlobId(self.blobs.len() - 1)
        })
    }

    pub(super) fn bitmap(&mut self, bitmap: &Bitmap) -> Stored {
        Stored {
            blob: self.blob(bitmap.data.clone(), bitmap.storage == Storage::Jpeg),
            offset: 0,
            length: bitmap.data.len() as u32,
            size: bitmap.size,
        }
    }

    /// Stores pictures back to back, as a digit set must be.
    pub(super) fn contiguous(&mut self, pictures: &[Cell]) -> Vec<Stored> {
        let data = pictures.iter().flat_map(|(_, data)| data.iter().copied());
        let (blob, mut end) = (self.blob(data.collect(), false), 0);
        let place = |&(size, ref data): &Cell| {
            let (offset, length) = (end, data.len() as u32);
            end += length;
            Stored {
                blob,
                offset,
                length,
                size,
            }
        };
        pictures.iter().map(place).collect()
    }

    /// Gives `run` the numbers from `first` on.
    pub(super) fn pin(&mut self, first: u16, run: &[Stored]) -> Checked<u16> {
        let numbers = usize::from(first)..usize::from(first) + run.len();
        if numbers.end > map::MAX_PICTURES.into() {
            return Err(too_many());
        }
        self.pictures
            .resize(self.pictures.len().max(numbers.end), None);
        for (number, &picture) in numbers.zip(run) {
            if self.pictures[number].replace(picture).is_some() {
                return Err(
                    problem!("picture number {number} is used twice").advise("change one `number`")
                );
            }
        }
        Ok(first)
    }

    /// The first of consecutive numbers that hold `run`. New ones are given out if none do yet.
    pub(super) fn number(&mut self, run: &[Stored]) -> Checked<u16> {
        let holds = |slots: &[Option<Stored>]| {
            slots
                .iter()
                .zip(run)
                .all(|(slot, picture)| slot.as_ref() == Some(picture))
        };
        if let Some(first) = self.pictures.windows(run.len()).position(holds) {
            return Ok(first as u16);
        }
        let is_free = |&first: &usize| {
            self.pictures[first..]
                .iter()
                .take(run.len())
                .all(Option::is_none)
        };
        let first = (0..self.pictures.len())
            .find(is_free)
            .unwrap_or(self.pictures.len());
        self.pin(first as u16, run)
    }

    /// Stores a picture, and returns its number.
    pub(super) fn picture(&mut self, bitmap: &Bitmap) -> Checked<u16> {
        let stored = self.bitmap(bitmap);
        self.number(&[stored])
    }

    /// Numbers pictures consecutively, and returns the first.
    pub(super) fn run(&mut self, bitmaps: &[Bitmap]) -> Checked<u16> {
        let run: Vec<_> = bitmaps.iter().map(|bitmap| self.bitmap(bitmap)).collect();
        self.number(&run)
    }
}

fn too_many() -> Diagnostic {
    problem!(
        "there are too many pictures: the limit is {}",
        map::MAX_PICTURES
    )
    .advise("each step of an animation and each glyph of a digit set counts as one")
}
