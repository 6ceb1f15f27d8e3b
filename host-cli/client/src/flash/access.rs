//! The flash commands, as the upload and the dump use them.

use std::{collections::VecDeque, ops::Range};

use uarttft_image::Kind;
use uarttft_protocol::{
    Error::UnexpectedReply,
    checksum::FlashCrc,
    variable::{
        Request,
        service::{Offer, Service},
    },
};

use super::{
    obstacle::Obstacle,
    progress::{Progress, Stage},
    sectors::{BLANK, BLOCK, LARGEST, SECTOR, pieces},
};
use crate::{Error, Firmware, Pending, Reply, Screen, Status};

/// The headers of an image of any kind lie in this many bytes.
const HEAD: usize = 0x600;
/// A read this short gets through a line on which a full one seldom would.
const SHORT_READ: usize = 256;

/// Is told how a transfer goes.
pub(super) type Watcher<'a> = &'a mut (dyn FnMut(Progress) + Send);

/// A screen that has the flash commands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Access<'a> {
    pub(crate) screen: &'a Screen,
    /// The firmware is ours, which queues requests and knows where its flash ends.
    pub(crate) ours: bool,
    /// Stock firmware offers nothing more, and neither does the first release of ours.
    pub(crate) offer: Option<Offer>,
}

/// Whether a request failed in the way that noise on the line makes it fail.
pub(super) fn is_noise(error: &Error) -> bool {
    error.is_silence() || error.status() == Some(Status::BadCrc)
}

impl<'a> Access<'a> {
    pub(crate) async fn new(screen: &'a Screen) -> Result<Self, Error> {
        let ours = match screen.firmware().await? {
            Firmware::StockCommands => return Err(Obstacle::NoFlashCommands.into()),
            firmware => firmware == Firmware::Uarttft,
        };
        let offer = None;
        let mut access = Self {
            screen,
            ours,
            offer,
        };
        if ours {
            let data = access.fetch(Service::Offer.request()).await?;
            access.offer = (!data.is_empty()).then(|| Offer::parse(&data));
        }
        Ok(access)
    }

    /// The most flash that one compressed request covers, if the screen has those.
    pub(crate) fn chunk(&self) -> Option<usize> {
        let chunk = usize::from(self.offer?.chunk);
        (chunk >= SHORT_READ).then_some(chunk)
    }

    /// How many requests to have in flight.
    pub(super) fn window(&self) -> u8 {
        let is_queued = self.ours && !self.screen.shared.options.is_half_duplex();
        if is_queued { 8 } else { 1 }
    }

    pub(super) async fn submit(&self, request: Request<'_>) -> Result<Pending, Error> {
        let frame = self.screen.encode(&request);
        self.screen.enqueue(frame, self.window()).await
    }

    /// Sends a request, and waits until it is done.
    pub(super) async fn perform(&self, request: Request<'_>) -> Result<(), Error> {
        self.submit(request).await?.await.map(drop)
    }

    /// Sends a flash read, and gives the data of its reply.
    pub(crate) async fn fetch(&self, request: Request<'_>) -> Result<Vec<u8>, Error> {
        match self.submit(request).await?.await?.reply() {
            Reply::Flash { data, .. } => Ok(data.to_vec()),
            _ => Err(UnexpectedReply.into()),
        }
    }

    /// Gives fewer bytes at the end of the flash, and from a firmware with small buffers.
    pub(super) async fn read(&self, range: Range<usize>) -> Result<Vec<u8>, Error> {
        let (address, length) = (range.start as u32, range.len() as u16);
        let mut data = self.fetch(Request::FlashRead { address, length }).await?;
        data.truncate(range.len());
        Ok(data)
    }

    /// The start of the flash, which tells what it holds. Without a flash chip it is empty.
    pub(crate) async fn head(&self) -> Result<Vec<u8>, Error> {
        let mut head = Vec::new();
        for range in pieces(0..HEAD, SHORT_READ) {
            head.extend(self.read(range).await?);
        }
        Ok(head)
    }

    pub(super) async fn checksums(
        &self,
        ranges: &[Range<usize>],
        stage: Stage,
        watcher: Watcher<'_>,
    ) -> Result<Vec<u32>, Error> {
        let total = ranges.iter().map(Range::len).sum();
        let (mut unsent, mut pending) = (ranges.iter(), VecDeque::new());
        let (mut checksums, mut done) = (Vec::new(), 0);
        for range in ranges {
            let room = usize::from(self.window()) - pending.len();
            for range in unsent.by_ref().take(room) {
                let (address, length) = (range.start as u32, range.len() as u32);
                pending.push_back(self.submit(Request::FlashCheck { address, length }).await?);
            }
            let response = pending.pop_front().ok_or(UnexpectedReply)?.await?;
            let Reply::FlashCrc { crc, .. } = response.reply() else {
                return Err(UnexpectedReply.into());
            };
            checksums.push(crc);
            done += range.len();
            watcher(Progress { stage, done, total });
        }
        Ok(checksums)
    }

    /// The checksum of each sector in the first `length` bytes.
    ///
    /// While whole blocks turn out to be blank, as on a new screen, one request does for sixteen.
    pub(super) async fn sector_checksums(
        &self,
        length: usize,
        watcher: Watcher<'_>,
    ) -> Result<Vec<u32>, Error> {
        let (stage, total) = (Stage::Comparing, length);
        let (blank_block, mut blank) = (FlashCrc::of(&vec![BLANK; BLOCK]), 0);
        while blank + BLOCK <= length {
            let block = blank..blank + BLOCK;
            if self.checksums(&[block], stage, &mut |_| {}).await? != [blank_block] {
                break;
            }
            blank += BLOCK;
            let done = blank;
            watcher(Progress { stage, done, total });
        }
        let mut checksums = vec![FlashCrc::of(&[BLANK; SECTOR]); blank / SECTOR];
        let rest: Vec<_> = pieces(blank..length, SECTOR).collect();
        let mut onwards = |progress: Progress| {
            let done = blank + progress.done;
            watcher(Progress { stage, done, total });
        };
        checksums.extend(self.checksums(&rest, stage, &mut onwards).await?);
        Ok(checksums)
    }

    /// Checks that the flash holds this part of `image`.
    pub(super) async fn verify(
        &self,
        image: &[u8],
        part: Range<usize>,
        watcher: Watcher<'_>,
    ) -> Result<(), Error> {
        let blocks: Vec<_> = pieces(part, BLOCK).collect();
        let checksums = self.checksums(&blocks, Stage::Verifying, watcher).await?;
        for (block, checksum) in blocks.into_iter().zip(checksums) {
            let address = block.start as u32;
            if checksum != FlashCrc::of(&image[block]) {
                return Err(Obstacle::Mismatch { address }.into());
            }
        }
        Ok(())
    }

    /// How many bytes of our firmware's flash an image may use, or `limit` if that is fewer.
    pub(crate) async fn room(&self, limit: usize) -> Result<usize, Error> {
        let (mut low, mut high) = (0, limit.min(LARGEST));
        let mut guess = high;
        while low < high {
            if self.read(guess - 1..guess).await?.is_empty() {
                high = guess - 1;
            } else {
                low = guess;
            }
            guess = (low + high).div_ceil(2);
        }
        Ok(low)
    }

    /// The size of a stock screen's flash, if it is below `limit`. The chip ignores the high bits of
    /// an address, so its start shows again at its size. That tells nothing without an image there.
    pub(crate) async fn stock_size(&self, limit: usize) -> Result<Option<usize>, Error> {
        if !Kind::of(&self.head().await?).is_image() {
            return Ok(None);
        }
        let checksum = async |start: usize| {
            let head = start..start + HEAD;
            self.checksums(&[head], Stage::Comparing, &mut |_| {}).await
        };
        let start = checksum(0).await?;
        let sizes = (20..=LARGEST.ilog2()).map(|power| 1 << power);
        for size in sizes.take_while(|&size| size < limit) {
            if checksum(size).await? == start {
                return Ok(Some(size));
            }
        }
        Ok(None)
    }
}
