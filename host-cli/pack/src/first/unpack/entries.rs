//! Each kind of entry as the keys that would pack to it.

use uarttft_image::entry::*;
use uarttft_image::extension::{
    Align, AnalogClock, DigitalClock, Hand, Keyboard, KeyboardKey, SmoothText,
};
use uarttft_image::{Area, Pair, Record, Storage};
use uarttft_protocol::Opcode;
use uarttft_protocol::text::Encoding;

use super::draft::{Carried, Draft, MEANINGLESS, Place};
use super::{assets, fonts, shapes};
use crate::first::colours::Paint;
use crate::first::keys::{special_key, types};
use crate::first::kind::{self, Id};
use crate::first::records::{NOTHING, QR_UNIT, TICK_MS};
use crate::first::words::Charset;
use crate::syntax::Fields;

/// The head of an entry, and the items that follow it.
fn read<H: Record, I: Record>(mut bytes: &[u8]) -> Carried<(H, Vec<I>)> {
    let (head, items) = (
        H::read(&mut bytes).ok_or(MEANINGLESS)?,
        I::read_all(bytes).collect::<Vec<_>>(),
    );
    if items.len() < bytes.len() / I::SIZE {
        Err(MEANINGLESS.to_owned())
    } else {
        Ok((head, items))
    }
}

fn one<H: Record>(bytes: &[u8]) -> Carried<H> {
    read::<H, u8>(bytes).map(|(head, _)| head)
}

fn new() -> Fields {
    Fields::default()
}

fn period(ticks: u8) -> Fields {
    new().set("period_ms", u16::from(ticks) * TICK_MS)
}

pub(super) fn add_all(draft: &mut Draft) {
    let reader = draft.reader;
    for (id, bytes) in kind::all().flat_map(|opcode| reader.entries(opcode)) {
        carry_entry(draft, id, |draft| {
            entry(draft, id.opcode, bytes.map_err(|cause| cause.to_string())?)
        });
    }
    reader
        .sounds()
        .for_each(|(id, sound)| carry_entry(draft, id, |draft| assets::sound(draft, id, sound)));
    reader
        .cursors()
        .for_each(|(id, cursor)| carry_entry(draft, id, |draft| assets::cursor(draft, id, cursor)));
}

fn carry_entry(draft: &mut Draft, id: Id, make: impl FnOnce(&mut Draft) -> Carried<Fields>) {
    let Some(&name) = draft.names.get(&id) else {
        return;
    };
    let before =
        draft.names.range(Id { nn: 0, ..id }..id).count() + usize::from(id.opcode == kind::CURSOR);
    let head =
        new()
            .set_if(!name.is_empty(), "name", name)
            .set_if(before != id.nn.into(), "nn", id.nn);
    draft.carry(Place::Entry(id), |draft| Ok(head.and(make(draft)?)));
}

/// A stored command in the text form or, if that would not pack to the same, as its bytes.
fn command(draft: &Draft, pair: Pair) -> String {
    let id @ Id { opcode, nn } = pair.into();
    let words = || match (
        opcode.body_length()?,
        kind::counted_by(opcode),
        opcode.name()?,
    ) {
        (1, _, name) if nn == 0 => Some(name.to_owned()),
        (2, Some(kind), name) => Some(format!("{name} {}", draft.which(Id { opcode: kind, nn })?)),
        (2, None, name) => Some(format!("{name} {nn}")),
        _ => None,
    };
    words().unwrap_or_else(|| id.to_string())
}

fn run(draft: &Draft, steps: Vec<Pair>) -> Fields {
    new().set(
        "run",
        steps
            .into_iter()
            .map(|step| command(draft, step))
            .collect::<Vec<_>>(),
    )
}

fn placed(
    draft: &mut Draft,
    Placed {
        picture,
        storage,
        at,
    }: Placed,
) -> Carried<Fields> {
    Ok(assets::image(draft, picture, storage)?.at(at))
}

fn entry(draft: &mut Draft, opcode: Opcode, bytes: &[u8]) -> Carried<Fields> {
    Ok(match opcode {
        Opcode::PICTURE | Opcode::PICTURE2 => match read::<[u8; 0], Placed>(bytes)?.1[..] {
            [only] => placed(draft, only)?,
            ref layers => new().set(
                "layers",
                layers
                    .iter()
                    .map(|&layer| placed(draft, layer))
                    .collect::<Carried<Vec<_>>>()?,
            ),
        },
        Opcode::BLEND => {
            let Blend { picture, at, alpha } = one(bytes)?;
            assets::image(draft, picture, Storage::Opaque)?
                .at(at)
                .set("fade", alpha)
        }
        Opcode::SLIDESHOW => {
            let (Cycle { ticks, at, storage }, frames) = read(bytes)?;
            new()
                .set("frames", assets::images(draft, frames, storage)?)
                .at(at)
                .and(period(ticks))
        }
        Opcode::GIF => {
            let Gif {
                repeat,
                ticks,
                at,
                first,
                last,
            } = one(bytes)?;
            let frames = assets::images(draft, first..=last, Storage::Opaque)?;
            new()
                .set("frames", frames)
                .at(at)
                .and(period(ticks))
                .unless("repeat", repeat, true)
        }
        Opcode::SLIDE_IN => {
            let Slide {
                at,
                direction,
                ticks,
                picture,
            } = one(bytes)?;
            assets::image(draft, picture, Storage::Opaque)?
                .at(at)
                .set("direction", direction)
                .and(period(ticks))
        }
        Opcode::SCROLL => {
            let (
                Scroll {
                    at,
                    direction,
                    ticks,
                },
                frames,
            ) = read(bytes)?;
            new()
                .set("frames", assets::images(draft, frames, Storage::Opaque)?)
                .at(at)
                .set("direction", direction)
                .and(period(ticks))
        }
        Opcode::GALLERY => {
            let (Gallery { wrap, vertical }, frames) = read(bytes)?;
            new()
                .set("frames", assets::images(draft, frames, Storage::Opaque)?)
                .unless("wrap", wrap, false)
                .unless("vertical", vertical, false)
        }
        Opcode::NUMBER => {
            let Number {
                digits,
                foreground,
                background,
                transparent,
            } = one(bytes)?;
            assets::digits(draft, digits, None)?
                .set("colour", foreground)
                .set_if(!transparent, "background", background)
        }
        Opcode::PICTURE_NUMBER => {
            let ColourNumber { digits, storage } = one(bytes)?;
            assets::digits(draft, digits, Some(storage))?.set("storage", storage)
        }
        kind::TEXT_CURSOR => {
            let TextCursor {
                width,
                height,
                blink,
            } = one(bytes)?;
            new()
                .set("width", width)
                .set("height", height)
                .set("blink", blink)
        }
        _ if kind::TEXTS.contains(&opcode) => text(draft, opcode, bytes)?,
        _ => widget(draft, opcode, bytes)?,
    })
}

fn text(draft: &Draft, opcode: Opcode, bytes: &[u8]) -> Carried<Fields> {
    if draft.reader.is_smooth(opcode) {
        let SmoothText {
            area,
            font,
            align,
            foreground,
            background,
            opaque,
        } = one(bytes)?;
        let fields = new()
            .set("font", fonts::smooth_name(font.into()))
            .area(area)
            .unless("align", align, Align::Left);
        return Ok(fields.set("colour", Paint(foreground)).set_if(
            opaque,
            "background",
            Paint(background),
        ));
    }
    let fields = new().set("font", fonts::stock_font_name(draft, opcode)?);
    if kind::is_large_text(opcode) {
        let LargeText {
            at,
            foreground,
            background,
            bold,
            opaque,
            ..
        } = one(bytes)?;
        return Ok(fields
            .at(at)
            .set("colour", foreground)
            .set_if(opaque, "background", background)
            .unless("bold", bold, 0));
    }
    let text: Text = one(bytes)?;
    Ok(fields
        .at(text.at)
        .set("width", text.width)
        .set("colour", Paint(text.foreground))
        .set_if(!text.transparent, "background", Paint(text.background))
        .unless("zoom_x", text.zoom_x, 1)
        .unless("zoom_y", text.zoom_y, 1)
        .set_if(
            (2..=4).contains(&text.charset),
            "charset",
            Charset(text.charset),
        )
        .unless("full_width", text.align, false))
}

fn widget(draft: &mut Draft, opcode: Opcode, bytes: &[u8]) -> Carried<Fields> {
    Ok(match opcode {
        Opcode::QR => {
            let QrCode { at, size } = one(bytes)?;
            new().at(at).set("size", u16::from(size) * QR_UNIT)
        }
        Opcode::BAR => {
            let Bar {
                at,
                direction,
                thickness,
                colour,
                use_picture,
                picture,
                length,
                track,
            } = one(bytes)?;
            let fields = new()
                .at(at)
                .set("direction", direction)
                .set("length", length)
                .set("thickness", u16::from(thickness) + 1)
                .set("colour", Paint(colour));
            if use_picture {
                fields.set("backdrop", draft.reference(picture)?)
            } else {
                fields.set("track", Paint(track))
            }
        }
        Opcode::NEEDLE => {
            let Needle {
                pivot,
                half_width,
                tail,
                length,
                left,
                right,
                dial,
            } = one(bytes)?;
            let needle = hand(Hand {
                length,
                half_width,
                tail,
                colour: left,
            });
            new()
                .at(pivot)
                .and(needle)
                .unless("shade", Paint(right), Paint(left))
                .set("dial", draft.reference(dial)?)
        }
        Opcode::RING => {
            let Ring {
                centre,
                radius,
                width,
                colour,
                delay,
            } = one(bytes)?;
            new()
                .at(centre)
                .set("radius", radius)
                .set("thickness", width)
                .set("colour", Paint(colour))
                .unless("delay", delay, 0)
        }
        Opcode::DIGITAL_CLOCK => {
            let (DigitalClock { field }, format) = read::<_, u8>(bytes)?;
            let encoding = if draft.reader.is_smooth(Opcode(field.opcode)) {
                Encoding::Utf8
            } else {
                Encoding::Gb2312
            };
            new()
                .set("field", draft.reference(field)?)
                .set("format", encoding.decode(&format))
        }
        Opcode::ANALOG_CLOCK => {
            let AnalogClock {
                dial,
                centre,
                hour,
                minute,
                second,
            } = one(bytes)?;
            let hands = [("hour", hour), ("minute", minute), ("second", second)];
            let fields = new().at(centre).set("dial", draft.reference(dial)?);
            hands.into_iter().fold(fields, |fields, (key, own)| {
                fields.set_if(own != Hand::default(), key, hand(own))
            })
        }
        Opcode::MACRO => run(draft, read::<[u8; 0], _>(bytes)?.1),
        Opcode::BUTTON => {
            let (picture, steps) = read(bytes)?;
            placed(draft, picture)?.and(run(draft, steps))
        }
        Opcode::AREA => {
            let (area, steps) = read::<Area, _>(bytes)?;
            new().area(area).and(run(draft, steps))
        }
        Opcode::SWIPE => {
            let Gesture {
                up,
                down,
                left,
                right,
            } = one(bytes)?;
            let ways = [("up", up), ("down", down), ("left", left), ("right", right)];
            ways.into_iter().fold(new(), |fields, (key, step)| {
                fields.set_if(step.opcode != NOTHING.opcode, key, command(draft, step))
            })
        }
        Opcode::ICON => {
            let (Icon { picture, page, at }, steps) = read(bytes)?;
            let pages = draft
                .reader
                .entries(Opcode::ICON_PAGES)
                .into_iter()
                .filter_map(|(_, bytes)| one::<IconPages>(bytes.ok()?).ok());
            let storage = pages
                .map(|pages| pages.storage)
                .find(|&storage| storage == Storage::Alpha)
                .unwrap_or(Storage::Keyed);
            assets::image(draft, picture, storage)?
                .at(at)
                .set("page", page)
                .and(run(draft, steps))
        }
        Opcode::ICON_PAGES => {
            let IconPages {
                pages,
                icons,
                storage,
            } = one(bytes)?;
            new()
                .set("pages", pages)
                .set("icons", icons)
                .set("storage", storage)
        }
        Opcode::SLIDER => {
            let Slider {
                backdrop,
                knob,
                at,
                length,
                thickness,
                direction,
                round,
                fill,
                track,
            } = one(bytes)?;
            let fields = new()
                .at(at)
                .set("direction", direction)
                .set("length", length)
                .set("thickness", thickness);
            let fields = fields
                .unless("round", round, true)
                .set("colour", Paint(fill))
                .set("track", Paint(track));
            fields
                .set("knob", draft.reference(knob)?)
                .set("backdrop", draft.reference(backdrop)?)
        }
        Opcode::RING_SLIDER => {
            let RingSlider {
                backdrop,
                knob,
                centre,
                radius,
                tolerance,
            } = one(bytes)?;
            let fields = new()
                .at(centre)
                .set("radius", radius)
                .set("tolerance", tolerance);
            fields
                .set("knob", draft.reference(knob)?)
                .set("backdrop", draft.reference(backdrop)?)
        }
        Opcode::KEYPAD => keypad(draft, bytes)?,
        Opcode::KEYBOARD => {
            let (
                Keyboard {
                    idle,
                    pressed,
                    field,
                    max_length,
                },
                keys,
            ) = read::<_, KeyboardKey>(bytes)?;
            let fields = new()
                .set("idle", draft.reference(idle)?)
                .set("pressed", draft.reference(pressed)?);
            let keys: Vec<_> = keys.into_iter().map(key).collect();
            fields
                .set("field", draft.reference(field)?)
                .set("max_length", max_length)
                .set("keys", keys)
        }
        _ => shapes::shape(opcode, bytes).ok_or(MEANINGLESS)?,
    })
}

fn keypad(draft: &mut Draft, bytes: &[u8]) -> Carried<Fields> {
    let (
        Keypad {
            idle,
            pressed,
            first,
            storage,
            text_at,
            right_aligned,
            max_length,
            ..
        },
        keys,
    ) = read::<_, Key>(bytes)?;
    let glyphs = keys
        .iter()
        .zip(first..=u16::MAX)
        .filter(|(key, _)| types(key.code))
        .map(|(_, glyph)| glyph);
    let glyphs = assets::images(draft, glyphs, storage)?;
    let keys = keys.into_iter().map(|Key { code, area }| {
        key(KeyboardKey {
            code,
            shifted: code.to_ascii_uppercase(),
            area,
        })
    });
    Ok(new()
        .set("idle", draft.reference(idle)?)
        .set("pressed", draft.reference(pressed)?)
        .set("text_x", text_at.x)
        .set("text_y", text_at.y)
        .set_if(right_aligned, "align", "right")
        .set("max_length", max_length)
        .set("glyphs", glyphs)
        .set("keys", keys.collect::<Vec<_>>()))
}

fn hand(
    Hand {
        length,
        half_width,
        tail,
        colour,
    }: Hand,
) -> Fields {
    new()
        .set("length", length)
        .set("half_width", half_width)
        .set("tail", tail)
        .set("colour", Paint(colour))
}

fn key(
    KeyboardKey {
        code,
        shifted,
        area,
    }: KeyboardKey,
) -> Fields {
    let word = match special_key(code) {
        Some(key) => key.word.to_owned(),
        None if !code.is_ascii_graphic() => format!("0x{code:02X}"),
        None if shifted == code.to_ascii_uppercase() => char::from(code).to_string(),
        None => [code, shifted].map(char::from).iter().collect(),
    };
    new().set("key", word).area(area)
}
