//! Power, oscillators, dividers, the factory data and the caches.

use super::{Cycles, Soc};
use crate::Setup;

const FLASH_CONTROL: u32 = 0x4000_3800;
pub(super) const FLASH_RIGHTS: u32 = 0x4000_3804;
const FLASH_KEY: u32 = 0x4000_3808;
const SYSTEM_DIVIDER: u32 = 0x4000_4008;
const BUS_DIVIDER: u32 = 0x4000_400C;
const DIVIDER_UPDATE: u32 = 0x4000_4018;
const DIVIDER_ENABLE: u32 = 0x4000_401C;
const OSCILLATORS: u32 = 0x4000_4020;
const CLOCK_SWITCH: u32 = 0x4000_4024;
const POWER: u32 = 0x4000_4030;
const CORE_VOLTAGE: u32 = 0x4000_4050;
const LOW_VOLTAGE: u32 = 0x4000_4054;
const TRIM_LOCK: u32 = 0x4000_405C;
const OSCILLATOR_TRIM: u32 = 0x4000_4068;

const FACTORY_OPEN: u32 = 0xD8D8_9930;
const FACTORY_KEYS: [u32; 5] = [0x63_0000, 0x59_0000, 0x23_0000, 0xD8_0000, 0xD8_0000];
const TRIM_FOR_150_MHZ: u32 = 0x12_3456;
/// The core's slowdown on the 8 MHz oscillator.
const SLOW: Cycles = 19;

pub(super) struct Clocks {
    /// How many times slower than 150 MHz the core runs.
    pub(super) slowdown: Cycles,
    untrimmed: bool,
    odd_revision: bool,
    /// The system and bus dividers in effect.
    dividers: (u32, u32),
    /// How many of the three unlocking writes have been made, and the permissions gained by them.
    unlock_step: u32,
    permissions: u32,
    factory_keys: Vec<u32>,
    pads_released: bool,
}

impl Clocks {
    pub(super) fn new(setup: &Setup) -> Self {
        Self::at_reset(setup.untrimmed, setup.odd_revision)
    }

    pub(super) fn reset(&mut self) {
        *self = Self::at_reset(self.untrimmed, self.odd_revision);
    }

    fn at_reset(untrimmed: bool, odd_revision: bool) -> Self {
        let (dividers, factory_keys) = ((4, 4), Vec::new());
        Self {
            slowdown: SLOW,
            untrimmed,
            odd_revision,
            dividers,
            unlock_step: 0,
            permissions: 0,
            factory_keys,
            pads_released: false,
        }
    }
}

impl Soc {
    /// Every peripheral's timing rests on a 75 MHz bus, so starting one without it is a fault.
    pub(super) fn require_clocks(&mut self, peripheral: &str) {
        let trim = if self.clocks.untrimmed {
            0
        } else {
            TRIM_FOR_150_MHZ
        };
        if self.clocks.slowdown != 1
            || self.clocks.dividers != (1, 2)
            || self.regs[OSCILLATOR_TRIM] != trim
        {
            self.fault(format!(
                "{peripheral} was started while the bus does not run at 75 MHz"
            ));
        }
        // The vendor sets them only after it has switched the clock.
        if self.regs[FLASH_CONTROL] & 0x0F < 7 {
            self.fault(format!(
                "{peripheral} was started without the seven wait states that 150 MHz needs"
            ));
        }
        if !self.clocks.pads_released {
            self.fault(format!(
                "{peripheral} was started while the pads are latched"
            ));
        }
    }

    pub(super) fn read_clocks(&mut self, address: u32) -> u32 {
        let value = self.regs[address];
        match address {
            OSCILLATORS => value & 0xFF | (value & 0x19) << 8,
            CLOCK_SWITCH => value & 3 | 0x100 << (value & 3),
            POWER => value ^ u32::from(self.clocks.odd_revision) << 2,
            0x0820_0000..0x0820_1000 => self.read_factory_data(address & 0xFF),
            _ => value,
        }
    }

    fn read_factory_data(&mut self, offset: u32) -> u32 {
        let is_revision = offset == 0xA4;
        let keyed = if is_revision {
            self.regs.bit(FLASH_CONTROL, 30)
        } else {
            self.clocks.factory_keys == FACTORY_KEYS
        };
        if self.regs[FLASH_RIGHTS] != FACTORY_OPEN || !keyed {
            self.fault("the factory data was read without opening it");
        }
        match offset {
            _ if is_revision && self.clocks.odd_revision => 0x55AA,
            _ if is_revision || self.clocks.untrimmed => 0xFFFF_FFFF,
            0xC8 => 0x9200_0000 | TRIM_FOR_150_MHZ,
            _ => 0x9200_0001,
        }
    }

    pub(super) fn write_clocks(&mut self, address: u32, old: u32) {
        let value = self.regs[address];
        match address {
            FLASH_RIGHTS if value >> 8 != FACTORY_OPEN >> 8 => {
                self.fault("the MCU's flash was opened for writing")
            }
            FLASH_KEY if value == 0 => self.clocks.factory_keys.clear(),
            FLASH_KEY => self.clocks.factory_keys.push(value),
            TRIM_LOCK => {
                let clocks = &mut self.clocks;
                if clocks.unlock_step == 3 {
                    clocks.permissions = value;
                }
                let key = value >> 30;
                clocks.unlock_step = if key == 1
                    || key == clocks.unlock_step + 1
                    || (key, clocks.unlock_step) == (3, 3)
                {
                    key
                } else {
                    0
                };
            }
            CORE_VOLTAGE | LOW_VOLTAGE | OSCILLATOR_TRIM => {
                let permission = [(CORE_VOLTAGE, 23), (LOW_VOLTAGE, 22), (OSCILLATOR_TRIM, 19)];
                if !permission.iter().any(|&(register, bit)| {
                    register == address && self.clocks.permissions >> bit & 1 != 0
                }) {
                    self.fault(format!("{address:#010X} was written while it is locked"));
                }
                if address == OSCILLATOR_TRIM && self.clocks.slowdown != SLOW {
                    self.fault("the fast oscillator was trimmed while the core runs from it");
                }
            }
            POWER => {
                if self.regs[FLASH_RIGHTS] != FACTORY_OPEN
                    || (self.clocks.odd_revision && value & 4 != 0)
                {
                    self.fault(
                        "the power register was written without its guard, or wrongly for this revision",
                    );
                }
                self.clocks.pads_released |= old >> 30 == 0b10 && value >> 30 == 0;
            }
            CLOCK_SWITCH | DIVIDER_UPDATE => self.change_speed(address),
            // A cache's invalidation is over at once.
            0x4005_1000 | 0x4005_5000 => self.regs[address] &= !(1 << 31),
            _ => {}
        }
    }

    fn change_speed(&mut self, address: u32) {
        let update = if address == DIVIDER_UPDATE {
            std::mem::take(&mut self.regs[address])
        } else {
            0
        };
        if update & 2 != 0 {
            self.clocks.dividers.0 = (self.regs[SYSTEM_DIVIDER] & 0xFF) + 1;
        }
        if update & 1 != 0 && self.regs.bit(DIVIDER_ENABLE, 0) {
            self.clocks.dividers.1 = (self.regs[BUS_DIVIDER] & 0x0F) + 1;
        }
        let fast = self.regs.has(CLOCK_SWITCH, 3, 1);
        if !self.regs.bit(OSCILLATORS, if fast { 3 } else { 0 }) {
            self.fault("the core was switched to an oscillator that is off");
        }
        if fast && !self.regs.has(CORE_VOLTAGE, 0x800F, 3) {
            self.fault("150 MHz needs 1.21 V");
        }
        self.clocks.slowdown = if fast {
            self.clocks.dividers.0.into()
        } else {
            SLOW
        };
    }
}
