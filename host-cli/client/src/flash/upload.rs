//! Loading an image.

use std::{collections::VecDeque, ops::Range, time::Duration};

use uarttft_image::{
    Flash, Kind,
    map::{self, Module},
    second::Settings,
};
use uarttft_protocol::variable::{MAX_FLASH_DATA, Request, service::Service};

use super::{
    access::{Access, Watcher, is_noise},
    baud::RaisedBaud,
    forecast::Forecast,
    obstacle::Obstacle,
    progress::{Progress, Stage, Uploaded},
    sectors::{self, BLANK, LARGEST, SECTOR, Sector},
    steps::{self, Sizes, Step},
    suitability::{self, Target},
};
use crate::{Command, Error, Event, Notification, Pending, Screen};

/// A fifth of a sector. One such frame fits our firmware's queue while it works on the one
/// before, so the line never stands still.
const QUEUED_PIECE: usize = 832;
/// The longest compressed piece of which the same holds.
const QUEUED_DEFLATED_PIECE: usize = 992;
/// The most that the smallest build of our firmware moves in one frame.
const SMALL_BUILD: usize = 256;
/// Pieces are halved on a noisy line, but not below this.
const SMALLEST_PIECE: usize = 64;
/// How often the sectors that came out wrong are written again. On a noisy line, the second copy of
/// a write that erases can undo the queued writes behind it.
const REPAIRS: usize = 3;

/// An upload that has passed every check and knows what to send. Nothing has been erased yet.
///
/// ```no_run
/// # async fn load(screen: &uarttft::Screen, image: &[u8]) -> Result<(), uarttft::Error> {
/// let upload = uarttft::flash::Upload::prepare(screen, image, |_progress| {}).await?;
/// if let Some(forecast) = upload.forecast() {
///     println!("this will take {:?}", forecast.time);
/// }
/// upload.run(|_progress| {}).await?;
/// # Ok(())
/// # }
/// ```
#[must_use = "nothing is written until `run`"]
pub struct Upload<'a> {
    access: Access<'a>,
    image: &'a [u8],
    sectors: Vec<Sector>,
    /// The sectors to write, in ascending order.
    stale: Vec<Range<usize>>,
    /// The most data in one frame.
    piece: usize,
    raised: Option<RaisedBaud<'a>>,
}

/// The two parts of an upload to our firmware. A stock screen gets all as its body.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Body,
    FirstSector,
}

impl<'a> Upload<'a> {
    /// Makes the checks of [`Screen::flash`], and compares the image with the flash.
    pub async fn prepare(
        screen: &'a Screen,
        image: &'a [u8],
        mut progress: impl FnMut(Progress) + Send,
    ) -> Result<Self, Error> {
        let link = &screen.shared.options.link;
        suitability::check(image, link)?;
        let access = Access::new(screen).await?;
        let room = match access.ours {
            true => access.room(image.len()).await?,
            // If a stock screen's size cannot be told, verifying finds out.
            false => access.stock_size(image.len()).await?.unwrap_or(LARGEST),
        };
        if image.len() > room {
            let image = image.len();
            return Err(Obstacle::TooLarge { image, room }.into());
        }
        Target::with_flash(access).await?.check(image, link)?;

        let mut upload = Self {
            access,
            image,
            sectors: Vec::new(),
            stale: Vec::new(),
            piece: longest_piece(access).await?,
            raised: None,
        };
        upload.compare(&mut progress).await?;
        Ok(upload)
    }

    /// Finds the sectors to write.
    async fn compare(&mut self, watcher: Watcher<'_>) -> Result<(), Error> {
        let checksums = self.access.sector_checksums(self.image.len(), watcher);
        let mut sectors = sectors::compare(self.image, &checksums.await?);
        self.stale = if self.access.ours {
            // The first sector is erased first and written last: until then the flash counts as blank.
            if sectors.iter().any(|sector| sector.differs) {
                (sectors[0].differs, sectors[0].is_erased) = (true, true);
            }
            let differing = sectors.iter().filter(|sector| sector.differs);
            differing.map(|sector| sector.range.clone()).collect()
        } else {
            sectors::stale_on_stock(&sectors)
        };
        self.sectors = sectors;
        Ok(())
    }

    /// How long it will take on a stock screen. Our firmware has no use for the bootloader, and
    /// its time depends on how well the image compresses.
    pub fn forecast(&self) -> Option<Forecast> {
        let shared = &self.access.screen.shared;
        (!self.access.ours && !self.stale.is_empty()).then(|| {
            let steps = self.steps(Part::Body, 0);
            Forecast::new(
                steps,
                self.image.len(),
                &shared.options,
                shared.line.is_tunable(),
            )
        })
    }

    /// Writes what differs, verifies the whole image and restarts the screen.
    pub async fn run(
        mut self,
        mut progress: impl FnMut(Progress) + Send,
    ) -> Result<Uploaded, Error> {
        let (access, image) = (self.access, self.image);
        // A screen of pages does not report the restart that would tell of new names.
        *access.screen.shared.manifest.lock().await = None;
        let (written, mut raised_baud, mut repairs) = (self.total(), None, 0);
        while !self.stale.is_empty() {
            match self.write_all(&mut progress).await {
                Ok(rate) => (raised_baud, self.stale) = (rate, Vec::new()),
                Err(Error::Flash(Obstacle::Mismatch { .. }))
                    if access.ours && repairs < REPAIRS =>
                {
                    repairs += 1;
                    self.compare(&mut progress).await?;
                }
                Err(error) => return Err(error),
            }
        }
        let link = &access.screen.shared.options.link;
        let new_baud = baud_rate(image).filter(|&baud| baud != link.baud);
        // The first start may check the whole image. At another rate it will not be heard.
        let patience = Duration::from_millis(match new_baud {
            Some(_) => 500,
            None => 3000 + image.len() as u64 / 256,
        });
        let is_muted = |it: Settings| it.link & (Settings::NO_ACK | Settings::NO_CRC) != 0;
        Ok(Uploaded {
            written,
            restarted: access.ours && restart(access.screen, Kind::of(image), patience).await?,
            needs_power_cycle: !access.ours,
            new_baud,
            raised_baud,
            ends_flash_commands: !access.ours && suitability::settings(image).is_some_and(is_muted),
        })
    }

    fn total(&self) -> usize {
        self.stale.iter().map(Range::len).sum()
    }

    /// Gives the raised rate, if there was one and it held.
    async fn write_all(&mut self, watcher: Watcher<'_>) -> Result<Option<u32>, Error> {
        let (access, image) = (self.access, self.image);
        self.report(0, watcher);
        if !access.ours {
            self.write(Part::Body, watcher).await?;
            access.verify(image, 0..image.len(), watcher).await?;
            return Ok(None);
        }
        let (address, data) = (0, &[BLANK][..]);
        access
            .perform(Request::FlashWrite { address, data })
            .await?;
        self.raised = RaisedBaud::raise(access, self.total()).await;
        let written = self.write(Part::Body, watcher).await;
        let raised_baud = self.lower_baud().await;
        written?;

        // An image that is wrong never gets its first sector, and so is never started.
        let first = image.len().min(SECTOR);
        access.verify(image, first..image.len(), watcher).await?;
        self.write(Part::FirstSector, &mut |_| {}).await?;
        access.verify(image, 0..first, &mut |_| {}).await?;
        if access.offer.is_some() && suitability::check(image, &Default::default()).is_ok() {
            access.perform(Service::Verified.request()).await?;
        }
        Ok(raised_baud)
    }

    /// Gives the rate to which the line had been raised.
    async fn lower_baud(&mut self) -> Option<u32> {
        let raised = self.raised.take()?;
        let rate = raised.rate;
        raised.lower().await;
        Some(rate)
    }

    /// Writes one part. On a noisy line it first gives up a raised rate, and then shortens its frames.
    async fn write(&mut self, part: Part, watcher: Watcher<'_>) -> Result<(), Error> {
        let mut reached = 0;
        loop {
            let error = match self.write_from(part, &mut reached, watcher).await {
                Err(error) if is_noise(&error) => error,
                result => return result,
            };
            if self.lower_baud().await.is_some() {
                continue;
            }
            // If a short request still gets through, shorter pieces may too.
            if self.piece / 2 < SMALLEST_PIECE || self.access.read(0..1).await.is_err() {
                return Err(error);
            }
            self.piece /= 2;
        }
    }

    /// Writes what lies from `reached` on, and moves that along with the screen's replies.
    async fn write_from(
        &self,
        part: Part,
        reached: &mut usize,
        watcher: Watcher<'_>,
    ) -> Result<(), Error> {
        let mut unsent = self.steps(part, *reached).peekable();
        let mut pending: VecDeque<(Step, Pending)> = VecDeque::new();
        loop {
            while pending.len() < self.access.window().into()
                && let Some(step) =
                    unsent.next_if(|step| !pending.iter().any(|(sent, _)| step.depends_on(sent)))
            {
                let reply = self.access.submit(step.request(self.image)).await?;
                pending.push_back((step, reply));
                // Compressing the next piece takes a while, in which this one can travel.
                tokio::task::yield_now().await;
            }
            let Some((step, reply)) = pending.pop_front() else {
                self.report(self.image.len(), watcher);
                return Ok(());
            };
            reply.await?;
            *reached = step.written().map_or(*reached, |range| range.end);
            self.report(*reached, watcher);
        }
    }

    fn steps(&self, part: Part, from: usize) -> Box<dyn Iterator<Item = Step> + Send + '_> {
        let (image, piece) = (self.image, self.piece);
        let body = &self.stale[self.access.ours.into()..];
        match (part, self.access.chunk()) {
            // It is short, and not in ascending order, so it always starts afresh.
            (Part::FirstSector, _) => Box::new(steps::first_sector(image, piece)),
            (Part::Body, None) => Box::new(steps::plain(image, body, from, piece)),
            (Part::Body, Some(chunk)) => {
                let (erases, sizes) = (sectors::erases(&self.sectors), Sizes { piece, chunk });
                Box::new(steps::compressed(image, body, erases, from, sizes))
            }
        }
    }

    /// Tells that all below the address `reached` is written.
    fn report(&self, reached: usize, watcher: Watcher<'_>) {
        let sectors = self.stale.partition_point(|sector| sector.end <= reached);
        let (stage, total) = (Stage::Writing, self.total());
        let done = total.min(sectors * SECTOR);
        watcher(Progress { stage, done, total });
    }
}

impl std::fmt::Debug for Upload<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Upload")
            .field("bytes", &self.total())
            .finish_non_exhaustive()
    }
}

async fn longest_piece(access: Access<'_>) -> Result<usize, Error> {
    // The smallest build of our firmware takes only as much as it gives.
    if access.ours && access.read(0..SMALL_BUILD + 1).await?.len() <= SMALL_BUILD {
        return Ok(SMALL_BUILD);
    }
    Ok(match (access.window(), access.chunk()) {
        (1, _) => MAX_FLASH_DATA,
        (_, None) => QUEUED_PIECE,
        (_, Some(_)) => QUEUED_DEFLATED_PIECE,
    })
}

/// The baud rate that an image sets.
fn baud_rate(mut image: &[u8]) -> Option<u32> {
    match Kind::of(image) {
        Kind::First | Kind::Extended => image.record::<Module>(map::MODULE).ok()?.baud_rate(),
        _ => suitability::settings(image)?.baud_rate(),
    }
}

/// Restarts our firmware, and says whether it was heard again within `patience`.
async fn restart(screen: &Screen, kind: Kind, patience: Duration) -> Result<bool, Error> {
    let mut events = screen.events_from_now();
    // Unlike in the middle of a program, restarting twice does no harm here.
    for _ in 0..3 {
        match screen.send(Command::Reset).await {
            Err(error) if error.is_silence() => {}
            // A screen on USB may leave the bus as it restarts.
            Ok(_) | Err(Error::Disconnected(_)) => break,
            Err(error) => return Err(error),
        }
    }
    let greeted = async {
        while let Some(notification) = events.next().await {
            if let Notification::Event(Event::Restarted { .. }) = notification {
                return true;
            }
        }
        false
    };
    let answered = async {
        loop {
            match screen.send(Command::Ping).await {
                Err(error) if error.is_silence() => {}
                result => return result.is_ok(),
            }
        }
    };
    let heard = match kind {
        // With such an image a screen is silent at power-on.
        Kind::Second => tokio::time::timeout(patience, answered).await,
        _ => tokio::time::timeout(patience, greeted).await,
    };
    Ok(heard.unwrap_or(false))
}
