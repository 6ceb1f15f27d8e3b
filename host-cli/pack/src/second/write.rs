//! Gives a design's parts their addresses, and makes the image.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use uarttft_image::second::{
    self as format, Directory, HEADER_SIZE, LanguageItem, PixelFormat, Record, Span, Table, U24,
    VARIABLES_SIZE, seal,
};

use super::design::{Data, Design, Page, Picture, Pixels};
use super::icons;
use crate::diagnostic::{Checked, problem};

/// What a picture's entry can state as its size.
const LARGEST_PICTURE: usize = (1 << 24) - 1;
/// The largest flash chip that the vendor's tool loads.
const LARGEST_IMAGE: usize = 512 << 20;
/// Where in [`Directory::rest`] the address and size of our block go.
pub(super) const BLOCK_POINTER: Range<usize> = 32..40;

/// Makes the image. Equal pictures, fonts and lists are stored once.
pub(crate) fn write(design: &Design) -> Checked<Vec<u8>> {
    let mut space = Space::around(&design.unknown.regions)?;
    let mut directory = design.unknown.directory.unwrap_or(Directory {
        // As in the one directory from the vendor's editor that is known.
        modbus_jobs: Table {
            address: u32::MAX,
            count: 0,
        },
        ..Directory::ZERO
    });

    let mut variables = design.variables.clone();
    variables.resize(VARIABLES_SIZE as usize, 0);
    directory.variables.address = space.store(&variables)?;

    // What changes least comes first, so that a small edit moves little and uploads quickly.
    let fonts = try_map(&design.fonts, |font| space.span(font))?;
    let sounds = try_map(&design.sounds, |sound| space.span(sound))?;
    let backgrounds = try_map(&design.pages, |page| space.picture(&page.background))?;
    let animations = try_map(&design.animations, |frames| {
        let entries = try_map(frames, |frame| {
            let format::Picture {
                address,
                width,
                height,
                size,
                format,
            } = space.picture(&frame.picture)?;
            Ok(format::Frame {
                address,
                unknown: frame.unknown,
                width,
                height,
                size,
                format,
            })
        })?;
        space.table(&entries)
    })?;
    let (icons, icons_per_bank) = banks(design, &mut space)?;
    let languages = try_map(&design.languages, |items| space.span(&language(items)?))?;
    let numbered: Vec<_> = design.pages.iter().enumerate().collect();
    let pages = try_map(&numbered, |(number, page)| {
        lists(page, &mut space).map_err(|problem| problem.about(format_args!("page {number}")))
    })?;

    directory.fonts = space.table(&fonts)?;
    directory.sounds = space.table(&sounds)?;
    directory.backgrounds = space.table(&backgrounds)?;
    directory.animations = space.table(&animations)?;
    directory.icons = Table {
        count: icons_per_bank,
        ..space.table(&icons)?
    };
    directory.languages = space.table(&languages)?;
    directory.pages = space.table(&pages)?;

    let mut image = space.image;
    if !design.block.is_empty() {
        let block = Span {
            address: image.len() as u32,
            size: design.block.len() as u32,
        };
        directory.rest[BLOCK_POINTER].copy_from_slice(&bytes(&[block]));
        image.extend(&design.block);
    }
    let header = [bytes(&[directory]), bytes(&[design.settings])].concat();
    image[..header.len()].copy_from_slice(&header);
    seal(&mut image);
    Ok(image)
}

fn try_map<T, U>(items: &[T], convert: impl FnMut(&T) -> Checked<U>) -> Checked<Vec<U>> {
    items.iter().map(convert).collect()
}

fn bytes(records: &[impl Record]) -> Vec<u8> {
    let mut all = Vec::new();
    for record in records {
        record.write(&mut |piece| all.extend(piece));
    }
    all
}

/// The entries of all banks, and how many one bank has.
fn banks(design: &Design, space: &mut Space) -> Checked<(Vec<format::Picture>, u32)> {
    let count = design.icons.iter().map(Vec::len).max().unwrap_or(0);
    let count = u16::try_from(count)
        .map_err(|_| problem!("{count} icons are more than the 65535 of a bank"))?;
    let joined = icons::joined(design);
    let mut entries = Vec::new();
    for bank in 0..design.icons.len().max(design.settings.languages.into()) {
        let icon = |number| design.icon(bank, number).unwrap_or(&Picture::Absent);
        for run in runs(count, &joined) {
            entries.extend(space.pictures(&run.map(icon).collect::<Vec<_>>())?);
        }
    }
    Ok((entries, count.into()))
}

/// Splits the icons' numbers into runs whose pixels must lie together. Most have one icon.
fn runs(count: u16, joined: &BTreeSet<u16>) -> impl Iterator<Item = Range<u16>> {
    let mut start = 0;
    let ends = (1..=count).filter(move |&end| end == count || !joined.contains(&(end - 1)));
    ends.map(move |end| std::mem::replace(&mut start, end)..end)
}

fn language(items: &[(u16, Vec<u8>)]) -> Checked<Vec<u8>> {
    let items = try_map(items, |(var, value)| {
        let size = u16::try_from(value.len())
            .map_err(|_| problem!("a language's value for variable {var:#06X} is too long"))?;
        Ok([&bytes(&[LanguageItem { var: *var, size }])[..], value].concat())
    })?;
    Ok(items.concat())
}

fn lists(page: &Page, space: &mut Space) -> Checked<format::Page> {
    let mut store = |name: &str, list: Option<Vec<u8>>| {
        let list = list
            .ok_or_else(|| problem!("a {name} record is longer than its length field can say"))?;
        // FFFFh would mean an empty list.
        let size = u16::try_from(list.len())
            .ok()
            .filter(|&size| size < u16::MAX);
        let size = size.ok_or_else(|| problem!("the {name} list has more than 65534 bytes"))?;
        Checked::Ok((space.store(&list)?, size))
    };
    let (display, display_size) = store("display", page.display_list())?;
    let (touch, touch_size) = store("touch", page.touch_list())?;
    Ok(format::Page {
        display,
        display_size,
        touch,
        touch_size,
    })
}

/// An image that is being filled.
struct Space {
    image: Vec<u8>,
    /// The free stretches between the regions that keep their address.
    holes: Vec<Range<usize>>,
    /// Where each piece went, by its length and a sample of its bytes.
    stored: HashMap<(usize, Vec<u8>), Vec<usize>>,
}

impl Space {
    fn around(regions: &[(u32, Data)]) -> Checked<Self> {
        let mut space = Self {
            image: vec![0; HEADER_SIZE as usize],
            holes: Vec::new(),
            stored: HashMap::new(),
        };
        let mut regions: Vec<_> = regions.iter().collect();
        regions.sort_by_key(|(address, _)| *address);
        for (address, data) in regions {
            let start = *address as usize;
            if start < space.image.len() || start + data.len() > LARGEST_IMAGE {
                return Err(problem!(
                    "the region at {address:#X} overlaps another, or lies beyond any flash"
                ));
            }
            space.holes.push(space.image.len()..start);
            space.image.resize(start, 0xFF);
            space.image.extend(&data[..]);
        }
        Ok(space)
    }

    /// The address of `data`, which is stored unless it already is.
    fn store(&mut self, data: &[u8]) -> Checked<u32> {
        // Hashing every byte of every picture would take longer than the rest of this module. The odd
        // stride keeps the sample from falling on one column.
        let sample = data
            .iter()
            .step_by((data.len() / 1024) | 1)
            .copied()
            .collect();
        let places = self.stored.entry((data.len(), sample)).or_default();
        if let Some(&place) = places
            .iter()
            .find(|&&place| self.image[place..].starts_with(data))
        {
            return Ok(place as u32);
        }
        // The controller reads NAND flash four bytes at a time.
        let aligned = |address: usize| address.next_multiple_of(4);
        let hole = self
            .holes
            .iter_mut()
            .find(|hole| aligned(hole.start) + data.len() <= hole.end);
        let start = aligned(hole.as_ref().map_or(self.image.len(), |hole| hole.start));
        let end = start + data.len();
        match hole {
            Some(hole) => hole.start = end,
            None if end > LARGEST_IMAGE => {
                return Err(problem!("the image is larger than any flash"));
            }
            None => self.image.resize(end, 0xFF),
        }
        self.image[start..end].copy_from_slice(data);
        places.push(start);
        Ok(start as u32)
    }

    fn span(&mut self, data: &[u8]) -> Checked<Span> {
        Ok(Span {
            address: self.store(data)?,
            size: data.len() as u32,
        })
    }

    fn table(&mut self, entries: &[impl Record]) -> Checked<Table> {
        Ok(Table {
            address: self.store(&bytes(entries))?,
            count: entries.len() as u32,
        })
    }

    fn picture(&mut self, picture: &Picture) -> Checked<format::Picture> {
        Ok(self.pictures(&[picture])?[0])
    }

    /// Stores pictures one directly after another.
    fn pictures(&mut self, pictures: &[&Picture]) -> Checked<Vec<format::Picture>> {
        let (mut run, mut entries) = (Vec::new(), Vec::new());
        for picture in pictures {
            entries.push(match picture {
                Picture::Absent => format::Picture::ABSENT,
                Picture::Plain(colour) => format::Picture {
                    size: U24::read(&mut &colour.bytes[..]).unwrap_or_default(),
                    format: PixelFormat::Plain as u8,
                    ..Record::ZERO
                },
                &&Picture::Pixels(Pixels {
                    width,
                    height,
                    format,
                    ref data,
                    offset,
                }) => {
                    let start = run.len();
                    run.extend(offset.iter().flat_map(|offset| bytes(offset)));
                    run.extend(&data[..]);
                    if run.len() - start > LARGEST_PICTURE {
                        return Err(problem!("a picture of {width}x{height} is over 16 MiB"));
                    }
                    let (address, size) = (start as u32, U24((run.len() - start) as u32));
                    format::Picture {
                        address,
                        width,
                        height,
                        size,
                        format,
                    }
                }
            });
        }
        let start = self.store(&run)?;
        for (entry, picture) in entries.iter_mut().zip(pictures) {
            if picture.pixels().is_some() {
                entry.address += start;
            }
        }
        Ok(entries)
    }
}
