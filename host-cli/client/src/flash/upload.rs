//! Loading an image.

use std::{collections::VecDeque, ops::Range, time::Duration};

use uarttft_image::{
    Record,
    map::{self, Module},
};
use uarttft_protocol::variable::{MAX_FLASH_DATA, Request};

use super::{
    BLANK, NAND_BLOCK, Obstacle, Progress, SECTOR, Stage, Uploaded,
    access::{Access, pieces},
    suitability,
};
use crate::{Command, Error, Event, Notification, Pending, Screen, Status};

/// A fifth of a sector. One such frame fits our firmware's queue while it works on the one
/// before, so the line never stands still.
const QUEUED_PIECE: usize = 832;
/// The most that the smallest build of our firmware moves in one frame.
const SMALL_BUILD: usize = 256;
/// Pieces are halved on a noisy line, but not below this.
const SMALLEST_PIECE: usize = 64;

impl Screen {
    /// Loads an image, verifies it and restarts the screen.
    ///
    /// Before erasing, it checks that the image fits and, unless `link.force` is set in the
    /// [options](crate::Options), that it is intact and suits the panel and the firmware. If it is
    /// cancelled or fails, a screen with our firmware is left blank but answering, and the next
    /// call sends only what is still missing.
    pub async fn flash(
        &self,
        image: &[u8],
        mut progress: impl FnMut(Progress) + Send,
    ) -> Result<Uploaded, Error> {
        let link = self.shared.options.link;
        if image.is_empty() {
            return Err(Obstacle::DamagedImage.into());
        }
        if !link.force {
            suitability::check_intact(image)?;
        }
        let mut access = Access::new(self, &mut progress).await?;
        access.check_fit(image).await?;
        if !link.force {
            access.check_suits(image).await?;
        }
        let mut sectors = access.differing(image, SECTOR, Stage::Comparing).await?;
        if !access.ours {
            sectors = whole_blocks(&sectors, image.len());
        } else if !sectors.is_empty() {
            // The first sector is erased first and written last: until then the flash counts as blank.
            access
                .submit(Request::FlashWrite {
                    address: 0,
                    data: &[BLANK],
                })
                .await?
                .await?;
            sectors.retain(|sector| sector.start != 0);
            sectors.push(0..SECTOR.min(image.len()));
        }
        if !sectors.is_empty() {
            access.write(image, &sectors).await?;
            access.verify(image).await?;
        }
        let baud = suitability::module(image).and_then(|module| module.baud_rate());
        let new_baud = baud.filter(|&baud| access.ours && baud != link.baud);
        // The first start checks the whole image. At another rate it will not be heard.
        let patience = if new_baud.is_some() {
            500
        } else {
            3000 + image.len() as u64 / 256
        };
        let restarted = access.ours && self.restart(Duration::from_millis(patience)).await?;
        Ok(Uploaded {
            written: sectors.iter().map(Range::len).sum(),
            restarted,
            new_baud,
        })
    }

    async fn restart(&self, patience: Duration) -> Result<bool, Error> {
        let mut events = self.events_from_now();
        // Unlike in the middle of a program, restarting twice does no harm here.
        for _ in 0..3 {
            match self.send(Command::Reset).await {
                Err(error) if error.is_silence() => {}
                // A screen on USB leaves the bus as it restarts.
                Ok(_) | Err(Error::Disconnected(_)) => break,
                Err(error) => return Err(error),
            }
        }
        let started = async {
            while let Some(notification) = events.next().await {
                if let Notification::Event(Event::Restarted { .. }) = notification {
                    return true;
                }
            }
            false
        };
        Ok(tokio::time::timeout(patience, started)
            .await
            .unwrap_or(false))
    }
}

impl Access<'_> {
    async fn write(&mut self, image: &[u8], sectors: &[Range<usize>]) -> Result<(), Error> {
        let mut piece = if self.window() > 1 {
            QUEUED_PIECE
        } else {
            MAX_FLASH_DATA
        };
        if self.ours {
            // The smallest build of our firmware takes only as much as it gives.
            let given = self.read(0..SMALL_BUILD + 1).await?.len();
            piece = if given > SMALL_BUILD {
                piece
            } else {
                given.max(SMALLEST_PIECE)
            };
        }
        let mut written = 0;
        loop {
            let Err(error) = self.write_from(image, sectors, &mut written, piece).await else {
                return Ok(());
            };
            let noisy = error.is_silence() || error.status() == Some(Status::BadCrc);
            // If a short request still gets through, shorter pieces may too.
            if !noisy || piece / 2 < SMALLEST_PIECE || self.read(0..1).await.is_err() {
                return Err(error);
            }
            piece /= 2;
        }
    }

    /// Writes the sectors after the first `written`, and counts them there.
    async fn write_from(
        &mut self,
        image: &[u8],
        sectors: &[Range<usize>],
        written: &mut usize,
        piece: usize,
    ) -> Result<(), Error> {
        let total = sectors.iter().map(Range::len).sum();
        let mut done = sectors[..*written].iter().map(Range::len).sum();
        let (ours, depth) = (self.ours, self.window().min(3).into());
        let mut unsent = sectors[*written..]
            .iter()
            .flat_map(|sector| {
                let writes = writes(image, sector.clone(), piece, ours);
                let (count, length) = (writes.len(), sector.len());
                writes
                    .into_iter()
                    .zip(1..)
                    .map(move |(write, nth)| (write, (nth == count).then_some(length)))
            })
            .collect::<Vec<_>>()
            .into_iter();
        let mut pending: VecDeque<(Pending, Option<usize>)> = VecDeque::new();
        loop {
            self.report(Stage::Writing, done, total);
            while pending.len() < depth
                && let Some((write, completes)) = unsent.next()
            {
                let request = Request::FlashWrite {
                    address: write.start as u32,
                    data: &image[write],
                };
                pending.push_back((self.submit(request).await?, completes));
            }
            let Some((oldest, completes)) = pending.pop_front() else {
                return Ok(());
            };
            oldest.await?;
            if let Some(length) = completes {
                done += length;
                *written += 1;
            }
        }
    }
}

/// All the sectors of the NAND blocks that `sectors` lie in. Stock firmware does not say which kind
/// of flash it has, and erases NAND only at the start of a block.
fn whole_blocks(sectors: &[Range<usize>], length: usize) -> Vec<Range<usize>> {
    pieces(0..length, NAND_BLOCK)
        .filter(|block| sectors.iter().any(|sector| block.contains(&sector.start)))
        .flat_map(|block| pieces(block, SECTOR))
        .collect()
}

/// The writes that fill one sector. The first erases it, so blank stretches need not be sent.
fn writes(image: &[u8], sector: Range<usize>, piece: usize, ours: bool) -> Vec<Range<usize>> {
    let module = map::MODULE as usize..map::MODULE as usize + Module::SIZE;
    // The module block is what makes a flash count as not blank, so it goes last of all.
    let parts = match sector {
        Range { start: 0, end } if ours && end >= module.end => {
            vec![0..module.start, module.end..end, module]
        }
        _ => Vec::from([sector.clone()]),
    };
    let trimmed = |write: Range<usize>| {
        let used = image[write.clone()].iter().rposition(|&byte| byte != BLANK);
        let last = used.or((write.start == sector.start).then_some(0))?;
        Some(write.start..write.start + last + 1)
    };
    parts
        .into_iter()
        .flat_map(|part| pieces(part, piece))
        .filter_map(trimmed)
        .collect()
}
