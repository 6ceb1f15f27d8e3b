//! Asking a screen what its image says: names, types and encodings.

use std::{collections::BTreeMap, ops::Range, sync::Arc};

use tokio::sync::broadcast;
use uarttft_image::{Flash, manifest::Manifest};
use uarttft_protocol::{
    Error::UnexpectedReply,
    Protocol,
    text::TextError,
    variable::{MAX_FLASH_DATA, Request},
};

use crate::{Command, Error, Event, Notification, Reply, Screen, survey::FIRST_UARTTFT_YEAR};

/// Flash is fetched in multiples of this, since records that lie together are mostly read together.
const PAGE: u32 = 128;
/// How much of the fonts is read to learn their characters: what the line carries in two seconds.
const FONT_BYTES_A_BAUD: f64 = 0.2;

/// Reads the screen's manifest, unless it is known and the screen has not restarted since.
pub(crate) async fn cached(screen: &Screen, protocol: Protocol) -> Result<Arc<Manifest>, Error> {
    let mut cache = screen.shared.manifest.lock().await;
    if let Some((manifest, events)) = &mut *cache
        && !may_have_restarted(events)
    {
        return Ok(manifest.clone());
    }
    *cache = None;
    let events = screen.subscribe();
    let manifest = Arc::new(ask(screen, protocol).await?);
    *cache = Some((manifest.clone(), events));
    Ok(manifest)
}

fn may_have_restarted(events: &mut broadcast::Receiver<Notification>) -> bool {
    loop {
        match events.try_recv() {
            Ok(Notification::Event(Event::Restarted { .. })) => return true,
            Ok(Notification::Event(_)) => {}
            Err(broadcast::error::TryRecvError::Empty) => return false,
            _ => return true,
        }
    }
}

/// A screen that cannot read its flash out has an empty manifest. But one that is still starting
/// is silent too, so a silence counts only if the screen has just answered something else.
async fn ask(screen: &Screen, protocol: Protocol) -> Result<Manifest, Error> {
    let mut result = fetch(screen, protocol).await;
    if result.as_ref().is_err_and(Error::is_silence) {
        match protocol {
            Protocol::Command => screen.send(Command::Ping).await.map(drop),
            Protocol::Variable => screen.page().await.map(drop),
        }?;
        result = fetch(screen, protocol).await;
    }
    match result {
        Err(error) if error.is_silence() || error.status().is_some() => Ok(Manifest::default()),
        result => result,
    }
}

async fn fetch(screen: &Screen, protocol: Protocol) -> Result<Manifest, Error> {
    // The vendor's first generation has no flash commands, and waiting in vain would take seconds.
    if protocol == Protocol::Command {
        let response = screen.send(Command::Version).await?;
        if !matches!(response.reply(), Reply::Version(version) if version.year >= FIRST_UARTTFT_YEAR)
        {
            return Ok(Manifest::default());
        }
    }
    let font_budget = f64::from(screen.shared.options.link.baud) * FONT_BYTES_A_BAUD;
    let mut flash = PartialFlash::default();
    // The reader cannot wait for the line, so it starts over each time that it lacks something.
    loop {
        let result = Manifest::read(&mut flash, font_budget as usize);
        let Some(missing) = flash.missing.take() else {
            let unusable =
                |cause| TextError::new(format!("the screen's image gives no names: {cause}"));
            return Ok(result.map_err(unusable)?);
        };
        for first in missing.clone().step_by(MAX_FLASH_DATA / PAGE as usize) {
            let length = MAX_FLASH_DATA.min(((missing.end - first) * PAGE) as usize);
            let request = Request::FlashRead {
                address: first * PAGE,
                length: length as u16,
            };
            let response = screen.send(request).await?;
            let Reply::Flash { data, .. } = response.reply() else {
                return Err(UnexpectedReply.into());
            };
            // Past its end, a flash gives fewer bytes.
            let mut data = data.to_vec();
            data.resize(length, 0xFF);
            flash
                .pages
                .extend((first..).zip(data.as_chunks().0.iter().copied()));
        }
    }
}

/// The pages of a screen's flash that have been fetched, by their numbers.
#[derive(Default)]
struct PartialFlash {
    pages: BTreeMap<u32, [u8; PAGE as usize]>,
    /// The pages for want of which a read first failed.
    missing: Option<Range<u32>>,
}

impl Flash for PartialFlash {
    fn read(&mut self, address: u32, bytes: &mut [u8]) -> Result<(), uarttft_image::Error> {
        let end = address.checked_add(bytes.len() as u32);
        let pages = address / PAGE..end.ok_or(uarttft_image::Error::Malformed)?.div_ceil(PAGE);
        if let Some(first) = pages.clone().find(|page| !self.pages.contains_key(page)) {
            self.missing.get_or_insert(first..pages.end);
            return Err(uarttft_image::Error::Unreadable);
        }
        let stored = self.pages.range(pages).flat_map(|(_, page)| page);
        for (byte, stored) in bytes.iter_mut().zip(stored.skip((address % PAGE) as usize)) {
            *byte = *stored;
        }
        Ok(())
    }
}
