//! The firmware as a board's main loop sees it.

use lt768::Lt768;

use crate::{Board, Inbox, firmware::Firmware, hardware::Hardware, port::Port, startup::Condition};

const TICK_MS: u32 = 10;
/// Between attempts to start a controller that does not answer.
const RETRY_MS: u32 = 1000;

/// A serial screen with `PORTS` ports, of which port 0 is the UART.
///
/// Times are milliseconds from any origin, and may wrap.
pub struct Screen<B: Board, const PORTS: usize = 1> {
    firmware: Firmware<B>,
    ports: [Port; PORTS],
    last_tick: Option<u32>,
}

impl<B: Board, const PORTS: usize> Screen<B, PORTS> {
    /// Touches nothing yet, so it can initialise a `static`. Call [`start`](Self::start) next.
    pub const fn new(board: B, controller: Lt768<B::Bus>) -> Self {
        let firmware = Firmware::new(Hardware::new(board, controller));
        Self {
            firmware,
            ports: [const { Port::new() }; PORTS],
            last_tick: None,
        }
    }

    /// Starts the controller, runs the power-on macro and sends the power-on frame.
    ///
    /// The UART should be running at 115200 baud, at which a controller that does not start is reported.
    pub fn start(&mut self) {
        #[cfg(feature = "variables")]
        self.firmware
            .pages
            .note_host(crate::variables::Host::Unknown);
        self.firmware.restart();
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
    pub fn poll(&mut self, now: u32) -> u32 {
        let firmware = &mut self.firmware;
        let mut wait = u32::MAX;
        for (index, port) in self.ports.iter_mut().enumerate() {
            wait = wait.min(port.poll(firmware, index, now));
        }

        let condition = firmware.startup.condition();
        let period = if condition == Condition::Dead {
            RETRY_MS
        } else {
            TICK_MS
        };
        let last_tick = self.last_tick.get_or_insert(now);
        let elapsed = now.wrapping_sub(*last_tick);
        if elapsed >= period {
            // Ticks that a long drawing has cost are not made up for.
            *last_tick = now.wrapping_sub(elapsed % period);
            match condition {
                Condition::Dead => _ = firmware.try_start(),
                Condition::Empty => {}
                Condition::Running => {
                    let result = firmware.tick();
                    firmware.recover_from(result);
                }
            }
        }
        wait.min(period - elapsed % period)
    }

    /// The board.
    pub fn board(&self) -> &B {
        &self.firmware.canvas.hardware.board
    }

    /// The board.
    pub fn board_mut(&mut self) -> &mut B {
        self.firmware.board()
    }
}

#[cfg(feature = "variables")]
impl<B: Board, const PORTS: usize> Screen<B, PORTS> {
    /// Makes the UART a Modbus RTU server with this address, whatever the image says. `None` leaves it to the
    /// image. Call it before [`start`](Self::start), or the power-on frame goes out on the Modbus line.
    pub fn set_modbus_unit(&mut self, unit: Option<u8>) {
        self.firmware.pages.forced_unit = unit;
    }

    /// The bytes of a write to the I2C target: a variable's address, then words, if any.
    pub fn i2c_write(&mut self, bytes: &[u8]) {
        let result = self.firmware.i2c_write(bytes);
        self.firmware.recover_from(result);
    }

    /// The next bytes of a read from the I2C target, which starts at the address last written.
    pub fn i2c_read(&mut self, bytes: &mut [u8]) {
        self.firmware.i2c_read(bytes);
    }
}
