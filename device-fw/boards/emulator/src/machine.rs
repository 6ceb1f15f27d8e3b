//! The firmware on the model, on virtual time.

use std::{sync::MutexGuard, time::Duration};

use lt768::{Chip, Lt768, bus::Spi};
use lt768_model::{Controller, NorFlash, Part, Picture, Shared};
use uarttft_image::extension::{self, Header};
use uarttft_protocol::variable::register::{BASE, PAGE};
use uarttft_screen::{Board, Contact, Inbox, Screen};

use crate::{
    board::{CRYSTAL_KHZ, Parts, Pc},
    vendor::{Bootloader, BootloaderSetup, Outcome, Stock},
};

/// How a [`Machine`] is built.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Setup {
    /// The controller. By default it is the one that the image names, or else the LT7689's.
    pub chip: Option<Chip>,
    /// Makes the line a Modbus RTU line with this unit on it, whatever the image says.
    pub modbus_unit: Option<u8>,
    /// What the clock reads at first, in seconds since the start of 2000.
    pub clock: u32,
    /// The rate up to which a transfer may raise the line. With 0, the default, it stays as it is.
    pub fastest_baud: u32,
    /// Makes it look like a stock second-generation screen to a host: it ignores the command
    /// protocol, has only the vendor's flash commands, and starts a new image only after a
    /// [`power_cycle`](Machine::power_cycle). The pages are still drawn by our firmware.
    pub stock: bool,
    /// The bootloader of that stock screen. Firmware that is installed with it is kept, but not run.
    pub bootloader: BootloaderSetup,
}

/// A whole screen: the real firmware, which reaches the model of the controller only through bus bytes.
///
/// It has no thread and no clock. Drawing takes no time, and time passes only in [`advance`](Self::advance).
///
/// ```
/// let mut machine = uarttft_emulator::Machine::new(&[]);
/// machine.take_output();
/// machine.feed(b"\xAA\xBE\x46\x15\xE4\x1B\x11\xEE");
/// assert_eq!(machine.take_output(), b"\xAA\xBE\x00\x5A\x1E\x41\xE4\x1B\x11\xEE");
/// ```
pub struct Machine {
    screen: Box<Screen<Pc>>,
    inbox: Box<Inbox>,
    chip: Chip,
    modbus_unit: Option<u8>,
    deadline: Duration,
    stock: Option<Box<Stock>>,
}

fn chip_named_in(flash: &NorFlash) -> Chip {
    let mut start = [0; 0x600];
    flash.peek(0, &mut start);
    match Header::find(&mut start.as_slice())
        .ok()
        .flatten()
        .map(|header| header.chip)
    {
        Some(extension::Chip::Lt7688) => Chip::Lt7688,
        Some(extension::Chip::Lt7680A) => Chip::Lt7680A,
        Some(extension::Chip::Lt7680B) => Chip::Lt7680B,
        Some(extension::Chip::Lt7381) => Chip::Lt7381,
        Some(extension::Chip::Lt7580) => Chip::Lt7580,
        Some(extension::Chip::Lt7583) => Chip::Lt7583,
        Some(extension::Chip::Lt7586) => Chip::Lt7586,
        _ => Chip::Lt7689,
    }
}

fn boot(board: Pc, chip: Chip, modbus_unit: Option<u8>) -> Box<Screen<Pc>> {
    let controller = Lt768::new(Spi::new(board.parts.controller.clone()), chip);
    let mut screen = Box::new(Screen::new(board, controller));
    screen.set_modbus_unit(modbus_unit);
    screen.start();
    screen
}

impl Machine {
    /// Powers a screen on whose flash starts with `image`.
    pub fn new(image: &[u8]) -> Self {
        Self::with_setup(NorFlash::with_image(image), Setup::default())
    }

    /// Powers a screen on.
    pub fn with_setup(flash: NorFlash, setup: Setup) -> Self {
        let chip = setup.chip.unwrap_or_else(|| chip_named_in(&flash));
        let part =
            Part::from_name(chip.name()).expect("the model knows every chip that the driver does");
        let controller = Controller::new(part).with_crystal(CRYSTAL_KHZ);
        let parts = if chip.has_flash_port() {
            Parts {
                controller: Shared::new(controller.with_flash(flash)),
                own_flash: None,
            }
        } else {
            Parts {
                controller: Shared::new(controller),
                own_flash: Some(Shared::new(flash)),
            }
        };
        let Setup {
            modbus_unit, clock, ..
        } = setup;
        let screen = boot(
            Pc::new(parts, Duration::ZERO, (Duration::ZERO, clock)),
            chip,
            modbus_unit,
        );
        let mut machine = Self {
            screen,
            inbox: Box::default(),
            chip,
            modbus_unit,
            deadline: Duration::ZERO,
            stock: setup.stock.then(|| Box::new(Stock::new(setup.bootloader))),
        };
        machine.screen.board_mut().fastest_baud_rate = setup.fastest_baud;
        machine.start_stock(0);
        machine.poll();
        machine
    }

    /// Switches the power off and on. The flash, the clock and output that was not taken stay.
    pub fn power_cycle(&mut self) {
        let old = self.screen.board_mut();
        old.parts.with_flash(NorFlash::power_on);
        let mut board = Pc::new(old.parts.clone(), old.now, old.clock);
        board.output = std::mem::take(&mut old.output);
        board.fastest_baud_rate = old.fastest_baud_rate;
        let earlier_output = board.output.len();
        (self.screen, self.inbox) = (boot(board, self.chip, self.modbus_unit), Box::default());
        self.start_stock(earlier_output);
        self.poll();
    }

    /// A stock screen is silent at power-on, whatever its flash holds.
    fn start_stock(&mut self, earlier_output: usize) {
        if let Some(stock) = &mut self.stock {
            let board = self.screen.board_mut();
            board.parts.with_flash(|flash| stock.power_on(flash));
            board.output.truncate(earlier_output);
        }
    }

    /// Lets the stock receiver take a frame, and says whether there was one.
    fn step_stock(&mut self) -> bool {
        let (board, stock) = (self.screen.board_mut(), self.stock.as_mut());
        match stock.and_then(|stock| board.parts.with_flash(|flash| stock.step(flash))) {
            Some(Outcome::Reply(bytes)) => board.output.extend(bytes),
            Some(Outcome::Forward(frame)) => frame.iter().for_each(|&byte| self.inbox.push(byte)),
            Some(Outcome::Restart) => self.power_cycle(),
            None => return false,
        }
        true
    }

    /// The bootloader of a [stock](Setup::stock) screen, with the firmware that it has been given.
    pub fn bootloader(&self) -> Option<&Bootloader> {
        self.stock.as_deref().map(Stock::bootloader)
    }

    fn running_bootloader(&self) -> Option<&Bootloader> {
        let stock = self.stock.as_deref().filter(|it| it.is_in_bootloader());
        stock.map(Stock::bootloader)
    }

    /// Queues bytes as the UART's interrupt would. Those that find no [`room`](Self::room) are lost.
    pub fn receive(&mut self, bytes: &[u8]) {
        match &mut self.stock {
            Some(stock) => stock.receive(bytes, self.screen.board().now),
            None => bytes.iter().for_each(|&byte| self.inbox.push(byte)),
        }
    }

    /// Bytes that the queue can take now.
    pub fn room(&self) -> usize {
        self.inbox.room()
    }

    /// Frames that were lost for lack of room since power-on.
    pub fn dropped(&self) -> u32 {
        self.inbox.dropped()
    }

    /// Lets the firmware take a few of the queued bytes, and says whether there were any.
    pub fn step(&mut self) -> bool {
        let busy = self.screen.drain(0, &self.inbox) || self.step_stock();
        self.poll();
        busy
    }

    /// Lets the firmware take all of them.
    pub fn run(&mut self) {
        while self.step() {}
    }

    /// Hands bytes over no faster than the firmware takes them, and runs them.
    pub fn feed(&mut self, mut bytes: &[u8]) {
        self.run();
        while !bytes.is_empty() {
            let (piece, rest) = bytes.split_at(self.room().min(bytes.len()));
            self.receive(piece);
            self.run();
            bytes = rest;
        }
    }

    /// Takes what the screen has sent.
    pub fn take_output(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.screen.board_mut().output)
    }

    /// The speed that the firmware has set.
    pub fn baud_rate(&self) -> u32 {
        let own = self.screen.board().baud_rate;
        self.running_bootloader().map_or(own, Bootloader::baud_rate)
    }

    fn poll(&mut self) {
        let now = self.now().as_millis() as u64;
        let wait = match self.running_bootloader() {
            Some(_) => 1000,
            None => self.screen.poll(now as u32).max(1),
        };
        self.deadline = Duration::from_millis(now + u64::from(wait));
    }

    /// The time since the machine was made.
    pub fn now(&self) -> Duration {
        self.screen.board().now
    }

    /// When the firmware next has something to do, on the scale of [`now`](Self::now).
    pub fn next_deadline(&self) -> Duration {
        self.deadline
    }

    /// Lets time pass. Queued bytes stay queued.
    pub fn advance(&mut self, time: Duration) {
        let end = self.now() + time;
        while self.deadline <= end {
            self.screen.board_mut().now = self.deadline;
            self.poll();
        }
        self.screen.board_mut().now = end;
    }

    /// Puts the finger down, or moves it. The firmware sees one change on each tick of 10 ms, and misses no
    /// press or release.
    pub fn touch(&mut self, x: u16, y: u16) {
        self.screen
            .board_mut()
            .move_finger(Some(Contact::Pixels { x, y }));
    }

    /// Lifts the finger.
    pub fn release(&mut self) {
        self.screen.board_mut().move_finger(None);
    }

    /// Changes of the finger that the firmware has yet to see.
    pub fn touches_waiting(&self) -> usize {
        self.screen.board().touches_waiting()
    }

    /// Turns the rotary encoder. Clockwise is positive.
    pub fn turn_knob(&mut self, steps: i16) {
        let knob = &mut self.screen.board_mut().knob;
        knob.steps = knob.steps.saturating_add(steps);
    }

    /// Holds the rotary encoder down, or lets it go.
    pub fn press_knob(&mut self, pressed: bool) {
        self.screen.board_mut().knob.pressed = pressed;
    }

    /// Reads variables or registers, high byte first, without the firmware noticing.
    pub fn read_variables(&self, address: u16, words: u16) -> Vec<u8> {
        let board = self.screen.board();
        let peek = |offset| {
            board
                .variables
                .peek(address.saturating_add(offset), board.seconds())
        };
        (0..words).map(peek).flat_map(u16::to_be_bytes).collect()
    }

    /// Writes variables or registers as a host would, but without a frame. They are drawn when it returns.
    pub fn write_variables(&mut self, address: u16, bytes: &[u8]) {
        self.screen.write_variables(address, bytes);
    }

    /// The page on show, beneath any pop-up or keypad.
    pub fn page(&self) -> u16 {
        let in_register = || self.screen.board().variables.peek(BASE + PAGE, 0);
        self.screen.page().unwrap_or_else(in_register)
    }

    /// The quarter turns clockwise from what the user sees to the panel, which [`picture`](Self::picture)
    /// and [`touch`](Self::touch) use.
    pub fn rotation(&self) -> u8 {
        self.screen.rotation()
    }

    /// Whether the buzzer sounds.
    pub fn is_beeping(&self) -> bool {
        self.screen.board().is_beeping
    }

    /// Takes the sound played so far: mono, 11025 samples a second.
    pub fn take_audio(&mut self) -> Vec<i16> {
        std::mem::take(&mut self.screen.board_mut().audio)
    }

    /// Sets the clock, in seconds since the start of 2000.
    pub fn set_clock(&mut self, seconds: u32) {
        self.screen.board_mut().set_clock(seconds);
    }

    /// Whether the host has asked for the bootloader since power-on. Only a [stock](Setup::stock)
    /// screen has one. Otherwise the firmware goes on.
    pub fn bootloader_requested(&self) -> bool {
        self.screen.board().in_bootloader || self.running_bootloader().is_some()
    }

    /// A write to the firmware's I2C target.
    pub fn i2c_write(&mut self, bytes: &[u8]) {
        self.screen.i2c_write(bytes);
    }

    /// A read from the firmware's I2C target.
    pub fn i2c_read(&mut self, bytes: &mut [u8]) {
        self.screen.i2c_read(bytes);
    }

    /// The controller.
    pub fn chip(&self) -> Chip {
        self.chip
    }

    /// The model of the controller. Drop the guard before the firmware runs again.
    pub fn controller(&self) -> MutexGuard<'_, Controller> {
        self.screen.board().parts.controller.lock()
    }

    /// Acts on the model of the flash, wherever it is wired.
    pub fn with_flash<T>(&self, act: impl FnOnce(&mut NorFlash) -> T) -> T {
        self.screen.board().parts.with_flash(act)
    }

    /// What the panel shows.
    pub fn picture(&self) -> Picture {
        self.controller().picture()
    }

    /// Bytes so far on every SPI bus that the firmware drives.
    pub fn bus_bytes(&self) -> u64 {
        let own = self
            .screen
            .board()
            .parts
            .own_flash
            .as_ref()
            .map_or(0, |flash| flash.lock().bus_bytes());
        own + self.controller().bus_bytes()
    }

    /// How often the firmware did what a datasheet forbids, and descriptions of the first times.
    pub fn faults(&self) -> (u64, Vec<String>) {
        let own = self
            .screen
            .board()
            .parts
            .own_flash
            .as_ref()
            .map(|flash| flash.lock().faults().clone());
        let all = [Some(self.controller().faults().clone()), own];
        let each = || all.iter().flatten();
        (
            each().map(|faults| faults.count()).sum(),
            each()
                .flat_map(|faults| faults.messages().to_vec())
                .collect(),
        )
    }
}
