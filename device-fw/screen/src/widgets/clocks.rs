//! Digital (92) and analogue (93) clocks.

use heapless::Vec;
use uarttft_image::{
    Flash, Pair,
    extension::{AnalogClock, DigitalClock},
    limits::{MAX_CLOCK_TEXT, MAX_CLOCKS},
};
use uarttft_protocol::{DateTime, Opcode, checksum};

use super::{
    context::Context,
    fields,
    indicators::{self, Pointer},
};
use crate::{
    board::Board,
    util::{
        angle::Degrees,
        calendar,
        fault::{Fault, Result, unless_refused},
        table::take,
    },
};

pub(crate) struct Clocks {
    /// Each with a digest of what it shows, so that a clock without seconds is not drawn every second.
    running: Vec<(Pair, Option<u16>), MAX_CLOCKS>,
    last_second: u32,
}

impl Clocks {
    pub(crate) const fn new() -> Self {
        Self {
            running: Vec::new(),
            last_second: 0,
        }
    }

    pub(crate) fn clear(&mut self) {
        self.running.clear();
    }

    pub(crate) fn stop_all(&mut self, kind: Opcode) {
        self.running.retain(|(entry, _)| entry.opcode != kind.0);
    }

    pub(crate) fn start<B: Board>(&mut self, cx: &mut Context<B>, entry: Pair) -> Result {
        take(&mut self.running, |&(other, _)| other == entry);
        if self.running.is_full() {
            return Err(Fault::Overflow);
        }
        let mut shown = None;
        draw(cx, entry, &mut shown)?;
        self.running
            .push((entry, shown))
            .map_err(|_| Fault::Overflow)
    }

    pub(crate) fn tick<B: Board>(&mut self, cx: &mut Context<B>) -> Result {
        if self.running.is_empty() {
            return Ok(());
        }
        let second = cx.hardware().board.clock();
        if core::mem::replace(&mut self.last_second, second) != second {
            for (entry, shown) in &mut self.running {
                unless_refused(draw(cx, *entry, shown))?;
            }
        }
        Ok(())
    }
}

fn now<B: Board>(cx: &mut Context<B>) -> DateTime {
    calendar::date_time(cx.hardware().board.clock())
}

fn draw<B: Board>(cx: &mut Context<B>, entry: Pair, shown: &mut Option<u16>) -> Result {
    if Opcode(entry.opcode) == Opcode::DIGITAL_CLOCK {
        draw_digital_clock(cx, entry, shown)
    } else {
        draw_analog_clock(cx, entry, shown)
    }
}

fn draw_digital_clock<B: Board>(
    cx: &mut Context<B>,
    entry: Pair,
    shown: &mut Option<u16>,
) -> Result {
    let (clock, stored) = cx.counted::<DigitalClock, u8>(entry)?;
    let mut format = [0; MAX_CLOCK_TEXT];
    let format = format
        .get_mut(..stored.count.into())
        .ok_or(Fault::Overflow)?;
    cx.hardware().read(stored.address, format)?;
    let mut text = Vec::<u8, MAX_CLOCK_TEXT>::new();
    // Text that does not fit is left out.
    calendar::format(now(cx), format, &mut |piece| {
        _ = text.extend_from_slice(piece)
    });

    let digest = checksum::xmodem(&text);
    if shown.replace(digest) == Some(digest) {
        Ok(())
    } else {
        fields::show(cx, clock.field, &text)
    }
}

fn draw_analog_clock<B: Board>(
    cx: &mut Context<B>,
    entry: Pair,
    shown: &mut Option<u16>,
) -> Result {
    let clock: AnalogClock = cx.entry(entry)?;
    let now = now(cx);
    let second = if clock.second.length == 0 {
        0
    } else {
        u16::from(now.second)
    };
    let in_hour = u16::from(now.minute) * 60 + second;
    let in_half_day = u16::from(now.hour % 12) * 3600 + in_hour;
    if shown.replace(in_half_day) == Some(in_half_day) {
        return Ok(());
    }
    let hands = [
        (clock.hour, in_half_day / 120),
        (clock.minute, in_hour / 10),
        (clock.second, second * 6),
    ];
    let pointers = hands.map(|(hand, degrees)| {
        let angle = Degrees::new(degrees.into());
        Pointer::new(clock.centre.into(), angle, hand, hand.colour)
    });
    let count = if clock.second.length == 0 { 2 } else { 3 };
    indicators::draw_pointers(cx, clock.dial, &pointers[..count])
}
