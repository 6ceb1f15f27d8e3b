//! The system registers from 7000h.

use core::ops::Range;

use uarttft_protocol::{
    DateTime,
    variable::register::{self as reg, BASE},
};

use crate::{
    Board, calendar,
    fault::{Result, unless_refused},
    firmware::Firmware,
    panel::DUTIES,
    sound::FULL_VOLUME,
    startup::Condition,
};

const BRIGHTEST: u16 = 63;
/// About the level that `BA` starts at.
const FIRST_BRIGHTNESS: u16 = 55;
const TICKS_A_SECOND: u32 = 100;

/// Level 0 is dark, and the rest follow the curve of `BA`.
fn duty(level: u16) -> u16 {
    let Some(step) = (level & 0xFF).min(BRIGHTEST).checked_sub(1) else {
        return 0;
    };
    let (index, between) = (usize::from(step * 15 / 62), step * 15 % 62);
    let (low, high) = (DUTIES[index % 16], DUTIES[(index + 1).min(15)]);
    low + (high - low) * between / 62
}

impl<B: Board> Firmware<B> {
    pub(super) fn register(&mut self, register: u16) -> u16 {
        self.memory().word(BASE + register)
    }

    pub(super) fn set_register(&mut self, register: u16, value: u16) {
        self.set_variable((BASE + register).into(), value);
    }

    pub(super) fn reset_registers(&mut self) {
        self.set_register(reg::BACKLIGHT, FIRST_BRIGHTNESS);
        self.set_register(reg::VOLUME, FULL_VOLUME.into());
        self.copy_clock();
    }

    /// Reading any register brings the clock's up to date.
    pub(super) fn refresh_registers(&mut self, read: Range<u32>) {
        if read.end > BASE.into() {
            self.copy_clock();
        }
    }

    pub(super) fn copy_clock(&mut self) {
        let now = self.now();
        for (register, value) in
            (reg::CLOCK..).zip(now.to_bytes().into_iter().chain([now.weekday()]))
        {
            self.set_register(register, value.into());
        }
    }

    /// The page comes last, since opening it overwrites the clock's registers.
    pub(super) fn act_on_registers(&mut self, written: Range<u32>) -> Result {
        for register in (reg::PAGE..=reg::LANGUAGE).rev() {
            if written.contains(&(BASE + register).into()) {
                unless_refused(self.act_on(register))?;
            }
        }
        Ok(())
    }

    fn act_on(&mut self, register: u16) -> Result {
        let value = self.register(register);
        let condition = self.startup.condition();
        match register {
            reg::CLOCK => self.commit_clock(),
            reg::VOLUME => self.player.volume = value.min(FULL_VOLUME.into()) as u8,
            // An image has one language.
            reg::BOOTLOADER | reg::LANGUAGE | reg::CALIBRATE => self.set_register(register, 0),
            _ => {}
        }
        match (register, condition) {
            (reg::BACKLIGHT, Condition::Empty | Condition::Running) => {
                self.set_register(register, (value & 0xFF).min(BRIGHTEST));
                self.panel.duty = duty(value);
                self.apply_backlight()
            }
            (reg::PAGE, Condition::Running) => self.turn_to_page(value),
            (reg::SOUND, Condition::Running) => match (value & !reg::SOUND_LOOP).checked_sub(1) {
                Some(number) => {
                    self.play_sound(number.min(0xFF) as u8, value & reg::SOUND_LOOP != 0)
                }
                None => {
                    self.stop_sound();
                    Ok(())
                }
            },
            (reg::CALIBRATE, Condition::Running) if value == reg::CALIBRATE_KEY => self
                .close_gallery()
                .and_then(|()| self.start_calibration(false)),
            (reg::VIRTUAL_KEY, Condition::Running) if !self.touch.is_calibrating() => {
                self.press_virtual_key(value)
            }
            _ => Ok(()),
        }
    }

    pub(super) fn commit_clock(&mut self) {
        const LIMITS: [(u8, u8); 6] = [(0, 99), (1, 12), (1, 31), (0, 23), (0, 59), (0, 59)];
        let mut fields = [0; 6];
        for ((field, (least, most)), register) in fields.iter_mut().zip(LIMITS).zip(reg::CLOCK..) {
            *field = (self.register(register) as u8).max(least).min(most);
        }
        let mut moment = DateTime::from_bytes(fields);
        while moment.day > 28 && !moment.is_valid() {
            moment.day -= 1;
        }
        self.board().set_clock(calendar::seconds(moment));
    }

    pub(super) fn tick_dimming(&mut self) -> Result {
        let enabled = self.register(reg::DIMMING) != 0;
        let ticks = if enabled && !self.touch.is_down() {
            self.pages.untouched_ticks.saturating_add(1)
        } else {
            0
        };
        self.pages.untouched_ticks = ticks;
        let is_due = ticks > u32::from(self.register(reg::DIM_AFTER)) * TICKS_A_SECOND;
        let dimmed = is_due.then(|| duty(self.register(reg::DIMMED_LEVEL)));
        if core::mem::replace(&mut self.panel.dimmed, dimmed) == dimmed {
            Ok(())
        } else {
            self.apply_backlight()
        }
    }
}
