//! Pictures, digit sets, sounds and cursors as files.

use std::collections::BTreeSet;

use image::{Rgba, RgbaImage};
use uarttft_image::entry::Digits;
use uarttft_image::{Size, Storage, map};

use super::draft::{Carried, Draft, Place};
use crate::art::pixels::to_png as png;
use crate::first::bitmap::Bitmap;
use crate::first::kind::Id;
use crate::font::bits::unpack_bits;
use crate::syntax::{Fields, ToToml, Written};
use crate::{first::cursor, sound};

fn image_name(draft: &Draft, number: u16) -> String {
    let names = &draft.image_names;
    if let Some(&name) = names.get(&number) {
        return name.to_owned();
    }
    let mut made_up = format!("p{number}");
    while names
        .values()
        .any(|name| name.eq_ignore_ascii_case(&made_up))
    {
        made_up.push('_');
    }
    made_up
}

/// The keys that draw a picture as `storage`.
pub(super) fn image(draft: &mut Draft, number: u16, storage: Storage) -> Carried<Fields> {
    let (name, is_usual) = use_picture(draft, number, storage)?;
    Ok(Fields::default()
        .set("image", name)
        .set_if(!is_usual, "storage", storage))
}

/// The same for a list of pictures.
pub(super) fn images(
    draft: &mut Draft,
    numbers: impl IntoIterator<Item = u16>,
    storage: Storage,
) -> Carried<Vec<Written>> {
    let item = |number| match use_picture(draft, number, storage)? {
        (name, true) => Ok(Written(name.to_toml())),
        (name, false) => Ok(Written(
            Fields::default()
                .set("image", name)
                .set("storage", storage)
                .to_toml(),
        )),
    };
    numbers.into_iter().map(item).collect()
}

/// A picture's name, and whether `storage` is the one that its `[[image]]` has.
fn use_picture(draft: &mut Draft, number: u16, storage: Storage) -> Carried<(String, bool)> {
    if draft.reader.picture(number).is_none() || draft.refused.contains_key(&Place::Image(number)) {
        return Err(format!(
            "it draws picture number {number}, which is missing"
        ));
    }
    let uses = draft.uses.pictures.entry(number).or_default();
    let is_rgb565 = |storage| matches!(storage, Storage::Opaque | Storage::Keyed);
    if uses
        .first()
        .is_some_and(|&first| first != storage && !(is_rgb565(first) && is_rgb565(storage)))
    {
        return Err(format!(
            "it reads picture number {number} in another format than other entries do"
        ));
    }
    uses.push(storage);
    let is_usual = uses[0] == storage;
    Ok((image_name(draft, number), is_usual))
}

/// The keys of a number's place and digits.
pub(super) fn digits(
    draft: &mut Draft,
    Digits {
        first,
        last,
        at,
        right_aligned,
    }: Digits,
    storage: Option<Storage>,
) -> Carried<Fields> {
    if draft.refused.contains_key(&Place::Digits(first, last)) {
        return Err("its digits are missing".to_owned());
    }
    let uses = draft.uses.digits.entry((first, last)).or_default();
    if uses
        .first()
        .is_some_and(|first| first.is_some() != storage.is_some())
    {
        return Err("it reads its digits in another format than other entries do".to_owned());
    }
    uses.push(storage);
    Ok(Fields::default()
        .set("digits", digits_name(first, last))
        .at(at)
        .set_if(right_aligned, "align", "right"))
}

/// Adds a table for each picture and digit set, once the entries have said how they are stored.
pub(super) fn add_pictures(draft: &mut Draft) {
    let mut in_sets = BTreeSet::new();
    for ((first, last), uses) in std::mem::take(&mut draft.uses.digits) {
        // The set can keep its numbers only if nothing else lays claim to them.
        let is_free =
            |number| !draft.uses.pictures.contains_key(&number) && !in_sets.contains(&number);
        let pinned = last.checked_sub(first) == Some(11) && (first..=last).all(is_free);
        draft.carry(Place::Digits(first, last), |draft| {
            Ok(digit_set(draft, first, last, &uses)?
                .set_if(pinned && uses[0].is_none(), "one_bit", true)
                .set_if(pinned, "number", first))
        });
        if pinned || uses[0].is_none() {
            in_sets.extend(first..=last.min(first.saturating_add(11)));
        }
    }
    let is_one_bit = |map::Picture { size, length, .. }| {
        length == u32::from(size.width.div_ceil(8)) * u32::from(size.height)
    };
    let unused = draft.reader.pictures().filter(|(number, _)| {
        !in_sets.contains(number) && !draft.uses.pictures.contains_key(number)
    });
    let (one_bit, counted): (Vec<_>, Vec<_>) =
        unused.partition(|&(_, picture)| is_one_bit(picture));
    if let [(first, _), ..] = one_bit[..] {
        draft.remarks.push(format!(
            "{} one-bit pictures that no number uses, from picture number {first}",
            one_bit.len()
        ));
    }
    let counted = counted.into_iter().map(|(number, _)| number);
    // Named pictures go first, so that a file that several share is called after one of those.
    let in_order = |number| (!draft.image_names.contains_key(&number), number);
    for (_, number) in counted
        .chain(draft.uses.pictures.keys().copied())
        .map(in_order)
        .collect::<BTreeSet<_>>()
    {
        draft.carry(Place::Image(number), |draft| picture(draft, number));
    }
}

fn picture(draft: &mut Draft, number: u16) -> Carried<Fields> {
    let record @ map::Picture { size, address, .. } =
        draft.reader.picture(number).ok_or("it has no record")?;
    let (name, uses) = (
        image_name(draft, number),
        draft
            .uses
            .pictures
            .get(&number)
            .cloned()
            .unwrap_or_default(),
    );
    let raw = usize::from(size.width) * usize::from(size.height) * 2;
    let jpeg = draft.reader.jpeg(record);
    // Without an entry to say how it is stored, RGB565 at least keeps every bit.
    let usual = uses.first().copied().unwrap_or(if jpeg.is_some() {
        Storage::Jpeg
    } else {
        Storage::Opaque
    });
    let storage = if uses.contains(&Storage::Keyed) {
        Storage::Keyed
    } else {
        usual
    };
    let data = if usual == Storage::Jpeg {
        jpeg.ok_or("its JPEG is damaged or cut off")?
    } else {
        draft.data(address, raw)?
    };
    let key = (address, size.width, size.height, storage as u8);
    let file = match draft.uses.files.get(&key) {
        Some(file) => file.clone(),
        None if usual == Storage::Jpeg => {
            draft.file(format!("pictures/{name}.jpg"), data.len(), || data.to_vec())?
        }
        None => draft.file(format!("pictures/{name}.png"), raw, move || {
            png(&Bitmap {
                size,
                storage,
                data: data.into(),
            }
            .to_art())
        })?,
    };
    draft.uses.files.insert(key, file.clone());
    let fields = Fields::default()
        .set("name", name)
        .set("number", number)
        .set("file", file);
    Ok(fields.set_if(storage != Storage::Opaque, "storage", usual))
}

fn digit_set(
    draft: &mut Draft,
    first: u16,
    last: u16,
    uses: &[Option<Storage>],
) -> Carried<Fields> {
    let name = digits_name(first, last);
    let storage = uses
        .iter()
        .flatten()
        .copied()
        .max_by_key(|&storage| storage as u8);
    let record = |number| {
        draft
            .reader
            .picture(number)
            .ok_or_else(|| format!("picture number {number} is missing"))
    };
    let (digit, point) = (record(first)?, record(last.wrapping_sub(1))?);
    let glyphs = (0..10)
        .map(|index| (digit, index, index.to_string()))
        .chain([(point, 0, "point".into()), (point, 1, "comma".into())]);
    let mut files = Vec::new();
    for (
        map::Picture {
            size: size @ Size { width, height },
            address,
            ..
        },
        index,
        glyph,
    ) in glyphs
    {
        let length = u32::from(if storage.is_some() {
            2 * width
        } else {
            width.div_ceil(8)
        }) * u32::from(height);
        let data = draft.data(address.saturating_add(index * length), length as usize)?;
        let art = move || match storage {
            Some(storage) => Bitmap {
                size,
                storage,
                data: data.into(),
            }
            .to_art(),
            None => {
                let ink = unpack_bits(data, width.into(), height.into(), 1);
                RgbaImage::from_fn(ink.width(), ink.height(), |x, y| {
                    Rgba([0, 0, 0, ink[(x, y)][0]])
                })
            }
        };
        files.push(draft.file(
            format!("{name}/{glyph}.png"),
            2 * usize::from(width) * usize::from(height),
            move || png(&art()),
        )?);
    }
    let fields = Fields::default().set("name", name).set("images", files);
    Ok(match storage {
        Some(storage) => fields.set("storage", storage),
        None => fields,
    })
}

pub(super) fn sound(
    draft: &mut Draft,
    id: Id,
    map::Sound {
        address, length, ..
    }: map::Sound,
) -> Carried<Fields> {
    let samples = draft.data(address, length as usize)?;
    let file = draft.file(
        format!("sounds/{}.wav", file_stem(draft, id)),
        samples.len(),
        || sound::to_wav(samples, map::SAMPLE_RATE),
    )?;
    Ok(Fields::default().set("file", file).set("pad", false))
}

pub(super) fn cursor(
    draft: &mut Draft,
    id: Id,
    map::Cursor { address, .. }: map::Cursor,
) -> Carried<Fields> {
    let codes = draft.data(address, map::CURSOR_BYTES)?;
    let file = draft.file(
        format!("cursors/{}.png", file_stem(draft, id)),
        codes.len(),
        || png(&cursor::decode(codes)),
    )?;
    Ok(Fields::default().set("file", file))
}

fn file_stem(draft: &Draft, id: Id) -> String {
    draft
        .names
        .get(&id)
        .filter(|name| !name.is_empty())
        .map_or_else(|| id.nn.to_string(), |&name| name.to_owned())
}

fn digits_name(first: u16, last: u16) -> String {
    format!("digits-{first}-{last}")
}
