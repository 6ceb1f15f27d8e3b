//! Widgets that show a variable.

use heapless::Vec;
use uarttft_image::{
    Pair, Point, Rgb, Storage, entry,
    page::{Binding, Limits, MAX_WORDS, Widget},
};
use uarttft_protocol::Opcode;

use super::{inputs, numbers};
use crate::{
    board::{Board, Memory},
    canvas::{Base, Canvas},
    util::{
        angle::Degrees,
        fault::{Fault, Result},
        geometry::{Rect, Xy},
    },
    widgets::{
        Context, Knob, Scene,
        catalog::{self, pair},
        fields,
        indicators::{self, Arc},
        qr,
    },
};

/// Each word can become three bytes of UTF-8.
type Text = Vec<u8, { 3 * MAX_WORDS as usize }>;
const NO_PICTURE: u16 = 0xFFFF;

/// A binding of the open page.
#[derive(Clone, Copy)]
pub(super) struct Bound {
    pub binding: Binding,
    /// Its variable has changed since it was drawn.
    pub is_stale: bool,
    /// What it has drawn on. It is empty until then.
    pub area: Rect,
    /// The degrees that a ring shows.
    sweep: i32,
}

impl Bound {
    pub(super) fn new(binding: Binding) -> Self {
        Self {
            binding,
            is_stale: true,
            area: Rect::default(),
            sweep: 0,
        }
    }

    pub(super) fn control(&self) -> Option<Pair> {
        inputs::control(self.binding.widget)
    }

    /// Whether it also changes on the panel without a change of its variable.
    pub(super) fn draws_itself(&self) -> bool {
        matches!(
            self.binding.widget,
            Widget::Animation { .. }
                | Widget::Slider { .. }
                | Widget::Keypad { .. }
                | Widget::Keyboard { .. }
        )
    }

    /// Whether only [`update`] makes it follow its variable, and [`paint`] shows it as it was.
    pub(super) fn keeps_state(&self) -> bool {
        matches!(
            self.binding.widget,
            Widget::Ring { .. } | Widget::Animation { .. }
        )
    }

    pub(super) fn has_changed(&self, memory: &Memory<'_>) -> bool {
        let words = match self.binding.widget {
            Widget::Curve { channel, .. } => {
                return memory.changed_curves() & 1 << (channel % 8) != 0;
            }
            Widget::Text { words, .. } | Widget::QrCode { words, .. } => words.into(),
            Widget::Number { integer, .. } => integer.words(),
            Widget::Button { .. }
            | Widget::Step { .. }
            | Widget::Keypad { .. }
            | Widget::Keyboard { .. } => 0,
            _ => 1,
        };
        memory.has_changed(self.binding.variable, words)
    }

    fn value<B: Board>(&self, canvas: &mut Canvas<B>) -> i32 {
        numbers::value_of(
            canvas.hardware.memory().word(self.binding.variable),
            self.binding.unsigned,
        )
    }
}

/// Makes a widget follow its variable, and starts or arms it the first time.
pub(super) fn update<B: Board>(
    canvas: &mut Canvas<B>,
    scene: &mut Scene,
    bound: &mut Bound,
) -> Result {
    let value = bound.value(canvas);
    let (active, mut cx) = scene.parts(canvas);
    let result = match (bound.binding.widget, bound.control()) {
        (
            Widget::Animation {
                entry,
                repeat,
                once,
                ..
            },
            _,
        ) => {
            active.animations.start(&mut cx, entry)?;
            let word = value as u16;
            active
                .animations
                .set_course(entry, word == repeat, word != repeat && word != once);
            Ok(())
        }
        (
            Widget::Ring {
                nn,
                limits,
                start,
                sweep,
            },
            _,
        ) => {
            let arc = arc(&mut cx, nn, start)?;
            let sweep = numbers::position(value, limits, sweep.min(360).into());
            bound.area = arc.bounds();
            arc.resize(canvas, core::mem::replace(&mut bound.sweep, sweep), sweep)
        }
        (Widget::Keypad { .. } | Widget::Keyboard { .. }, Some(pad)) => {
            active.controls.keypads.arm(&mut cx, pad)
        }
        // The finger has drawn it already.
        (Widget::Slider { slider, .. }, _) if active.controls.finger_on(slider).is_some() => Ok(()),
        _ => paint(canvas, scene, bound),
    };
    bound.area = bound.area.union(canvas.damage);
    result
}

/// Draws a widget as it stands.
// As with commands, the lint refuses a wildcard that hides a widget.
#[deny(clippy::wildcard_enum_match_arm)]
pub(super) fn paint<B: Board>(canvas: &mut Canvas<B>, scene: &mut Scene, bound: &Bound) -> Result {
    let (variable, value) = (bound.binding.variable, bound.value(canvas));
    let position = |limits, span| numbers::position(value, limits, span);
    let (active, mut context) = scene.parts(canvas);
    let (cx, controls) = (&mut context, &mut active.controls);
    match bound.binding.widget {
        Widget::Text {
            field,
            words,
            utf16,
        } => {
            let text = text_at(&cx.hardware().memory(), variable, words, utf16);
            let is_utf8 = cx.catalog.extension(field.opcode).is_some();
            fields::show(
                cx,
                field,
                if is_utf8 {
                    whole_characters(&text)
                } else {
                    &text
                },
            )
        }
        Widget::Number {
            field,
            integer,
            decimals,
        } => {
            let value = numbers::read(&cx.hardware().memory(), variable, integer);
            fields::show(cx, field, &numbers::format(value, decimals))
        }
        Widget::Icon {
            first,
            storage,
            at,
            limits,
        } => {
            let is_shown = (limits.min..=limits.max).contains(&value);
            let picture = is_shown.then(|| first.saturating_add(value.abs_diff(limits.min) as u16));
            draw_icon(cx, first, picture, storage, at)
        }
        Widget::BitIcon {
            bit,
            off,
            on,
            storage,
            at,
        } => {
            let picture = if value & 1 << (bit % 16) != 0 {
                on
            } else {
                off
            };
            draw_icon(
                cx,
                on,
                (picture != NO_PICTURE).then_some(picture),
                storage,
                at,
            )
        }
        Widget::Animation { entry, .. } => active.animations.paint(cx.canvas, entry),
        Widget::Bar { nn, limits } => {
            let entry = pair(Opcode::BAR, nn);
            let length = cx.entry::<entry::Bar>(entry)?.length;
            indicators::draw_bar(cx, entry, position(limits, length.into()) as u16, false)
        }
        Widget::Ring { nn, start, .. } => arc(cx, nn, start)?.resize(cx.canvas, 0, bound.sweep),
        Widget::Needle {
            nn,
            limits,
            start,
            sweep,
        } => {
            // As on the vendor's firmware, a needle pulls its variable back within its limits.
            let clamped = value.min(limits.max).max(limits.min);
            cx.hardware().memory().set(variable, clamped as u16);
            let angle = Degrees::new(i32::from(start) + position(limits, sweep.into()));
            indicators::draw_needle(cx, pair(Opcode::NEEDLE, nn), angle)
        }
        Widget::QrCode { nn, words } => {
            let text = text_at(&cx.hardware().memory(), variable, words, false);
            qr::draw(cx, pair(Opcode::QR, nn), &text)
        }
        Widget::Curve {
            channel,
            area,
            limits,
            spacing,
            colour,
        } => {
            let plot = Rect::from(area);
            cx.canvas.compose(plot, Base::Background, &mut |canvas| {
                draw_curve(canvas, channel, plot, limits, spacing.max(1).into(), colour)
            })
        }
        Widget::Button { button, .. } | Widget::Step { button, .. } => {
            controls.buttons.arm(cx, button)
        }
        Widget::Keypad { nn, .. } => controls.keypads.paint(cx, pair(Opcode::KEYPAD, nn)),
        Widget::Keyboard { nn, .. } => controls.keypads.paint(cx, pair(Opcode::KEYBOARD, nn)),
        Widget::Slider { slider, limits } => {
            // While it is dragged it follows the finger, and not the value that this rounds to.
            let placed = |span| position(limits, span);
            let knob = controls
                .finger_on(slider)
                .map_or(Knob::Placed(&placed), Knob::Finger);
            controls.sliders.arm(cx, slider, knob)
        }
        _ => Err(Fault::Unsupported),
    }
}

fn arc<B: Board>(cx: &mut Context<B>, nn: u8, start: u16) -> Result<Arc> {
    Ok(Arc {
        ring: cx.entry(pair(Opcode::RING, nn))?,
        start: Degrees::new(start.into()),
    })
}

fn text_at(memory: &Memory<'_>, address: u16, words: u8, utf16: bool) -> Text {
    let words =
        (0..words.min(MAX_WORDS)).map(|index| memory.word(address.saturating_add(index.into())));
    let mut text = Text::new();
    if utf16 {
        for character in
            char::decode_utf16(words.take_while(|&word| word != 0)).map_while(|unit| unit.ok())
        {
            _ = text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
        }
    } else {
        words
            .flat_map(u16::to_be_bytes)
            .take_while(|&byte| byte != 0)
            .for_each(|byte| _ = text.push(byte));
    }
    text
}

/// Text ends at the first byte that is not UTF-8, as a write in progress may leave it.
fn whole_characters(text: &[u8]) -> &[u8] {
    text.utf8_chunks()
        .next()
        .map_or(&[], |chunk| chunk.valid().as_bytes())
}

/// Picture `like` gives the size of what is erased.
fn draw_icon<B: Board>(
    cx: &mut Context<B>,
    like: u16,
    picture: Option<u16>,
    storage: Storage,
    at: Point,
) -> Result {
    let mut find = |number| catalog::picture(cx.canvas, number, storage, at.into());
    let (area, picture) = (find(like)?.area, picture.map(find).transpose()?);
    cx.canvas.compose(area, Base::Background, &mut |canvas| {
        picture.map_or(Ok(()), |it| cx.store.draw(canvas, it))
    })
}

/// Draws as many of the newest samples as fit, from the left.
fn draw_curve<B: Board>(
    canvas: &mut Canvas<B>,
    channel: u8,
    plot: Rect,
    limits: Limits,
    spacing: i32,
    colour: Rgb,
) -> Result {
    let room = ((plot.width - 1) / spacing + 1) as usize;
    let count = canvas.hardware.memory().sample_count(channel).min(room);
    let mut previous = None;
    for (index, age) in (0..count).rev().enumerate() {
        let sample = canvas
            .hardware
            .memory()
            .sample(channel, age)
            .unwrap_or_default();
        let rise = numbers::position(
            numbers::value_of(sample, limits.min >= 0),
            limits,
            plot.height - 1,
        );
        let point = Xy::new(plot.x + index as i32 * spacing, plot.bottom() - 1 - rise);
        canvas.line(previous.replace(point).unwrap_or(point), point, colour)?;
    }
    Ok(())
}
