//! The flash commands, as the upload and the dump use them.

use std::{collections::VecDeque, ops::Range};

use uarttft_protocol::{Error::UnexpectedReply, checksum::FlashCrc, variable::Request};

use super::{Obstacle, Progress, Stage};
use crate::{Error, Firmware, Pending, Reply, Screen};

/// The largest flash that is looked for.
pub(super) const LARGEST: usize = 256 << 20;
/// How much one checksum covers when verifying.
pub(super) const BLOCK: usize = 64 << 10;

pub(super) struct Access<'a> {
    pub(super) screen: &'a Screen,
    /// The firmware is ours, which queues requests and knows where its flash ends.
    pub(super) ours: bool,
    pub(super) progress: &'a mut (dyn FnMut(Progress) + Send),
}

/// `0..length` in pieces of `size`.
pub(super) fn pieces(
    range: Range<usize>,
    size: usize,
) -> impl DoubleEndedIterator<Item = Range<usize>> {
    range
        .clone()
        .step_by(size)
        .map(move |start| start..range.end.min(start + size))
}

impl<'a> Access<'a> {
    pub(super) async fn new(
        screen: &'a Screen,
        progress: &'a mut (dyn FnMut(Progress) + Send),
    ) -> Result<Self, Error> {
        match screen.firmware().await? {
            Firmware::StockCommands => Err(Obstacle::NoFlashCommands.into()),
            firmware => Ok(Self {
                screen,
                ours: firmware == Firmware::Uarttft,
                progress,
            }),
        }
    }

    pub(super) fn report(&mut self, stage: Stage, done: usize, total: usize) {
        (self.progress)(Progress { stage, done, total });
    }

    /// How many requests to have in flight. On RS-485 only one end may talk at a time.
    pub(super) fn window(&self) -> u8 {
        let options = &self.screen.shared.options;
        if self.ours && !options.link.echo && options.rts_on_send.is_none() {
            8
        } else {
            1
        }
    }

    pub(super) async fn submit(&mut self, request: Request<'_>) -> Result<Pending, Error> {
        self.screen
            .enqueue(self.screen.encode(&request), self.window())
            .await
    }

    /// Gives fewer bytes at the end of the flash.
    pub(super) async fn read(&mut self, range: Range<usize>) -> Result<Vec<u8>, Error> {
        let request = Request::FlashRead {
            address: range.start as u32,
            length: range.len() as u16,
        };
        let response = self.submit(request).await?.await?;
        let Reply::Flash { data, .. } = response.reply() else {
            return Err(UnexpectedReply.into());
        };
        Ok(data[..data.len().min(range.len())].to_vec())
    }

    pub(super) async fn checksums(
        &mut self,
        ranges: &[Range<usize>],
        stage: Stage,
    ) -> Result<Vec<u32>, Error> {
        let total = ranges.iter().map(Range::len).sum();
        let (mut unsent, mut pending) = (ranges.iter(), VecDeque::new());
        let (mut checksums, mut done) = (Vec::new(), 0);
        for range in ranges {
            for range in unsent
                .by_ref()
                .take(usize::from(self.window()) - pending.len())
            {
                let request = Request::FlashCheck {
                    address: range.start as u32,
                    length: range.len() as u32,
                };
                pending.push_back(self.submit(request).await?);
            }
            let response = pending.pop_front().ok_or(UnexpectedReply)?.await?;
            let Reply::FlashCrc { crc, .. } = response.reply() else {
                return Err(UnexpectedReply.into());
            };
            checksums.push(crc);
            done += range.len();
            self.report(stage, done, total);
        }
        Ok(checksums)
    }

    /// The pieces of `image` that the flash does not hold.
    pub(super) async fn differing(
        &mut self,
        image: &[u8],
        size: usize,
        stage: Stage,
    ) -> Result<Vec<Range<usize>>, Error> {
        let mut ranges: Vec<_> = pieces(0..image.len(), size).collect();
        let mut checksums = self.checksums(&ranges, stage).await?.into_iter();
        ranges.retain(|range| checksums.next() != Some(FlashCrc::of(&image[range.clone()])));
        Ok(ranges)
    }

    pub(super) async fn verify(&mut self, image: &[u8]) -> Result<(), Error> {
        let differing = self.differing(image, BLOCK, Stage::Verifying).await?;
        differing.first().map_or(Ok(()), |range| {
            Err(Obstacle::Mismatch {
                address: range.start as u32,
            }
            .into())
        })
    }

    /// How many bytes of our firmware's flash an image may use, or `limit` if that is fewer.
    pub(super) async fn room(&mut self, limit: usize) -> Result<usize, Error> {
        let (mut low, mut high) = (0, limit.min(LARGEST));
        let mut guess = high;
        while low < high {
            if self.read(guess - 1..guess).await?.is_empty() {
                high = guess - 1
            } else {
                low = guess
            }
            guess = (low + high).div_ceil(2);
        }
        Ok(low)
    }
}
