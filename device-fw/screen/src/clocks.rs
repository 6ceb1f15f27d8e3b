//! Clocks on the screen: 92 and 93.

use heapless::Vec;
use uarttft_image::{
    Flash, Pair,
    extension::{AnalogClock, DigitalClock},
};
use uarttft_protocol::{DateTime, Opcode, checksum};

use crate::{
    Board,
    angle::Degrees,
    calendar,
    draw::Pointer,
    fault::{Fault, Result, unless_refused},
    firmware::Firmware,
    table::{remove_all, take},
};

const MAX_CLOCKS: usize = 4;
const MAX_TEXT: usize = 100;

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
        remove_all(&mut self.running, |(entry, _)| entry.opcode == kind.0);
    }
}

impl<B: Board> Firmware<B> {
    pub(crate) fn now(&mut self) -> DateTime {
        calendar::date_time(self.board().clock())
    }

    pub(crate) fn start_clock(&mut self, entry: Pair) -> Result {
        take(&mut self.clocks.running, |&(other, _)| other == entry);
        if self.clocks.running.is_full() {
            return Err(Fault::Overflow);
        }
        let mut shown = None;
        self.draw_clock(entry, &mut shown)?;
        self.clocks
            .running
            .push((entry, shown))
            .map_err(|_| Fault::Overflow)
    }

    #[inline(never)]
    pub(crate) fn step_clocks(&mut self) -> Result {
        if self.clocks.running.is_empty() {
            return Ok(());
        }
        let second = self.board().clock();
        if core::mem::replace(&mut self.clocks.last_second, second) != second {
            let mut running = self.clocks.running.clone();
            for (entry, shown) in &mut running {
                unless_refused(self.draw_clock(*entry, shown))?;
            }
            self.clocks.running = running;
        }
        Ok(())
    }

    fn draw_clock(&mut self, entry: Pair, shown: &mut Option<u16>) -> Result {
        if Opcode(entry.opcode) == Opcode::DIGITAL_CLOCK {
            self.draw_digital_clock(entry, shown)
        } else {
            self.draw_analog_clock(entry, shown)
        }
    }

    #[inline(never)]
    fn draw_digital_clock(&mut self, entry: Pair, shown: &mut Option<u16>) -> Result {
        let (clock, stored) = self.counted::<DigitalClock, u8>(entry)?;
        let mut format = [0; MAX_TEXT];
        let format = format
            .get_mut(..stored.count.into())
            .ok_or(Fault::Overflow)?;
        self.hardware().read(stored.address, format)?;
        let mut text = Vec::<u8, MAX_TEXT>::new();
        // Text that does not fit is left out.
        calendar::format(self.now(), format, &mut |piece| {
            _ = text.extend_from_slice(piece)
        });

        let digest = checksum::xmodem(&text);
        if shown.replace(digest) == Some(digest) {
            Ok(())
        } else {
            self.show_text(clock.field, &text)
        }
    }

    #[inline(never)]
    fn draw_analog_clock(&mut self, entry: Pair, shown: &mut Option<u16>) -> Result {
        let clock: AnalogClock = self.entry(entry)?;
        let now = self.now();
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
        self.draw_pointers(clock.dial, &pointers[..count])
    }
}
