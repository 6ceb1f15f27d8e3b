//! The two PWM timers.

use crate::{Bus, Error, Lt768, reg};

/// A timer, with the pin of the same number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timer {
    /// The timer behind the pin PWM0.
    Pwm0,
    /// PWM1, which drives the backlight on the vendor's boards.
    Pwm1,
}

/// A waveform. Start from [`Pwm::new`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pwm {
    /// The ticks for which the pin is high.
    pub duty: u16,
    /// The ticks in a cycle.
    pub period: u16,
    /// A tick is one more than this many core clocks. Both timers use the value set last.
    pub prescaler: u8,
    /// The pin is low for `duty` ticks instead.
    pub inverted: bool,
    /// The timer stops after one cycle.
    pub one_shot: bool,
}

impl Pwm {
    /// High for `duty` of every `period` ticks of five core clocks: 25 kHz for a period of 800 at 100 MHz.
    pub const fn new(duty: u16, period: u16) -> Self {
        Self {
            duty,
            period,
            prescaler: 4,
            inverted: false,
            one_shot: false,
        }
    }
}

impl<B: Bus> Lt768<B> {
    /// Starts a timer on its pin, or changes its waveform.
    pub fn set_pwm(&mut self, timer: Timer, pwm: Pwm) -> Result<(), Error> {
        let index = timer as u8;
        self.set(reg::PWM_PRESCALER, pwm.prescaler)?;
        self.set_bits(reg::PWM_MUX, 3 << (2 * index), 2 << (2 * index))?;
        let counts = u32::from(pwm.duty.min(pwm.period)) | u32::from(pwm.period) << 16;
        self.set_wide(reg::PWM_COUNTS + 4 * index, 4, counts)?;
        self.configure_timer(
            timer,
            u8::from(pwm.inverted) << 2 | u8::from(!pwm.one_shot) << 1 | 1,
        )
    }

    /// Stops a timer.
    pub fn stop_pwm(&mut self, timer: Timer) -> Result<(), Error> {
        self.configure_timer(timer, 0b010)
    }

    /// Lights a backlight on PWM1 for `duty` of every `period` ticks.
    pub fn set_backlight(&mut self, duty: u16, period: u16) -> Result<(), Error> {
        self.set_pwm(Timer::Pwm1, Pwm::new(duty, period))
    }

    /// `bits` are invert, reload and start, from the top.
    fn configure_timer(&mut self, timer: Timer, bits: u8) -> Result<(), Error> {
        let (held, shift) = (self.shadow(reg::PWM_CONFIG), 4 * timer as u8);
        // A one-shot timer clears its own start bit, which must not be written back to it.
        let running = held & (0xEE | held >> 1);
        let value = running & !(7 << shift) | bits << shift;
        if bits & 0b010 == 0 {
            self.write(reg::PWM_CONFIG, value)
        } else {
            self.set(reg::PWM_CONFIG, value)
        }
    }
}
