//! What counts time: the watchdog, TC, the two PITs with the DAC that one of them paces, and the calendar.

use super::{Cycles, HZ, Soc};

const WATCHDOG_CONTROL: u32 = 0x4000_5000;
const WATCHDOG_RELOAD: u32 = 0x4000_5002;
const WATCHDOG_SERVICE: u32 = 0x4000_5006;
const TC_CONTROL: u32 = 0x4000_6000;
const PITS: [u32; 2] = [0x4000_7000, 0x4000_8000];
const DAC_CONTROL: u32 = 0x4002_1000;
const DAC_DATA: u32 = 0x4002_1004;
const CALENDAR_DAYS: u32 = 0x4003_5000;
const CALENDAR_TIME: u32 = 0x4003_5004;
const CALENDAR_NOW: u32 = 0x4003_5010;
const CALENDAR_CONTROL: u32 = 0x4003_5014;
const CALENDAR_KEY: u32 = 0x4003_501C;

const NEVER: Cycles = Cycles::MAX;
const PIT_FLAG: u32 = 1 << 2;
/// The watchdog counts every 4096th clock of the 75 MHz bus.
const WATCHDOG_COUNT: Cycles = 2 * 4096;

#[derive(Default)]
pub(super) struct Timers {
    watchdog_period: Cycles,
    watchdog_due: Cycles,
    tc_due: Cycles,
    /// When an interrupt that the bootloader left enabled strikes.
    stray_due: Cycles,
    /// For how long the PITs and the calendar have been held, and since when, if they are now.
    held_for: Cycles,
    held_since: Option<Cycles>,
    /// This and the next are by [`Soc::firmware_time`].
    pits_due: [Cycles; 2],
    /// What the calendar was set to, in seconds, and when.
    calendar: (u64, Cycles),
}

impl Timers {
    pub(super) fn reset(&mut self, now: Cycles) {
        let (watchdog_due, tc_due, stray_due) = (now + HZ / 200, now + HZ / 100, now + HZ / 10_000);
        *self = Self {
            watchdog_period: 2 * HZ,
            watchdog_due,
            tc_due,
            stray_due,
            pits_due: [NEVER; 2],
            ..*self
        };
    }

    pub(super) fn next_event(&self) -> Cycles {
        let pit_due = match self.held_since {
            Some(_) => NEVER,
            None => self.pits_due[0]
                .min(self.pits_due[1])
                .saturating_add(self.held_for),
        };
        self.watchdog_due
            .min(self.tc_due)
            .min(self.stray_due)
            .min(pit_due)
    }
}

impl Soc {
    /// The time that the firmware can see, which stands still while it is held.
    pub(crate) fn firmware_time(&self) -> Cycles {
        self.timers.held_since.unwrap_or(self.now) - self.timers.held_for
    }

    pub(crate) fn hold_firmware_time(&mut self, held: bool) {
        if held {
            self.timers.held_since.get_or_insert(self.now);
        } else if let Some(since) = self.timers.held_since.take() {
            self.timers.held_for += self.now - since;
        }
    }

    pub(super) fn run_timers(&mut self) {
        if self.now >= self.timers.watchdog_due.min(self.timers.tc_due) && !self.resetting {
            self.fault(if self.now >= self.timers.tc_due {
                "the TC timer reset the chip"
            } else {
                "the watchdog reset the chip"
            });
            self.resetting = true;
        }
        if self.now >= self.timers.stray_due {
            self.timers.stray_due = NEVER;
            self.nvic.raise(33);
        }
        for (index, pit) in PITS.into_iter().enumerate() {
            while self.firmware_time() >= self.timers.pits_due[index] {
                self.regs[pit] |= PIT_FLAG;
                let repeats = self.regs.bit(pit, 1);
                self.timers.pits_due[index] = if repeats {
                    self.timers.pits_due[index] + self.pit_period(pit)
                } else {
                    NEVER
                };
                // On, left-aligned, twelve bits, and triggered by this timer.
                if index == 1
                    && self.regs.has(DAC_CONTROL, 0x80_760D, 0x140D)
                    && self.amplifier_is_on()
                {
                    self.audio
                        .push((self.regs[DAC_DATA] as u16 & 0xFFF0 ^ 0x8000) as i16);
                }
            }
        }
    }

    pub(super) fn timer_interrupts(&self) -> u64 {
        let line = |pit| u64::from(self.regs.has(pit, 0x0C, 0x0C));
        line(PITS[0]) << 3 | line(PITS[1]) << 4
    }

    pub(super) fn write_timers(&mut self, address: u32, old: u32) {
        let value = self.regs[address];
        match address {
            WATCHDOG_RELOAD => self.timers.watchdog_period = Cycles::from(value) * WATCHDOG_COUNT,
            WATCHDOG_CONTROL if value & 1 != old & 1 => self.restart_watchdog(),
            WATCHDOG_SERVICE if (old, value) == (0x5555, 0xAAAA) => self.restart_watchdog(),
            TC_CONTROL if value == 0 => self.timers.tc_due = NEVER,
            CALENDAR_DAYS | CALENDAR_TIME | CALENDAR_CONTROL
                if self.regs[CALENDAR_KEY] != 0x5AA5_5AA5 =>
            {
                self.fault("the calendar was written without its key");
            }
            CALENDAR_CONTROL if value >> 8 & 3 == 1 => self.set_calendar(),
            _ => {}
        }
        if let Some(index) = PITS.iter().position(|&pit| pit == address) {
            self.regs[address] = value & !PIT_FLAG | old & !value & PIT_FLAG;
            match (old & 1, value & 1) {
                (_, 0) => self.timers.pits_due[index] = NEVER,
                (0, _) => {
                    self.require_clocks("a PIT");
                    self.timers.pits_due[index] = self.firmware_time() + self.pit_period(address);
                }
                _ => {}
            }
        }
    }

    fn restart_watchdog(&mut self) {
        self.timers.watchdog_due = match self.regs.bit(WATCHDOG_CONTROL, 0) {
            true => self.now + self.timers.watchdog_period,
            false => NEVER,
        };
    }

    pub(super) fn read_calendar(&self, address: u32) -> u32 {
        if address != CALENDAR_NOW {
            return self.regs[address];
        }
        let (set_to, set_at) = self.timers.calendar;
        // The vendor always enables the seconds interrupt, so the worst case is that counting needs it.
        let is_counting = self.regs.bit(CALENDAR_CONTROL, 27);
        let counted = (self.firmware_time() - set_at) / HZ * u64::from(is_counting);
        let seconds = (set_to + counted) as u32;
        (seconds / 86_400) << 17
            | (seconds / 3600 % 24) << 12
            | (seconds / 60 % 60) << 6
            | (seconds % 60)
    }

    fn set_calendar(&mut self) {
        let [_, hour, minute, second] = self.regs[CALENDAR_TIME].to_be_bytes().map(u64::from);
        let days = u64::from(self.regs[CALENDAR_DAYS]);
        if !self.regs.has(CALENDAR_CONTROL, 0xF9, 14 << 3)
            || days > 0x7FFF
            || hour > 23
            || minute.max(second) > 59
        {
            self.fault("the calendar was set with the wrong divider, or to no time");
        }
        self.regs[CALENDAR_CONTROL] &= !0x300;
        let seconds = ((days * 24 + hour) * 60 + minute) * 60 + second;
        self.timers.calendar = (seconds, self.firmware_time());
    }

    fn pit_period(&self, pit: u32) -> Cycles {
        (2 * (Cycles::from(self.regs[pit + 4]) + 1)) << (self.regs[pit] >> 8 & 0x0F)
    }
}
