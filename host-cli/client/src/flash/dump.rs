//! Saving the image that a screen has.

use std::ops::Range;

use uarttft_protocol::{
    Error::UnexpectedReply,
    checksum::FlashCrc,
    variable::{MAX_FLASH_DATA, service::Service},
};

use super::{
    access::{Access, Watcher, is_noise},
    baud::RaisedBaud,
    extent,
    obstacle::Obstacle,
    progress::{Progress, Stage},
    sectors::{BLANK, BLOCK, LARGEST, pieces},
};
use crate::{Error, Screen};

/// Replies are shortened on a noisy line, but not below this.
const SMALLEST_PIECE: usize = 128;

pub(super) async fn dump(
    screen: &Screen,
    length: Option<usize>,
    watcher: Watcher<'_>,
) -> Result<Vec<u8>, Error> {
    let access = Access::new(screen).await?;
    let head = match length {
        Some(_) => Vec::new(),
        None => access.head().await?,
    };
    let stated = length.or_else(|| extent::stated_length(&head));
    let room = match stated {
        _ if access.ours => access.room(stated.unwrap_or(LARGEST)).await?,
        Some(length) => length.min(LARGEST),
        None => access
            .stock_size(usize::MAX)
            .await?
            .ok_or(Obstacle::NoImage)?,
    };
    if let Some(image) = stated.filter(|&length| length > room) {
        return Err(Obstacle::TooLarge { image, room }.into());
    }

    let mut image = vec![BLANK; room];
    let blocks = used_blocks(access, room, watcher).await?;
    read_blocks(access, blocks, &mut image, watcher).await?;
    if stated.is_none() {
        let last = image.iter().rposition(|&byte| byte != BLANK);
        let used = last.ok_or(Obstacle::NoImage)? + 1;
        image.truncate(used.max(extent::end_of_assets(&image)));
    }
    access.verify(&image, 0..image.len(), watcher).await?;
    Ok(image)
}

/// Blank blocks are told by their checksums, and need not be fetched.
async fn used_blocks(
    access: Access<'_>,
    length: usize,
    watcher: Watcher<'_>,
) -> Result<Vec<Range<usize>>, Error> {
    let mut blocks: Vec<_> = pieces(0..length, BLOCK).collect();
    let checksums = access.checksums(&blocks, Stage::Comparing, watcher).await?;
    let blank = |length| FlashCrc::of(&vec![BLANK; length]);
    let (whole, last) = (blank(BLOCK), blank(length % BLOCK));
    let mut checksums = checksums.into_iter();
    blocks
        .retain(|block| checksums.next() != Some(if block.len() == BLOCK { whole } else { last }));
    Ok(blocks)
}

async fn read_blocks(
    access: Access<'_>,
    blocks: Vec<Range<usize>>,
    image: &mut [u8],
    watcher: Watcher<'_>,
) -> Result<(), Error> {
    let (mut done, total) = (0, blocks.iter().map(Range::len).sum());
    let mut raised = RaisedBaud::raise(access, total).await;
    let mut longest = access.chunk().unwrap_or(MAX_FLASH_DATA);
    let mut piece = longest;
    for mut block in blocks {
        while !block.is_empty() {
            let wanted = block.start..block.end.min(block.start + piece);
            match read(access, wanted).await {
                Ok(data) if data.is_empty() => return Err(UnexpectedReply.into()),
                Ok(data) => {
                    image[block.start..][..data.len()].copy_from_slice(&data);
                    (block.start, done) = (block.start + data.len(), done + data.len());
                    // The screen reads all that is asked for, even if less fits its reply.
                    piece = (2 * data.len()).max(MAX_FLASH_DATA).min(longest);
                    let stage = Stage::Reading;
                    watcher(Progress { stage, done, total });
                }
                Err(error) if !is_noise(&error) => return Err(error),
                Err(error) => match raised.take() {
                    Some(raised) => raised.lower().await,
                    None if longest > SMALLEST_PIECE => {
                        longest = longest.min(MAX_FLASH_DATA) / 4;
                        piece = longest;
                    }
                    None => return Err(error),
                },
            }
        }
    }
    if let Some(raised) = raised {
        raised.lower().await;
    }
    Ok(())
}

/// Reads as much from the start of `range` as one reply holds.
async fn read(access: Access<'_>, range: Range<usize>) -> Result<Vec<u8>, Error> {
    if access.chunk().is_none() {
        return access.read(range).await;
    }
    let (address, length) = (range.start as u32, range.len() as u16);
    let request = Service::ReadCompressed { address, length }.request();
    let reply = access.fetch(request).await?;
    let (&count, block) = reply.split_first_chunk().ok_or(UnexpectedReply)?;
    let mut data = vec![0; range.len()];
    match lz4_flex::block::decompress_into(block, &mut data) {
        Ok(length) if length == usize::from(u16::from_be_bytes(count)) => data.truncate(length),
        _ => return Err(UnexpectedReply.into()),
    }
    Ok(data)
}
