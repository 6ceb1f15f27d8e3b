//! A touch controller on the bit-banged I2C bus.

use super::pins::SS3;
use super::{Cycles, HZ, Soc};

const I2C_PADS: u32 = 0x4001_7008;
const I2C_LEVEL: u32 = 0x4001_7009;
const I2C_DIRECTION: u32 = 0x4001_700A;
const TOUCH_KEYS: u32 = 0x4002_3074;
const GINT_LEVELS: u32 = 0x4001_9004;
/// What the vendor's firmware configures a GT911 for, on any panel.
const GT911_RANGE: (u16, u16) = (1024, 600);

/// A touch controller.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TouchChip {
    /// FocalTech FT5x06.
    #[default]
    Ft5x06,
    /// Goodix GT911, which counts to 1024 across and 600 down.
    Gt911,
    /// Hynitron CST3240.
    Cst3240,
    /// NS2009, on a resistive panel whose readings span the picture.
    Ns2009,
    /// The board has none.
    None,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Idle,
    Address,
    Writing,
    Reading,
}

pub(super) struct Touch {
    chip: TouchChip,
    /// In the chip's own units.
    finger: Option<(u16, u16)>,
    /// A GT911 has a new report from this time on.
    report_at: Cycles,
    /// `None` while the chip is in reset.
    address: Option<u8>,
    lines: (bool, bool),
    pulls_data_low: bool,
    phase: Phase,
    clocks: u8,
    byte: u8,
    written: Vec<u8>,
    bytes_read: usize,
}

impl Touch {
    pub(super) fn new(chip: TouchChip) -> Self {
        Self {
            chip,
            finger: None,
            report_at: Cycles::MAX,
            address: None,
            lines: (true, true),
            pulls_data_low: false,
            phase: Phase::Idle,
            clocks: 0,
            byte: 0,
            written: Vec::new(),
            bytes_read: 0,
        }
    }

    fn follow(&mut self, lines: (bool, bool), now: Cycles) {
        match (std::mem::replace(&mut self.lines, lines), lines) {
            ((true, true), (true, false)) => (self.phase, self.clocks) = (Phase::Address, 0),
            ((true, false), (true, true)) => self.phase = Phase::Idle,
            _ if self.phase == Phase::Idle => {}
            ((false, _), (true, data)) => self.sample(data),
            ((true, _), (false, _)) => self.prepare(now),
            _ => {}
        }
    }

    /// The clock has risen.
    fn sample(&mut self, data: bool) {
        self.clocks += 1;
        if self.clocks <= 8 {
            self.byte = self.byte << 1 | u8::from(data);
        } else if data && !self.pulls_data_low {
            self.phase = Phase::Idle;
        }
    }

    /// The clock has fallen, so the chip may change the data line.
    fn prepare(&mut self, now: Cycles) {
        self.pulls_data_low = match (self.clocks, self.phase) {
            (8, Phase::Address) if self.address == Some(self.byte >> 1) => {
                self.bytes_read = 0;
                self.phase = if self.byte & 1 != 0 {
                    Phase::Reading
                } else {
                    Phase::Writing
                };
                self.written.retain(|_| self.phase == Phase::Reading);
                true
            }
            (8, Phase::Writing) => {
                self.written.push(self.byte);
                if self.written == [0x81, 0x4E, 0] {
                    // It scans more slowly than it is asked, so that some reads find nothing new.
                    self.report_at = if self.finger.is_some() {
                        now + HZ / 70
                    } else {
                        Cycles::MAX
                    };
                }
                true
            }
            (8, _) => false,
            (9, Phase::Reading) => {
                self.byte = self.report(now).get(self.bytes_read).copied().unwrap_or(0);
                self.bytes_read += 1;
                self.byte & 0x80 == 0
            }
            (_, phase) => phase == Phase::Reading && self.byte & 0x80 == 0,
        };
        self.clocks %= 9;
    }

    /// The bytes from the register that was last written.
    fn report(&self, now: Cycles) -> Vec<u8> {
        let (count, (x, y)) = (
            u8::from(self.finger.is_some()),
            self.finger.unwrap_or_default(),
        );
        match (self.chip, &self.written[..]) {
            (TouchChip::Ft5x06, [0x02]) => [
                &[count][..],
                &(x | 0x4000 << count).to_be_bytes(),
                &y.to_be_bytes(),
            ]
            .concat(),
            (TouchChip::Gt911, [0x81, 0x4E]) if now >= self.report_at => {
                [[0x80 | count, 0], x.to_le_bytes(), y.to_le_bytes()].concat()
            }
            (TouchChip::Gt911, [0x81, 0x46]) => {
                [GT911_RANGE.0.to_le_bytes(), GT911_RANGE.1.to_le_bytes()].concat()
            }
            (TouchChip::Cst3240, [0xD0, 0x00]) => {
                let low_nibbles = (x << 4 | y & 0x0F) as u8;
                vec![6 * count, (x >> 4) as u8, (y >> 4) as u8, low_nibbles]
            }
            (TouchChip::Ns2009, [0xD0]) => (x << 4).to_be_bytes().into(),
            (TouchChip::Ns2009, [0xC0]) => (y << 4).to_be_bytes().into(),
            _ => Vec::new(),
        }
    }
}

impl Soc {
    pub(crate) fn set_finger(&mut self, at: Option<(u16, u16)>) {
        self.touch.report_at = self.now;
        self.touch.finger = at;
        let range = match self.touch.chip {
            TouchChip::Ns2009 => (4096, 4096),
            TouchChip::Gt911 => GT911_RANGE,
            _ => return,
        };
        let picture = self.controller.picture();
        // The reading at the middle of the pixel.
        let reading = |pixel: u16, pixels: u32, range: u16| {
            ((2 * u32::from(pixel) + 1) * u32::from(range) / (2 * pixels)).min(4095) as u16
        };
        self.touch.finger = at.map(|(x, y)| {
            (
                reading(x, picture.width(), range.0),
                reading(y, picture.height(), range.1),
            )
        });
    }

    pub(super) fn follow_touch_pins(&mut self) {
        self.touch.address = match self.touch.chip {
            TouchChip::Ns2009 => Some(0x48),
            TouchChip::Ft5x06 if self.spi3_drives_high(SS3) => Some(0x38),
            TouchChip::Cst3240 if self.spi3_drives_high(SS3) => Some(0x5A),
            // The interrupt line chooses the address as the reset ends.
            TouchChip::Gt911 if self.spi3_drives_high(SS3) => {
                self.touch.address.or(Some(if self.gint(4) == Some(true) {
                    0x14
                } else {
                    0x5D
                }))
            }
            _ => None,
        };
        if self.i2c_pad(1) == Some(true) && self.touch.pulls_data_low {
            self.fault("the MCU drives SDA high while the touch controller pulls it low");
        }
        let (clock, data) = self.i2c_lines();
        self.touch.follow((clock, data), self.now);
        self.touch.lines = self.i2c_lines();
    }

    pub(super) fn read_touch_pins(&mut self, address: u32) -> u32 {
        let pen_down = self.touch.chip == TouchChip::Ns2009 && self.touch.finger.is_some();
        match address {
            I2C_LEVEL => u32::from(self.i2c_lines().0) | u32::from(self.i2c_lines().1) << 1,
            GINT_LEVELS => (0..8)
                .map(|pin| u32::from(self.gint(pin).unwrap_or(pin != 4 || !pen_down)) << pin)
                .sum(),
            _ => self.regs[address],
        }
    }

    fn i2c_pad(&self, pin: u32) -> Option<bool> {
        let is_gpio = self.regs.has(I2C_PADS, 0xC0, 0xC0) && self.regs.has(TOUCH_KEYS, 0x60, 0);
        (is_gpio && self.regs.bit(I2C_DIRECTION, pin)).then(|| self.regs.bit(I2C_LEVEL, pin))
    }

    fn i2c_lines(&self) -> (bool, bool) {
        (
            self.i2c_pad(0) != Some(false),
            self.i2c_pad(1) != Some(false) && !self.touch.pulls_data_low,
        )
    }
}
