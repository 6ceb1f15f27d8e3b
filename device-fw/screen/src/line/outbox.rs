//! How the line is spoken, and sending frames on it.

use heapless::Vec;
use uarttft_image::Parity;
use uarttft_protocol::{Sink, checksum, command, variable::Framing};

use super::rtu;
use crate::{board::Board, features};

/// The port that can be a Modbus line.
pub(crate) const UART: usize = 0;
pub(crate) const DEFAULT_BAUD_RATE: u32 = 115_200;
/// Two seconds.
const LOADER_TICKS: u16 = 200;

/// What an image says about the line, besides its speed.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub framing: Framing,
    pub parity: Parity,
    /// The address of the Modbus server, or 0 for none.
    pub modbus_unit: u8,
    /// The line is a Modbus line only while the last frame came from a Modbus client.
    pub is_modbus_optional: bool,
}

impl Link {
    pub(crate) const DEFAULT: Self = Self {
        framing: Framing::DEFAULT,
        parity: Parity::None,
        modbus_unit: 0,
        is_modbus_optional: false,
    };
}

/// Who spoke last.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Host {
    Unknown,
    /// A host of one of the vendor's two protocols.
    Framed,
    Modbus,
}

/// Knows where frames go and how they are framed. It borrows the board to send them.
pub(crate) struct Outbox {
    /// The port that spoke last, which gets replies and events.
    pub port: usize,
    pub host: Host,
    pub baud_rate: u32,
    pub link: Link,
    /// The board's choice of a Modbus address, which overrides the image's.
    pub forced_unit: Option<u8>,
    /// While these last, the line has the default framing, whatever the image says.
    loader_ticks: u16,
    pub(super) echo: rtu::Echo,
}

impl Outbox {
    pub(crate) const fn new() -> Self {
        Self {
            port: UART,
            host: Host::Unknown,
            baud_rate: DEFAULT_BAUD_RATE,
            link: Link::DEFAULT,
            forced_unit: None,
            loader_ticks: 0,
            echo: rtu::Echo::new(),
        }
    }

    /// Forgets what the image said.
    pub(crate) fn reset(&mut self) {
        (self.link, self.loader_ticks) = (Link::DEFAULT, 0);
    }

    pub(crate) fn tick(&mut self) {
        self.loader_ticks = self.loader_ticks.saturating_sub(1);
    }

    pub(crate) fn framing(&self) -> Framing {
        if self.loader_ticks == 0 {
            self.link.framing
        } else {
            Framing::DEFAULT
        }
    }

    /// A flash command came in the default framing, so more will.
    pub(crate) fn expect_loader(&mut self) {
        self.loader_ticks = LOADER_TICKS;
    }

    pub(crate) fn modbus_unit(&self) -> Option<u8> {
        let unit = self.forced_unit.unwrap_or(self.link.modbus_unit);
        (features::VARIABLES && unit != 0).then_some(unit)
    }

    pub(super) fn is_modbus_line(&self) -> bool {
        let is_optional = self.link.is_modbus_optional && self.forced_unit.is_none();
        self.modbus_unit().is_some() && (!is_optional || self.host == Host::Modbus)
    }

    /// Sends the frame that `write` makes, unless a Modbus client has the line: there nothing may be sent
    /// unasked.
    fn send(&self, board: &mut impl Board, write: &dyn Fn(Sink<'_>)) {
        if self.host == Host::Framed || !self.is_modbus_line() {
            write(&mut |bytes| board.send(self.port, bytes));
            board.end_of_frame(self.port);
        }
    }

    /// Sends a frame of the command protocol whose body is `parts`, joined.
    pub(crate) fn send_command(&self, board: &mut impl Board, parts: &[&[u8]]) {
        self.send(board, &|sink| command::write_frame(parts, sink));
    }

    /// The same in the variable protocol.
    pub(crate) fn send_variable(&self, board: &mut impl Board, parts: &[&[u8]]) {
        self.send(board, &|sink| self.framing().write_frame(parts, sink));
    }

    /// The same as a long frame, which the results of flash commands are.
    pub(crate) fn send_long(&self, board: &mut impl Board, parts: &[&[u8]]) {
        self.send(board, &|sink| self.framing().write_long_frame(parts, sink));
    }

    /// Sends a Modbus response in one piece, since a pause would end it.
    pub(crate) fn send_modbus(&mut self, board: &mut impl Board, parts: &[&[u8]]) {
        let mut frame = Vec::<u8, { rtu::MAX_FRAME }>::new();
        for part in parts {
            _ = frame.extend_from_slice(part);
        }
        let crc = checksum::modbus(&frame);
        _ = frame.extend_from_slice(&crc.to_le_bytes());
        self.echo.expect(crc);
        board.send(UART, &frame);
        board.end_of_frame(UART);
    }
}
