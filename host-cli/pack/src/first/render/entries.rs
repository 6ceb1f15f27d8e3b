//! The bytes of each kind of entry.

use uarttft_image::entry::{Blend, ColourNumber, Cycle, Gif, Icon, IconPages, Number, Slide};
use uarttft_image::extension::DigitalClock;
use uarttft_image::{Area, Pair, Point, Storage, map};
use uarttft_protocol::text::Encoding;

use super::assets::Assets;
use super::converter::{ANY, Converter, OPAQUE, Place, UNCOMPRESSED, same_size};
use super::digits::Form;
use super::{digits, fields, keypads, pictures};
use crate::diagnostic::{Checked, problem};
use crate::first::cursor;
use crate::first::geometry::{self, square};
use crate::first::kind::Id;
use crate::first::model::{Declared, Entry, FileName, FontKind, Layer, Part, Step};
use crate::first::records::{bytes, list, with_items};
use crate::{limits, sound};

/// The page and the storage of each icon so far.
pub(super) type Icons = Vec<(u8, Storage)>;

/// Adds the entry `id` to the assets, with whatever it draws or plays.
pub(super) fn add(
    id: Id,
    Declared {
        origin,
        value: entry,
    }: &Declared<Entry>,
    icons: &mut Icons,
    converter: &mut Converter,
    assets: &mut Assets,
) -> Checked<()> {
    let panel = converter.panel();
    let entry = match entry {
        Entry::Picture(layers) => {
            let convert = |layer: &Layer| {
                Ok((
                    converter.bitmap(&layer.artwork, Place::Corner(layer.at), ANY)?,
                    layer.at,
                ))
            };
            let layers = layers.iter().map(convert).collect::<Checked<_>>()?;
            return pictures::add(id, layers, converter, assets);
        }
        Entry::Blend { layer, fade } => {
            let picture = pictures::place(layer, OPAQUE, converter, assets)?.picture;
            bytes(&Blend {
                picture,
                at: layer.at,
                alpha: *fade,
            })
        }
        &Entry::Slideshow {
            ref frames,
            at,
            ticks,
        } => {
            let frames = converter.bitmaps(frames, Place::Corner(at), ANY)?;
            with_items(
                &Cycle {
                    ticks,
                    at,
                    storage: frames[0].storage,
                },
                &pictures::numbers(&frames, assets)?,
            )
        }
        Entry::Gif {
            film,
            at,
            ticks,
            repeat,
        } => {
            let own = pictures::film(film, *at, *ticks, origin, converter, assets)?;
            bytes(&Gif {
                repeat: repeat.unwrap_or(own.repeat),
                ..own
            })
        }
        &Entry::SlideIn {
            ref layer,
            direction,
            ticks,
        } => {
            let picture = pictures::place(layer, OPAQUE, converter, assets)?.picture;
            bytes(&Slide {
                at: layer.at,
                direction,
                ticks,
                picture,
            })
        }
        Entry::Scroll(record, frames) => {
            let frames = converter.bitmaps(frames, Place::Corner(record.at), OPAQUE)?;
            same_size(&frames, origin.span_of("frames"))?;
            with_items(record, &pictures::numbers(&frames, assets)?)
        }
        Entry::Gallery(record, frames) => {
            let frames = converter.bitmaps(frames, Place::Corner(Point::default()), OPAQUE)?;
            if frames.iter().any(|frame| frame.size != panel) {
                let advice = format!(
                    "scale them with `width = {}` and `height = {}`",
                    panel.width, panel.height
                );
                let problem = problem!("the frames of a gallery must fill the screen");
                return Err(problem.advise(advice).at(origin.span_of("frames")));
            }
            with_items(record, &pictures::numbers(&frames, assets)?)
        }
        Entry::Cursor(artwork) => {
            let art = converter
                .bitmap(artwork, Place::Anywhere, &[Storage::Alpha])?
                .to_art();
            let data = cursor::encode(&art).map_err(|problem| problem.at(artwork.span.clone()))?;
            assets
                .media
                .insert(id, assets.store.blob(data.into(), false));
            return Ok(());
        }
        Entry::Sound { file, pad } => {
            let data =
                samples(file, *pad, converter).map_err(|problem| problem.at(file.span.clone()))?;
            assets
                .media
                .insert(id, assets.store.blob(converter.share(data.into())?, false));
            return Ok(());
        }

        Entry::Text(field) => fields::text(id, field, origin, converter, assets)?,
        Entry::Number {
            numeral,
            colour,
            background,
        } => bytes(&Number {
            digits: digits::number(id, numeral, Form::OneBit, origin, converter, assets)?.0,
            foreground: *colour,
            background: background.unwrap_or_default(),
            transparent: background.is_none(),
        }),
        Entry::PictureNumber { numeral, storage } => {
            let (digits, storage) = digits::number(
                id,
                numeral,
                Form::Colour(*storage),
                origin,
                converter,
                assets,
            )?;
            bytes(&ColourNumber { digits, storage })
        }

        Entry::Bar {
            record,
            track,
            backdrop,
        } => {
            if let Some(backdrop) = backdrop {
                pictures::part(backdrop, *track, converter, assets)?;
            }
            bytes(record)
        }
        Entry::Needle { record, dial } => {
            let reach = record.length.max(record.tail.into());
            pictures::part(dial, dial_area(record.pivot, reach), converter, assets)?;
            bytes(record)
        }
        Entry::AnalogClock { record, dial } => {
            let reach = record
                .hour
                .length
                .max(record.minute.length)
                .max(record.second.length);
            pictures::part(dial, dial_area(record.centre, reach), converter, assets)?;
            bytes(record)
        }
        Entry::DigitalClock { field, format } => {
            clock(*field, format, assets).map_err(|problem| problem.at(origin.span_of("format")))?
        }

        Entry::Macro(steps) => list(&pairs(steps)),
        Entry::Button { layer, steps } => with_items(
            &pictures::place(layer, UNCOMPRESSED, converter, assets)?,
            &pairs(steps),
        ),
        Entry::Area { area, steps } => with_items(area, &pairs(steps)),
        &Entry::Icon {
            ref layer,
            page,
            ref steps,
        } => {
            let placed = pictures::place(layer, UNCOMPRESSED, converter, assets)?;
            icons.push((page, placed.storage));
            with_items(
                &Icon {
                    picture: placed.picture,
                    page,
                    at: layer.at,
                },
                &pairs(steps),
            )
        }
        &Entry::IconPages {
            pages,
            icons: count,
            storage,
        } => bytes(&IconPages {
            pages: pages
                .or(icons.iter().map(|&(page, _)| page).max())
                .unwrap_or(1),
            icons: count,
            storage: storage.unwrap_or(icon_storage(icons)?),
        }),
        Entry::Slider {
            record,
            track,
            knob,
            backdrop,
        } => {
            let start = geometry::track(record.at, record.direction, 0, record.thickness.into());
            slider_parts(
                knob,
                backdrop,
                start.unwrap_or(*track),
                *track,
                converter,
                assets,
            )?;
            bytes(record)
        }
        Entry::RingSlider {
            record,
            knob,
            backdrop,
        } => {
            let (centre, circle) = (
                square(record.centre, 0),
                square(record.centre, record.radius),
            );
            slider_parts(knob, backdrop, centre, circle, converter, assets)?;
            bytes(record)
        }
        Entry::Keypad {
            record,
            keys,
            glyphs,
        } => keypads::keypad(*record, keys, glyphs, converter, assets)?,
        Entry::Keyboard { record, keys } => {
            keypads::key_pictures(keys, converter, assets)?;
            with_items(record, &keys.keys)
        }

        Entry::TextCursor(record) => bytes(record),
        Entry::Ring(record) => bytes(record),
        Entry::Qr(record) => bytes(record),
        Entry::Swipe(record, _) => bytes(record),
        Entry::Dot(record) => bytes(record),
        Entry::Shape(shape) => {
            let mut entry = Vec::new();
            shape.write(&mut |piece| entry.extend(piece));
            entry
        }
    };
    assets.entries.insert(id, entry);
    Ok(())
}

fn pairs(steps: &[Step]) -> Vec<Pair> {
    steps.iter().map(|step| step.command.into()).collect()
}

/// What a dial must cover to erase a hand, with a margin for rounding.
fn dial_area(centre: Point, reach: u16) -> Area {
    square(centre, reach.saturating_add(2))
}

/// Adds a knob that rests at `start`, and the backdrop for all that it sweeps along `path`.
fn slider_parts(
    knob: &Part,
    backdrop: &Part,
    start: Area,
    path: Area,
    converter: &mut Converter,
    assets: &mut Assets,
) -> Checked<()> {
    pictures::part(knob, start, converter, assets)?;
    let size = converter.layers_of(knob.id())?[0].0.size;
    pictures::part(
        backdrop,
        geometry::swept(path, size, converter.panel()),
        converter,
        assets,
    )
}

/// The one storage that the screen reads all icons in.
fn icon_storage(icons: &Icons) -> Checked<Storage> {
    match icons
        .iter()
        .filter(|(_, storage)| *storage == Storage::Alpha)
        .count()
    {
        0 => Ok(Storage::Keyed),
        blended if blended == icons.len() => Ok(Storage::Alpha),
        _ => Err(problem!(
            "either every [[icon]] has `storage = \"alpha\"`, or none"
        )),
    }
}

/// The bytes of a digital clock, whose format is in its field's encoding.
fn clock(field: Id, format: &str, assets: &Assets) -> Checked<Vec<u8>> {
    const MOST_BYTES: usize = 64;
    let encoded = match assets.font_of(field).map(|font| font.kind) {
        Some(FontKind::Smooth) => format.into(),
        _ => Encoding::Gb2312
            .encode(format)
            .map_err(|cause| problem!("{cause}"))?,
    };
    if encoded.len() > MOST_BYTES {
        return Err(problem!(
            "`format` is too long: the limit is {MOST_BYTES} bytes"
        ));
    }
    Ok(with_items(
        &DigitalClock {
            field: field.into(),
        },
        &encoded,
    ))
}

fn samples(FileName { name, .. }: &FileName, pad: bool, converter: &Converter) -> Checked<Vec<u8>> {
    /// The vendor's firmware reads a sound in blocks of this size, and never plays the last two.
    const BLOCK: usize = 2048;
    let file = converter.files.read(name, limits::SOURCE_FILE)?;
    let samples = sound::decode(&file, map::SAMPLE_RATE)
        .map_err(|problem| problem.about(format_args!("`{name}`")))?;
    let mut data: Vec<u8> = samples.into_iter().flat_map(i16::to_le_bytes).collect();
    if pad {
        data.resize(data.len().next_multiple_of(BLOCK) + 2 * BLOCK, 0);
    }
    Ok(data)
}
