//! The requests that write an image, in their order.
//!
//! Each function takes the address below which all is known to be written, so that an upload can
//! go on from there in smaller pieces.

use std::{iter, ops::Range};

use miniz_oxide::deflate::compress_to_vec;
use uarttft_image::{
    Kind, Record,
    map::{self, Module},
    second::Settings,
};
use uarttft_protocol::variable::{
    Request,
    service::{EraseUnit, Service},
};

use super::sectors::{BLANK, BLOCK, SECTOR, pieces};

/// A flash chip programs this much at a time, so a piece that ends between two costs one more.
pub(super) const PAGE: usize = 256;
/// Beyond this level, deflate takes much longer and gains next to nothing.
const DEFLATE_LEVEL: u8 = 8;
/// What deflate adds to data that does not compress.
const DEFLATE_OVERHEAD: usize = 5;

#[derive(Clone, Debug)]
pub(super) enum Step {
    Erase(usize, EraseUnit),
    /// The vendor's write of this part of the image. At the start of a sector, it erases first.
    Write(Range<usize>),
    /// This part of the image, and its deflate stream.
    Deflated(Range<usize>, Vec<u8>),
}

impl Step {
    pub(super) fn request<'a>(&'a self, image: &'a [u8]) -> Request<'a> {
        match self {
            &Self::Erase(address, unit) => {
                let address = address as u32;
                Service::Erase { address, unit }.request()
            }
            Self::Write(range) => Request::FlashWrite {
                address: range.start as u32,
                data: &image[range.clone()],
            },
            Self::Deflated(range, data) => {
                let address = range.start as u32;
                Service::WriteDeflated { address, data }.request()
            }
        }
    }

    /// The part of the image that it writes.
    pub(super) fn written(&self) -> Option<&Range<usize>> {
        match self {
            Self::Erase(..) => None,
            Self::Write(range) | Self::Deflated(range, _) => Some(range),
        }
    }

    /// Whether it may be sent only once `earlier` is known to have been done. If an erase were
    /// lost on the line, the write behind it would program flash that is not erased.
    pub(super) fn depends_on(&self, earlier: &Self) -> bool {
        matches!((earlier, self.written()), (&Self::Erase(start, _), Some(own)) if start < own.end)
    }
}

/// A write without its blank end. One that has to erase keeps a byte.
fn trimmed(image: &[u8], write: Range<usize>) -> Option<Step> {
    let used = image[write.clone()].iter().rposition(|&byte| byte != BLANK);
    let last = used.or(write.start.is_multiple_of(SECTOR).then_some(0))?;
    Some(Step::Write(write.start..write.start + last + 1))
}

/// The vendor's writes for `sectors`, with at most `piece` bytes each.
pub(super) fn plain(
    image: &[u8],
    sectors: &[Range<usize>],
    from: usize,
    piece: usize,
) -> impl Iterator<Item = Step> {
    sectors
        .iter()
        .flat_map(move |sector| pieces(sector.start.max(from)..sector.end, piece))
        .filter_map(|write| trimmed(image, write))
}

/// The writes for the first sector. What makes our firmware take the flash for an image goes last.
pub(super) fn first_sector(image: &[u8], piece: usize) -> impl Iterator<Item = Step> {
    let mark = match Kind::of(image) {
        Kind::Second => Settings::ADDRESS as usize..PAGE,
        _ => map::MODULE as usize..map::MODULE as usize + Module::SIZE,
    };
    let end = image.len().min(SECTOR);
    [0..mark.start, mark.end..end, mark]
        .into_iter()
        .flat_map(move |part| pieces(part.start..part.end.min(end), piece))
        .filter_map(|write| trimmed(image, write))
}

/// Compressed writes for `sectors`, of at most `piece` bytes that inflate to at most `chunk`.
/// Each erase goes a block ahead of its data, so that the line is never waiting for it.
pub(super) fn compressed(
    image: &[u8],
    sectors: &[Range<usize>],
    erases: Vec<(usize, EraseUnit)>,
    from: usize,
    Sizes { piece, chunk }: Sizes,
) -> impl Iterator<Item = Step> {
    let mut writes = runs(sectors, from)
        .into_iter()
        .flat_map(move |mut run| {
            iter::from_fn(move || {
                run.start += image[run.clone()].iter().position(|&it| it != BLANK)?;
                let most = run.end.min((run.start + chunk) / PAGE * PAGE);
                let (end, stream) = deflate_most(image, run.start..most, piece);
                let start = std::mem::replace(&mut run.start, end);
                Some(Step::Deflated(start..end, stream))
            })
        })
        .peekable();
    let mut erases = erases.into_iter().filter(move |it| it.0 >= from).peekable();
    iter::from_fn(move || {
        let next_write = writes.peek().and_then(Step::written);
        let is_due = |start: usize| next_write.is_none_or(|write| start < write.end + BLOCK);
        match erases.next_if(|erase| is_due(erase.0)) {
            Some((start, unit)) => Some(Step::Erase(start, unit)),
            None => writes.next(),
        }
    })
}

/// The limits of one compressed write.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    /// The most bytes on the line.
    pub(super) piece: usize,
    /// The most bytes in the flash. It is at least a [`PAGE`].
    pub(super) chunk: usize,
}

/// Joins the sectors that adjoin, and leaves out what lies below `from`.
fn runs(sectors: &[Range<usize>], from: usize) -> Vec<Range<usize>> {
    sectors
        .chunk_by(|sector, next| sector.end == next.start)
        .map(|run| run[0].start.max(from)..run[run.len() - 1].end)
        .filter(|run| !run.is_empty())
        .collect()
}

/// Deflates as much from the start of `range` as fits `room`, and says where that ends.
fn deflate_most(image: &[u8], range: Range<usize>, room: usize) -> (usize, Vec<u8>) {
    let deflate = |end| compress_to_vec(&image[range.start..end], DEFLATE_LEVEL);
    let whole = deflate(range.end);
    if whole.len() <= room {
        return (range.end, whole);
    }
    // This much fits whatever it holds. Beyond it, search among the ends of pages.
    let sure = range.start + room - DEFLATE_OVERHEAD;
    let ends: Vec<_> = (sure.next_multiple_of(PAGE)..range.end)
        .step_by(PAGE)
        .collect();
    let mut best = None;
    let _ = ends.partition_point(|&end| {
        let stream = deflate(end);
        let fits = stream.len() <= room;
        if fits {
            best = Some((end, stream));
        }
        fits
    });
    best.unwrap_or_else(|| (sure, stored(&image[range.start..sure])))
}

/// A deflate stream that holds `data` as it is.
fn stored(data: &[u8]) -> Vec<u8> {
    compress_to_vec(data, 0)
}
