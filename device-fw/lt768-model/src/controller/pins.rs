//! PWM, GPIO, the interrupt line and the power modes.

use super::Controller;

/// What a PWM pin puts out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PwmOutput {
    /// The ticks for which it is high.
    pub duty: u16,
    /// The ticks in a cycle.
    pub period: u16,
    /// The core clocks in a tick.
    pub divider: u16,
}

impl PwmOutput {
    /// The part of the time for which the pin is high, from 0 to 1.
    pub fn level(self) -> f32 {
        f32::from(self.duty) / f32::from(self.period.max(1))
    }
}

/// The direction and data registers of ports A, C and D.
const GPIO: [(u8, u8); 3] = [(0xF0, 0xF1), (0xF3, 0xF4), (0xF5, 0xF6)];

impl Controller {
    /// The waveform on pin PWM0 or PWM1, if its timer runs.
    pub fn pwm(&self, pin: u8) -> Option<PwmOutput> {
        if pin > 1
            || self.is_asleep()
            || self.regs[0x85] >> (2 * pin) & 3 != 2
            || !self.regs.bit(0x86, 4 * pin)
        {
            return None;
        }
        let period = self.regs.value(0x8A + 4 * pin, 2) as u16;
        let high = period.min(self.regs.value(0x88 + 4 * pin, 2) as u16);
        let duty = if self.regs.bit(0x86, 4 * pin + 2) {
            period - high
        } else {
            high
        };
        let divider = (u16::from(self.regs[0x84]) + 1) << (self.regs[0x85] >> (4 + 2 * pin) & 3);
        Some(PwmOutput {
            duty,
            period,
            divider,
        })
    }

    /// The brightness, from 0 to 1, of a backlight on PWM1.
    pub fn backlight(&self) -> f32 {
        self.pwm(1).map_or(0.0, PwmOutput::level)
    }

    /// Whether the interrupt line is active.
    pub fn interrupt(&self) -> bool {
        self.regs[0x0C] & self.regs[0x0B] & !self.regs[0x0D] != 0
    }

    /// Time passes: a frame ends, and so does a cycle of each running timer.
    pub fn next_frame(&mut self) {
        let timers = u8::from(self.regs.bit(0x86, 4)) << 1 | u8::from(self.regs.bit(0x86, 0));
        self.regs[0x0C] |= u8::from(self.is_display_on()) << 4 | timers;
    }

    /// The levels on GPIO port `'A'`, `'C'` or `'D'`.
    pub fn gpio(&self, port: char) -> Option<u8> {
        "ACD"
            .find(port)
            .map(|index| self.gpio_levels(GPIO[index].1))
    }

    /// Sets what those pins of a port read that are inputs. They start high.
    pub fn set_gpio_inputs(&mut self, port: char, levels: u8) {
        if let Some(index) = "ACD".find(port) {
            self.gpio_inputs[index] = levels;
        }
    }

    pub(super) fn gpio_levels(&self, data: u8) -> u8 {
        let mut ports = GPIO.into_iter().zip(self.gpio_inputs);
        ports
            .find(|(port, _)| port.1 == data)
            .map_or(0, |((direction, _), outside)| {
                outside & self.regs[direction] | self.regs[data] & !self.regs[direction]
            })
    }

    /// A one-shot timer finishes at once.
    pub(super) fn start_timers(&mut self) {
        for timer in 0..2 {
            if self.regs[0x86] >> (4 * timer) & 3 == 1 {
                self.regs[0x86] &= !(1 << (4 * timer));
                self.regs[0x0C] |= 1 << timer;
            }
        }
    }

    pub(super) fn change_power_mode(&mut self, old: u8) {
        if self.regs[0xDF] & 0x83 == 0x80 {
            self.faults
                .record("power saving was entered with no mode chosen");
        }
        if old & 0x80 != 0 && !self.is_asleep() {
            self.regs[0x0C] |= 0x80;
        }
        self.revision += 1;
    }
}
