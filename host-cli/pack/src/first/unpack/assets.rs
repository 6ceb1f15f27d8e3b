//! Pictures, digit sets, sounds and cursors as files.

use std::collections::{BTreeMap, BTreeSet};

use crate::art::pixels::to_png as png;
use image::{Rgba, RgbaImage};
use uarttft_image::entry::Digits;
use uarttft_image::extension::Header;
use uarttft_image::{Size, Storage, map};

use super::{Carried, Place, Project};
use crate::art::pixels::unpack_bits;
use crate::first::bitmap::Bitmap;
use crate::first::kind::Id;
use crate::syntax::{Fields, ToToml, Written};
use crate::{first::cursor, sound};

/// Makes a file's content. `inspect` never needs it.
type Content<'a> = Box<dyn FnOnce() -> Vec<u8> + 'a>;

#[derive(Default)]
pub(super) struct Assets<'a> {
    pub(super) files: BTreeMap<String, Content<'a>>,
    /// What they will take in flash.
    pub(super) bytes: usize,
    pub(super) remarks: Vec<String>,
    /// How entries read each picture, in the order of their use.
    uses: BTreeMap<u16, Vec<Storage>>,
    /// The same for digit sets, by their first and last pictures. `None` is one bit a pixel.
    digit_uses: BTreeMap<(u16, u16), Vec<Option<Storage>>>,
    /// The file for each piece of picture data, since several records may share one.
    picture_files: BTreeMap<(u32, u16, u16, u8), String>,
}

impl<'a> Project<'a> {
    /// Adds a file for `length` bytes of the image. Records may overlap, so the sum needs a bound of its own.
    pub(super) fn file(
        &mut self,
        name: String,
        length: usize,
        content: impl FnOnce() -> Vec<u8> + 'a,
    ) -> Carried<String> {
        if self.assets.bytes + length > Header::MAX_LENGTH as usize - 2 * map::DATA as usize {
            return Err("with it, the project would not fit the largest flash".to_owned());
        }
        self.assets.bytes += length;
        self.assets.files.insert(name.clone(), Box::new(content));
        Ok(name)
    }

    pub(super) fn data(&self, address: u32, length: usize) -> Carried<&'a [u8]> {
        self.reader
            .slice(address, length)
            .ok_or_else(|| "its data lies beyond the end of the file".to_owned())
    }

    fn image_name(&self, number: u16) -> String {
        let names = &self.image_names;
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
    pub(super) fn image(&mut self, number: u16, storage: Storage) -> Carried<Fields> {
        let (name, is_usual) = self.use_picture(number, storage)?;
        Ok(Fields::default()
            .set("image", name)
            .set_if(!is_usual, "storage", storage))
    }

    /// The same for a list of pictures.
    pub(super) fn images(
        &mut self,
        numbers: impl IntoIterator<Item = u16>,
        storage: Storage,
    ) -> Carried<Vec<Written>> {
        let item = |number| match self.use_picture(number, storage)? {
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
    fn use_picture(&mut self, number: u16, storage: Storage) -> Carried<(String, bool)> {
        if self.reader.picture(number).is_none()
            || self.trial.refused.contains_key(&Place::Image(number))
        {
            return Err(format!(
                "it draws picture number {number}, which is missing"
            ));
        }
        let uses = self.assets.uses.entry(number).or_default();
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
        Ok((self.image_name(number), is_usual))
    }

    /// The keys of a number's place and digits.
    pub(super) fn digits(
        &mut self,
        Digits {
            first,
            last,
            at,
            right_aligned,
        }: Digits,
        storage: Option<Storage>,
    ) -> Carried<Fields> {
        if self.trial.refused.contains_key(&Place::Digits(first, last)) {
            return Err("its digits are missing".to_owned());
        }
        let uses = self.assets.digit_uses.entry((first, last)).or_default();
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
    pub(super) fn pictures(&mut self) {
        let mut in_sets = BTreeSet::new();
        for ((first, last), uses) in std::mem::take(&mut self.assets.digit_uses) {
            // The set can keep its numbers only if nothing else lays claim to them.
            let is_free =
                |number| !self.assets.uses.contains_key(&number) && !in_sets.contains(&number);
            let pinned = last.checked_sub(first) == Some(11) && (first..=last).all(is_free);
            self.carry(Place::Digits(first, last), |project| {
                Ok(project
                    .digit_set(first, last, &uses)?
                    .set_if(pinned, "number", first))
            });
            if pinned || uses[0].is_none() {
                in_sets.extend(first..=last.min(first.saturating_add(11)));
            }
        }
        let is_one_bit = |map::Picture { size, length, .. }| {
            length == u32::from(size.width.div_ceil(8)) * u32::from(size.height)
        };
        let unused = self.reader.pictures().filter(|(number, _)| {
            !in_sets.contains(number) && !self.assets.uses.contains_key(number)
        });
        let (one_bit, counted): (Vec<_>, Vec<_>) =
            unused.partition(|&(_, picture)| is_one_bit(picture));
        if let [(first, _), ..] = one_bit[..] {
            self.assets.remarks.push(format!(
                "{} one-bit pictures that no number uses, from picture number {first}",
                one_bit.len()
            ));
        }
        let counted = counted.into_iter().map(|(number, _)| number);
        // Named pictures go first, so that a file that several share is called after one of those.
        let in_order = |number| (!self.image_names.contains_key(&number), number);
        for (_, number) in counted
            .chain(self.assets.uses.keys().copied())
            .map(in_order)
            .collect::<BTreeSet<_>>()
        {
            self.carry(Place::Image(number), |project| project.picture(number));
        }
    }

    fn picture(&mut self, number: u16) -> Carried<Fields> {
        let picture @ map::Picture { size, address, .. } =
            self.reader.picture(number).ok_or("it has no record")?;
        let (name, uses) = (
            self.image_name(number),
            self.assets.uses.get(&number).cloned().unwrap_or_default(),
        );
        let raw = usize::from(size.width) * usize::from(size.height) * 2;
        let jpeg = self.reader.jpeg(picture);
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
            self.data(address, raw)?
        };
        let key = (address, size.width, size.height, storage as u8);
        let file = match self.assets.picture_files.get(&key) {
            Some(file) => file.clone(),
            None if usual == Storage::Jpeg => {
                self.file(format!("pictures/{name}.jpg"), data.len(), || data.to_vec())?
            }
            None => self.file(format!("pictures/{name}.png"), raw, move || {
                png(&Bitmap {
                    size,
                    storage,
                    data: data.into(),
                }
                .to_art())
            })?,
        };
        self.assets.picture_files.insert(key, file.clone());
        let fields = Fields::default()
            .set("name", name)
            .set("number", number)
            .set("file", file);
        Ok(fields.set_if(storage != Storage::Opaque, "storage", usual))
    }

    fn digit_set(&mut self, first: u16, last: u16, uses: &[Option<Storage>]) -> Carried<Fields> {
        let name = digits_name(first, last);
        let storage = uses
            .iter()
            .flatten()
            .copied()
            .max_by_key(|&storage| storage as u8);
        let record = |number| {
            self.reader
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
            let data = self.data(address.saturating_add(index * length), length as usize)?;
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
            files.push(self.file(
                format!("{name}/{glyph}.png"),
                2 * usize::from(width) * usize::from(height),
                move || png(&art()),
            )?);
        }
        let fields = Fields::default().set("name", name).set("images", files);
        Ok(match storage {
            Some(storage) => fields.set("storage", storage),
            None => fields.set("one_bit", true),
        })
    }

    pub(super) fn sound(
        &mut self,
        id: Id,
        map::Sound {
            address, length, ..
        }: map::Sound,
    ) -> Carried<Fields> {
        let samples = self.data(address, length as usize)?;
        let file = self.file(
            format!("sounds/{}.wav", self.file_stem(id)),
            samples.len(),
            || sound::to_wav(samples, 11025),
        )?;
        Ok(Fields::default().set("file", file).set("pad", false))
    }

    pub(super) fn cursor(
        &mut self,
        id: Id,
        map::Cursor { address, .. }: map::Cursor,
    ) -> Carried<Fields> {
        let codes = self.data(address, map::CURSOR_BYTES)?;
        let file = self.file(
            format!("cursors/{}.png", self.file_stem(id)),
            codes.len(),
            || png(&cursor::decode(codes)),
        )?;
        Ok(Fields::default().set("file", file))
    }

    fn file_stem(&self, id: Id) -> String {
        self.names
            .get(&id)
            .filter(|name| !name.is_empty())
            .map_or_else(|| id.nn.to_string(), |&name| name.to_owned())
    }
}

fn digits_name(first: u16, last: u16) -> String {
    format!("digits-{first}-{last}")
}
