//! The checks before anything is erased.

use std::ops::Range;

use uarttft_image::{
    Flash, Record, Size,
    extension::Header,
    map::{self, Font, Module, Picture, Sound},
};

use super::{
    Obstacle,
    access::{Access, LARGEST},
    dump::SECOND_GENERATION_LENGTH,
};
use crate::{Command, Error, Status};

/// Where an image of the vendor's second editor has its width and height.
const SECOND_PANEL: Range<usize> = 0x90..0x94;

/// The module block of a first-generation image, ours or the vendor's. That format has no
/// signature, so the values have to make sense.
pub(super) fn module(mut image: &[u8]) -> Option<Module> {
    let module: Module = image.record(map::MODULE).ok()?;
    (module.baud_rate().is_some() && is_panel(module.size) && module.colour_order < 8)
        .then_some(module)
}

/// The panel of an image made by the vendor's second editor.
fn second_generation_panel(image: &[u8]) -> Option<Size> {
    let &[a, b, c, d] = image.get(SECOND_PANEL)?.first_chunk()?;
    Some(Size {
        width: u16::from_le_bytes([a, b]),
        height: u16::from_le_bytes([c, d]),
    })
    .filter(|&size| is_panel(size))
}

fn is_panel(size: Size) -> bool {
    [size.width, size.height]
        .iter()
        .all(|side| (16..=4096).contains(side))
}

pub(super) fn check_intact(mut image: &[u8]) -> Result<(), Obstacle> {
    let intact = match Header::find(&mut image) {
        Ok(Some(header)) => header.check_image(&mut image).is_ok(),
        Ok(None) => !is_cut_short(image),
        Err(_) => false,
    };
    intact.then_some(()).ok_or(Obstacle::DamagedImage)
}

/// Whether a vendor's image surely goes on past the end of the file.
fn is_cut_short(image: &[u8]) -> bool {
    // Erased fields, and most junk, point beyond any flash.
    let is_missing = |end: u64| (image.len() as u64 + 1..=LARGEST as u64).contains(&end);
    if module(image).is_some() {
        return sure_ends(image).into_iter().any(is_missing);
    }
    let length = image
        .get(SECOND_GENERATION_LENGTH..)
        .and_then(<[u8]>::first_chunk);
    second_generation_panel(image).is_some()
        && length.is_some_and(|&bytes| is_missing(u32::from_le_bytes(bytes).into()))
}

/// How far each asset of a first-generation image reaches at least. A length that the vendor's
/// firmware never reads may be junk, so it counts only if the rest of its record bears it out.
fn sure_ends(mut image: &[u8]) -> Vec<u64> {
    let flash = &mut image;
    let mut ends = Vec::new();
    let mut note = |address: u32, length: u32, sure: bool| {
        if address >= map::DATA && length != 0 {
            ends.push(u64::from(address) + if sure { length.into() } else { 1 });
        }
    };
    let count: u16 = flash.record(map::PICTURE_COUNT).unwrap_or(0);
    for place in (0..count)
        .map_while(map::picture)
        .filter(|_| count <= map::MAX_PICTURES)
    {
        if let Ok(Picture {
            size,
            address,
            length,
        }) = flash.record(place)
        {
            note(
                address,
                length,
                u64::from(length) == 2 * u64::from(size.width) * u64::from(size.height),
            );
        }
    }
    for index in 0..8 {
        if let Ok(Font {
            pixels: pixels @ 1..=0xFE,
            address,
            length,
        }) = flash.nth(map::FONTS, index)
        {
            let glyph = u32::from(pixels) * u32::from(pixels.div_ceil(8));
            note(address, length, length.is_multiple_of(glyph));
        }
    }
    for index in 0..map::MAX_SOUNDS {
        if let Ok(Sound {
            number,
            address,
            length,
        }) = flash.nth(map::SOUNDS, index.into())
            && number == index
        {
            note(address, length, true);
        }
    }
    ends
}

impl Access<'_> {
    pub(super) async fn check_fit(&mut self, image: &[u8]) -> Result<(), Error> {
        // Stock firmware does not say where its flash ends. Verifying finds out.
        let room = if self.ours {
            self.room(image.len()).await?
        } else {
            LARGEST
        };
        if image.len() > room {
            Err(Obstacle::TooLarge {
                image: image.len(),
                room,
            }
            .into())
        } else {
            Ok(())
        }
    }

    pub(super) async fn check_suits(&mut self, image: &[u8]) -> Result<(), Error> {
        let ours = self.ours;
        let panel = |image: &[u8]| match module(image) {
            Some(module) => ours.then_some(module.size),
            None => second_generation_panel(image).filter(|_| !ours),
        };
        let place = if ours {
            map::MODULE as usize..map::MODULE as usize + Module::SIZE
        } else {
            SECOND_PANEL
        };
        let head = [vec![0; place.start], self.read(place).await?].concat();
        let present = if ours {
            panel(&head)
        } else {
            second_generation_panel(&head)
        };
        let obstacle = match (present, panel(image)) {
            (Some(screen), Some(image)) if screen != image => {
                Obstacle::OtherPanel { image, screen }
            }
            (Some(_), None) => Obstacle::OtherFirmware,
            (None, None) if !ours && module(image).is_some() => Obstacle::OtherFirmware,
            _ => return Ok(()),
        };
        // With a half-written image, our firmware refuses all but a few commands.
        let refusal = if ours {
            self.screen.send(Command::Clock).await.err()
        } else {
            None
        };
        if refusal.and_then(|error| error.status()) == Some(Status::BadFlash) {
            Ok(())
        } else {
            Err(obstacle.into())
        }
    }
}
