//! The PC as a board: everything that the firmware drives is a model or a buffer.

use std::{collections::VecDeque, time::Duration};

use embedded_hal::{
    delay::DelayNs,
    spi::{ErrorKind, Operation, SpiDevice},
};
use lt768::bus::Spi;
use lt768_model::{Controller, NorFlash, Shared};
use uarttft_image::map::SAMPLE_RATE;
use uarttft_screen::{Board, Contact, Encoder, Variables};

pub(crate) const CRYSTAL_KHZ: u32 = 10_000;
/// How far ahead of time the speaker takes samples.
const SPEAKER_LEAD: Duration = Duration::from_millis(50);
/// Sound that nobody takes is dropped beyond this.
const KEPT_SAMPLES: usize = 10 * SAMPLE_RATE as usize;
const MAX_WAITING_TOUCHES: usize = 64;

/// What outlasts a power cycle.
#[derive(Clone)]
pub(crate) struct Parts {
    pub controller: Shared<Controller>,
    /// Beside a controller that has no flash port.
    pub own_flash: Option<Shared<NorFlash>>,
}

impl Parts {
    pub(crate) fn with_flash<T>(&self, act: impl FnOnce(&mut NorFlash) -> T) -> T {
        match &self.own_flash {
            Some(flash) => act(&mut flash.lock()),
            None => act(self
                .controller
                .lock()
                .flash_mut()
                .expect("the flash is behind the controller")),
        }
    }
}

pub(crate) struct Pc {
    pub parts: Parts,
    pub now: Duration,
    /// A time at which the clock read so many seconds.
    pub clock: (Duration, u32),
    pub output: Vec<u8>,
    pub baud_rate: u32,
    pub fastest_baud_rate: u32,
    pub audio: Vec<i16>,
    pub in_bootloader: bool,
    pub is_beeping: bool,
    /// The rotary encoder, with the steps that the firmware has yet to see.
    pub knob: Encoder,
    /// When the samples taken so far will have been played.
    speaker_busy_until: Duration,
    finger: Option<Contact>,
    /// Changes that the firmware has yet to see, one for each tick.
    touches: VecDeque<Option<Contact>>,
    pub variables: Box<Variables>,
}

impl Pc {
    pub(crate) fn new(parts: Parts, now: Duration, clock: (Duration, u32)) -> Self {
        Self {
            parts,
            now,
            clock,
            output: Vec::new(),
            baud_rate: 115_200,
            fastest_baud_rate: 0,
            audio: Vec::new(),
            in_bootloader: false,
            is_beeping: false,
            knob: Encoder::default(),
            speaker_busy_until: now,
            finger: None,
            touches: VecDeque::new(),
            variables: Box::default(),
        }
    }

    /// Every press and release is seen, however short. Of the moves between them only the last is.
    pub(crate) fn move_finger(&mut self, contact: Option<Contact>) {
        let down = |age| {
            self.touches
                .iter()
                .rev()
                .chain([&self.finger])
                .nth(age)
                .map(Option::is_some)
        };
        let (last, before_last) = (down(0), down(1));
        let replaces_move = contact.is_some() && last == Some(true) && before_last == Some(true);
        if replaces_move || self.touches.len() >= MAX_WAITING_TOUCHES {
            self.touches.pop_back();
        }
        if contact.is_some() || last == Some(true) {
            self.touches.push_back(contact);
        }
    }

    /// What the clock reads.
    pub(crate) fn seconds(&self) -> u32 {
        let (then, seconds) = self.clock;
        seconds.wrapping_add((self.now - then).as_secs() as u32)
    }

    pub(crate) fn touches_waiting(&self) -> usize {
        self.touches.len()
    }
}

/// The model is never slow, so the firmware's waits take no time.
impl DelayNs for Pc {
    fn delay_ns(&mut self, _: u32) {}
}

impl Board for Pc {
    type Bus = Spi<Shared<Controller>>;

    fn crystal_khz(&self) -> u32 {
        CRYSTAL_KHZ
    }

    fn reset_controller(&mut self, _: &mut Self::Bus) {
        self.parts.controller.lock().reset();
    }

    fn flash_transaction(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), ErrorKind> {
        let Ok(()) = self
            .parts
            .own_flash
            .as_mut()
            .ok_or(ErrorKind::Other)?
            .transaction(operations);
        Ok(())
    }

    fn send(&mut self, _: usize, bytes: &[u8]) {
        // When the power to the flash is cut, so is the MCU's.
        if self.parts.with_flash(|flash| flash.is_powered()) {
            self.output.extend_from_slice(bytes);
        }
    }

    fn fastest_baud_rate(&self) -> u32 {
        self.fastest_baud_rate
    }

    fn set_baud_rate(&mut self, rate: u32) {
        self.baud_rate = rate;
    }

    fn clock(&mut self) -> u32 {
        self.seconds()
    }

    fn set_clock(&mut self, seconds: u32) {
        self.clock = (self.now, seconds);
    }

    fn touch(&mut self) -> Option<Contact> {
        self.finger = self.touches.pop_front().unwrap_or(self.finger);
        self.finger
    }

    fn set_buzzer(&mut self, on: bool) {
        self.is_beeping = on;
    }

    fn encoder(&mut self) -> Option<Encoder> {
        let reading = self.knob;
        self.knob.steps = 0;
        Some(reading)
    }

    fn speaker_room(&mut self) -> usize {
        let room = (self.now + SPEAKER_LEAD).saturating_sub(self.speaker_busy_until.max(self.now));
        (room * SAMPLE_RATE).as_secs() as usize
    }

    fn play(&mut self, samples: &[i16]) {
        let length = Duration::from_secs(samples.len() as u64) / SAMPLE_RATE;
        self.speaker_busy_until = self.speaker_busy_until.max(self.now) + length;
        if self.audio.len() < KEPT_SAMPLES {
            self.audio.extend_from_slice(samples);
        }
    }

    fn enter_bootloader(&mut self) {
        self.in_bootloader = true;
    }

    fn variables(&mut self) -> impl Into<Option<&mut Variables>> {
        &mut *self.variables
    }
}
