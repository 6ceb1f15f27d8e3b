//! Where an image ends. The vendor's formats need not say, so their tables are the evidence.

use uarttft_image::{
    Flash, Kind,
    extension::Header,
    map::{self, Font, Picture, Sound},
    second::{self, Checksums, Directory, PixelFormat, Record, Settings, Table},
};

use super::sectors::LARGEST;

/// The length that an image's headers state. `head` is the start of the image.
pub(crate) fn stated_length(mut head: &[u8]) -> Option<usize> {
    let length = match Kind::read(&mut head).ok()? {
        Kind::Extended => Header::find(&mut head).ok()??.length,
        Kind::Second => Checksums::load(&mut head, Checksums::ADDRESS).ok()?.length,
        _ => return None,
    };
    // The vendor's updater leaves this word erased.
    Some(length as usize).filter(|length| (second::HEADER_SIZE as usize..=LARGEST).contains(length))
}

/// Whether an image surely goes on past the end of the file.
pub(super) fn is_cut_short(image: &[u8]) -> bool {
    let ends = match (stated_length(image), Kind::of(image)) {
        (Some(length), _) => vec![length as u64],
        (None, Kind::Second) => sure_second_ends(image),
        (None, _) => sure_first_ends(image),
    };
    // Erased fields, and most junk, point beyond any flash.
    let missing = image.len() as u64 + 1..=LARGEST as u64;
    ends.iter().any(|end| missing.contains(end))
}

/// Where the last asset of the image in `flash` ends. White pixels there would pass for blank flash.
pub(super) fn end_of_assets(flash: &[u8]) -> usize {
    let spans = match Kind::of(flash) {
        Kind::Second => second_spans(flash),
        _ => first_spans(flash),
    };
    let ends = spans
        .into_iter()
        .filter_map(|(address, length)| Some(address.checked_add(length)? as usize));
    ends.filter(|&end| end <= flash.len()).max().unwrap_or(0)
}

/// The address and the length of each asset of a first-generation image.
fn first_spans(mut image: &[u8]) -> Vec<(u32, u32)> {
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
    spans
}

/// How far each asset of a first-generation image reaches at least. A length that the vendor's
/// firmware never reads may be junk, so it counts only if the rest of its record bears it out.
fn sure_first_ends(mut image: &[u8]) -> Vec<u64> {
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

/// The entries of a second-generation table, as far as they lie in the image.
fn entries<R: Record>(image: &[u8], table: Table) -> impl Iterator<Item = R> {
    let mut rest = image.get(table.address as usize..).unwrap_or_default();
    (0..table.count.min(1 << 16)).map_while(move |_| R::read(&mut rest))
}

/// The address and the size of each picture of a table that has pixels.
fn picture_spans(image: &[u8], table: Table) -> impl Iterator<Item = (u32, u32)> {
    let has_pixels =
        |it: &second::Picture| it.pixel_format().is_some_and(|it| it != PixelFormat::Plain);
    entries(image, table)
        .filter(has_pixels)
        .map(|picture| (picture.address, picture.size.0))
}

/// As [`first_spans`], for the pictures of a second-generation image, which its editor puts last.
fn second_spans(mut image: &[u8]) -> Vec<(u32, u32)> {
    let (Ok(directory), Ok(settings)) = (
        Directory::load(&mut image, 0),
        Settings::load(&mut image, Settings::ADDRESS),
    ) else {
        return Vec::new();
    };
    let mut icons = directory.icons;
    icons.count = icons.count.saturating_mul(settings.languages.max(1).into());
    picture_spans(image, directory.backgrounds)
        .chain(picture_spans(image, icons))
        .collect()
}

/// Only the backgrounds count, since real icon tables have invalid entries.
fn sure_second_ends(mut image: &[u8]) -> Vec<u64> {
    let Ok(Directory { backgrounds, .. }) = Directory::load(&mut image, 0) else {
        return Vec::new();
    };
    picture_spans(image, backgrounds)
        .chain([(backgrounds.address, backgrounds.count.min(1))])
        .filter(|&(_, size)| size != 0)
        .map(|(address, size)| u64::from(address) + u64::from(size))
        .collect()
}
