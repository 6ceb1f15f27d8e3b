//! The system registers from 7000h.

use core::ops::Range;

use uarttft_protocol::{
    DateTime,
    variable::register::{self as reg, BASE},
};

use crate::{
    board::Board,
    device::{
        Device, FULL_VOLUME,
        panel::{BRIGHTEST, duty_of_register},
    },
    util::{calendar, fault::Result, geometry::Xy},
};

/// About the level that `BA` starts at.
const FIRST_BRIGHTNESS: u16 = 55;
const TICKS_A_SECOND: u32 = 100;

/// What a write to a register asks of the tenant. Each holds the value that was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Language(u16),
    VirtualKey(u16),
    Calibrate,
    Sound(u16),
    Page(u16),
}

/// The actions of one write. The page comes last, since opening it ends what the others start.
#[derive(Default)]
#[must_use]
pub(crate) struct Actions([Option<Action>; 5]);

impl Iterator for Actions {
    type Item = Action;

    fn next(&mut self) -> Option<Action> {
        self.0.iter_mut().find_map(Option::take)
    }
}

/// Clears the memory, and gives the registers their first values.
pub(crate) fn reset<B: Board>(device: &mut Device<B>) {
    let mut memory = device.memory();
    memory.clear();
    memory.set_register(reg::BACKLIGHT, FIRST_BRIGHTNESS);
    memory.set_register(reg::VOLUME, FULL_VOLUME.into());
    copy_clock(device);
}

pub(super) fn enter_bootloader_if_asked<B: Board>(
    device: &mut Device<B>,
    address: u16,
    words: &[[u8; 2]],
) {
    let index = (BASE + reg::BOOTLOADER).checked_sub(address);
    if index.and_then(|index| words.get(usize::from(index)))
        != Some(&reg::BOOTLOADER_KEY.to_be_bytes())
    {
        return;
    }
    // The bootloader leaves the panel as it finds it, and a frozen page would look like a working one.
    device.panel.dimmed = Some(0);
    _ = device.apply_backlight();
    device.board().enter_bootloader();
    device.panel.dimmed = None;
    _ = device.apply_backlight();
}

/// Acts on the registers whose addresses were `written`.
pub(super) fn act<B: Board>(device: &mut Device<B>, written: Range<u16>) -> Result<Actions> {
    let value = |device: &mut Device<B>, register| {
        written
            .contains(&(BASE + register))
            .then(|| device.memory().register(register))
    };
    let actions = Actions([
        value(device, reg::LANGUAGE).map(Action::Language),
        value(device, reg::VIRTUAL_KEY).map(Action::VirtualKey),
        (value(device, reg::CALIBRATE) == Some(reg::CALIBRATE_KEY)).then_some(Action::Calibrate),
        value(device, reg::SOUND).map(Action::Sound),
        value(device, reg::PAGE).map(Action::Page),
    ]);
    for reads_as_zero in [reg::BOOTLOADER, reg::CALIBRATE] {
        if value(device, reads_as_zero).is_some() {
            device.memory().set_register(reads_as_zero, 0);
        }
    }
    if let Some(volume) = value(device, reg::VOLUME) {
        device.player.volume = volume.min(FULL_VOLUME.into()) as u8;
    }
    if value(device, reg::CLOCK).is_some() {
        commit_clock(device);
    }
    if let Some(level) = value(device, reg::BACKLIGHT) {
        device
            .memory()
            .set_register(reg::BACKLIGHT, (level & 0xFF).min(BRIGHTEST));
        device.panel.duty = duty_of_register(level);
        // While it is off there is nothing to change, and the controller may not even have started.
        if device.panel.is_on {
            device.apply_backlight()?;
        }
    }
    Ok(actions)
}

/// Brings the clock's registers up to date.
pub(crate) fn copy_clock<B: Board>(device: &mut Device<B>) {
    let now = device.now();
    let mut memory = device.memory();
    for (register, value) in (reg::CLOCK..reg::WEEKDAY).zip(now.to_bytes()) {
        memory.set_register(register, value.into());
    }
    memory.set_register(reg::WEEKDAY, now.weekday().into());
}

/// Sets the board's clock from the registers, to the nearest moment that exists.
pub(crate) fn commit_clock<B: Board>(device: &mut Device<B>) {
    const LIMITS: [(u8, u8); 6] = [(0, 99), (1, 12), (1, 31), (0, 23), (0, 59), (0, 59)];
    let (memory, mut fields) = (device.memory(), [0; 6]);
    for ((field, (least, most)), register) in fields.iter_mut().zip(LIMITS).zip(reg::CLOCK..) {
        *field = (memory.register(register) as u8).max(least).min(most);
    }
    let mut moment = DateTime::from_bytes(fields);
    while moment.day > 28 && !moment.is_valid() {
        moment.day -= 1;
    }
    device.board().set_clock(calendar::seconds(moment));
}

/// Dims the backlight while nobody touches the screen, as registers 700Eh to 7010h say.
pub(crate) struct Dimmer {
    untouched_ticks: u32,
    /// The finger that ended the dimming is still down.
    is_waking: bool,
}

impl Dimmer {
    pub(crate) const fn new() -> Self {
        Self {
            untouched_ticks: 0,
            is_waking: false,
        }
    }

    /// Returns the finger that a tenant is to see. The touch that ends the dimming does nothing else, since
    /// the user could not see what was under it.
    pub(crate) fn tick<B: Board>(
        &mut self,
        device: &mut Device<B>,
        finger: Option<Xy>,
    ) -> Result<Option<Xy>> {
        self.is_waking = finger.is_some() && (self.is_waking || device.panel.dimmed.is_some());
        let memory = device.memory();
        let is_counting = memory.register(reg::DIMMING) != 0 && finger.is_none();
        self.untouched_ticks = if is_counting {
            self.untouched_ticks.saturating_add(1)
        } else {
            0
        };
        let is_due =
            self.untouched_ticks > u32::from(memory.register(reg::DIM_AFTER)) * TICKS_A_SECOND;
        let dimmed = is_due.then(|| duty_of_register(memory.register(reg::DIMMED_LEVEL)));
        if core::mem::replace(&mut device.panel.dimmed, dimmed) != dimmed {
            device.apply_backlight()?;
        }
        Ok(finger.filter(|_| !self.is_waking))
    }
}
