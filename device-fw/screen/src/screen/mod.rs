//! The firmware as a board's main loop sees it.

mod firmware;
mod frames;
mod loading;
mod replies;
mod report;
mod requests;
mod startup;
mod tenants;

use firmware::{Condition, Firmware};
use lt768::Lt768;
use tenants::Generation;

use crate::{
    board::Board,
    features,
    line::{Host, Inbox, Port},
    pages::Engine,
    storage::Hardware,
};

const TICK_MS: u32 = 10;
/// Between attempts to start a controller that does not answer.
const RETRY_MS: u32 = 1000;
/// Hosts send in bursts, so preloading waits until the line has been quiet this long.
const QUIET_MS: u32 = 50;

/// A serial screen with `PORTS` ports, of which port 0 is the UART.
///
/// Times are milliseconds from any origin, and may wrap.
pub struct Screen<B: Board, const PORTS: usize = 1> {
    firmware: Firmware<B>,
    ports: [Port; PORTS],
    last_tick: Option<u32>,
    /// When the host or the user was last active.
    last_busy: u32,
}

impl<B: Board, const PORTS: usize> Screen<B, PORTS> {
    /// Touches nothing yet, so it can initialise a `static`. Call [`start`](Self::start) next.
    pub const fn new(board: B, controller: Lt768<B::Bus>) -> Self {
        let firmware = Firmware::new(Hardware::new(board, controller));
        Self {
            firmware,
            ports: [const { Port::new() }; PORTS],
            last_tick: None,
            last_busy: 0,
        }
    }

    /// Starts the controller, runs the power-on macro and sends the power-on frame.
    ///
    /// The UART should be running at 115200 baud, at which a controller that does not start is reported.
    pub fn start(&mut self) {
        self.firmware.device.outbox.host = Host::Unknown;
        startup::restart(&mut self.firmware);
        self.last_tick = None;
    }

    /// Acts on bytes from a port, and sends the replies before it returns. Other ports than the first
    /// `PORTS` are ignored.
    pub fn receive(&mut self, port: usize, bytes: &[u8]) {
        if let Some(own) = self.ports.get_mut(port) {
            own.receive(&mut self.firmware, port, bytes);
        }
    }

    /// [Receives](Self::receive) a few bytes from `inbox`, and says whether there were any. Call
    /// [`poll`](Self::poll) in between, so that a busy line does not stop the animations.
    pub fn drain(&mut self, port: usize, inbox: &Inbox) -> bool {
        let mut bytes = heapless::Vec::<u8, 32>::new();
        while !bytes.is_full()
            && let Some((byte, after_gap)) = inbox.pop()
        {
            if after_gap {
                self.receive(port, &bytes);
                bytes.clear();
                self.ports.get_mut(port).map(Port::note_gap);
            }
            _ = bytes.push(byte);
        }
        self.receive(port, &bytes);
        !bytes.is_empty()
    }

    /// Does what is due at `now`: touch, animations, sound and time-outs. Returns the milliseconds until it
    /// is next needed, and is also needed after bytes were received.
    ///
    /// While nothing else happens, each call spends about a millisecond on loading pictures that may soon be
    /// shown. It returns 0 while there are more.
    pub fn poll(&mut self, now: u32) -> u32 {
        let mut wait = u32::MAX;
        let mut is_busy = self.last_tick.is_none() || self.firmware.device.touch.is_down();
        for (index, port) in self.ports.iter_mut().enumerate() {
            is_busy |= port.has_heard();
            wait = wait.min(port.poll(&mut self.firmware, index, now));
        }
        if is_busy {
            self.last_busy = now;
        }

        let firmware = &mut self.firmware;
        if features::ROOMY {
            firmware.raised_baud.poll(&mut firmware.device, now);
        }
        let is_dead = firmware.condition == Condition::Dead;
        let period = if is_dead { RETRY_MS } else { TICK_MS };
        let last_tick = self.last_tick.get_or_insert(now);
        let elapsed = now.wrapping_sub(*last_tick);
        let is_due = elapsed >= period;
        if is_due {
            // Ticks that a long drawing has cost are not made up for.
            *last_tick = now.wrapping_sub(elapsed % period);
        }
        let mut result = Ok(());
        if is_due && is_dead {
            startup::try_start(firmware);
        } else if is_due {
            result = firmware.tick(now);
        }
        if features::ROOMY && result.is_ok() && now.wrapping_sub(self.last_busy) >= QUIET_MS {
            result = firmware.preload().map(|has_more| {
                if has_more {
                    wait = 0
                }
            });
        }
        startup::recover_from(firmware, result);
        wait.min(period - elapsed % period)
    }

    /// Writes what start-up found, as lines of `key=value`.
    pub fn describe(&mut self, report: &mut dyn core::fmt::Write) -> core::fmt::Result {
        report::write(&mut self.firmware, report)
    }

    /// Writes variables as a host would, and draws them, but sends no reply. `bytes` are words, high byte first.
    pub fn write_variables(&mut self, address: u16, bytes: &[u8]) {
        let (has_engine, firmware) = (self.engine().is_some(), &mut self.firmware);
        let mut result = firmware.store(address, bytes.as_chunks().0);
        if let Some(engine) = firmware.tenants.pages.first_mut().filter(|_| has_engine) {
            result = result.and_then(|()| engine.draw_changes(&mut firmware.device, false));
        }
        startup::recover_from(firmware, result);
    }

    /// The page beneath any pop-up or keypad, while a second-generation image runs.
    pub fn page(&self) -> Option<u16> {
        self.engine().map(Engine::page)
    }

    /// The quarter turns clockwise from what the user sees to the panel. Only a second-generation image
    /// can have any.
    pub fn rotation(&self) -> u8 {
        self.engine().map_or(0, Engine::rotation)
    }

    fn engine(&self) -> Option<&Engine> {
        let runs = self.firmware.condition == Condition::Running(Generation::Second);
        self.firmware.tenants.pages.first().filter(|_| runs)
    }

    /// The board.
    pub fn board(&self) -> &B {
        &self.firmware.device.canvas.hardware.board
    }

    /// The board.
    pub fn board_mut(&mut self) -> &mut B {
        self.firmware.device.board()
    }

    /// Makes the UART a Modbus RTU server with this address, whatever the image says. `None` leaves it to the
    /// image. Call it before [`start`](Self::start), or the power-on frame goes out on the Modbus line.
    ///
    /// Without the feature `variables` it has no effect.
    pub fn set_modbus_unit(&mut self, unit: Option<u8>) {
        self.firmware.device.outbox.forced_unit = unit;
    }

    /// The bytes of a write to the I2C target: a variable's address, then words, if any.
    pub fn i2c_write(&mut self, bytes: &[u8]) {
        let firmware = &mut self.firmware;
        if let Some((address, words)) = firmware.i2c.write(&mut firmware.device, bytes) {
            let result = firmware.store(address, words);
            startup::recover_from(firmware, result);
        }
    }

    /// The next bytes of a read from the I2C target, which starts at the address last written.
    pub fn i2c_read(&mut self, bytes: &mut [u8]) {
        self.firmware.i2c.read(&mut self.firmware.device, bytes);
    }
}
