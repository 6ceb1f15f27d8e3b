//! Saving the image that a screen has.

use uarttft_image::{
    Flash,
    extension::{self, Header},
    map::{self, Font, Picture, Sound},
};
use uarttft_protocol::{Error::UnexpectedReply, checksum::FlashCrc, variable::MAX_FLASH_DATA};

use super::{
    BLANK, Obstacle, Progress, Stage,
    access::{Access, BLOCK, LARGEST, pieces},
};
use crate::{Error, Screen, Status};

/// Where an image of the vendor's second editor has its length.
pub(super) const SECOND_GENERATION_LENGTH: usize = 0x174;

impl Screen {
    /// Reads the flash and verifies what was read.
    ///
    /// Without a `length` it reads the image; if that does not state its length, all up to the
    /// last byte that is in use. Safe to cancel.
    pub async fn dump(
        &self,
        length: Option<usize>,
        mut progress: impl FnMut(Progress) + Send,
    ) -> Result<Vec<u8>, Error> {
        let mut access = Access::new(self, &mut progress).await?;
        let stated = match length {
            Some(length) => Some(length),
            None => access.stated_length().await?,
        };
        let limit = stated.unwrap_or(LARGEST).min(LARGEST);
        let room = if access.ours {
            access.room(limit).await?
        } else {
            limit
        };
        if let Some(image) = stated.filter(|&length| length > room) {
            return Err(Obstacle::TooLarge { image, room }.into());
        }
        let mut image = access.read_all(room).await?;
        if stated.is_none() {
            let used = image
                .iter()
                .rposition(|&byte| byte != BLANK)
                .ok_or(Obstacle::NoImage)?
                + 1;
            image.truncate(used.max(end_of_assets(&image)));
        }
        access.verify(&image).await?;
        Ok(image)
    }
}

impl Access<'_> {
    async fn stated_length(&mut self) -> Result<Option<usize>, Error> {
        if self.ours {
            let place = extension::HEADER as usize..extension::SECTIONS as usize;
            let head = [vec![0; place.start], self.read(place).await?].concat();
            return Ok(Header::find(&mut &head[..])
                .ok()
                .flatten()
                .map(|header| header.length as usize));
        }
        let bytes = self
            .read(SECOND_GENERATION_LENGTH..SECOND_GENERATION_LENGTH + 4)
            .await?;
        let length = bytes
            .first_chunk()
            .map(|&bytes| u32::from_le_bytes(bytes) as usize);
        Ok(Some(
            length
                .filter(|length| (SECOND_GENERATION_LENGTH..=LARGEST).contains(length))
                .ok_or(Obstacle::NoImage)?,
        ))
    }

    /// Blank blocks are told by their checksums, and not fetched.
    async fn read_all(&mut self, length: usize) -> Result<Vec<u8>, Error> {
        let mut image = vec![BLANK; length];
        let mut blocks: Vec<_> = pieces(0..length, BLOCK).collect();
        let mut checksums = self.checksums(&blocks, Stage::Comparing).await?.into_iter();
        let blank = FlashCrc::of(&image[..length.min(BLOCK)]);
        blocks.retain(|block| {
            checksums.next()
                != Some(if block.len() == BLOCK {
                    blank
                } else {
                    FlashCrc::of(&image[block.clone()])
                })
        });
        let (mut done, total) = (0, blocks.iter().map(|block| block.len()).sum());
        let mut piece = MAX_FLASH_DATA;
        for mut block in blocks {
            while !block.is_empty() {
                match self
                    .read(block.start..block.end.min(block.start + piece))
                    .await
                {
                    Ok(data) if data.is_empty() => return Err(UnexpectedReply.into()),
                    Ok(data) => {
                        image[block.start..][..data.len()].copy_from_slice(&data);
                        block.start += data.len();
                        done += data.len();
                        self.report(Stage::Reading, done, total);
                    }
                    // Shorter replies may get through a noisy line.
                    Err(error)
                        if piece > 128
                            && (error.is_silence() || error.status() == Some(Status::BadCrc)) =>
                    {
                        piece /= 4
                    }
                    Err(error) => return Err(error),
                }
            }
        }
        Ok(image)
    }
}

/// Where the last asset of a stock image ends. White pixels there would pass for blank flash.
fn end_of_assets(mut image: &[u8]) -> usize {
    let flash = &mut image;
    let count: u16 = flash.record(map::PICTURE_COUNT).unwrap_or(0);
    let mut spans = Vec::new();
    for address in (0..count).map_while(map::picture) {
        spans.extend(
            flash
                .record::<Picture>(address)
                .map(|it| (it.address, it.length)),
        );
    }
    for index in 0..8 {
        spans.extend(
            flash
                .nth::<Font>(map::FONTS, index)
                .map(|it| (it.address, it.length)),
        );
    }
    for index in 0..map::MAX_SOUNDS {
        spans.extend(
            flash
                .nth::<Sound>(map::SOUNDS, index.into())
                .map(|it| (it.address, it.length)),
        );
    }
    let ends = spans
        .into_iter()
        .filter_map(|(address, length)| Some(address.checked_add(length)? as usize));
    ends.filter(|&end| end <= image.len()).max().unwrap_or(0)
}
