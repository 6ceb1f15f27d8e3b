//! The widgets that show variables.
//!
//! Drawing a widget changes nothing but pixels, so it may be repeated, clipped, or done for a page that
//! is not open. What moves by itself keeps its place in a [`Motion`], which only [`tick`] advances.

mod animation;
mod clock;
mod counter;
mod curve;
mod gauge;
mod icon;
mod motion;
mod needle;
mod number;
mod qr;
mod scroll;
mod text;
mod timer;

pub(super) use animation::current_frame;
pub(super) use motion::Motion;
pub(super) use timer::KeptTimers;
use uarttft_image::second::Display;

use super::{
    context::Context,
    integer::Integer,
    paint::{Figures, Painter},
};
use crate::{
    board::{Board, Memory},
    util::{fault::Result, geometry::Rect},
};

/// What makes a widget draw itself again.
#[derive(Clone, Copy)]
pub(super) enum Trigger {
    /// A change of these variables.
    Words {
        var: u16,
        count: u16,
    },
    /// The same, or a [`tick`] that says so.
    WordsOrTick {
        var: u16,
        count: u16,
    },
    /// New samples in this channel, shown at the next tick so that a stream of them cannot block the line.
    Samples(u8),
    Tick,
    Nothing,
}

impl Trigger {
    pub(super) fn ticks(self) -> bool {
        matches!(self, Self::Tick | Self::WordsOrTick { .. })
    }
}

pub(super) fn trigger(widget: &Display) -> Trigger {
    let words = |var, count| Trigger::Words { var, count };
    let integer = |var, kind| words(var, Integer::from_code(kind).map_or(1, Integer::words));
    match widget {
        Display::Text(text) => words(text.var, text.words),
        Display::Qr(qr) => words(qr.var, qr.words),
        Display::Number(number) => integer(number.var, number.kind),
        Display::PictureNumber(number) => integer(number.var, number.kind),
        Display::Icon(icon) => words(icon.var, 1),
        Display::BitIcon(icon) => words(icon.var, 1),
        Display::Bar(bar) => words(bar.var, 1),
        Display::Ring(ring) => words(ring.var, 1),
        Display::ScrollingText(text) => Trigger::WordsOrTick {
            var: text.var,
            count: text.words,
        },
        Display::Curve(curve) => Trigger::Samples(curve::channel(curve)),
        Display::Animation(_)
        | Display::DigitalClock(_)
        | Display::AnalogueClock(_)
        | Display::Timer(_)
        | Display::Counter(_)
        | Display::Needle(_) => Trigger::Tick,
        Display::PageSound(_) => Trigger::Nothing,
    }
}

/// Where a widget stands as its page opens.
pub(super) fn start(widget: &Display, memory: &Memory<'_>, clock: u32) -> Motion {
    match widget {
        Display::Animation(animation) => animation::start(animation, memory),
        Display::Needle(needle) => needle::start(needle, memory),
        Display::Timer(timer) => timer::start(timer, memory),
        Display::DigitalClock(_) | Display::AnalogueClock(_) => clock::start(clock),
        _ => Motion::default(),
    }
}

/// What has passed since the last tick.
#[derive(Clone, Copy)]
pub(super) struct Elapsed {
    /// More than one after a long drawing.
    pub ticks: u16,
    pub is_new_second: bool,
    /// The board's clock now.
    pub clock: u32,
    pub counters_run: bool,
}

/// Moves a widget on, and says whether it must be drawn again.
pub(super) fn tick<B: Board>(
    context: &mut Context<'_, B>,
    widget: &Display,
    motion: &mut Motion,
    elapsed: Elapsed,
) -> Result<bool> {
    match widget {
        Display::Animation(animation) => animation::tick(context, animation, motion, elapsed.ticks),
        Display::ScrollingText(text) => scroll::tick(context, text, motion, elapsed.ticks),
        Display::Needle(needle) => needle::tick(context, needle, motion, elapsed.ticks),
        Display::Timer(timer) => timer::tick(context, timer, motion, elapsed.is_new_second),
        Display::DigitalClock(_) | Display::AnalogueClock(_) => {
            Ok(clock::tick(motion, elapsed.clock))
        }
        Display::Counter(counter) if elapsed.counters_run => {
            counter::tick(context, counter, motion, elapsed.ticks).map(|()| false)
        }
        Display::Counter(_)
        | Display::Text(_)
        | Display::Number(_)
        | Display::Icon(_)
        | Display::PictureNumber(_)
        | Display::Qr(_)
        | Display::PageSound(_)
        | Display::Bar(_)
        | Display::Ring(_)
        | Display::Curve(_)
        | Display::BitIcon(_) => Ok(false),
    }
}

/// Gets a slice of what a widget may draw into display RAM. False once all of it is there.
pub(super) fn prepare<B: Board>(painter: &mut Painter<'_, B>, widget: &Display) -> Result<bool> {
    match widget {
        Display::Text(text) => {
            let (pen, text) = text::source(painter, text)?;
            text.prepare(painter, &pen)
        }
        Display::Number(it) => Figures::Font(&number::pen(painter, it)?).prepare(painter),
        Display::PictureNumber(it) => Figures::Icons(it.first).prepare(painter),
        Display::DigitalClock(it) => Figures::Icons(it.first).prepare(painter),
        Display::Icon(it) => {
            let number = icon::chosen(&painter.memory(), it);
            painter.prepare_icons(number.as_slice())
        }
        Display::BitIcon(it) => painter.prepare_icons(&[it.clear, it.set]),
        Display::Bar(it) => painter.prepare_icons(&[it.track, it.bar]),
        Display::Ring(it) => painter.prepare_icons(&[it.back, it.front]),
        Display::Needle(it) => painter.prepare_icons(&[it.face, it.hub]),
        Display::AnalogueClock(it) => painter.prepare_icons(&[it.face, it.hub]),
        _ => Ok(false),
    }
}

/// Draws a widget that covered `old`, and returns what it covers now. `flag` is its record's.
///
/// A curve is drawn over what is there, since several may share a box.
pub(super) fn draw<B: Board>(
    painter: &mut Painter<'_, B>,
    widget: &Display,
    flag: bool,
    motion: &Motion,
    old: Rect,
) -> Result<Rect> {
    match widget {
        Display::Text(text) => text::draw(painter, text),
        Display::Number(number) => number::draw(painter, number, old),
        Display::PictureNumber(number) => number::draw_pictures(painter, number, old),
        Display::Icon(icon) => icon::draw(painter, icon, flag),
        Display::BitIcon(icon) => icon::draw_bit(painter, icon, flag),
        Display::Animation(animation) => animation::draw(painter, animation, motion),
        Display::DigitalClock(clock) => clock::draw_digital(painter, clock, motion, old),
        Display::AnalogueClock(clock) => clock::draw_analogue(painter, clock, motion),
        Display::Qr(qr) => qr::draw(painter, qr),
        Display::ScrollingText(text) => scroll::draw(painter, text, motion),
        Display::Bar(bar) => gauge::draw_bar(painter, bar),
        Display::Ring(ring) => gauge::draw_ring(painter, ring),
        Display::Curve(curve) => curve::draw(painter, curve),
        Display::Timer(timer) => timer::draw(painter, timer, old),
        Display::Needle(needle) => needle::draw(painter, needle, motion),
        Display::PageSound(_) | Display::Counter(_) => Ok(Rect::default()),
    }
}
