//! What a widget borrows in order to act: the variables, the line to the host, and a list of requests.

use uarttft_image::second::{NONE, Pairs, Span};
use uarttft_protocol::variable::{
    code,
    register::{self, BASE},
};

use super::{
    integer::Integer,
    paint::{self, Artwork, Ground, Origin, Painter, Turn},
    records::Control,
};
use crate::{
    board::{Board, Memory},
    device::{Device, Sound, SoundFormat},
    util::fault::{Result, unless_refused},
    variables::{self, Action},
};

const CLOCK: u16 = BASE + register::CLOCK;
/// From a widget, this register commits the fields of the clock that were written before it.
const COMMIT_CLOCK: u16 = BASE + register::WEEKDAY;

/// What writes and widgets have asked for, which the engine does once they have returned.
pub(super) struct Requests {
    /// Open this page, even if it is the current one.
    pub page: Option<u16>,
    /// Open the page or pop-up on show again, which closes its keypad.
    pub reopen: bool,
    /// Draw the page again, without starting it over.
    pub redraw: bool,
    /// Open the pop-up or the keypad of this widget.
    pub overlay: Option<Control>,
    pub language: Option<u16>,
    /// The code of a hidden widget to fire. It waits until a page has one.
    pub virtual_key: Option<u16>,
}

impl Requests {
    const NONE: Self = Self {
        page: None,
        reopen: false,
        redraw: false,
        overlay: None,
        language: None,
        virtual_key: None,
    };
}

/// The part of the engine that it lends to widgets.
pub(super) struct Common {
    pub artwork: Artwork,
    pub requests: Requests,
    /// The page or pop-up on show, and where it is.
    pub page: u16,
    pub origin: Origin,
    /// Each press sounds the buzzer.
    pub beeps: bool,
}

impl Common {
    pub(super) const fn new() -> Self {
        Self {
            artwork: Artwork::new(),
            requests: Requests::NONE,
            page: 0,
            origin: Origin::SCREEN,
            beeps: false,
        }
    }

    /// Drops all that came from the last image.
    pub(super) fn forget(&mut self) {
        self.artwork.forget();
        (self.artwork.language, self.artwork.turn) = (0, Turn::None);
        self.requests = Requests::NONE;
    }

    pub(super) fn context<'a, B: Board>(&'a mut self, device: &'a mut Device<B>) -> Context<'a, B> {
        Context {
            device,
            artwork: &mut self.artwork,
            requests: &mut self.requests,
            page: self.page,
            origin: self.origin,
            beeps: self.beeps,
        }
    }
}

/// The device, and the fields of [`Common`].
pub(super) struct Context<'a, B: Board> {
    pub device: &'a mut Device<B>,
    pub artwork: &'a mut Artwork,
    pub requests: &'a mut Requests,
    page: u16,
    pub origin: Origin,
    beeps: bool,
}

impl<B: Board> Context<'_, B> {
    pub(super) fn painter(&mut self) -> Painter<'_, B> {
        Painter {
            canvas: &mut self.device.canvas,
            artwork: self.artwork,
            origin: self.origin,
            ground: Ground::Background,
        }
    }

    pub(super) fn memory(&mut self) -> Memory<'_> {
        self.device.memory()
    }

    /// Acknowledges a press, if the image asks for that.
    pub(super) fn beep(&mut self) {
        if self.beeps {
            self.device.beep();
        }
    }

    pub(super) fn word(&mut self, var: u16) -> u16 {
        self.memory().word(var)
    }

    /// Writes variables, with the effects that registers have.
    pub(super) fn store(&mut self, var: u16, words: &[[u8; 2]]) -> Result {
        match (var, words) {
            // Unlike a host, widgets set the clock a field at a time.
            (CLOCK..COMMIT_CLOCK, &[word]) => self.memory().set(var, u16::from_be_bytes(word)),
            (COMMIT_CLOCK, &[word]) => self.commit_clock(u16::from_be_bytes(word)),
            _ => {
                for action in variables::store(self.device, var, words)? {
                    self.act(action)?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn store_word(&mut self, var: u16, value: u16) -> Result {
        self.store(var, &[value.to_be_bytes()])
    }

    pub(super) fn store_integer(&mut self, var: u16, kind: Integer, value: i64) -> Result {
        let words = kind.encode(&self.memory(), var, value);
        self.store(var, &words)
    }

    pub(super) fn apply(&mut self, pairs: &Pairs) -> Result {
        pairs
            .used()
            .try_for_each(|pair| self.store_word(pair.var, pair.value))
    }

    /// Asks for a page, if the image has it.
    pub(super) fn open(&mut self, page: u16) {
        if self.artwork.has_page(page) {
            self.requests.page = Some(page);
        }
    }

    /// Does what a write to a register leaves to the page engine.
    pub(super) fn act(&mut self, action: Action) -> Result {
        match action {
            Action::Page(page) if page == self.page => {}
            Action::Page(page) => self.open(page),
            Action::Language(language) => self.requests.language = Some(language),
            Action::VirtualKey(code) => self.requests.virtual_key = (code != 0).then_some(code),
            Action::Sound(sound) => unless_refused(self.play(sound))?,
            Action::Calibrate => self.device.start_calibration(false)?,
        }
        Ok(())
    }

    /// Takes what register 700A does: 0 stops the sound, and the top bit repeats it.
    pub(super) fn play(&mut self, sound: u16) -> Result {
        self.memory().set_register(register::SOUND, 0);
        let Some(index) = (sound & !register::SOUND_LOOP).checked_sub(1) else {
            self.device.stop_sound();
            return Ok(());
        };
        let sounds = self.artwork.directory.sounds;
        match paint::entry(self.device.hardware(), sounds, index.into())? {
            Some(Span { address, size }) => self.device.play(Sound {
                address,
                length: size,
                format: SoundFormat::Unsigned22k,
                repeat: sound & register::SOUND_LOOP != 0,
            }),
            None => Ok(()),
        }
    }

    /// Sets the fields that `choice` names, counted from the year. The others keep running.
    fn commit_clock(&mut self, choice: u16) {
        let fields = match choice {
            0 => 0..6,
            1 => 0..3,
            2 => 0..2,
            3 => 1..3,
            4 => 3..6,
            5 => 3..5,
            6 => 4..6,
            _ => return,
        };
        for (field, running) in (0..).zip(self.device.now().to_bytes()) {
            if !fields.contains(&field) {
                self.memory().set(CLOCK + field, running.into());
            }
        }
        variables::commit_clock(self.device);
    }

    pub(super) fn report(&mut self, var: u16, bytes: &[u8]) {
        self.device
            .send_variable_frame(&[&[code::REPORT], &var.to_be_bytes(), bytes]);
    }

    pub(super) fn report_key(&mut self, key: u16) {
        self.report(NONE, &key.to_be_bytes());
    }

    /// Reports what a variable of this kind holds now.
    pub(super) fn report_variable(&mut self, var: u16, kind: Integer) {
        let memory = self.memory();
        let words = kind.encode(&memory, var, kind.read(&memory, var));
        self.report(var, words.as_flattened());
    }

    /// Reports all eight, as they are stored, used or not.
    pub(super) fn report_pairs(&mut self, pairs: &Pairs) {
        let words = pairs
            .0
            .map(|pair| [pair.var.to_be_bytes(), pair.value.to_be_bytes()]);
        self.device
            .send_variable_frame(&[&[code::REPORT], words.as_flattened().as_flattened()]);
    }
}
